// Package explain says what the calls that have some trouble have in common, and since
// when. The trouble is a rule's errors and warnings, or whatever a filter chooses.
//
// The inputs are read up to three times, so that memory does not grow with them. The first
// reading counts each trouble and draws a sample. If there is anything to compare, the second
// takes every field of the sample, in which the explanations are then looked for. If there
// are any, the third runs each as the filter that it is, so its counts are exact.
package explain

import (
	"cmp"
	"iter"
	"slices"
	"time"

	"github.com/cdrscope/cdrscope/analyze"
	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/call"
	"github.com/cdrscope/cdrscope/rules/filter"
)

// Question says what is to be explained. The zero Question asks about every rule that
// gave errors or warnings.
type Question struct {
	// Why, if set, chooses the calls to explain instead.
	Why *filter.Filter
	// Among, if set, leaves out the calls that it does not choose.
	Among *filter.Filter
	// Fields are those that a filter may name. Nil means [analyze.Fields].
	Fields []*dissect.Def
	// Zone is that in which filters are read. Nil means UTC.
	Zone *time.Location
	// Census, if set, has been shown the inputs and stands in for the first reading.
	// Why and Among must then be nil.
	Census *Census
	// Chose, if set, is told where each call begins that an explanation chooses.
	Chose func(*Explanation, Place)
}

// Reading reads the same inputs each time it is called. Its scans have the tracker for
// [analyze.Options.Calls], and each is given to ended after its last record.
type Reading func(tracker *call.Tracker, ended func(*analyze.Scan)) iter.Seq[*analyze.Scan]

// Unit is what a trouble is counted in.
type Unit string

// The units.
const (
	Calls   Unit = "call"
	Records Unit = "record" // for findings in no call
	Inputs  Unit = "input"  // for findings on an input as a whole, which need no search
)

// Trouble is some calls or records, and what explains them.
type Trouble struct {
	// Of has the rules that hit just these, or the text of [Question.Why].
	Of   []string
	Unit Unit
	Tally
	// Explanations come with the strongest first. There are none if nothing stands out.
	Explanations []*Explanation
}

// Explanation is a set of calls or records in which a trouble is much more common.
type Explanation struct {
	// Words describe them, and are safe on a terminal. Filter chooses them.
	Words, Filter string
	Tally
}

// Tally is how much of a trouble some calls or records have.
type Tally struct {
	Count
	// PassedOn is how many of the hits are on legs that a tandem gave the trouble as it came.
	PassedOn int64
	// First and Last are the times of the earliest and the latest hit, if they are known.
	First, Last time.Time
	// OverTime divides the time from Since to Until into equal parts. It is given with explanations.
	OverTime     [periods]Count
	Since, Until time.Time
}

// Count is how many calls or records there are, and how many of them have the trouble.
type Count struct{ Hits, Total int64 }

// Less returns the count of all but some.
func (c Count) Less(some Count) Count { return Count{c.Hits - some.Hits, c.Total - some.Total} }

// Place is a message in an input.
type Place struct {
	File   string
	Stream int
	Record int64
	Part   dissect.Part
}

// Run returns the troubles, the most frequent first.
func Run(q Question, read Reading) []*Trouble {
	if q.Fields == nil {
		q.Fields = analyze.Fields()
	}
	q.Zone = cmp.Or(q.Zone, time.UTC)
	all := q.Census
	if all == nil {
		all = newCensus(&q)
		all.walk.run(read)
	}
	all.settle()
	sampled := troublesWhere(all.troubles, func(t *trouble) bool { return t.Unit != Inputs })
	if searched := troublesWhere(sampled, (*trouble).isComparable); len(searched) > 0 {
		samples := takeSamples(&q, read, all, sampled)
		for _, t := range searched {
			t.findExplanations(&q, samples[t.Unit], len(sampled))
		}
	}
	if explained := troublesWhere(sampled, func(t *trouble) bool { return len(t.Explanations) > 0 }); len(explained) > 0 {
		countExactly(&q, read, explained)
	}
	var troubles []*Trouble
	for _, t := range all.troubles {
		troubles = append(troubles, &t.Trouble)
	}
	slices.SortStableFunc(troubles, func(a, b *Trouble) int { return cmp.Compare(b.Hits, a.Hits) })
	return troubles
}

func troublesWhere(troubles []*trouble, is func(*trouble) bool) []*trouble {
	return slices.DeleteFunc(slices.Clone(troubles), func(t *trouble) bool { return !is(t) })
}

// namesTime reports whether [Question.Why] asks when calls began, or when anything happened.
func (q *Question) namesTime() bool {
	return q.names(func(def *dissect.Def) bool { return def.Type == dissect.Time || def.Type == dissect.Seconds })
}

// namesEnding reports whether it asks how calls went.
func (q *Question) namesEnding() bool {
	return q.names(func(def *dissect.Def) bool { return def.Role == dissect.Ending })
}

// asksWhatChanged reports whether it asks about nothing but when calls began.
func (q *Question) asksWhatChanged() bool {
	return q.Why != nil && !q.names(func(def *dissect.Def) bool { return def != call.StartField })
}

func (q *Question) names(is func(*dissect.Def) bool) bool {
	for _, s := range q.Why.Selectors() {
		if slices.ContainsFunc(q.Fields, func(def *dissect.Def) bool { return (def.Name == s.Name || def.Alias == s.Name) && is(def) }) {
			return true
		}
	}
	return false
}
