package capture

import (
	"encoding/binary"
	"time"

	"github.com/cdrscope/cdrscope/dissect/call"
	"github.com/cdrscope/cdrscope/dissect/isup"
)

// setups knows which messages a list of IAMs can do without: see [Options.OnlyIAMs].
type setups struct {
	// begun says that there has been an IAM. Until then, all that a capture holds is counted.
	begun bool
	// latest is when each circuit code last had an IAM. It goes by the twelve bits
	// that every variant has.
	latest [1 << 12]int64
}

func (s *setups) latestOn(cic uint16) *int64 { return &s.latest[int(cic)%len(s.latest)] }

// note takes in a frame that has been dissected.
func (s *setups) note(f *Frame) {
	for i := range f.Messages {
		if m := &f.Messages[i]; m.Type == isup.IAM {
			s.begun, *s.latestOn(m.CIC) = true, f.Moment()
		}
	}
}

// canSpare reports whether the list is the same without a message, which opens with
// its circuit code and was captured at a time.
func (s *setups) canSpare(message []byte, at int64) bool {
	const typeAt = 2
	if len(message) <= typeAt {
		return false
	}
	kind := isup.Type(message[typeAt])
	if kind == isup.ACM || kind == isup.ANM || kind == isup.CPG {
		return true
	}
	// Only a release between them tells a quick redial from one IAM that is seen twice.
	return !kind.IsOfSetup() && time.Duration(at-*s.latestOn(binary.LittleEndian.Uint16(message))) > call.HopWindow
}
