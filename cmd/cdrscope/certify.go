package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/cdrscope/cdrscope/analyze"
	"github.com/cdrscope/cdrscope/analyze/certify"
	"github.com/cdrscope/cdrscope/analyze/reconcile"
	"github.com/cdrscope/cdrscope/corpus/vectors"
	"github.com/cdrscope/cdrscope/reports/certificate"
	"github.com/cdrscope/cdrscope/reports/html"
	"github.com/cdrscope/cdrscope/rules"
)

type certifyFlags struct {
	vectors, log    string
	baseline, plan  string
	against         *[]string
	requireCoverage bool
	particulars     certify.Particulars
}

func (a *app) certifyCommand() *cobra.Command {
	var flags certifyFlags
	command := &cobra.Command{
		Use:   "certify {PATH... | --vectors DIR --cpe-log FILE}",
		Short: "Give a switch or a terminal a verdict, requirement by requirement",
		Long: `Certify lists every requirement in its specification's order, as pass, fail,
deviation, waived or not-exercised, and says what traffic would exercise those that were not.
A deviation is a requirement with a warning. The verdict is inconclusive until a profile
waives it or gives it another severity.

A switch is judged on the records that it sent, all paths together, and with --plan
on the test calls that 'cdrscope plan' asked for. A terminal is judged
on its log (CSV, JSON lines or key=value lines) of the stimulus that
'cdrscope vectors' wrote.

With -o FILE.html the result is a certificate to print and sign, linked to the
annotated records.`,
		Example: `  cdrscope certify --require-coverage day1.bin day2.bin
  cdrscope certify --plan plan.csv --tz America/Toronto day.bin
  cdrscope certify --profile lab.yaml -o certificate.html /var/spool/cdr
  cdrscope certify --baseline last.json --format json -o now.json day.bin
  cdrscope certify --vectors run7 --cpe-log terminal.csv --equipment 'CM-200, release 4.1'`,
		Args: func(command *cobra.Command, paths []string) error { return flags.checkArgs(command, paths) },
	}
	command.Flags().StringVar(&flags.vectors, "vectors", "", "judge a terminal by the vectors in the folder `DIR`")
	command.Flags().StringVar(&flags.log, "cpe-log", "", "read the terminal's log from `FILE`, or - for standard input")
	command.Flags().BoolVar(&flags.requireCoverage, "require-coverage", false, "fail on a requirement that was not exercised")
	command.Flags().StringVar(&flags.particulars.Equipment, "equipment", "", "the model and release that was tested, as `TEXT` for the certificate")
	command.Flags().StringVar(&flags.particulars.Vendor, "vendor", "", "the vendor's `NAME`, for the certificate")
	command.Flags().StringVar(&flags.particulars.Lab, "lab", "", "the lab's `NAME`, for the certificate")
	command.Flags().StringVar(&flags.particulars.Tester, "tester", "", "the tester's `NAME`, for the certificate")
	command.Flags().StringVar(&flags.particulars.Date, "date", "", "the date of the test, as `YYYY-MM-DD` (default today)")
	command.Flags().StringVar(&flags.baseline, "baseline", "", "say what has changed since the certificate that --format json wrote to `FILE`")
	command.Flags().StringVar(&flags.plan, "plan", "", "find and judge the test calls in `FILE`, a plan that has been filled in")
	command.MarkFlagDirname("vectors")
	flags.against = againstFlag(command)
	tolerance, failOn := toleranceFlag(command), failOnFlag(command)
	command.RunE = a.job(verdictAndPageFormats, func(j *job, paths []string) error {
		j.options.FailOn, j.opener.Digest = failOn(), true
		flags.particulars.Version, flags.particulars.Release = version(), isRelease(version())
		flags.particulars.Date = cmp.Or(flags.particulars.Date, time.Now().Format(time.DateOnly))
		c := &certification{job: j, terms: certify.Options{Options: j.options, RequireCoverage: flags.requireCoverage, Particulars: flags.particulars}}
		if err := errors.Join(c.readBaseline(&flags), c.readPlan(flags.plan)); err != nil {
			return err
		}
		if j.writesPage() {
			options := j.htmlOptions("Certificate", html.DefaultLimits())
			options.Deliberate = flags.log != ""
			c.page = html.New(options)
		}
		if flags.log == "" {
			return c.certifySender(paths, *flags.against, *tolerance)
		}
		result, err := c.ofTerminal(flags.vectors, flags.log)
		if err != nil {
			return err
		}
		return c.write(result)
	})
	return command
}

func (f *certifyFlags) checkArgs(command *cobra.Command, paths []string) error {
	switch _, err := time.Parse(time.DateOnly, f.particulars.Date); {
	case err != nil && f.particulars.Date != "":
		return usagef("--date takes a day of the calendar as YYYY-MM-DD, not %q", f.particulars.Date)
	case f.vectors == "" && f.log == "":
		return needsPaths(command, paths)
	case f.vectors == "" || f.log == "":
		return usagef("a terminal needs both --vectors DIR and --cpe-log FILE")
	case f.plan != "":
		return usagef("a plan is for a switch; a terminal is judged by its vectors")
	case len(paths)+len(*f.against) > 0:
		return usagef("name a switch's files, or a terminal's vectors and log, but not both")
	}
	return nil
}

// certification is a job that ends in a certificate.
type certification struct {
	*job
	terms certify.Options
	page  *html.Report // nil unless the certificate is a web page
}

func (c *certification) readBaseline(flags *certifyFlags) error {
	if flags.baseline == "" {
		return nil
	}
	if err := c.protect(flags.baseline); err != nil {
		return err
	}
	file, err := os.Open(flags.baseline)
	if err != nil {
		return err
	}
	defer file.Close()
	c.terms.Baseline, err = certify.ReadBaseline(flags.baseline, file)
	if err != nil {
		return err
	}
	if subject := c.terms.Baseline.Subject(); (subject == certify.OfTerminal) != (flags.log != "") {
		return fmt.Errorf("%s is the certificate of a %s, and this is not", flags.baseline, subject.Noun())
	}
	return nil
}

// certifySender reconciles first, as a page must have those findings before its records.
func (c *certification) certifySender(paths, against []string, tolerance time.Duration) error {
	sender := certify.NewSender(c.terms)
	if len(against) > 0 && slices.ContainsFunc(slices.Concat(paths, against), analyze.IsPipe) {
		return usagef("a pipe can be read only once, and --against needs more; save it to a file")
	}
	if slices.ContainsFunc(paths, analyze.IsPipe) {
		c.read(sender, paths)
		if len(paths) > 1 {
			c.caution(errors.New("a pipe can be read only once, so no records were held against a capture; save it to a file for that"))
		}
		return c.write(sender.Certificate())
	}
	merger, opener := c.merger(nil), c.opener.WithTables(c.options.Profile)
	defer merger.Close()
	opener.Digest = false
	sides := reconcile.Sort(merger.Survey(opener, paths))
	isReconciled := len(against) > 0 || len(sides.Truth) > 0 && len(sides.Judged) > 0
	sender.FindMerged(merger, sides.All(), isReconciled)
	if len(against) > 0 {
		if err := c.protect(against...); err != nil {
			return err
		}
		sides = reconcile.Against(sides.All(), merger.Survey(opener, against))
	} else if !isReconciled {
		c.read(sender, paths)
		return c.write(sender.Certificate())
	}
	result, err := reconcile.Run(sides, reconcile.Options{Options: c.options, Tolerance: tolerance})
	if err != nil {
		return err
	}
	defer result.Close()
	if c.page != nil {
		for finding := range result.Findings() {
			c.page.Attach(finding.Finding)
		}
	}
	c.opener = c.opener.WithTables(c.options.Profile)
	c.read(sender, slices.Concat(paths, against))
	sender.Reconciled(result)
	return c.write(sender.Certificate())
}

// read gives a sender the inputs at the paths.
func (c *certification) read(sender *certify.Sender, paths []string) {
	inputs := c.progress.watch(c.opener, paths).Inputs(paths...)
	for input, scan := range c.scansOf(inputs, sender, paths) {
		var doubt error
		if c.page == nil {
			doubt = sender.Read(input, scan, nil)
		} else {
			part := c.page.Begin(input, scan)
			doubt = sender.Read(input, scan, part.Add)
			part.End()
		}
		if errors.Is(doubt, analyze.ErrNothingToJudge) {
			c.complain(input.Name, doubt)
		}
	}
}

func (c *certification) ofTerminal(folder, logName string) (*certify.Certificate, error) {
	if c.options.Filter != nil {
		return nil, usagef("-Y chooses a switch's records; a terminal is judged on its whole log")
	}
	in := func(name string) string { return filepath.Join(folder, name) }
	if err := c.protect(logName, in(vectors.StimulusFile), in(vectors.ExpectedFile), in(vectors.ManifestFile), in(vectors.VendorFolder)); err != nil {
		return nil, err
	}
	set, err := vectors.Open(os.DirFS(folder))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", folder, err)
	} else if c.flags.as != "" && c.flags.as != set.Format {
		return nil, usagef("the vectors in %s are for %s, not %s", folder, set.Format, c.flags.as)
	}
	var log io.Reader = c.stdin
	if logName != "-" {
		file, err := os.Open(logName)
		if err != nil {
			return nil, err
		}
		defer file.Close()
		log = file
	}
	trial := certify.Trial{Vectors: set, Log: log, Folder: filepath.ToSlash(folder), LogName: logName}
	result, err := certify.Terminal(trial, c.terms)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", logName, err)
	} else if c.page != nil {
		err = c.annotate(trial, result)
	}
	return result, err
}

// annotate puts the stimulus in the page, with the faults that were built into it
// and, on each record, what the terminal did wrong with it.
func (c *certification) annotate(trial certify.Trial, result *certify.Certificate) error {
	input := trial.Stimulus()
	certificate.AttachBreaches(c.page, result)
	c.page.List(&analyze.Input{Name: trial.LogName}, "The terminal's log", result.Inputs[0].SHA256)
	scan, err := analyze.Open(input, analyze.Options{Format: trial.Vectors.Format, Profile: deliberateFaults()})
	if err != nil {
		return err
	}
	part := c.page.Begin(input, scan)
	for scan.Next() {
		part.Add()
	}
	part.End()
	return nil
}

// deliberateFaults excuses all that is wrong with a stimulus, lest it seem to be the terminal's.
func deliberateFaults() *rules.Profile {
	profile := &rules.Profile{}
	for _, rule := range analyze.Rules() {
		profile.Waivers = append(profile.Waivers, rules.Waiver{Rule: rule.ID, Reason: "It is in the stimulus on purpose, to try the terminal."})
	}
	return profile
}

func (c *certification) write(result *certify.Certificate) error {
	c.judge(result.Verdict)
	switch {
	case c.page != nil:
		front, err := certificate.Front(result, c.page)
		if err := errors.Join(err, c.page.Write(c.out, front)); err != nil {
			return err
		}
	case c.format == formatJSON:
		certificate.JSON(c.out, result)
	case c.format == formatCSV:
		certificate.CSV(c.out, result)
	case c.format == formatJUnit:
		certificate.JUnit(c.out, result)
	default:
		certificate.Text(c.out, c.style, result)
		if c.flags.output == "" {
			return nil
		}
	}
	// What qualifies the verdict must reach a user who sees only the exit status.
	for _, remark := range result.Remarks {
		c.caution(errors.New(remark))
	}
	if result.Unjudged+result.Missing > 0 && result.Verdict == analyze.Pass {
		c.caution(fmt.Errorf("%s, %s", result.Verdict, strings.Join(result.Caveats(), ", ")))
	}
	if result.Verdict == analyze.Inconclusive || result.Verdict == analyze.Fail && result.Count(certify.Fail) == 0 {
		c.caution(fmt.Errorf("%s: %s", result.Verdict, strings.Join(result.Reasons, "; ")))
	}
	return nil
}
