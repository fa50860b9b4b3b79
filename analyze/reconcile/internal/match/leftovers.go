package match

import (
	"cmp"
	"slices"
	"time"

	"github.com/cdrscope/cdrscope/analyze/reconcile/internal/ledger"
	"github.com/cdrscope/cdrscope/dissect/call"
)

// hasRival reports whether a lookalike could be at fault in place of a node, which has
// the given mate or none. That is so if the node would suit a taken one as well as its
// holder does, or if it begins like one whose holder had another choice.
func (b *biller) hasRival(n, mate *node[*party]) bool {
	for other := range b.near(n, &rounds[late]) {
		switch {
		case other == mate:
		case other.mate == nil:
			if n.mate != nil && rounds[n.round].pairs(n, other) {
				return true
			}
		case other.round == headless:
		case rounds[other.round].pairs(n, other):
			return true
		case (rounds[wrongCharge].pairs(n, other) || rounds[wrongCaller].pairs(n, other)) && b.fitsOther(other.mate, other, other.round):
			return true
		}
	}
	return false
}

// fitsOther reports whether a node fits, in a round, another than the given mate.
func (b *biller) fitsOther(n, mate *node[*party], round int) bool {
	for other := range b.near(n, &rounds[round]) {
		if other != mate && rounds[round].pairs(n, other) {
			return true
		}
	}
	return false
}

// mayBeOfAnother reports whether a record with a mate suits another call as well, or
// begins like one that has no record.
func (b *biller) mayBeOfAnother(n *node[*party]) bool {
	for other := range b.near(n, &rounds[wrongCharge]) {
		if other.mate == nil && rounds[wrongCharge].pairs(n, other) {
			return true
		}
	}
	return b.fitsOther(n, n.mate, n.round)
}

// copied returns the call that a record with no mate bills a second time, or nil. It
// prefers one whose first record has the very same times.
func (b *biller) copied(n *node[*party]) (found *node[*party]) {
	r := n.value.record
	for other := range b.near(n, &rounds[late]) {
		if other.mate == nil {
			continue
		}
		first := other.mate.value.record
		if r.hasTimesOf(first) && r.Calling() == first.Calling() && r.Called() == first.Called() && rounds[other.round].pairs(n, other) {
			return other
		}
		if found == nil && (rounds[translated].pairs(n, other) || r.fits(other.value.call, pair.isCopy) && !other.value.call.isHeadless()) {
			found = other
		}
	}
	return found
}

func (r *record) hasTimesOf(other *record) bool {
	return r.Times == other.Times && r.Duration == other.Duration && r.Outcome == other.Outcome
}

// longestSearch is how long a switch may go on trying routes.
const longestSearch = 45 * time.Second

// isAttempt reports whether an unanswered call with no record is a route that failed, of
// a call that has one. A controller tells of it in a 1020 block, if at all.
func (m *matcher) isAttempt(c *signalled) bool {
	if c.isHeadless() || slices.ContainsFunc(c.legs, func(l *leg) bool { return l.IsAnswered() }) {
		return false
	}
	for _, r := range m.records[m.firstRecordFrom(c.at.Add(-longestSearch)):m.firstRecordFrom(c.at.Add(longestSearch))] {
		// Only a toll-free service sends a call elsewhere once it has rung.
		if c.first().Alerting != 0 && r.Source.Of != call.TollFreeCalls {
			continue
		}
		if slices.ContainsFunc(r.offsets, func(offset time.Duration) bool { return pair{r, c, offset}.isAttempt() }) {
			return true
		}
	}
	return false
}

// isAttempt reports whether the call came and went while the record's was being set up.
func (p pair) isAttempt() bool {
	r, l := p.record, p.call.first()
	settled := cmp.Or(r.Answer, r.Release, r.Start.Add(longestRouting))
	isWithin := l.End().Sub(p.onCapture(settled)) <= p.slack() && (r.Setup == 0 || p.onCapture(r.Setup).Sub(l.Start) <= p.slack())
	leavesSwitch := !r.byLink || r.Switch() == l.Link().From
	return isWithin && leavesSwitch && p.sameCaller() && (p.calling() == ledger.Same || p.calledMayAgree())
}
