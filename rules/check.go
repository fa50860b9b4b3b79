package rules

import "github.com/cdrscope/cdrscope/dissect"

// Check is a rule and the way to judge it on a subject: a dissector's typed
// content, with whatever the rule's package remembers of earlier records.
type Check[Subject any] struct {
	Rule
	// Applies says whether the subject exercises the rule. Nil means always.
	Applies func(Subject) bool
	// Judge reports what is wrong with a subject that the rule applies to.
	Judge func(*Pass, Subject)
}

// Checks is a list of checks on one kind of subject, in the specification's order.
type Checks[Subject any] []*Check[Subject]

// Rules returns the checks' rules.
func (checks Checks[Subject]) Rules() []*Rule {
	rules := make([]*Rule, len(checks))
	for i, check := range checks {
		rules[i] = &check.Rule
	}
	return rules
}

// Bind returns a function that runs the checks on a subject, within a pass.
func (checks Checks[Subject]) Bind(pass *Pass) func(Subject) {
	type step struct {
		applies func(Subject) bool
		judge   func(*Pass, Subject)
		tally   int
	}
	steps := make([]step, len(checks))
	for i, check := range checks {
		steps[i] = step{check.Applies, check.Judge, pass.tallyOf(&check.Rule)}
	}
	return func(subject Subject) {
		for i := range steps {
			if step := &steps[i]; step.applies == nil || step.applies(subject) {
				pass.running = step.tally
				if !pass.hidden {
					pass.tallies[step.tally].Checked++
				}
				step.judge(pass, subject)
			}
		}
	}
}

// BindStateless is [Checks.Bind] for checks that leave nothing behind for a later
// record. They do not run on a record whose findings nobody will see.
func (checks Checks[Subject]) BindStateless(pass *Pass) func(Subject) {
	judge := checks.Bind(pass)
	return func(subject Subject) {
		if !pass.hidden {
			judge(subject)
		}
	}
}

// Set is the rules of one specification.
type Set struct {
	Rules []*Rule
	// Start returns a checker for one input. It keeps any state that spans
	// records, and ignores records of other protocols.
	Start func(*Pass) Checker
	// SkipsFrames says that its checker need not be shown captured frames, only the
	// datagrams or blocks in them.
	SkipsFrames bool
}

// Checker judges the records of one input, in order.
type Checker func(*dissect.Record)
