//go:build unix

package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
)

// compilersProfile is where the Go compiler looks for what to inline.
const compilersProfile = "cmd/cdrscope/default.pgo"

// profile runs the trials and the questions, and merges where their time went into the compiler's profile.
func (b bench) profile() error {
	const runs = 12 // as a run gives only some thirty samples
	if err := b.build("-tags=profiled", "-trimpath", "-pgo=off"); err != nil {
		return err
	}
	os.Setenv("CDRSCOPE_PROFILES", b.folder)
	inputs := speedInputs()
	for _, asked := range everyQuestion(1) {
		asked.trials = nil
		for _, q := range asked.list {
			asked.trials = append(asked.trials, trial{args: q.args})
		}
		inputs = append(inputs, asked.input)
	}
	for _, input := range inputs {
		path, _, err := input.create(b.folder, "input")
		if err != nil {
			return err
		}
		for _, t := range slices.Repeat(input.trials, runs) {
			if _, _, err := measure(slices.Concat([]string{b.binary}, t.args, []string{path})); err != nil {
				return err
			}
		}
	}
	profiles, _ := filepath.Glob(filepath.Join(b.folder, "*.pprof"))
	target, err := filepath.Abs(compilersProfile)
	if err != nil {
		return err
	}
	// The binary is named without its folder, which would otherwise be kept in the profile.
	merge := exec.Command("go", slices.Concat([]string{"tool", "pprof", "-proto", "-output", target, filepath.Base(b.binary)}, profiles)...)
	merge.Dir = b.folder
	if output, err := merge.CombinedOutput(); err != nil {
		return fmt.Errorf("merging the profiles: %w\n%s", err, output)
	}
	return nil
}
