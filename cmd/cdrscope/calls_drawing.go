package main

import (
	"fmt"
	"iter"
	"slices"

	"github.com/cdrscope/cdrscope/analyze"
	"github.com/cdrscope/cdrscope/analyze/calls"
	"github.com/cdrscope/cdrscope/analyze/reconcile"
	"github.com/cdrscope/cdrscope/cmd/internal/collector"
	callsreport "github.com/cdrscope/cdrscope/reports/calls"
)

// drawing is the work of calls --call. Given both records and signalling, it draws
// each call with its other legs and its record.
type drawing struct {
	*job
	id      string
	matches []reconcile.Match
	// unmatched is why the records could not be matched with the signalling.
	unmatched error
	traced    []*calls.Call
}

// records is [job.merged]. Given both sides, it first matches them, so that the
// joiner can trace the other calls in a match too.
func (d *drawing) records(paths []string, joiner *calls.Joiner) iter.Seq[*analyze.Scan] {
	return func(yield func(*analyze.Scan) bool) {
		collector.Keep(collector.BesideCalls)
		merger := d.merger(d.ownUp)
		defer merger.Close()
		inputs := d.survey(merger, paths)
		if sides := reconcile.Sort(inputs); len(sides.Judged) > 0 && len(sides.Truth) > 0 {
			d.unmatched = d.match(sides)
		}
		for _, m := range d.matches {
			for _, side := range append(m.Signalled, m.Billed) {
				joiner.TraceFrom = append(joiner.TraceFrom, side.Records[0])
			}
		}
		merger.Merge(inputs)(yield)
		if merger.Crowded {
			d.caution(errCrowded)
		}
	}
}

func (d *drawing) match(sides reconcile.Sides) error {
	var matches []reconcile.Match
	result, err := reconcile.Run(sides, reconcile.Options{
		Options: analyze.Options{Format: d.options.Format, Variant: d.options.Variant, Profile: d.options.Profile},
		Sought:  d.id,
		Matched: func(m reconcile.Match) { matches = append(matches, m) },
	})
	if err != nil {
		return err
	}
	defer result.Close()
	if !result.Reconciled {
		return result.Err
	}
	d.matches = matches
	return nil
}

func (d *drawing) add(call *calls.Call) {
	if call.Timeline != nil || call.Is(d.id) {
		d.traced = append(d.traced, call)
	}
}

func (d *drawing) draw() {
	asked := slices.DeleteFunc(slices.Clone(d.traced), func(call *calls.Call) bool { return !call.Is(d.id) })
	if len(asked) > 0 && d.unmatched != nil {
		d.caution(fmt.Errorf("the call is drawn alone, as the records could not be matched with the signalling: %w", d.unmatched))
	}
	for i, call := range asked {
		if i > 0 {
			fmt.Fprintln(d.out)
		}
		if !d.drawTogether(call) {
			callsreport.Timeline(d.out, d.style)(call)
		}
	}
}

func (d *drawing) drawTogether(call *calls.Call) (done bool) {
	at := slices.IndexFunc(d.matches, func(m reconcile.Match) bool { return m.Has(call) })
	if at < 0 {
		return false
	}
	m := d.matches[at]
	billed := slices.IndexFunc(d.traced, m.IsRecord)
	legs := slices.DeleteFunc(slices.Clone(d.traced), func(other *calls.Call) bool { return !m.IsLeg(other) })
	if billed < 0 || len(legs) == 0 {
		return false
	}
	callsreport.Together(d.out, d.style, legs, d.traced[billed], m.Offset)
	return true
}
