package transfer

import (
	"bytes"
	"iter"

	"github.com/cdrscope/cdrscope/dissect"
)

// A surprise is how unlikely it is, in bits, that chance gave a sign of damage.
const (
	octetSurprise  = 8  // just that octet makes a known header
	sumSurprise    = 7  // a sum is wrong in its top bit alone
	bitSurprise    = 4  // a header is known with a top bit, and not without
	partLFSurprise = 6  // the element that is short has an LF
	sumLFSurprise  = 3  // the record that is short by a CR has an LF
	linesSurprise  = 10 // a record is short by one octet for each of its lines of text
	// convincing is more than one checksum or one length can give.
	convincing = 11
	// decisive is that of a coincidence of four octets.
	decisive = 32
)

// The most octets that a record, or one element of a record, is taken to have lost.
const maxLostInRecord, maxLostInPart = 64, 4

// reading is one way to read a record, or as much of it as has been read, with
// what was lost put back.
type reading struct {
	end      int // in the sample
	size     int // in search.original
	lost     int // octets
	altered  bool
	surprise float64
	unknown  int // headers that the framing does not know, and parts that do not hold
	// vague says that the place or the value of a lost octet is not known.
	vague bool
}

// search finds the ways to read a record under a loss.
type search struct {
	sample
	framing *dissect.Framing
	loss    loss
	// original holds the octets of the current reading, which is all that it is good for.
	original []byte
	scratch  []byte // room for a header
	steps    int    // that are left, so that time is linear in the input
	deadEnds map[[2]int]bool
}

const longestHeader = 32

const spareSteps, stepsPerOctet = 1 << 12, 4

func newSearch(s sample, f *dissect.Framing, l loss) *search {
	return &search{sample: s, framing: f, loss: l, steps: spareSteps + stepsPerOctet*len(s.data), scratch: make([]byte, longestHeader), deadEnds: map[[2]int]bool{}}
}

// readings yields the readings of the record at a place, the plainest first.
func (s *search) readings(at int) iter.Seq[reading] {
	return func(yield func(reading) bool) {
		f := s.framing
		if f.Opens != nil && !f.Opens(s.data[at]) {
			return
		}
		for h, ok := s.nextHeader(f, at, asFound); ok; h, ok = s.nextHeader(f, at, h.way+1) {
			r, rest := s.open(reading{end: at}, h), h.size-f.HeaderSize
			clear(s.deadEnds)
			if f.Parts == nil {
				if !s.whole(r, rest, yield) {
					return
				}
			} else if _, goOn := s.parts(r, rest, yield); !goOn {
				return
			}
		}
	}
}

// first returns the plainest reading of the record at a place.
func (s *search) first(at int) (reading, bool) {
	for r := range s.readings(at) {
		return r, true
	}
	return reading{}, false
}

// plainEnd returns where the record at a place ends, if it holds and its length leads straight to the next.
func (s *search) plainEnd(at int) (end int, isPlain bool) {
	f := s.framing
	if at+f.HeaderSize > len(s.data) {
		return 0, false
	}
	end = at + f.Size(s.data[at:at+f.HeaderSize])
	leadsOn := at < end && end+f.HeaderSize <= len(s.data) && f.Size(s.data[end:end+f.HeaderSize]) > 0
	return end, leadsOn && (f.Holds == nil || f.Holds(s.data[at:end]))
}

// nextOpening passes over the octets, from a place on, with which no record begins.
func (s *search) nextOpening(at int) int {
	for opens := s.framing.Opens; opens != nil && at < len(s.data) && !opens(s.data[at]); {
		at++
	}
	return at
}

// extend adds octets to a reading, which take up so many of the sample.
func (s *search) extend(r reading, octets []byte, taken int) reading {
	s.original = append(s.original[:r.size], octets...)
	r.size, r.end, r.lost = len(s.original), r.end+taken, r.lost+len(octets)-taken
	return r
}

// header is one way to read one.
type header struct {
	octets []byte // valid until the next is looked for
	own    int    // how many of the sample's it takes up
	size   int    // of its record
	// way is asFound, or the number of a way to have been damaged, or else past those.
	way              int
	altered, unknown bool
}

const asFound = -1

// nextHeader returns the first way, from one on, to read the header at a place. They
// come in this order: as found if that is known, known but damaged, and as found.
func (s *search) nextHeader(f *dissect.Framing, at, way int) (h header, ok bool) {
	found, ways := s.data[at:min(len(s.data), at+f.HeaderSize)], 0
	if f.Knows != nil {
		ways = s.loss.ways(f.HeaderSize)
	}
	for ; way <= ways; way++ {
		h = header{octets: found, own: len(found), way: way, altered: way != asFound && way < ways, unknown: way == ways}
		if h.altered {
			h.octets = s.scratch[:f.HeaderSize]
			h.own = s.loss.original(h.octets, found, way)
		}
		if h.own == 0 || len(h.octets) < f.HeaderSize {
			continue
		}
		h.size = f.Size(h.octets)
		if h.size > 0 && h.unknown != (f.Knows == nil || f.Knows(h.octets)) {
			return h, true
		}
	}
	return h, false
}

// open adds a header to a reading.
func (s *search) open(r reading, h header) reading {
	r = s.extend(r, h.octets, h.own)
	switch {
	case h.unknown:
		r.unknown++
	case h.altered && s.loss.topBits:
		r.altered, r.surprise = true, r.surprise+bitSurprise
	case h.altered:
		r.altered, r.surprise = true, r.surprise+octetSurprise
	}
	return r
}

// isBoundary reports whether a record may begin at a place, or the sample ends there.
func (s *search) isBoundary(at int) bool {
	f, rest := s.framing, s.data[at:]
	switch {
	case len(rest) == 0:
		return true
	case f.Opens != nil && !f.Opens(rest[0]):
		return false
	case len(rest) < f.HeaderSize:
		return !s.complete || f.Opens != nil
	}
	_, opens := s.nextHeader(f, at, asFound)
	return opens
}

// declared returns the size of the record whose header, whole or damaged, is at a place.
// It is 0 unless the framing knows that header.
func (s *search) declared(at int) int {
	if h, ok := s.nextHeader(s.framing, at, asFound); ok && !h.unknown {
		return h.size
	}
	return 0
}

// mayLose returns how many may be lost of so many octets from a place on: at least
// those that the sample has no room for.
func (s *search) mayLose(at, length, limit int) (least, most int) {
	if s.loss.octets == "" {
		limit = 0
	}
	return max(0, at+length-len(s.data)), min(length, limit)
}

// putBack adds a remnant to a reading, with what it lost, if it can have lost so much.
// Unless the place of that is certain, it goes first.
func (s *search) putBack(r reading, remnant []byte, lost int) (reading, bool) {
	if lost == 0 {
		return s.extend(r, remnant, len(remnant)), true
	}
	r.altered = true
	if s.loss.beforeLF {
		switch lines := bytes.Count(remnant, lf); {
		case lines < lost:
			return r, false
		case lines == lost:
			return s.extend(r, bytes.ReplaceAll(remnant, lf, []byte(crlf)), len(remnant)), true
		}
	}
	r.vague = r.vague || len(remnant) > 0 || len(s.loss.octets) > 1
	for range lost {
		r = s.extend(r, []byte{s.loss.octets[0]}, 0)
	}
	return s.extend(r, remnant, len(remnant)), true
}

// parts reads on through the elements that fill the rest of a record. It reports
// whether there was a way to, and whether more readings are wanted.
func (s *search) parts(r reading, rest int, yield func(reading) bool) (found, goOn bool) {
	if rest == 0 {
		found = s.isBoundary(r.end)
		return found, !found || yield(r)
	}
	s.steps--
	if s.steps < 0 || s.deadEnds[[2]int{r.end, rest}] {
		return false, true
	}
	f := s.framing.Parts
	for h, ok := s.nextHeader(f, r.end, asFound); ok; h, ok = s.nextHeader(f, r.end, h.way+1) {
		opened, length, after := s.open(r, h), h.size-f.HeaderSize, rest-h.size
		if after < 0 {
			continue
		}
		least, most := s.mayLose(opened.end, length, maxLostInPart)
		for lost := least; lost <= most; lost++ {
			closed, possible := s.putBack(opened, s.data[opened.end:][:length-lost], lost)
			if !possible {
				continue
			}
			if f.Holds != nil && !f.Holds(s.original[r.size:]) {
				closed.unknown++
			}
			if s.loss.beforeLF && lost > 0 {
				closed.surprise += partLFSurprise
			}
			fills, goOn := s.parts(closed, after, yield)
			if !goOn {
				return true, false
			}
			found = found || fills
		}
	}
	if !found {
		s.deadEnds[[2]int{r.end, rest}] = true
	}
	return found, true
}
