package reconcile

import (
	"cmp"
	"slices"
	"time"

	"github.com/cdrscope/cdrscope/analyze/internal/spool"
	"github.com/cdrscope/cdrscope/analyze/reconcile/internal/ledger"
	"github.com/cdrscope/cdrscope/analyze/reconcile/internal/match"
	"github.com/cdrscope/cdrscope/dissect/call"
	"github.com/cdrscope/cdrscope/rules"
	clauses "github.com/cdrscope/cdrscope/rules/reconcile"
)

// judge makes findings of cases.
type judge struct {
	*reading
	tolerance   time.Duration
	scopes      *scopes
	conventions conventions
	// cases are those that may be findings, in the order that the calls began. Whether
	// they are is known only when all have been seen.
	cases      *spool.Sorted[match.Case]
	lookalikes lookalikesBy

	evidence evidence
	matched  int64
	outside  [standings]int64
	compared [aspects]int64
	numbers  int64 // matches in which either number was compared
	plot     ledger.Sample[Difference]
}

// mostPoints is how many differences a result keeps that are within the tolerance.
const mostPoints = 2000

func newJudge(r *reading) *judge {
	return &judge{
		reading: r, tolerance: r.options.Tolerance, scopes: newScopes(r),
		conventions: conventions{recorded: ledger.Tallies[ledger.Digits]{}, signalled: ledger.Tallies[ledger.Digits]{}, changed: ledger.Tallies[[2]ledger.Digits]{}},
		lookalikes:  lookalikesBy{}, plot: ledger.Sample[Difference]{Most: mostPoints},
		cases: spool.NewSorted(func(c *match.Case) int64 { return int64(c.Start()) }),
	}
}

func isChosen(c *match.Case) bool {
	return c.Kind != match.SignalOnly && c.Record.Chosen || slices.ContainsFunc(c.Signalled(), func(leg ledger.Entry) bool { return leg.Chosen })
}

// take takes in a case as it is matched. The filter narrows what is reported, but
// not what is learnt from.
func (j *judge) take(c *match.Case) {
	inTime, chosen := j.scopes.learn(c), j.options.Filter == nil || isChosen(c)
	// At an edge, a record may have been given the call of one that lies beyond it.
	isJudged := c.Due || c.Agrees && !c.Doubtful
	var found comparison
	if c.Kind == match.Matched && isJudged {
		found = j.compare(c)
		j.conventions.learn(c, &found)
	}
	j.evidence.take(c, j.scopes)
	if c.Kind == match.Matched && j.isSought(c) {
		j.options.Matched(j.matchOf(c))
	}
	switch {
	case !chosen:
	case c.Kind == match.Matched:
		j.count(c, &found)
		if slices.Contains(found.of[:], ledger.Differs) {
			j.cases.Add(c)
		}
	case inTime && isJudged:
		j.cases.Add(c)
	default:
		j.outside[atEdge]++
	}
}

func (j *judge) count(c *match.Case, found *comparison) {
	j.matched++
	for a, agreement := range found.of {
		if agreement != ledger.Unknown {
			j.compared[a]++
		}
	}
	if found.of[calling] != ledger.Unknown || found.of[called] != ledger.Unknown {
		j.numbers++
	}
	if found.of[duration] == ledger.Same {
		j.plot.Add(&Difference{c.Start().UTC(), found.excess})
	}
}

// verdict is what a case comes to.
type verdict struct {
	standing   standing
	translated bool
	lookalike  bool
	faults     []fault
}

// fault is a finding, before it is put in words.
type fault struct {
	rule     *rules.Rule
	aspect   aspect // of a matched case
	leg      int
	severity rules.Severity
	// excess is the time billed less the time signalled.
	excess time.Duration
	// excuse says why it may be no fault.
	excuse string
}

const (
	captureLost = "the capture lost messages at this time, so the fault may be the probe's"
	truthLost   = "some records of the reference could not be read, so the fault may be its own"
	otherLink   = "the records name no link, and so many are unmatched that they may be of one that was not captured"
	otherRoute  = "the leg that was captured failed for want of a route, and the call may have taken another"
	recordsLost = "some records could not be read, and this call's may be among them"
)

// weigh leaves an error to the warning about lookalikes, unless the match is sure.
func (j *judge) weigh(c *match.Case) (v verdict) {
	v = j.weighAsSure(c)
	isError := func(f fault) bool { return cmp.Or(f.severity, f.rule.Severity) == rules.Error }
	if c.Doubtful && slices.ContainsFunc(v.faults, isError) {
		v.faults, v.lookalike = nil, true
	}
	return v
}

func (j *judge) weighAsSure(c *match.Case) (v verdict) {
	switch c.Kind {
	case match.Twice:
		f := fault{rule: clauses.BilledTwice, excess: c.Record.Duration}
		// A record that is merely like the first may be of a call that the probe missed.
		if !c.Agrees {
			v.standing, f.excuse = j.scopes.standingOfRecord(c), j.excuseRecord(c)
		}
		if v.standing == inside {
			v.faults = []fault{f}
		}
	case match.RecordOnly:
		v.standing = j.scopes.standingOfRecord(c)
		if v.standing == inside {
			v.faults = []fault{{rule: clauses.Unsignalled, excess: c.Record.Duration, excuse: j.excuseRecord(c)}}
		}
	case match.SignalOnly:
		return j.weighUnbilled(c)
	default:
		v = j.weighMatch(c)
	}
	return v
}

// excuseRecord returns why a record's call may be real, although the capture lacks it.
func (j *judge) excuseRecord(c *match.Case) string {
	const several, oneIn = 8, 20
	calls := j.scopes.of(c.Record.Source).routes[routeOf(&c.Record, ledger.Incoming)]
	if !c.ByLink && calls.Missed >= several && oneIn*calls.Missed > calls.All() {
		return otherLink
	}
	return j.lossIn(setupOf(&c.Record).Shift(-c.Offset), nil)
}

func (j *judge) weighUnbilled(c *match.Case) (v verdict) {
	source := j.scopes.sourceOfCall(c)
	if source == nil {
		return verdict{standing: unrecorded}
	}
	f := fault{rule: clauses.Unbilled, severity: rules.Note}
	if c.IsAnswered() {
		if !c.Legs[0].IsAnswered() {
			f.leg = 1
		}
		leg := &c.Legs[f.leg]
		span := leg.Span()
		f.severity, f.excess, f.excuse = 0, -leg.Duration, j.lossIn(span, leg)
		if source.source.Tabular {
			span.To = max(leg.Start, leg.Answer)
		} else if source.source.Of == call.SwitchCalls {
			span.From = span.To // a record is written when its call ends
		}
		// A few rows that have no time cannot stand for many calls.
		if source.missed <= source.unreadRows || source.lossy.Meet(span.Shift(j.scopes.clock.OffsetsOfCapture(span.To)[0]).Widen(margin)) {
			f.excuse = recordsLost
		}
	}
	return verdict{faults: []fault{f}}
}

func (j *judge) weighMatch(c *match.Case) (v verdict) {
	found := j.compare(c)
	for a := range aspects {
		if c.Record.Source.Tabular && j.conventions.isOtherColumn(a) {
			found.of[a] = ledger.Unknown
		}
	}
	v.translated = j.conventions.isTranslation(c, &found)
	// A toll-free call's record may be of a lookalike that has the usual translation.
	mayBeTranslated := c.Doubtful && c.Record.Called().IsTollFree()
	if v.translated || mayBeTranslated || found.of[calling] == ledger.Differs {
		found.of[called] = ledger.Unknown
	}
	for a, rule := range [aspects]*rules.Rule{clauses.Answer, clauses.Duration, clauses.Number, clauses.Number, clauses.Cause, clauses.Name} {
		if found.of[a] != ledger.Differs {
			continue
		}
		leg := &c.Legs[found.leg[a]]
		f := fault{rule: rule, aspect: aspect(a), leg: found.leg[a]}
		if rule.Severity == rules.Error {
			span := ledger.Span{From: leg.Start, To: max(leg.End(), c.Record.End().Add(-c.Offset))}
			f.excess, f.excuse = cmp.Or(found.excess, c.Record.Duration-leg.Duration), j.lossIn(span, leg)
		}
		if f.aspect == answer && found.mayGoOn {
			f.excuse = otherRoute
		}
		v.faults = append(v.faults, f)
	}
	return v
}

// lossIn returns an excuse if the truth lacks messages within a span, or has a break
// within the leg, which may be nil.
func (j *judge) lossIn(span ledger.Span, leg *ledger.Entry) string {
	switch isLossy := j.scopes.lossy.Meet(span); {
	case isLossy && !j.truth.IsSignalling():
		return truthLost
	case isLossy, leg != nil && j.truth.IsSignalling() && !j.scopes.byLink[leg.Link()].Hold(leg.Span()):
		return captureLost
	}
	return ""
}
