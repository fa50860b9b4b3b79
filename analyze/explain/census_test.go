package explain_test

import (
	"iter"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cdrscope/cdrscope/analyze"
	"github.com/cdrscope/cdrscope/analyze/calls"
	"github.com/cdrscope/cdrscope/analyze/explain"
	"github.com/cdrscope/cdrscope/dissect/call"
)

func counting(readings *int, read explain.Reading) explain.Reading {
	return func(tracker *call.Tracker, ended func(*analyze.Scan)) iter.Seq[*analyze.Scan] {
		*readings++
		return read(tracker, ended)
	}
}

func TestInputsAreReadOnlyAsOftenAsTheAnswerNeeds(t *testing.T) {
	for want, isFaulty := range map[int]func(*placed, *rand.Rand) bool{
		1: func(*placed, *rand.Rand) bool { return true },
		2: func(_ *placed, r *rand.Rand) bool { return r.IntN(10) == 0 },
		3: func(c *placed, _ *rand.Rand) bool { return c.from == 1 },
	} {
		hits, readings := 0, 0
		traffic := changed(func(c *placed, r *rand.Rand) {
			c.faulty = isFaulty(c, r)
			if c.faulty {
				hits++
			}
		})
		troubles := explain.Run(explain.Question{}, counting(&readings, reading(t, asBilling(traffic))))
		require.Len(t, troubles, 1)
		assert.Equal(t, want, readings)
		assert.Equal(t, explain.Count{Hits: int64(hits), Total: int64(len(traffic))}, troubles[0].Count)
		assert.True(t, troubles[0].First.Before(troubles[0].Last))
	}
}

// There are more calls than a sample holds, and the caller's tracker gives them out sooner.
func TestACallersCensusGivesTheSameAnswer(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 3))
	traffic := simulate(r, 26_000)
	plant(r, traffic, []cause{func(c placed) bool { return c.from == 1 && c.n > 9000 }}, 0.1, 0.001)
	joiner := calls.NewUnorderedJoiner(func(*calls.Call) {})
	read, census, readings := reading(t, asBilling(traffic)), explain.NewCensusOn(joiner), 0
	for scan := range read(joiner.Tracker(), func(*analyze.Scan) {}) {
		joiner.Add(scan)
		census.Add(scan)
	}
	joiner.Close()

	got, want := explain.Run(explain.Question{Census: census}, counting(&readings, read)), explain.Run(explain.Question{}, read)
	require.NotEmpty(t, want[0].Explanations)
	assert.Equal(t, want, got)
	assert.Equal(t, 2, readings)
}
