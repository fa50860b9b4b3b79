package reconcile

import (
	"iter"
	"slices"
	"time"

	"github.com/cdrscope/cdrscope/analyze/reconcile/internal/clock"
	"github.com/cdrscope/cdrscope/analyze/reconcile/internal/ledger"
	"github.com/cdrscope/cdrscope/analyze/reconcile/internal/match"
	"github.com/cdrscope/cdrscope/dissect/call"
)

// margin keeps the error in the offset from putting a call inside an edge.
const margin = 2 * time.Second

// standing says whether a record or a call that is alone should have had a partner.
type standing uint8

const (
	inside     standing = iota
	atEdge              // of the other side's time
	uncaptured          // a record of a link that the capture lacks
	unrecorded          // a call of a switch, a link or a subscriber that the records are not of
	standings
)

// isNearlyAll reports whether so few calls were missed that they are faults, and not
// traffic that the other side does not see.
func isNearlyAll(calls ledger.Tally) bool {
	const few, oneIn = 10, 5
	return calls.Missed <= calls.Matched && (calls.Missed < few || oneIn*calls.Missed <= calls.All())
}

// route is as much as a record says of the way that one of its legs took.
type route struct {
	ledger.Link
	role       ledger.Role
	trunkGroup uint16
}

func routeOf(record *ledger.Entry, role ledger.Role) route {
	return route{record.Legs[role].Link, role, record.Legs[role].TrunkGroup}
}

// party is a number, as a caller or as called.
type party struct {
	number ledger.Digits
	called bool
}

// scope is what one source's records are of. A controller's point codes say so.
// Other records do not, and it is learnt from what was matched.
type scope struct {
	recorded
	source  ledger.Source
	routes  ledger.Tallies[route]
	links   ledger.Tallies[ledger.Link] // of answered calls
	parties ledger.Tallies[party]
	// missed counts the answered calls with no record.
	missed int64
	// occasional counts the matched calls to numbers that had few, and strangers the
	// missed calls that were no known subscriber's.
	occasional, strangers int64
	// mainLinks are those on which a good part of the calls were matched.
	mainLinks []ledger.Link
	bySwitch  bool
}

// scopes says which lone records and calls are findings.
type scopes struct {
	captured
	sources  []*scope // those that there are records from
	clock    *clock.Clock
	circuits map[circuit]bool
}

func newScopes(r *reading) *scopes {
	s := &scopes{captured: capturedBy(r.files), circuits: r.circuits}
	if !r.truth.IsSignalling() {
		s.captured = capturedByRecords(r.files, r.truth)
	}
	for format, recording := range r.recordings {
		source := ledger.Source{Format: uint8(format), Manner: recording.Manner}
		if covered := recordedBy(r.files, source, false); len(covered.starts) > 0 {
			s.sources = append(s.sources, &scope{recorded: covered, source: source, routes: ledger.Tallies[route]{}, links: ledger.Tallies[ledger.Link]{}, parties: ledger.Tallies[party]{}})
		}
	}
	return s
}

func (s *scopes) of(source ledger.Source) *scope {
	return s.sources[slices.IndexFunc(s.sources, func(own *scope) bool { return own.source == source })]
}

// learn takes in a case, and reports whether both sides cover its time.
func (s *scopes) learn(c *match.Case) (inTime bool) {
	switch c.Kind {
	case match.Matched:
		own := s.of(c.Record.Source)
		own.bySwitch = own.bySwitch || c.ByLink && own.source.Of == call.SwitchCalls
		own.countRecord(c)
		own.countCall(c)
	case match.RecordOnly:
		if !s.isCaptured(&c.Record, s.all) {
			return false
		}
		s.of(c.Record.Source).countRecord(c)
	case match.SignalOnly:
		for _, source := range s.sources {
			if s.isRecorded(&c.Legs[0], source) {
				source.countCall(c)
				inTime = true
			}
		}
		return inTime
	}
	return true
}

func (s *scope) countRecord(c *match.Case) {
	for role := range ledger.Roles {
		s.routes.Count(routeOf(&c.Record, role), c.Kind == match.Matched)
	}
}

func (s *scope) countCall(c *match.Case) {
	matched := c.Kind == match.Matched
	switch {
	case matched && c.ByLink && s.bySwitch, !matched && !c.IsAnswered():
		return
	case !matched:
		s.missed++
	}
	for i := range c.Signalled() {
		s.links.Count(c.Legs[i].Link(), matched)
	}
	for _, p := range s.partiesOf(c) {
		if p.number != 0 {
			s.parties.Count(p, matched)
		}
	}
}

// partiesOf returns the numbers by which a call may be a subscriber's.
func (s *scope) partiesOf(c *match.Case) (parties [2]party) {
	parties[0] = party{c.Legs[0].Called().National(), true}
	if s.source.Of != call.TollFreeCalls {
		parties[1] = party{c.Legs[0].Calling().National(), false}
	}
	return parties
}

// isSubscriber reports whether a number's calls are in the records as a rule. Whoever
// has had a call to a toll-free number in its feed has all of them there.
func (s *scope) isSubscriber(p party) bool {
	const toOne = 3
	calls := s.parties[p]
	isOwnTollFree := s.source.Of == call.TollFreeCalls && p.number.IsTollFree() && calls.Matched > 0
	return isOwnTollFree || calls.Matched >= toOne*max(calls.Missed, 1)
}

func (s *scope) isSubscribers(c *match.Case) bool {
	parties := s.partiesOf(c)
	return s.isSubscriber(parties[0]) || s.isSubscriber(parties[1])
}

// settle draws the conclusions, once every case has been learnt from.
func (s *scopes) settle(cases iter.Seq[*match.Case]) {
	for _, source := range s.sources {
		var all int64
		for _, calls := range source.links {
			all = max(all, calls.Matched)
		}
		for link, calls := range source.links {
			if 10*calls.Matched >= all {
				source.mainLinks = append(source.mainLinks, link)
			}
		}
		if !source.source.IsFeed() {
			continue
		}
		for p, calls := range source.parties {
			if p.called && calls.Matched < often {
				source.occasional += calls.Matched
			}
		}
		for c := range cases {
			if c.Kind == match.SignalOnly && c.IsAnswered() && !source.isSubscribers(c) {
				source.strangers++
			}
		}
	}
}

// isCaptured reports whether a record's IAM would lie within the spans.
func (s *scopes) isCaptured(record *ledger.Entry, spans ledger.Spans) bool {
	if record.Partial {
		return false
	}
	return !slices.ContainsFunc(s.clock.Offsets(record.Start), func(offset time.Duration) bool {
		endsBeyond := s.ends != nil && !s.ends.Hold(endOf(record).Shift(-offset))
		return endsBeyond || !spans.Hold(setupOf(record).Shift(-offset))
	})
}

// endOf returns when a call may have ended. A table need not say how long it rang.
func endOf(e *ledger.Entry) ledger.Span {
	const ringing = time.Minute
	span := ledger.SpanAt(e.Release)
	if e.Release == 0 {
		span = ledger.Span{From: e.Start, To: e.Start.Add(ringing)}.Shift(e.Duration)
	}
	return span.Widen(margin)
}

// setupOf returns when a record's call may have been set up.
func setupOf(record *ledger.Entry) ledger.Span {
	const postDialDelay, ringing = 10 * time.Second, 2 * time.Minute
	// It goes out late if its first route fails.
	span := ledger.Span{From: record.Start, To: record.Start.Add(call.HopWindow)}.Widen(margin)
	if record.Setup == 0 && record.Alerting != 0 {
		span.From = span.From.Add(-postDialDelay)
	} else if record.Setup == 0 {
		span.From = span.From.Add(-ringing)
	}
	return span
}

// isRecorded reports whether a call lies wholly within a source's time.
func (s *scopes) isRecorded(leg *ledger.Entry, source *scope) bool {
	if leg.Partial || leg.IsCut() {
		return false
	}
	holds := func(spans ledger.Spans, span ledger.Span) bool {
		return !slices.ContainsFunc(s.clock.OffsetsOfCapture(span.From), func(offset time.Duration) bool { return !spans.Hold(span.Shift(offset)) })
	}
	// A table cannot show that a call went out late, after a route that was not captured.
	start := ledger.SpanAt(leg.Start)
	if source.source.Tabular && !s.all.Hold(start.Shift(-call.HopWindow)) {
		return false
	}
	return holds(source.starts, start.Widen(margin)) && holds(source.ends, endOf(leg))
}

// standingOfRecord is for a record with no call, in a time that some capture covers.
func (s *scopes) standingOfRecord(c *match.Case) standing {
	if c.ByLink {
		return min(s.standingOnLink(&c.Record, ledger.Incoming), s.standingOnLink(&c.Record, ledger.Outgoing))
	}
	return min(s.standingOnRoute(&c.Record, ledger.Incoming), s.standingOnRoute(&c.Record, ledger.Outgoing))
}

// standingOnLink goes by the link that a record names for a leg.
func (s *scopes) standingOnLink(record *ledger.Entry, role ledger.Role) standing {
	leg, calls := &record.Legs[role], s.of(record.Source).routes[routeOf(record, role)]
	// A link set shares its circuits out among its links, and the probe may lack one.
	isOnUnseenCircuit := s.clock.ChannelIsCircuit(leg.Link) && !s.circuits[circuitOf(leg)]
	switch {
	case !leg.IsKnown() || !s.has(leg.Link):
		return uncaptured
	case !s.isCaptured(record, s.byLink[leg.Link]):
		return atEdge
	case isOnUnseenCircuit && !isNearlyAll(calls):
		return uncaptured
	}
	return inside
}

// standingOnRoute goes by how the other records of a leg's trunk group were matched.
func (s *scopes) standingOnRoute(record *ledger.Entry, role ledger.Role) standing {
	own := s.of(record.Source)
	otherLegSaysMore := record.Legs[role].TrunkGroup == 0 && record.Legs[ledger.Outgoing-role].TrunkGroup != 0
	switch {
	case otherLegSaysMore || !isNearlyAll(own.routes[routeOf(record, role)]):
		return uncaptured
	case slices.ContainsFunc(own.mainLinks, func(link ledger.Link) bool { return !s.isCaptured(record, s.byLink[link]) }):
		return atEdge
	}
	return inside
}

// sourceOfCall returns the source that should have a record of a call that has none, or nil.
func (s *scopes) sourceOfCall(c *match.Case) *scope {
	for _, source := range s.sources {
		if source.takesIn(c) && s.isRecorded(&c.Legs[0], source) {
			return source
		}
	}
	return nil
}

// takesIn reports whether a call is of the kind that the source has records of.
func (s *scope) takesIn(c *match.Case) bool {
	return slices.ContainsFunc(c.Signalled(), func(leg ledger.Entry) bool {
		link := leg.Link()
		switch calls := s.links[link]; {
		case s.bySwitch && link.IsSS7():
			return slices.Contains(s.switches, link.From) || slices.Contains(s.switches, link.To)
		case s.isSubscribers(c):
			return true
		case s.source.IsFeed():
			// If the feed's own numbers are mostly seen but once, a new one says nothing.
			return calls.Matched > 0 && isNearlyAll(calls) && s.strangers <= s.occasional
		default:
			return calls.Matched >= max(calls.Missed, 1)
		}
	})
}
