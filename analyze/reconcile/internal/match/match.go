// Package match pairs records with signalled calls. Both pass through a window of a few
// minutes, in which:
//
//   - The legs of each call are joined.
//   - As many pairs as can be are made that agree in everything, so that lookalikes that
//     can be paired without a fault are. What is left is paired in looser rounds.
//   - A fault is sure only if no lookalike could bear it instead.
package match

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/cdrscope/cdrscope/analyze/reconcile/internal/clock"
	"github.com/cdrscope/cdrscope/analyze/reconcile/internal/ledger"
	"github.com/cdrscope/cdrscope/dissect/call"
)

// reach is how far apart the starts of a record and its call may be, as one of them may
// be known only from its answer.
const reach = 150 * time.Second

// Kind is what became of a record or a call.
type Kind uint8

// The kinds of case.
const (
	Matched    Kind = iota
	Twice           // a record of a call that has one
	RecordOnly      // a record of no call in the capture
	SignalOnly      // a call with no record
)

// Case is a record and its call, or either alone.
type Case struct {
	Kind   Kind
	Record ledger.Entry
	// Legs are the call's first and last. If it has just one, that is the first.
	Legs     [ledger.Roles]ledger.Entry
	Roles    [ledger.Roles]ledger.Role // which of the record's legs each is, if ByLink
	LegCount int
	// ByLink says that the record was looked for only on the links that it names.
	ByLink bool
	// Agrees says that the two agree in their numbers and times. Of a second record, it
	// says that its times are those of the first.
	Agrees bool
	// Doubtful says that a lookalike could as well be the one at fault.
	Doubtful bool
	// Due says that the other side covers the time of the record, or of the call. Among
	// lookalikes it must cover both.
	Due bool
	// Original is the record that the call already had.
	Original ledger.Place
	// Offset is the record's clock less the capture's.
	Offset time.Duration
}

// Signalled returns the legs that there are.
func (c *Case) Signalled() []ledger.Entry { return c.Legs[:c.LegCount] }

// Start returns when the call began, by the capture's clock.
func (c *Case) Start() call.Time {
	if c.LegCount > 0 {
		return c.Legs[0].Start
	}
	return c.Record.Start.Add(-c.Offset)
}

// IsAnswered reports whether any of the legs was.
func (c *Case) IsAnswered() bool { return c.Legs[0].IsAnswered() || c.Legs[1].IsAnswered() }

func (c *Case) add(l *leg, role ledger.Role) {
	at := min(c.LegCount, len(c.Legs)-1)
	c.Legs[at], c.Roles[at], c.LegCount = l.Entry, role, at+1
}

// Sides is what is matched.
type Sides struct {
	Records, Signalled *ledger.Book
	Clock              *clock.Clock
	Tolerance          time.Duration
	// Captured has when each link was.
	Captured map[ledger.Link]ledger.Spans
	// Seized has the links on which calls were set up.
	Seized map[ledger.Link]bool
	// IsCaptured and IsRecorded report whether the other side covers a record's time, and a call's.
	IsCaptured func(record *ledger.Entry) bool
	IsRecorded func(leg *ledger.Entry, source ledger.Source) bool
}

// record is a record, while it may yet be matched.
type record struct {
	ledger.Entry
	offsets    []time.Duration // that may hold for it
	tolerance  time.Duration
	byLink     bool
	hasOwnName bool // as a rule, its name is the one that was signalled
}

// signalled is a call, while it may yet be matched.
type signalled struct {
	legs      []*leg
	at        call.Time // its start, by the records' clock
	retried   bool
	doubtful  bool // see [Case.Doubtful]
	hasRecord bool
}

func (c *signalled) first() *leg     { return c.legs[0] }
func (c *signalled) last() *leg      { return c.legs[len(c.legs)-1] }
func (c *signalled) isPartial() bool { return c.legs[0].Partial }

// party is a record, on the left of a pairing, or a call, on its right.
type party struct {
	record *record
	call   *signalled
}

// biller is a source of records, at one switch if they name it. Each may rightly have a
// record of the same call, so each has its own pairing.
type biller struct {
	source ledger.Source
	place  call.Node
	*pairing[*party]
}

type matcher struct {
	Sides
	yield    func(*Case)
	billers  []*biller
	records  []*record                   // the latest, in order
	byCaller map[ledger.Digits][]*record // the same, by [callerOf]
	calls    []*signalled
	current  Case
}

// Run gives every record and every signalled call to yield, in one case each. The
// case is valid until yield returns.
func Run(sides Sides, yield func(*Case)) {
	m := &matcher{Sides: sides, yield: yield, byCaller: map[ledger.Digits][]*record{}}
	cursor, legs, least := sides.Records.Cursor(), newJoiner(&sides), sides.Clock.Least()
	for now := call.Time(0); ; now = now.Add(step) {
		if len(m.records)+len(m.calls) == 0 {
			var next ledger.Span
			if e := cursor.Value(); e != nil {
				next.Extend(e.Start)
			}
			if start := legs.nextStart(); start != 0 {
				next.Extend(start.Add(least))
			}
			if next.From == 0 {
				return
			}
			now = max(now, next.From.Add(-reach))
		}
		for _, joined := range legs.before(now.Add(reach - least)) {
			m.addCall(joined)
		}
		for e := cursor.Value(); e != nil && e.Start < now.Add(reach); e = cursor.Value() {
			m.addRecord(e)
			cursor.Next()
		}
		m.advance(now)
	}
}

func momentsOf(moments []moment, times call.Times, shift time.Duration) []moment {
	for i, at := range [...]call.Time{times.Setup, times.Answer, times.Release} {
		if m := momentOf(1<<i, at.Add(shift), 0, 0); at != 0 && !slices.Contains(moments, m) {
			moments = append(moments, m)
		}
	}
	return moments
}

func (m *matcher) addRecord(e *ledger.Entry) {
	m.Clock.Interpret(e)
	r := &record{Entry: *e, offsets: m.Clock.Offsets(e.Start), tolerance: m.Tolerance, byLink: m.Clock.GoByLink(e), hasOwnName: m.Clock.NamesAgree()}
	n := &node[*party]{value: &party{record: r}, side: left, at: r.Start, due: m.IsCaptured(&r.Entry), moments: make([]moment, 0, 3)}
	n.durations = durationsOf(e, max(m.Tolerance, time.Second))
	times := r.Times
	times.Setup = cmp.Or(r.Setup, r.Alerting)
	for _, offset := range r.offsets {
		n.moments = momentsOf(n.moments, times, r.Rounding()-offset)
	}
	m.billerOf(r).add(n)
	m.records, m.byCaller[callerOf(e)] = append(m.records, r), append(m.byCaller[callerOf(e)], r)
}

func (m *matcher) billerOf(r *record) *biller {
	var place call.Node
	if r.byLink {
		place = r.Switch()
	}
	for _, b := range m.billers {
		if b.source == r.Source && b.place == place {
			return b
		}
	}
	b := &biller{r.Source, place, newPairing(rounds)}
	for _, c := range m.calls {
		m.offer(c, b)
	}
	m.billers = append(m.billers, b)
	return b
}

func (m *matcher) addCall(legs []*leg) {
	start := legs[0].Start
	c := &signalled{legs: legs, at: start.Add(slices.Max(m.Clock.OffsetsOfCapture(start))), retried: legs[0].retried}
	for _, l := range legs {
		l.channelIsCircuit = l.Legs[ledger.Incoming].HasCircuit && m.Clock.ChannelIsCircuit(l.Link())
		if l.Release == 0 && l.Answer != 0 {
			l.upFor = m.Captured[l.Link()].Whole().To.Sub(l.Answer)
		}
	}
	for _, b := range m.billers {
		m.offer(c, b)
	}
	m.calls = append(m.calls, c)
}

// offer enters a call in a biller's pairing, unless it went by other switches.
func (m *matcher) offer(c *signalled, b *biller) {
	meetsBiller := func(l *leg) bool {
		return b.place == 0 || !l.Link().IsSS7() || l.Link().From == b.place || l.Link().To == b.place
	}
	if !slices.ContainsFunc(c.legs, meetsBiller) {
		return
	}
	first := c.first()
	n := &node[*party]{value: &party{call: c}, side: right, at: c.at, moments: make([]moment, 0, 3)}
	n.due = !c.retried && m.IsRecorded(&first.Entry, b.source)
	n.durations.least = math.MaxInt64
	for _, l := range c.legs {
		own := durationsOf(&l.Entry, 0)
		n.durations = durations{min(n.durations.least, own.least), max(n.durations.most, own.most)}
		n.moments = momentsOf(n.moments, l.Times, l.Rounding())
		if l.IsCut() { // its ringing may be all that it shares with a feed's record
			n.moments = momentsOf(n.moments, call.Times{Setup: l.Alerting}, 0)
		}
	}
	for at := first.firstTried; at < c.last().Setup && at != 0; at = at.Add(time.Second) {
		n.moments = momentsOf(n.moments, call.Times{Setup: at}, 0)
	}
	b.add(n)
}

// advance gives out the records and the calls whose partners are settled.
func (m *matcher) advance(now call.Time) {
	for _, b := range m.billers {
		for _, n := range b.advance(now) {
			if n.side == left {
				m.giveRecord(b, n)
			} else {
				m.closeCall(b, n)
			}
		}
	}
	closed := closing(rounds, now)
	m.calls = slices.DeleteFunc(m.calls, func(c *signalled) bool {
		if c.at < closed {
			m.giveCall(c)
		}
		return c.at < closed
	})
	for len(m.records) > 0 && m.records[0].Start < closed.Add(-longestSearch) {
		caller := callerOf(&m.records[0].Entry)
		m.records, m.byCaller[caller] = m.records[1:], m.byCaller[caller][1:]
		if len(m.byCaller[caller]) == 0 {
			delete(m.byCaller, caller)
		}
	}
}

func (m *matcher) giveRecord(b *biller, n *node[*party]) {
	r, c, partner := n.value.record, &m.current, n.partner
	*c = Case{Kind: Matched, Record: r.Entry, ByLink: r.byLink, Offset: r.offsets[0], Due: n.due}
	if partner == nil {
		partner = b.copied(n)
	}
	if n.partner != nil {
		c.Agrees, c.Due = n.round <= wrongCharge, n.due || partner.due
		mayBeFaulty := n.round != exact && n.round != late && n.round != partial
		c.Doubtful = mayBeFaulty && (b.isInDoubt(n, partner) || b.isInDoubt(partner, n))
	} else if partner != nil {
		original := partner.partner.value.record
		c.Kind, c.Original, c.Agrees = Twice, original.First, r.hasTimesOf(original)
		isExactCopy := c.Agrees && !r.Coarse
		c.Doubtful = !isExactCopy && (b.isInDoubt(n, partner) || b.mayBeOfAnother(partner.partner))
	} else {
		c.Kind, c.Doubtful = RecordOnly, n.due && b.isInDoubt(n, nil)
	}
	// A lookalike's own record or call may lie beyond an edge, or at another offset.
	isAtEdge := partner != nil && !(n.due && partner.due)
	if isAtEdge || !m.Clock.IsProven() {
		hasLookalike := b.fitsOther(n, partner, wrongAndLate) || c.Kind == Matched && b.fitsOther(partner, n, wrongAndLate)
		c.Doubtful, c.Due = c.Doubtful || hasLookalike, c.Due && !(isAtEdge && hasLookalike)
	}
	if partner != nil {
		signalled := partner.value.call
		apart := func(offset time.Duration) time.Duration { return (r.Start.Sub(signalled.first().Start) - offset).Abs() }
		c.Offset = slices.MinFunc(r.offsets, func(a, b time.Duration) int { return cmp.Compare(apart(a), apart(b)) })
		for _, l := range signalled.legs {
			if role := r.roleOf(l); role != ledger.Roles {
				c.add(l, role)
			}
		}
	}
	m.yield(c)
}

// closeCall notes what one biller's records come to for a call.
func (m *matcher) closeCall(b *biller, n *node[*party]) {
	switch c := n.value.call; {
	case n.partner != nil:
		c.hasRecord = true
	case c.isPartial(): // its legs are not joined, and another may have the record
		c.hasRecord = c.hasRecord || b.fitsOther(n, nil, partial)
	case n.due:
		mayFitAtOtherOffset := !m.Clock.IsProven() && b.fitsOther(n, nil, wrongAndLate)
		c.doubtful = c.doubtful || mayFitAtOtherOffset || b.isInDoubt(n, nil)
	}
}

func (m *matcher) giveCall(c *signalled) {
	if c.hasRecord || c.retried || m.isAttempt(c) {
		return
	}
	m.current = Case{Kind: SignalOnly, Doubtful: c.doubtful, Due: true}
	for _, l := range c.legs {
		m.current.add(l, ledger.Incoming)
	}
	m.yield(&m.current)
}
