package feed

import (
	"fmt"
	"io"
	"iter"
	"math/rand/v2"
	"time"

	"github.com/cdrscope/cdrscope/dissect/adv800"
	"github.com/cdrscope/cdrscope/dissect/cms"
)

const openingHeartbeats = 3

var opening = time.Date(1995, time.October, 4, 14, 20, 0, 0, time.UTC)

// traffic draws the details of calls that follow one another in time.
type traffic struct {
	*rand.Rand
	now time.Time
}

func newTraffic(seed uint64) *traffic { return &traffic{rand.New(rand.NewPCG(seed, 0)), opening} }

func (t *traffic) wait(seconds int) { t.now = t.now.Add(time.Duration(seconds) * time.Second) }

func (t *traffic) number(areas ...string) string {
	return fmt.Sprintf("%s55501%02d", areas[t.IntN(len(areas))], t.IntN(100))
}

func (t *traffic) subscriber() string { return t.number("416", "514", "613", "905") }

func (t *traffic) tollFree() string { return t.number("800", "888") }

// Advantage800 yields conformant call progress messages without end: calls that
// are answered, abandoned, busy, prompted and overflowed.
func Advantage800(seed uint64) iter.Seq[CallProgress] {
	return func(yield func(CallProgress) bool) {
		const maxCIN = 1<<24 - 1
		t := newTraffic(seed)
		for cin := t.Uint32N(maxCIN); ; cin++ {
			for _, message := range t.tollFreeCall(cin%maxCIN + 1) {
				if !yield(message) {
					return
				}
			}
		}
	}
}

func (t *traffic) tollFreeCall(cin uint32) []CallProgress {
	t.wait(t.IntN(10))
	call := CallProgress{CIN: cin, Dialed: t.tollFree(), Originating: t.subscriber(), Conversion: t.subscriber()}
	if t.IntN(10) == 0 {
		call.Originating, call.Flags = call.Originating[:6], adv800.DisplayBlocked
	}
	via := func(flags adv800.Flags, conversion string) CallProgress {
		leg := call
		leg.Flags, leg.Conversion = call.Flags|flags, conversion
		return leg
	}
	switch t.IntN(10) {
	case 0:
		return []CallProgress{t.incomplete(call)}
	case 1:
		return []CallProgress{t.notAnswered(call)}
	case 2:
		return append(t.answered(via(adv800.CallPrompter, "")), t.answered(call)...)
	case 3:
		busy := t.incomplete(via(adv800.OutwardOverflow, call.Conversion))
		return append([]CallProgress{busy}, t.answered(via(adv800.InwardOverflow|adv800.CourtesyResponse, ""))...)
	}
	return t.answered(call)
}

func (t *traffic) incomplete(m CallProgress) CallProgress {
	m.Type, m.Time, m.Flags, m.Cause = adv800.CallIncomplete, t.now, m.Flags|adv800.CauseValid, uint8(1+t.IntN(3))
	return m
}

func (t *traffic) notAnswered(m CallProgress) CallProgress {
	const callerHungUp = 2
	m.Type, m.Time, m.Flags = adv800.CallNotAnswered, t.now, m.Flags|adv800.DurationValid|adv800.CauseValid
	m.Duration, m.Cause = uint16(5+t.IntN(40)), callerHungUp
	return m
}

func (t *traffic) answered(answer CallProgress) []CallProgress {
	answer.Type, answer.Time, answer.Duration = adv800.CallAnswered, t.now, uint16(1+t.IntN(20))
	answer.Flags |= adv800.DurationValid
	release := answer
	release.Type, release.Duration, release.Cause = adv800.CallReleased, uint16(1+t.ExpFloat64()*45), uint8(1+t.IntN(3))
	t.wait(int(release.Duration))
	release.Time, release.Flags = t.now, release.Flags|adv800.CauseValid
	return []CallProgress{answer, release}
}

// CallManagement yields conformant call detail messages without end.
func CallManagement(seed uint64) iter.Seq[CallDetail] {
	return func(yield func(CallDetail) bool) {
		for t := newTraffic(seed); yield(t.callDetail()); {
			t.wait(t.IntN(60))
		}
	}
}

// Call codes (BID-0020 §4.2.1).
const (
	directDistanceDial = 6
	advantage800       = 142
)

func (t *traffic) callDetail() CallDetail {
	m := CallDetail{Code: directDistanceDial, Type: cms.OriginatingCall, Connect: t.now, Ring: 1 + t.Int32N(30),
		Originating: t.subscriber(), Terminating: t.subscriber()}
	m.Dialed, m.Elapsed = m.Terminating, m.Ring
	if t.IntN(2) == 0 {
		m.Code, m.Type, m.Dialed = advantage800, cms.TerminatingCall, t.tollFree()
	}
	if t.IntN(5) > 0 {
		m.Answered, m.Elapsed = cms.Yes, m.Ring+1+int32(t.ExpFloat64()*90)
	}
	return m
}

// Write writes a feed: its opening heartbeats, then the first count messages.
func Write[M interface{ Datagram() []byte }](w io.Writer, messages iter.Seq[M], count int) error {
	_, err := w.Write(Heartbeats(openingHeartbeats))
	for message := range messages {
		if count <= 0 || err != nil {
			break
		}
		count--
		_, err = w.Write(message.Datagram())
	}
	return err
}
