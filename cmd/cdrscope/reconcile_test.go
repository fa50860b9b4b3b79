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

// requireOwnListReconciles lists an input's calls in a form and a zone that the seed
// chooses, and holds the list against the input.
func requireOwnListReconciles(t *testing.T, input string, seed uint64) {
	const fewestToMatch = 5
	r := rand.New(rand.NewPCG(seed, seed))
	zones := []string{"UTC", "America/Toronto", "America/St_Johns", "Asia/Kathmandu", "Pacific/Kiritimati"}
	zone, list := zones[r.IntN(len(zones))], []string{"calls.csv", "calls.xlsx"}[seed%2]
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
		var records, capture bytes.Buffer
		_, err := d.Write(&records, &capture)
		require.NoError(t, err)
		for i, data := range [][]byte{records.Bytes(), capture.Bytes()} {
			path := filepath.Join(t.TempDir(), fmt.Sprint("day-", form, "-", i))
			require.NoError(t, os.WriteFile(path, data, 0o600))
			inputs = append(inputs, path)
		}
	}
	for seed, input := range inputs {
		t.Run(filepath.Base(input), func(t *testing.T) { requireOwnListReconciles(t, input, uint64(seed)) })
	}
}
