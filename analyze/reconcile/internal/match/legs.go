package match

import (
	"cmp"
	"slices"
	"time"

	"github.com/cdrscope/cdrscope/analyze/reconcile/internal/ledger"
	"github.com/cdrscope/cdrscope/dissect/call"
)

const (
	// longestRouting is how long a switch may take to find a route that works, and
	// transit how long to pass a message on.
	longestRouting = 2 * call.HopWindow
	transit        = time.Second
)

// leg is a signalled leg, while it is joined to the others of its call.
type leg struct {
	ledger.Entry
	// arrives pairs it with the leg after it, and leaves with the leg before.
	arrives, leaves node[*leg]
	// firstTried is when the switch first tried to send the call on, and retried says
	// that this leg failed and another followed.
	firstTried call.Time
	retried    bool
	joined     bool
	// upFor is how long it had been answered when the capture ended, if it was still up.
	upFor            time.Duration
	channelIsCircuit bool
}

// legRounds join a leg into a switch with one out of it. The tracker must guess that at
// the IAM. Here the answer and the release are known too, which tell apart even calls
// from one number.
var legRounds = []round[*leg]{
	{stages: release, seconds: 1, fits: func(in, out *leg) bool {
		return isRelayed(in, out) && in.Called().Compare(out.Called()) == ledger.Same
	}},
	{stages: release, seconds: 1, fits: func(in, out *leg) bool { return isRelayed(in, out) && calledAgrees(in, out) }},
	// The switch may be slower, or change one of the numbers.
	{stages: release, seconds: 1, fits: func(in, out *leg) bool {
		if in.Calling().Compare(out.Calling()) == ledger.Same {
			sharesMore := in.Answer != 0 || in.Cause == out.Cause || calledAgrees(in, out)
			return sharesMore && inStep(in, out, transit)
		}
		lacksCaller := in.Calling() == 0 || out.Calling() == 0
		isSure := in.Called().Compare(out.Called()) == ledger.Same || in.HasDuration && lacksCaller
		return isSure && inStep(in, out, transit/4) && in.Cause == out.Cause
	}},
	// It may answer the caller itself, or the capture lack a message.
	{stages: setup, seconds: int64(longestRouting / time.Second), fits: func(in, out *leg) bool {
		return follows(in, out) && !out.retried && isWithin(in.Release, out.Release, transit) && calledAgrees(in, out)
	}},
}

// isWithin reports whether two times are close, or neither came.
func isWithin(a, b call.Time, slack time.Duration) bool {
	return (a == 0) == (b == 0) && a.Sub(b).Abs() <= slack
}

// follows allows for two probes whose clocks put the second leg a little before the first.
// Calls both ways between two switches are common, so one that turns back needs its caller.
func follows(in, out *leg) bool {
	since := out.Start.Sub(in.Start)
	if in.Link() == out.Link().Reverse() {
		return 0 < since && since <= longestRouting && in.Calling().Compare(out.Calling()) == ledger.Same
	}
	return in != out && -fineSlack <= since && since <= longestRouting
}

func inStep(in, out *leg, slack time.Duration) bool {
	return isWithin(in.Release, out.Release, slack) && isWithin(in.Answer, out.Answer, slack) && follows(in, out)
}

func isRelayed(in, out *leg) bool {
	return inStep(in, out, transit/4) && in.Calling() == out.Calling() && in.Cause == out.Cause
}

func calledAgrees(in, out *leg) bool {
	return in.Called().IsTollFree() || in.Called().Compare(out.Called()) != ledger.Differs
}

// joiner reads the signalled legs, and gives them out as calls.
type joiner struct {
	cursor *ledger.Cursor
	*pairing[*leg]
	// receives and sends are the switches that calls were seen to reach, and to leave.
	receives, sends map[call.Node]bool
	open, failed    []*leg
	now             call.Time
}

func newJoiner(sides *Sides) *joiner {
	j := &joiner{cursor: sides.Signalled.Cursor(), pairing: newPairing(legRounds), receives: map[call.Node]bool{}, sends: map[call.Node]bool{}}
	for link := range sides.Seized {
		j.sends[link.From], j.receives[link.To] = link.IsKnown(), link.IsKnown()
	}
	return j
}

// nextStart returns when the next call began, or 0 at the end.
func (j *joiner) nextStart() call.Time {
	if len(j.open) > 0 {
		return j.open[0].Start
	} else if e := j.cursor.Value(); e != nil {
		return e.Start
	}
	return 0
}

// before returns the calls that began before a time, each as its legs in order.
func (j *joiner) before(until call.Time) (calls [][]*leg) {
	for start := j.nextStart(); start != 0 && start < until; start = j.nextStart() {
		// A call's last leg may begin a step after its first.
		for j.now = max(j.now, start); closing(legRounds, j.now) <= start.Add(step); j.now = j.now.Add(step) {
			j.load(j.now.Add(2 * step))
			j.advance(j.now.Add(step))
		}
		if first := j.open[0]; !first.joined {
			calls = append(calls, callOf(first))
		}
		j.open[0], j.open = nil, j.open[1:]
	}
	return calls
}

func (j *joiner) load(until call.Time) {
	for e := j.cursor.Value(); e != nil && e.Start <= until; e = j.cursor.Value() {
		l := &leg{Entry: *e, firstTried: e.Setup}
		if to := e.Link().To; j.sends[to] && !e.Partial {
			l.arrives = l.nodeAt(to, left)
			j.add(&l.arrives)
		}
		if from := e.Link().From; j.receives[from] && !e.Partial {
			l.leaves = l.nodeAt(from, right)
			j.add(&l.leaves)
		}
		j.noteRetry(l)
		j.open = append(j.open, l)
		j.cursor.Next()
	}
}

func (l *leg) nodeAt(place call.Node, s side) node[*leg] {
	return node[*leg]{value: l, side: s, at: l.Start, due: true, moments: []moment{
		momentOf(release, l.End(), place, 0), momentOf(setup, l.Start, place, l.Calling().Subscriber()),
	}}
}

// noteRetry looks for a route that failed just before a leg was sent. Of two calls that
// are alike it may be either's, so both are given it.
func (j *joiner) noteRetry(l *leg) {
	j.failed = slices.DeleteFunc(j.failed, func(f *leg) bool { return l.Start.Sub(f.End()) > transit })
	for _, f := range j.failed {
		isSameCall := f.Calling() == l.Calling() && f.Link().From == l.Link().From && f.Called().Compare(l.Called()) == ledger.Same
		if isSameCall && l.Start.Sub(f.End()) >= -fineSlack {
			f.retried, l.firstTried = true, max(min(l.firstTried, f.firstTried), l.Setup.Add(-longestRouting))
		}
	}
	if l.Link().IsKnown() && l.MayBeRoutedAgain() && l.End().Sub(l.Start) <= longestRouting {
		j.failed = append(j.failed, l)
	}
}

// callOf returns the legs that are joined with one. A routing loop may have joined them in a ring.
func callOf(some *leg) (legs []*leg) {
	first := some
	for before := first.leaves.partner; before != nil && before.value != some && !before.value.joined; before = first.leaves.partner {
		first = before.value
	}
	for l := first; l != nil && !l.joined; l = cmp.Or(l.arrives.partner, &node[*leg]{}).value {
		l.joined, legs = true, append(legs, l)
	}
	return legs
}
