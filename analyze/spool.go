package analyze

import (
	"bytes"
	"fmt"
	"io"
	"slices"

	"github.com/cdrscope/cdrscope/analyze/internal/temporary"
)

// kept is one input's octets in a spool, and the error that ended them, if one did.
type kept struct {
	in          io.ReaderAt
	start, size int64
	err         error
}

func (k *kept) reader() io.Reader {
	data := io.NewSectionReader(k.in, k.start, k.size)
	if k.err == nil {
		return data
	}
	return io.MultiReader(data, failingReader{k.err})
}

type failingReader struct{ err error }

func (r failingReader) Read([]byte) (int, error) { return 0, r.err }

// spool keeps octets to be read again: a few in memory, the rest in a temporary file.
type spool struct {
	inMemory int64
	file     *temporary.File
	size     int64
}

const (
	spoolMemory = 8 << 20
	cannotSpool = "it must be kept in a temporary file, to be merged by time: %w"
)

// keep reads data to its end, or to an error of its own, which is kept too.
func (s *spool) keep(data io.Reader) (k *kept, err error) {
	head, readErr := io.ReadAll(io.LimitReader(data, spoolMemory-s.inMemory+1))
	if size := int64(len(head)); s.inMemory+size <= spoolMemory {
		s.inMemory += size
		return &kept{bytes.NewReader(head), 0, size, readErr}, nil
	}
	if s.file == nil {
		if s.file, err = temporary.Create(); err != nil {
			return nil, fmt.Errorf(cannotSpool, err)
		}
	}
	start := s.size
	for chunk := head; ; {
		if _, err := s.file.WriteAt(chunk, s.size); err != nil {
			return nil, fmt.Errorf(cannotSpool, err)
		}
		if s.size += int64(len(chunk)); readErr != nil {
			break
		}
		const chunkSize = 64 << 10
		chunk = slices.Grow(chunk[:0], chunkSize)[:chunkSize]
		var n int
		n, readErr = data.Read(chunk)
		chunk = chunk[:n]
	}
	if readErr == io.EOF {
		readErr = nil
	}
	return &kept{s.file, start, s.size - start, readErr}, nil
}

func (s *spool) close() error {
	if s.file == nil {
		return nil
	}
	err := s.file.Close()
	s.file = nil
	return err
}
