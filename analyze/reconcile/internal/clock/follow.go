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
	// others are the proven peaks that were passed over, which may be another switch's.
	others []reading
}

// Find returns the clock. If no calls agree on an offset, as when all are alike, it is zero.
func Find(records, signalled *ledger.Book) *Clock {
	s := &search{Clock: &Clock{Evidence: Evidence{channels: ledger.Tallies[ledger.Link]{}}}, records: records, signalled: signalled}
	isAmbiguous, offsets := s.divide(), s.roughOffsets()
	s.StartIsAnswer = isAmbiguous && s.startsAtAnswer(offsets)
	if s.StartIsAnswer {
		offsets = s.roughOffsets() // those were blurred by the ringing
	}
	s.others = nil
	for _, offset := range offsets {
		if !slices.ContainsFunc(s.readings, reading{offset: offset}.leadsTo) {
			s.follow(offset)
		}
	}
	for _, other := range s.others[:min(len(s.others), mostPeaks)] {
		if !slices.ContainsFunc(s.readings, func(r reading) bool { return r.period == other.period && r.leadsTo(other) }) {
			s.follow(other.offset)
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

// interpreted yields records as [Clock.Interpret] leaves them.
func (s *search) interpreted(records iter.Seq[*ledger.Entry]) iter.Seq[*ledger.Entry] {
	return func(yield func(*ledger.Entry) bool) {
		records(func(record *ledger.Entry) bool {
			s.Interpret(record)
			return yield(record)
		})
	}
}

func within(book *ledger.Book, span ledger.Span) iter.Seq[*ledger.Entry] {
	return book.Between(int64(span.From), int64(span.To))
}

// roughOffsets returns where to look, the likeliest first. The side with fewer calls
// votes, as more of them are likely to be on the other.
func (s *search) roughOffsets() (offsets []time.Duration) {
	v := vote{scope: anywhere, bySignalling: s.records.Len() > s.signalled.Len()}
	fewer, more := s.interpreted(s.records.All()), s.signalled.All()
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
	if record, leg := s.records.Cursor().Value(), s.signalled.Cursor().Value(); record != nil && leg != nil {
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
	try := func(startIsAnswer bool, period int, offset time.Duration) peak {
		s.StartIsAnswer = startIsAnswer
		return s.read(period, reading{offset: offset}, far, nil).peak
	}
	var atSetup, atAnswer peak
	for period := range s.periods {
		for _, offset := range offsets {
			if max(atSetup.calls, atAnswer.calls) < enough {
				atSetup, atAnswer = atSetup.plus(try(false, period, offset)), atAnswer.plus(try(true, period, offset))
			}
		}
	}
	return atAnswer.weight > clearlyBetter*atSetup.weight
}

// follow takes readings through the records, from an offset that holds at some time. It
// passes over the clocks that have been followed already.
func (s *search) follow(offset time.Duration) {
	taken := map[int][]reading{}
	for _, r := range s.readings {
		taken[r.period] = append(taken[r.period], r)
	}
	last := reading{offset: offset}
	for period := range s.periods {
		var r reading
		// The first reading looks far, lest it settle on a chance peak beside the true one.
		if last.calls > 0 {
			r = s.read(period, last, near, taken[period])
		}
		if !r.exceeds(clear) {
			r = s.read(period, last, far, taken[period])
		}
		if r.calls > 0 {
			s.readings, last = append(s.readings, r), r
		}
	}
}

// read returns a period's clear peak that is nearest to the last reading, but for those that
// are taken, and learns from its voters. One that is not clear, as calls may be rare, counts
// only where the last reading was. The zero reading is none.
func (s *search) read(period int, last reading, scope scope, taken []reading) (nearest reading) {
	span, v := s.periods[period], vote{scope: scope, expected: last.offset}
	v.collect(v.sample(s.interpreted(within(s.records, span))), within(s.signalled, span.Shift(-last.offset).Widen(scope.reach+ringing)))
	distance := func(r reading) time.Duration { return (r.offset - last.offset).Abs() }
	for range mostPeaks {
		r, voters := v.next()
		r.period = period
		isCredible := r.exceeds(clear) || r.calls > 0 && nearest.calls == 0 && last.leadsTo(r)
		if !isCredible {
			break
		}
		if r.exceeds(proven) || last.leadsTo(r) {
			s.learn(voters)
		}
		isNearer := nearest.calls == 0 || distance(r) < distance(nearest) && r.weight >= leastShare*nearest.weight
		if isNearer && !slices.ContainsFunc(taken, r.leadsTo) {
			nearest, r = r, nearest
		}
		if r.exceeds(proven) {
			s.others = append(s.others, r)
		}
	}
	return nearest
}

// leadsTo reports whether drift can have brought the offset to another reading.
func (r reading) leadsTo(next reading) bool {
	elapsed := next.at.Sub(r.at).Abs() // 0 for an offset that has no time
	return (next.offset - r.offset).Abs() <= leastStep+time.Duration(mostDrift*float64(elapsed))
}

// join makes segments of the readings. Each reaches into the periods on either side,
// since a clock may have been set at any time in them.
func (s *search) join() {
	slices.SortStableFunc(s.readings, func(a, b reading) int { return cmp.Or(a.period-b.period, cmp.Compare(b.weight, a.weight)) })
	heaviest := map[int]float64{}
	for _, r := range s.readings {
		heaviest[r.period] = max(heaviest[r.period], r.weight)
	}
	for _, r := range s.readings {
		// Just beyond one side's end, a few calls may agree by chance.
		if r.weight < leastShare*max(heaviest[r.period-1], heaviest[r.period], heaviest[r.period+1]) {
			continue
		}
		at := slices.IndexFunc(s.Segments, func(g *Segment) bool { return g.readings[len(g.readings)-1].leadsTo(r) })
		if at < 0 {
			at, s.Segments = len(s.Segments), append(s.Segments, &Segment{})
		}
		g := s.Segments[at]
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
