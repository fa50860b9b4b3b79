package datagram

import (
	"bytes"

	"github.com/cdrscope/cdrscope/dissect"
)

// window is the stream from some point on, seen as a datagram that may start there.
type window []byte

func sizeFor(length int) int {
	if length == 0 {
		return HeaderSize
	}
	return HeaderSize + length + 1
}

func (w window) synced() bool    { return len(w) >= 2 && w[0] == Sync && w[1] == Sync }
func (w window) hasHeader() bool { return len(w) >= HeaderSize && w.synced() }
func (w window) kind() Type      { return Type(w[TypeAt]) }
func (w window) length() int     { return int(w[LengthAt]) }
func (w window) size() int       { return sizeFor(w.length()) }
func (w window) data() []byte    { return w[HeaderSize : HeaderSize+w.length()] }

func (w window) headerHolds() bool {
	return w.hasHeader() && w[0]+w[1]+w[TypeAt]+w[LengthAt] == w[HeaderSumAt]
}

// dataHolds reports whether the data checksum holds if the datagram has size octets.
func (w window) dataHolds(size int) bool {
	return size == HeaderSize || size > HeaderSize+1 && size <= len(w) && Checksum(w[HeaderSize:size-1]) == w[size-1]
}

func (w window) intact() bool { return w.headerHolds() && w.dataHolds(w.size()) }

// boundaryAt reports whether a datagram could end after size octets: the
// window ends there too, or a sync follows.
func (w window) boundaryAt(size int) bool {
	return size == len(w) || size < len(w) && w[size:].synced()
}

// endsInOpening reports whether the window's last octets may begin a header.
func (w window) endsInOpening() bool {
	opens := func(tail window) bool { return len(tail) == 1 || tail.synced() }
	return w.find(max(1, len(w)-HeaderSize+1), len(w), opens) < len(w)
}

// fits reports whether the header announces one of the feed's messages.
func (w window) fits(feed *Feed) bool {
	return w.kind() == Heartbeat && w.length() == 0 || feed.Fits(w.kind(), w.length())
}

// starts reports whether a datagram starts here, intact or not. One checksum
// alone holds by chance once in 256 times, so it takes two signs.
func (w window) starts(feed *Feed) bool {
	switch {
	case !w.hasHeader():
		return false
	case w.headerHolds():
		return feed.Defines(w.kind()) || w.dataHolds(w.size())
	}
	return w.fits(feed) && w.boundaryAt(w.size()) && w.dataHolds(w.size())
}

// find returns the first place in [from, to) that passes the test, or to.
func (w window) find(from, to int, test func(window) bool) int {
	for at := from; at < to; at++ {
		skipped := bytes.IndexByte(w[at:to], Sync)
		if skipped < 0 {
			break
		}
		at += skipped
		if test(w[at:]) {
			return at
		}
	}
	return to
}

// Framing returns the framing of a feed's datagrams.
func Framing(feed *Feed) *dissect.Framing {
	return &dissect.Framing{
		Format: feed.Format, Record: "datagram", HeaderSize: HeaderSize, Summed: true,
		Size: func(header []byte) int {
			if w := window(header); w.headerHolds() {
				return w.size()
			}
			return 0
		},
		Opens: func(octet byte) bool { return octet == Sync },
		Knows: func(header []byte) bool { return feed.Defines(window(header).kind()) },
		Holds: func(record []byte) bool { return window(record).dataHolds(len(record)) },
	}
}
