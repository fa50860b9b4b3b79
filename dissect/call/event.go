package call

import (
	"hash/maphash"
	"time"

	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/mtp3"
)

// Source is a record's content that has something to say of calls.
type Source interface {
	// Events adds what the record says happened, in order.
	Events(*Events)
}

// Events takes in what one record says.
type Events struct {
	// Record is the record that is asked.
	Record *dissect.Record
	// Detailed says that calls are to be listed. Otherwise an event needs only what
	// joins it and what rules compare.
	Detailed bool
	// Concerns is [Options.Concerns], for a source whose details are costly.
	Concerns func(setup Time, calling, dialed Number) bool

	ref      Ref
	updates  []Update
	details  []*Details // the first so many are in use
	detailed int
	seen     Time
	lost     bool
	skipped  bool
	garbled  int64
	outageEvents
}

// Add returns a new event to fill in. It is valid until the next Add.
func (e *Events) Add() *Event {
	if len(e.updates) == cap(e.updates) {
		e.updates = append(e.updates, Update{})[:len(e.updates)]
	}
	e.updates = e.updates[:len(e.updates)+1]
	update := &e.updates[len(e.updates)-1]
	*update = Update{}
	update.Ref = e.ref
	return &update.Event
}

// Detail gives an event blank details to fill in. Ask only if they are [Events.Detailed].
func (e *Events) Detail(event *Event) *Details {
	if e.detailed == len(e.details) {
		e.details = append(e.details, new(Details))
	}
	event.Details = e.details[e.detailed]
	e.detailed++
	*event.Details = Details{Others: event.Details.Others[:0]}
	return event.Details
}

// Captured says that something was captured at a time, if only other traffic.
func (e *Events) Captured(at Time) { e.seen = at }

// Lost says that signalling before this record's is missing or unreadable.
func (e *Events) Lost() { e.lost = true }

// Skipped says so too, where sequence numbers show it.
func (e *Events) Skipped() { e.lost, e.skipped = true, true }

// Garbled says that one of the record's own messages is unreadable.
func (e *Events) Garbled() {
	e.lost = true
	e.garbled++
}

// Style is the way in which a format tells of a call.
type Style uint8

// The styles.
const (
	OnCircuit Style = iota + 1 // messages between two switches, about a circuit: ISUP
	InDialog                   // requests and responses under one identifier: SIP
	ByLeg                      // a message for each leg's outcome and release: Advantage 800
	InBlocks                   // records that each sum up a part: Cisco billing
	Whole                      // one record: Call Management, a row of a table
)

// IsSignalling reports whether the style sets calls up, rather than records them.
func (s Style) IsSignalling() bool { return s == OnCircuit || s == InDialog }

// Kind is what happened.
type Kind uint8

// The kinds of event.
const (
	Other           Kind = iota // something else within a call
	Setup                       // IAM, INVITE
	MoreDigits                  // SAM
	Information                 // more about the caller: SGM, INF
	Alerting                    // ACM, 180
	Progress                    // CPG
	Answer                      // ANM, CON, 200, CALL ANSWERED, 1010
	Ongoing                     // what only an answered call has: SUS, RES, 1060
	Refusal                     // the end, without an answer: 486, CANCEL, CALL INCOMPLETE, 1030
	Release                     // REL, BYE, CALL RELEASED, 1040
	ReleaseComplete             // RLC
	Summary                     // a whole call: 1110, a call detail message
	Interruption                // a call that a failure ended: 1050
	Rerouting                   // an outgoing circuit was given up: 1020

	Continuity   // COT
	Recheck      // CCR, or a reservation before the IAM
	Unequipped   // UCIC
	Reset        // RSC
	GroupReset   // GRS
	Block        // BLO
	Unblock      // UBL
	GroupBlock   // CGB
	GroupUnblock // CGU
	// Acknowledgement is GRA, BLA, UBA, CGBA or CGUA: see [Group.Acknowledges]. In a dialog it is ACK.
	Acknowledgement
)

// Kinds is a set of kinds.
type Kinds uint32

// Has reports whether the set holds any of the kinds.
func (s Kinds) Has(kinds ...Kind) bool {
	for _, kind := range kinds {
		if s&(1<<kind) != 0 {
			return true
		}
	}
	return false
}

func (s *Kinds) add(kind Kind) { *s |= 1 << kind }

// Key is what the events of one call have in common.
type Key struct {
	// Scope is the stream or the network, and ID the call or the circuit in it.
	Scope, ID uint64
}

// Node is a sender or a receiver: a point code, or a hash of an address. The
// zero Node is not known.
type Node uint64

const isPointCode Node = 1 << 32

// NodeOf returns the node that has a point code.
func NodeOf(code mtp3.PointCode) Node { return isPointCode | Node(code) }

// PointCode returns the node's point code, if that is what it is known by.
func (n Node) PointCode() (mtp3.PointCode, bool) { return mtp3.PointCode(n), n>>32 == 1 }

// Leg is a call's way from one switch to the next.
type Leg struct {
	From, To Node
	// Calling and Called are the subscribers' numbers, never one that only routes the call.
	Calling, Called Number
	// Circuit is the circuit identification code, or in a billing record the bearer
	// channel, which may or may not be the same.
	Circuit    uint32
	HasCircuit bool
	TrunkGroup uint16 // 0 if not known
}

// isDirected reports whether it is known which way the leg goes.
func (l *Leg) isDirected() bool { return l.From != l.To }

// Name is a calling name.
type Name struct {
	Text
	// Party says that it came as Party Information.
	Party bool
	// Unclear says that the message was too faulty, too cut or too early to tell.
	Unclear bool
}

// Times are when a call reached each stage.
type Times struct{ Setup, Alerting, Answer, Release Time }

// Group is the circuits that a supervision message is about.
type Group struct {
	// Range is how many circuits follow the message's own.
	Range uint8
	// Status has a bit for each, if it is not about them all.
	Status []byte
	// Hardware says that they are blocked for a hardware failure, which ends calls.
	Hardware bool
	// Acknowledges is the request that an Acknowledgement answers.
	Acknowledges Kind
}

// Marks reports whether the status has a circuit's bit set. The message's own is 0.
func (g *Group) Marks(circuit int) bool {
	return circuit/8 < len(g.Status) && g.Status[circuit/8]>>(circuit%8)&1 != 0
}

// Event is one thing that a record says happened. What it does not say is zero.
type Event struct {
	Ref      Ref
	Part     dissect.Part
	Protocol dissect.Protocol
	Style    Style
	Kind     Kind
	Key      Key
	// Qualifier tells apart calls that share a key, if both have one.
	Qualifier uint64
	// Label is the call's identifier, where the key is only a hash of it.
	Label []byte
	Time  Time
	// Print is a hash of the octets, by which a copy is known: see [PrintOf]. It is
	// 0 where a record may lawfully come twice.
	Print uint64

	// Leg is the one that the event came on. Onward is the next, if it says.
	Leg, Onward Leg
	Name        Name
	Details     *Details // or nil
	ReleasedBy  Side
	Variant     mtp3.Variant
	// NorthAmerican says that the numbers are known to be.
	NorthAmerican bool
	Cause         Cause
	// Outcome is given where the kind and the cause do not settle it.
	Outcome Outcome

	// More says that the call goes on, although the kind would end it.
	More bool
	// Aside says that the event only adds to a call that others describe: a slave
	// controller's block, or a SIP message with no ISUP body, which cannot begin one.
	Aside bool

	Signalled
	Recorded
}

// Signalled is the part of an event that only signalling has.
type Signalled struct {
	// Message is its place among the record's messages, or -1 in a dialog if it has
	// no ISUP body.
	Message int
	// Hop identifies the link that it was captured on, and Resent says that the link
	// had sent it before. Unless OneLink, the capture may not tell several links apart.
	Hop             uint32
	Resent, OneLink bool
	// Sequence is the number of the request, in a dialog.
	Sequence uint32
	// Requester is a hash of the tag of the side that sent that request, or 0.
	Requester uint32
	// Checked says of a Setup that a Continuity is to follow, and of that that the
	// check passed.
	Checked bool
	Test    bool // a test call
	Group   Group
}

// Recorded is the part of an event that only a record of a call has.
type Recorded struct {
	Times Times
	// Began is when the call began, to the second, for want of a time of setup.
	Began Time
	// Duration is from answer to release, if HasDuration. Ringing is before the event.
	Duration, Ringing time.Duration
	HasDuration       bool
	// Announcement says that the leg ends at a recording or a menu in the network.
	Announcement bool
	// Flags are the format's own, which a leg's messages should agree on.
	Flags uint8
	// Pulses are the totals of meter pulses received and sent so far, if HasPulses.
	HasPulses bool
	Pulses    [2]uint32
	Listed    *Listed // nil but for a row of a table
}

var seed = maphash.MakeSeed()

// PrintOf returns a hash of octets, which is never 0.
func PrintOf(octets []byte) uint64 { return maphash.Bytes(seed, octets) | 1 }

// ScopeOf returns the scope of the connection that carried a record: the same in
// every capture of it, and 0 for a file.
func ScopeOf(stream *dissect.Stream) uint64 {
	if stream.Index == 0 {
		return 0
	}
	return maphash.String(seed, stream.Name)
}

// spread is 2^64 divided by the golden ratio, for Fibonacci hashing.
const spread = 0x9E3779B97F4A7C15

// mix folds a word into a hash.
func mix(hash, word uint64) uint64 {
	hash = (hash ^ hash>>29) * 0xBF58476D1CE4E5B9
	return (hash ^ hash>>32 ^ word) * 0x94D049BB133111EB
}
