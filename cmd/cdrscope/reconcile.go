package main

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/cdrscope/cdrscope/analyze"
	"github.com/cdrscope/cdrscope/analyze/reconcile"
	"github.com/cdrscope/cdrscope/reports/html"
	reconcilereport "github.com/cdrscope/cdrscope/reports/reconcile"
)

func (a *app) reconcileCommand() *cobra.Command {
	var all bool
	command := &cobra.Command{
		Use:   "reconcile PATH...",
		Short: "Compare billing records with the signalling of the same calls",
		Long: `Reconcile asks whether every call is billed once, and rightly. Give it a capture, and
billing files, a feed or a CSV of the same calls, in any order. It finds the offset
between their clocks, matches the calls, and says how many seconds were billed too
much and too little. Calls at a time or on a link that only one side covers are
counted as "outside", and not judged.

Without a capture, --against names the records that are taken for the truth.

With -o FILE.html the result is a page that links each finding to its annotated record
and its ladder. The exit status is that of check.`,
		Example: `  cdrscope reconcile spool/ probe/
  cdrscope reconcile mediation.csv --against spool/
  cdrscope reconcile --tolerance 6s partner.csv probe.pcap -o dispute.html
  cdrscope reconcile --format csv billing.bin probe.pcap`,
		Args: needsPaths,
	}
	command.Flags().BoolVar(&all, "all", false, "in text, show every finding, not the first few of each rule")
	against, tolerance, failOn := againstFlag(command), toleranceFlag(command), failOnFlag(command)
	command.RunE = a.job(verdictAndPageFormats, func(j *job, paths []string) error {
		j.options.FailOn = failOn()
		var page *html.Report
		if j.writesPage() {
			page = j.newHTMLReport("Reconciliation", html.DefaultLimits())
		}
		merger := j.merger(nil)
		defer merger.Close()
		if err := j.protect(*against...); err != nil {
			return err
		}
		inputs := j.survey(merger, paths)
		sides := reconcile.Sort(inputs)
		if len(*against) > 0 {
			sides = reconcile.Against(inputs, j.survey(merger, *against))
		}
		unread := j.status == statusTrouble
		result, err := reconcile.Run(sides, reconcile.Options{Options: j.options, Tolerance: *tolerance})
		if err != nil {
			return err
		}
		defer result.Close()
		if unread {
			result.AddDoubt(errors.New("an input could not be read"))
		}
		if page != nil {
			reconcilereport.Page(page, result)
			j.fillReconciliation(page, merger, sides.All())
			err = page.Write(j.out, html.Front{})
		} else {
			j.writeReconciliation(result, all)
		}
		j.qualifyReconciliation(result)
		return err
	})
	return command
}

// toleranceFlag adds --tolerance to a command. It takes seconds, with a unit or without.
func toleranceFlag(command *cobra.Command) *time.Duration {
	tolerance := reconcile.DefaultTolerance
	command.Flags().Func("tolerance", "let a billed duration differ by this `TIME`, such as 0.5 or 6s (default 2s)", func(text string) (err error) {
		if _, err := strconv.ParseFloat(text, 64); err == nil {
			text += "s"
		}
		tolerance, err = time.ParseDuration(strings.ReplaceAll(text, " ", ""))
		if err != nil || tolerance < 0 {
			return errors.New("give a time of 0 or more, such as 2, 0.5s or 1m")
		}
		tolerance = max(tolerance, time.Nanosecond) // to the library, zero means the default
		return nil
	})
	return &tolerance
}

// survey looks into the inputs at the paths. It complains as [job.scans] does.
func (j *job) survey(merger *analyze.Merger, paths []string) []*analyze.Surveyed {
	surveyed := merger.Survey(j.progress.watch(j.opener.WithTables(j.options.Profile), paths), paths)
	for _, s := range surveyed {
		j.noteOpened(s.Input, s.Err)
	}
	j.listTheRest(spokenRoll{j}, paths)
	return surveyed
}

func againstFlag(command *cobra.Command) *[]string {
	return command.Flags().StringArray("against", nil, "take the calls at `PATH` for the truth, in place of a capture; may be repeated")
}

func (j *job) writeReconciliation(result *reconcile.Result, all bool) {
	switch {
	case j.format == formatJSON:
		reconcilereport.JSON(j.out, result)
	case j.format == formatCSV:
		reconcilereport.CSV(j.out, result)
	case j.format == formatJUnit:
		reconcilereport.JUnit(j.out, result, j.options.FailOn)
	case all:
		reconcilereport.Text(j.out, j.style, result, 0)
	default:
		reconcilereport.Text(j.out, j.style, result, findingsPerRule)
	}
}

// qualifyReconciliation is [job.qualify], with the figures that a CSV has no place for.
func (j *job) qualifyReconciliation(result *reconcile.Result) {
	if j.format == formatCSV && result.Reconciled {
		j.tell(result.File, fmt.Sprintf("%s: %s", result.Verdict, result.Figures()))
	}
	j.qualify(&result.Summary)
}

// fillReconciliation reads the inputs again, into the page. Their own findings are
// left to check, and a filter has chosen the calls already.
func (j *job) fillReconciliation(page *html.Report, merger *analyze.Merger, inputs []*analyze.Surveyed) {
	merger.Options.SkipRules, merger.Options.Filter, merger.Ended, merger.Failed = true, nil, nil, nil
	calls := page.FollowCalls()
	for _, s := range inputs {
		input, done := s.Reopen()
		html.Prepare(input)
		if scan, err := analyze.Open(input, merger.Options); err != nil {
			page.Unreadable(input.Name, err)
		} else {
			addToReport(page.Begin(input, scan), calls, scan)
		}
		done()
	}
	if calls.OutOfOrder() {
		page.RejoinCalls(merger.Merge(inputs))
	}
}
