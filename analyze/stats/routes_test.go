package stats_test

import (
	"bytes"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cdrscope/cdrscope/analyze"
	"github.com/cdrscope/cdrscope/analyze/stats"
	"github.com/cdrscope/cdrscope/corpus/ss7"
	"github.com/cdrscope/cdrscope/dissect/isup"
)

func TestRoutes(t *testing.T) {
	ab, ba := ss7.Between(1, 2), ss7.Between(2, 1)
	capture := ss7.Ladder{
		ba(0, isup.ANM).On(9), ab(0, isup.IAM), ba(1, isup.ACM), ba(5, isup.ANM), ab(35, isup.REL), ba(35, isup.RLC), // the first began before the capture
		ab(40, isup.IAM), ba(43, isup.ANM), ab(133, isup.REL), ba(133, isup.RLC),
		ab(140, isup.IAM), ba(141, isup.REL).With(ss7.CauseField, "user busy"), ab(141, isup.RLC),
		ba(150, isup.IAM), ab(152, isup.ACM), ba(160, isup.REL), ab(160, isup.RLC),
		ab(170, isup.IAM), // and this one's outcome is not known
	}.Pcap()
	scan, err := analyze.Open(&analyze.Input{Data: bytes.NewReader(capture)}, analyze.Options{})
	require.NoError(t, err)
	counter := stats.NewCounter()
	counter.Count(scan)
	s := counter.Close().Sources[0]

	assert.Equal(t, []stats.Route{
		{Label: "245-16-1 → 245-16-2", Tally: stats.Tally{Seizures: 3, Answered: 2}, TimedCalls: 2, TalkTime: 120 * time.Second, Alerted: 2, Delay: 4 * time.Second},
		{Label: "245-16-2 → 245-16-1", Tally: stats.Tally{Seizures: 1}, Alerted: 1, Delay: 2 * time.Second},
	}, s.Routes)
	ratio, _ := s.Overall.AnswerSeizureRatio()
	duration, _ := s.Overall.AverageDuration()
	delay, _ := s.Overall.PostDialDelay()
	assert.Equal(t, []float64{0.5, 60, 2}, []float64{ratio, duration.Seconds(), delay.Seconds()})
}
