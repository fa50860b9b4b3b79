package match

import (
	"cmp"
	"slices"
	"sort"
	"time"

	"github.com/cdrscope/cdrscope/analyze/reconcile/internal/ledger"
	"github.com/cdrscope/cdrscope/dissect/call"
)

// isInDoubt reports whether a lookalike could be at fault in place of a node, which has
// the given partner or none. That is so if the node would suit a taken one as well as its
// holder does, or if it begins like one whose holder had another choice.
func (b *biller) isInDoubt(n, partner *node[*party]) bool {
	for other := range b.near(n, loosest) {
		switch {
		case other == partner:
		case other.partner == nil:
			if n.partner != nil && rounds[n.round].pairs(n, other) {
				return true
			}
		case other.round == partial:
		case rounds[other.round].pairs(n, other):
			return true
		case rounds[wrongCharge].pairs(n, other), rounds[wrongCaller].pairs(n, other):
			if b.fitsOther(other.partner, other, other.round) {
				return true
			}
		}
	}
	return false
}

// fitsOther reports whether a node fits, in a round, another than the given partner.
func (b *biller) fitsOther(n, partner *node[*party], round int) bool {
	for other := range b.near(n, &rounds[round]) {
		if other != partner && rounds[round].pairs(n, other) {
			return true
		}
	}
	return false
}

// mayBeOfAnother reports whether a record with a partner suits another call as well, or
// begins like one that has no record.
func (b *biller) mayBeOfAnother(n *node[*party]) bool {
	for other := range b.near(n, &rounds[wrongCharge]) {
		if other.partner == nil && rounds[wrongCharge].pairs(n, other) {
			return true
		}
	}
	return b.fitsOther(n, n.partner, n.round)
}

var copyRound = roundOf(coarseSlack, pair.isCopy)

// copied returns the call that a record with no partner bills a second time, or nil. It
// prefers one whose first record has the very same times.
func (b *biller) copied(n *node[*party]) (found *node[*party]) {
	r := n.value.record
	for other := range b.near(n, loosest) {
		if other.partner == nil {
			continue
		}
		first := other.partner.value.record
		isSameRecord := r.hasTimesOf(first) && r.Calling() == first.Calling() && r.Called() == first.Called()
		if isSameRecord && rounds[other.round].pairs(n, other) {
			return other
		}
		if found == nil && (rounds[translated].pairs(n, other) || copyRound.pairs(n, other)) {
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

// callerOf returns 0 for all numbers that are not whole, as they may be anybody's.
func callerOf(e *ledger.Entry) ledger.Digits {
	if !e.Calling().IsWhole() {
		return 0
	}
	return e.Calling().Subscriber()
}

// isAttempt reports whether an unanswered call with no record is a route that failed, of
// a call that has one. A controller may not tell of it.
func (m *matcher) isAttempt(c *signalled) bool {
	if c.isPartial() || slices.ContainsFunc(c.legs, func(l *leg) bool { return l.IsAnswered() }) {
		return false
	}
	for _, caller := range [...]ledger.Digits{callerOf(&c.first().Entry), 0} {
		records := m.byCaller[caller]
		from := func(at call.Time) int {
			return sort.Search(len(records), func(i int) bool { return records[i].Start >= at })
		}
		for _, r := range records[from(c.at.Add(-longestSearch)):from(c.at.Add(longestSearch))] {
			// Only a toll-free service sends a call elsewhere once it has rung.
			mayGoOn := c.first().Alerting == 0 || r.Source.Of == call.TollFreeCalls
			if mayGoOn && slices.ContainsFunc(r.offsets, func(offset time.Duration) bool { return pair{r, c, offset}.isAttempt() }) {
				return true
			}
		}
	}
	return false
}

// isAttempt reports whether the call came and went while the record's was being set up.
func (p pair) isAttempt() bool {
	r, l := p.record, p.call.first()
	settled := cmp.Or(r.Answer, r.Release, r.Start.Add(longestRouting))
	beginsAfter := r.Setup == 0 || p.onCapture(r.Setup).Sub(l.Start) <= p.slack()
	endsBefore := l.End().Sub(p.onCapture(settled)) <= p.slack()
	leavesSwitch := !r.byLink || r.Switch() == l.Link().From
	return beginsAfter && endsBefore && leavesSwitch && (p.calling() == ledger.Same || p.sameNumbers())
}
