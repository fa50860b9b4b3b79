package main

import (
	"cmp"
	"fmt"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/cdrscope/cdrscope/analyze"
	"github.com/cdrscope/cdrscope/analyze/explain"
	"github.com/cdrscope/cdrscope/analyze/extract"
	"github.com/cdrscope/cdrscope/cmd/internal/collector"
	"github.com/cdrscope/cdrscope/dissect/call"
	"github.com/cdrscope/cdrscope/reports/html"
)

// The unit of --max-size, and the most that the limits may be raised to.
const (
	megabyte     = 1_000_000
	maxMegabytes = 500 // a browser's longest string is not much more
	maxContext   = 100
)

func (a *app) reportCommand() *cobra.Command {
	var title, key string
	var redacts bool
	limits := html.DefaultLimits()
	command := &cobra.Command{
		Use:   "report PATH... -o FILE.html",
		Short: "Write an annotated report as one HTML file",
		Long: `Report writes one page that opens offline: the verdict, the findings, the annotated
records, the calls with their ladders, and charts. It prints as a listing of the
faulty records.

The page holds every record if they fit. If not, it prefers the faulty records and
their neighbours, and says what it left out. The exit status is 0 whatever the
verdict, and 2 if an input could not be read.

--redact makes a page that can go to a vendor: it replaces numbers, names and all free
text as extract does, and keeps the verdict. File names and the title stay as they are.`,
		Example: `  cdrscope report feed.bin -o feed.html
  cdrscope report --redact trace.pcap -o vendor.html
  cdrscope report --title 'Ticket 4711' --limit 200 ticket.zip -o ticket.html`,
		Args: needsPaths,
	}
	flags := command.Flags()
	flags.StringVar(&title, "title", "", "head the page with this `TEXT` instead of the input's name")
	flags.IntVar(&limits.Faulty, "limit", limits.Faulty, "hold only `N` faulty records, the first to break each rule, and an input's first N (default all that fit)")
	flags.Lookup("limit").DefValue = "0" // which the help leaves out
	flags.IntVar(&limits.Context, "context", limits.Context, "if not all records fit, keep `N` on each side of a faulty one")
	megabytes := flags.Int("max-size", limits.Size/megabyte, "let the records and calls take up to `MB` megabytes")
	flags.BoolVar(&redacts, "redact", false, "replace subscribers' numbers and names")
	flags.StringVar(&key, "key", "", "make the replacements the same in every run with this `SECRET`")
	failOn := failOnFlag(command)
	command.RunE = a.job(pageFormats, func(j *job, paths []string) error {
		switch {
		case limits.Faulty < 0:
			return usagef("--limit must be 0 or more")
		case limits.Context < 0 || limits.Context > maxContext:
			return usagef("--context must be from 0 to %d", maxContext)
		case *megabytes < 1 || *megabytes > maxMegabytes:
			return usagef("--max-size must be from 1 to %d", maxMegabytes)
		case key != "" && !redacts:
			return usagef("--key has no effect without --redact")
		case isTerminal(j.out.file):
			return usagef("a report is a web page: name a file for it with -o FILE.html")
		}
		limits.Size, j.options.FailOn = *megabytes*megabyte, failOn()
		options := j.htmlOptions(title, limits)
		options.Redacted = redacts
		report := html.New(options)
		if redacts {
			j.fillRedactedReport(report, paths, key)
		} else {
			kept, err := j.opener.KeepPipes(paths...)
			if err != nil {
				return err
			}
			defer kept.Close()
			j.fillReport(report, paths)
		}
		return report.Write(j.out, html.Front{})
	})
	return command
}

// fillReport scans the inputs at the paths into a report.
func (j *job) fillReport(report *html.Report, paths []string) {
	calls, series := report.FollowCalls(), call.NewTracker(call.Options{})
	isFirst := true
	for input, scan := range j.scansFor(report, paths) {
		// The findings must be those of check, which judges billing files together and
		// by their sound blocks alone, and any other input with no calls before it.
		if !scan.Continue(series) && isFirst {
			calls.Serve(scan)
		}
		isFirst = false
		addToReport(report.Begin(input, scan), calls, scan)
	}
	j.finishReport(report, calls, j.options, func(merger *analyze.Merger) []*analyze.Surveyed {
		opener := j.opener
		opener.Digest = false
		return merger.Survey(opener, paths)
	})
}

// finishReport reads the inputs again if their calls overlap, or if there are findings to explain.
// The first reading has made every complaint about them.
func (j *job) finishReport(report *html.Report, calls *html.Calls, options analyze.Options, survey func(*analyze.Merger) []*analyze.Surveyed) {
	// A filter is about the original's numbers, so it cannot say among which redacted calls to explain.
	explains := report.HasTrouble() && options.Filter == j.options.Filter
	if j.interrupted() || !explains && !calls.OutOfOrder() {
		return
	}
	merger := j.merger(nil)
	defer merger.Close()
	merger.Options, merger.Ended, merger.Failed = options, nil, nil
	inputs := survey(merger)
	if calls.OutOfOrder() {
		report.RejoinCalls(merger.Merge(inputs))
	}
	if explains {
		merger.Options.Filter = nil
		report.Explain(explain.Question{Among: options.Filter, Fields: j.fields(), Zone: j.flags.zone}, reread(merger, inputs))
	}
}

// fillRedactedReport is [job.fillReport] on a redacted copy of each input, so that
// the page never sees a number or a name.
func (j *job) fillRedactedReport(report *html.Report, paths []string, key string) {
	copies := extract.NewCopies(key)
	defer copies.Close()
	j.opener.Digest, j.prepare = false, nil
	calls, originalSeries, series := report.FollowCalls(), call.NewTracker(call.Options{}), call.NewTracker(call.Options{})
	var all []*extract.Copy
	giveUp := func(name string, err error) {
		j.complain(name, err)
		report.Unreadable(name, err)
	}
	for input, original := range j.scansFor(report, paths) {
		original.Continue(originalSeries)
		redacted, err := copies.Add(input, original, j.options)
		if err != nil {
			giveUp(input.Name, err)
			continue
		}
		redacted.Read(func(input *analyze.Input) {
			html.Prepare(input)
			scan, err := analyze.Open(input, redacted.Options())
			if err != nil {
				giveUp(input.Name, fmt.Errorf("once it is redacted, %w", err))
				return
			}
			if !scan.Continue(series) && len(all) == 0 {
				calls.Serve(scan)
			}
			part := report.Begin(input, scan)
			part.CopyOf(redacted.Original)
			addToReport(part, calls, scan)
			all = append(all, redacted)
		})
	}
	options := analyze.Options{Format: j.options.Format, Variant: j.options.Variant, Profile: j.options.Profile.WithoutProse()}
	j.finishReport(report, calls, options, func(merger *analyze.Merger) (surveyed []*analyze.Surveyed) {
		for _, redacted := range all {
			redacted.Read(func(input *analyze.Input) { surveyed = append(surveyed, merger.SurveyInput(input)) })
		}
		return surveyed
	})
}

// addToReport runs a scan to its end.
func addToReport(part *html.Input, calls *html.Calls, scan *analyze.Scan) {
	for scan.Step() {
		if scan.Chosen() {
			part.Add()
		}
		calls.Add(scan)
	}
	part.End()
}

// newHTMLReport returns a report that names the job's profile and filter, and
// has the job make each input ready for it.
func (j *job) newHTMLReport(title string, limits html.Limits) *html.Report {
	return html.New(j.htmlOptions(title, limits))
}

// htmlOptions also has the job open its inputs as a page needs them.
func (j *job) htmlOptions(title string, limits html.Limits) html.Options {
	j.opener.Digest, j.prepare = true, html.Prepare
	collector.Keep(collector.BesidePage)
	options := html.Options{Title: title, Version: version(), Limits: limits}
	if profile := j.options.Profile; profile != nil {
		options.Profile = cmp.Or(profile.Name, filepath.Base(profile.File))
	}
	if j.options.Filter != nil {
		options.Filter = j.options.Filter.String()
	}
	return options
}
