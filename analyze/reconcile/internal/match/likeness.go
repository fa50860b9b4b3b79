package match

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/cdrscope/cdrscope/analyze/reconcile/internal/ledger"
	"github.com/cdrscope/cdrscope/dissect/call"
)

const (
	// fineSlack is how far apart two times of one event may be, once the clocks are
	// allowed for. It covers a switch's transit. Whole seconds need coarseSlack, as a
	// time may be the sum of two that were each rounded.
	fineSlack   = 500 * time.Millisecond
	coarseSlack = 1750 * time.Millisecond
	// looseSlack serves for what is left, when the numbers agree.
	looseSlack = 5 * time.Second
)

// The rounds in which records are paired with calls.
const (
	exact       = iota
	translated  // a toll-free number stands for another
	late        // the times are a few seconds apart
	wrongDetail // in the called number, the cause or the name, or one side lacks the caller
	wrongCharge // in the answer or the duration
	wrongCaller
	wrongAndLate
	partial // the call began before the capture, so it has no numbers
)

var rounds = []round[*party]{
	exact:        timed(roundOf(coarseSlack, pair.isExact)),
	translated:   timed(roundOf(coarseSlack, func(p pair) bool { return p.isFlawless(p.slack()) })),
	late:         timed(roundOf(looseSlack, func(p pair) bool { return !p.call.retried && p.isFlawless(looseSlack) })),
	wrongDetail:  timed(roundOf(coarseSlack, pair.differsInDetail)),
	wrongCharge:  roundOf(coarseSlack, pair.beginsAlike),
	wrongCaller:  timed(roundOf(coarseSlack, pair.differsInCaller)),
	wrongAndLate: roundOf(looseSlack, pair.hasOneParty),
	partial: {stages: answer | release, seconds: 2, fits: func(record, call *party) bool {
		return call.call.isPartial() && record.record.fits(call.call, pair.endsAlike)
	}},
}

// loosest finds all that may fit in any round.
var loosest = &rounds[wrongAndLate]

func roundOf(slack time.Duration, test func(pair) bool) round[*party] {
	return round[*party]{stages: anyStage, seconds: int64(slack.Round(time.Second) / time.Second), fits: func(record, call *party) bool {
		return !call.call.isPartial() && record.record.fits(call.call, test)
	}}
}

// timed marks a round whose test includes [pair.sameCharge].
func timed(r round[*party]) round[*party] {
	r.timed = true
	return r
}

// durationsOf returns the durations that may be the same charge as an entry's. A call that
// was not answered has none but 0.
func durationsOf(e *ledger.Entry, tolerance time.Duration) durations {
	isKnown := e.HasDuration || e.Outcome == call.Unanswered || e.Outcome == call.Failed
	if !isKnown || e.Rerouted {
		return durations{0, math.MaxInt64}
	}
	return durations{e.Duration - tolerance, e.Duration + tolerance}
}

func (p pair) isExact() bool { return p.isFlawless(p.slack()) && p.called() != ledger.Differs }

func (p pair) isFlawless(slack time.Duration) bool {
	return p.sameCharge() && p.sameNumbers() && p.sameDetails() && p.keepsTime(slack)
}

func (p pair) differsInDetail() bool {
	if p.calling() == ledger.Unknown {
		return (p.calledMayAgree() || p.isTimed()) && p.hasSameCourse()
	}
	return p.calling() != ledger.Differs && p.hasSameCourse()
}

// differsInCaller wants the circuit, if the name too is another caller's.
func (p pair) differsInCaller() bool {
	hasOtherName := p.record.hasOwnName && p.name() == ledger.Differs
	hasCalled := p.called() == ledger.Same || p.isTimed() && p.calledMayAgree()
	return (p.circuit() == ledger.Same || hasCalled && !hasOtherName) && p.hasSameCourse()
}

// hasSameCourse reports whether only numbers, a name or a cause could tell the two apart.
func (p pair) hasSameCourse() bool {
	return p.mayBeOnCircuit() && p.sameCharge() && p.keepsTime(p.slack())
}

// mayBeOnCircuit reports whether the record may be of the call's circuit. It is not of a route that failed.
func (p pair) mayBeOnCircuit() bool { return !p.call.retried && p.circuit() != ledger.Differs }

// isTimed reports whether both have a duration, which few other calls will share.
func (p pair) isTimed() bool { return p.record.HasDuration && p.call.first().HasDuration }

// beginsAlike reports whether only what came of the call could tell the two apart.
func (p pair) beginsAlike() bool {
	return p.sameNumbers() && p.mayBeOnCircuit() && p.begins(p.slack())
}

// hasOneParty is the least that makes one call with faults likelier than two calls, of
// which one has no record and the other was not signalled.
func (p pair) hasOneParty() bool {
	switch calling := p.calling(); {
	case p.call.retried || calling == ledger.Differs:
		return false
	case p.circuit() == ledger.Differs:
		return calling == ledger.Same && p.keepsTime(p.slack())
	case calling == ledger.Same && p.calledMayAgree():
		lastsAsLong := p.isTimed() && p.sameCharge()
		return p.begins(looseSlack) || lastsAsLong && p.ends(p.slack())
	default:
		sharesOneThing := max(calling, p.called(), p.circuit()) == ledger.Same
		return sharesOneThing && p.begins(p.slack())
	}
}

// endsAlike is for a call that has no numbers, so it takes its release and one thing more.
func (p pair) endsAlike() bool {
	answers := p.at(answer, p.slack())
	return p.ends(p.slack()) && answers != ledger.Differs && cmp.Or(p.circuit(), answers) == ledger.Same
}

// isCopy reports whether a record must be of a call, although that has one already.
func (p pair) isCopy() bool {
	isAnsweredTogether := p.record.Setup != 0 && p.at(answer, fineSlack) == ledger.Same
	return p.beginsAlike() && (p.circuit() == ledger.Same || isAnsweredTogether)
}

// pair is a record and a call that may be its own, if the clocks differ by the offset.
type pair struct {
	record *record
	call   *signalled
	offset time.Duration
}

// fits reports whether a call passes a test at one of the record's offsets, on its links.
func (r *record) fits(c *signalled, test func(pair) bool) bool {
	for _, offset := range r.offsets {
		if test(pair{r, c, offset}) {
			return slices.ContainsFunc(c.legs, func(l *leg) bool { return r.roleOf(l) != ledger.Roles })
		}
	}
	return false
}

// roleOf returns which of a record's legs a signalled one can be, or Roles if neither.
// A leg that has no point codes in the record may be any that meets the record's switch.
func (r *record) roleOf(l *leg) ledger.Role {
	link, in, out := l.Link(), r.Legs[ledger.Incoming].Link, r.Legs[ledger.Outgoing].Link
	switch {
	case !r.byLink, link == in:
		return ledger.Incoming
	case link == out:
		return ledger.Outgoing
	case !in.IsKnown() && (link.To == out.From || !link.IsSS7()):
		return ledger.Incoming
	case !out.IsKnown() && (link.From == in.To || !link.IsSS7()):
		return ledger.Outgoing
	}
	return ledger.Roles
}

// mayHave reports whether a signalled leg may be the record's in a role.
func (r *record) mayHave(l *leg, role ledger.Role) bool { return !r.byLink || r.roleOf(l) == role }

// best returns how well the record agrees with the leg that suits it best, of those that say.
func (p pair) best(compare func(*ledger.Entry, *leg) ledger.Agreement) (best ledger.Agreement) {
	for _, l := range p.call.legs {
		best = best.Or(compare(&p.record.Entry, l))
	}
	return best
}

func (p pair) calling() ledger.Agreement {
	return p.best(func(r *ledger.Entry, l *leg) ledger.Agreement { return r.CompareCalling(&l.Entry) })
}

func (p pair) called() ledger.Agreement {
	return p.best(func(r *ledger.Entry, l *leg) ledger.Agreement { return r.CompareCalled(&l.Entry) })
}

func (p pair) name() ledger.Agreement {
	return p.best(func(r *ledger.Entry, l *leg) ledger.Agreement { return ledger.Compare(r.Name, l.Name) })
}

// circuit goes by the first leg that says, as a lookalike's may have been joined to it.
func (p pair) circuit() (found ledger.Agreement) {
	for _, l := range p.call.legs {
		for role, own := range p.record.Legs {
			if l.channelIsCircuit && own.HasCircuit && p.record.mayHave(l, ledger.Role(role)) {
				found = found.Or(ledger.AgreementIf(own.Circuit == l.Legs[ledger.Incoming].Circuit))
			}
		}
		if found != ledger.Unknown {
			break
		}
	}
	return found
}

// sameCaller holds too if neither side has a whole number.
func (p pair) sameCaller() bool {
	if calling := p.calling(); calling != ledger.Unknown {
		return calling != ledger.Differs
	}
	return p.record.Calling().IsWhole() == p.call.first().Calling().IsWhole()
}

// calledMayAgree allows for a toll-free number on one side, and only what it was
// translated to on the other.
func (p pair) calledMayAgree() bool {
	isTollFree, onward := p.call.first().Called().IsTollFree(), p.record.Legs[ledger.Outgoing].Called
	hasSameKind := p.record.Called().IsTollFree() == isTollFree || onward != 0 && onward.IsTollFree() == isTollFree
	return !hasSameKind || p.called() != ledger.Differs
}

func (p pair) sameNumbers() bool { return p.sameCaller() && p.calledMayAgree() }

func (p pair) sameDetails() bool {
	cause := p.best(func(r *ledger.Entry, l *leg) ledger.Agreement { return ledger.Compare(r.Cause, l.Cause) })
	return cause != ledger.Differs && p.name() != ledger.Differs && p.circuit() != ledger.Differs
}

// sameCharge reports whether the answer and the duration agree, as far as they are known.
func (p pair) sameCharge() bool {
	tolerance := p.record.tolerance
	return p.best(func(r *ledger.Entry, l *leg) ledger.Agreement {
		switch {
		case r.HasDuration && l.HasDuration:
			return ledger.AgreementIf(r.Rerouted || (r.Duration-l.Duration).Abs() <= tolerance)
		case r.HasDuration && l.upFor > r.Duration+tolerance+coarseSlack:
			return ledger.Differs
		}
		return r.CompareAnswer(&l.Entry, tolerance)
	}) != ledger.Differs
}

func (p pair) slack() time.Duration {
	if p.record.Coarse || p.call.first().Coarse {
		return coarseSlack
	}
	return fineSlack
}

// onCapture returns one of the record's times as the capture would have it.
func (p pair) onCapture(at call.Time) call.Time {
	return at.Add(p.record.Rounding() - p.call.first().Rounding() - p.offset)
}

// at compares the times of the answer or the release.
func (p pair) at(s stage, slack time.Duration) ledger.Agreement {
	return p.best(func(r *ledger.Entry, l *leg) ledger.Agreement {
		recorded, signalled := r.Answer, l.Answer
		if s == release {
			recorded, signalled = r.Release, l.Release
		}
		if recorded == 0 || signalled == 0 {
			return ledger.Unknown
		}
		return ledger.AgreementIf(p.onCapture(recorded).Sub(signalled).Abs() <= slack)
	})
}

// begins reports whether the first stage that both give agrees.
func (p pair) begins(slack time.Duration) bool {
	r, first, last := p.record, p.call.first(), p.call.last()
	nextStageAgrees := cmp.Or(p.at(answer, slack), p.at(release, slack)) == ledger.Same
	hasIncomingLeg := r.byLink && r.roleOf(first) == ledger.Incoming
	began, span := r.Setup, ledger.Span{From: first.firstTried, To: last.Setup}
	if began == 0 {
		// A feed's ringing begins somewhere between the IAM and the first reply.
		began, span.To = r.Alerting, cmp.Or(last.Alerting, last.Answer, last.Release, last.Setup.Add(longestRouting))
	}
	switch {
	case r.Rerouted:
		return nextStageAgrees || p.ends(slack)
	case began == 0 || first.Setup == 0:
		return nextStageAgrees
	case nextStageAgrees && !hasIncomingLeg:
		// A call goes out late if its first route failed, and that may not be captured.
		span.From = span.From.Add(-longestRouting)
	}
	return span.Distance(p.onCapture(began)) <= slack
}

func (p pair) ends(slack time.Duration) bool { return p.at(release, slack) == ledger.Same }

// keepsTime leaves the end of an answered call to its duration, which has a tolerance.
func (p pair) keepsTime(slack time.Duration) bool {
	if p.record.Rerouted {
		return p.begins(slack)
	}
	atEnd := slack
	if p.isTimed() {
		atEnd += p.record.tolerance
	}
	return p.at(answer, slack) != ledger.Differs && p.at(release, atEnd) != ledger.Differs && p.begins(slack)
}
