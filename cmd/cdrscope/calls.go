package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/cdrscope/cdrscope/analyze/calls"
	callsreport "github.com/cdrscope/cdrscope/reports/calls"
)

func (a *app) callsCommand() *cobra.Command {
	var id string
	var columns []string
	command := &cobra.Command{
		Use:   "calls PATH...",
		Short: "Join records into calls",
		Long: `Calls joins records into calls, and lists each with its outcome and duration. The
inputs are merged by time, whatever their names. -Y is judged on the whole call, which has
the fields call.* and those of all its records, and -e picks any of them as columns.`,
		Example: `  cdrscope calls /var/spool/cdr
  cdrscope calls --number '(613) 555-0164' captures/
  cdrscope calls -e call.start,call.duration,call.route_out --tz America/Toronto -o calls.xlsx spool/
  cdrscope calls --call 245-16-1/245-16-2/12 trace.pcap
  cdrscope calls --format csv -Y 'call.outcome == answered && call.duration < 3' feed.bin`,
		Args: needsPaths,
		RunE: a.job(tableFormats, func(j *job, paths []string) error { return j.calls(paths, id, columns) }),
	}
	command.Flags().StringVar(&id, "call", "", "draw the call with this `ID`, from the list's Call column, as a ladder or a timeline")
	columnsFlag(command, &columns)
	return a.choosesCalls(command)
}

func (j *job) calls(paths []string, id string, columns []string) error {
	if err := j.resolve(columns); err != nil {
		return err
	}
	j.choice.Fields = columns
	render, sayOverflow := j.callsRenderer()
	isDrawn := id != "" && j.format == formatText && columns == nil // and so shows findings
	drawing, listed := drawing{job: j, id: id}, 0
	joiner := calls.NewJoiner(func(call *calls.Call) {
		isListed := id == "" || call.Is(id)
		if isListed {
			listed++
		}
		if isDrawn {
			drawing.add(call)
		} else if isListed {
			render(call)
		}
	})
	joiner.Trace, joiner.Choice, joiner.Lends = id, j.choice, !isDrawn
	joiner.OnlyColumns = columns != nil && id == "" && j.format != formatJSON
	j.options.SkipRules, j.options.FindLosses, j.options.Calls = !isDrawn && !j.choice.UsesFindings(), true, joiner.Tracker()
	records := j.merged(paths, j.ownUp)
	if isDrawn {
		records = drawing.records(paths, joiner)
	}
	for scan := range records {
		joiner.Add(scan)
	}
	joiner.Close()
	drawing.draw()
	switch overflow := joiner.Tracker().Doubts().Overflow; {
	case listed == 0 && id != "":
		return fmt.Errorf("there is no call %q; without --call, the second column gives each call's ID", id)
	case overflow:
		sayOverflow()
	case listed == 0 && j.status == statusDone:
		j.caution(errors.New("no calls were found"))
	case joiner.Forgot():
		j.caution(errors.New("a call has too many records to list them all"))
	}
	j.remarkOnCalls(joiner.Tracker())
	return nil
}

// callsRenderer also returns how to end a list that is not exact, as too many calls were up.
func (j *job) callsRenderer() (render callsreport.Renderer, sayOverflow func()) {
	inText := func() { callsreport.TextOverflow(j.out) }
	switch {
	case j.format == formatJSON:
		return callsreport.JSON(j.out, j.choice.Fields), func() { callsreport.JSONOverflow(j.out) }
	case j.choice.Fields != nil:
		return callsreport.Columns(j.table(j.choice.Fields)), func() {} // only standard error has a place for it
	case j.format == formatCSV:
		return callsreport.CSV(j.sink())
	}
	return callsreport.Text(j.out, j.style), inText
}
