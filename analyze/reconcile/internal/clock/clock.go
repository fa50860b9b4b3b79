// Package clock finds how far the records' clock is from the capture's, from the
// calls alone.
//
// Each of a sample of calls votes for the offsets to those of the other side that are
// most like it, and the true offset is the peak in a histogram of the votes. One vote over
// the whole input says roughly where to look. A vote for every few minutes of records then
// gives a reading, and readings that differ only by drift form a segment.
package clock

import (
	"cmp"
	"math"
	"slices"
	"sort"
	"time"

	"github.com/cdrscope/cdrscope/analyze/reconcile/internal/ledger"
	"github.com/cdrscope/cdrscope/dissect/call"
)

// Clock is the records' clock less the capture's, through time.
type Clock struct {
	// Segments has more than one if a clock was set, or if the records are from
	// several switches. The one that most calls bear out is first.
	Segments []*Segment
	// StartIsAnswer says that what a table gives as a start is, for an answered call,
	// the time of the answer.
	StartIsAnswer bool
	Evidence
}

// Segment is a time in which the offset changed only by drift.
type Segment struct {
	// Span is when it may hold, by the records' clock.
	ledger.Span
	support  peak // of all its readings
	readings []reading
}

// reading is the offset that the records of one period agree on.
type reading struct {
	at     call.Time
	offset time.Duration
	period int
	peak
}

// IsProven reports whether the calls agree on the offset far beyond chance.
func (c *Clock) IsProven() bool { return c.Segments[0].support.exceeds(proven) }

// At returns the offset at a time by the records' clock.
func (s *Segment) At(at call.Time) time.Duration {
	next := sort.Search(len(s.readings), func(i int) bool { return s.readings[i].at > at })
	if next == 0 || next == len(s.readings) {
		return s.readings[max(next-1, 0)].offset
	}
	before, after := s.readings[next-1], s.readings[next]
	return before.offset + time.Duration(float64(after.offset-before.offset)*float64(at-before.at)/float64(after.at-before.at))
}

// Fit returns the mean offset, and by how much it grows in an hour. The drift is 0
// unless it stands well clear of the scatter of the readings.
func (s *Segment) Fit() (mean, hourlyDrift time.Duration) {
	const fewest, standardErrors, least = 4, 4, 10 * time.Millisecond
	origin := s.readings[0]
	var n, x, y, xx, xy, yy float64
	for _, r := range s.readings {
		weight, hours, seconds := float64(r.calls), r.at.Sub(origin.at).Hours(), (r.offset - origin.offset).Seconds()
		n, x, y = n+weight, x+weight*hours, y+weight*seconds
		xx, xy, yy = xx+weight*hours*hours, xy+weight*hours*seconds, yy+weight*seconds*seconds
	}
	xx, xy, yy = xx-x*x/n, xy-x*y/n, yy-y*y/n
	mean = origin.offset + time.Duration(y/n*float64(time.Second))
	if len(s.readings) < fewest || xx <= 0 {
		return mean, 0
	}
	slope := xy / xx
	standardError := math.Sqrt(max(yy-slope*xy, 0) / float64(len(s.readings)-2) / xx)
	drift, isSignificant := time.Duration(slope*float64(time.Second)), math.Abs(slope) > standardErrors*standardError
	if isSignificant && drift.Abs() >= least {
		return mean, drift
	}
	return mean, 0
}

// Offsets returns the offsets that may hold at a time by the records' clock: at least
// one, and the likeliest first.
func (c *Clock) Offsets(at call.Time) []time.Duration {
	return c.offsets(func(*Segment) call.Time { return at })
}

// OffsetsOfCapture is [Clock.Offsets] for a time by the capture's clock.
func (c *Clock) OffsetsOfCapture(at call.Time) []time.Duration {
	return c.offsets(func(s *Segment) call.Time { return at.Add(s.At(at.Add(s.At(at)))) })
}

// offsets returns those of the segments that hold the time, or else of the nearest.
func (c *Clock) offsets(timeIn func(*Segment) call.Time) (offsets []time.Duration) {
	least := time.Duration(math.MaxInt64)
	for _, s := range c.Segments {
		at := timeIn(s)
		if distance := s.Distance(at); distance < least {
			least, offsets = distance, append(offsets[:0], s.At(at))
		} else if distance == least {
			offsets = append(offsets, s.At(at))
		}
	}
	return offsets
}

// Least returns the least offset that there ever is.
func (c *Clock) Least() time.Duration {
	least := time.Duration(math.MaxInt64)
	for _, s := range c.Segments {
		least = min(least, slices.MinFunc(s.readings, func(a, b reading) int { return cmp.Compare(a.offset, b.offset) }).offset)
	}
	return least
}

// Interpret gives a record's times the meaning that they were found to have.
func (c *Clock) Interpret(record *ledger.Entry) {
	if c.StartIsAnswer && mayStartAtAnswer(record) {
		record.Setup, record.Answer = 0, record.Setup
		if record.Release == 0 && record.HasDuration {
			record.Release = record.Answer.Add(record.Duration)
		}
	}
}

func mayStartAtAnswer(record *ledger.Entry) bool {
	return record.Source.Tabular && record.IsAnswered() && record.Answer == 0 && record.Setup != 0
}
