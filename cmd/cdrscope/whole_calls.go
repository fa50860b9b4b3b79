package main

import (
	"errors"
	"iter"
	"slices"

	"github.com/cdrscope/cdrscope/analyze"
	"github.com/cdrscope/cdrscope/analyze/calls"
	"github.com/cdrscope/cdrscope/dissect/call"
)

// withWholeCalls does a command's work on records. If they are chosen or shown by what their
// calls turn out to be, it first reads the inputs for those.
func (j *job) withWholeCalls(paths []string, work func(*job, []string) error) error {
	choice := &calls.Choice{Number: j.flags.subscriber, ID: j.flags.call}
	if j.options.Filter.UsesCalls() {
		choice.Filter = j.options.Filter
	}
	choice.Fields = slices.DeleteFunc(slices.Clone(j.flags.columns), func(name string) bool { return !call.IsField(name) })
	if j.flags.ofCalls || !choice.Narrows() && len(choice.Fields) == 0 {
		return work(j, paths)
	}
	kept, err := j.opener.KeepPipes(paths...)
	if err != nil {
		return err
	}
	defer kept.Close()
	// The work will read the inputs again, and make every complaint about them.
	merger := j.merger(nil)
	defer merger.Close()
	merger.Ended, merger.Failed, merger.Options.Filter, merger.Options.SkipRules = nil, nil, nil, !choice.UsesFindings()
	index, tracker := calls.NewIndex(choice, func(tracker *call.Tracker) iter.Seq[*analyze.Scan] {
		merger.Options.Calls = tracker
		return merger.Records(j.opener.WithTables(j.options.Profile), paths, func(*analyze.Input, error) {})
	})
	j.remarkOnCalls(tracker)
	j.options.CallIndex = index
	return errors.Join(work(j, paths), index.Close())
}
