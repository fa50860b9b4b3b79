package layer

import (
	"cmp"
	"slices"
	"strings"

	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/mtp3"
)

// Cargo is what a carrier holds: one of the kinds below, or an SS7 user part.
type Cargo uint8

// The kinds of cargo.
const (
	NoCargo  Cargo = iota // nothing of note
	Fragment              // a piece of a message
	Repeat                // what it has carried before
	Obscured              // signalling that ends before it says whose it is
	Wrapped               // signalling, within a protocol that is not known
	Foreign               // what its link layer says is something else
	firstUserPart

	ISUP = firstUserPart + Cargo(mtp3.ISUP)
)

// UserPart is the cargo of an SS7 message.
func UserPart(service mtp3.Service) Cargo { return firstUserPart + Cargo(service&0x0F) }

// Traffic says what a frame holds.
type Traffic struct {
	// Carrier is the highest that was recognised, or nil.
	Carrier *Carrier
	Cargo   Cargo
}

// Protocol returns that of the frame's record.
func (t Traffic) Protocol() dissect.Protocol {
	if t.Carrier == nil {
		return "data"
	}
	return t.Carrier.Protocol
}

func (t Traffic) String() string {
	name := "unrecognised data"
	if t.Carrier != nil {
		name = t.Carrier.Title
	}
	switch t.Cargo {
	case NoCargo, Foreign:
		return name
	case Fragment:
		return name + " fragment"
	case Repeat:
		return name + " retransmission"
	case Obscured:
		return name + " cut short"
	case Wrapped:
		return name + " with signalling inside"
	}
	return mtp3.Service(t.Cargo-firstUserPart).String() + " on " + name
}

// Census counts frames by what they hold, and messages by their user part.
type Census struct {
	frames   []tally
	messages [16]int64
}

type tally struct {
	Traffic
	count int64
}

// Clone returns a census that goes its own way from here.
func (c *Census) Clone() Census { return Census{slices.Clone(c.frames), c.messages} }

// Count adds a frame.
func (c *Census) Count(t Traffic) {
	for i := range c.frames {
		if c.frames[i].Traffic == t {
			c.frames[i].count++
			return
		}
	}
	c.frames = append(c.frames, tally{t, 1})
}

func (c *Census) countMessage(service mtp3.Service) { c.messages[service&0x0F]++ }

// HasISUP reports whether any frame held ISUP.
func (c *Census) HasISUP() bool {
	return slices.ContainsFunc(c.frames, func(t tally) bool { return t.Cargo == ISUP })
}

// Frames lists the traffic, the commonest first, and otherwise as the table has it.
func (c *Census) Frames(table *Table) string {
	ranked := slices.SortedFunc(slices.Values(c.frames), func(a, b tally) int {
		return cmp.Or(slices.Index(table.carriers, a.Carrier)-slices.Index(table.carriers, b.Carrier), cmp.Compare(a.Cargo, b.Cargo))
	})
	var merged []tally // as IPv4 and IPv6 are both IP
	for _, t := range ranked {
		if i := slices.IndexFunc(merged, func(m tally) bool { return m.String() == t.String() }); i >= 0 {
			merged[i].count += t.count
		} else {
			merged = append(merged, t)
		}
	}
	slices.SortStableFunc(merged, func(a, b tally) int { return cmp.Compare(b.count, a.count) })
	items := make([]string, len(merged))
	for i, t := range merged {
		items[i] = dissect.Count(t.count, "frame") + " of " + t.String()
	}
	return cmp.Or(strings.Join(items, ", "), "no frames")
}

// OtherSignalling lists the messages of user parts other than ISUP, or is "".
// MTP's own management and tests are no user part.
func (c *Census) OtherSignalling() string {
	var items []string
	for service, count := range c.messages {
		if service := mtp3.Service(service); count > 0 && service >= mtp3.SCCP {
			items = append(items, dissect.Count(count, "message")+" of "+service.String())
		}
	}
	return strings.Join(items, ", ")
}
