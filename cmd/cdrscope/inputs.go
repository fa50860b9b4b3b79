package main

import (
	"errors"
	"fmt"
	"iter"

	"github.com/cdrscope/cdrscope/analyze"
	"github.com/cdrscope/cdrscope/dissect"
)

// Why a file in a folder or an archive is skipped.
var (
	errSkippedEmpty   = errors.New("empty")
	errSkippedForeign = errors.New("none of our formats")
)

var errAllSkipped = errors.New("no file in it is of a format that cdrscope reads; if you know what they are, say so with --as")

// roll lists the inputs that gave no scan.
type roll interface {
	Skipped(file string, why error)
	Unreadable(file string, why error)
}

// spokenRoll tells of skipped inputs on standard error, where unreadable ones
// have been complained of already.
type spokenRoll struct{ *job }

func (r spokenRoll) Skipped(file string, why error) { r.tell(file, "skipped: "+why.Error()) }

func (spokenRoll) Unreadable(string, error) {}

// scans yields a scan of each input at the paths. It complains of those that
// cannot be opened or read to their end, and goes on with the others.
func (j *job) scans(paths []string) iter.Seq2[*analyze.Input, *analyze.Scan] {
	return j.scansFor(spokenRoll{j}, paths)
}

// scansFor is [job.scans] for output that lists the inputs which gave no scan.
func (j *job) scansFor(absent roll, paths []string) iter.Seq2[*analyze.Input, *analyze.Scan] {
	return j.scansOf(j.progress.watch(j.opener, paths).Inputs(paths...), absent, paths)
}

// scansOf is [job.scansFor] on inputs that the caller has got from the paths.
func (j *job) scansOf(inputs iter.Seq[*analyze.Input], absent roll, paths []string) iter.Seq2[*analyze.Input, *analyze.Scan] {
	return func(yield func(*analyze.Input, *analyze.Scan) bool) {
		scanner := analyze.NewScanner(j.options)
		for input := range inputs {
			if j.out.isTemporary(input.Name) {
				continue
			}
			if j.prepare != nil {
				j.prepare(input)
			}
			input.Waiting = func() { j.out.Flush() }
			scan, err := scanner.Open(input)
			switch {
			case err != nil && j.interrupted():
				return
			case j.clutter.Hold(input, err):
			case err != nil:
				j.listAbsent(absent, input, err)
			default:
				j.admit(input, nil)
				if !yield(input, scan) || j.out.failed() {
					return
				} else if scan.Err() != nil {
					j.complain(input.Name, scan.Err())
				}
				scanner.Finish(scan)
			}
		}
		j.listTheRest(absent, paths)
	}
}

// listTheRest lists the inputs whose fate waited on all the others.
func (j *job) listTheRest(absent roll, paths []string) {
	for _, held := range j.clutter.Release() {
		j.listAbsent(absent, held.Input, held.Err)
	}
	for _, path := range j.requireOneTaken(paths) {
		absent.Unreadable(path, errAllSkipped)
	}
}

func (j *job) listAbsent(absent roll, input *analyze.Input, err error) {
	if why := j.admit(input, err); why != nil {
		absent.Skipped(input.Name, why)
	} else {
		absent.Unreadable(input.Name, err)
	}
}

// admit takes note of how opening an input went. It complains of a failure,
// unless the input is only to be skipped: then it returns why.
func (j *job) admit(input *analyze.Input, err error) (skipped error) {
	switch {
	case input.Listed && errors.Is(err, analyze.ErrEmpty):
		skipped = errSkippedEmpty
	case input.Listed && err == analyze.ErrUnrecognised:
		skipped = errSkippedForeign
	case input.Listed && errors.Is(err, analyze.ErrUnrecognised):
		skipped = err // it has a better reason
	case err != nil:
		j.complain(input.Name, err)
	}
	j.origins[input.Origin] = j.origins[input.Origin] || skipped == nil
	return skipped
}

// requireOneTaken makes it a failure that all of a folder or archive was skipped,
// and returns the paths of which that is so.
func (j *job) requireOneTaken(paths []string) (barren []string) {
	for _, path := range paths {
		if taken, seen := j.origins[path]; seen && !taken {
			j.complain(path, errAllSkipped)
			barren = append(barren, path)
		}
	}
	return barren
}

// complain reports that the job could not be done for one input.
func (j *job) complain(name string, err error) {
	j.tell(name, err.Error())
	j.raise(statusTrouble)
}

// tell says something about an input on standard error.
func (j *job) tell(name, what string) {
	j.caution(fmt.Errorf("%s: %s", dissect.Printable(name), what))
}

// caution says something on standard error, after the output so far.
func (j *job) caution(err error) {
	j.out.Flush()
	printError(j.progress.around(j.stderr), err)
}
