// Package stats counts what inputs hold: records by type, findings by rule, and
// calls by outcome, cause, duration, time and route, or in groups by any field.
package stats

import (
	"cmp"
	"slices"
	"time"

	"github.com/cdrscope/cdrscope/analyze"
	"github.com/cdrscope/cdrscope/analyze/calls"
	"github.com/cdrscope/cdrscope/dissect/call"
	"github.com/cdrscope/cdrscope/rules"
)

// Statistics are the counts over any number of inputs.
type Statistics struct {
	Inputs, Records int64
	// Types and Findings come with the most frequent first.
	Types, Findings []Count
	// Sources has the figures of each source that gave a call, or else one set of zeros.
	Sources []Figures
	// Outages come in the order in which they began.
	Outages []Outage
	Exactness
}

// Count is how often something occurred.
type Count struct {
	Label    string
	N        int64
	Severity rules.Severity // of a rule's findings; zero if they were waived
}

// Counter gathers statistics.
type Counter struct {
	// Choice leaves out the calls that it does not choose.
	Choice calls.Choice

	// Zone has the edges of the intervals. Nil means UTC.
	Zone *time.Location

	totals  Statistics
	tracker *call.Tracker
	calls   [sources]*callCounts
	records recordCounts
	outages outageCounts
	// pending has the records of each call until it is known whether the choice takes it.
	pending call.Beside[[]countedRecord]
	message rules.Row
}

// NewCounter returns a counter at zero.
func NewCounter() *Counter {
	c := newCounter()
	c.tracker = call.NewTracker(call.Options{Emit: c.countCall, AnyOrder: true})
	return c
}

// NewCounterOn returns a counter that watches a joiner's calls, and so needs no
// tracker of its own. Both are given every record.
func NewCounterOn(joiner *calls.Joiner) *Counter {
	c := newCounter()
	c.tracker, joiner.Watch = joiner.Tracker(), c.countCall
	return c
}

func newCounter() *Counter {
	return &Counter{outages: outageCounts{}, records: recordCounts{types: map[string]*int64{}, findings: map[Count]int64{}}}
}

// Tracker returns the counter's tracker. Scans that have it for [analyze.Options.Calls]
// do not keep one of their own for the rules.
func (c *Counter) Tracker() *call.Tracker { return c.tracker }

// Count reads a scan to its end.
func (c *Counter) Count(scan *analyze.Scan) {
	for scan.Track(c.tracker); scan.Step(); {
		c.Add(scan)
	}
	c.End(scan)
}

// End counts a scan whose every record has been added.
func (c *Counter) End(scan *analyze.Scan) {
	c.totals.Inputs++
	summary := scan.Totals()
	c.records.addFindings(slices.Concat(scan.InputFindings(), summary.Doubts))
	c.totals.note(&summary)
}

func (c *Counter) countCall(model *call.Call) {
	if !c.Choice.Chooses(model) {
		return
	}
	if c.Choice.Narrows() {
		for _, message := range *c.pendingOf(model) {
			c.records.add(message)
		}
	}
	source := sourceOf(model)
	if c.calls[source] == nil {
		c.calls[source] = newCallCounts(source, cmp.Or(c.Zone, time.UTC))
	}
	c.calls[source].add(model)
	c.outages.add(model)
}

// Close ends the counting, and returns the result.
func (c *Counter) Close() Statistics {
	c.tracker.Close()
	s := c.totals
	s.settle(c.tracker)
	s.Outages = c.outages.list(c.tracker)
	s.Records, s.Types = c.records.total, c.records.ranked()
	for count, n := range c.records.findings {
		count.N = n
		s.Findings = append(s.Findings, count)
	}
	slices.SortFunc(s.Findings, byFrequency)
	for _, counts := range c.calls {
		if counts != nil {
			s.Sources = append(s.Sources, counts.figures())
		}
	}
	if s.Sources == nil {
		s.Sources = make([]Figures, 1)
	}
	return s
}

func ranked(counts map[string]int64) (list []Count) {
	for label, n := range counts {
		list = append(list, Count{Label: label, N: n})
	}
	slices.SortFunc(list, byFrequency)
	return list
}

func byFrequency(a, b Count) int {
	return cmp.Or(cmp.Compare(b.N, a.N), cmp.Compare(a.Label, b.Label), cmp.Compare(b.Severity, a.Severity))
}
