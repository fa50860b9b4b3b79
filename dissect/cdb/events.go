package cdb

import (
	"bytes"
	"cmp"

	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/call"
	"github.com/cdrscope/cdrscope/dissect/internal/codes"
	"github.com/cdrscope/cdrscope/dissect/mtp3"
)

// The elements that only a call's events ask for.
const (
	routingNumber      Tag = 4013
	ingressOPC         Tag = 4034
	ingressDPC         Tag = 4035
	egressOPC          Tag = 4036
	egressDPC          Tag = 4037
	redirecting        Tag = 4060
	redirection        Tag = 4065
	ingressChannel     Tag = 4068
	egressChannel      Tag = 4072
	originalCalled     Tag = 4080
	outgoingCalling    Tag = 4084
	masterReference    Tag = 4228
	ingressRedirecting Tag = 4237
)

// Recording is how a controller records calls.
var Recording = call.Recording{
	Manner:  call.Manner{Of: call.SwitchCalls, Prompt: true},
	Calling: [2]string{"cdb.calling_number", "cdb.outgoing_calling_number"},
	Called:  [2]string{"cdb.dialed_number", "cdb.called_number"},
	Cause:   "cdb.cause", Name: "cdb.calling_name",
}

// Events gives what the block adds to its call.
func (b *Block) Events(events *call.Events) {
	if b.Type == Header || b.Type == Footer || !b.Type.IsDefined() {
		return
	}
	isAboutCall := b.Type.facts().role == dissect.CallRecord
	// What is readable of a damaged block is worth listing, but not judging.
	if b.Damage != Intact && (!events.Detailed || !isAboutCall) {
		return
	}
	e := events.Add()
	e.Style, e.Time, e.More = call.InBlocks, b.timeOf(Timepoint), b.IsInterim()
	if isAboutCall {
		b.identify(e)
		b.classify(e)
		e.Times.Answer = b.timeOf(ANMReceived, ANMSent, AnswerTime)
		e.Times.Release = b.timeOf(FirstREL, ReleaseTime, SecondREL, CrashTime)
		if events.Detailed && b.concerns(events) {
			b.describe(e)
			b.detail(e, events.Detail(e))
		}
	}
	if b.Type != EndOfCall && b.Type != Released && b.Type != Aborted || e.More || e.Key.ID == 0 {
		e.Print = call.PrintOf(b.record.Data)
		for i, tag := range PulseTotals {
			total, given := b.Uint(tag)
			e.Pulses[i], e.HasPulses = uint32(total), e.HasPulses || given
		}
	}
}

// PulseTotals are the elements that an event's Pulses come from.
var PulseTotals = [...]Tag{PulsesReceived, PulsesSent}

func (b *Block) concerns(events *call.Events) bool {
	return events.Concerns == nil || events.Concerns(b.timeOf(IAMReceived, IAMSent, SetupTime), b.number(CallingNumber), b.number(DialedNumber))
}

// identify keys a call by its reference and its correlator together, as controllers
// share a correlator for a call that crosses them.
func (b *Block) identify(e *call.Event) {
	e.Protocol = Protocol
	reference := b.fitting(CallReference)
	if correlator := b.fitting(Correlator); !isZero(correlator) {
		e.Qualifier = call.PrintOf(correlator)
	}
	e.Aside = b.Type == SlaveEndOfCall || b.Type == SlaveOngoing
	if e.Aside {
		if master := b.fitting(masterReference); !isZero(master) {
			reference, e.Qualifier = master, 0
		}
	}
	e.Key.ID = bigEndian(reference)
	if e.Key.ID == 0 {
		e.Key = call.Key{Scope: 1, ID: e.Qualifier}
	} else {
		e.Began = call.Seconds(int64(be.Uint32(reference)))
	}
}

func (b *Block) classify(e *call.Event) {
	switch b.Type {
	case Answered:
		e.Kind, e.Outcome = call.Answer, call.Answered
	case Ongoing, SlaveOngoing:
		e.Kind, e.Outcome = call.Ongoing, call.Answered
	case Released:
		e.Kind, e.Outcome = call.Release, call.Answered
	case Aborted:
		e.Kind, e.Outcome = call.Refusal, call.Unanswered
	case EndOfCall, SlaveEndOfCall:
		// Without any timepoint, only the cause can say that it was not answered.
		e.Kind = call.Summary
		if b.Damage == Intact && (b.HasTimepoints() || b.hasFailed()) {
			e.Outcome = call.Unanswered
		}
	case Interrupted:
		e.Kind = call.Interruption
	case Deselected:
		e.Kind = call.Rerouting
	}
}

// callTimepoints has first those that a call is surest to have.
var callTimepoints = [...]Tag{FirstREL, IAMReceived, IAMSent, ACMReceived, ACMSent, ANMReceived, ANMSent, SecondREL, RLCReceived, RLCSent,
	SetupTime, AlertTime, AnswerTime, ReleaseTime, ReleaseCompleteTime}

// HasTimepoints reports whether any of a call's timepoints is set in the block.
func (b *Block) HasTimepoints() bool {
	for _, tag := range callTimepoints {
		if slot := tag.Type().slot; b.Present.has(slot) && !isZero(b.valueAt(slot)) {
			return true
		}
	}
	return false
}

func (b *Block) hasFailed() bool {
	const normalClearing, normalUnspecified = 16, 31
	cause, given := b.Cause()
	return given && cause.Value() != normalClearing && cause.Value() != normalUnspecified
}

func (b *Block) describe(e *call.Event) {
	e.Label = b.CallID()
	e.Times.Setup, e.Times.Alerting = b.timeOf(IAMReceived, IAMSent, SetupTime), b.timeOf(ACMReceived, ACMSent, AlertTime)
	b.readLeg(&e.Leg, legTags{ingressOPC, ingressDPC, ingressChannel, OriginatingTrunkGroup, CallingNumber, DialedNumber})
	b.readLeg(&e.Onward, legTags{egressOPC, egressDPC, egressChannel, TerminatingTrunkGroup, outgoingCalling, CalledNumber})
	e.Name.Text = call.TextOf(b.characters(CallingName))
	e.Variant, e.NorthAmerican = mtp3.ITU, b.isNorthAmerican()
	if from, _ := cmp.Or(e.Leg.From, e.Onward.From).PointCode(); e.NorthAmerican || from > mtp3.Japan.MaxPointCode() {
		e.Variant = mtp3.ANSI
	}
	if cause, given := b.Cause(); given && e.Kind != call.Other && e.Kind != call.Answer && e.Kind != call.Ongoing {
		e.Cause = call.Cause{Scheme: causeSchemes[cause.coding()], Value: uint16(cause.Value())}
	}
}

// releasers are by the value of element 4028.
var releasers = [...]call.Side{call.CallingSide, call.CalledSide, call.NetworkSide}

func (b *Block) detail(e *call.Event, d *call.Details) {
	// A number that only routes the call to a ported subscriber gives way to the subscriber's.
	routing := b.number(routingNumber)
	if routing.Resembles(e.Onward.Called) {
		d.Mention(e.Onward.Called)
		e.Onward.Called = cmp.Or(e.Leg.Called, e.Onward.Called)
	}
	d.Dialed, d.Redirecting = e.Leg.Called, cmp.Or(b.number(ingressRedirecting), b.number(redirecting))
	for _, tag := range [...]Tag{ChargedNumber, routingNumber, redirecting, redirection, originalCalled} {
		d.Mention(b.number(tag))
	}
	d.RouteIn, d.RouteOut = routeOf(e.Leg.TrunkGroup, e.Leg.From, e.Variant), routeOf(e.Onward.TrunkGroup, e.Onward.To, e.Variant)
	if source, given := b.Uint(ReleaseSource); given && source < uint64(len(releasers)) {
		e.ReleasedBy = releasers[source]
	}
}

func routeOf(trunkGroup uint16, farEnd call.Node, variant mtp3.Variant) call.Route {
	if trunkGroup != 0 {
		return call.Route{TrunkGroup: trunkGroup}
	}
	return call.RouteVia(farEnd, variant)
}

// isNorthAmerican reports whether the block's signalling elements are ANSI's.
func (b *Block) isNorthAmerican() bool { return b.Present.Meets(&ansiSet) }

type legTags struct{ from, to, channel, trunkGroup, calling, called Tag }

func (b *Block) readLeg(leg *call.Leg, tags legTags) {
	from, _ := b.Uint(tags.from)
	if to, _ := b.Uint(tags.to); from != 0 && to != 0 { // they are zero off SS7
		leg.From, leg.To = call.NodeOf(mtp3.PointCode(from)), call.NodeOf(mtp3.PointCode(to))
	}
	channel, given := b.Uint(tags.channel)
	trunkGroup, _ := b.Uint(tags.trunkGroup)
	leg.Circuit, leg.HasCircuit, leg.TrunkGroup = uint32(channel), given, uint16(trunkGroup)
	leg.Calling, leg.Called = b.number(tags.calling), b.number(tags.called)
}

func (b *Block) number(tag Tag) call.Number { return call.NumberOf(b.characters(tag)) }

// characters returns the value of one of the catalogue's elements, of any length and without its padding.
func (b *Block) characters(tag Tag) []byte {
	if slot := tag.Type().slot; b.Present.has(slot) {
		return bytes.TrimRight(b.valueAt(slot), "\x00")
	}
	return nil
}

// timeOf returns the first of the timepoints that is set: zero is not.
func (b *Block) timeOf(tags ...Tag) call.Time {
	for _, tag := range tags {
		if known := tag.Type(); b.Present.has(known.slot) && b.times[known.timeSlot] != 0 {
			return call.Milliseconds(b.times[known.timeSlot])
		}
	}
	return 0
}

// causeSchemes are by coding standard.
var causeSchemes = func() (schemes [4]*call.Scheme) {
	for coding := range schemes {
		word := func(value uint16) string { return (Cause(coding<<13) | Cause(value)).String() }
		schemes[coding] = &call.Scheme{Q850: coding != codes.CodingNetwork, Word: word}
	}
	return schemes
}()
