package reconcile

import (
	"io"
	"time"

	"github.com/cdrscope/cdrscope/analyze"
	"github.com/cdrscope/cdrscope/analyze/calls"
	"github.com/cdrscope/cdrscope/analyze/reconcile"
	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/reports/jsonl"
)

type finding struct {
	jsonl.Finding
	Excess    float64 `json:"excess_seconds,omitempty"`
	Billed    *side   `json:"billed,omitempty"`
	Signalled []*side `json:"signalled,omitempty"`
}

// side is a call as one side tells it.
type side struct {
	jsonl.Reference
	Start    jsonl.Value   `json:"start"`
	Circuit  string        `json:"circuit,omitempty"`
	Calling  string        `json:"calling,omitempty"`
	Called   string        `json:"called,omitempty"`
	Onward   string        `json:"onward,omitempty"`
	Name     string        `json:"name,omitempty"`
	Outcome  calls.Outcome `json:"outcome"`
	Duration *float64      `json:"duration,omitempty"`
	Cause    uint16        `json:"cause,omitempty"`
}

type summary struct {
	Kind        string          `json:"kind"`
	File        string          `json:"file"`
	Verdict     analyze.Verdict `json:"verdict"`
	Reason      string          `json:"reason,omitempty"`
	Matched     int64           `json:"matched"`
	Outside     int64           `json:"outside"`
	Offset      *float64        `json:"clock_offset"`
	Drift       *float64        `json:"clock_drift_per_hour,omitempty"`
	Overbilled  float64         `json:"overbilled_seconds"`
	Underbilled float64         `json:"underbilled_seconds"`
	Recorded    span            `json:"records_span,omitzero"`
	Captured    span            `json:"capture_span,omitzero"`
	Records     int64           `json:"records"`
	Errors      int64           `json:"errors"`
	Warnings    int64           `json:"warnings"`
	Notes       int64           `json:"notes"`
	Waived      int64           `json:"waived,omitempty"`
	Unjudged    int64           `json:"unjudged,omitempty"`
	Filter      string          `json:"filter,omitempty"`
	Remarks     []string        `json:"remarks,omitempty"`
}

type span struct {
	From jsonl.Value `json:"from"`
	To   jsonl.Value `json:"to"`
}

func spanOf(s reconcile.Span) span {
	return span{jsonl.Value(s.From.Value()), jsonl.Value(s.To.Value())}
}

// inSeconds keeps the milliseconds.
func inSeconds(d time.Duration) float64 {
	return float64(d.Round(time.Millisecond).Milliseconds()) / float64(time.Second.Milliseconds())
}

func sideOf(c *calls.Call) *side {
	if c == nil {
		return nil
	}
	worded := &side{Reference: jsonl.Reference{File: c.Records[0].File, Record: c.Records[0].Number}, Start: jsonl.Value(dissect.OfMoment(c.Start)),
		Circuit: circuitOf(c), Calling: c.Calling, Called: c.Called, Onward: c.Onward, Name: c.Name, Outcome: c.Outcome, Cause: c.Q850}
	if c.HasDuration {
		worded.Duration = new(inSeconds(c.Duration))
	}
	return worded
}

// JSON writes each finding as check does, with both sides added, and then one summary.
func JSON(out io.Writer, r *reconcile.Result) {
	w := jsonl.NewWriter(out)
	for f := range r.Findings() {
		line := finding{Finding: jsonl.FindingOf(&f.Finding), Excess: inSeconds(f.Excess), Billed: sideOf(f.Billed)}
		for _, leg := range f.Signalled {
			line.Signalled = append(line.Signalled, sideOf(leg))
		}
		jsonl.Write(w, line)
	}
	last := summary{
		Kind: "summary", File: r.File, Verdict: r.Verdict, Matched: r.Matched, Outside: r.Outside,
		Overbilled: inSeconds(r.Overbilled), Underbilled: inSeconds(r.Underbilled), Recorded: spanOf(r.Recorded), Captured: spanOf(r.Captured),
		Records: r.Records, Errors: r.Errors, Warnings: r.Warnings, Notes: r.Notes, Waived: r.Waived, Unjudged: r.Unjudged, Filter: r.Filter, Remarks: r.Remarks,
	}
	if r.Reconciled {
		last.Offset, last.Drift = new(inSeconds(r.Offset)), new(inSeconds(r.Drift))
	}
	if r.Err != nil {
		last.Reason = r.Err.Error()
	}
	jsonl.Write(w, last)
}
