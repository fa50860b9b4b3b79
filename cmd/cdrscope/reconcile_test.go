package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/cdrscope/cdrscope/analyze"
	"github.com/cdrscope/cdrscope/corpus/day"
)

// requireOwnListReconciles lists an input's calls in a zone, in a file of that name, and
// holds the list against the input.
func requireOwnListReconciles(t *testing.T, input, zone, list string) {
	const fewestToMatch = 5
	input, err := filepath.Abs(input)
	require.NoError(t, err)
	folder := t.TempDir()
	listed, _ := typeIn(t, folder, fmt.Sprintf("cdrscope calls --tz %s -o %s %q 2>/dev/null; cdrscope calls --format json %[3]q 2>/dev/null", zone, list, input))
	// A call that began before the input has no numbers, and is outside.
	whole := int64(len(regexp.MustCompile(`"called":"\d`).FindAllString(listed, -1)))
	output, _ := typeIn(t, folder, fmt.Sprintf("cdrscope reconcile --format json %s --against %q 2>/dev/null", list, input))
	var summary struct {
		Kind    string
		Verdict analyze.Verdict
		Reason  string
		Matched int64
	}
	require.NoError(t, json.Unmarshal([]byte(output), &summary), "there should be no line but the summary, for %s in %s:\n%.2000s", list, zone, output)
	require.Equal(t, "summary", summary.Kind)
	if whole >= fewestToMatch {
		require.GreaterOrEqual(t, summary.Matched, whole, output)
	}
	if whole >= fewestToMatch && summary.Verdict != analyze.Pass {
		require.Contains(t, summary.Reason, "could not be read")
	}
}

func TestAnInputsOwnCallListReconcilesAgainstIt(t *testing.T) {
	var inputs []string
	for _, pattern := range []string{"corpus/samples/*.bin", "corpus/samples/*.pcap", "../shared/real/isup*", "../shared/real/*.bin"} {
		found, err := filepath.Glob(filepath.Join(root, pattern))
		require.NoError(t, err)
		inputs = append(inputs, found...)
	}
	for form := range day.CallManagement + 1 {
		d := day.Day{Seed: uint64(form), Records: form, Length: 2 * time.Minute, Rate: 3, Dialler: 25 * int(form), Legs: day.Legs(form % 3), LoseEvery: 97 * int(form%2)}
		inputs = append(inputs, filesOf(t, d)...)
	}
	r := rand.New(rand.NewPCG(1, 1))
	zones := []string{"UTC", "America/Toronto", "America/St_Johns", "Asia/Kathmandu", "Pacific/Kiritimati"}
	for i, input := range inputs {
		zone, list := zones[r.IntN(len(zones))], []string{"calls.csv", "calls.xlsx"}[i%2]
		t.Run(filepath.Base(input), func(t *testing.T) { requireOwnListReconciles(t, input, zone, list) })
	}
}

// A workbook's times name no zone. On 30 March 2008, Paris went forward and Santiago back.
func TestAWorkbookOfCallsReconcilesAcrossAChangeOfSummerTime(t *testing.T) {
	capture := filesOf(t, day.Day{Seed: 1, Length: 13 * 24 * time.Hour, Rate: 0.003, Legs: day.Incoming})[1]
	for _, zone := range []string{"Europe/Paris", "America/Santiago"} {
		requireOwnListReconciles(t, capture, zone, "calls.xlsx")
	}
}

// filesOf returns the paths of a day's records and its capture.
func filesOf(t *testing.T, d day.Day) []string {
	var records, capture bytes.Buffer
	_, err := d.Write(&records, &capture)
	require.NoError(t, err)
	path := filepath.Join(t.TempDir(), fmt.Sprint("day-", d.Seed))
	require.NoError(t, os.WriteFile(path+".records", records.Bytes(), 0o600))
	require.NoError(t, os.WriteFile(path+".pcap", capture.Bytes(), 0o600))
	return []string{path + ".records", path + ".pcap"}
}
