package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/signal"
	"slices"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/cdrscope/cdrscope/analyze"
	"github.com/cdrscope/cdrscope/analyze/repair"
	"github.com/cdrscope/cdrscope/analyze/repair/mend"
	"github.com/cdrscope/cdrscope/cmd/internal/collector"
	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/reports"
	repairreport "github.com/cdrscope/cdrscope/reports/repair"
)

func (a *app) repairCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "repair PATH -o FILE",
		Short: "Write a damaged feed or billing file again, mended",
		Long: `Repair undoes damage in transfer, puts a billing file's lengths and footer right, and
drops noise, copies of blocks and records that cannot be trusted. It never changes a
number, a time or a cause. It lists each change, and checks the result. What it drops
goes to FILE.rejected; the input is not touched.

It takes one file. If an archive or an e-mail holds several, name the one as check
does: ticket.zip/night.bin.

Exit status: 0 no call was lost, 1 one may have been, 2 nothing was written.`,
		Example: `  cdrscope repair -o mended.bin cdr_20071201090717_000001.bin
  cdrscope repair --format json -o mended.bin feed.bin`,
		Args: func(_ *cobra.Command, paths []string) error {
			if len(paths) != 1 {
				return usagef("name one file, or - for standard input")
			}
			return nil
		},
		RunE: a.job(ownAndUsualFormats, (*job).repair),
	}
}

func (j *job) repair(paths []string) error {
	switch {
	case j.out.temporary == "":
		return usagef("name the mended file with -o; it must be an ordinary file, as FILE.rejected goes beside it")
	case j.flags.filter != "":
		return usagef("repair takes the whole file; choose records with extract")
	}
	// A reader of the list that leaves early must not end the repair.
	signal.Ignore(syscall.SIGPIPE)
	listing, err := j.openBeside("-", paths)
	if err != nil {
		return err
	}
	listing.Reset(j.progress.around(listing.file))
	defer listing.Flush()
	rejected, err := j.openBeside(j.flags.output+".rejected", paths)
	if err != nil {
		return err
	}
	merger := j.merger(nil)
	defer merger.Close()
	merger.Wanted = func(input *analyze.Input) bool {
		return !j.out.isTemporary(input.Name) && !rejected.isTemporary(input.Name)
	}
	input, err := onlyInput(merger.Survey(j.progress.watch(j.opener, paths), paths), paths[0])
	if err != nil {
		return err
	}

	collector.Scrimp()
	name, report := input.Input.Name, j.repairReport(listing)
	result, err := repair.Repair(input, j.options, repair.Output{Name: j.out.name, Kept: j.out, Rejected: rejected,
		Report: func(change mend.Change) { report.Change(name, change) }})
	if failure := j.out.Flush(); failure != nil {
		return j.out.failure(failure)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", dissect.Printable(name), err)
	}
	if err := keepRejected(rejected, result); err != nil {
		return err
	}
	for _, remark := range result.Remarks {
		j.tell(name, remark)
	}
	if result.Unread != nil {
		j.tell(name, "only its start is repaired: "+result.Unread.Error())
	}
	if result.Lost > 0 {
		j.raise(statusFailed)
	}
	listing.Flush()
	report.Result(name, result, rejected.name)
	if err := listing.Flush(); err != nil && !errors.Is(err, syscall.EPIPE) {
		j.caution(listing.failure(err))
	}
	return nil
}

// openBeside opens a further output, which is none of the inputs and is abandoned with the job.
func (j *job) openBeside(path string, inputs []string) (*output, error) {
	out, err := openOutput(path, j.stdout, j.stderr)
	if err != nil {
		return nil, err
	}
	j.beside.Store(out)
	return out, j.protectOutput(out, append([]string{j.flags.profile}, inputs...)...)
}

func (j *job) repairReport(listing *output) repairreport.Report {
	switch j.format {
	case formatJSON:
		return repairreport.JSON(listing)
	case formatCSV:
		return repairreport.CSV(listing, repairreport.Text(j.progress.around(j.stderr), reports.Style{}))
	}
	return repairreport.Text(listing, j.styleFor(listing.file))
}

// onlyInput returns the one input at a path, which may be a folder or an archive with clutter beside it.
func onlyInput(inputs []*analyze.Surveyed, path string) (*analyze.Surveyed, error) {
	inputs = slices.DeleteFunc(inputs, func(s *analyze.Surveyed) bool { return analyze.Skippable(s.Input, s.Err) })
	switch len(inputs) {
	case 0:
		return nil, fmt.Errorf("%s: %w", dissect.Printable(path), errAllSkipped)
	case 1:
		return inputs[0], nil
	}
	return nil, fmt.Errorf("%s holds more than one input; name the one to repair, such as %s", dissect.Printable(path), dissect.Printable(inputs[0].Input.Name))
}

// keepRejected leaves a file of rejected octets only if this repair has any.
func keepRejected(rejected *output, result *repair.Result) error {
	if result.Rejected > 0 || rejected.temporary == "" {
		return rejected.commit()
	}
	rejected.discard()
	if err := os.Remove(rejected.name); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return rejected.failure(err)
	}
	return nil
}
