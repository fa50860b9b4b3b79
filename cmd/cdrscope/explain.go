package main

import (
	"errors"
	"fmt"
	"iter"
	"slices"

	"github.com/spf13/cobra"

	"github.com/cdrscope/cdrscope/analyze"
	"github.com/cdrscope/cdrscope/analyze/explain"
	"github.com/cdrscope/cdrscope/cmd/internal/collector"
	"github.com/cdrscope/cdrscope/dissect/call"
	explainreport "github.com/cdrscope/cdrscope/reports/explain"
)

func (a *app) explainCommand() *cobra.Command {
	var why string
	command := &cobra.Command{
		Use:   "explain PATH...",
		Short: "Say what the faulty calls have in common, and since when",
		Long: `Explain takes each rule that gave errors or warnings, or the calls that --why chooses,
and looks for up to three conditions under which they are far more common: a field's
value, its absence, a number's prefix, a run of circuits, a file, a link or a span of time.
Each explanation is a filter for calls -Y. -Y narrows the calls that are compared.`,
		Example: `  cdrscope explain /var/spool/cdr
  cdrscope explain --why 'call.outcome == failed' trace.pcap
  cdrscope explain --why '!call.name' -Y 'call.route_out == 2001' /var/spool/cdr
  cdrscope explain --why 'call.start >= "2008-03-18 02:00"' before.bin after.bin`,
		Args:   needsPaths,
		PreRun: func(*cobra.Command, []string) { a.flags.ofCalls = true },
	}
	command.RunE = a.job(usualFormats, func(j *job, paths []string) error { return j.explain(paths, why, readingFlags(command)) })
	command.Flags().StringVar(&why, "why", "", "explain the calls that match this `FILTER`, instead of those with findings")
	command.RegisterFlagCompletionFunc("why", completeFields)
	return command
}

// readingFlags returns the flags that another command needs, to read the inputs in the same way.
func readingFlags(command *cobra.Command) (words []string) {
	for _, name := range []string{"as", "variant", "profile"} {
		if flag := command.Flags().Lookup(name); flag.Changed {
			words = append(words, "--"+name, flag.Value.String())
		}
	}
	return words
}

func (j *job) explain(paths []string, whyText string, flags []string) error {
	why, err := j.compile(whyText, j.fields())
	if err != nil {
		return err
	}
	j.options.SkipRules, j.options.FindLosses = why != nil && !why.UsesFindings() && !j.choice.UsesFindings(), true
	collector.Keep(collector.BesidePage)
	merger := j.merger(j.ownUp)
	defer merger.Close()
	inputs := j.survey(merger, paths)
	if !slices.ContainsFunc(inputs, func(s *analyze.Surveyed) bool { return s.Err == nil }) {
		return nil
	}

	var joined *call.Tracker
	read := func(tracker *call.Tracker, ended func(*analyze.Scan)) iter.Seq[*analyze.Scan] {
		joined = tracker
		return reread(merger, inputs)(tracker, ended)
	}
	troubles := explain.Run(explain.Question{Why: why, Among: j.choice.Filter, Fields: j.fields(), Zone: j.flags.zone}, read)
	if j.flags.zone.String() != "UTC" {
		flags = append(flags, "--tz", j.flags.zone.String())
	}
	switch j.format {
	case formatJSON:
		explainreport.JSON(j.out, troubles)
	case formatCSV:
		explainreport.CSV(j.out, troubles)
	default:
		explainreport.Text(j.out, j.style, troubles, append(flags, paths...))
	}
	if len(troubles) == 0 {
		j.sayNothingToExplain(why != nil)
	}
	if merger.Crowded {
		j.caution(errCrowded)
	}
	j.remarkOnCalls(joined)
	return nil
}

func (j *job) sayNothingToExplain(asked bool) {
	words := "no errors or warnings, so nothing to explain; --why FILTER explains any set of calls"
	if asked {
		words = "no call matches --why, so nothing to explain"
	}
	if j.format == formatText {
		fmt.Fprintln(j.out, words)
	} else {
		j.caution(errors.New(words))
	}
}

// reread reads surveyed inputs as often as it is asked to. The merger's own complaints
// are made only the first time.
func reread(merger *analyze.Merger, inputs []*analyze.Surveyed) explain.Reading {
	return func(tracker *call.Tracker, ended func(*analyze.Scan)) iter.Seq[*analyze.Scan] {
		return func(yield func(*analyze.Scan) bool) {
			complain := merger.Ended
			merger.Options.Calls, merger.Ended = tracker, func(scan *analyze.Scan) {
				ended(scan)
				if complain != nil {
					complain(scan)
				}
			}
			merger.Merge(inputs)(yield)
			merger.Ended = nil
		}
	}
}
