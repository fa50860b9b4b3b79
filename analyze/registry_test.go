package analyze_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/cdrscope/cdrscope/analyze"
	"github.com/cdrscope/cdrscope/corpus"
	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/rules"
	"github.com/cdrscope/cdrscope/rules/filter"
	"github.com/cdrscope/cdrscope/rules/reconcile"
)

func TestEveryRuleIsDescribedAndTried(t *testing.T) {
	// This one is about names, which a fixture does not have: see TestFileSequence.
	tried := map[rules.ID]bool{"cdb.file-sequence": true}
	// And this needs a tracker with a lower limit: see TestAReleaseIsNotBlamedForACallThatWasForgotten.
	tried["adv800.calls-forgotten"] = true
	for _, f := range slices.Concat(feedFixtures(), billingFixtures(), isupFixtures(), procedureFixtures(), captureFixtures(), inputFixtures(), doubtFixtures()) {
		tried[f.rule] = tried[f.rule] || len(f.fires) > 0 && len(f.nearMiss) > 0
	}
	// These take two inputs, and package reconcile tries each on a faulty day and a sound one.
	for _, rule := range reconcile.Rules {
		tried[rule.ID] = true
	}
	seen := map[rules.ID]bool{}
	for _, rule := range analyze.Rules() {
		assert.Regexp(t, `^[a-z0-9]+\.[a-z0-9]+(-[a-z0-9]+)*$`, rule.ID)
		assert.False(t, seen[rule.ID], "two rules are called %s", rule.ID)
		assert.NotEmpty(t, rule.Severity.String(), "%s has no severity", rule.ID)
		for what, text := range map[string]string{"clause": rule.Spec, "requirement": rule.Requirement, "causes": rule.Causes, "exercise": rule.Exercise} {
			assert.NotEmpty(t, text, "%s has no %s", rule.ID, what)
		}
		assert.True(t, tried[rule.ID], "%s lacks an input that fires it and a near miss that does not", rule.ID)
		seen[rule.ID] = true
	}
}

func TestEveryFieldCanBeFilteredOn(t *testing.T) {
	fields := analyze.Fields()
	for _, def := range fields {
		_, err := filter.Compile(def.Name, fields)
		assert.True(t, err == nil || def.Type == dissect.Undefined, "%v", err)
	}
}

func TestTheSamplesHaveTheirFaults(t *testing.T) {
	for _, sample := range corpus.Samples("adv800", "cms", "cdb", "isup") {
		var faults []corpus.Fault
		for _, finding := range scanBytes(t, sample.Data, analyze.Options{}).findings {
			faults = append(faults, corpus.Fault{Rule: finding.Rule.ID, Record: finding.Record})
		}
		assert.Equal(t, sample.Faults, faults, sample.Name)
	}
}

func TestARecordingNamesFieldsThatExist(t *testing.T) {
	known := map[string]bool{"": true}
	for _, def := range analyze.Fields() {
		known[def.Name] = true
	}
	for _, format := range append(analyze.Formats(), "csv") {
		r := analyze.Describe(format).Recording
		for _, name := range []string{r.Answer, r.Duration, r.Cause, r.Name, r.Calling[0], r.Calling[1], r.Called[0], r.Called[1]} {
			assert.True(t, known[name], "%s: %s", format, name)
		}
	}
}
