package adv800

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"time"

	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/call"
)

// legFlags are those that describe a leg, rather than one of its messages.
const legFlags = InwardOverflow | DisplayBlocked | CourtesyResponse | CallPrompter

// Recording is how the feed records calls.
var Recording = call.Recording{
	Manner: call.Manner{Of: call.TollFreeCalls, Prompt: true}, LongestDuration: math.MaxUint16 * time.Second,
	Answer: typeField.Name, Duration: DurationField.Name,
	Calling: [2]string{OriginatingField.Name}, Called: [2]string{DialedField.Name, ConversionField.Name},
}

// Events gives the outcome or the release of one leg of a call.
func (m *CallProgress) Events(events *call.Events) {
	if !m.Complete {
		return
	}
	e := events.Add()
	e.Protocol, e.Style, e.NorthAmerican = dissect.Protocol(Format), call.ByLeg, true
	e.Key = call.Key{Scope: call.ScopeOf(&events.Record.Stream), ID: uint64(m.CIN)}
	if unix, exists := m.Stamp.unix(); exists {
		e.Time = call.Seconds(unix)
	}
	e.Leg.Calling, e.Leg.Called, e.Onward.Called = m.Originating.Signals(), m.Dialed.Signals(), m.Conversion.Signals()
	e.Flags, e.More = uint8(m.Flags&legFlags), m.Flags.Has(OutwardOverflow|CallPrompter)
	e.Announcement = m.Flags.Has(CallPrompter | CourtesyResponse)

	var duration time.Duration
	if m.HasDuration() {
		duration = time.Duration(m.Duration) * time.Second
	}
	var causes *call.Scheme
	switch m.Type {
	case CallAnswered:
		e.Kind, e.Ringing = call.Answer, duration
	case CallReleased:
		e.Kind, e.Duration, e.HasDuration, causes = call.Release, duration, m.HasDuration(), releaseCauses
	case CallNotAnswered:
		e.Kind, e.Outcome, e.Ringing, causes = call.Refusal, call.Unanswered, duration, notAnsweredCauses
	default:
		e.Kind, e.Outcome, causes = call.Refusal, call.Failed, incompleteCauses
	}
	if m.HasCause() {
		e.Cause = call.Cause{Scheme: causes, Value: uint16(m.Cause)}
		e.ReleasedBy = m.releasedBy()
	}
	// Two busy alternates in one second differ in nothing, if their numbers are withheld.
	if m.CIN != 0 && (m.Conversion != NoNumber || !m.Flags.Has(OutwardOverflow)) {
		e.Print = call.PrintOf(events.Record.Data)
	}
}

// releasedBy reads a valid cause (Table 7).
func (m *CallProgress) releasedBy() call.Side {
	const calledHungUp, callingHungUp = 1, 2
	switch {
	case m.Type == CallReleased && m.Cause == calledHungUp:
		return call.CalledSide
	case (m.Type == CallReleased || m.Type == CallNotAnswered) && m.Cause == callingHungUp:
		return call.CallingSide
	}
	return 0
}

// Signals returns the number as a call has it, without the filler at its end.
func (n Number) Signals() call.Number {
	if n.IsWhole() {
		return call.NumberOfNibbles(uint64(n), FullLength)
	}
	filling := n.filling()
	return call.NumberOfNibbles(uint64(n)>>(4*filling), FullLength-filling)
}

var releaseCauses, notAnsweredCauses, incompleteCauses = causesOf(CauseField), causesOf(notAnsweredCause), causesOf(incompleteCause)

func causesOf(field *dissect.Def) *call.Scheme {
	return &call.Scheme{Word: func(value uint16) string { return cmp.Or(field.Names[int64(value)], "cause "+strconv.Itoa(int(value))) }}
}

// Steps words the leg's outcome or its release.
func (m *CallProgress) Steps(u *call.Update, steps *call.Steps) {
	step := steps.Add(u.Time)
	text := append(append(step.Type, TypeName(m.Type)...), " at "...)
	switch {
	case m.Flags.Has(CallPrompter):
		text = append(text, "Call Prompter"...)
	case m.Flags.Has(CourtesyResponse):
		text = append(text, "Courtesy Response"...)
	case m.Conversion == NoNumber:
		text = append(text, "an unknown number"...)
	default:
		text = m.Conversion.appendDisplay(text)
	}
	if m.HasDuration() && m.Type == CallReleased {
		text = fmt.Appendf(text, " after %d s", m.Duration)
	} else if m.HasDuration() {
		text = fmt.Appendf(text, " after ringing %d s", m.Duration)
	}
	if u.Cause.IsGiven() {
		text = append(append(text, ": "...), u.Cause.String()...)
	}
	step.Type = text
}
