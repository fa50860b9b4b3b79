package analyze_test

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cdrscope/cdrscope/analyze"
	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/dissecttest"
	"github.com/cdrscope/cdrscope/rules"
	"github.com/cdrscope/cdrscope/rules/filter"
)

// fixture is an input that breaks one rule, and a near miss that does not.
type fixture struct {
	rule     rules.ID
	fires    []byte
	nearMiss []byte
	says     string     // part of the finding's message or hint
	also     []rules.ID // other errors and warnings that the fault rightly gives
	options  analyze.Options
}

// scanned is all that a scan of a small input gave.
type scanned struct {
	analyze.Summary
	findings []rules.Finding
}

func openBytes(t testing.TB, data []byte, options analyze.Options) *analyze.Scan {
	t.Helper()
	scan, err := analyze.Open(&analyze.Input{Name: "test", Data: bytes.NewReader(data)}, options)
	require.NoError(t, err)
	return scan
}

// checkBytes only judges, where scanBytes also walks every record's fields.
func checkBytes(t testing.TB, data []byte) analyze.Summary {
	scan := openBytes(t, data, analyze.Options{})
	for scan.Next() {
	}
	return scan.Summary()
}

func scanBytes(t testing.TB, data []byte, options analyze.Options) scanned {
	t.Helper()
	scan := openBytes(t, data, options)
	findings := slices.Clone(scan.InputFindings())
	for scan.Next() {
		findings = append(findings, scan.Findings()...)
		if len(data) < 1<<20 {
			require.NoError(t, dissecttest.Covered(scan.Record()))
		}
	}
	require.NoError(t, scan.Err())
	return scanned{scan.Summary(), findings}
}

func (s scanned) of(rule rules.ID) []rules.Finding {
	return slices.DeleteFunc(slices.Clone(s.findings), func(f rules.Finding) bool { return f.Rule.ID != rule })
}

// faults lists the rules of the errors and warnings.
func (s scanned) faults() (ids []rules.ID) {
	for _, finding := range s.findings {
		if finding.Severity > rules.Note {
			ids = append(ids, finding.Rule.ID)
		}
	}
	return ids
}

// faultsOf lists those whose IDs begin so.
func (s scanned) faultsOf(prefix string) []rules.ID {
	return slices.DeleteFunc(s.faults(), func(id rules.ID) bool { return !strings.HasPrefix(string(id), prefix) })
}

func runFixtures(t *testing.T, fixtures []fixture) {
	var memo dissect.Memo[string]
	for _, f := range fixtures {
		t.Run(string(f.rule), func(t *testing.T) {
			fired := scanBytes(t, f.fires, f.options)
			found := fired.of(f.rule)
			require.Len(t, found, 1, "one cause gives one finding; got %v", fired.faults())
			assert.Contains(t, found[0].Message+"\n"+found[0].Hint, f.says)
			assert.Subset(t, append(f.also, f.rule), fired.faults())

			assertFiltersHideNothing(t, f.fires, f.options)
			assertKeptWordsAreRight(t, &memo, openBytes(t, f.fires, f.options))

			missed := scanBytes(t, f.nearMiss, f.options)
			assert.Empty(t, missed.of(f.rule), "the near miss fires the rule")
			assert.Subset(t, f.also, missed.faults())
			applied := slices.ContainsFunc(missed.Tallies, func(tally rules.Tally) bool {
				return tally.Rule.ID == f.rule && tally.Checked > 0
			})
			assert.True(t, applied || found[0].Rule.Incidental, "the near miss does not exercise the rule")
		})
	}
}

// assertFiltersHideNothing checks that a record has the same findings when a filter
// hides all those before it. With the input twice over, what is said once a file
// has been said of a hidden record.
func assertFiltersHideNothing(t *testing.T, once []byte, options analyze.Options) {
	const longest, mostTried = 1 << 13, 6
	if len(once) > longest || options.Filter != nil {
		return
	}
	for _, data := range [][]byte{once, slices.Concat(once, once)} {
		whole := findingsByRecord(openBytes(t, data, options))
		for first := max(1, len(whole)-mostTried); first < len(whole); first++ {
			filtered, err := options, error(nil)
			filtered.Filter, err = filter.Compile(fmt.Sprint("frame.number > ", first), fixtureFields())
			require.NoError(t, err)
			for record, findings := range findingsByRecord(openBytes(t, data, filtered)) {
				assert.Equal(t, whole[record], findings, "after %d hidden records", first)
			}
		}
	}
}

// assertKeptWordsAreRight holds each definition that says it is [dissect.Def.Alone] to that.
func assertKeptWordsAreRight(t *testing.T, memo *dissect.Memo[string], scan *analyze.Scan) {
	const mostRecords = 20
	for scan.Next() && scan.Record().Number <= mostRecords {
		for field := range scan.Record().All() {
			anew := field.Bits() + field.Value().String() + " " + field.Display()
			words, known := memo.Of(field)
			if known && *words != anew {
				t.Errorf("%s was kept as %q, and reads %q", field.Def().Name, *words, anew)
			}
			*words = anew
		}
	}
}

var fixtureFields = sync.OnceValue(analyze.Fields)

func findingsByRecord(scan *analyze.Scan) map[rules.Reference][]string {
	all := map[rules.Reference][]string{}
	for scan.Next() {
		var messages []string
		for _, finding := range scan.Findings() {
			messages = append(messages, finding.Message)
		}
		all[rules.Reference{File: scan.Record().Stream.Name, Record: scan.Record().Number}] = messages
	}
	return all
}
