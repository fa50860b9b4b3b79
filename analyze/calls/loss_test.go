package calls_test

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cdrscope/cdrscope/analyze"
	"github.com/cdrscope/cdrscope/analyze/calls"
	"github.com/cdrscope/cdrscope/analyze/names"
	"github.com/cdrscope/cdrscope/analyze/stats"
	"github.com/cdrscope/cdrscope/corpus/scenario"
	"github.com/cdrscope/cdrscope/corpus/ss7"
	"github.com/cdrscope/cdrscope/dissect/isup"
)

// sent is a message of the call with a number, which its IAM has for a caller.
type sent struct {
	ss7.Step
	call int
}

// busyHour is calls from one switch to another, of which two thirds are answered. Each
// circuit rests for a pause between calls.
func busyHour(seed uint64, circuits, each int, pause float64) (messages []sent, outcomes []calls.Outcome) {
	random := rand.New(rand.NewPCG(seed, 0))
	for cic := 1; cic <= circuits; cic++ {
		now := 10.0
		for range each {
			send := func(shortest, longest float64, from int, kind isup.Type, settings ...scenario.Setting) {
				now += shortest + random.Float64()*(longest-shortest)
				step := ss7.Step{Seconds: now, From: from, To: 3 - from, CIC: uint16(cic), Type: kind, Settings: settings}
				messages = append(messages, sent{step, len(outcomes)})
			}
			send(pause, 2*pause, 1, isup.IAM, scenario.Setting{Name: ss7.CallingField, Text: fmt.Sprintf("613555%04d", len(outcomes))})
			outcome, releaser := calls.Answered, 1
			switch random.IntN(6) {
			case 0:
				outcome, releaser = calls.Failed, 2
				send(0.1, 0.3, releaser, isup.REL, scenario.Setting{Name: ss7.CauseField, Text: "user busy"})
			case 1:
				outcome = calls.Unanswered
				send(0.1, 0.3, 2, isup.ACM)
				send(5, 40, releaser, isup.REL)
			default:
				releaser += random.IntN(2)
				send(0.1, 0.3, 2, isup.ACM)
				send(3, 20, 2, isup.ANM)
				send(5, 200, releaser, isup.REL)
			}
			send(0.02, 0.1, 3-releaser, isup.RLC)
			outcomes = append(outcomes, outcome)
		}
	}
	slices.SortFunc(messages, func(a, b sent) int { return cmp.Compare(a.Seconds, b.Seconds) })
	return messages, outcomes
}

func captureOf(messages []sent, keeps func(sent) bool) []byte {
	var ladder ss7.Ladder
	for _, m := range messages {
		m.IsLost = !keeps(m)
		ladder = append(ladder, m.Step)
	}
	return ladder.Pcap()
}

func figures(t *testing.T, capture []byte) (s stats.Statistics, asr float64) {
	counter := stats.NewCounter()
	counter.Count(open(t, capture, analyze.Options{Calls: counter.Tracker()}))
	s = counter.Close()
	asr, _ = s.Sources[0].Overall.AnswerSeizureRatio()
	return s, asr
}

// misjudged counts the calls that are given an outcome other than their true one.
func misjudged(found []*calls.Call, outcomes []calls.Outcome) (wrong int) {
	for _, call := range found {
		var number int
		_, err := fmt.Sscanf(call.Calling, "613555%d", &number)
		if err == nil && call.Outcome != calls.Unknown && call.Outcome != outcomes[number] {
			wrong++
		}
	}
	return wrong
}

func TestRandomLossGivesUnknownOutcomesAndLeavesTheASR(t *testing.T) {
	for seed, loss := range []float64{0.01, 0.05, 0.2, 0.5} {
		messages, outcomes := busyHour(uint64(seed), 100, 30, 30)
		_, truth := figures(t, captureOf(messages, func(sent) bool { return true }))
		random := rand.New(rand.NewPCG(uint64(seed), 1))
		capture := captureOf(messages, func(sent) bool { return random.Float64() >= loss })

		s, asr := figures(t, capture)
		assert.True(t, s.Approximate, loss)
		assert.InDelta(t, truth, asr, 0.01+loss/12, loss)
		// It takes several losses in a row to splice one call's IAM to the next one's end.
		found, _ := listed(t, capture)
		wrong := misjudged(found, outcomes)
		assert.LessOrEqual(t, float64(wrong), loss*loss*loss*float64(len(outcomes))/4, loss)
		t.Logf("loss %v: ASR %.3f for %.3f, %d wrong of %d", loss, asr, truth, wrong, len(found))
	}
}

func TestCuttingOutWholeCallsChangesNoOtherCall(t *testing.T) {
	for seed, oneIn := range []int{2, 10, 100} {
		messages, _ := busyHour(uint64(seed), 30, 20, 1)
		for _, keeps := range []func(sent) bool{
			func(m sent) bool { return m.call%oneIn == 0 },
			func(m sent) bool { return m.call%oneIn != 0 },
		} {
			alone := slices.DeleteFunc(slices.Clone(messages), func(m sent) bool { return !keeps(m) })
			want, _ := figures(t, captureOf(alone, keeps))
			got, _ := figures(t, captureOf(messages, keeps))
			got.Shortfalls, got.Missing = nil, 0 // the messages that were cut out are always counted
			want.Findings, got.Findings = nil, nil
			assert.False(t, got.Approximate)
			assert.Equal(t, want, got)
		}
	}
}

func TestCallsWithHoles(t *testing.T) {
	opening := ss7.Ladder{ab(0, isup.IAM), ba(1, isup.ACM)}
	for name, test := range map[string]struct {
		ladder ss7.Ladder
		want   string
	}{
		"the answer is lost": {opening.Then(ba(5, isup.ANM).Lost(), ab(65, isup.REL), ba(65, isup.RLC)), "unknown, approximate"},
		"nobody answers":     {opening.Then(ba(5, isup.CPG).Lost(), ba(65, isup.REL).With(ss7.CauseField, "19"), ab(65, isup.RLC)), "unanswered"},
		"the release is lost": {opening.Then(ba(5, isup.ANM), ab(65, isup.REL).Lost(), ba(65, isup.RLC),
			ab(70, isup.BLO).On(9)), "answered, approximate"},
		"the next IAM is lost too": {opening.Then(ba(5, isup.ANM), ab(9, isup.REL).Lost(), ba(9, isup.RLC).Lost(), ab(20, isup.IAM).Lost(),
			ba(21, isup.ACM), ba(25, isup.ANM), ab(28, isup.REL), ba(28, isup.RLC)), "answered; answered 3s from ?, approximate"},
		"SIP lacks its 200": {ss7.Ladder{sip(0, 1, 2, invite), sip(1, 2, 1, response(180, invite)), sip(5, 1, 2, ack),
			sip(65, 1, 2, bye)}, "unknown, approximate"},
		"SIP hangs up while ringing": {ss7.Ladder{sip(0, 1, 2, invite), sip(1, 2, 1, response(180, invite)), sip(9, 1, 2, bye),
			sip(9, 2, 1, response(487, invite))}, "unanswered"},
	} {
		found, _ := listed(t, test.ladder.Pcap())
		got := briefs(found)
		if found[len(found)-1].Approximate {
			got += ", approximate"
		}
		assert.Equal(t, test.want, got, name)
	}
}

func TestOneDirectionAloneGivesNoWrongOutcome(t *testing.T) {
	messages, outcomes := busyHour(1, 10, 10, 10)
	capture := captureOf(messages, func(m sent) bool { return m.From == 1 })
	found, _ := listed(t, capture)
	assert.Len(t, found, len(outcomes))
	assert.Zero(t, misjudged(found, outcomes))
	s, _ := figures(t, capture)
	assert.True(t, s.Approximate)
}

func TestTwoClocksJoinTheRightCallsOrSaySo(t *testing.T) {
	for _, pause := range []float64{0.2, 1, 30} {
		for _, offset := range []float64{-8, -2, -0.05, 0, 0.05, 2, 8} {
			messages, outcomes := busyHour(3, 5, 20, pause)
			folder := t.TempDir()
			for from, by := range map[int]float64{1: 0, 2: offset} {
				shifted := slices.Clone(messages)
				for i := range shifted {
					shifted[i].Seconds += by
				}
				capture := captureOf(shifted, func(m sent) bool { return m.From == from })
				require.NoError(t, os.WriteFile(filepath.Join(folder, fmt.Sprint(from, ".pcap")), capture, 0o600))
			}
			var found []*calls.Call
			joiner := calls.NewJoiner(func(call *calls.Call) { found = append(found, call) })
			merger := analyze.Merger{Options: analyze.Options{Calls: joiner.Tracker()}}
			for scan := range merger.Records(analyze.Opener{}, []string{folder}, func(_ *analyze.Input, err error) { require.NoError(t, err) }) {
				joiner.Add(scan)
			}
			joiner.Close()
			why := calls.Approximation(joiner.Tracker())
			if offset*offset > 1 {
				assert.Contains(t, why, "clocks", "pause %v, offset %v", pause, offset)
				continue
			}
			assert.Empty(t, why, "pause %v, offset %v", pause, offset)
			assert.Len(t, found, len(outcomes))
			assert.Zero(t, misjudged(found, outcomes))
		}
	}
}

func TestALoadGeneratorsIdenticalCallsAllCount(t *testing.T) {
	const total = 200
	for name, call := range map[string]ss7.Ladder{
		"busy":          {ab(0, isup.IAM), ba(0.1, isup.REL).With(ss7.CauseField, "user busy"), ab(0.2, isup.RLC)},
		"answered":      {ab(0, isup.IAM), ba(0.1, isup.ACM), ba(0.2, isup.ANM), ab(0.3, isup.REL), ba(0.4, isup.RLC)},
		"one direction": {ab(0, isup.IAM), ab(0.3, isup.REL)},
		"IAMs alone":    {ab(0, isup.IAM)},
	} {
		for _, pace := range []struct {
			period float64
			links  int
		}{{0.8, 1}, {2, 1}, {2, 2}, {4, 4}, {64, 1}, {86400, 1}} {
			if pace.links > 1 && call[len(call)-1].Type != isup.RLC {
				continue // nothing tells the next link's IAM from a further hop's
			}
			var ladder ss7.Ladder
			for i := range total {
				for _, step := range call {
					step.Seconds += float64(i) * pace.period
					ladder = append(ladder, step.Via(i%pace.links))
				}
			}
			capture := ladder.Pcap()
			found, _ := listed(t, capture)
			named := 0
			for range names.List(open(t, capture, analyze.Options{SkipRules: true})).Entries() {
				named++
			}
			assert.Equal(t, []int{total, total}, []int{len(found), named}, "%s, %v", name, pace)
		}
	}
}

func TestASIPTestThatIsPlayedAgainIsAnotherCall(t *testing.T) {
	const total = 300
	invited := ss7.Ladder{sip(0, 1, 2, invite), sip(0.5, 1, 2, invite)}
	for want, test := range map[string]ss7.Ladder{
		"answered 1s": invited.Then(sip(1, 2, 1, response(200, invite)), sip(1.5, 2, 1, response(200, invite)), sip(2, 1, 2, bye)),
		"failed":      invited.Then(sip(1, 2, 1, response(486, invite)), sip(2, 1, 2, ack)),
	} {
		for _, period := range []int{3, 100, 86400} {
			var ladder ss7.Ladder
			for i := range total {
				for _, step := range test {
					step.Seconds += float64(i * period)
					ladder = append(ladder, step)
				}
			}
			found, _ := listed(t, ladder.Pcap())
			assert.Len(t, found, total, "%s every %d s", want, period)
			assert.Equal(t, want, brief(found[len(found)-1]))
		}
	}
}
