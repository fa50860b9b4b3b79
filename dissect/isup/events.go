package isup

import (
	"math/bits"

	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/call"
	"github.com/cdrscope/cdrscope/dissect/internal/codes"
	"github.com/cdrscope/cdrscope/dissect/mtp3"
)

// Protocol is that of a call that ISUP sets up, on a circuit or in SIP.
const Protocol dissect.Protocol = "isup"

// kinds is what each type of message does to a call or a circuit. A type that is
// not listed is something else within a call.
var kinds = [256]call.Kind{
	IAM: call.Setup, SAM: call.MoreDigits, SGM: call.Information, INF: call.Information,
	ACM: call.Alerting, CPG: call.Progress, ANM: call.Answer, CON: call.Answer, SUS: call.Ongoing, RES: call.Ongoing,
	REL: call.Release, RLC: call.ReleaseComplete,
	COT: call.Continuity, CCR: call.Recheck, CRM: call.Recheck, UCIC: call.Unequipped,
	RSC: call.Reset, GRS: call.GroupReset, BLO: call.Block, UBL: call.Unblock, CGB: call.GroupBlock, CGU: call.GroupUnblock,
	GRA: call.Acknowledgement, BLA: call.Acknowledgement, UBA: call.Acknowledgement, CGBA: call.Acknowledgement, CGUA: call.Acknowledgement,
}

var acknowledges = [256]call.Kind{GRA: call.GroupReset, BLA: call.Block, UBA: call.Unblock, CGBA: call.GroupBlock, CGUA: call.GroupUnblock}

// Describe fills in what the message itself says of its call: all of an event but
// its key, its time and how it came.
func (m *Message) Describe(e *call.Event) {
	e.Protocol, e.Kind, e.Variant, e.NorthAmerican = Protocol, kinds[m.Type], m.Variant, m.Variant == mtp3.ANSI
	e.Leg.Circuit, e.Leg.HasCircuit = uint32(m.CIC), m.HasCIC
	switch e.Kind {
	case call.Setup:
		e.Leg.Called, e.Test = m.Called().Signals(), m.isTestCall()
		check := m.ContinuityCheck()
		e.Checked = check == CheckOnThisCircuit || check == CheckOnPreviousCircuit
		m.describeCaller(e)
		e.Name.Unclear = e.Name.Unclear || e.Name.IsEmpty() && m.IsSegmented()
	case call.Information:
		m.describeCaller(e)
		e.Name.Unclear = e.Name.Unclear || m.Type == INF // which may come after the call has gone on
	case call.MoreDigits:
		e.Leg.Called = m.Number(SubsequentNumber).Signals()
	case call.Release:
		e.Cause = m.callCause()
	case call.Continuity:
		passed, given := m.Continuity()
		e.Checked = passed || !given
	case call.Recheck:
		e.Checked = m.Type == CCR
	case call.GroupReset, call.GroupBlock, call.GroupUnblock, call.Acknowledgement:
		group, _ := m.Group()
		why, _ := m.Supervision()
		e.Group = call.Group{Range: group.Range, Status: group.Status, Hardware: why == HardwareFailure, Acknowledges: acknowledges[m.Type]}
	}
}

func (m *Message) describeCaller(e *call.Event) {
	e.Leg.Calling, e.Name.Unclear = m.Calling().Signals(), m.Flaw.Kind > Stray
	if name, named := m.Name(); named {
		e.Name.Text, e.Name.Party = call.TextOf(name.Text), name.Code == PartyInformation
		e.Name.Unclear = e.Name.Unclear || !name.Valid
	}
}

// Signals returns the number as a call has it, without an end of pulsing.
func (n Number) Signals() call.Number {
	const endOfPulsing = 0xF
	count := n.Len()
	if count > 0 && n.Digit(count-1) == endOfPulsing {
		count--
	}
	if count > call.MaxPacked {
		return call.NumberOf(n.Append(nil)[:count])
	}
	var nibbles uint64
	for _, pair := range n.packed[:(count+1)/2] {
		nibbles = nibbles<<8 | uint64(bits.RotateLeft8(pair, 4))
	}
	return call.NumberOfNibbles(nibbles>>(count%2*4), count)
}

func (m *Message) callCause() call.Cause {
	cause, given := m.Cause()
	switch {
	case !given:
		return call.Cause{}
	case isANSICause(m.valueOf(CauseIndicators), m.Variant):
		return call.Cause{Scheme: ansiCauses, Value: uint16(cause.Value)}
	}
	return Q850(cause.Value)
}

// Q850 returns a cause of that recommendation, as a call has it.
func Q850(value uint8) call.Cause { return call.Cause{Scheme: q850Causes, Value: uint16(value)} }

var q850Causes, ansiCauses = causesOf(codes.Cause), causesOf(codes.ANSICause)

func causesOf(names dissect.Names) *call.Scheme {
	return &call.Scheme{Q850: true, Word: func(value uint16) string { return Cause{Value: uint8(value), names: names}.String() }}
}

// Keep returns a copy of the number that outlasts its record. It is appended to
// storage, which is returned too.
func (n Number) Keep(storage []byte) (Number, []byte) {
	storage = append(storage, n.packed...)
	return Number{storage[len(storage)-len(n.packed):], n.odd}, storage
}

// Join returns the number with further digits after its own, and no end of pulsing.
func (n Number) Join(more Number) (joined Number) {
	for _, part := range [...]Number{n, more} {
		for i := range part.Signals().Len() {
			if joined.odd = !joined.odd; joined.odd {
				joined.packed = append(joined.packed, part.Digit(i))
			} else {
				joined.packed[len(joined.packed)-1] |= part.Digit(i) << 4
			}
		}
	}
	return joined
}

// IsOfSetup reports whether the type is IAM, or one that adds a name or digits to it.
func (t Type) IsOfSetup() bool { return t == IAM || t == SAM || t == SGM || t == INF }
