package main

import (
	"errors"
	"fmt"
	"iter"

	"github.com/spf13/cobra"

	"github.com/cdrscope/cdrscope/analyze"
	"github.com/cdrscope/cdrscope/analyze/calls"
	"github.com/cdrscope/cdrscope/cmd/internal/collector"
	"github.com/cdrscope/cdrscope/dissect/call"
)

// merged yields a scan at each record of the inputs at the paths, in the order of
// their times. It complains as [job.scans] does, and gives ended each finished scan.
func (j *job) merged(paths []string, ended func(*analyze.Scan)) iter.Seq[*analyze.Scan] {
	return func(yield func(*analyze.Scan) bool) {
		collector.Keep(collector.BesideCalls)
		merger, absent := j.merger(ended), spokenRoll{j}
		defer merger.Close()
		for scan := range merger.Records(j.progress.watch(j.opener.WithTables(j.options.Profile), paths), paths, j.noteOpened) {
			if !yield(scan) || j.out.failed() {
				return
			}
		}
		j.listTheRest(absent, paths)
		if merger.Crowded {
			j.caution(errCrowded)
		}
	}
}

// noteOpened takes note of how opening an input went, and says why if it failed.
func (j *job) noteOpened(input *analyze.Input, err error) {
	switch {
	case err != nil && j.interrupted(), j.clutter.Hold(input, err):
	case err != nil:
		j.listAbsent(spokenRoll{j}, input, err)
	default:
		j.admit(input, nil)
	}
}

var errCrowded = fmt.Errorf("more than %d inputs overlap in time, so some were read after the others: a call that spans them may be split", analyze.MaxMerged)

func (j *job) merger(ended func(*analyze.Scan)) *analyze.Merger {
	return &analyze.Merger{
		Options: j.options,
		Wanted:  func(input *analyze.Input) bool { return !j.out.isTemporary(input.Name) },
		Failed:  func(input *analyze.Input, err error) { j.complain(input.Name, err) },
		Ended: func(scan *analyze.Scan) {
			if ended != nil {
				ended(scan)
			}
			if scan.Err() != nil {
				j.complain(scan.File(), scan.Err())
			}
		},
	}
}

// ownUp says what an input has held and has not given, lest a list look whole that is not.
func (j *job) ownUp(scan *analyze.Scan) {
	summary := scan.Totals()
	reasons, grave := summary.Shortfall()
	// A table is read by its headings, so the user must see how they were taken.
	if format := analyze.Describe(summary.Format); format != nil && format.Claimed {
		reasons = append(summary.Remarks, reasons...)
	}
	for _, reason := range reasons {
		j.tell(summary.File, reason)
	}
	if grave {
		j.complain(summary.File, errors.New("so calls may be missing from the output"))
	}
}

// remarkOnCalls says what may have made the calls inexact. Too many at once is a
// failure, as the counts are then wrong.
func (j *job) remarkOnCalls(tracker *call.Tracker) {
	for _, remark := range calls.Remarks(tracker) {
		j.caution(errors.New(remark))
	}
	if why := calls.Approximation(tracker); why != "" {
		j.caution(errors.New(why))
	}
	if tracker.Doubts().Overflow {
		j.raise(statusTrouble)
	}
}

// choosesCalls marks a command whose filter may ask about whole calls, and gives it
// the flag that finds a subscriber.
func (a *app) choosesCalls(command *cobra.Command) *cobra.Command {
	command.PreRun = func(*cobra.Command, []string) { a.flags.ofCalls = true }
	return a.numberFlag(command)
}

func (a *app) numberFlag(command *cobra.Command) *cobra.Command {
	command.Flags().Func("number", "take only the calls from or to the subscriber with these `DIGITS`, however they are written", func(text string) (err error) {
		a.flags.subscriber, err = calls.ParseSubscriber(text)
		return err
	})
	return command
}
