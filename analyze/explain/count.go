package explain

import (
	"slices"
	"time"

	"github.com/cdrscope/cdrscope/analyze"
	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/call"
	"github.com/cdrscope/cdrscope/rules/filter"
)

// periods is how many parts a chart divides the time into.
const periods = 32

// countExactly is the third reading.
func countExactly(q *Question, read Reading, troubles []*trouble) {
	w := newWalk(q)
	count := func(s *subject, chooses func(*filter.Filter) bool) {
		for _, t := range troubles {
			if t.Unit != s.unit {
				continue
			}
			isHit, passedOn, period := s.has(t.name()), s.inherited(t.name()), t.periodOf(s.at)
			t.add(s.at, period, isHit, passedOn)
			for i, e := range t.Explanations {
				if !chooses(t.filters[i]) {
					continue
				}
				e.add(s.at, period, isHit, passedOn)
				if q.Chose != nil && s.unit == Calls {
					q.Chose(e, s.place)
				}
			}
		}
	}
	w.onCall = func(s *subject, row dissect.Row) { count(s, func(f *filter.Filter) bool { return f.Match(row) }) }
	for _, t := range troubles {
		t.Tally = Tally{Since: t.Since, Until: t.Until}
		if t.Unit == Records {
			w.onRecord = func(s *subject, scan *analyze.Scan) {
				count(s, func(f *filter.Filter) bool { return w.choosesRecord(f, scan) })
			}
			continue
		}
		for _, f := range t.filters {
			w.want(f)
		}
	}
	w.run(read)
	for _, t := range troubles {
		t.Explanations = slices.DeleteFunc(t.Explanations, func(e *Explanation) bool { return e.Hits == 0 })
	}
}

// periodOf returns the place of a time in OverTime, or -1 if it is not known.
func (t *Tally) periodOf(at call.Time) int {
	if at == 0 || t.Since.IsZero() {
		return -1
	}
	since, until := float64(t.Since.UnixNano()), float64(t.Until.UnixNano())
	return int(min(periods-1, max(0, periods*(float64(at)-since)/max(1, until-since))))
}

func (t *Tally) add(at call.Time, period int, isHit, passedOn bool) {
	t.Total++
	if period >= 0 {
		t.OverTime[period].add(isHit)
	}
	if isHit {
		t.addHit(at, passedOn)
	}
}

func (t *Tally) addHit(at call.Time, passedOn bool) {
	t.Hits++
	if passedOn {
		t.PassedOn++
	}
	if at == 0 {
		return
	}
	moment := at.UTC()
	if t.First.IsZero() || moment.Before(t.First) {
		t.First = moment
	}
	if moment.After(t.Last) {
		t.Last = moment
	}
}

func (c *Count) add(isHit bool) {
	c.Total++
	if isHit {
		c.Hits++
	}
}

// span returns the time that the sample covers, but for a few wild ones at each end.
func (s *sample) span() (since, until time.Time) {
	var times []call.Time
	for i := range s.subjects {
		if at := s.subjects[i].at; at != 0 {
			times = append(times, at)
		}
	}
	if len(times) == 0 {
		return since, until
	}
	slices.Sort(times)
	wild := len(times) / 1000
	return times[wild].UTC(), times[len(times)-1-wild].UTC()
}
