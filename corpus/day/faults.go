package day

import (
	"slices"
	"time"

	"github.com/cdrscope/cdrscope/rules"
	"github.com/cdrscope/cdrscope/rules/reconcile"
)

// plant returns what is recorded of a call: itself, unless its turn has come for a fault.
func (s *simulation) plant(c call) []call {
	// Near an edge, a call that only one side has is no fault.
	edge := lateStart + 20*time.Second + time.Duration(2*float64(time.Second)/s.Rate)
	isNearEdge := c.setup.Sub(Opening) < edge || c.release.Sub(Opening) > s.Length-edge
	if s.FaultEvery == 0 || !c.isAnswered() || c.calling == "" || isNearEdge {
		return []call{c}
	}
	s.answered++
	if s.answered%s.FaultEvery != 0 {
		return []call{c}
	}
	kinds := reconcile.Rules[:slices.Index(reconcile.Rules, reconcile.Lookalikes)]
	if s.Records == Advantage800 || s.Records == CallManagement {
		kinds = kinds[:len(kinds)-2] // a feed has no name, and no cause of Q.850
	}
	rule := kinds[len(s.faults)%len(kinds)]
	fault := Fault{Rule: rule.ID, Calling: c.calling, Start: c.setup, Crowded: c.calling == pbx || c.calling == dialler}
	recorded := s.spoil(c, rule, &fault)
	s.faults = append(s.faults, fault)
	return recorded
}

func (s *simulation) spoil(c call, rule *rules.Rule, fault *Fault) []call {
	sound := c
	switch rule {
	case reconcile.Unbilled:
		fault.Excess = -c.duration()
		return nil
	case reconcile.Unsignalled:
		// It begins with the sound call, and goes to the same number.
		s.sequence++
		c.sequence, c.calling, c.failed, c.routed = s.sequence, "867"+c.calling[3:], 0, c.setup
		c.in, c.out, c.release = s.in.seize(), s.out.seize(), c.release.Add(s.between(5*time.Second, 15*time.Second))
		fault.Calling, fault.Excess = c.calling, c.duration()
		return []call{sound, c}
	case reconcile.BilledTwice:
		fault.Excess = c.duration()
		if s.percent(50) {
			s.sequence++
			c.sequence = s.sequence
		}
		return []call{sound, c}
	case reconcile.Answer:
		fault.Excess, c.answer = -c.duration(), time.Time{}
	case reconcile.Duration:
		fault.Excess = s.between(4*time.Second, 20*time.Second)
		if fault.Excess < c.duration() && s.percent(50) {
			fault.Excess = -fault.Excess
		}
		c.release = c.release.Add(fault.Excess)
	case reconcile.Number:
		c.calling = "902" + s.number()[3:]
	case reconcile.Cause:
		c.cause = normalUnspecified
	case reconcile.Name:
		c.name = "ANOTHER NAME"
	}
	return []call{c}
}
