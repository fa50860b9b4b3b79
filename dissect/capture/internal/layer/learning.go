package layer

import (
	"bytes"
	"encoding/binary"
	"slices"

	"github.com/cdrscope/cdrscope/dissect/capture/internal/reassembly"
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
	steps []step

	frames, tried int64
}

func (l *lesson) begin(frame []byte) {
	if l.active = l.tried < firstLessons+l.frames/framesPerLesson; l.active {
		l.tried++
		l.fixed, l.steps = append(l.fixed[:0], bytes.Repeat([]byte{0xFF}, len(frame))...), l.steps[:0]
	}
}

// Varies says that of the octets that are left, the n from a place on make no
// difference to how a frame is dissected.
func (p *Payload) Varies(at, n int) {
	if l := &p.Walk.lesson; l.active {
		clear(l.fixed[p.At():][min(at, p.Left()):min(at+n, p.Left())])
	}
}

// Unpredictable says that how the frame is dissected depends on the frames before it,
// or leaves something for those after it.
func (p *Payload) Unpredictable() { p.Walk.lesson.active = false }

// Sequenced notes the rest of the payload as a sender's message, whose sequence number
// stands so many octets before it. It says where the message stands among the others.
func (p *Payload) Sequenced(sender uint64, number uint32, before int) reassembly.Order {
	order := p.Walk.Repeats.Sequenced(sender, number, p.Peek())
	if order == reassembly.Repeated {
		p.Unpredictable()
	}
	if l := &p.Walk.lesson; l.active {
		l.steps = append(l.steps, step{kind: sequenced, sender: sender, numberAt: p.At() - before, start: p.At(), end: p.At() + p.Left()})
	}
	return order
}

// Acknowledges notes that a sender has had its peer's messages, up to the sequence
// number that stands at a place in the payload.
func (p *Payload) Acknowledges(sender uint64, at int) {
	w := p.Walk
	w.Gap = w.Gap || w.Repeats.Outruns(sender, binary.BigEndian.Uint32(p.Peek()[at:]))
	if l := &w.lesson; l.active {
		l.steps = append(l.steps, step{kind: acknowledged, sender: sender, numberAt: p.At() + at})
	}
}

// addMessage notes a message of a size that ends at a place. See [Envelope.SLSBits].
func (l *lesson) addMessage(s step, end, size int, slsBits uint8) {
	s.start, s.end = end-size, end
	l.steps = append(l.steps, s)
	l.fixed[s.start-1] &^= slsBits
	clear(l.fixed[s.start:s.end])
}

// learn keeps the result of the walk that has just ended, if nothing in it was amiss.
func (w *Walk) learn() {
	l := &w.lesson
	if l.active = false; len(w.Faults) > 0 || w.WasCut || w.record.Unjudged.Records > 0 {
		return
	}
	outcome := w.Outcome
	outcome.Gap, outcome.Faults, outcome.Checksums = false, nil, slices.Clone(w.Checksums)
	outcome.Ends.Source, outcome.Ends.Destination = bytes.Clone(w.Ends.Source), bytes.Clone(w.Ends.Destination)
	w.predictions.add(w.Packet, l.fixed, &prediction{headerOf(w.Packet.Data, l.fixed), w.record.Layout(), outcome, slices.Clone(l.steps)})
}
