// Package flow makes readers of functions.
package flow

import "io"

// Func is a Read method on its own.
type Func func([]byte) (int, error)

func (read Func) Read(p []byte) (int, error) { return read(p) }

// Join returns a reader of the pieces that next gives, up to its first error. A piece
// need be valid only until the call after, and may come with that error.
func Join(next func() ([]byte, error)) io.Reader {
	var rest []byte
	var err error
	return Func(func(p []byte) (n int, _ error) {
		for n < len(p) && (len(rest) > 0 || err == nil) {
			if len(rest) == 0 {
				rest, err = next()
			}
			copied := copy(p[n:], rest)
			rest, n = rest[copied:], n+copied
		}
		if n > 0 {
			return n, nil
		}
		return 0, err
	})
}
