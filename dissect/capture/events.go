package capture

import (
	"bytes"
	"cmp"
	"net/netip"
	"strconv"

	"github.com/cdrscope/cdrscope/dissect/call"
	"github.com/cdrscope/cdrscope/dissect/capture/internal/layer"
	"github.com/cdrscope/cdrscope/dissect/capture/internal/sip"
	"github.com/cdrscope/cdrscope/dissect/isup"
)

// Events gives what the frame's messages do to their calls and circuits.
func (f *Frame) Events(events *call.Events) {
	var at call.Time
	if f.Timed || f.Reported != 0 {
		at = call.Time(f.Moment())
	}
	events.Captured(at)
	f.networkEvents(events)
	if f.Gap {
		events.Skipped()
	}
	if f.lostSignalling() || events.Record.Unjudged.Records > 0 {
		events.Lost()
	}
	for i := range f.Messages {
		switch m := &f.Messages[i]; {
		case m.Garbled || m.Type == 0:
			events.Garbled()
		case !f.isInDialog(m):
			e := events.Add()
			m.describe(events, e, i)
			e.Style, e.Time, e.Key = call.OnCircuit, at, m.circuit()
		}
	}
	for i := range f.SIP {
		f.dialogEvents(events, &f.SIP[i], at)
	}
}

// networkEvents gives what the frame shows of links and routes.
func (f *Frame) networkEvents(events *call.Events) {
	outcome := f.outcome()
	for _, change := range outcome.Changes {
		events.Changed(change)
	}
	if !events.AwaitsTraffic() {
		return
	}
	events.Carried(outcome.InService)
	if outcome.Traffic.Cargo >= layer.UserPart(0) {
		events.Carried(outcome.Ends.Association())
	}
	for i := range f.Messages {
		events.Carried(layer.TrafficFrom(f.Messages[i].Label.OPC))
	}
}

func (f *Frame) lostSignalling() bool {
	for _, fault := range f.Faults {
		if fault.Kind != Snapped && fault.Kind != LeftoverFCS && fault.Kind != OddBody {
			return true
		}
	}
	return false
}

func (f *Frame) isInDialog(m *Message) bool {
	return !m.Labelled && len(m.CallID) > 0 && len(f.SIP) > 0
}

func (m *Message) describe(events *call.Events, e *call.Event, place int) {
	m.Describe(e)
	e.Part, e.Message, e.Hop, e.Resent, e.Print = m.Part, place, m.Hop, m.Resent, call.PrintOf(m.Octets)
	e.OneLink, e.Name.Unclear = m.addressed, e.Name.Unclear || m.Cut
	if m.Labelled {
		e.Leg.From, e.Leg.To = call.NodeOf(m.Label.OPC), call.NodeOf(m.Label.DPC)
	}
	if events.Detailed && m.HasNumbers() {
		details := events.Detail(e)
		m.Detail(e, details)
		if e.Kind == call.Setup {
			details.RouteIn, details.RouteOut = call.RouteVia(e.Leg.From, m.Variant), call.RouteVia(e.Leg.To, m.Variant)
		}
	}
}

// circuit identifies a circuit, the same in both directions.
func (m *Message) circuit() call.Key {
	low, high := min(m.Label.OPC, m.Label.DPC), max(m.Label.OPC, m.Label.DPC)
	return call.Key{Scope: uint64(m.Label.Network)<<56 ^ uint64(low)<<28 ^ uint64(high), ID: uint64(m.CIC)}
}

// dialogEvents gives an event for a SIP message, and one for each ISUP message in
// its body after the first.
func (f *Frame) dialogEvents(events *call.Events, s *SIPMessage, at call.Time) {
	if len(s.CallID) == 0 {
		return
	}
	source, destination := f.Addresses()
	place := func(e *call.Event) {
		e.Protocol, e.Style, e.Time, e.Sequence = isup.Protocol, call.InDialog, at, s.Sequence
		e.Key, e.Label = call.Key{Scope: ^uint64(0), ID: call.PrintOf(s.CallID)}, s.CallID
		e.Leg.From, e.Leg.To, e.Print = nodeAt(source), nodeAt(destination), e.Print+uint64(s.Sequence)<<1
	}
	e, body := events.Add(), 0
	for body < len(f.Messages) && f.Messages[body].Part != s.Part {
		body++
	}
	if body < len(f.Messages) && f.isInDialog(&f.Messages[body]) && !f.Messages[body].Garbled {
		f.Messages[body].describe(events, e, body)
	} else {
		e.Part, e.Message, e.Aside = s.Part, -1, !s.LostBody
	}
	decide(e, s)
	place(e)
	if e.Kind == call.Setup && !e.Aside {
		f.describeInvite(e, s)
	}
	if e.Kind == call.Setup || e.Kind == call.Release {
		e.Requester = sip.TagOf(s.Parties.From)
	}

	for body++; body < len(f.Messages) && f.isInDialog(&f.Messages[body]) && !f.opensSIP(&f.Messages[body]); body++ {
		e = events.Add()
		f.Messages[body].describe(events, e, body)
		if e.Kind != call.Information && e.Kind != call.MoreDigits {
			e.Kind = call.Other
		}
		place(e)
	}
}

// describeInvite lets an INVITE's own numbers correct those of its IAM (RFC 3398 §7.2.1.1).
func (f *Frame) describeInvite(e *call.Event, s *SIPMessage) {
	parties := &s.Parties
	numberIn := func(header []byte) call.Number {
		user, _ := sip.NextNumber(header)
		return subscriber(user, e.NorthAmerican)
	}
	target := numberIn(parties.Target)
	isInIAM := target.Resembles(e.Leg.Called) || e.Message >= 0 && target.Resembles(f.Messages[e.Message].Called().Signals())
	if target.IsGiven() && !isInIAM {
		e.Leg.Called = target
	}
	if !e.Leg.Calling.IsGiven() {
		e.Leg.Calling = cmp.Or(numberIn(parties.Asserted), numberIn(parties.From))
	}
	d := e.Details
	if d == nil {
		return
	}
	source, destination := f.Addresses()
	d.RouteIn, d.RouteOut = call.RouteAt(source.Addr()), call.RouteAt(destination.Addr())
	d.Dialed, d.Redirecting = cmp.Or(d.Dialed, e.Leg.Called), cmp.Or(d.Redirecting, numberIn(parties.Diversion))
	for _, header := range [...][]byte{parties.Target, parties.To, parties.From, parties.Asserted, parties.Remote, parties.Diversion, parties.History} {
		for user, rest := sip.NextNumber(header); user != nil; user, rest = sip.NextNumber(rest) {
			d.Mention(subscriber(user, e.NorthAmerican))
		}
	}
}

// subscriber returns the digits of a URI's number. A North American one loses its
// country code, as it has none in ISUP.
func subscriber(user []byte, isNorthAmerican bool) call.Number {
	if isNorthAmerican {
		user = bytes.TrimPrefix(user, []byte("+1"))
	}
	digits := make([]byte, 0, 2*call.MaxPacked)
	for _, character := range user {
		if '0' <= character && character <= '9' {
			digits = append(digits, character)
		}
	}
	return call.NumberOf(digits)
}

func (f *Frame) opensSIP(m *Message) bool {
	for i := range f.SIP {
		if f.SIP[i].Part == m.Part {
			return true
		}
	}
	return false
}

func nodeAt(address netip.AddrPort) call.Node {
	if !address.IsValid() {
		return 0
	}
	octets := address.Addr().As16()
	return call.Node(call.PrintOf(octets[:]) | 1<<63)
}

// The SIP status codes that matter to a call (RFC 3261 §21).
const (
	sipRinging     = 180
	sipOK          = 200
	sipRedirection = 300
	sipTimeout     = 408
	sipUnavailable = 480
	sipTerminated  = 487
)

// decide gives an event the kind that the dialog says, whatever the body does.
func decide(e *call.Event, s *SIPMessage) {
	isInvite, isRequest := string(s.Method) == "INVITE", s.Status == 0
	switch {
	case isRequest && isInvite && !s.InDialog:
		e.Kind = call.Setup
	case isRequest && string(s.Method) == "BYE":
		e.Kind, e.Outcome = call.Release, call.Unanswered
	case isRequest && string(s.Method) == "ACK":
		e.Kind = call.Acknowledgement
	case isRequest && string(s.Method) == "CANCEL":
		e.Kind, e.Outcome, e.ReleasedBy = call.Refusal, call.Unanswered, call.CallingSide
	case isInvite && s.Status >= sipRedirection:
		e.Kind, e.Outcome, e.ReleasedBy = call.Refusal, call.Failed, call.CalledSide
		if s.Status == sipTimeout || s.Status == sipUnavailable || s.Status == sipTerminated {
			e.Outcome = call.Unanswered
		}
	case isInvite && s.Status >= sipOK:
		e.Kind = call.Answer
	case isInvite && s.Status == sipRinging:
		e.Kind = call.Alerting
	case e.Kind == call.Setup, e.Kind == call.Answer, e.Kind == call.Release:
		e.Kind = call.Other
	}
	switch {
	case e.Cause.IsGiven() || e.Kind != call.Release && e.Kind != call.Refusal:
	case s.Cause != 0:
		e.Cause = isup.Q850(s.Cause)
	case !isRequest:
		e.Cause = call.Cause{Scheme: sipStatuses, Value: uint16(s.Status)}
	}
}

var sipStatuses = &call.Scheme{Word: func(status uint16) string { return "SIP " + strconv.Itoa(int(status)) }}
