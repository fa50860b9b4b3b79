package call

import "cmp"

// BlockState is what a call's earlier blocks had said when another came.
type BlockState struct {
	// Seen is their kinds, and Final those that did not say that more would follow.
	Seen, Final Kinds
	// Answered and Ended are the records that last did so.
	Answered, Ended Ref
	// Answer and Release are the times that they gave.
	Answer, Release Time
	// Pulses are the totals in the last of them that had any, and Metered is when it was made.
	Pulses  [2]uint32
	Metered Time
}

// blocks is what a billed call remembers. It outlasts the call, so that a block
// which comes again much later is known.
type blocks struct {
	BlockState
	qualifier uint64
}

// foldBlock adds a block to its call.
func (t *Tracker) foldBlock(u *Update) {
	ends := u.isFinalBlock()
	// The copy of a final block ends its call again, so its octets need no remembering.
	if !ends || u.Key.ID == 0 {
		t.isCopy(u)
	}
	if u.Protocol == "" {
		return // it is about no call
	}
	c := t.callOfBlock(u)
	u.Call, u.Blocks = c, c.blocks.BlockState
	if ends && c.blocks.Final.Has(u.Kind) {
		u.Repeat = true
	}
	if ends && c.blocks.Final.Has(Refusal, Release, Summary) && u.Kind != Interruption {
		c.Again = u.Ref
	}
	if u.Repeat && !c.Copy {
		return
	}
	c.supersede(&u.Event)
	if !u.Aside || c.blocks.Seen == 0 {
		t.describe(c, &u.Event)
		c.sumUp(&u.Event)
	}
	c.note(&u.Event)
	if u.Aside {
		c.Ended = c.Ended || c.blocks.Seen == 0
		return
	}
	c.blocks.note(&u.Event, ends)
	c.Ended = c.blocks.Final != 0
	if ends && u.Key.ID != 0 {
		*t.billed.Add(u.billedKey()) = *c.blocks
	}
}

// billedKey is a hash of a call's identity, which keeps the bits of it that count up.
func (e *Event) billedKey() uint64 {
	const counter = 2*Remembered - 1
	return mix(e.Key.ID, e.Qualifier)&^counter | e.Key.ID&counter
}

func (e *Event) isFinalBlock() bool {
	return !e.Aside && !e.More && (e.Kind == Refusal || e.Kind == Release || e.Kind == Summary || e.Kind == Interruption)
}

func (b *blocks) note(e *Event, ends bool) {
	b.Seen.add(e.Kind)
	b.qualifier, b.Answer, b.Release = cmp.Or(b.qualifier, e.Qualifier), cmp.Or(b.Answer, e.Times.Answer), cmp.Or(e.Times.Release, b.Release)
	if e.Kind == Answer {
		b.Answered = e.Ref
	}
	if e.HasPulses && e.Time >= b.Metered {
		b.Pulses, b.Metered = e.Pulses, e.Time
	}
	if ends {
		b.Final.add(e.Kind)
		b.Ended = e.Ref
	}
}

func (b *blocks) admits(e *Event) bool {
	return b.qualifier == e.Qualifier || b.qualifier == 0 || e.Qualifier == 0
}

func (t *Tracker) callOfBlock(u *Update) *Call {
	if u.Key.ID == 0 {
		return t.beginWith(&u.Event)
	}
	latest := t.find(&u.Event)
	for c := latest; c != nil; c = c.earlier() {
		if c.blocks.admits(&u.Event) {
			if c.blocks.Seen == 0 && !u.Aside && t.events.Detailed {
				c.Label = TextOf(u.Label) // it was begun by a slave's block
			}
			return c
		}
	}
	if latest != nil {
		u.SharesKey = latest.First
	}
	c := t.beginWith(&u.Event)
	t.list(c)
	if billed := t.billed.Get(u.billedKey()); billed != nil {
		*c.blocks, c.Copy, c.Ended = *billed, true, true
	}
	return c
}

// supersede drops what a slave's blocks have said, at the first of the call's own.
func (c *Call) supersede(e *Event) {
	if c.blocks.Seen == 0 && !e.Aside && c.Seen != 0 {
		c.Leg, c.Onward, c.Times, c.Outcome, c.Cause = Leg{}, Leg{}, Times{}, Unknown, Cause{}
		c.Details, c.ReleasedBy = Details{}, 0
	}
}

// describe fills in what the call's earlier records did not say of its parties.
func (t *Tracker) describe(c *Call, e *Event) {
	if e.Details == nil {
		return
	}
	c.Leg.fill(&e.Leg)
	// Each attempt to route a call replaces the one before. A call that is up is routed no
	// further, and its block cannot say that its called number is only a routing number.
	onward, before, earlier := e.Onward, c.Onward, c.Onward.Called
	if e.Kind == Ongoing {
		onward, before = before, onward
	}
	onward.fill(&before)
	c.Onward, c.Variant, c.NorthAmerican = onward, cmp.Or(c.Variant, e.Variant), c.NorthAmerican || e.NorthAmerican
	if c.Name.IsEmpty() {
		c.Name = e.Name
	}
	t.mention(c, earlier)
	t.takeDetails(c, e)
}

func (l *Leg) fill(from *Leg) {
	l.From, l.To, l.TrunkGroup = cmp.Or(l.From, from.From), cmp.Or(l.To, from.To), cmp.Or(l.TrunkGroup, from.TrunkGroup)
	l.Calling, l.Called = cmp.Or(l.Calling, from.Calling), cmp.Or(l.Called, from.Called)
	if !l.HasCircuit {
		l.Circuit, l.HasCircuit = from.Circuit, from.HasCircuit
	}
}

// sumUp takes in a record's times and its outcome.
func (c *Call) sumUp(e *Event) {
	times := &c.Times
	times.Setup, times.Alerting = earliest(times.Setup, e.Times.Setup), earliest(times.Alerting, e.Times.Alerting)
	times.Answer = cmp.Or(times.Answer, e.Times.Answer)
	c.Start = cmp.Or(times.Setup, earliest(c.Start, earliest(e.Began, e.Time)))
	// A circuit that was given up has a cause and a release of its own, not the call's.
	if e.Kind != Rerouting {
		times.Release = cmp.Or(e.Times.Release, times.Release)
		c.Cause, c.ReleasedBy = cmp.Or(e.Cause, c.Cause), cmp.Or(e.ReleasedBy, c.ReleasedBy)
	}
	switch {
	case c.Outcome == Answered:
	case e.Times.Answer != 0, e.Outcome == Answered:
		c.Outcome = Answered
	case e.Outcome != Unknown && e.Cause.IsGiven():
		c.Outcome = OutcomeOf(e.Cause, times.Alerting != 0)
	case e.Outcome != Unknown:
		c.Outcome = e.Outcome
	}
	c.measure()
}

// foldWhole takes a record that is a call by itself.
func (t *Tracker) foldWhole(u *Update) {
	u.Key.ID = u.Print
	if t.isCopy(u) {
		u.Call = t.find(&u.Event)
		if u.Call != nil {
			u.Call.Again = u.Ref
			return
		}
	}
	c := t.beginWith(&u.Event)
	c.Leg, c.Onward, c.Times, c.Outcome, c.Ended = u.Leg, u.Onward, u.Times, u.Outcome, true
	c.Duration, c.HasDuration, c.Copy, c.Dialed = u.Duration, u.HasDuration, u.Repeat, u.Leg.Called
	c.Name, c.Cause, c.ReleasedBy, c.Listed = u.Name, u.Cause, u.ReleasedBy, u.Listed != nil
	t.takeDetails(c, &u.Event)
	if c.Copy {
		c.Again = u.Ref
	}
	c.note(&u.Event)
	t.list(c)
	u.Call = c
}
