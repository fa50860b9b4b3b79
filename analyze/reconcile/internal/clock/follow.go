package clock

import (
	"cmp"
	"iter"
	"slices"
	"time"

	"github.com/cdrscope/cdrscope/analyze/reconcile/internal/ledger"
	"github.com/cdrscope/cdrscope/dissect/call"
)

const (
	// mostPeaks is how many offsets one vote may give.
	mostPeaks = 4
	// leastShare is how much of the heaviest peak's weight another needs.
	leastShare = 0.1
	// A reading further from the last than leastStep, and than mostDrift allows for,
	// begins a new segment.
	leastStep = 1500 * time.Millisecond
	mostDrift = 0.002
)

// search is the work of finding a clock.
type search struct {
	*Clock
	records, signalled *ledger.Book
	periods            []ledger.Span
	readings           []reading
	followed           []time.Duration // the offsets that follow has passed through
}

// Find returns the clock. If no calls agree on an offset, as when all are alike, it is zero.
func Find(records, signalled *ledger.Book) *Clock {
	s := &search{Clock: &Clock{Evidence: Evidence{channels: ledger.Tallies[ledger.Link]{}}}, records: records, signalled: signalled}
	offsets := roughOffsets(records, signalled)
	if isAmbiguous := s.divide(); isAmbiguous {
		s.StartIsAnswer = s.startsAtAnswer(offsets)
	}
	for _, offset := range offsets {
		if !slices.ContainsFunc(s.followed, func(other time.Duration) bool { return (other - offset).Abs() <= leastStep }) {
			s.follow(offset)
		}
	}
	s.join()
	return s.Clock
}

// divide parts the records into periods of a few minutes, or longer if they are few. It
// reports too whether the start of any may be its answer.
func (s *search) divide() (isAmbiguous bool) {
	const shortest, longest, fewest = 2 * time.Minute, time.Hour, 8
	var start call.Time
	var count int
	for record := range s.records.All() {
		since := record.Start.Sub(start)
		isFull := since > longest || since > shortest && count >= fewest
		if start == 0 || isFull {
			s.periods, start, count = append(s.periods, ledger.Span{}), record.Start, 0
		}
		s.periods[len(s.periods)-1].Extend(record.Start)
		count++
		isAmbiguous = isAmbiguous || mayStartAtAnswer(record)
	}
	return isAmbiguous
}

func within(book *ledger.Book, span ledger.Span) iter.Seq[*ledger.Entry] {
	return book.Between(int64(span.From), int64(span.To))
}

// roughOffsets returns where to look, the likeliest first. The side with fewer calls
// votes, as more of them are likely to be on the other.
func roughOffsets(records, signalled *ledger.Book) (offsets []time.Duration) {
	v := vote{scope: anywhere, bySignalling: records.Len() > signalled.Len()}
	fewer, more := records.All(), signalled.All()
	if v.bySignalling {
		fewer, more = more, fewer
	}
	v.collect(v.sample(fewer), more)
	most, isProven := 0.0, false
	for range mostPeaks {
		r, _ := v.next()
		most = max(most, r.weight)
		isWorthFollowing := offsets == nil || r.exceeds(clear) && r.weight >= leastShare*most
		if r.calls == 0 || !isWorthFollowing {
			break
		}
		offsets, isProven = append(offsets, r.offset), isProven || r.exceeds(proven)
	}
	if isProven {
		return offsets
	}
	// Calls that are much alike show their offset only from near by. The clocks may agree,
	// or the two sides begin together.
	guesses := []time.Duration{0}
	if record, leg := records.Cursor().Value(), signalled.Cursor().Value(); record != nil && leg != nil {
		guesses = append(guesses, record.Start.Sub(leg.Start))
	}
	for _, guess := range guesses {
		isCovered := slices.ContainsFunc(offsets, func(offset time.Duration) bool { return (offset - guess).Abs() < far.reach/2 })
		if !isCovered && guess.Abs() <= anywhere.reach {
			offsets = append(offsets, guess)
		}
	}
	return offsets
}

// startsAtAnswer tries both meanings of a table's start, until enough calls have agreed with one.
func (s *search) startsAtAnswer(offsets []time.Duration) bool {
	const enough, clearlyBetter = 20, 1.2
	var atSetup, atAnswer peak
	add := func(sum *peak, period int, offset time.Duration) {
		s.StartIsAnswer = sum == &atAnswer
		if readings := s.read(period, offset, far); readings != nil {
			*sum = sum.plus(readings[0].peak)
		}
	}
	for period := range s.periods {
		for _, offset := range offsets {
			if max(atSetup.calls, atAnswer.calls) < enough {
				add(&atSetup, period, offset)
				add(&atAnswer, period, offset)
			}
		}
	}
	return atAnswer.weight > clearlyBetter*atSetup.weight
}

// follow takes readings through the records, from an offset that holds at some time. Of
// several clocks it keeps to the nearest.
func (s *search) follow(offset time.Duration) {
	isFound := false
	for period := range s.periods {
		var readings []reading
		// The first reading looks far, lest it settle on a chance peak beside the true one.
		if isFound {
			readings = s.read(period, offset, near)
		}
		if readings == nil {
			readings = s.read(period, offset, far)
		}
		if readings != nil {
			nearest := slices.MinFunc(readings, func(a, b reading) int { return cmp.Compare((a.offset - offset).Abs(), (b.offset - offset).Abs()) })
			offset, isFound = nearest.offset, true
			s.readings, s.followed = append(s.readings, readings...), append(s.followed, offset)
		}
	}
}

// read returns a period's clear peaks around an offset, and learns from their voters.
func (s *search) read(period int, offset time.Duration, scope scope) (readings []reading) {
	span, v := s.periods[period], vote{scope: scope, expected: offset}
	sample := v.sample(within(s.records, span))
	for i := range sample {
		s.Interpret(&sample[i])
	}
	v.collect(sample, within(s.signalled, span.Shift(-offset).Widen(scope.reach+ringing)))
	for len(readings) < mostPeaks {
		r, voters := v.next()
		if !r.exceeds(clear) {
			break
		}
		r.period = period
		readings = append(readings, r)
		if r.exceeds(proven) || (r.offset-offset).Abs() <= leastStep {
			for _, voter := range voters {
				s.learn(voter.Entry, voter.alike)
			}
		}
	}
	return readings
}

// leadsTo reports whether drift can have brought the offset to another reading.
func (r reading) leadsTo(next reading) bool {
	elapsed := next.at.Sub(r.at).Abs()
	return (next.offset - r.offset).Abs() <= leastStep+time.Duration(mostDrift*float64(elapsed))
}

// join makes segments of the readings. Each reaches into the periods on either side,
// since a clock may have been set at any time in them.
func (s *search) join() {
	slices.SortStableFunc(s.readings, func(a, b reading) int { return cmp.Or(a.period-b.period, cmp.Compare(b.weight, a.weight)) })
	heaviest := map[int]float64{}
	for _, r := range s.readings {
		heaviest[r.period] = max(heaviest[r.period], r.weight)
		if r.weight < leastShare*heaviest[r.period] {
			continue
		}
		at := slices.IndexFunc(s.Segments, func(g *Segment) bool { return g.readings[len(g.readings)-1].leadsTo(r) })
		if at < 0 {
			at, s.Segments = len(s.Segments), append(s.Segments, &Segment{})
		}
		g := s.Segments[at]
		if len(g.readings) > 0 && g.readings[len(g.readings)-1].period == r.period {
			continue
		}
		g.readings, g.support = append(g.readings, r), g.support.plus(r.peak)
		g.Extend(s.periods[max(r.period-1, 0)].From)
		g.Extend(s.periods[min(r.period+1, len(s.periods)-1)].To)
	}
	if len(s.Segments) == 0 {
		s.Segments = []*Segment{{readings: []reading{{peak: peak{calls: 1}}}}}
	}
	slices.SortStableFunc(s.Segments, func(a, b *Segment) int { return cmp.Compare(b.support.weight, a.support.weight) })
	// A few calls may agree on anything.
	others := slices.DeleteFunc(s.Segments[1:], func(g *Segment) bool { return !g.support.exceeds(proven) })
	s.Segments = s.Segments[:1+len(others)]
}
