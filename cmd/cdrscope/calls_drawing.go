package main

import (
	"fmt"
	"slices"

	"github.com/cdrscope/cdrscope/analyze"
	"github.com/cdrscope/cdrscope/analyze/calls"
	"github.com/cdrscope/cdrscope/analyze/reconcile"
	callsreport "github.com/cdrscope/cdrscope/reports/calls"
)

// drawing is the work of calls --call. Given both records and signalling, it draws
// each call with its other legs and its record.
type drawing struct {
	*job
	paths                     []string
	asked                     []*calls.Call
	hasRecords, hasSignalling bool
}

func (d *drawing) add(call *calls.Call) { d.asked = append(d.asked, call) }

func (d *drawing) noteInput(scan *analyze.Scan) {
	if scan.Descriptor().Signalling {
		d.hasSignalling = true
	} else {
		d.hasRecords = true
	}
}

func (d *drawing) draw() {
	var matches []reconcile.Match
	var traced []*calls.Call
	if len(d.asked) > 0 && d.hasRecords && d.hasSignalling {
		// The first reading has made every complaint about the inputs.
		merger := &analyze.Merger{Options: analyze.Options{Format: d.options.Format, Variant: d.options.Variant, Profile: d.options.Profile}}
		defer merger.Close()
		inputs := merger.Survey(d.opener.WithTables(d.options.Profile), d.paths)
		matches = d.match(merger, inputs)
		traced = trace(merger, inputs, matches)
	}
	for i, call := range d.asked {
		if i > 0 {
			fmt.Fprintln(d.out)
		}
		if !d.drawTogether(call, matches, traced) {
			callsreport.Timeline(d.out, d.style)(call)
		}
	}
}

// match returns the matches that the calls are part of.
func (d *drawing) match(merger *analyze.Merger, inputs []*analyze.Surveyed) (matches []reconcile.Match) {
	result, err := reconcile.Run(reconcile.Sort(inputs), reconcile.Options{Options: merger.Options, Matched: func(m reconcile.Match) {
		if slices.ContainsFunc(d.asked, m.Has) {
			matches = append(matches, m)
		}
	}})
	if err == nil {
		defer result.Close()
		if result.Reconciled {
			return matches
		}
		err = result.Err
	}
	d.caution(fmt.Errorf("the call is drawn alone, as the records could not be matched with the signalling: %w", err))
	return nil
}

// trace reads the inputs again for the timelines of all the calls in some matches.
func trace(merger *analyze.Merger, inputs []*analyze.Surveyed, matches []reconcile.Match) (traced []*calls.Call) {
	if len(matches) == 0 {
		return nil
	}
	joiner := calls.NewJoiner(func(call *calls.Call) {
		if call.Timeline != nil {
			traced = append(traced, call)
		}
	})
	for _, m := range matches {
		for _, side := range append(m.Signalled, m.Billed) {
			joiner.TraceFrom = append(joiner.TraceFrom, side.Records[0])
		}
	}
	merger.Options.Calls = joiner.Tracker()
	for scan := range merger.Merge(inputs) {
		joiner.Add(scan)
	}
	joiner.Close()
	return traced
}

func (d *drawing) drawTogether(call *calls.Call, matches []reconcile.Match, traced []*calls.Call) (done bool) {
	at := slices.IndexFunc(matches, func(m reconcile.Match) bool { return m.Has(call) })
	if at < 0 {
		return false
	}
	m := matches[at]
	billed := slices.IndexFunc(traced, m.IsRecord)
	legs := slices.DeleteFunc(slices.Clone(traced), func(other *calls.Call) bool { return !m.IsLeg(other) })
	if billed < 0 || len(legs) == 0 {
		return false
	}
	callsreport.Together(d.out, d.style, legs, traced[billed], m.Offset)
	return true
}
