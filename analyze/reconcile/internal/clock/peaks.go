package clock

import (
	"math"
	"slices"
	"time"

	"github.com/cdrscope/cdrscope/analyze/reconcile/internal/ledger"
	"github.com/cdrscope/cdrscope/dissect/call"
)

const (
	// Votes are counted in bins, and those for one offset fall within peakBins.
	bin      = 250 * time.Millisecond
	peakBins = 6
	// aroundBins is how far on each side of a peak the level of chance is measured.
	aroundBins = 60
	// guardBins are left out of that, as a peak may spill over.
	guardBins = peakBins / 2
	// margin leaves room for both. Where one side's calls end, the votes slope, and the
	// top of a slope would pass for a peak if nothing were known beyond it.
	marginBins = guardBins + aroundBins
	margin     = marginBins * bin
	// A peak is clear, or proven, if it is so many standard deviations above chance. With
	// no other votes near, four calls make it clear.
	clear, proven = 3.9, 7
)

// peak is where votes pile up.
type peak struct {
	// weight is by how much they exceed those around, and chance the standard deviation of that.
	weight, chance float64
	calls          int
}

func (p peak) exceeds(deviations float64) bool { return p.weight > deviations*p.chance }

func (p peak) plus(other peak) peak {
	return peak{p.weight + other.weight, math.Hypot(p.chance, other.chance), p.calls + other.calls}
}

// binOf returns the bin of a vote, or -1 if it is out of reach.
func (v *vote) binOf(voter, other *ledger.Entry) int {
	if offset, timed := v.offset(voter, other); timed && (offset-v.expected).Abs() <= v.reach {
		return int((offset - v.expected + v.reach) / bin)
	}
	return -1
}

// next reads the heaviest peak. It returns its voters too, each with its calls there, and they vote no more.
func (v *vote) next() (reading, []voter) {
	bins := int(2*v.reach/bin) + 1
	weights, squares, isCoarse := make(histogram, bins), make(histogram, bins), false
	for _, voter := range v.voters {
		// A vote weighs more, the less likely it is to fall in a given peak by chance.
		weight := float32(math.Log1p(float64(bins) / float64(peakBins*len(voter.alike))))
		for _, other := range voter.alike {
			if at := v.binOf(voter.Entry, other); at >= 0 {
				weights[at] += weight
				squares[at] += weight * weight
			}
		}
		isCoarse = isCoarse || voter.Coarse || voter.alike[0].Coarse
	}
	first := weights.heaviest()
	from, to := first, first+peakBins
	if !isCoarse {
		// Fine times fall in one bin or two, and the rest of the peak is chance.
		top := first + slices.Index(weights[first:], slices.Max(weights[from:to]))
		from, to = top-1, top+2
	}
	voters := v.take(from, to)
	if len(voters) == 0 {
		return reading{}, nil
	}
	// The spread is taken from the peak too, so that a few votes with none around prove little.
	spread := (math.Sqrt(squares.sum(first, peakBins)) + math.Sqrt(squares.around(first))) / 2
	r := reading{peak: peak{weights.sum(first, peakBins) - weights.around(first), max(spread, weights.roughness(first)), len(voters)}}
	r.at, r.offset = v.meanOf(voters)
	return r, voters
}

// take removes the voters that have a vote in some bins.
func (v *vote) take(from, to int) (taken []voter) {
	v.voters = slices.DeleteFunc(v.voters, func(one voter) bool {
		one.alike = slices.DeleteFunc(slices.Clone(one.alike), func(other *ledger.Entry) bool {
			at := v.binOf(one.Entry, other)
			return at < from || at >= to
		})
		if len(one.alike) > 0 {
			taken = append(taken, one)
		}
		return len(one.alike) > 0
	})
	return taken
}

// meanOf returns when some voters began and their offset, on average. A voter with many
// calls is less sure of its own, and counts for less.
func (v *vote) meanOf(voters []voter) (call.Time, time.Duration) {
	var total, times, offsets float64
	for _, voter := range voters {
		weight := 1 / float64(len(voter.alike)*len(voter.alike))
		for _, other := range voter.alike {
			offset, _ := v.offset(voter.Entry, other)
			total += weight
			times += weight * float64(voter.Start-voters[0].Start)
			offsets += weight * float64(offset)
		}
	}
	return voters[0].Start + call.Time(times/total), time.Duration(offsets / total)
}

// histogram has a weight for each bin. A peak is named by its first bin.
type histogram []float32

func (h histogram) sum(first, count int) (total float64) {
	for _, weight := range h[first : first+count] {
		total += float64(weight)
	}
	return total
}

// around returns what a peak would weigh at the level of its higher side.
func (h histogram) around(first int) float64 {
	before, after := h.sum(first-marginBins, aroundBins), h.sum(first+peakBins+guardBins, aroundBins)
	return max(before, after) * peakBins / aroundBins
}

// roughness returns how much the level varies beside a peak. Lookalikes vote together, so
// that it may vary more than their number suggests. The median passes over another peak.
func (h histogram) roughness(first int) float64 {
	var steps []float64
	for at := first - aroundBins; at+peakBins <= first+aroundBins; at++ {
		steps = append(steps, math.Abs(h.sum(at, peakBins)-h.sum(at+peakBins, peakBins)))
	}
	slices.Sort(steps)
	return steps[len(steps)/2]
}

// heaviest returns the heaviest peak. Test traffic that repeats gives several alike, and
// the one nearest the middle is taken.
func (h histogram) heaviest() (best int) {
	const alike = 1e-4
	fromMiddle := func(first int) int { return max(2*first+peakBins-len(h), len(h)-2*first-peakBins) }
	var most float64
	for first := marginBins; first+peakBins+marginBins <= len(h); first++ {
		weight := h.sum(first, peakBins)
		isHeavier, isAsHeavy := weight > most*(1+alike), weight >= most*(1-alike)
		if isHeavier || isAsHeavy && fromMiddle(first) < fromMiddle(best) {
			best, most = first, weight
		}
	}
	return best
}
