// Package ledger keeps the calls of either side of a reconciliation in a form that
// can be sorted on disk, with the times that each side covers.
package ledger

import (
	"bytes"
	"cmp"
	"slices"
	"time"

	"github.com/cdrscope/cdrscope/analyze/internal/spool"
	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/call"
)

// Source is the format that an entry came from. A call may rightly have one record from
// each. The zero Source is signalling, of any format.
type Source struct {
	Format uint8 // from 1
	call.Manner
}

// IsSignalling reports whether the source sets calls up, rather than records them.
func (s Source) IsSignalling() bool { return s.Format == 0 }

// IsFeed reports whether the source tells of one subscriber's calls only.
func (s Source) IsFeed() bool { return s.Of == call.SubscriberCalls || s.Of == call.TollFreeCalls }

// Role is which of a record's legs is meant.
type Role uint8

// The roles. A signalled call has only the first leg.
const (
	Incoming Role = iota
	Outgoing
	Roles
)

// Link is the way from one switch to the next. The zero Link is not known.
type Link struct{ From, To call.Node }

// IsKnown reports whether both ends are.
func (l Link) IsKnown() bool { return l.From != 0 && l.To != 0 }

// IsSS7 reports whether its ends are point codes, and not addresses.
func (l Link) IsSS7() bool {
	_, isCode := l.From.PointCode()
	return isCode
}

// Reverse returns the other direction.
func (l Link) Reverse() Link { return Link{l.To, l.From} }

// Leg is a [call.Leg].
type Leg struct {
	Link
	Calling, Called Digits
	Circuit         uint32
	TrunkGroup      uint16
	HasCircuit      bool
}

func legOf(leg *call.Leg) Leg {
	return Leg{Link{leg.From, leg.To}, DigitsOf(leg.Calling), DigitsOf(leg.Called), leg.Circuit, leg.TrunkGroup, leg.HasCircuit}
}

// Place is where a record lies in its input.
type Place struct {
	Ref    call.Ref
	Offset int64
	Length uint32
	Stream uint32 // see [dissect.Stream.Index]
}

// Name is as much of a calling name as may be signalled, in capitals.
type Name [15]byte

// nameOf drops the padding of a name, and its case.
func nameOf(text []byte) (name Name) {
	text = bytes.Trim(text, " \x00")
	for i, c := range bytes.TrimRight(text[:min(len(text), len(name))], " ") {
		if 'a' <= c && c <= 'z' {
			c -= 'a' - 'A'
		}
		name[i] = c
	}
	return name
}

func (n Name) String() string { return dissect.Latin1(bytes.TrimRight(n[:], "\x00")) }

// Entry is a call as one side tells it: a record, or one signalled leg.
type Entry struct {
	// Start is the earliest of its times, by which a [Book] is ordered.
	Start call.Time
	call.Times
	Duration time.Duration
	Legs     [Roles]Leg
	// First is its first record, and Last the one that ended it.
	First, Last Place
	// Waivers has a bit for each of the profile's filters that one of its records met.
	Waivers uint64
	Name    Name
	Cause   uint8 // of Q.850, or 0
	Outcome call.Outcome
	Source  Source

	HasDuration bool
	// OrLonger says that its duration is the longest that its format can give.
	OrLonger bool
	// Coarse says that its times are whole seconds.
	Coarse bool
	// Inferred says that only a duration of zero shows that it was not answered.
	Inferred bool
	// Rerouted says that its times are those of the last of several legs.
	Rerouted bool
	// Partial says that its beginning is not in the input.
	Partial bool
	// Chosen says that the filter, if there is one, chose one of its records.
	Chosen bool
}

// EntryOf returns a call as an entry, without its places.
func EntryOf(c *call.Call, source Source) Entry {
	e := Entry{
		Source: source, Times: c.Times, Duration: c.Duration, HasDuration: c.HasDuration, Outcome: c.Outcome, Chosen: c.Chosen,
		Legs: [Roles]Leg{legOf(&c.Leg), legOf(&c.Onward)}, Partial: !c.Seen.Has(call.Answer, call.Refusal, call.Summary),
	}
	if !c.Name.Unclear {
		e.Name = nameOf(c.Name.Bytes())
	}
	// A switch may bill the cause that was announced, or that of the release.
	if c.Cause.IsQ850() && !c.Announced {
		e.Cause = uint8(c.Cause.Value)
	}
	switch {
	case source.IsSignalling():
		e.Partial = !c.Seen.Has(call.Setup)
		// A switch may bill a ported call under its routing number.
		e.Legs[Outgoing].Called = DigitsOf(c.Routing)
		answerCrossedRelease, isCut := c.Seen.Has(call.Answer, call.Ongoing), !c.Ended && e.Release == 0
		if c.Outcome != call.Answered && (answerCrossedRelease || isCut) {
			e.Outcome = call.Unknown
		}
	case c.Style == call.ByLeg:
		e.Rerouted = c.Start < c.Times.Alerting
		if e.Answer == 0 && e.HasDuration {
			e.Answer = e.Release.Add(-e.Duration)
		}
	}
	var times Span
	e.Coarse = !source.IsSignalling()
	for _, at := range [...]call.Time{e.Setup, e.Alerting, e.Answer, e.Release} {
		times.Extend(at)
		e.Coarse = e.Coarse && at%call.Seconds(1) == 0
	}
	times.Extend(c.Start)
	e.Start = times.From
	return e
}

// Rounding is by how much the entry's times are early on average: a clock that
// gives whole seconds drops the fraction.
func (e *Entry) Rounding() time.Duration {
	if e.Coarse {
		return time.Second / 2
	}
	return 0
}

// End returns the latest of its times.
func (e *Entry) End() call.Time { return max(e.Start, e.Answer, e.Release) }

// Span returns the time from its start to its end.
func (e *Entry) Span() Span { return Span{e.Start, e.End()} }

// IsAnswered reports whether the call is known to have been.
func (e *Entry) IsAnswered() bool { return e.Outcome == call.Answered }

// IsCut reports whether the capture lacks a leg's release.
func (e *Entry) IsCut() bool { return e.Source.IsSignalling() && e.Release == 0 }

// MayBeRoutedAgain reports whether a signalled leg failed as a route does, and not as a
// call: for want of a route, a circuit or a resource, or in a dual seizure.
func (e *Entry) MayBeRoutedAgain() bool {
	const noNetwork, noRoute, outOfOrder, noCircuit, unavailable = 2, 3, 27, 34, 47
	lacksResource := noCircuit <= e.Cause && e.Cause <= unavailable
	isOfRoute := lacksResource || slices.Contains([]uint8{0, noNetwork, noRoute, outOfOrder}, e.Cause)
	return isOfRoute && e.Source.IsSignalling() && !e.Partial && e.Alerting == 0 && e.Outcome == call.Failed
}

// Calling returns the calling number as it came, or failing that as it was sent on.
func (e *Entry) Calling() Digits { return cmp.Or(e.Legs[Incoming].Calling, e.Legs[Outgoing].Calling) }

// Called does the same for the called number.
func (e *Entry) Called() Digits { return cmp.Or(e.Legs[Incoming].Called, e.Legs[Outgoing].Called) }

// CompareCalling holds the calling numbers of two entries against each other, as they
// came and as they were sent on. One that agrees is enough.
func (e *Entry) CompareCalling(other *Entry) Agreement {
	return compareAny(e.Legs[Incoming].Calling, e.Legs[Outgoing].Calling, other.Legs[Incoming].Calling, other.Legs[Outgoing].Calling)
}

// CompareCalled does the same for the called numbers.
func (e *Entry) CompareCalled(other *Entry) Agreement {
	return compareAny(e.Legs[Incoming].Called, e.Legs[Outgoing].Called, other.Legs[Incoming].Called, other.Legs[Outgoing].Called)
}

// CompareCalledWith does so for one number.
func (e *Entry) CompareCalledWith(called Digits) Agreement {
	return compareAny(called, 0, e.Legs[Incoming].Called, e.Legs[Outgoing].Called)
}

func compareAny(in, out, otherIn, otherOut Digits) Agreement {
	found := in.Compare(otherIn).Or(out.Compare(otherIn))
	if otherOut != 0 {
		found = found.Or(in.Compare(otherOut)).Or(out.Compare(otherOut))
	}
	return found
}

// CompareAnswer compares whether two entries were answered. A table that shows that only
// by a duration cannot tell a very short call from one that was not.
func (e *Entry) CompareAnswer(other *Entry, tolerance time.Duration) Agreement {
	mayHide := func(table, other *Entry) bool {
		return table.Inferred && other.HasDuration && other.Duration <= max(tolerance, time.Second)
	}
	if e.Outcome == call.Unknown || other.Outcome == call.Unknown {
		return Unknown
	}
	return AgreementIf(e.IsAnswered() == other.IsAnswered() || mayHide(e, other) || mayHide(other, e))
}

// Link returns the link of a signalled call.
func (e *Entry) Link() Link { return e.Legs[Incoming].Link }

// NamesLink reports whether a record says on which link one of its legs was.
func (e *Entry) NamesLink() bool { return e.Legs[Incoming].IsKnown() || e.Legs[Outgoing].IsKnown() }

// Switch returns the switch that wrote a record, if the record says.
func (e *Entry) Switch() call.Node { return cmp.Or(e.Legs[Incoming].To, e.Legs[Outgoing].From) }

// Book is one side's entries, in the order that they began.
type Book = spool.Sorted[Entry]

// Cursor is a place in a book.
type Cursor = spool.Cursor[Entry]

// NewBook returns an empty book. Close it when done.
func NewBook() *Book { return spool.NewSorted(func(e *Entry) int64 { return int64(e.Start) }) }
