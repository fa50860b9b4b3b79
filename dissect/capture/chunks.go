package capture

import (
	"iter"

	"github.com/cdrscope/cdrscope/dissect/capture/internal/network"
)

// Sender is one direction of an SCTP association, on any of its paths.
type Sender struct {
	SourcePort, DestinationPort uint16
	Tag                         uint32 // the verification tag
}

// DataChunks yields the sender and the transmission sequence number of each chunk of
// SCTP user data in the frame, retransmissions too.
func (f *Frame) DataChunks() iter.Seq2[Sender, uint32] {
	return func(yield func(Sender, uint32) bool) {
		if f.record == nil {
			return
		}
		for chunk := range network.DataChunks(f.record) {
			if !yield(Sender{chunk.SourcePort, chunk.DestinationPort, chunk.Tag}, chunk.TSN) {
				return
			}
		}
	}
}
