package reconcile

import (
	"time"

	"github.com/cdrscope/cdrscope/analyze/reconcile/internal/ledger"
	"github.com/cdrscope/cdrscope/analyze/reconcile/internal/match"
	"github.com/cdrscope/cdrscope/dissect/call"
)

// aspect is something that a record and its call are compared in.
type aspect uint8

const (
	answer aspect = iota
	duration
	calling
	called
	cause
	name
	aspects
)

// comparison is how a record and its call compare. A fault on both legs is one.
type comparison struct {
	of [aspects]ledger.Agreement
	// leg is the signalled leg that each aspect was judged by.
	leg [aspects]int
	// excess is the billed duration less the signalled.
	excess  time.Duration
	mayGoOn bool
}

// anyLeg takes in a leg, for an aspect in which one leg that agrees is enough.
func (c *comparison) anyLeg(a aspect, leg int, agreement ledger.Agreement) {
	if better := c.of[a].Or(agreement); better != c.of[a] {
		c.of[a], c.leg[a] = better, leg
	}
}

// everyLeg takes in a leg, for an aspect in which each must agree.
func (c *comparison) everyLeg(a aspect, leg int, agreement ledger.Agreement) {
	if agreement != ledger.Unknown && (c.of[a] == ledger.Unknown || agreement < c.of[a]) {
		c.of[a], c.leg[a] = agreement, leg
	}
}

func (j *judge) compare(c *match.Case) (found comparison) {
	record := &c.Record
	if c.Legs[0].Partial {
		return found // it was matched by its times alone
	}
	for i := range c.Signalled() {
		leg, own := &c.Legs[i], &record.Legs[c.Roles[i]]
		// A record that has a number for each leg answers for each.
		if c.ByLink && own.Calling != 0 {
			found.everyLeg(calling, i, own.Calling.Compare(leg.Calling()))
		} else {
			found.anyLeg(calling, i, record.CompareCalling(leg))
		}
		if hasOwnCalled(c, i) {
			found.everyLeg(called, i, leg.CompareCalledWith(own.Called))
		} else {
			found.anyLeg(called, i, record.CompareCalled(leg))
		}
		found.anyLeg(name, i, ledger.Compare(record.Name, leg.Name))
		found.anyLeg(cause, i, ledger.Compare(record.Cause, leg.Cause))
	}
	j.compareAnswer(c, &found)
	found.mayGoOn = mayGoOn(c)
	if end := c.Legs[0].End(); found.mayGoOn && !j.scopes.all.Hold(ledger.Span{From: end, To: end.Add(margin)}) {
		found.of[answer] = ledger.Unknown
	}
	if found.mayGoOn || found.of[answer] == ledger.Differs {
		found.of[cause] = ledger.Unknown // it follows from the answer
	}
	if found.of[answer] != ledger.Differs {
		j.compareDuration(c, &found)
	}
	return found
}

// hasOwnCalled reports whether a record gives the called number of that very leg. A table's
// may be of either, whichever side it is on.
func hasOwnCalled(c *match.Case, leg int) bool {
	isOfLeg := c.Record.Source.Of == call.SwitchCalls && !c.Legs[leg].Source.Tabular
	return c.ByLink && isOfLeg && c.Record.Legs[c.Roles[leg]].Called != 0
}

// mayGoOn reports whether all that was captured of a call is a route that failed, after
// which the switch may have tried another.
func mayGoOn(c *match.Case) bool {
	leg := &c.Legs[0]
	mayBeOutgoing := !c.ByLink || c.Roles[0] == ledger.Outgoing
	return c.LegCount == 1 && mayBeOutgoing && leg.MayBeRoutedAgain() && ledger.Compare(c.Record.Cause, leg.Cause) != ledger.Same
}

func (j *judge) compareAnswer(c *match.Case, found *comparison) {
	record, first := &c.Record, &c.Legs[0]
	for i := range c.Signalled() {
		// No answer shows nothing if the way back was not captured.
		if leg := &c.Legs[i]; leg.IsAnswered() || !c.IsAnswered() && j.scopes.has(leg.Link().Reverse()) {
			found.anyLeg(answer, i, record.CompareAnswer(leg, j.tolerance))
		}
	}
	// The switch itself may answer, for an announcement, while its way out stays silent.
	onlyOutgoing := c.ByLink && c.LegCount == 1 && c.Roles[0] == ledger.Outgoing
	released := first.Release.Add(c.Offset)
	outlasts := record.Answer.Sub(released) > -margin && record.Release.Sub(released) > margin
	if onlyOutgoing && record.IsAnswered() && outlasts {
		found.of[answer] = ledger.Unknown
	}
}

// compareDuration goes by the leg that is nearest.
func (j *judge) compareDuration(c *match.Case, found *comparison) {
	record := &c.Record
	for i := range c.Signalled() {
		leg := &c.Legs[i]
		if !record.HasDuration || !leg.HasDuration {
			continue
		}
		excess := record.Duration - leg.Duration
		switch {
		case record.OrLonger && excess < 0:
			excess = 0
		// A caller's leg is answered at the prompter, and the record times what came after.
		case record.Rerouted && excess < 0 && (record.Release.Sub(leg.Release)-c.Offset).Abs() <= margin:
			continue
		}
		if found.of[duration] == ledger.Unknown || excess.Abs() < found.excess.Abs() {
			found.of[duration], found.leg[duration], found.excess = ledger.AgreementIf(excess.Abs() <= j.tolerance), i, excess
		}
	}
}

// conventions are what the matches have shown to be the way of the network or of a table,
// and no fault.
type conventions struct {
	// inTable counts, for each aspect, the rows that agreed and those that differed.
	inTable [aspects]ledger.Tally
	// recorded and signalled count the calls to each number, and changed those in which
	// the one stood for the other.
	recorded, signalled ledger.Tallies[ledger.Digits]
	changed             ledger.Tallies[[2]ledger.Digits]
}

func (h *conventions) learn(c *match.Case, found *comparison) {
	for a, agreement := range found.of {
		if c.Record.Source.Tabular && agreement != ledger.Unknown {
			h.inTable[a] = h.inTable[a].With(agreement != ledger.Differs)
		}
	}
	recorded := c.Record.Called().National()
	if found.of[called] == ledger.Unknown || hasOwnCalled(c, found.leg[called]) {
		return
	}
	h.recorded.Count(recorded, true)
	for i := range c.Signalled() {
		if signalled := c.Legs[i].Called().National(); i == 0 || signalled != c.Legs[0].Called().National() {
			h.signalled.Count(signalled, true)
			if recorded.Compare(signalled) == ledger.Differs {
				h.changed.Count([2]ledger.Digits{recorded, signalled}, true)
			}
		}
	}
}

// often is how many times the same difference must come to be a convention.
const often = 3

// isOtherColumn reports whether a table's column differs so mostly that it must hold
// something else than its heading suggests: an account's name, a cause of its own.
func (h *conventions) isOtherColumn(a aspect) bool {
	return a > duration && h.inTable[a].Missed >= often && h.inTable[a].Missed > h.inTable[a].Matched
}

// isTranslation reports whether a called number differs because the one signalled is
// toll-free, or because one of the two always stands for the other. One call in twenty
// may break that rule, as it may be faulty itself. No toll-free call is a premium one.
func (h *conventions) isTranslation(c *match.Case, found *comparison) bool {
	if found.of[called] != ledger.Differs || hasOwnCalled(c, found.leg[called]) {
		return false
	}
	numbers := [2]ledger.Digits{c.Record.Called().National(), c.Legs[found.leg[called]].Called().National()}
	times, calls := h.changed[numbers].Matched, min(h.recorded[numbers[0]].Matched, h.signalled[numbers[1]].Matched)
	return numbers[1].IsTollFree() && !numbers[0].IsPremium() || times >= often && 20*times >= 19*calls
}
