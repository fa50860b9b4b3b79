package analyze_test

import (
	"bytes"
	"fmt"
	"io"
	"slices"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cdrscope/cdrscope/analyze"
	"github.com/cdrscope/cdrscope/corpus/billing"
	"github.com/cdrscope/cdrscope/corpus/ss7"
	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/rules"
	"github.com/cdrscope/cdrscope/rules/filter"
)

func filteredBy(text string) analyze.Options {
	compiled, err := filter.Compile(text, analyze.Fields())
	if err != nil {
		panic(err)
	}
	return analyze.Options{Filter: compiled}
}

func waiving(ids ...rules.ID) analyze.Options {
	profile := &rules.Profile{}
	for _, id := range ids {
		profile.Waivers = append(profile.Waivers, rules.Waiver{Rule: id, Reason: "agreed"})
	}
	return analyze.Options{Profile: profile}
}

// garbledFeed has so many sound heartbeats, and then so many datagrams whose
// data checksum fails.
func garbledFeed(sound, garbled int) []byte {
	bad := answer()
	bad[len(bad)-1]++
	return slices.Concat(bytes.Repeat([]byte{0x16, 0x16, 0, 0, 0x2C}, sound), bytes.Repeat(bad, garbled))
}

// doubtFixtures fire in the summary, and not on a record.
func doubtFixtures() []fixture {
	return []fixture{
		{rule: "input.unjudged", says: "2 of 199 records could not be judged (damaged datagram)",
			fires: garbledFeed(197, 2), nearMiss: garbledFeed(198, 2), options: waiving("datagram.data-checksum")},
		{rule: "input.nothing-to-judge", says: "nothing to judge",
			fires: ipCapture(ss7.NewPath("192.0.2.1:53", "192.0.2.2:53").UDP([]byte("query"))), nearMiss: garbledFeed(1, 0)},
		{rule: "input.nothing-chosen", says: "chose no record",
			fires: garbledFeed(3, 0), nearMiss: feedOf(answer()), options: filteredBy("adv800.cin")},
		{rule: "input.unreadable", says: "ends too soon",
			fires: inGzip(garbledFeed(3, 0))[:len(inGzip(garbledFeed(3, 0)))-4], nearMiss: inGzip(garbledFeed(3, 0))},
	}
}

func checkPiped(data []byte, options analyze.Options) (all scanned) {
	for result := range analyze.Check(piped(data), []string{"-"}, options) {
		if all.findings = append(all.findings, result.Findings...); result.Summary != nil {
			all.Summary = *result.Summary
		}
	}
	return all
}

func TestWhatMakesAVerdictInconclusiveIsAFinding(t *testing.T) {
	for _, f := range doubtFixtures() {
		fired, missed := checkPiped(f.fires, f.options), checkPiped(f.nearMiss, f.options)
		require.Len(t, fired.of(f.rule), 1, f.rule)
		assert.Contains(t, fired.of(f.rule)[0].Message, f.says)
		assert.Equal(t, fired.of(f.rule), fired.Doubts)
		assert.Equal(t, analyze.Inconclusive, fired.Verdict, f.rule)
		assert.Error(t, fired.Doubt())
		assert.Equal(t, analyze.Pass, missed.Verdict, f.rule)
		assert.Empty(t, missed.Doubts)
	}
}

func TestVerdictsAtTheThresholds(t *testing.T) {
	checksum := waiving("datagram.data-checksum")
	strict := checksum
	strict.FailOn = rules.Warning
	junk := func(n int) []byte { return bytes.Repeat([]byte{0xA5}, n) }
	for name, test := range map[string]struct {
		data     []byte
		options  analyze.Options
		verdict  analyze.Verdict
		unjudged int64
	}{
		"one record, of however few":      {garbledFeed(1, 1), checksum, analyze.Pass, 1},
		"an error settles it":             {garbledFeed(1, 5), analyze.Options{}, analyze.Fail, 5},
		"a doubt is no warning to fail":   {garbledFeed(1, 5), strict, analyze.Inconclusive, 5},
		"the doubt is waived":             {garbledFeed(1, 5), waiving("datagram.data-checksum", "input.unjudged"), analyze.Pass, 5},
		"no waiver passes nothing":        {doubtFixtures()[1].fires, waiving("input.nothing-to-judge"), analyze.Inconclusive, 0},
		"the end of one datagram":         {slices.Concat(junk(261), garbledFeed(99, 0)), analyze.Options{}, analyze.Pass, 0},
		"more than one could leave":       {slices.Concat(junk(262), garbledFeed(99, 0)), analyze.Options{}, analyze.Fail, 7},
		"a filter left the damage out":    {garbledFeed(3, 5), filteredBy("datagram.type == 0"), analyze.Pass, 0},
		"junk might have matched":         {slices.Concat(garbledFeed(3, 0), junk(340), garbledFeed(3, 0)), filteredBy("datagram.type == 0"), analyze.Inconclusive, 10},
		"no finding matches the filter":   {garbledFeed(3, 0), filteredBy("finding.severity == error"), analyze.Inconclusive, 0},
		"a billing file's unread stretch": {slices.Concat(billing.File(), junk(4000)), waiving("cdb.noise"), analyze.Inconclusive, 10},
	} {
		got := checkPiped(test.data, test.options)
		assert.Equal(t, test.verdict, got.Verdict, name)
		assert.Equal(t, test.unjudged, got.Unjudged, name)
	}
}

func TestAFeedFailsHoweverLongItsLeadingNoise(t *testing.T) {
	for _, size := range []int{262, 5000, 300_000, 700_000} {
		noise := bytes.Repeat([]byte{0x80}, size)
		options := analyze.Options{Format: "adv800"}
		assert.Equal(t, analyze.Fail, checkPiped(slices.Concat(noise, feedOf(answer())), options).Summary.Verdict, size)
		assert.Equal(t, analyze.Inconclusive, checkPiped(noise, options).Summary.Verdict, "%d, and no feed", size)
	}
}

func TestAnInputThatFailsToBeReadNeverPasses(t *testing.T) {
	data := io.MultiReader(bytes.NewReader(garbledFeed(3, 0)), iotest.ErrReader(io.ErrClosedPipe))
	scan, err := analyze.Open(&analyze.Input{Data: data}, waiving("input.unreadable"))
	require.NoError(t, err)
	for scan.Next() {
	}
	assert.Equal(t, analyze.Inconclusive, scan.Summary().Verdict)
	assert.Equal(t, scan.Summary(), scan.Summary(), "asking changes nothing")
}

func TestAFileThatSeemsOursIsNotSkipped(t *testing.T) {
	good, zeros, opaque, prose := billing.File(), make([]byte, 400), bytes.Repeat([]byte{0x9c, 1, 0xf3}, 99), []byte("Not found.\n")
	for _, test := range []struct {
		name     string
		data     []byte
		beside   []string
		seemsOur bool
	}{
		{"cdr_1.bin", zeros, []string{"cdr_2.bin"}, true},
		{"cdr_10.bin", nil, []string{"cdr_9.BIN.gz"}, true},
		{"cdr_3.bin", prose, []string{"cdr_2.bin"}, true},
		{"cdr.003", opaque, []string{"cdr.002"}, true},
		{"monday.bin", opaque, []string{"tuesday.bin", "friday.bin"}, true},
		{"monday", zeros, []string{"tuesday"}, true},
		{"trace.pcap", zeros, nil, true},
		{"logs.zip", nil, nil, true},
		{"cdr_20071201010000_000001.bin", opaque, nil, true},

		{"firmware.bin", opaque, []string{"cdr_1.bin", "cdr_2.bin"}, false},
		{"notes.bin", prose, []string{"feed.bin"}, false},
		{"cdr_1.bin.md5", prose, []string{"cdr_1.bin"}, false},
		{"paste2.txt", prose, []string{"paste1.txt"}, false},
		{"core.1", opaque, []string{"feed.bin"}, false},
		{"tool", opaque, []string{"feed"}, false},
		{".keep", nil, []string{"feed"}, false},
		{"other/cdr_1.bin", zeros, []string{"cdr_2.bin"}, false},
	} {
		files := []packed{{test.name, test.data}}
		for _, name := range test.beside {
			files = append(files, packed{name, good})
		}
		var roll analyze.Roll
		doubted := false
		for input := range piped(inTar(files...)).Inputs("-") {
			if _, err := analyze.Open(input, analyze.Options{}); !roll.Hold(input, err) && err != nil {
				doubted = doubted || !analyze.Skippable(input, err)
			}
		}
		for _, held := range roll.Release() {
			doubted = doubted || !analyze.Skippable(held.Input, held.Err)
		}
		assert.Equal(t, test.seemsOur, doubted, test.name)
	}
}

func TestAKeptRecordIsWhatTheScanGave(t *testing.T) {
	for input := range (analyze.Opener{}).Inputs("../corpus/samples") {
		scan, err := analyze.Open(input, analyze.Options{})
		require.NoError(t, err)
		var want, got []string
		var kept []*dissect.Kept
		for scan.Next() {
			kept = append(kept, scan.Record().Keep())
			for f := range scan.Record().All() {
				want = append(want, fmt.Sprint(f.Def().Name, f.Offset(), f.Octets(), f.Value(), f.Display(), f.Part()))
			}
		}
		for _, record := range kept {
			for f := range record.All() {
				got = append(got, fmt.Sprint(f.Def.Name, f.Offset, f.Octets, f.Value, f.Display, f.Part))
			}
		}
		assert.Equal(t, want, got, input.Name)
	}
}
