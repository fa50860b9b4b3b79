package reconcile_test

import (
	"bytes"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cdrscope/cdrscope/analyze"
	"github.com/cdrscope/cdrscope/analyze/reconcile"
	"github.com/cdrscope/cdrscope/corpus/day"
	"github.com/cdrscope/cdrscope/rules"
	clauses "github.com/cdrscope/cdrscope/rules/reconcile"
)

// outcome is a result, with its findings read.
type outcome struct {
	*reconcile.Result
	findings []*reconcile.Finding
}

// run reconciles files of these contents, which are named 0, 1 and so on.
func run(t require.TestingT, options reconcile.Options, files ...[]byte) outcome {
	return runAgainst(t, options, nil, files...)
}

// runAgainst is run with a file that is taken for the truth, if it is not nil.
func runAgainst(t require.TestingT, options reconcile.Options, truth []byte, files ...[]byte) outcome {
	folder, err := os.MkdirTemp("", "reconcile-*")
	require.NoError(t, err)
	defer os.RemoveAll(folder)
	var paths []string
	for i, data := range files {
		paths = append(paths, filepath.Join(folder, fmt.Sprint(i)))
		require.NoError(t, os.WriteFile(paths[i], data, 0o600))
	}
	merger := &analyze.Merger{Options: options.Options}
	defer merger.Close()
	inputs := merger.Survey((analyze.Opener{}).WithTables(options.Profile), paths)
	sides := reconcile.Sort(inputs)
	for _, input := range inputs {
		require.NoError(t, input.Err)
	}
	if truth != nil {
		path := filepath.Join(folder, "truth")
		require.NoError(t, os.WriteFile(path, truth, 0o600))
		sides = reconcile.Against(inputs, merger.Survey((analyze.Opener{}).WithTables(nil), []string{path}))
	}
	result, err := reconcile.Run(sides, options)
	require.NoError(t, err)
	defer result.Close()
	return outcome{result, slices.Collect(result.Findings())}
}

func simulate(t require.TestingT, d day.Day) (records, capture []byte, faults []day.Fault) {
	var recorded, captured bytes.Buffer
	faults, err := d.Write(&recorded, &captured)
	require.NoError(t, err)
	return recorded.Bytes(), captured.Bytes(), faults
}

// requireExactly wants a finding for each fault, and no other.
func requireExactly(t require.TestingT, d day.Day, faults []day.Fault, got outcome) {
	require.True(t, got.Reconciled, "%+v\n%v", d, got.Err)
	var extra []string
	var warnings []*reconcile.Finding
	missed := slices.Clone(faults)
	for _, f := range got.findings {
		at := slices.IndexFunc(missed, func(fault day.Fault) bool { return isOf(f, fault, d) })
		switch {
		case at >= 0:
			missed = slices.Delete(missed, at, at+1)
		case f.Rule == clauses.Lookalikes && slices.ContainsFunc(faults, func(fault day.Fault) bool { return mayBeOf(f, fault) }):
			warnings = append(warnings, f)
		default:
			extra = append(extra, fmt.Sprintf("%s: %s\n", f.Rule.ID, f.Message))
		}
	}
	// Without circuits, a fault may be one that lookalikes share, and a crowd may hide it.
	if hasCircuits := d.Records <= day.Events && !d.OwnChannels; !hasCircuits {
		missed = slices.DeleteFunc(missed, func(fault day.Fault) bool {
			return fault.Crowded && d.Dialler > 0 || slices.ContainsFunc(warnings, func(f *reconcile.Finding) bool { return mayBeOf(f, fault) })
		})
	}
	require.True(t, len(missed)+len(extra) == 0, "%+v\nmissed: %v\nextra: %v", d, missed, extra[:min(len(extra), 8)])
}

// mayBeOf reports whether a warning about lookalikes names a fault's caller, or the wrong
// one that was planted in a crowd.
func mayBeOf(warning *reconcile.Finding, fault day.Fault) bool {
	return callerOf(warning) == fault.Calling || fault.Rule == clauses.Number.ID && fault.Crowded && strings.HasPrefix(callerOf(warning), "902")
}

func callerOf(f *reconcile.Finding) string {
	if len(f.Signalled) > 0 {
		return f.Signalled[0].Calling
	}
	return f.Billed.Calling[max(len(f.Billed.Calling)-10, 0):]
}

func isOf(f *reconcile.Finding, fault day.Fault, d day.Day) bool {
	const routing, rounding = 6 * time.Second, 2 * time.Second
	if f.Rule.ID != fault.Rule || f.Severity != f.Rule.Severity || (f.Excess-fault.Excess).Abs() > rounding {
		return false
	}
	if len(f.Signalled) > 0 {
		return f.Signalled[0].Calling == fault.Calling && f.Signalled[0].Start.Sub(fault.Start).Abs() < routing
	}
	return callerOf(f) == fault.Calling &&
		(f.Billed.Start.Sub(fault.Start)-d.Offset).Abs() < routing+d.Step.Abs()+time.Duration(float64(d.Drift.Abs())*d.Length.Hours())
}

var (
	firstSeed = flag.Uint64("first-seed", 1, "the first seed of the simulated days")
	seeds     = flag.Uint64("seeds", 24, "how many days to simulate")
)

func oneOf[T any](r *rand.Rand, choices ...T) T { return choices[r.IntN(len(choices))] }

func dayOf(seed uint64) day.Day {
	r := rand.New(rand.NewPCG(seed, seed))
	d := day.Day{
		Seed:        seed,
		Rate:        oneOf(r, 25, 25, 0.01, 0.1, 1, 5),
		Dialler:     oneOf(r, 0, 0, 30, 100),
		Message:     oneOf(r, 0, 0, 20*time.Second),
		Records:     day.Records(r.IntN(int(day.CallManagement) + 1)),
		Legs:        oneOf(r, day.Both, day.Incoming, day.Outgoing),
		OwnChannels: oneOf(r, false, true),
		Offset:      oneOf(r, 0, 2*time.Second, -95*time.Second, 5*time.Hour, -11*time.Hour) + time.Duration(r.IntN(1000))*time.Millisecond,
		Drift:       time.Duration(r.IntN(4001)-2000) * time.Millisecond,
		FaultEvery:  oneOf(r, 20, 50, 0),
	}
	d.Length = max(120*time.Second, time.Duration(400/d.Rate)*time.Second)
	return d
}

// Try other days with, for example, -first-seed 9000 -seeds 300.
func TestEveryPlantedFaultIsFoundAndNothingElse(t *testing.T) {
	// Each of these days has a rare coincidence, among lookalikes or where the capture ends.
	all := []uint64{20003, 20335, 31195, 31215, 47177, 47267, 47322, 47330}
	for i := range *seeds {
		all = append(all, *firstSeed+i)
	}
	for _, seed := range all {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			d := dayOf(seed)
			records, capture, faults := simulate(t, d)
			got := run(t, reconcile.Options{}, records, capture)
			if isFeatureless := d.Dialler == 100 && d.Message != 0 && d.Records >= day.Table; isFeatureless && !got.Reconciled {
				return // calls that are all alike, in whole seconds, may not show the offset
			}
			requireExactly(t, d, faults, got)

			mean := d.Offset + time.Duration(float64(d.Drift)*d.Length.Hours()/2)
			require.InDelta(t, mean.Seconds(), got.Offset.Seconds(), 0.3+d.Drift.Abs().Seconds()*d.Length.Hours()/10, "%+v", d)
			if d.Length > time.Hour && d.Drift.Abs() > time.Second/2 {
				require.InDelta(t, d.Drift.Seconds(), got.Drift.Seconds(), 0.15, "%+v", d)
			}
		})
	}
}

var forms = map[string]day.Records{
	"end of call": day.EndOfCall, "events": day.Events, "table": day.Table, "Advantage 800": day.Advantage800, "Call Management": day.CallManagement,
}

func TestEachRuleFiresOnAFaultyDayAndNotOnASoundOne(t *testing.T) {
	d := day.Day{Seed: 1, Length: 10 * time.Minute, Rate: 1}
	records, capture, _ := simulate(t, d)
	sound := run(t, reconcile.Options{}, records, capture)
	assert.Equal(t, analyze.Pass, sound.Verdict)
	assert.Zero(t, sound.Overbilled+sound.Underbilled)

	d.FaultEvery = 10
	records, capture, faults := simulate(t, d)
	faulty := run(t, reconcile.Options{}, records, capture)
	assert.Equal(t, analyze.Fail, faulty.Verdict)
	for i, rule := range clauses.Rules {
		assert.Equal(t, rule, sound.Tallies[i].Rule)
		assert.Greater(t, sound.Tallies[i].Checked, int64(300), rule.ID)
		assert.Zero(t, sound.Tallies[i].Failed, rule.ID)
		assert.Equal(t, rule != clauses.Lookalikes, faulty.Tallies[i].Failed > 0, rule.ID)
	}
	var over, under time.Duration
	for _, fault := range faults {
		over, under = over+max(fault.Excess, 0), under+max(-fault.Excess, 0)
	}
	assert.InDelta(t, over.Seconds(), faulty.Overbilled.Seconds(), 0.5)
	assert.InDelta(t, under.Seconds(), faulty.Underbilled.Seconds(), 0.5)
}

func TestRecordsAgainstRecords(t *testing.T) {
	for name, form := range forms {
		for truthName, truthForm := range forms {
			// The two feeds' days have other called numbers than the rest.
			if form != truthForm && max(form, truthForm) > day.Table {
				continue
			}
			t.Run(name+" against "+truthName, func(t *testing.T) {
				d := day.Day{Seed: 5, Length: 10 * time.Minute, Rate: 1, Records: truthForm}
				truth, _, _ := simulate(t, d)
				d.Records, d.Offset = form, time.Hour+300*time.Millisecond
				sound, _, _ := simulate(t, d)
				got := runAgainst(t, reconcile.Options{}, truth, sound)
				requireExactly(t, d, nil, got)
				assert.Greater(t, got.Matched, int64(550))
				assert.InDelta(t, d.Offset.Seconds(), got.Offset.Seconds(), 0.2)
			})
		}
	}
}

func BenchmarkDialler(b *testing.B) {
	for _, rate := range []float64{5, 50} {
		for name, d := range map[string]day.Day{"mixed": {}, "dialler": {Dialler: 100}, "message": {Dialler: 100, Message: 20 * time.Second}} {
			b.Run(fmt.Sprint(name, " ", rate), func(b *testing.B) {
				d.Rate, d.Length, d.Records, d.FaultEvery = rate, time.Duration(60000/rate)*time.Second, day.Table, 100
				records, capture, _ := simulate(b, d)
				for b.Loop() {
					run(b, reconcile.Options{}, records, capture)
				}
			})
		}
	}
}

func TestAClockThatIsSetIsFollowed(t *testing.T) {
	for name, form := range forms {
		for _, step := range []time.Duration{time.Second, 7 * time.Second, -20 * time.Second, time.Hour, -time.Hour} {
			t.Run(fmt.Sprint(name, " ", step), func(t *testing.T) {
				d := day.Day{Seed: 2, Length: 3 * time.Hour, Rate: 0.1, Records: form, Offset: time.Minute, Step: step}
				records, capture, faults := simulate(t, d)
				got := run(t, reconcile.Options{}, records, capture)
				requireExactly(t, d, faults, got)
				assert.Less(t, got.Outside, int64(10))
			})
		}
	}
}

func TestTwoSwitchesKeepTheirOwnClocks(t *testing.T) {
	for _, apart := range []time.Duration{8 * time.Second, time.Minute, time.Hour} {
		d := day.Day{Seed: 6, Length: 20 * time.Minute, Rate: 0.5}
		first, capture, _ := simulate(t, d)
		d.Records, d.Offset = day.Table, apart
		second, _, _ := simulate(t, d)
		// The second is silent for a while, and must be found again.
		rows := slices.Collect(bytes.Lines(second))
		rows = slices.Delete(rows, len(rows)/4, len(rows)/2)
		got := run(t, reconcile.Options{}, first, bytes.Join(rows, nil), capture)
		requireExactly(t, d, nil, got)
		assert.Less(t, got.Outside, int64(40), apart)
	}
}

func TestAClockIsFollowedThroughRareCalls(t *testing.T) {
	for name, form := range forms {
		d := day.Day{Seed: 7, Length: 48 * time.Hour, Rate: 2.0 / 3600, Records: form, Offset: 40 * time.Second, Drift: time.Second / 4}
		records, capture, _ := simulate(t, d)
		got := run(t, reconcile.Options{}, records, capture)
		requireExactly(t, d, nil, got)
		assert.Less(t, got.Outside, int64(5), name)
	}
}

// Datagrams are all of one size, and some runs of them also read as records of ERF.
func TestAFeedIsNotTakenForACapture(t *testing.T) {
	d := day.Day{Seed: 11, Length: 10 * time.Minute, Rate: 1, Records: day.Advantage800, Legs: day.Outgoing, Offset: 5*time.Hour + 321*time.Millisecond, Drift: time.Second, FaultEvery: 20}
	records, capture, faults := simulate(t, d)
	requireExactly(t, d, faults, run(t, reconcile.Options{}, records, capture))
}

func TestLostMessagesNeverFailAGoodSwitch(t *testing.T) {
	for name, form := range forms {
		for legs := range day.Outgoing + 1 {
			t.Run(fmt.Sprint(name, " ", legs), func(t *testing.T) {
				records, capture, _ := simulate(t, day.Day{Seed: 3, Length: 10 * time.Minute, Rate: 2, Records: form, Legs: legs, LoseEvery: 97})
				got := run(t, reconcile.Options{}, records, capture)
				for _, f := range got.findings {
					assert.NotEqual(t, rules.Error, f.Severity, "%s: %s", f.Rule.ID, f.Message)
				}
				assert.Equal(t, analyze.Pass, got.Verdict, "%v", got.Err)
				assert.Zero(t, got.Overbilled+got.Underbilled)
			})
		}
	}
}

func TestOtherCallsAreInconclusive(t *testing.T) {
	for name, form := range forms {
		for _, rate := range []float64{0.05, 1, 25} {
			t.Run(fmt.Sprint(name, " ", rate), func(t *testing.T) {
				d := day.Day{Seed: 4, Length: time.Duration(40+300/rate) * time.Second, Rate: rate, Records: form}
				records, _, _ := simulate(t, d)
				d.Seed++
				_, capture, _ := simulate(t, d)
				got := run(t, reconcile.Options{}, records, capture)
				assert.Equal(t, analyze.Inconclusive, got.Verdict)
				assert.ErrorContains(t, got.Err, "the records are of 2008-03-18 14:0")
				assert.Zero(t, len(got.findings))
			})
		}
	}
}
