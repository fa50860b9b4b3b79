package analyze_test

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cdrscope/cdrscope/analyze"
	"github.com/cdrscope/cdrscope/dissect/adv800"
	"github.com/cdrscope/cdrscope/rules/filter"
)

// folderOfFeeds holds files whose findings fill from none to many results.
func folderOfFeeds(t *testing.T) string {
	folder := t.TempDir()
	for i := range 40 {
		var datagrams [][]byte
		for n := range uint32(i * i * 37 % 1500) {
			datagrams = append(datagrams, answer(cin(n+1), flags(adv800.OutwardOverflow)))
		}
		data := feedOf(datagrams...)
		if i%7 == 3 {
			data = bytes.Repeat([]byte("prose "), i)
		}
		require.NoError(t, os.WriteFile(filepath.Join(folder, fmt.Sprintf("%02d.bin", i)), data, 0o644))
	}
	return folder
}

func TestCheckGivesTheSameOnAnyNumberOfCores(t *testing.T) {
	folder := folderOfFeeds(t)
	transcript := func(cores int) (lines []string) {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(cores))
		for result := range analyze.Check(analyze.Opener{}, []string{folder}, analyze.Options{}) {
			for _, finding := range result.Findings {
				lines = append(lines, fmt.Sprint(result.Input.Name, finding.Record))
			}
			if result.Summary != nil || result.Err != nil {
				lines = append(lines, fmt.Sprint(result.Input.Name, result.Err))
			}
		}
		return lines
	}
	alone := transcript(1)
	require.Greater(t, len(alone), 10000)
	assert.Equal(t, alone, transcript(8))
}

func TestCheckCanBeLeftEarly(t *testing.T) {
	for result := range analyze.Check(analyze.Opener{}, []string{folderOfFeeds(t)}, analyze.Options{}) {
		assert.Equal(t, "00.bin", filepath.Base(result.Input.Name))
		break
	}
}

func TestFilesThatShareTheirTablesAreEachJudgedAsIfAlone(t *testing.T) {
	samples, err := filepath.Glob("../corpus/samples/*")
	require.NoError(t, err)
	aboutFindings, err := filter.Compile("finding.severity >= warning", analyze.Fields())
	require.NoError(t, err)
	for _, options := range []analyze.Options{{}, {Filter: aboutFindings}} {
		shared := analyze.NewScanner(options)
		for _, path := range slices.Concat(samples, samples) {
			data, err := os.ReadFile(path)
			require.NoError(t, err)
			summaryBy := func(scanner *analyze.Scanner) analyze.Summary {
				scan, err := scanner.Open(&analyze.Input{Name: path, Data: bytes.NewReader(data)})
				require.NoError(t, err)
				for scan.Next() {
				}
				defer scanner.Finish(scan)
				return scan.Summary()
			}
			alone := summaryBy(analyze.NewScanner(options))
			require.NotEmpty(t, alone.Tallies, path)
			assert.Equal(t, alone, summaryBy(shared), path)
		}
	}
}
