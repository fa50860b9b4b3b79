package layer

import (
	"encoding/binary"
	"math/bits"

	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/capture/internal/container"
	"github.com/cdrscope/cdrscope/dissect/capture/internal/reassembly"
	"github.com/cdrscope/cdrscope/dissect/mtp3"
)

// Header prediction. Most frames differ from an earlier one only in their counters,
// their checksums and the message that they carry. Such a frame would go through the
// same carriers to the same end, so it takes the earlier one's result instead.
//
// No protocol is known here. The carriers say which octets may vary, as they dissect
// the earlier frame: see learning.go.

// prediction is the result of a walk, and what it did to the walk's memory.
type prediction struct {
	header  header
	layout  dissect.Layout
	outcome Outcome
	steps   []step
}

// step is something that must be done for each frame, as it depends on octets that vary.
type step struct {
	kind stepKind
	// numberAt is where a sequence number is, of the sender or of its peer.
	numberAt   int
	sender     uint64
	start, end int // of the message
	envelope   Envelope
	service    mtp3.Service
}

type stepKind uint8

const (
	sequenced stepKind = iota
	acknowledged
	isupMessage
	otherMessage
)

func (s *step) numberIn(frame []byte) uint32 {
	return binary.BigEndian.Uint32(frame[s.numberAt : s.numberAt+4])
}

// mayPredict reports whether a packet is of a kind that is predicted. Once links have
// been forgotten, their variants may be worked out anew.
func (w *Walk) mayPredict(packet *container.Packet) bool {
	size := len(packet.Data)
	return w.Predicts && wordSize <= size && size <= longestPredicted && size >= packet.Length && !w.Links.Forgot
}

// predict does what a walk through the packet would, if that can be foreseen.
func (w *Walk) predict(record *dissect.Record, packet *container.Packet) bool {
	found, frame := w.predictions.find(packet), packet.Data
	if found == nil || !w.isAllNew(found.steps, frame) {
		return false
	}
	w.predicted++
	record.Adopt(dissect.Noise, frame, &found.layout)
	w.record, w.Packet = record, packet
	w.Outcome = found.outcome
	for i := range found.steps {
		switch s := &found.steps[i]; s.kind {
		case sequenced:
			w.Gap = w.Repeats.Sequenced(s.sender, s.numberIn(frame), frame[s.start:s.end]) == reassembly.AfterGap || w.Gap
		case acknowledged:
			w.Gap = w.Gap || w.Repeats.Outruns(s.sender, s.numberIn(frame))
		case isupMessage:
			e := &s.envelope
			e.Label.SLS = frame[s.start-1] & e.SLSBits >> bits.TrailingZeros8(e.SLSBits)
			w.Receiver.ISUP(frame[s.start:s.end], e)
		case otherMessage:
			w.Census.countMessage(s.service)
		}
	}
	return true
}

// HoldsOnly reports whether it can be foreseen that a packet has no message but ISUP that
// passes a test. Each opens with its circuit code. The walk remembers nothing of it.
func (w *Walk) HoldsOnly(packet *container.Packet, test func(message []byte, at int64) bool) bool {
	if packet.Damage != container.Intact || packet.Doubtful || !w.mayPredict(packet) {
		return false
	}
	found := w.predictions.find(packet)
	if found == nil {
		return false
	}
	for i := range found.steps {
		if s := &found.steps[i]; s.kind == otherMessage || s.kind == isupMessage && !test(packet.Data[s.start:s.end], packet.Time) {
			return false
		}
	}
	return true
}

// Predicted returns how many frames have been predicted.
func (w *Walk) Predicted() int64 { return w.predicted }

// isAllNew reports whether no message in a frame can be a retransmission, which is
// dissected in another way.
func (w *Walk) isAllNew(steps []step, frame []byte) bool {
	var previous *step
	for i := range steps {
		switch s := &steps[i]; {
		case s.kind != sequenced:
		case previous == nil && w.Repeats.IsNew(s.sender, s.numberIn(frame)),
			previous != nil && s.sender == previous.sender && s.numberIn(frame) == previous.numberIn(frame)+1:
			previous = s
		default:
			return false
		}
	}
	return true
}
