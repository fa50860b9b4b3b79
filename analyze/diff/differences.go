package diff

import (
	"iter"
	"math"
)

// Where the inputs part, a few records of each are aligned, and twice as many for
// as long as they do not meet again. Among a few, one match may be chance: it
// takes a run.
const (
	firstReach   = 4
	trustedReach = 256
	trustedRun   = 3
)

// Differences yields the differences in order. It can be used once.
func (c *Comparison) Differences() iter.Seq[Difference] {
	return func(yield func(Difference) bool) {
		for {
			for c.a.opensAs(c.b) {
				c.totals.Same++
				c.a.skip()
				c.b.skip()
			}
			if c.a.isSpent() || c.b.isSpent() {
				c.reportAlone(math.MaxInt64, math.MaxInt64, yield)
				return
			}
			if !c.realign(yield) {
				return
			}
		}
	}
}

// realign reports records up to where the inputs meet again, or some way towards it.
func (c *Comparison) realign(yield func(Difference) bool) bool {
	for reach := firstReach; ; reach *= 2 {
		c.a.fill(reach)
		c.b.fill(reach)
		a, b := c.a.held[:min(reach, len(c.a.held))], c.b.held[:min(reach, len(c.b.held))]
		if a[0].print == b[0].print {
			return c.report(match{1, 1}, []match{{}}, yield)
		}
		atLimit := len(a) == len(c.a.held) && len(b) == len(c.b.held) && !c.a.canGrow() && !c.b.canGrow()
		run := 1
		if reach < trustedReach && !atLimit {
			run = trustedRun
		}
		matches := align(a, b)
		switch last := lastAnchor(a, b, matches, run); {
		case atLimit && c.a.ended() && c.b.ended():
			return c.report(match{len(a), len(b)}, matches, yield)
		case last >= 0:
			return c.reportThrough(matches[:last+1], yield)
		case atLimit:
			return c.bridge(matches, yield)
		}
	}
}

// bridge goes on from sides that are full, and have no match that can be trusted.
func (c *Comparison) bridge(matches []match, yield func(Difference) bool) bool {
	heldA, heldB := int64(len(c.a.held)), int64(len(c.b.held))
	if c.a.ahead != nil && !c.parted {
		switch gapA, gapB, found := nextInCommon(c.a, c.b); {
		case !found:
			c.parted = true
		case gapA < heldA && gapB < heldB && len(matches) > 0:
			return c.reportThrough(matches, yield) // they do meet here, in records that recur
		case gapA > heldA/2 || gapB > heldB/2:
			if areOutages(gapA, gapB) {
				c.least = leastLikenessInOutage
			}
			// Looking ahead may have passed over where they first meet, so the end of the gap is aligned as usual.
			return c.reportGap(gapA-heldA/2, gapB-heldB/2, yield)
		}
	}
	// Where one input has ended, looking ahead has shown that nothing only moved.
	if c.parted && c.a.ended() != c.b.ended() {
		return c.report(match{int(heldA), int(heldB)}, matches, yield)
	}
	c.totals.Adrift = true
	if len(matches) > 0 {
		return c.reportThrough(matches, yield)
	}
	each := int(min(heldA, heldB))
	return c.report(match{each, each}, nil, yield)
}

// reportGap reports so many records of each side, which have no match.
func (c *Comparison) reportGap(gapA, gapB int64, yield func(Difference) bool) bool {
	for ; gapA > 0 && gapB > 0; gapA, gapB = gapA-1, gapB-1 {
		c.a.fill(1)
		c.b.fill(1)
		if c.a.isSpent() || c.b.isSpent() {
			break // an input has shrunk since it was read ahead
		}
		var more bool
		if likeness(c.a.held[0], c.b.held[0]) >= c.least {
			more = c.report(match{1, 1}, nil, yield)
		} else {
			more = c.reportAlone(1, 1, yield)
		}
		if !more {
			return false
		}
	}
	return c.reportAlone(gapA, gapB, yield)
}

// reportAlone reports up to so many records of each side as lacking in the other.
func (c *Comparison) reportAlone(removed, added int64, yield func(Difference) bool) bool {
	for ; removed > 0 && !c.a.isSpent(); removed-- {
		c.totals.Removed++
		if !yield(Difference{Change: Removed, A: c.a.first()}) {
			return false
		}
		c.a.skip()
	}
	for ; added > 0 && !c.b.isSpent(); added-- {
		c.totals.Added++
		if !yield(Difference{Change: Added, B: c.b.first()}) {
			return false
		}
		c.b.skip()
	}
	return true
}

func (c *Comparison) reportThrough(matches []match, yield func(Difference) bool) bool {
	last := matches[len(matches)-1]
	return c.report(match{last.a + 1, last.b + 1}, matches, yield)
}

// report gives the differences in the records that are held, up to an end, and drops them.
func (c *Comparison) report(end match, matches []match, yield func(Difference) bool) bool {
	a, b := c.a.held[:end.a], c.b.held[:end.b]
	defer c.a.drop(end.a)
	defer c.b.drop(end.b)
	emit := func(a, b *snapshot) bool {
		difference, differs := c.compare(a, b)
		return !differs || yield(difference)
	}
	var done match
	for _, m := range matches {
		if !pairUp(a[done.a:m.a], b[done.b:m.b], c.least, emit) || !emit(a[m.a], b[m.b]) {
			return false
		}
		done, c.least = match{m.a + 1, m.b + 1}, leastLikeness
	}
	return pairUp(a[done.a:], b[done.b:], c.least, emit)
}

func (c *Comparison) compare(a, b *snapshot) (Difference, bool) {
	switch {
	case b == nil:
		c.totals.Removed++
		return Difference{Change: Removed, A: &a.Record}, true
	case a == nil:
		c.totals.Added++
		return Difference{Change: Added, B: &b.Record}, true
	}
	fields := c.changes(a, b)
	if len(fields) == 0 {
		c.totals.Same++
		return Difference{}, false
	}
	c.totals.Changed++
	return Difference{Changed, &a.Record, &b.Record, fields}, true
}
