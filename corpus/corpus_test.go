package corpus_test

import (
	"bytes"
	"flag"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cdrscope/cdrscope/analyze"
	"github.com/cdrscope/cdrscope/corpus"
	"github.com/cdrscope/cdrscope/corpus/billing"
	"github.com/cdrscope/cdrscope/corpus/day"
	"github.com/cdrscope/cdrscope/corpus/scenario"
	"github.com/cdrscope/cdrscope/corpus/ss7"
)

var update = flag.Bool("update", false, "write the sample files again")

func TestEachSampleIsWhatItsScenarioOrSeedGives(t *testing.T) {
	var blocks, probe bytes.Buffer
	_, err := day.Sample.Write(&blocks, &probe)
	require.NoError(t, err)
	made := map[string][]byte{"day-billing": blocks.Bytes(), "day-probe": probe.Bytes(), "cdb-upgrade": billing.Upgrade(), "isup-outage": ss7.Outage()}

	scenarios, err := filepath.Glob("scenarios/*.yaml")
	require.NoError(t, err)
	for _, path := range scenarios {
		text, err := os.ReadFile(path)
		require.NoError(t, err)
		var built bytes.Buffer
		_, err = scenario.Build(&built, text, analyze.Buildable(), scenario.Options{})
		require.NoError(t, err, path)
		made[stem(path)] = built.Bytes()
	}

	samples := corpus.Samples("")
	require.Len(t, samples, len(made), "each scenario has a file in samples")
	for _, sample := range samples {
		if *update {
			require.NoError(t, os.WriteFile(filepath.Join("samples", sample.Name), made[stem(sample.Name)], 0o644))
		} else {
			assert.Equal(t, made[stem(sample.Name)], sample.Data, "%s is out of date: run this test with -update", sample.Name)
		}
	}
}

func stem(path string) string { return strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)) }
