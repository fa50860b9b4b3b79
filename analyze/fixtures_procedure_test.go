package analyze_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cdrscope/cdrscope/analyze"
	"github.com/cdrscope/cdrscope/corpus/ss7"
	"github.com/cdrscope/cdrscope/dissect/isup"
	"github.com/cdrscope/cdrscope/rules"
)

func TestProcedureRules(t *testing.T) { runFixtures(t, procedureFixtures()) }

// The switches a, b, c and d are 1 to 4.
var ab, ba, bc, cd = ss7.Between(1, 2), ss7.Between(2, 1), ss7.Between(2, 3), ss7.Between(3, 4)

const (
	checkField, continuityField, categoryField = "isup.continuity_check_indicator", "isup.continuity_indicator", "isup.calling_partys_category"
	rangeField, statusField, supervisionField  = "isup.range", "isup.status", "isup.cgs_message_type"
)

// afterACall opens with four frames that show circuit 1 to be idle, in both directions.
func afterACall(steps ...ss7.Step) []byte {
	return ss7.Ladder{ab(0, isup.IAM), ba(1, isup.ACM), ab(2, isup.REL), ba(3, isup.RLC)}.Then(steps...).Pcap()
}

var (
	answeredCall = ss7.Ladder{ab(10, isup.IAM), ba(11, isup.ACM), ba(12, isup.ANM)}
	// linkGoesOn is another circuit's call, long after any timer.
	linkGoesOn = ss7.Ladder{ab(900, isup.IAM).On(9), ba(901, isup.REL).On(9).With(ss7.CauseField, "user busy"), ab(902, isup.RLC).On(9)}
)

func procedureFixtures() []fixture {
	one := func(rule rules.ID, says string, fires, nearMiss ss7.Ladder) fixture {
		return fixture{rule: rule, says: says, fires: afterACall(fires...), nearMiss: afterACall(nearMiss...)}
	}
	blocked := ss7.Ladder{ba(10, isup.BLO), ab(11, isup.BLA)}
	groupBlocked := ss7.Ladder{ba(10, isup.CGB).With(rangeField, "2").With(statusField, "5"),
		ab(11, isup.CGBA).With(rangeField, "2").With(statusField, "5")}
	return []fixture{
		one("isup.busy-circuit", "answered call since frame 7",
			answeredCall.Then(ab(30, isup.IAM)),
			answeredCall.Then(ba(20, isup.REL), ab(21, isup.RLC), ab(30, isup.IAM))),
		one("isup.busy-circuit", "has had its ACM",
			ss7.Ladder{ab(10, isup.IAM), ba(11, isup.ACM), ba(20, isup.IAM)},
			ss7.Ladder{ab(10, isup.IAM), ba(11, isup.RSC), ab(12, isup.RLC), ba(20, isup.IAM)}),
		one("isup.busy-circuit", "awaited an RLC",
			answeredCall.Then(ab(20, isup.REL), ab(21, isup.IAM)),
			answeredCall.Then(ba(20, isup.REL), ab(21, isup.IAM), ab(21, isup.RLC))),
		one("isup.dual-seizure", "circuit 1 at once",
			ss7.Ladder{ab(10, isup.IAM), ba(10, isup.IAM), ab(11, isup.ACM)},
			ss7.Ladder{ab(10, isup.IAM), ba(10, isup.IAM).On(2)}),
		one("isup.wrong-direction", "sent the IAM", ss7.Ladder{ab(10, isup.IAM), ba(11, isup.ACM), ab(12, isup.ANM)}, answeredCall),
		one("isup.wrong-direction", "received the IAM",
			ss7.Ladder{ab(10, isup.IAM).With(checkField, "1"), ba(11, isup.COT)},
			ss7.Ladder{ab(10, isup.IAM).With(checkField, "1"), ab(11, isup.COT)}),
		one("isup.wrong-direction", "awaits it",
			answeredCall.Then(ab(20, isup.REL), ab(21, isup.RLC)),
			answeredCall.Then(ab(20, isup.REL), ba(20, isup.REL), ab(21, isup.RLC))),
		one("isup.unexpected-message", "has had its ACM",
			ss7.Ladder{ab(10, isup.IAM), ba(10.1, isup.ACM), ba(10.2, isup.ACM)},
			ss7.Ladder{ab(10, isup.IAM), ab(10, isup.IAM), ba(10.1, isup.ACM), ba(10.2, isup.ACM)}),
		one("isup.unexpected-message", "idle since frame 4",
			ss7.Ladder{ba(3.1, isup.RLC)},
			ss7.Ladder{ab(10, isup.REL), ab(11, isup.REL), ba(12, isup.RLC), ba(12, isup.RLC)}),
		one("isup.continuity-missing", "no COT",
			ss7.Ladder{ab(10, isup.IAM).With(checkField, "1"), ba(11, isup.ACM), ba(12, isup.ANM), ab(40, isup.REL)},
			ss7.Ladder{ab(10, isup.IAM).With(checkField, "1"), ab(24, isup.REL), ba(25, isup.RLC)}.Then(linkGoesOn...)),
		one("isup.release-unanswered", "in frame 10",
			answeredCall.Then(ab(20, isup.REL), ab(50, isup.REL), ab(80, isup.REL), ab(110, isup.REL), ab(140, isup.REL), ba(150, isup.IAM).On(2),
				ab(151, isup.ACM).On(2), ab(170, isup.REL)).Then(linkGoesOn...),
			answeredCall.Then(ab(20, isup.REL), ab(50, isup.REL), ab(80, isup.REL), ab(110, isup.REL), ba(111, isup.RLC)).Then(linkGoesOn...)),
		one("isup.unexpected-message", "idle since frame 4",
			ss7.Ladder{ba(10, isup.ACM), ba(12, isup.ANM), ab(20, isup.REL), ba(21, isup.RLC)},
			ss7.Ladder{ab(10, isup.IAM), ba(12, isup.ANM)}),
		one("isup.unexpected-message", "ACM on circuit 1",
			answeredCall.Then(ba(20, isup.ACM)),
			ss7.Ladder{ab(10, isup.IAM), ab(11, isup.REL), ba(11, isup.ACM), ba(11, isup.ANM), ba(12, isup.RLC)}),
		one("isup.unexpected-message", "ANM on circuit 1", answeredCall.Then(ba(20, isup.ANM)), answeredCall.Then(ba(12.1, isup.ANM).Via(1))),
		one("isup.unexpected-message", "SUS on circuit 1",
			ss7.Ladder{ab(10, isup.IAM), ba(11, isup.ACM), ba(12, isup.SUS)},
			answeredCall.Then(ba(20, isup.SUS))),
		one("isup.unexpected-message", "RLC on circuit 1",
			answeredCall.Then(ba(20, isup.RLC)),
			answeredCall.Then(ab(20, isup.REL), ba(20, isup.REL), ba(21, isup.RLC), ab(21, isup.RLC))),
		one("isup.unexpected-message", "idle", ss7.Ladder{ba(20, isup.RLC)}, ss7.Ladder{ab(20, isup.REL), ba(21, isup.RLC)}),
		one("isup.blocked-circuit", "in frame 6", blocked.Then(ab(20, isup.IAM)), blocked.Then(ab(20, isup.IAM).With(categoryField, "test call"))),
		one("isup.blocked-circuit", "circuit 1", blocked.Then(ab(20, isup.IAM)), blocked.Then(ba(12, isup.UBL), ab(13, isup.UBA), ab(20, isup.IAM))),
		one("isup.blocked-circuit", "circuit 3",
			groupBlocked.Then(ab(20, isup.IAM).On(3)),
			groupBlocked.Then(ab(20, isup.IAM).On(2), ab(21, isup.IAM).With(categoryField, "test call"))),
		one("isup.acknowledgement", "has sent no BLO", ss7.Ladder{ab(10, isup.BLA)}, blocked),
		one("isup.acknowledgement", "has sent no UBL",
			ss7.Ladder{ba(10, isup.BLO).On(7), ab(11, isup.UBA).On(7)}.Then(linkGoesOn...),
			ss7.Ladder{ba(10, isup.BLO), ba(25, isup.BLO), ab(26, isup.BLA), ab(40, isup.BLA)}),
		one("isup.acknowledgement", "was for 4",
			ss7.Ladder{ab(10, isup.GRS).With(rangeField, "3"), ba(11, isup.GRA).With(rangeField, "4")}.Then(linkGoesOn...),
			ss7.Ladder{ab(10, isup.GRS).With(rangeField, "3"), ba(11, isup.GRA).With(rangeField, "3")}),
		one("isup.acknowledgement", "supervision type",
			ss7.Ladder{ab(10, isup.CGB), ba(11, isup.CGBA).With(supervisionField, "hardware failure")},
			ss7.Ladder{ab(10, isup.CGB).With(supervisionField, "hardware failure"), ba(11, isup.CGBA).With(supervisionField, "hardware failure")}),
		one("isup.acknowledgement", "marks circuit 2",
			ss7.Ladder{ab(10, isup.CGU).With(statusField, "1"), ba(11, isup.CGUA).With(statusField, "3")},
			ss7.Ladder{ab(10, isup.CGU).With(statusField, "3"), ba(11, isup.CGUA).With(statusField, "1")}),
		one("isup.iam-unanswered", "IAM on circuit 1 in frame 5",
			ss7.Ladder{ab(10, isup.IAM)}.Then(linkGoesOn...),
			ss7.Ladder{ab(10, isup.IAM), ab(38, isup.REL).With(ss7.CauseField, "102"), ba(39, isup.RLC)}.Then(linkGoesOn...)),
		one("isup.iam-unanswered", "33s later",
			ss7.Ladder{ab(10, isup.IAM), ba(43, isup.IAM).On(2)},
			ss7.Ladder{ab(10, isup.IAM), ba(40, isup.IAM).On(2)}),
		one("isup.continuity-missing", "no COT",
			ss7.Ladder{ab(10, isup.IAM).With(checkField, "1"), ab(28, isup.IAM).On(2)},
			ss7.Ladder{ab(10, isup.IAM).With(checkField, "1"), ab(11, isup.COT), ab(28, isup.IAM).On(2)}),
		one("isup.continuity-missing", "the CCR",
			ss7.Ladder{ab(10, isup.CCR)}.Then(linkGoesOn...),
			ss7.Ladder{ab(10, isup.CCR), ab(11, isup.REL), ba(12, isup.RLC)}.Then(linkGoesOn...)),
		one("isup.release-unanswered", "REL on circuit 1 in frame 8",
			answeredCall.Then(ab(20, isup.REL)).Then(linkGoesOn...),
			answeredCall.Then(ab(20, isup.REL), ab(80, isup.REL), ba(100, isup.BLO).On(2), ab(101, isup.BLA).On(2), ab(140, isup.RSC),
				ba(141, isup.RLC)).Then(linkGoesOn...)),
		one("isup.reset-unanswered", "the RSC",
			ss7.Ladder{ab(10, isup.RSC)}.Then(linkGoesOn...),
			ss7.Ladder{ab(10, isup.RSC), ab(70, isup.RSC), ba(71, isup.RLC)}.Then(linkGoesOn...)),
		one("isup.reset-unanswered", "the GRS",
			ss7.Ladder{ab(10, isup.GRS)}.Then(linkGoesOn...),
			ss7.Ladder{ab(10, isup.GRS), ba(11, isup.GRA)}.Then(linkGoesOn...)),
		one("isup.blocking-unanswered", "the BLO", ss7.Ladder{ba(10, isup.BLO)}.Then(linkGoesOn...), blocked.Then(linkGoesOn...)),
		one("isup.name-relay", `passed on with "LEE"`,
			ss7.Ladder{ab(10, isup.IAM).With(ss7.CalledField, "8005550199").With(ss7.NameField, "LI"), bc(10.1, isup.IAM).With(ss7.NameField, "LEE")},
			ss7.Ladder{ab(10, isup.IAM).With(ss7.CalledField, "8005550199").With(ss7.NameField, "LI"), bc(10.1, isup.IAM).With(ss7.NameField, "LI")}),
		one("isup.name-relay", "without one",
			ss7.Ladder{ab(10, isup.IAM).With(ss7.NameField, "LI"), ab(10.1, isup.IAM).Via(1)},
			ss7.Ladder{ab(10, isup.IAM).With(ss7.NameField, "LI"), ab(10.1, isup.IAM).With(ss7.GenericField, "LI").Via(1)}),
	}
}

func TestProcedureIsSilentWhereTheCaptureMayBeToBlame(t *testing.T) {
	for name, capture := range map[string][]byte{
		"begins in mid-call":    ss7.Ladder{ba(0, isup.ANM), ba(1, isup.RLC).On(2), ab(2, isup.BLA).On(3), ab(9, isup.REL), ba(10, isup.RLC)}.Pcap(),
		"ends before the timer": afterACall(answeredCall.Then(ab(20, isup.REL), ba(70, isup.IAM).On(2))...),
		"one direction": ss7.Ladder{ab(0, isup.IAM), ab(100, isup.REL), ab(200, isup.IAM), ab(300, isup.RLC), ab(400, isup.IAM), ab(500, isup.BLO),
			ab(900, isup.IAM).On(2)}.Pcap(),
		"IAMs alone":               ss7.Ladder{ab(0, isup.IAM), ba(100, isup.IAM), ab(200, isup.IAM), ba(900, isup.IAM).On(2)}.Pcap(),
		"the other direction ends": afterACall(ab(10, isup.IAM).On(2), ab(900, isup.IAM).On(3)),
		"a message was lost": afterACall(answeredCall.Then(ab(20, isup.REL), ba(21, isup.RLC).Lost(), ba(22, isup.IAM).On(2), ab(23, isup.ACM).On(2),
			ab(30, isup.IAM), ba(31, isup.ACM)).Then(linkGoesOn...)...),
		"a week's pause": afterACall(answeredCall.Then(ab(20, isup.REL), ba(700000, isup.IAM).On(2), ab(700001, isup.IAM))...),
		"half of the links": afterACall(ab(10, isup.IAM).On(2), ab(11, isup.IAM).On(4), ab(12, isup.IAM).On(6), ab(13, isup.IAM).On(8),
			ba(100, isup.IAM), ab(101, isup.ACM), ab(110, isup.IAM).On(2)),
		"a failed continuity check": afterACall(ss7.Ladder{ab(10, isup.IAM).With(checkField, "1"), ab(11, isup.COT).With(continuityField, "0"),
			ab(20, isup.CCR), ab(21, isup.REL), ba(22, isup.RLC), ab(30, isup.IAM), ba(31, isup.ACM)}.Then(linkGoesOn...)...),
		"an IAM crosses blocking": afterACall(ss7.Ladder{ba(10, isup.BLO), ab(10, isup.IAM), ab(11, isup.BLA), ab(11, isup.REL),
			ba(12, isup.RLC)}.Then(linkGoesOn...)...),
		"an IAM crosses a reset": afterACall(ss7.Ladder{ba(10, isup.RSC), ab(10, isup.IAM), ab(11, isup.RLC), ab(20, isup.IAM),
			ba(21, isup.ACM)}.Then(linkGoesOn...)...),
		"or a group reset": afterACall(ss7.Ladder{ba(10, isup.GRS), ab(10, isup.IAM), ab(11, isup.GRA)}.Then(linkGoesOn...)...),
		"or a hardware failure": afterACall(ss7.Ladder{ba(10, isup.CGB).With(supervisionField, "hardware failure"), ab(10, isup.IAM),
			ab(11, isup.CGBA).With(supervisionField, "hardware failure")}.Then(linkGoesOn...)...),
		"a call given up in a dual seizure": afterACall(ss7.Ladder{ab(10, isup.IAM), ab(11, isup.REL), ba(11, isup.IAM),
			ba(12, isup.RLC)}.Then(linkGoesOn...)...),
		"begins within a dual seizure": ss7.Ladder{ab(0, isup.IAM).On(2), ba(0, isup.REL), ab(0, isup.RLC), ab(0.1, isup.ACM).On(2),
			ab(5, isup.ANM).On(2)}.Pcap(),
		"a BLO from before the capture": ss7.Ladder{ab(0, isup.IAM), ab(0.1, isup.BLA).On(2), ba(0.1, isup.ACM), ab(0.2, isup.BLA)}.Pcap(),
		"begins with a late copy": ss7.Ladder{ba(0, isup.UBL), ab(0.2, isup.BLA).Via(2), ba(0.3, isup.UBL).Via(1),
			ab(0.4, isup.UBA)}.Then(linkGoesOn...).Pcap(),
		"the blocker calls": afterACall(ba(10, isup.BLO), ab(11, isup.BLA), ba(20, isup.IAM), ab(21, isup.REL).With(ss7.CauseField, "user busy"),
			ba(22, isup.RLC), ab(30, isup.IAM)),
		"two callers of one PBX": afterACall(ab(10, isup.IAM).With(ss7.NameField, "LI"),
			ab(10, isup.IAM).On(2).With(ss7.CalledField, "4165550108").With(ss7.NameField, "LEE"),
			bc(11, isup.IAM).With(ss7.CalledField, "9055550100").With(ss7.NameField, "LEE")),
	} {
		assert.Empty(t, scanBytes(t, capture, analyze.Options{}).faultsOf("isup."), name)
	}
}

func TestAFaultInTheFirstSecondsIsFound(t *testing.T) {
	for i, test := range []struct {
		want   rules.ID
		ladder ss7.Ladder
	}{
		{"isup.acknowledgement", ss7.Ladder{ab(0, isup.BLO), ba(0.1, isup.UBA)}},
		{"isup.acknowledgement", ss7.Ladder{ab(0, isup.GRS), ab(0, isup.GRS).Via(1), ba(0.1, isup.GRA).With(rangeField, "2").Via(1),
			ba(0.1, isup.GRA).With(rangeField, "2")}},
		{"isup.unexpected-message", ss7.Ladder{ab(0, isup.IAM), ab(0, isup.IAM).Via(1), ba(1, isup.ANM).Via(1), ba(1, isup.ANM),
			ba(2, isup.ACM).Via(1), ba(2, isup.ACM)}},
		{"isup.wrong-direction", ss7.Ladder{ab(0, isup.IAM), ba(0.1, isup.ACM), ab(1, isup.CPG), ab(2, isup.ANM)}},
		{"isup.continuity-missing", ss7.Ladder{ab(0, isup.IAM).With(checkField, "1"), ab(20, isup.IAM).On(2), ba(21, isup.ACM).On(2),
			ab(22, isup.REL).On(2)}},
		// The capture of another pair of switches begins later.
		{"isup.unexpected-message", ss7.Ladder{ab(0, isup.IAM), ba(1, isup.ACM), cd(10, isup.IAM), cd(10, isup.IAM).Via(1), ba(20, isup.ACM)}},
	} {
		findings := scanBytes(t, test.ladder.Pcap(), analyze.Options{}).findings
		if assert.Len(t, findings, 1, i) {
			assert.Equal(t, test.want, findings[0].Rule.ID, i)
		}
	}
}

func TestATimerRunsFromAClockThatStartsAtZero(t *testing.T) {
	frames := ss7.Ladder{ab(0, isup.IAM)}.Then(linkGoesOn...).Frames()
	for i := range frames {
		frames[i].Time = time.Unix(0, 0).Add(frames[i].Time.Sub(ss7.Opening))
	}
	assert.Len(t, scanBytes(t, ss7.Pcap(frames...), analyze.Options{}).faultsOf("isup.iam-unanswered"), 1)
	frames = ss7.Ladder{ab(0, isup.IAM), ba(5, isup.IAM).On(2), ab(6, isup.ACM).On(2), ba(7, isup.REL).On(2)}.Frames()
	frames[0].Time = time.Unix(0, 0)
	assert.Empty(t, scanBytes(t, ss7.Pcap(frames...), analyze.Options{}).faultsOf("isup."), "one time that is missing")
}

func TestAFindingOnProcedureNamesTheOtherMessages(t *testing.T) {
	findings := scanBytes(t, afterACall(answeredCall.Then(ab(20, isup.REL)).Then(linkGoesOn...)...), analyze.Options{}).findings
	require.Len(t, findings, 1)
	assert.EqualValues(t, 10, findings[0].Record, "the first frame from the silent side")
	assert.Equal(t, []rules.Reference{{Record: 8}}, findings[0].Related)
	assert.Equal(t, "T1.113, after Q.764 §2.9.6", findings[0].Spec)
}
