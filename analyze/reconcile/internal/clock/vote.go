package clock

import (
	"iter"
	"slices"
	"time"

	"github.com/cdrscope/cdrscope/analyze/reconcile/internal/ledger"
	"github.com/cdrscope/cdrscope/dissect/call"
)

// ringing is by how much the starts of a call's two sides may differ, if one is known
// only from its answer.
const ringing = 45 * time.Second

// scope is how far a vote looks, and how much it may cost.
type scope struct {
	// reach includes a margin at each end, in which no peak is looked for.
	reach time.Duration
	// mostVoters bounds the sample that each call of the other side is compared with.
	mostVoters int
	// mostAlike is how many calls one may be like, and still have a say.
	mostAlike int
}

var (
	// anywhere reaches as far as any two time zones differ.
	anywhere = scope{26*time.Hour + time.Minute, 256, 1 << 9}
	// near is where the next reading is looked for, and far where if it is not there.
	near = scope{margin + 4*time.Second, 256, 1 << 13}
	far  = scope{margin + 2*time.Minute, 512, 1 << 13}
)

// traits are what the two sides of a call have in common, whatever their clocks say.
// A part that is zero is not known.
type traits struct {
	calling, called, onward ledger.Digits
	duration                time.Duration
}

func traitsOf(e *ledger.Entry) traits {
	return traits{e.Calling().Subscriber(), e.Called().Subscriber(), e.Legs[ledger.Outgoing].Called.Subscriber(), e.Duration}
}

// What two calls have in common adds up to their likeness. A number outweighs all the rest.
const (
	sameCourse = 1 << iota
	sameDuration
	sameNumber
)

// likeness is 0 if only the called number is the same, as that may be a busy one.
func (t *traits) likeness(other *traits) (likeness int) {
	const rounding = 1500 * time.Millisecond
	if t.calling == other.calling && t.calling != 0 {
		likeness += sameNumber
	}
	if (t.duration-other.duration).Abs() <= rounding && min(t.duration, other.duration) > 0 {
		likeness += sameDuration
	}
	if likeness > 0 && (other.isTo(t.called) || other.isTo(t.onward)) {
		likeness += sameNumber
	}
	return likeness
}

func (t *traits) isTo(number ledger.Digits) bool {
	return number != 0 && (number == t.called || number == t.onward)
}

// takesSameCourse reports whether two calls ended alike, and as long after their setup.
func takesSameCourse(a, b *ledger.Entry) bool {
	slack := 300*time.Millisecond + 2*max(a.Rounding(), b.Rounding())
	agrees := func(at, other call.Time) bool {
		return min(a.Setup, b.Setup, at, other) == 0 || (at.Sub(a.Setup)-other.Sub(b.Setup)).Abs() <= slack
	}
	// A call that the capture cut short would agree with any.
	keepsTime := !a.IsCut() && !b.IsCut() && agrees(a.Answer, b.Answer) && agrees(a.Release, b.Release)
	return keepsTime && a.CompareAnswer(b, 0) != ledger.Differs && ledger.Compare(a.Cause, b.Cause) != ledger.Differs
}

// voter is a sampled call, with the calls of the other side that are most like it.
type voter struct {
	*ledger.Entry
	traits   traits
	likeness int
	alike    []*ledger.Entry
}

// consider takes in a call whose traits have some likeness.
func (v *voter) consider(other *ledger.Entry, likeness, mostAlike int) {
	hasOtherParties := likeness < sameNumber && v.CompareCalling(other) == ledger.Differs
	if hasOtherParties {
		return
	}
	if takesSameCourse(v.Entry, other) {
		likeness += sameCourse
	}
	if likeness > v.likeness {
		v.likeness, v.alike = likeness, v.alike[:0]
	}
	if likeness == v.likeness && len(v.alike) <= mostAlike {
		v.alike = append(v.alike, other)
	}
}

// vote is a search for the offsets within reach of one that is expected.
type vote struct {
	scope
	expected time.Duration
	// bySignalling says that the voters are signalled calls, and not records.
	bySignalling bool
	voters       []voter
}

func (s scope) sample(entries iter.Seq[*ledger.Entry]) []ledger.Entry {
	sample := ledger.Sample[ledger.Entry]{Most: s.mostVoters}
	for e := range entries {
		sample.Add(e)
	}
	return sample.Values
}

// collect finds the calls that are most like each of a sample. Both are in order of time.
func (v *vote) collect(sample []ledger.Entry, others iter.Seq[*ledger.Entry]) {
	reach := v.reach
	for i := range sample {
		v.voters = append(v.voters, voter{Entry: &sample[i], traits: traitsOf(&sample[i])})
		if sample[i].Setup == 0 {
			reach = v.reach + ringing
		}
	}
	first, end := 0, 0 // the voters within reach
	for other := range others {
		if other.Partial {
			continue
		}
		at, theirs := other.Start.Add(v.expected), traitsOf(other)
		var kept *ledger.Entry
		for end < len(sample) && sample[end].Start <= at.Add(reach) {
			end++
		}
		for first < end && sample[first].Start < at.Add(-reach) {
			first++
		}
		for i := first; i < end; i++ {
			voter := &v.voters[i]
			likeness := voter.traits.likeness(&theirs)
			if likeness == 0 || likeness+sameCourse < voter.likeness {
				continue
			}
			if kept == nil {
				kept = new(*other)
			}
			voter.consider(kept, likeness, v.mostAlike)
		}
	}
	v.voters = slices.DeleteFunc(v.voters, func(one voter) bool { return len(one.alike) == 0 || len(one.alike) > v.mostAlike })
}

// offset returns the records' clock less the capture's, if a voter and another are of one
// call. It goes by the earliest stage that both have a time for.
func (v *vote) offset(voter, other *ledger.Entry) (time.Duration, bool) {
	record, signalled := voter, other
	if v.bySignalling {
		record, signalled = other, voter
	}
	for _, stage := range [...][2]call.Time{{record.Setup, signalled.Setup}, {record.Answer, signalled.Answer}, {record.Release, signalled.Release}, {record.Alerting, signalled.Setup}} {
		if stage[0] != 0 && stage[1] != 0 {
			return stage[0].Sub(stage[1]) + record.Rounding() - signalled.Rounding(), true
		}
	}
	return 0, false
}
