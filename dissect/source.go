package dissect

import (
	"io"
	"slices"
)

const (
	// HeadSize is how much of an input is examined to tell its format.
	HeadSize = 256 << 10
	// MaxPeek is the furthest that a [Source] looks ahead, whatever a length
	// field in the input asks for.
	MaxPeek = 4 << 20

	smallInput    = 8 << 10
	maxEmptyReads = 100
)

// Source is a sliding window on an input. Records point into it, so their
// octets are never copied.
type Source struct {
	reader   io.Reader
	buffer   []byte
	at       int   // where the window starts in buffer
	position int64 // where the window starts in the input
	err      error
	live     *arrivals // nil unless the octets may be slow to come
}

// NewSource returns a source on a reader that stands at the given position in
// its input.
func NewSource(reader io.Reader, position int64) *Source {
	return &Source{reader: reader, position: position}
}

// NewSourceIn is [NewSource] at the start of an input, in the [Source.Room] of another.
func NewSourceIn(room []byte, reader io.Reader) *Source {
	return &Source{reader: reader, buffer: room}
}

// Room returns the memory of a source that will be used no more. It is no larger than
// a new one's would be, so that what a detector sees does not depend on earlier inputs.
func (s *Source) Room() []byte { return s.buffer[:0:min(cap(s.buffer), 2*HeadSize)] }

// SourceOf returns a source on octets in memory.
func SourceOf(data []byte) *Source { return &Source{buffer: data, err: io.EOF} }

// Peek returns everything that is buffered, which is at least n octets unless
// the input ends first or n is above [MaxPeek]. It invalidates earlier results.
func (s *Source) Peek(n int) []byte {
	if len(s.buffer)-s.at < n && s.err == nil {
		s.fill(min(n, MaxPeek))
	}
	return s.buffer[s.at:]
}

// slide moves the window to the start of a buffer that has room for n octets.
func (s *Source) slide(n int) {
	window := s.buffer[s.at:]
	if cap(s.buffer) < n {
		s.buffer = make([]byte, 0, max(HeadSize, 2*n))
	}
	s.buffer, s.at = append(s.buffer[:0], window...), 0
}

func (s *Source) fill(n int) {
	if s.live != nil {
		s.receive(n, nil)
		return
	}
	if len(s.buffer) == 0 && n > smallInput {
		// A folder or an archive may hold thousands that need no more room.
		s.buffer = slices.Grow(s.buffer, smallInput)
		s.read(smallInput)
		if s.err != nil {
			return
		}
	}
	s.slide(n)
	s.read(n)
}

// read goes on until the buffer has n octets, or the input ends.
func (s *Source) read(n int) {
	for emptyReads := 0; len(s.buffer) < n && s.err == nil; {
		var got int
		got, s.err = s.reader.Read(s.buffer[len(s.buffer):cap(s.buffer)])
		s.buffer = s.buffer[:len(s.buffer)+got]
		if got > 0 {
			emptyReads = 0
			continue
		}
		emptyReads++
		if emptyReads == maxEmptyReads && s.err == nil {
			s.err = io.ErrNoProgress
		}
	}
}

// Skip consumes n octets of those that Peek returned. They stay valid until
// the next Peek.
func (s *Source) Skip(n int) {
	s.at += n
	s.position += int64(n)
}

// Position returns how many octets of the input lie before the window.
func (s *Source) Position() int64 { return s.position }

// Err returns nil while there may be more beyond the window, io.EOF if the
// window reaches the end of the input, and otherwise why reading failed.
func (s *Source) Err() error { return s.err }
