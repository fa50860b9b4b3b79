package cdb

import (
	"time"

	"github.com/cdrscope/cdrscope/dissect/cdb"
	"github.com/cdrscope/cdrscope/rules"
)

// phase is a stage of a call. Within one, received and sent come in either order.
type phase uint8

const (
	noPhase phase = iota
	setupPhase
	alertingPhase
	answerPhase
	releasePhase
)

var phaseOf = [...]phase{
	cdb.IAMReceived: setupPhase, cdb.IAMSent: setupPhase, cdb.SetupTime: setupPhase,
	cdb.ACMReceived: alertingPhase, cdb.ACMSent: alertingPhase, cdb.AlertTime: alertingPhase,
	cdb.ANMReceived: answerPhase, cdb.ANMSent: answerPhase, cdb.AnswerTime: answerPhase,
	cdb.FirstREL: releasePhase, cdb.SecondREL: releasePhase, cdb.ReleaseTime: releasePhase,
	cdb.RLCReceived: releasePhase, cdb.RLCSent: releasePhase, cdb.ReleaseCompleteTime: releasePhase,
}

// crossing is how long after the first release a message that crossed it on
// the wire may still be recorded, in milliseconds.
const crossing = 2000

var (
	inSeconds      = cdb.SetOf(cdb.SetupTime, cdb.AlertTime, cdb.AnswerTime, cdb.ReleaseTime, cdb.ReleaseCompleteTime)
	inMilliseconds = cdb.SetWhere(func(t *cdb.ElementType) bool { return cdb.IAMReceived <= t.Tag && t.Tag <= cdb.RLCSent })
)

var timeChecks = rules.Checks[*subject]{
	{
		Rule: rules.Rule{
			ID: "cdb.timepoint-order", Severity: rules.Warning, Spec: guide("descriptions of tags 4003 to 4006 and 4100 to 4109"),
			Requirement: "A call's setup, alerting, answer and release begin in that order.",
			Causes:      "A clock that was stepped during the call, a failover between unsynchronised hosts, or local time in one of them.",
			Exercise:    "A call that gets past setup.",
		},
		Applies: holding(anyTimepoint),
		Judge:   judgeOrder,
	},
}

// judgeOrder compares the earliest timepoint of each phase, as one side of a
// call may reach a phase while the other is still in the one before.
func judgeOrder(p *rules.Pass, s *subject) {
	tolerance := int64(0)
	if s.Present.Meets(&inSeconds) {
		tolerance = 999 // the two forms may be side by side
	}
	var spans [releasePhase + 1]span
	for stamp := range s.Stamps() {
		if int(stamp.Tag) < len(phaseOf) {
			spans[phaseOf[stamp.Tag]].extend(stamp)
		}
	}
	var begun, latest cdb.Stamp // of the phase before, and of all before
	for phase := setupPhase; phase <= releasePhase; phase++ {
		earliest, last := spans[phase].earliest, spans[phase].latest
		switch {
		case earliest.Tag == 0:
			continue
		case earliest.UnixMilli+tolerance < begun.UnixMilli:
			reportOrder(p, s, earliest, begun)
			return
		case phase == releasePhase && earliest.UnixMilli+crossing < latest.UnixMilli:
			reportOrder(p, s, earliest, latest)
		}
		if begun = earliest; last.UnixMilli > latest.UnixMilli {
			latest = last
		}
	}
}

type span struct{ earliest, latest cdb.Stamp }

func (s *span) extend(to cdb.Stamp) {
	if s.earliest.Tag == 0 || to.UnixMilli < s.earliest.UnixMilli {
		s.earliest = to
	}
	if to.UnixMilli > s.latest.UnixMilli {
		s.latest = to
	}
}

func reportOrder(p *rules.Pass, s *subject, second, first cdb.Stamp) {
	gap := time.Duration(first.UnixMilli-second.UnixMilli) * time.Millisecond
	p.Report(s.value(second.Tag), "element %s is %s before %s, which it should follow", second.Tag, gap, first.Tag)
}
