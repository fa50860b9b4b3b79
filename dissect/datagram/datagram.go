// Package datagram dissects the framing that the Advantage 800 and Call
// Management Service feeds share:
//
//	16 16 | type | length | header checksum | data … | data checksum
//
// It finds every intact datagram whatever surrounds it, and hands the data to
// the [Feed] that the stream as a whole belongs to.
package datagram

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"iter"
	"time"

	"github.com/cdrscope/cdrscope/dissect"
)

// The layout of a datagram.
const (
	Sync       = 0x16
	HeaderSize = 5
	MaxSize    = HeaderSize + 255 + 1

	TypeAt      = 2
	LengthAt    = 3
	HeaderSumAt = 4
)

// Type is a datagram's message type. Each feed names its own.
type Type uint8

// Heartbeat is the one type that means the same in every feed.
const Heartbeat Type = 0x00

// Feed is one of the services that use the framing.
type Feed struct {
	Format dissect.Format
	Title  string // "Advantage 800"
	// Document is how the feed's specification is cited.
	Document string
	// Type defines datagram.type, with the feed's names for its values.
	Type *dissect.Def
	// Fits reports whether the feed has a message of this type and data length.
	Fits func(kind Type, length int) bool
	// NewDissector returns a dissector for the data of one stream.
	NewDissector func() Dissector
	// Extras are a vendor's fields, after the layout of a message about a call.
	Extras []Extra
}

// Extra is a field that a vendor adds.
type Extra struct {
	Def  *dissect.Def
	Size int
}

// With returns the feed as a vendor sends it who adds some fields.
func (f *Feed) With(extras []Extra) *Feed {
	if len(extras) == 0 {
		return f
	}
	varied := *f
	varied.Extras = extras
	varied.Fits = func(kind Type, length int) bool {
		return f.Fits(kind, length) || f.Fits(kind, length-varied.ExtraSize())
	}
	return &varied
}

// ExtraSize returns how many octets the vendor's fields take.
func (f *Feed) ExtraSize() (size int) {
	for _, extra := range f.Extras {
		size += extra.Size
	}
	return size
}

// Defines reports whether a type is the feed's, rather than reserved.
func (f *Feed) Defines(kind Type) bool { return f.Type.Names[int64(kind)] != "" }

// Dissector reads a datagram's data and returns its message, which it may reuse,
// or nil if the type has none.
type Dissector func(kind Type, data []byte) Message

// Message is a feed's reading of a datagram's data.
type Message interface {
	// Summarise fills in the message's own columns.
	Summarise(*dissect.Line)
	Time() (time.Time, bool)
	Role() dissect.Role
	// Annotate names the fields of the data that the message was read from.
	Annotate(*dissect.Cursor)
	// Choices returns those of them that depend on more than the type and the length.
	Choices() Choices
}

// Choices are the fields that a message's content has chosen. Either may be nil.
type Choices struct{ First, Second *dissect.Def }

// Damage is what is wrong with a datagram's framing.
type Damage uint8

// The kinds of damage.
const (
	Intact       Damage = iota
	BadHeaderSum        // the header checksum does not hold
	BadDataSum          // the data checksum does not hold
	Interrupted         // the next datagram begins before this one should end
	Truncated           // the input ends before this one should
)

// Datagram is the content of a datagram's record.
type Datagram struct {
	Feed   *Feed
	Type   Type
	Length int // as the header declares it
	Damage Damage
	Octets []byte // from the sync on
	First  bool   // nothing came before it, not even noise
	// Message is nil for a heartbeat or a reserved type. That of a damaged
	// datagram is for reading only: it must not be judged.
	Message Message
	// Surplus counts the unframed octets that follow a damaged datagram and are
	// probably its own.
	Surplus int

	ahead  []byte
	onData dissect.Cursor // lent to Message, so that no cursor escapes to the heap
}

// Size returns how many octets the header declares the datagram to have.
func (d *Datagram) Size() int { return sizeFor(d.Length) }

// HeaderSum returns the header checksum as found and as due, if the header is whole.
func (d *Datagram) HeaderSum() (found, due uint8) {
	if len(d.Octets) < HeaderSize {
		return 0, 0
	}
	return d.Octets[HeaderSumAt], Checksum(d.Octets[:HeaderSumAt])
}

// DataSum takes the last octet for the data checksum, and returns it as found
// and as due.
func (d *Datagram) DataSum() (found, due uint8) {
	last := len(d.Octets) - 1
	if last < HeaderSize {
		return 0, 0
	}
	return d.Octets[last], Checksum(d.Octets[HeaderSize:last])
}

// Following yields the type and data of the intact datagrams among the next
// few thousand octets, for rules that must allow for late delivery.
func (d *Datagram) Following() iter.Seq2[Type, []byte] {
	return func(yield func(Type, []byte) bool) {
		for w := window(d.ahead); len(w) > 0; {
			if !w.intact() {
				w = w[1:]
				continue
			}
			if !yield(w.kind(), w.data()) {
				return
			}
			w = w[w.size():]
		}
	}
}

// Trailing returns the first of any unframed octets that come next.
func (d *Datagram) Trailing() []byte {
	w := window(d.ahead)
	return w[:w.find(0, min(len(w), MaxSize), func(next window) bool { return next.starts(d.Feed) })]
}

// Summarise gives the datagram's line.
func (d *Datagram) Summarise(s *dissect.Summary) {
	name := d.Feed.Type.Names[int64(d.Type)]
	l := s.Add(cmp.Or(name, "reserved type"))
	if d.Damage != Intact {
		l.Category = "damaged datagram"
	}
	if s.Brief {
		return
	}
	l.Title = d.Feed.Title
	switch {
	case len(d.Octets) <= TypeAt:
		l.Type = append(l.Type, "datagram"...)
	case name != "":
		l.Type = append(l.Type, name...)
	default:
		l.Type = fmt.Appendf(l.Type, "reserved type 0x%02x", uint8(d.Type))
	}
	if d.Message != nil {
		d.Message.Summarise(l)
	}
	if d.Damage != Intact {
		l.Details = append(l.More(), "[damaged]"...)
	}
}

// Time returns the time in an intact datagram's message.
func (d *Datagram) Time() (time.Time, bool) {
	if d.Message == nil || d.Damage != Intact {
		return time.Time{}, false
	}
	return d.Message.Time()
}

// Noise is the content of a record of unframed octets.
type Noise struct {
	Feed   *Feed
	Octets []byte
	// Leading says that no datagram came before.
	Leading bool
	// Alone says that none is in sight ahead either, so that this may be no feed.
	Alone bool
	// Explained says that the record before accounts for these octets: it is
	// the same run of noise, or a damaged datagram that they probably belong to.
	Explained bool
	// Continues says that the run goes on in the next record.
	Continues bool
}

// Summarise gives the noise's line.
func (n *Noise) Summarise(s *dissect.Summary) {
	s.Say(string(dissect.Noise), dissect.Count(len(n.Octets), "unframed octet"))
}

// Time reports that noise has no time.
func (n *Noise) Time() (time.Time, bool) { return time.Time{}, false }

// Append appends a datagram with up to 255 octets of data, and its checksums.
func Append(octets []byte, kind Type, data []byte) []byte {
	octets = append(octets, Sync, Sync, byte(kind), byte(len(data)), 0)
	SealHeader(octets[len(octets)-HeaderSize:])
	if len(data) == 0 {
		return octets
	}
	return append(append(octets, data...), Checksum(data))
}

// SealHeader puts a header's checksum right.
func SealHeader(header []byte) { header[HeaderSumAt] = Checksum(header[:HeaderSumAt]) }

// Checksum returns the sum of the octets, modulo 256.
func Checksum(octets []byte) (sum uint8) {
	// Eight octets are added as four pairs, and multiplying gathers those at the top.
	const everyOther, everyPair = 0x00FF00FF00FF00FF, 0x0001000100010001
	add := func(word uint64) { sum += uint8((word&everyOther + word>>8&everyOther) * everyPair >> 48) }
	if len(octets) < 8 {
		for _, octet := range octets {
			sum += octet
		}
		return sum
	}
	last := len(octets) - 8
	for at := 0; at < last; at += 8 {
		add(binary.LittleEndian.Uint64(octets[at : at+8]))
	}
	add(binary.LittleEndian.Uint64(octets[last:]) >> (8 * (-last & 7))) // less what has been added
	return sum
}
