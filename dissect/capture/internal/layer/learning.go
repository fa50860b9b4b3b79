package layer

import (
	"bytes"
	"encoding/binary"
	"slices"

	"github.com/cdrscope/cdrscope/dissect/capture/internal/checksum"
	"github.com/cdrscope/cdrscope/dissect/capture/internal/reassembly"
	"github.com/cdrscope/cdrscope/dissect/mtp3"
)

// Learning costs about as much as the walk itself. After the first frames it is tried on
// only one in so many, so that traffic which never repeats is hardly slowed.
const firstLessons, framesPerLesson = 256, 32

// lesson is what the carriers say of a frame as they dissect it.
type lesson struct {
	// active says that the frame is being learnt from, and can still be predicted.
	active bool
	// fixed has the bits that must be the same in a frame that is predicted from it.
	fixed []byte
	effects

	frames, tried int64
}

func (l *lesson) begin(frame []byte) {
	l.active = l.tried < firstLessons+l.frames/framesPerLesson
	if l.active {
		l.tried++
		l.fixed, l.effects = bytes.Repeat([]byte{0xFF}, len(frame)), effects{}
	}
}

// Varies says that of the octets that are left, the n from a place on make no
// difference to how a frame is dissected.
func (p *Payload) Varies(at, n int) {
	if l := &p.Walk.lesson; l.active {
		clear(l.fixed[p.At():][min(at, p.Left()):min(at+n, p.Left())])
	}
}

// VariesIn is [Payload.Varies] for some bits of one octet.
func (p *Payload) VariesIn(at int, bits uint8) {
	if l := &p.Walk.lesson; l.active && at < p.Left() {
		l.fixed[p.At()+at] &^= bits
	}
}

// Unpredictable says that how the frame is dissected depends on the frames before it,
// or leaves something for those after it.
func (p *Payload) Unpredictable() { p.Walk.lesson.active = false }

// Sequenced notes the rest of the payload as a sender's message, whose sequence number
// stands so many octets before it. It says where the message stands among the others.
func (p *Payload) Sequenced(sender uint64, number uint32, before int) reassembly.Order {
	if p.Garbled { // its receiver discards it, and it is yet to be sent
		return reassembly.InTurn
	}
	order, numbering := p.Walk.Repeats.Sequenced(sender, number, p.Message())
	p.numbering = numbering
	if l := &p.Walk.lesson; l.active {
		l.active = order != reassembly.Repeated && l.sequenceAt == 0
		l.sender, l.sequenceAt, l.data = sender, p.At()-before, p.extent()
	}
	return order
}

// Acknowledges notes that a sender has had its peer's messages, up to the sequence
// number that stands at a place in the payload.
func (p *Payload) Acknowledges(sender uint64, at int) {
	w := p.Walk
	if p.Garbled {
		return
	}
	w.Gap = w.Gap || w.Repeats.Outruns(sender, binary.BigEndian.Uint32(p.Peek()[at:]))
	if l := &w.lesson; l.active {
		l.active = l.acknowledgedAt == 0 && l.sequenceAt == 0
		l.sender, l.acknowledgedAt = sender, p.At()+at
	}
}

// FCSHolds reports whether the payload ends in its frame check sequence. Only a frame
// in which it does is predicted.
func (p *Payload) FCSHolds() bool {
	holds := checksum.FCSHolds(p.Peek())
	if l := &p.Walk.lesson; l.active {
		l.active, l.checked = holds, p.extent()
	}
	return holds
}

func (p *Payload) extent() extent { return extent{p.At(), p.At() + p.Left()} }

// noteMessage notes that the rest of the payload is an SS7 message.
func (p *Payload) noteMessage(service mtp3.Service) {
	if l := &p.Walk.lesson; l.active {
		p.Varies(0, p.Left())
		l.active = l.message == extent{} && !p.Short()
		l.message, l.service = p.extent(), service
	}
}

// learn keeps the result of the walk that has just ended, if nothing in it was amiss.
func (w *Walk) learn() {
	l := &w.lesson
	l.active = false
	if len(w.Faults) > 0 || w.WasCut || w.record.Unjudged.Records > 0 {
		return
	}
	outcome := w.walked
	outcome.Checksums = slices.Clone(w.Checksums)
	outcome.Ends.Source, outcome.Ends.Destination = bytes.Clone(w.Ends.Source), bytes.Clone(w.Ends.Destination)
	w.predictions.add(w.Packet, l.fixed, &prediction{headerOf(w.Packet.Data, l.fixed), w.Packet.Flags, l.effects, w.record.Layout(), outcome})
}
