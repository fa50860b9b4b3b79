package calls_test

import (
	"bytes"
	"cmp"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cdrscope/cdrscope/analyze"
	"github.com/cdrscope/cdrscope/analyze/calls"
	"github.com/cdrscope/cdrscope/analyze/names"
	"github.com/cdrscope/cdrscope/corpus/ss7"
	"github.com/cdrscope/cdrscope/dissect/isup"
)

func open(t require.TestingT, data []byte, options analyze.Options) *analyze.Scan {
	scan, err := analyze.Open(&analyze.Input{Name: "test", Data: bytes.NewReader(data)}, options)
	require.NoError(t, err)
	return scan
}

func listed(t require.TestingT, data []byte) (found []*calls.Call, remarks []string) {
	joiner := calls.NewJoiner(func(call *calls.Call) { found = append(found, call) })
	joiner.TraceAll = true
	for scan := open(t, data, analyze.Options{Calls: joiner.Tracker()}); scan.Step(); {
		joiner.Add(scan)
	}
	joiner.Close()
	return found, calls.Remarks(joiner.Tracker())
}

// brief gives a call's outcome, its duration, and whatever else is not a ladder's usual.
func brief(call *calls.Call) string {
	words := []string{string(call.Outcome)}
	if call.HasDuration {
		words = append(words, call.Duration.Round(time.Second).String())
	}
	if call.Calling != ss7.Calling {
		words = append(words, "from "+cmp.Or(call.Calling, "?"))
	}
	if call.Called != ss7.Called && call.Called != "" {
		words = append(words, "to "+call.Called)
	}
	return strings.TrimSpace(strings.Join(words, " ") + " " + call.Name)
}

func briefs(found []*calls.Call) string {
	var all []string
	for _, call := range found {
		all = append(all, brief(call))
	}
	return strings.Join(all, "; ")
}

func TestSignalledCalls(t *testing.T) {
	up := ss7.Ladder{ab(0, isup.IAM), ba(1, isup.ACM), ba(5, isup.ANM)}
	sipUp := ss7.Ladder{sip(0, 1, 2, invite), sip(1, 2, 1, response(180, invite)), sip(5, 2, 1, response(200, invite)), sip(5, 1, 2, ack)}
	retry, again := sipMessage{method: "INVITE", sequence: 2, body: invite.body}, sipMessage{method: "INVITE", sequence: 2, inDialog: true}
	noAnswer := sipMessage{method: "INVITE", sequence: 1, status: 500, reason: 19}
	for name, test := range map[string]struct {
		ladder ss7.Ladder
		want   string
	}{
		"both sides of a transfer point": {ss7.Ladder{ab(0, isup.IAM), ab(0, isup.IAM).Via(1), ba(5, isup.ANM).Via(1), ba(5, isup.ANM),
			ab(9, isup.REL), ab(9, isup.REL).Via(1), ba(9, isup.RLC).Via(1), ba(9, isup.RLC)}, "answered 4s"},
		"the name converted on the way": {ss7.Ladder{ab(0, isup.IAM).With(ss7.NameField, "LI"), ab(0, isup.IAM).With(ss7.GenericField, "LI").Via(1),
			ba(1, isup.REL).With(ss7.CauseField, "user busy")}, "failed LI"},
		"a redial within a second": {ss7.Ladder{ab(0, isup.IAM), ba(0.1, isup.REL).With(ss7.CauseField, "user busy"), ab(0.2, isup.RLC),
			ab(0.5, isup.IAM), ba(0.6, isup.REL).With(ss7.CauseField, "user busy"), ab(0.7, isup.RLC)}, "failed; failed"},
		"a redial on the other link": {ss7.Ladder{ab(0, isup.IAM), ba(0.1, isup.REL).With(ss7.CauseField, "user busy"), ab(0.2, isup.RLC),
			ab(2, isup.IAM).Via(1), ba(2.1, isup.REL).With(ss7.CauseField, "user busy").Via(1), ab(2.2, isup.RLC).Via(1)}, "failed; failed"},
		"a tandem's legs": {ss7.Ladder{ab(0, isup.IAM), bc(0, isup.IAM), cb(5, isup.ANM), ba(5, isup.ANM), ab(9, isup.REL),
			bc(9, isup.REL)}, "answered 4s; answered 4s"},
		"the first of two seizures wins": {ss7.Ladder{ab(0, isup.IAM), ba(0, isup.IAM).With(ss7.CallingField, "9055550100"), ba(1, isup.ACM),
			ba(5, isup.ANM), ab(65, isup.REL)}, "answered 1m0s; failed from 9055550100"},
		"the second wins": {ss7.Ladder{ab(0, isup.IAM), ba(0, isup.IAM).With(ss7.CallingField, "9055550100"), ab(1, isup.ACM), ab(5, isup.ANM),
			ab(65, isup.REL)}, "failed; answered 1m0s from 9055550100"},
		"reset":                   {up.Then(ba(35, isup.RSC), ab(36, isup.RLC)), "answered 30s"},
		"reset before the answer": {ss7.Ladder{ab(0, isup.IAM), ba(1, isup.ACM), ba(3, isup.RSC)}, "failed"},
		"group reset": {up.Then(ab(6, isup.IAM).On(3), ba(7, isup.ANM).On(3), ab(8, isup.IAM).On(4), ba(9, isup.ANM).On(4),
			ba(35, isup.GRS).With(rangeField, "2")), "answered 30s; answered 28s; answered"},
		"blocked for a failure": {up.Then(ab(6, isup.IAM).On(2), ba(7, isup.ANM).On(2),
			ba(35, isup.CGB).With(statusField, "2").With(supervisionField, "hardware failure")), "answered; answered 28s"},
		"blocked for maintenance": {up.Then(ba(35, isup.CGB), ab(36, isup.CGBA), ab(45, isup.REL)), "answered 40s"},
		"an answer crosses the release": {ss7.Ladder{ab(0, isup.IAM), ba(1, isup.ACM), ab(9, isup.REL), ba(9, isup.ANM),
			ba(9, isup.RLC)}, "unanswered"},
		"an answer crosses a reset": {ss7.Ladder{ab(0, isup.IAM), ba(1, isup.ACM), ab(9, isup.RSC), ba(9, isup.ANM), ba(9, isup.RLC)}, "failed"},
		"or a group reset":          {ss7.Ladder{ab(0, isup.IAM), ba(1, isup.ACM), ab(9, isup.GRS), ba(9, isup.ANM), ba(9, isup.GRA)}, "failed"},
		"the caller sends CPG": {ss7.Ladder{ab(0, isup.IAM).On(2), ab(0.5, isup.CPG).On(2), ba(5, isup.ANM).On(2),
			ab(9, isup.REL).On(2)}, "answered 4s"},
		"one direction of a dual seizure": {ss7.Ladder{ab(0, isup.BLA).On(9), ab(10, isup.IAM).On(2), ab(11, isup.ACM).On(2),
			ab(15, isup.ANM).On(2)}, "failed; answered from ?"},
		"continuity fails": {ss7.Ladder{ab(0, isup.IAM).With(checkField, "1"), ab(1, isup.COT).With(continuityField, "0"), ab(9, isup.CCR),
			ab(10, isup.REL), ba(11, isup.RLC)}, "failed"},
		"overlap": {ss7.Ladder{ab(0, isup.IAM).With(ss7.CalledField, "416555"), ab(1, isup.SAM).With(digitsField, "0"),
			ab(2, isup.SAM).With(digitsField, "0"), ab(2, isup.SAM).With(digitsField, "0").Via(1),
			ab(3, isup.SAM).With(digitsField, "12F")}, "unknown to 4165550012"},
		"a name in SGM": {ss7.Ladder{ab(0, isup.IAM), ab(0, isup.SGM).With(ss7.GenericField, "LI")}, "unknown LI"},
		"a number in INF": {ss7.Ladder{ab(0, isup.IAM).Without(ss7.CallingField),
			ab(1, isup.INF).With(ss7.CallingField, "9055550100")}, "unknown from 9055550100"},
		"the answer's clock is ahead": {ss7.Ladder{ba(0.9, isup.ACM), ab(1, isup.IAM), ba(5, isup.ANM), ba(8.9, isup.RLC),
			ab(9, isup.REL)}, "answered 4s"},
		"a week with nothing":       {up.Then(ab(604805, isup.REL), ba(604806, isup.RLC)), "answered; unknown from ?"},
		"two days of other traffic": {up.Then(ab(60000, isup.BLO).On(9), ab(120000, isup.UBL).On(9), ab(172805, isup.REL)), "answered 48h0m0s"},

		"SIP answered with no body": {sipUp.Then(sip(65, 2, 1, request("BYE", 7)), sip(65, 1, 2, response(200, request("BYE", 7)))), "answered 1m0s"},
		"SIP through a proxy": {ss7.Ladder{sip(0, 1, 2, invite), sip(0, 2, 3, invite), sip(5, 3, 2, response(200, invite)),
			sip(5, 2, 1, response(200, invite)), sip(9, 1, 2, bye), sip(9, 2, 3, bye)}, "answered 4s"},
		"SIP challenged": {ss7.Ladder{sip(0, 1, 2, invite), sip(0, 2, 1, response(407, invite)), sip(0, 1, 2, ack), sip(1, 1, 2, retry),
			sip(5, 2, 1, response(200, retry)), sip(9, 1, 2, request("BYE", 3))}, "answered 4s"},
		"SIP challenged, gives up":   {ss7.Ladder{sip(0, 1, 2, invite), sip(0, 2, 1, response(407, invite))}, "failed"},
		"SIP busy":                   {ss7.Ladder{sip(0, 1, 2, invite), sip(1, 2, 1, response(486, invite))}, "failed"},
		"SIP refused, with a reason": {ss7.Ladder{sip(0, 1, 2, invite), sip(1, 2, 1, noAnswer)}, "unanswered"},
		"SIP cancelled": {ss7.Ladder{sip(0, 1, 2, invite), sip(1, 2, 1, response(180, invite)), sip(9, 1, 2, cancel),
			sip(9, 2, 1, response(200, cancel)), sip(9, 2, 1, response(487, invite))}, "unanswered"},
		"SIP forked": {ss7.Ladder{sip(0, 1, 2, invite), sip(1, 3, 2, response(486, invite)), sip(5, 4, 2, response(200, invite)), sip(5, 2, 5, cancel),
			sip(5, 5, 2, response(487, invite)), sip(9, 1, 2, bye)}, "answered 4s"},
		"SIP cancelled on a second branch": {ss7.Ladder{sip(0, 1, 2, invite), sip(0, 2, 3, invite), sip(1, 3, 2, response(503, invite)),
			sip(1, 2, 4, invite), sip(9, 1, 2, cancel), sip(9, 2, 1, response(487, invite))}, "unanswered"},
		"SIP cause kept from the proxy": {ss7.Ladder{sip(0, 1, 2, invite), sip(0, 2, 3, invite), sip(1, 3, 2, noAnswer),
			sip(1, 2, 1, response(500, invite))}, "unanswered"},
		"SIP offer refused in call": {sipUp.Then(sip(7, 1, 2, again), sip(7, 2, 1, response(488, again)),
			sip(9, 1, 2, request("BYE", 3))), "answered 4s"},
		"SIP with no ISUP at all": {ss7.Ladder{ab(0, isup.IAM), sip(1, 1, 2, request("INVITE", 1)), sip(5, 2, 1, response(200, invite)),
			sip(9, 1, 2, bye)}, "unknown"},
	} {
		found, _ := listed(t, test.ladder.Pcap())
		assert.Equal(t, test.want, briefs(found), name)
	}
}

func TestABadTimeGivesARemarkAndNoWrongDuration(t *testing.T) {
	for name, ladder := range map[string]ss7.Ladder{
		"the clock steps back": {ab(5000, isup.IAM), ba(5005, isup.ANM), ab(1465, isup.REL)},
		"it steps a little":    {ab(0, isup.IAM), ba(5, isup.ANM), ab(3, isup.REL)},
		"one wild time":        {ab(0, isup.IAM), ba(90000000, isup.ANM), ab(65, isup.REL)},
	} {
		found, remarks := listed(t, ladder.Pcap())
		assert.NotRegexp(t, `\ds`, briefs(found), name)
		assert.Len(t, remarks, 1, name)
	}
}

func TestFindingsStandOnTheirSteps(t *testing.T) {
	found, _ := listed(t, ss7.Ladder{ab(0, isup.IAM), ba(1, isup.ACM), ba(9, isup.ACM), ab(20, isup.REL), ba(900, isup.IAM).On(2)}.Pcap())
	var steps []string
	for _, call := range found {
		for _, step := range call.Timeline {
			for _, finding := range step.Findings {
				steps = append(steps, fmt.Sprint(step.Number, " ", step.Label, " ", finding.Rule.ID))
			}
		}
	}
	assert.Equal(t, []string{"3 ACM isup.unexpected-message", "4 REL isup.release-unanswered"}, steps)
}

func TestNamesListsAQuickRedialOnAnotherLink(t *testing.T) {
	capture := ss7.Ladder{ab(0, isup.IAM), ba(0, isup.REL), ab(0, isup.RLC), ab(3, isup.IAM).Via(1)}.Pcap()
	var frames []int64
	for e := range names.List(open(t, capture, analyze.Options{SkipRules: true})).Entries() {
		frames = append(frames, e.Frame)
	}
	assert.Equal(t, []int64{1, 4}, frames)
}

func TestNamesHaveWhatFollowsTheIAM(t *testing.T) {
	capture := ss7.Ladder{ab(0, isup.IAM).With(ss7.CalledField, "416555"), ab(0, isup.IAM).With(ss7.CalledField, "416555").Via(1),
		ab(0, isup.IAM).On(2).Without(ss7.CallingField), ab(0, isup.SGM).With(ss7.GenericField, "LI"), ab(1, isup.SAM).With(digitsField, "010"),
		ba(1, isup.ACM).On(2), ab(2, isup.SAM).With(digitsField, "7F"), ab(2, isup.INF).On(2).With(ss7.CallingField, "9055550100"),
		ba(3, isup.REL).On(2), ab(3, isup.RLC).On(2), ab(4, isup.IAM).On(2).Without(ss7.CallingField)}.Pcap()
	var got []string
	for e := range names.List(open(t, capture, analyze.Options{SkipRules: true})).Entries() {
		got = append(got, fmt.Sprintf("%d %s>%s %s", e.Frame, e.Calling, e.Called, e.Name))
	}
	assert.Equal(t, []string{"1 6135550164>4165550107 LI", "3 9055550100>4165550107 ", "11 >4165550107 "}, got)
}
