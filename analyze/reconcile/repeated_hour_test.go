package reconcile_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cdrscope/cdrscope/analyze"
	"github.com/cdrscope/cdrscope/analyze/reconcile"
	"github.com/cdrscope/cdrscope/rules"
)

// Toronto's clocks went from 02:00 back to 01:00 at 06:00 UTC on 2 November 2008.
func TestALocalTableInNoOrderDrawsNoErrorInTheHourThatIsRepeated(t *testing.T) {
	const heading = "Start,Calling,Called,Duration\n"
	profile, err := rules.ReadProfile("lab.yaml", strings.NewReader("log: {time_zone: America/Toronto}"), analyze.Rules(), analyze.Fields())
	require.NoError(t, err)
	toronto, err := time.LoadLocation("America/Toronto")
	require.NoError(t, err)
	random, truth := rand.New(rand.NewPCG(1, 2)), heading
	var local []string
	for i := range 1200 {
		at := time.Date(2008, 11, 2, 0, 0, 36*i+random.IntN(30), 0, time.UTC)
		rest := fmt.Sprintf(",613555%04d,416555%04d,%d\n", i, random.IntN(10000), 10+random.IntN(200))
		truth += at.Format(time.RFC3339) + rest
		if i != 100 {
			local = append(local, at.In(toronto).Format(time.DateTime)+rest)
		}
	}
	for _, order := range []string{"by time", "shuffled"} {
		got := runAgainst(t, reconcile.Options{Options: analyze.Options{Profile: profile}}, []byte(truth), []byte(heading+strings.Join(local, "")))
		require.True(t, got.Reconciled, order)
		assert.EqualValues(t, 1, got.Errors, "%s: only the call that was left out", order)
		assert.Equal(t, order == "shuffled", got.Warnings > 0, order)
		random.Shuffle(len(local), func(i, j int) { local[i], local[j] = local[j], local[i] })
	}
}
