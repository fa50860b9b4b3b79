package diff

import (
	"bytes"
	"iter"

	"github.com/cdrscope/cdrscope/analyze"
	"github.com/cdrscope/cdrscope/dissect"
)

// The memory, in octets, that each input's unaligned records may take. It is
// all that can bridge a gap, unless the input can be read a second time.
const (
	maxHeld      = 4 << 20
	maxHeldAlone = 64 << 20
)

// side is one of the two inputs.
type side struct {
	scope *scope
	pull  func() (*analyze.Scan, bool)
	stop  func()
	ahead *lookahead // nil if the input can be read only once

	place int64         // how many records have been reported
	held  []*snapshot   // the records after those that have been read
	size  int           // their memory
	next  *analyze.Scan // at the record after those; nil at the end
}

func newSide(scans iter.Seq[*analyze.Scan], scope *scope) *side {
	s := &side{scope: scope}
	s.pull, s.stop = iter.Pull(scans)
	s.next, _ = s.pull()
	return s
}

func (s *side) close() {
	s.stop()
	if s.ahead != nil {
		s.ahead.stop()
	}
}

func (s *side) ended() bool { return s.next == nil }

func (s *side) isSpent() bool { return s.ended() && len(s.held) == 0 }

func (s *side) canGrow() bool {
	return !s.ended() && (s.size < maxHeld || s.ahead == nil && s.size < maxHeldAlone)
}

func (s *side) fill(reach int) {
	for len(s.held) < reach && s.canGrow() {
		taken := s.scope.take(s.next)
		s.held, s.size = append(s.held, taken), s.size+taken.size
		s.next, _ = s.pull()
	}
}

// drop moves past some of the records that are held.
func (s *side) drop(n int) {
	for _, dropped := range s.held[:n] {
		s.size -= dropped.size
	}
	clear(s.held[:n])
	s.held, s.place = s.held[n:], s.place+int64(n)
}

// skip moves past the first record, held or not.
func (s *side) skip() {
	if len(s.held) > 0 {
		s.drop(1)
		return
	}
	s.next, _ = s.pull()
	s.place++
}

// first identifies the first record, without opening it.
func (s *side) first() *Record {
	if len(s.held) > 0 {
		return &s.held[0].Record
	}
	record := identify(s.next)
	return &record
}

// opensAs reports whether the first records of two sides have the same octets.
func (s *side) opensAs(other *side) bool {
	if s.isSpent() || other.isSpent() {
		return false
	}
	if len(s.held)+len(other.held) == 0 {
		return identical(s.next.Record(), other.next.Record())
	}
	digest := s.firstDigest()
	return digest != noDigest && digest == other.firstDigest()
}

func (s *side) firstDigest() uint64 {
	if len(s.held) > 0 {
		return s.held[0].digest
	}
	return s.scope.digestOf(s.next.Record())
}

func identical(a, b *dissect.Record) bool {
	return a.Protocol == b.Protocol && bytes.Equal(a.Data, b.Data) && len(a.Buffers)+len(b.Buffers) == 0 && arrival(a) == arrival(b)
}

// arrival returns a frame's time, which is not among its octets.
func arrival(record *dissect.Record) int64 {
	if !record.Carrier {
		return 0
	}
	t, _ := record.Content.Time()
	return t.UnixNano()
}
