package reconcile

import (
	"errors"
	"fmt"

	"github.com/cdrscope/cdrscope/analyze/reconcile/internal/clock"
	"github.com/cdrscope/cdrscope/analyze/reconcile/internal/ledger"
	"github.com/cdrscope/cdrscope/analyze/reconcile/internal/match"
	"github.com/cdrscope/cdrscope/dissect"
)

// fewestMatches is how many calls must bear an offset out.
const fewestMatches = 5

// evidence is what speaks for the offset that was found, and against it. Among busy
// traffic some calls match at any offset.
type evidence struct {
	sure, unsure int64
	// loneRecords and loneCalls have no partner, although they began in the other side's time.
	loneRecords, loneCalls int64
	// hasLoneLookalike says that one of those looks like a call of the other side.
	hasLoneLookalike bool
}

func (e *evidence) take(c *match.Case, s *scopes) {
	start := ledger.SpanAt(c.Start())
	e.hasLoneLookalike = e.hasLoneLookalike || c.Kind != match.Matched && c.Due && c.Doubtful
	switch {
	case c.Kind == match.RecordOnly && s.all.Meet(start):
		if !c.ByLink || s.has(c.Record.Legs[ledger.Incoming].Link) || s.has(c.Record.Legs[ledger.Outgoing].Link) {
			e.loneRecords++
		}
	case c.Kind == match.SignalOnly && !c.Legs[0].Partial:
		start = start.Shift(s.clock.OffsetsOfCapture(start.From)[0])
		for _, source := range s.sources {
			if source.starts.Meet(start) {
				e.loneCalls++
			}
		}
	case c.Kind == match.Matched && c.Agrees:
		e.sure++
	case c.Kind == match.Matched:
		e.unsure++
	}
}

// isEnough wants a clock that is proven, or else most of one side's calls in the common
// time to be matched. Lookalikes match at any offset, so none of them may be left over.
func (e *evidence) isEnough(found *clock.Clock) bool {
	isBorneOut := !e.hasLoneLookalike && e.sure >= e.unsure+min(e.loneRecords, e.loneCalls)
	return e.sure >= fewestMatches && (found.IsProven() || isBorneOut)
}

// distrust returns why the offset cannot be relied on, or nil.
func (j *judge) distrust(r *Result) error {
	spans := fmt.Sprintf("the records are of %s, and the %s of %s", r.Recorded, r.Truth, r.Captured)
	switch {
	case j.evidence.isEnough(j.scopes.clock):
		return nil
	case j.records.Len() == 0:
		return errors.New("the records hold no call with a time")
	case j.signalled.Len() == 0:
		return fmt.Errorf("the %s holds no call with a time", r.Truth)
	case j.evidence.hasLoneLookalike && 2*j.evidence.sure > j.records.Len():
		return errors.New("the calls are too much alike to show the offset between the clocks: " + spans)
	case r.Recorded.To < r.Captured.From || r.Captured.To < r.Recorded.From:
		return errors.New("the inputs do not overlap, and too few calls match at any offset between the clocks: " + spans)
	}
	return fmt.Errorf("too few calls match to trust an offset between the clocks (%d of %s): %s", j.evidence.sure, dissect.Count(j.records.Len(), "record"), spans)
}
