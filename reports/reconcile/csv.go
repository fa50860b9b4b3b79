package reconcile

import (
	"io"
	"slices"

	"github.com/cdrscope/cdrscope/analyze/calls"
	"github.com/cdrscope/cdrscope/analyze/reconcile"
	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/reports/csv"
)

// CSV writes a row for each finding: the columns of check, and then both sides.
func CSV(out io.Writer, r *reconcile.Result) {
	side := func(prefix string) (headings []string) {
		for _, heading := range []string{"file", "record", "start", "calling", "called", "outcome", "duration_ms"} {
			headings = append(headings, prefix+heading)
		}
		return headings
	}
	w := csv.NewFindings(out, slices.Concat([]string{"excess_ms"}, side("billed_"), side("signalled_"))...)
	for f := range r.Findings() {
		w.Write(&f.Finding, func() {
			var signalled *calls.Call
			if len(f.Signalled) > 0 {
				signalled = f.Signalled[0]
			}
			w.Int(f.Excess.Milliseconds())
			writeSide(w.Writer, f.Billed)
			writeSide(w.Writer, signalled)
		})
	}
}

// writeSide leaves the cells empty for nil.
func writeSide(w *csv.Writer, c *calls.Call) {
	var file string
	var record, duration dissect.Value
	if c == nil {
		c = &calls.Call{}
	} else {
		file, record = c.Records[0].File, dissect.OfInt(c.Records[0].Number)
	}
	if c.HasDuration {
		duration = dissect.OfInt(c.Duration.Milliseconds())
	}
	w.Text(file).Value(record).Value(dissect.OfMoment(c.Start)).Text(c.Calling, c.Called, string(c.Outcome)).Value(duration)
}
