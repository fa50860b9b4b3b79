// Package reconcile holds call records against a capture of the same calls: is every
// call billed once, and rightly? It needs no settings.
//
//	inputs ──► Sort ──► calls, sorted on disk ──► clock ──► matching ──► findings
//
// Each input is read once. The offset between the two clocks, what the records' point
// codes and channels are worth, and which calls the records are of are all learnt from
// the calls. Memory follows the calls of a few minutes.
package reconcile

import (
	"cmp"
	"time"

	"github.com/cdrscope/cdrscope/analyze"
	"github.com/cdrscope/cdrscope/analyze/reconcile/internal/clock"
	"github.com/cdrscope/cdrscope/analyze/reconcile/internal/ledger"
	"github.com/cdrscope/cdrscope/analyze/reconcile/internal/match"
)

// DefaultTolerance allows for two times that were each cut to whole seconds.
const DefaultTolerance = 2 * time.Second

// What records are held against, in the words of a report.
const (
	Capture   = "capture"
	Reference = "reference" // other records
)

// Options adjust a reconciliation. Of the scans' options, a filter chooses the calls
// that are reported: those of which it chooses a record or a frame.
type Options struct {
	analyze.Options
	// Tolerance is by how much a duration may differ. Zero means [DefaultTolerance].
	Tolerance time.Duration
	// Matched, if set, is shown each match in which a call has the ID or the alias Sought.
	Sought  string
	Matched func(Match)
}

// Run reconciles inputs that a merger has surveyed, and still keeps. It fails if a side is
// missing, or if a temporary file does.
func Run(sides Sides, options Options) (*Result, error) {
	options.Tolerance = cmp.Or(options.Tolerance, DefaultTolerance)
	r := newReading(&options)
	defer r.records.Close()
	defer r.signalled.Close()
	if err := cmp.Or(sides.requireTruth(), r.waivers.check()); err != nil {
		return nil, err
	}
	r.readAll(sides)
	if r.err != nil {
		return nil, r.err
	}
	// A capture may hold a feed, so only reading it shows that there are no records.
	if r.records.Len() == 0 && len(sides.Judged) == 0 {
		return nil, errNoRecords
	}
	j := newJudge(r)
	s := j.scopes
	s.clock = clock.Find(r.records, r.signalled)
	match.Run(match.Sides{
		Records: r.records, Signalled: r.signalled, Clock: s.clock, Tolerance: options.Tolerance, Captured: s.byLink, Seized: r.seized,
		IsCaptured: func(record *ledger.Entry) bool { return s.isCaptured(record, s.all) },
		IsRecorded: func(leg *ledger.Entry, source ledger.Source) bool { return s.isRecorded(leg, s.of(source)) },
	}, j.take)
	s.settle(j.cases.All())
	result := j.conclude(sides)
	if err := cmp.Or(r.records.Err(), r.signalled.Err(), j.cases.Err()); err != nil {
		result.Close()
		return nil, err
	}
	return result, nil
}
