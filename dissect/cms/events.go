package cms

import (
	"cmp"
	"time"

	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/call"
)

// The call types of records that the network makes for itself (§4.2.2).
const (
	internal      CallType = 1
	measurement   CallType = 4
	otherInternal CallType = 5
	audit         CallType = 7
)

// Recording is how the feed records calls. It is not prompt, as it may be two days late.
var Recording = call.Recording{
	Manner: call.Manner{Of: call.SubscriberCalls}, Answer: AnsweredField.Name, Duration: ElapsedField.Name,
	Calling: [2]string{OriginatingField.Name}, Called: [2]string{DialedField.Name, TerminatingField.Name},
}

// Events gives the whole call, if the record is of one.
func (m *CallDetail) Events(events *call.Events) {
	if !m.Complete || m.Type == internal || m.Type == measurement || m.Type == otherInternal || m.Type == audit {
		return
	}
	e := events.Add()
	e.Protocol, e.Style, e.Kind = dissect.Protocol(Format), call.Whole, call.Summary
	e.Key.Scope, e.Print = call.ScopeOf(&events.Record.Stream), call.PrintOf(events.Record.Data)
	e.Time = call.Seconds(int64(max(m.Connect, 0)))
	if !events.Detailed {
		return
	}
	e.Leg.Calling, e.Leg.Called, e.Onward.Called = call.NumberOf(m.Originating), call.NumberOf(m.Dialed), call.NumberOf(m.Terminating)
	e.NorthAmerican = m.Overseas == No

	elapsed, ringing := time.Duration(m.Elapsed)*time.Second, time.Duration(m.Ring)*time.Second
	e.Times = call.Times{Setup: e.Time, Release: e.Time.Add(max(elapsed, 0))}
	switch m.Answered {
	case Yes:
		e.Outcome = call.Answered
		// The elapsed time includes the ringing; a duration does not.
		if 0 <= ringing && ringing <= elapsed {
			e.Times.Answer, e.Duration, e.HasDuration = e.Time.Add(ringing), elapsed-ringing, true
		}
	case No:
		e.Outcome = call.Unanswered
	}
}

// Steps words the call from start to end.
func (m *CallDetail) Steps(u *call.Update, steps *call.Steps) {
	number := cmp.Or(u.Onward.Called.String(), "an unknown number")
	if u.NorthAmerican {
		number = dissect.Phone(number)
	}
	steps.Say(u.Time, "placed to "+number)
	if u.Outcome == call.Answered {
		steps.Say(u.Times.Answer, "answered")
	}
	steps.Say(u.Times.Release, "ended")
}
