package cdb

import (
	"math/bits"

	"github.com/cdrscope/cdrscope/dissect"
)

const (
	maxBlockSize = HeaderSize + MaxLength
	// maxNoise is the most unframed octets that go in one record.
	maxNoise = maxBlockSize
	// lookahead holds a block and the one after, with room to see what follows.
	lookahead = 2*maxBlockSize + 1024
	// maxStrangers is how many undefined tags a run of elements may have and still
	// be taken for the rest of a block.
	maxStrangers = 16
)

// Framing is that of the blocks. They have no checksum, but a block's elements
// must fill it exactly, and their tags and lengths are known.
var Framing = &dissect.Framing{
	Format: Format, Record: "block", HeaderSize: HeaderSize, Size: blockSize, Opens: mayOpenType,
	Knows: func([]byte) bool { return true },
	Parts: &dissect.Framing{HeaderSize: HeaderSize, Size: elementSize, Knows: isKnownElement, Holds: hasNoGarbledNumber},
}

func blockSize(header []byte) int {
	if kind, end := window(header).header(0); BlockType(kind).isAssigned() && end > 2*HeaderSize {
		return end
	}
	return 0
}

// elementSize allows for tags that the guide does not list, and for lengths that it does not allow.
func elementSize(header []byte) int {
	const highestTag = 6999
	if tag, end := window(header).header(0); firstTag <= Tag(tag) && tag <= highestTag {
		return end
	}
	return 0
}

func isKnownElement(header []byte) bool {
	_, found := window(header).element(0)
	return found
}

func hasNoGarbledNumber(element []byte) bool {
	known := window(element).tag(0).Type()
	return known == nil || known.content != digitContent || isDialable(element[HeaderSize:])
}

// window is the input from some point on, as far as lookahead. A block has no
// sync word and no checksum, so its methods find blocks by their shape.
type window []byte

// header reads the tag and length at a place that has room for them.
func (w window) header(at int) (tag uint16, end int) {
	return be.Uint16(w[at:]), at + HeaderSize + int(be.Uint16(w[at+2:]))
}

// element returns the end of the catalogue's element at a place, if one of the
// right length starts there. The end may lie beyond the window.
func (w window) element(at int) (end int, found bool) {
	if at+HeaderSize > len(w) {
		return 0, false
	}
	tag, end := w.header(at)
	known := Tag(tag).Type()
	return end, known != nil && known.Fits(end-at-HeaderSize)
}

// surelyStarts reports whether a block starts at a place, on evidence that
// chance will not supply. A type that exists followed by elements is not enough:
// the end of a timepoint can pass for a type and a length. So the block must open
// as blocks do, whatever its length says, or else be sound from end to end.
func (w window) surelyStarts(at int) bool {
	if at+2*HeaderSize > len(w) {
		return false
	}
	kind, end := w.header(at)
	if !BlockType(kind).isAssigned() {
		return false
	}
	second, found := w.element(at + HeaderSize)
	switch first := w.tag(at + HeaderSize); {
	case found && isOpening(first):
		_, found = w.element(second)
		return found || second == end
	case found || first.IsCustomer():
		seen, sound := w.elements(at+HeaderSize, end)
		return sound && (seen.has(Timepoint.Type().slot) || first.IsCustomer() && BlockType(kind).IsCustomer())
	}
	return false
}

func isOpening(tag Tag) bool {
	return tag == Version || tag == Timepoint || tag == CallReference || tag == Correlator
}

func (w window) tag(at int) Tag { return Tag(be.Uint16(w[at:])) }

// mayOpenType reports whether an octet can be the first of a block's type.
func mayOpenType(octet byte) bool {
	return byte(Answered>>8) <= octet && octet <= byte(lastCustomerBlock>>8)
}

// nextStart returns the first place in [from, to) where a block surely starts.
func (w window) nextStart(from, to int) (at int, found bool) {
	to = min(to, len(w))
	for at = from; at < to; at++ {
		if mayOpenType(w[at]) && w.surelyStarts(at) {
			return at, true
		}
	}
	return to, false
}

// mayStart reports whether the octets at a place where a block is due can be
// taken for one, which needs less evidence than finding one in noise.
func (w window) mayStart(at int) bool {
	if at+2 > len(w) {
		return at < len(w) && mayOpenType(w[at])
	}
	assigned := BlockType(be.Uint16(w[at:])).isAssigned()
	if at+HeaderSize+2 > len(w) {
		return assigned
	}
	_, end := w.header(at)
	if !assigned {
		seen, sound := w.elements(at+HeaderSize, end)
		return sound && seen.has(Version.Type().slot) && seen.has(Timepoint.Type().slot)
	}
	first := w.tag(at + HeaderSize)
	return first.Type() != nil || first.IsCustomer() || end == len(w) || w.surelyStarts(end) || w.isElements(at+HeaderSize, end)
}

func (w window) isElements(from, to int) bool {
	_, sound := w.elements(from, to)
	return sound
}

// elements returns those in [from, to). They are sound if they fill it exactly,
// the catalogue's do not repeat, and few are not the catalogue's.
func (w window) elements(from, to int) (seen Set, sound bool) {
	at, strangers := from, 0
	for to <= len(w) && at+HeaderSize <= to && strangers <= maxStrangers {
		tag, end := w.header(at)
		switch known := Tag(tag).Type(); {
		case tag == 0:
			return seen, false
		case known == nil || known.Tag == AMALineNumber:
			strangers++
		case seen.has(known.slot):
			return seen, false
		default:
			seen.add(known.slot)
		}
		at = end
	}
	return seen, at == to && to <= len(w)
}

// needs returns how many octets it takes to frame the record at the start of a
// file that is still growing. If the window is not enough, that is one more than it has.
func (w window) needs() int {
	if len(w) >= HeaderSize {
		if _, end := w.header(0); end > HeaderSize && w.isElements(HeaderSize, end) && (end == len(w) || w.surelyStarts(end)) {
			return end
		}
	}
	// Only the next block shows where damage or noise ends.
	if next, found := w.nextStart(1, len(w)); found {
		if _, end := w.header(next); end <= len(w) {
			return end
		}
	}
	return len(w) + 1
}

// measure works out where the block at the start of the window really ends.
// Unless that is where its length says, it also gives the damage.
func (w window) measure() (size int, damage Damage) {
	if len(w) < HeaderSize {
		return len(w), CutOff
	}
	_, end := w.header(0)
	if next, found := w.nextStart(HeaderSize, end); found && !w.quotes(next, end) {
		return next, TooLong
	}
	switch {
	case end > len(w):
		return len(w), CutOff
	case end == len(w) || w.mayStart(end):
		return end, Intact
	}
	next, found := w.nextStart(end, maxBlockSize+1)
	if (found || next == len(w)) && next <= maxBlockSize && w.isElements(HeaderSize, next) && w.goesOnAt(end) {
		return next, TooShort
	}
	return end, Intact
}

// quotes reports whether what looks like a block's start is only part of an
// element's value, in a block that is sound up to its end.
func (w window) quotes(start, end int) bool {
	if !w.isElements(HeaderSize, end) || end < len(w) && !w.mayStart(end) {
		return false
	}
	at := HeaderSize
	for at < start {
		_, at = w.header(at)
	}
	return at != start
}

// goesOnAt reports whether the elements run on past a block's stated end,
// rather than stopping there before something that happens to have their shape.
func (w window) goesOnAt(end int) bool {
	_, another := w.element(end)
	return another || !w.isElements(HeaderSize, end)
}

// opensSwapped reports whether the window opens like a block that was written
// in little-endian byte order.
func (w window) opensSwapped() bool {
	if len(w) < 2*HeaderSize {
		return false
	}
	word := func(at int) uint16 { return bits.ReverseBytes16(be.Uint16(w[at:])) }
	first := Tag(word(HeaderSize)).Type()
	return BlockType(word(0)).IsDefined() && first != nil && first.Fits(int(word(HeaderSize+2)))
}

// endsInElement reports whether the window's last octets are one whole element.
func (w window) endsInElement() bool {
	for at := len(w) - HeaderSize; at >= 0; at-- {
		if end, found := w.element(at); found && end == len(w) {
			return true
		}
	}
	return false
}
