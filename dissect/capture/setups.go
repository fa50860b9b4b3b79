package capture

import (
	"time"

	"github.com/cdrscope/cdrscope/dissect/call"
	"github.com/cdrscope/cdrscope/dissect/isup"
)

// setups picks the frames that a list of IAMs depends on: see [Options.OnlyIAMs].
type setups struct {
	begun bool
	// latest is when each circuit code last had an IAM. Codes may share a place.
	latest [1 << 12]int64
}

// needs reports whether a frame is one of them. Any that has more than sound ISUP is.
func (s *setups) needs(f *Frame) bool {
	needed := !s.begun || len(f.Messages) == 0 || len(f.SIP) > 0 || len(f.Faults) > 0 || f.record.Unjudged.Records > 0
	for i := range f.Messages {
		m := &f.Messages[i]
		switch latest := &s.latest[int(m.CIC)%len(s.latest)]; {
		case m.Type == isup.IAM:
			*latest, s.begun, needed = f.Moment(), true, true
		case m.Type.IsOfSetup():
			needed = true
		case m.Type != isup.ACM && m.Type != isup.ANM && m.Type != isup.CPG:
			// Only a release between them tells a quick redial from one IAM that is seen twice.
			needed = needed || time.Duration(f.Moment()-*latest) <= call.HopWindow
		}
	}
	return needed
}
