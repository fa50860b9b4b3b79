package layer

import (
	"fmt"

	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/call"
	"github.com/cdrscope/cdrscope/dissect/capture/internal/checksum"
	"github.com/cdrscope/cdrscope/dissect/capture/internal/container"
	"github.com/cdrscope/cdrscope/dissect/capture/internal/field"
	"github.com/cdrscope/cdrscope/dissect/isup"
	"github.com/cdrscope/cdrscope/dissect/mtp3"
)

// maxParts is how many messages are read in one frame.
const maxParts = 16384

// Purpose is what a survey is for.
type Purpose uint8

// The purposes of a survey.
const (
	ForVotes   Purpose = iota // on how links are to be read; it tells what TCP streams carry too
	ForStreams                // only to tell what TCP streams carry, which takes far less
)

// Walk takes one frame at a time through its layers.
type Walk struct {
	Table *Table
	Memory
	Links *Links
	// Variant is that of every link, or 0 to have it worked out for each.
	Variant mtp3.Variant
	Streams Streams
	// Receiver takes the messages. A survey has none.
	Receiver Receiver
	// LookAhead surveys the frames that are to come, unless that has been done
	// lately, and reports whether it did. It is nil if there are none to see.
	LookAhead func(Purpose) bool
	// Purpose is that of a survey.
	Purpose Purpose
	// Horizon is where in the file a survey ends, and 0 in any other walk.
	Horizon int64
	// Predicts says that frames may be predicted from earlier ones, rather than walked.
	Predicts bool

	Packet *container.Packet
	// Outcome is that of the walk, or of a prediction. That is shared, and is only read.
	*Outcome
	Faults []Fault
	// Gap says that sequence numbers show signalling which the capture lacks.
	Gap bool

	walked      Outcome
	record      *dissect.Record
	payloads    []*Payload
	trial       isup.Message
	envelope    Envelope
	scratch     []any
	predictions predictions
	predicted   int64
	lesson      lesson
}

// Outcome is what a frame holds besides its messages and its faults.
type Outcome struct {
	Traffic Traffic
	// Ends are the innermost.
	Ends      Ends
	Checksums []checksum.Place
	// Detail is a line of text that says more, such as SIP's first.
	Detail []byte
	// Notices are its management messages, and Changes what they say of outages.
	Notices []Notice
	Changes []call.Change
	// InService is the MTP2 link that it shows to be working, or 0.
	InService uint64
	// Time is when a probe saw what the frame reports, in nanoseconds, or 0.
	Time int64
	// WasCut says that some length led beyond the octets that there are.
	WasCut bool
	// Replaced says that the frame belongs to a feed, whose records stand for it.
	Replaced bool

	routed, inPart  bool
	mark            dissect.Mark
	parts           int
	messages, prior int // all so far, and those before the current part
}

// Receiver takes the messages that a walk finds.
type Receiver interface {
	ISUP(octets []byte, e *Envelope)
	SIP(SIPMessage)
}

// Envelope is what came with an ISUP message.
type Envelope struct {
	isup.Framing
	Label    mtp3.Label
	Labelled bool
	// ReadLabel reads Label from the end of the octets before a message. A predictable
	// carrier gives it, for the frames that are predicted from this one.
	ReadLabel func(e *Envelope, before []byte)
	CallID    []byte

	// The rest is filled in by [Payload.TakeISUP].
	Cut, Garbled, Resent, Narrowband bool
	// Addressed says that its link is known by the addresses of its ends.
	Addressed bool
	Hop       uint32
	Part      dissect.Part
	// Message is its field, which does not exist if it has no octets.
	Message dissect.Field
}

// SIPMessage is what a SIP request or response says of its call.
type SIPMessage struct {
	CallID []byte
	// Method and Sequence are those of CSeq, and so of the request.
	Method   []byte
	Sequence uint32
	// Status is 0 in a request.
	Status int
	// InDialog says that To has a tag, which the first INVITE of a call lacks.
	InDialog bool
	// Cause is the Q.850 cause in a Reason header, or 0.
	Cause   uint8
	Parties SIPParties
	// LostBody says that it had an ISUP body, which could not be read.
	LostBody bool
	// Part is shared with the first ISUP message in its body, if it has one.
	Part dissect.Part
}

// SIPParties are the parts of a SIP message that name a call's numbers: a request's
// target, and the values of headers. History is the first History-Info, or the last Diversion.
type SIPParties struct{ Target, To, From, Asserted, Remote, Diversion, History []byte }

// Streams takes the segments of TCP connections.
type Streams interface {
	Add(data *Payload, s Segment)
}

// Segment is what a TCP header says of its data.
type Segment struct {
	// Sequence is that of the first octet of data.
	Sequence, Acknowledged uint32
	SYN, ACK, FIN          bool
}

// Dissect resets the record to a captured packet, and takes that through its layers.
func (w *Walk) Dissect(record *dissect.Record, packet *container.Packet) {
	w.lesson.frames++
	if w.mayPredict(packet) {
		if w.predict(record, packet) {
			return
		}
		w.lesson.begin(packet.Data)
	}
	w.Begin(record, packet).Descend(LinkType(packet.Interface.LinkType))
	w.EndPart()
	if w.lesson.active {
		w.learn()
	}
}

// Begin resets the record to a packet, and returns all of that as a payload.
func (w *Walk) Begin(record *dissect.Record, packet *container.Packet) *Payload {
	w.walked = Outcome{Checksums: w.walked.Checksums[:0], Notices: w.walked.Notices[:0], Changes: w.walked.Changes[:0]}
	w.record, w.Packet, w.Outcome, w.Faults, w.Gap = record, packet, &w.walked, w.Faults[:0], false
	p := w.payloadAt(0)
	*p = Payload{}
	p.Cursor = record.Reset(dissect.Noise, packet.Data)
	p.Walk, p.Cut = w, len(packet.Data) < packet.Length
	p.Garbled, p.Direction = packet.Flags.IsCorrupt(), directions[packet.Flags.Direction()]
	return p
}

// payloadAt lends the payload of a level, so that none is allocated for a frame.
func (w *Walk) payloadAt(level uint8) *Payload {
	if int(level) == len(w.payloads) {
		w.payloads = append(w.payloads, new(Payload))
	}
	return w.payloads[level]
}

// Number returns that of the frame.
func (w *Walk) Number() int64 { return w.record.Number }

// Messages returns how many ISUP messages the frame has given so far.
func (w *Walk) Messages() int { return w.messages }

// Fault reports a shortcoming that shows in no one field.
func (w *Walk) Fault(kind FaultKind, format string, args ...any) {
	w.Faults = append(w.Faults, Fault{Kind: kind, Detail: fmt.Sprintf(format, args...)})
}

// NotJudged counts messages that there are or may be in the frame, and that the
// rules will not see whole. The first reason stands for them all.
func (w *Walk) NotJudged(why string, messages int64) {
	if unjudged := &w.record.Unjudged; unjudged.Records > 0 {
		unjudged.Records += messages
	} else if messages > 0 {
		*unjudged = dissect.Unjudged{Why: why, Records: messages}
	}
}

// BeginPart begins the fields of one bundled message, unless a lower layer has.
func (w *Walk) BeginPart() {
	if !w.inPart {
		w.inPart, w.mark, w.prior = true, w.record.Mark(), w.messages
	}
}

// EndPart ends them, unless a higher layer has.
func (w *Walk) EndPart() {
	if w.inPart {
		w.record.Bundle(w.mark, w.messages > w.prior)
		w.inPart = false
		w.parts++
	}
}

// Part returns the part that has begun.
func (w *Walk) Part() dissect.Part { return dissect.Part(w.parts + 1) }

// Full reports whether the frame has as many parts as are read.
func (w *Walk) Full() bool { return w.parts >= maxParts }

// Envelope returns an empty envelope for [Payload.TakeISUP].
func (w *Walk) Envelope(variant mtp3.Variant, hasCIC bool) *Envelope {
	w.envelope = Envelope{}
	w.envelope.Variant, w.envelope.HasCIC = variant, hasCIC
	return &w.envelope
}

// TakeISUP takes the rest of the payload as one message.
func (p *Payload) TakeISUP(e *Envelope) {
	w := p.Walk
	w.BeginPart()
	p.Holds(ISUP)
	w.messages++
	if p.numbering != nil {
		p.numbering.CarriesISUP = true
	}
	w.WasCut = w.WasCut || p.Cut
	p.noteMessage(mtp3.ISUP)
	octets := p.Rest(e.Field())
	if w.Receiver == nil {
		return
	}
	e.Cut, e.Garbled, e.Resent, e.Narrowband = p.Cut, p.Garbled, p.Resent, p.Narrowband
	e.Addressed, e.Hop, e.Part = p.Source != nil, uint32(p.Hop()), w.Part()
	if len(octets) > 0 {
		e.Message = p.Last()
	}
	if w.lesson.active {
		w.lesson.envelope = *e
	}
	w.Receiver.ISUP(octets, e)
}

var userPartField = field.Undecoded("data.user_part", "Another user part", "An SS7 message that is not ISUP.")

// TakeUserPart takes the rest of the payload as an SS7 message that is not ISUP.
func (p *Payload) TakeUserPart(service mtp3.Service) {
	p.Holds(UserPart(service))
	p.Walk.Census.countMessage(service)
	p.noteMessage(service)
	p.Rest(userPartField)
}

// Fit says how well octets would do as an ISUP message.
func (w *Walk) Fit(message []byte, framing isup.Framing) isup.Fit {
	w.trial.Parse(message, framing)
	return w.trial.Fit()
}
