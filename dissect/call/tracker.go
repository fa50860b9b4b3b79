package call

import (
	"cmp"
	"time"

	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/call/internal/recent"
)

const (
	// Limit is how many calls may be up at once, unless [Options.Limit] says otherwise.
	Limit = 1 << 20
	// Remembered is how many records, and how many ended calls, a copy is looked for among.
	Remembered = 1 << 17

	// listedWindow and judgedWindow are how many later calls may begin while one that
	// has ended is held: many, to list them in order, or just enough for late records.
	listedWindow = 1 << 14
	judgedWindow = 1 << 10

	day = 24 * time.Hour
)

// Options adjust a tracker.
type Options struct {
	// Emit, if set, is given each call once no more is expected of it. That is in
	// the order they began, but for one that outlasts thousands of others.
	Emit func(*Call)
	// AnyOrder has calls given out sooner and out of order, so that far fewer are held.
	AnyOrder bool
	// Concerns, if set, says which calls Emit has a use for. The others may come without their details.
	Concerns func(setup Time, calling, dialed Number) bool
	// Limit is how many calls may be up at once. Zero means [Limit].
	Limit int
}

// Tracker folds the events of any number of inputs into calls. Give it records in
// the order of their times, as nearly as may be.
type Tracker struct {
	store
	events  Events
	inputs  []string
	clock   clock
	doubts  Doubts
	losses  losses
	outages outages

	prints   *Prints
	billed   *recent.Table[blocks]
	network  network
	arrivals arrivals
	// connections are the scopes of the latest feeds, the newest first.
	connections [16]uint64

	spareLegs     spare[legs]
	spareBlocks   spare[blocks]
	spareNumbers  spare[Number]
	spareAttempts spare[Attempt]
}

// Doubts is what may have made a tracker's calls or updates incomplete.
type Doubts struct {
	// Overflow says that too many calls were up at once, so that some were given out
	// unfinished. Their later records begin further calls.
	Overflow bool
	// Forgot says that copies were looked for only among the last [Remembered].
	Forgot bool
	// Crowded says that too many calls were set up at once to follow each upstream.
	Crowded bool
	// Untimed is the signalling that had no time, and Mistimed that whose time did not
	// fit its call.
	Untimed, Mistimed Occurrences
	// Holes are the calls given out so far that are [Call.Approximate].
	Holes Occurrences
	// Skewed are messages whose order shows that the two directions have different clocks.
	Skewed Occurrences
}

// Occurrences counts records, and names the first.
type Occurrences struct {
	Count int64
	First Ref
}

func (o *Occurrences) add(ref Ref) { o.Count, o.First = o.Count+1, cmp.Or(o.First, ref) }

func (o *Occurrences) remove() {
	o.Count--
	if o.Count == 0 {
		o.First = 0
	}
}

// NewTracker returns a tracker with no calls.
func NewTracker(options Options) *Tracker {
	t := &Tracker{prints: NewPrints(), billed: recent.New[blocks](Remembered)}
	t.billed.Counting = true
	t.store = store{limit: cmp.Or(options.Limit, Limit), window: judgedWindow, isOver: t.isOver}
	if options.Emit != nil {
		t.events.Detailed, t.events.Concerns = true, options.Concerns
		t.emit = func(c *Call) {
			t.allowForLosses(c)
			options.Emit(c)
		}
	}
	if t.events.Detailed && !options.AnyOrder {
		t.window = listedWindow
	}
	t.window = min(t.window, t.limit)
	return t
}

// Detail has the tracker keep all that a list of calls would need, though it gives none out.
func (t *Tracker) Detail() { t.events.Detailed, t.events.Concerns = true, nil }

// Input enters an input under its name.
func (t *Tracker) Input(name string) Input {
	t.inputs = append(t.inputs, name)
	return Input(len(t.inputs) - 1)
}

// Name returns the name of an input.
func (t *Tracker) Name(input Input) string { return t.inputs[input] }

// Add takes in a record, and returns what its events met.
func (t *Tracker) Add(input Input, record *dissect.Record) []Update {
	events := &t.events
	events.updates, t.network.lapses, t.network.cleared = events.updates[:0], t.network.lapses[:0], t.network.cleared[:0]
	t.outages.begun = 0
	source, isSource := record.Content.(Source)
	if !isSource {
		return nil
	}
	t.giveOutDue()
	events.Record, events.ref, events.seen, events.lost = record, RefOf(input, record.Number), 0, false
	events.detailed, events.garbled, events.skipped = 0, 0, false
	events.changes, events.carried = events.changes[:0], events.carried[:0]
	source.Events(events)
	if events.seen != 0 {
		t.outages.add(events, events.seen)
	}
	if events.lost {
		t.losses.gaps++
		t.losses.garbled += events.garbled
	}
	t.clock.advance(events.seen)
	for i := range events.updates {
		t.fold(&events.updates[i])
	}
	return events.updates
}

// Updates returns what the last Add did.
func (t *Tracker) Updates() []Update { return t.events.updates }

// Lost reports whether the last record that had something to say of calls showed
// signalling to be missing or unreadable.
func (t *Tracker) Lost() bool { return t.events.lost }

func (t *Tracker) fold(u *Update) {
	if t.events.seen == 0 {
		t.clock.advance(u.Time)
	}
	if u.Time == 0 && u.Style.IsSignalling() {
		t.doubts.Untimed.add(u.Ref)
	}
	switch u.Style {
	case OnCircuit:
		t.foldCircuit(u)
	case InDialog:
		t.foldDialog(u)
	case ByLeg:
		t.foldLeg(u)
	case InBlocks:
		t.foldBlock(u)
	case Whole:
		t.foldWhole(u)
	}
	if u.Call != nil {
		u.Call.touched = t.serial
	}
}

// Close gives out the calls that remain.
func (t *Tracker) Close() { t.close() }

// Doubts returns what has cast doubt so far.
func (t *Tracker) Doubts() Doubts {
	doubts := t.doubts
	doubts.Overflow, doubts.Forgot = t.overflow, t.prints.all.Forgot() || t.billed.Forgot()
	doubts.Skewed = t.losses.skewed()
	return doubts
}

// Crowded is [Doubts.Crowded], for asking of every record.
func (t *Tracker) Crowded() bool { return t.doubts.Crowded }

// beginWith starts the call of an event.
func (t *Tracker) beginWith(e *Event) *Call {
	c := t.begin()
	c.Protocol, c.Style, c.Key, c.First, c.Start = e.Protocol, e.Style, e.Key, e.Ref, e.Time
	c.Variant, c.NorthAmerican = e.Variant, e.NorthAmerican
	if e.Kind == Setup {
		c.Outages = t.outages.open
	}
	switch e.Style {
	case ByLeg:
		c.legs = t.spareLegs.blank(c.legs)
	case InBlocks:
		c.blocks = t.spareBlocks.blank(c.blocks)
	}
	if len(e.Label) > 0 && t.events.Detailed {
		c.Label = TextOf(e.Label)
	}
	return c
}

// isOver reports whether a call has ended, or has been silent for so long that
// its end must have been missed.
func (t *Tracker) isOver(c *Call) bool {
	if c.Ended {
		return true
	}
	silence := t.clock.now.Sub(c.latest)
	switch {
	case c.Style == ByLeg:
		return silence > c.legs.longestSilence()
	case c.Style == InDialog && c.Outcome != Answered:
		return silence > time.Hour
	case c.Style == OnCircuit:
		// Until it is released, the circuit's next call is what ends it.
		return c.Seen.Has(Release) && silence > 2*AwaitingReleaseComplete.longest()
	}
	return silence > longestSilence
}

// longestSilence is how long a call may be up with no record.
const longestSilence = 7 * day

// clock is the time that the inputs have reached.
type clock struct {
	// now trails by one record, so that a single wild time does not move it.
	now, last Time
	// resumed is when records last came again after a day without any.
	resumed Time
}

func (c *clock) advance(at Time) {
	if at == 0 {
		return
	}
	if at.Sub(c.last) > day {
		c.resumed = at
	}
	c.now, c.last = earliest(c.last, at), at
}

// skew is how far the clocks of two probes, or the two ends of a hop, may differ.
const skew = 5 * time.Second

// follows reports whether signalling at one time can carry on from that at another.
func (t *Tracker) follows(at, before Time) bool {
	gap := at.Sub(before)
	spansEmptyDay := gap > day && before < t.clock.resumed && t.clock.resumed <= at
	return gap >= -skew && !spansEmptyDay
}
