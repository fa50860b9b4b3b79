package clock

import (
	"cmp"
	"iter"
	"math"
	"slices"
	"time"

	"github.com/cdrscope/cdrscope/analyze/reconcile/internal/ledger"
	"github.com/cdrscope/cdrscope/dissect/call"
)

const (
	// mostOffset is the most by which any two time zones differ.
	mostOffset = 26*time.Hour + time.Minute
	// mostPeaks is how many offsets one vote may give.
	mostPeaks = 4
	// leastShare is how much of the heaviest peak's weight another needs.
	leastShare = 0.1
	// near is how far from the last reading the next is looked for, and far how far if
	// it is not there.
	near = 20 * time.Second
	far  = 2 * time.Minute
	// A reading further from the last than leastStep, and than mostDrift allows for,
	// begins a new segment.
	leastStep = 1500 * time.Millisecond
	mostDrift = 0.002
)

// Find returns the clock. If no calls agree on an offset, as when all are alike, it is zero.
// What a table's start means is settled by trying both meanings for a few readings.
func Find(records, signalled *ledger.Book) *Clock {
	const trial, clearlyBetter = 3, 1.2
	periods, isAmbiguous := periodsOf(records)
	find := func(startIsAnswer bool, mostReadings int) *Clock {
		s := &search{Clock: &Clock{StartIsAnswer: startIsAnswer}, records: records, signalled: signalled, periods: periods}
		s.channels = ledger.Tallies[ledger.Link]{}
		for _, offset := range s.roughOffsets() {
			isFollowed := slices.ContainsFunc(s.readings, func(r reading) bool { return (r.offset - offset).Abs() < near/2 })
			if !isFollowed {
				s.follow(offset, mostReadings)
			}
		}
		s.join()
		return s.Clock
	}
	support := func(startIsAnswer bool) float64 { return find(startIsAnswer, trial).Segments[0].support.weight }
	return find(isAmbiguous && support(true) > clearlyBetter*support(false), math.MaxInt)
}

// periodsOf parts the records into a few minutes each, or longer if they are few. It
// reports too whether the start of any may be its answer.
func periodsOf(records *ledger.Book) (periods []ledger.Span, isAmbiguous bool) {
	const shortest, longest, fewest = 2 * time.Minute, time.Hour, 8
	var start call.Time
	var count int
	for record := range records.All() {
		since := record.Start.Sub(start)
		if start == 0 || since > longest || since > shortest && count >= fewest {
			periods, start, count = append(periods, ledger.Span{}), record.Start, 0
		}
		periods[len(periods)-1].Extend(record.Start)
		count++
		isAmbiguous = isAmbiguous || mayStartAtAnswer(record)
	}
	return periods, isAmbiguous
}

// search is one attempt to find the clock.
type search struct {
	*Clock
	records, signalled *ledger.Book
	periods            []ledger.Span
	readings           []reading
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

func sampleOf(entries iter.Seq[*ledger.Entry]) []ledger.Entry {
	sample := ledger.Sample[ledger.Entry]{Most: mostVoters}
	for e := range entries {
		sample.Add(e)
	}
	return sample.Values
}

func within(book *ledger.Book, span ledger.Span) iter.Seq[*ledger.Entry] {
	return book.Between(int64(span.From), int64(span.To))
}

// roughOffsets returns where to look, the likeliest first. The side with fewer calls
// votes, as more of them are likely to be on the other.
func (s *search) roughOffsets() (offsets []time.Duration) {
	v := vote{reach: mostOffset, mostAlike: 1 << 9, bySignalling: s.records.Len() > s.signalled.Len()}
	fewer, more := s.interpreted(s.records.All()), s.signalled.All()
	if v.bySignalling {
		fewer, more = more, fewer
	}
	v.collect(sampleOf(fewer), more)
	most, isProven := 0.0, false
	for range mostPeaks {
		r, _ := v.next()
		most = max(most, r.weight)
		if r.calls == 0 || r.weight < leastShare*most {
			break
		}
		offsets, isProven = append(offsets, r.offset), isProven || r.exceeds(proven)
	}
	if isProven {
		return offsets
	}
	// Calls that are much alike show their offset only from near by. The clocks may agree,
	// or the two sides begin together.
	offsets = append(offsets, 0)
	record, leg := s.records.Cursor().Value(), s.signalled.Cursor().Value()
	if record != nil && leg != nil && record.Start.Sub(leg.Start).Abs() <= mostOffset {
		offsets = append(offsets, record.Start.Sub(leg.Start))
	}
	return offsets
}

// follow takes readings through the records, from an offset that holds at some time.
func (s *search) follow(offset time.Duration, mostReadings int) {
	last := reading{offset: offset}
	for period := 0; period < len(s.periods) && len(s.readings) < mostReadings; period++ {
		var readings []reading
		// The first reading looks far, lest it settle on a chance peak beside the true one.
		if last.calls > 0 {
			readings = s.read(period, last, near)
		}
		if readings == nil {
			readings = s.read(period, last, far)
		}
		if readings != nil {
			s.readings, last = append(s.readings, readings...), readings[0]
		}
	}
}

// read returns a period's clear peaks within reach of the last reading, and learns from their voters.
func (s *search) read(period int, last reading, reach time.Duration) (readings []reading) {
	span, v := s.periods[period], vote{expected: last.offset, reach: reach, mostAlike: 1 << 13}
	v.collect(sampleOf(s.interpreted(within(s.records, span))), within(s.signalled, span.Shift(-last.offset).Widen(reach+ringing)))
	for len(readings) < mostPeaks {
		r, voters := v.next()
		// As a last resort, the heaviest peak counts if it is where the last reading was.
		isLastResort := reach == far && readings == nil && r.calls > 0
		isCredible := r.exceeds(clear) || isLastResort && last.leadsTo(r)
		if !isCredible {
			break
		}
		r.period = period
		readings = append(readings, r)
		if r.exceeds(proven) || last.leadsTo(r) {
			for _, voter := range voters {
				s.learn(voter.Entry, voter.alike)
			}
		}
	}
	return readings
}

// leadsTo reports whether drift can have brought the offset to another reading.
func (r reading) leadsTo(next reading) bool {
	elapsed := next.at.Sub(cmp.Or(r.at, next.at)).Abs()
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
	others := slices.DeleteFunc(s.Segments[1:], func(g *Segment) bool { return !g.IsProven() })
	s.Segments = s.Segments[:1+len(others)]
}
