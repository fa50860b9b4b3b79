package explain

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/cdrscope/cdrscope/analyze"
	"github.com/cdrscope/cdrscope/analyze/calls"
	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/call"
	"github.com/cdrscope/cdrscope/rules/filter"
)

// The sizes of a sample: of all calls or records, of one trouble's, and of all troubles' together.
const (
	mostDrawn    = 12_000
	mostHits     = 4_000
	mostHitsEver = 16_000
)

// trouble is a [Trouble], and what the readings keep of it.
type trouble struct {
	Trouble
	drawn draw
	// digest tells whether two troubles have the same subjects.
	digest    uint64
	protocols []dissect.Protocol // of the calls that have it
	// named are the fields that its findings or its filter are about, and aboutLayout says
	// that a finding is about which fields a record has.
	named       map[string]bool
	aboutLayout bool
	ofFindings  bool             // its filter asks about findings
	filters     []*filter.Filter // of its explanations
}

func (t *trouble) name() string { return t.Of[0] }

// isComparable reports whether there are enough that have the trouble, and any that do not.
func (t *trouble) isComparable() bool { return leastHits <= t.Hits && t.Hits < t.Total }

// draw is an even sample of the subjects that it has been offered: those whose serials
// scramble to the least. So the order in which they are offered makes no difference.
type draw struct {
	entries []entry
	offered int
	// bar is the greatest scrambled serial that may still be drawn, or 0 while any may.
	bar uint64
}

type entry struct {
	serial int
	place  Place
}

// scramble gives what seems a random number, but is the same in every run.
func scramble(n int) uint64 { return rand.NewPCG(uint64(n), 0).Uint64() }

func (d *draw) offer(s *subject, room int) {
	d.offered++
	if d.bar != 0 && scramble(s.serial) > d.bar {
		return
	}
	d.entries = append(d.entries, entry{s.serial, s.place})
	if len(d.entries) == 2*room {
		d.trim(room)
		d.bar = scramble(d.entries[room-1].serial)
	}
}

func (d *draw) trim(room int) {
	if len(d.entries) > room {
		slices.SortFunc(d.entries, func(a, b entry) int { return cmp.Compare(scramble(a.serial), scramble(b.serial)) })
		d.entries = d.entries[:room]
	}
}

// Census is the first reading: which troubles there are, and whom to look at closely.
// A caller that reads the inputs anyway can take it then: see [Question.Census].
type Census struct {
	walk                   walk
	tracker                *call.Tracker // the caller's
	troubles               []*trouble    // in the order met
	calls, records, inputs draw
}

// NewCensusOn returns a census of every rule's errors and warnings, in a joiner's calls.
func NewCensusOn(joiner *calls.Joiner) *Census {
	c, watch := newCensus(&Question{}), joiner.Watch
	c.tracker, joiner.Watch = joiner.Tracker(), func(ended *call.Call) {
		c.walk.endCall(ended)
		if watch != nil {
			watch(ended)
		}
	}
	return c
}

func newCensus(q *Question) *Census {
	c := &Census{walk: newWalk(q)}
	c.walk.onCall = func(s *subject, _ dissect.Row) { c.add(s) }
	if q.Why == nil {
		c.walk.onRecord, c.walk.onInput = func(s *subject, _ *analyze.Scan) { c.add(s) }, c.addInput
	}
	return c
}

// Add takes in the current record of a scan, which the joiner has had.
func (c *Census) Add(scan *analyze.Scan) { c.walk.add(scan, c.tracker) }

// settle ends the reading.
func (c *Census) settle() {
	c.foldAlike()
	for _, t := range c.troubles {
		t.Total, t.ofFindings = int64(c.everyOf(t.Unit).offered), c.walk.Why.UsesFindings()
		t.drawn.trim(min(mostHits, mostHitsEver/len(c.troubles)))
	}
	c.calls.trim(mostDrawn)
	c.records.trim(mostDrawn)
	c.walk, c.tracker = walk{}, nil // which hold something for each call that was up
}

func (c *Census) everyOf(unit Unit) *draw {
	switch unit {
	case Calls:
		return &c.calls
	case Records:
		return &c.records
	}
	return &c.inputs
}

func (c *Census) add(s *subject) {
	c.everyOf(s.unit).offer(s, mostDrawn)
	for _, name := range s.troubles {
		t := c.troubleOf(s.unit, name)
		t.addHit(s.at, s.inherited(name))
		t.digest += scramble(s.serial)
		t.drawn.offer(s, mostHits)
		t.protocols = appendNew(t.protocols, s.protocol)
	}
}

func (c *Census) addInput(scan *analyze.Scan) {
	s := subject{unit: Inputs, serial: c.inputs.offered}
	for _, f := range slices.Concat(scan.InputFindings(), scan.Summary().Doubts) {
		s.note(&f)
	}
	c.add(&s)
}

func (c *Census) troubleOf(unit Unit, name string) *trouble {
	for _, t := range c.troubles {
		if t.name() == name && t.Unit == unit {
			return t
		}
	}
	t := &trouble{Trouble: Trouble{Of: []string{name}, Unit: unit}, named: map[string]bool{}}
	c.troubles = append(c.troubles, t)
	return t
}

// foldAlike makes one trouble of rules that hit the same calls or records.
func (c *Census) foldAlike() {
	var kept []*trouble
	for _, t := range c.troubles {
		isAlike := func(other *trouble) bool { return other.Unit == t.Unit && other.digest == t.digest }
		if i := slices.IndexFunc(kept, isAlike); i >= 0 {
			kept[i].Of = append(kept[i].Of, t.name())
		} else {
			kept = append(kept, t)
		}
	}
	c.troubles = kept
}
