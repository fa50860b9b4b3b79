package call

import (
	"iter"
	"time"

	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/mtp3"
)

// Call is what the events of one call add up to. Its tracker uses it again after
// giving it out, but a copy lasts.
type Call struct {
	// What is read of every call that is passed over comes first, to share a line of the cache.

	bookkeeping
	Key Key
	// Seen is the kinds of event that it has had. Signalling without a Setup began
	// before the capture did.
	Seen  Kinds
	Style Style
	// Ended says that no more events are expected.
	Ended bool
	// Copy says that this is no further call, but late records of one that was given
	// out long before.
	Copy bool
	// Chosen is for the tracker's reader: a filter chose one of the call's records.
	Chosen bool
	latest Time // of its events

	Protocol dissect.Protocol
	// Label is its identifier, where the key is only a hash of it.
	Label Text
	// First is its first record, and Again one that bills it a second time.
	First, Again Ref

	// Start is when it was set up, or else the earliest that is known of it.
	Start Time
	Times Times
	// Duration is from answer to release, and is known only if HasDuration.
	Duration time.Duration
	Cause    Cause

	// Leg is how it came, or for signalling the leg that was captured. Onward is how
	// it was sent on, if its records say.
	Leg, Onward Leg
	Name        Name
	// Details are kept only if calls are given out.
	Details
	// Outages are those during which its signalling began. They are the tracker's.
	Outages []*Outage

	Outcome    Outcome
	ReleasedBy Side
	// Approximate says that the capture lacks a message of the call, or may lack its answer.
	Approximate bool
	// Announced says that the cause is that of an ACM or a CPG, and no release has given it.
	Announced     bool
	HasDuration   bool
	Variant       mtp3.Variant
	NorthAmerican bool
	// Listed says that it is a row of a table of calls.
	Listed bool

	// What each style must remember besides. The larger two are made when first needed,
	// and stay with the slot.
	signalled signalled
	legs      *legs
	blocks    *blocks
}

// Seconds returns the duration to the nearest second.
func (c *Call) Seconds() int64 { return int64(c.Duration.Round(time.Second) / time.Second) }

// Slot returns a small number that no other call has while this one is held, for
// a reader that keeps something beside each call.
func (c *Call) Slot() int { return int(c.slot) }

// note takes in what every event says of its call.
func (c *Call) note(e *Event) {
	c.Seen.add(e.Kind)
	c.latest = max(c.latest, e.Time)
}

// measure sets the duration, once both of its ends are known.
func (c *Call) measure() {
	c.Duration, c.HasDuration = 0, false
	if answer, release := c.Times.Answer, c.Times.Release; answer != 0 && release >= answer {
		c.Duration, c.HasDuration = release.Sub(answer), true
	}
}

// Update is an event, and what the tracker knew when it came. It is valid until
// the next record is added.
type Update struct {
	Event
	// Call is the event's call, with the event folded in. It is nil if there is none.
	Call *Call
	// Cleared are the calls that a reset or a blocking of several circuits ended.
	Cleared []*Call
	// Repeat says that the event was seen before, and has changed nothing. For a
	// record, Original is where.
	Repeat   bool
	Original Ref
	// SharesKey is the first block of another call that has the key of the one that this block begins.
	SharesKey Ref

	// Upstream is the call's leg into the switch that sent this Setup, or the same
	// leg on an earlier hop, if the capture shows one.
	Upstream *Call
	// Circuit is given for the style OnCircuit, Legs for ByLeg and Blocks for InBlocks.
	Circuit CircuitState
	Legs    LegState
	Blocks  BlockState
}

// Calls yields the event's call, if it has one, and those that it cleared.
func (u *Update) Calls() iter.Seq[*Call] {
	return func(yield func(*Call) bool) {
		if u.Call != nil && !yield(u.Call) {
			return
		}
		for _, cleared := range u.Cleared {
			if !yield(cleared) {
				return
			}
		}
	}
}
