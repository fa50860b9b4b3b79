package main

import (
	"fmt"
	"os"

	"github.com/cdrscope/cdrscope/analyze"
	intake "github.com/cdrscope/cdrscope/analyze/input"
)

// protect refuses an output file that is one of the inputs: a path by any of its
// names, or a file that a folder among them leads to and that would not be skipped.
func (j *job) protect(paths ...string) error { return j.protectOutput(j.out, paths...) }

func (j *job) protectOutput(out *output, paths ...string) error {
	target, err := out.existing()
	if err != nil || !target.Mode().IsRegular() {
		return nil
	}
	for _, path := range paths {
		input, err := os.Stat(intake.Holder(path))
		if path == "-" {
			input, err = j.stdin.Stat()
		}
		switch {
		case err != nil || !os.SameFile(input, target) && !(input.IsDir() && j.leadsTo(path, target)):
		case out.temporary == "":
			return fmt.Errorf("%s goes to a file that is an input; send it elsewhere", out.name)
		default:
			return fmt.Errorf("%s is an input, and would be overwritten; give the output another name", out.name)
		}
	}
	return nil
}

// leadsTo reports whether reading a folder would take the target for an input.
func (j *job) leadsTo(folder string, target os.FileInfo) bool {
	if target.Size() == 0 {
		return false
	}
	for file := range (analyze.Opener{}).Files(folder) {
		if file.Size != target.Size() {
			continue
		}
		if info, err := os.Stat(file.Name); err == nil && os.SameFile(info, target) && j.isTaken(file) {
			return true
		}
	}
	return false
}

func (j *job) isTaken(file analyze.File) bool {
	var roll analyze.Roll
	for input := range file.Inputs() {
		_, err := analyze.Open(input, analyze.Options{Format: j.options.Format, SkipRules: true})
		if !roll.Hold(input, err) && !analyze.Skippable(input, err) {
			return true
		}
	}
	for _, held := range roll.Release() {
		if !analyze.Skippable(held.Input, held.Err) {
			return true
		}
	}
	return false
}
