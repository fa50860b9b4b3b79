package index

import (
	"bytes"
	"encoding/gob"
	"fmt"
	"io"
	"os"
	"sync"

	"github.com/klauspost/compress/s2"

	"github.com/cdrscope/cdrscope/analyze/internal/temporary"
)

// spool is a temporary file that is only added to. It is made when first needed.
type spool struct {
	mutex  sync.Mutex
	file   *temporary.File
	size   int64
	closed bool
}

// extent is a stretch of a spool.
type extent struct{ start, length int64 }

func (s *spool) append(octets []byte) (extent, error) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	err := s.create()
	if err == nil {
		_, err = s.file.WriteAt(octets, s.size)
	}
	if err != nil {
		return extent{}, fmt.Errorf("cannot write a temporary file (TMPDIR says where they go): %w", err)
	}
	at := extent{s.size, int64(len(octets))}
	s.size += at.length
	return at, nil
}

func (s *spool) create() (err error) {
	switch {
	case s.closed:
		return os.ErrClosed
	case s.file != nil:
		return nil
	}
	s.file, err = temporary.Create()
	return err
}

func (s *spool) ReadAt(p []byte, offset int64) (int, error) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.file == nil {
		return 0, io.EOF
	}
	return s.file.ReadAt(p, offset)
}

func (s *spool) close() error {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	wasOpen := s.file != nil && !s.closed
	if s.closed = true; !wasOpen {
		return nil
	}
	return s.file.Close()
}

// store adds a value to a spool, packed.
func store[T any](to *spool, value *T) (extent, error) {
	var encoded bytes.Buffer
	if err := gob.NewEncoder(&encoded).Encode(value); err != nil {
		return extent{}, err
	}
	return to.append(s2.Encode(nil, encoded.Bytes()))
}

func load[T any](from *spool, at extent, value *T) error {
	packed := make([]byte, at.length)
	if _, err := from.ReadAt(packed, at.start); err != nil {
		return err
	}
	encoded, err := s2.Decode(nil, packed)
	if err != nil {
		return err
	}
	return gob.NewDecoder(bytes.NewReader(encoded)).Decode(value)
}
