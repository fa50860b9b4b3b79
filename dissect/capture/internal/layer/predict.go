package layer

import (
	"encoding/binary"

	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/capture/internal/checksum"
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

// prediction is the result of a walk, and what the walk did besides.
type prediction struct {
	header header
	flags  container.Flags
	effects
	layout  dissect.Layout
	outcome Outcome
}

// effects are what must be done again for each frame, as they depend on octets that
// vary. There is room for one of each: bundles come in too many forms to be worth keeping.
type effects struct {
	sender uint64
	// acknowledgedAt is where a sequence number of the sender's peer is, and sequenceAt
	// where that of the data is. Each is 0 if there is none.
	acknowledgedAt, sequenceAt int
	data, message              extent
	// checked ends in a frame check sequence, which must hold.
	checked extent
	// units are those of an MTP2 link, if that numbers the data.
	units *units
	// service is that of the message, which has an envelope if it is ISUP.
	service  mtp3.Service
	envelope Envelope
}

// extent is a range of a frame's octets. The zero extent is none.
type extent struct{ start, end int }

func (e extent) in(frame []byte) []byte { return frame[e.start:e.end] }

func numberAt(frame []byte, at int) uint32 { return binary.BigEndian.Uint32(frame[at:]) }

// mayPredict reports whether a packet is of a kind that is predicted. Once links have
// been forgotten, their variants may be worked out anew.
func (w *Walk) mayPredict(packet *container.Packet) bool {
	size := len(packet.Data)
	return w.Predicts && 0 < size && size <= longestPredicted && size >= packet.Length && !w.Links.Forgot && !packet.Flags.IsCorrupt()
}

// predict does what a walk through the packet would, if that can be foreseen.
func (w *Walk) predict(record *dissect.Record, packet *container.Packet) bool {
	found, frame := w.predictions.find(packet), packet.Data
	if found == nil || found.failsCheck(frame) {
		return false
	}
	gap := found.acknowledgedAt != 0 && w.Repeats.Outruns(found.sender, numberAt(frame, found.acknowledgedAt))
	var order reassembly.Order
	var numbering *reassembly.Numbering
	switch data := (reassembly.Message{Octets: found.data.in(frame), Time: packet.Time}); {
	case found.units != nil:
		order, numbering = found.units.note(w, frame[:found.data.start], data)
	case found.sequenceAt != 0:
		order, numbering = w.Repeats.Beyond(found.sender, numberAt(frame, found.sequenceAt), data)
		if numbering == nil {
			return false // a retransmission is dissected in another way
		}
	}
	if numbering != nil && found.service == mtp3.ISUP {
		numbering.CarriesISUP = true
	}
	gap = gap || order == reassembly.AfterGap
	record.Adopt(dissect.Noise, frame, &found.layout)
	w.record, w.Packet, w.Outcome, w.Faults, w.Gap = record, packet, &found.outcome, w.Faults[:0], gap
	w.predicted++
	switch e := &found.envelope; {
	case found.message == extent{}:
	case found.service == mtp3.ISUP:
		e.ReadLabel(e, frame[:found.message.start])
		e.Resent = order == reassembly.Repeated
		w.Receiver.ISUP(found.message.in(frame), e)
	default:
		w.Census.countMessage(found.service)
	}
	return true
}

func (e *effects) failsCheck(frame []byte) bool {
	return e.checked != extent{} && !checksum.FCSHolds(e.checked.in(frame))
}

// Predicted returns how many frames have been predicted.
func (w *Walk) Predicted() int64 { return w.predicted }
