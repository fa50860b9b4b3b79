package analyze_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/cdrscope/cdrscope/analyze"
	"github.com/cdrscope/cdrscope/corpus/ss7"
	"github.com/cdrscope/cdrscope/dissect/isup"
)

func TestCircuitGroups(t *testing.T) {
	const lawful = ""
	var (
		maintenance = ss7.Ladder{ba(10, isup.CGB), ab(11, isup.CGBA)}
		hardware    = ss7.Ladder{ba(12, isup.CGB).With(supervisionField, "hardware failure"),
			ab(13, isup.CGBA).With(supervisionField, "hardware failure")}
		byReset   = ss7.Ladder{ab(10, isup.GRS), ba(11, isup.GRA).With(statusField, "1")}
		unblocked = ss7.Ladder{ba(20, isup.UBL), ab(21, isup.UBA)}
		used      = ss7.Ladder{ab(50, isup.IAM), ba(51, isup.REL).With(ss7.CauseField, "user busy"), ab(52, isup.RLC)}
	)
	for _, c := range []struct {
		about  string
		ladder ss7.Ladder
		says   string
	}{
		{"both types wait", ss7.Ladder{ba(10, isup.CGB), ba(10, isup.CGB).With(supervisionField, "hardware failure"), ab(11, isup.CGBA),
			ab(11, isup.CGBA).With(supervisionField, "hardware failure")}, lawful},
		{"and are answered out of turn", ss7.Ladder{ba(10, isup.CGB).With(supervisionField, "hardware failure"), ba(10, isup.CGB), ab(11, isup.CGBA),
			ab(11, isup.CGBA).With(supervisionField, "hardware failure")}, lawful},
		{"two ranges wait", ss7.Ladder{ba(10, isup.CGU).With(rangeField, "3"), ba(10, isup.CGU).With(rangeField, "5"),
			ab(11, isup.CGUA).With(rangeField, "3"), ab(11, isup.CGUA).With(rangeField, "5")}, lawful},
		{"two statuses wait", ss7.Ladder{ba(10, isup.CGB).With(statusField, "3"), ba(10, isup.CGB).With(statusField, "1"),
			ab(11, isup.CGBA).With(statusField, "1"), ab(11, isup.CGBA).With(statusField, "3")}, lawful},
		{"two resets wait", ss7.Ladder{ba(10, isup.GRS).With(rangeField, "3"), ba(10, isup.GRS).With(rangeField, "5"),
			ab(11, isup.GRA).With(rangeField, "3"), ab(11, isup.GRA).With(rangeField, "5")}, lawful},
		{"a hardware block answers a reset", ss7.Ladder{ab(10, isup.GRS), ba(11, isup.CGB).With(supervisionField, "hardware failure"),
			ba(11, isup.GRA), ab(12, isup.CGBA).With(supervisionField, "hardware failure")}, lawful},
		{"a lost blocking is undone", ss7.Ladder{ba(10, isup.BLO)}.Then(unblocked...).Then(used...), lawful},
		{"a lost blocking is reset", ss7.Ladder{ba(10, isup.CGB).With(supervisionField, "hardware failure"), ba(20, isup.RSC), ab(21, isup.RLC),
			ba(22, isup.BLO), ab(23, isup.BLA)}, lawful},
		{"the first is not answered", ss7.Ladder{ba(10, isup.CGB), ba(10, isup.CGB).With(supervisionField, "hardware failure"),
			ab(11, isup.CGBA).With(supervisionField, "hardware failure")}, "the CGB on circuit 1 in frame 5 has had no"},
		{"the second is not answered", ss7.Ladder{ba(10, isup.CGB), ba(10, isup.CGB).With(supervisionField, "hardware failure"),
			ab(11, isup.CGBA)}, "the CGB on circuit 1 in frame 6 has had no"},
		{"one of two is answered wrongly", ss7.Ladder{ba(10, isup.CGB), ba(10, isup.CGB).With(supervisionField, "hardware failure"),
			ab(11, isup.CGBA).With(rangeField, "2").With(supervisionField, "hardware failure"), ab(11, isup.CGBA)}, "its CGB in frame 6 was for 2"},

		{"a GRA blocks", byReset.Then(used...), "marked as blocked in its GRA in frame 6"},
		{"only what it marks", ss7.Ladder{ab(10, isup.GRS), ba(11, isup.GRA).With(statusField, "2")}.Then(used...), lawful},
		{"and not for its sender", ss7.Ladder{ba(10, isup.GRS), ab(11, isup.GRA).With(statusField, "1")}.Then(used...), lawful},
		{"for maintenance", byReset.Then(unblocked...).Then(used...), lawful},
		{"until the next reset", byReset.Then(ab(30, isup.GRS), ba(31, isup.GRA)).Then(used...), lawful},

		{"UBL leaves a hardware block", hardware.Then(unblocked...).Then(used...), "hardware failure"},
		{"so does a CGU for maintenance", hardware.Then(ba(20, isup.CGU), ab(21, isup.CGUA)).Then(used...), "hardware failure"},
		{"its own CGU lifts it", hardware.Then(ba(20, isup.CGU).With(supervisionField, "hardware failure"),
			ab(21, isup.CGUA).With(supervisionField, "hardware failure")).Then(used...), lawful},
		{"and leaves the other", maintenance.Then(hardware...).Then(ba(20, isup.CGU).With(supervisionField, "hardware failure"),
			ab(21, isup.CGUA).With(supervisionField, "hardware failure")).Then(used...), "acknowledged in frame 6"},
		{"UBL lifts a group's maintenance block", maintenance.Then(unblocked...).Then(used...), lawful},
		{"a reset lifts both", maintenance.Then(hardware...).Then(ba(20, isup.RSC), ab(21, isup.RLC)).Then(used...), lawful},

		{"lifted before its answer", ss7.Ladder{ba(10, isup.CGB).On(0), ba(10, isup.UBL), ab(11, isup.CGBA).On(0),
			ab(11, isup.UBA)}.Then(used...), lawful},
		{"reset before its answer", ss7.Ladder{ba(10, isup.BLO), ba(10, isup.RSC), ab(11, isup.BLA), ab(11, isup.RLC)}.Then(used...), lawful},
		{"another circuit lifted before its answer", ss7.Ladder{ba(10, isup.CGB), ba(10, isup.CGU).With(statusField, "2"), ab(11, isup.CGBA),
			ab(11, isup.CGUA).With(statusField, "2")}.Then(used...), "acknowledged in frame 7"},
		{"an IAM crosses a second blocking", ss7.Ladder{ba(47, isup.BLO), ba(48, isup.UBL), ba(49, isup.BLO), ab(49, isup.BLA),
			ab(49, isup.UBA)}.Then(used...).Then(ab(53, isup.BLA)), lawful},
	} {
		findings := scanBytes(t, afterACall(c.ladder.Then(linkGoesOn...)...), analyze.Options{}).findings
		if c.says == lawful {
			assert.Empty(t, findings, c.about)
		} else if assert.Len(t, findings, 1, c.about) {
			assert.Contains(t, findings[0].Message, c.says, c.about)
		}
	}
}
