// Package reconcile renders a reconciliation: as text, JSON, CSV or JUnit, or on
// the page of a report.
package reconcile

import (
	"cmp"
	"fmt"
	"io"
	"strconv"
	"strings"
	"time"

	"github.com/cdrscope/cdrscope/analyze/calls"
	"github.com/cdrscope/cdrscope/analyze/reconcile"
	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/reports"
	"github.com/cdrscope/cdrscope/reports/html"
	"github.com/cdrscope/cdrscope/reports/text"
	"github.com/cdrscope/cdrscope/rules"
)

// figuresOf words what a manager asks.
func figuresOf(r *reconcile.Result) []html.Figure {
	spans := []html.Figure{{Label: "Records", Value: r.Recorded.String()}, {Label: strings.ToUpper(r.Truth[:1]) + r.Truth[1:], Value: r.Captured.String()}}
	if !r.Reconciled {
		return spans
	}
	return append([]html.Figure{
		{Label: "Calls matched", Value: strconv.FormatInt(r.Matched, 10), Note: fmt.Sprint(r.Outside, " outside")},
		{Label: "Billed too much", Value: seconds(r.Overbilled), Note: inHours(r.Overbilled)},
		{Label: "Billed too little", Value: seconds(r.Underbilled), Note: inHours(r.Underbilled)},
		{Label: "Clock offset", Value: fmt.Sprintf("%+.1f s", tenths(r.Offset)), Note: clockNote(r)},
	}, spans...)
}

func tenths(d time.Duration) float64 { return float64(d.Round(time.Second/10)) / float64(time.Second) }

func seconds(d time.Duration) string { return strconv.FormatFloat(tenths(d), 'f', -1, 64) + " s" }

func inHours(d time.Duration) string {
	if d < time.Hour {
		return ""
	}
	return d.Round(time.Second).String()
}

func clockNote(r *reconcile.Result) string {
	note := "the clocks agree"
	if size := strings.TrimLeft(inHours(r.Offset.Abs())+" ", " "); tenths(r.Offset) > 0 {
		note = "the records are " + size + "ahead of the " + r.Truth
	} else if tenths(r.Offset) < 0 {
		note = "the records are " + size + "behind the " + r.Truth
	}
	if r.Drift != 0 {
		note += fmt.Sprintf(", drifting %+.2f s an hour", r.Drift.Seconds())
	}
	return note
}

// Text writes the figures, then the first perRule findings of each rule, or all of
// them if that is 0, then the verdict.
func Text(out io.Writer, style reports.Style, r *reconcile.Result, perRule int64) {
	for _, f := range figuresOf(r) {
		if f.Note != "" {
			f.Note = "  " + style.Faint("("+f.Note+")")
		}
		fmt.Fprintf(out, "%-18s %s%s\n", f.Label, style.Strong(f.Value), f.Note)
	}
	// Mild or waived findings must not crowd out a rule's grave ones.
	type kind struct {
		rule     *rules.Rule
		severity rules.Severity
		waived   bool
	}
	shown, hidden := map[kind]int64{}, 0
	for f := range r.Findings() {
		key := kind{f.Rule, f.Severity, f.Waiver != ""}
		shown[key]++
		if perRule > 0 && shown[key] > perRule {
			hidden++
		} else {
			writeFinding(out, style, f, r.Truth)
		}
	}
	if len(shown) > 0 {
		fmt.Fprintln(out)
		writeTallies(out, r.Tallies)
	}
	if hidden > 0 {
		fmt.Fprintf(out, "  %s not shown; --all shows every one\n", dissect.Count(hidden, "finding"))
	}
	counts := []string{dissect.Count(r.Errors, "error"), dissect.Count(r.Warnings, "warning"), dissect.Count(r.Notes, "note")}
	if r.Waived > 0 {
		counts = append(counts, fmt.Sprint(r.Waived, " waived"))
	}
	fmt.Fprintf(out, "\n%s: %s  %s\n", style.Strong(dissect.Printable(r.File)), text.Verdict(style, r.Verdict), strings.Join(append(counts, r.Caveats()...), ", "))
	if r.Err != nil {
		text.Paragraph(out, "  ", 2, dissect.Printable(r.Err.Error()))
	}
	for _, remark := range r.Remarks {
		fmt.Fprintln(out, "  "+style.Faint(remark))
	}
}

func writeFinding(out io.Writer, style reports.Style, f *reconcile.Finding, truth string) {
	const indent = 4
	margin, severity := strings.Repeat(" ", indent), style.Severity(f.Severity, f.Severity.String())
	if f.Waiver != "" {
		severity = style.Faint("waived")
	}
	fmt.Fprintf(out, "\n%s: record %d: %s %s\n", style.Strong(dissect.Printable(f.File)), f.Record, severity, f.Rule.ID)
	text.Paragraph(out, margin, indent, f.Message)
	side := func(label, noun string, c *calls.Call) {
		fmt.Fprintf(out, "%s%-10s %s %s %d\n%s%-10s %s\n", margin, label, dissect.Printable(c.Records[0].File), noun, c.Records[0].Number, margin, "", style.Faint(describe(c)))
	}
	if f.Billed != nil {
		side("billed", "record", f.Billed)
	}
	for _, leg := range f.Signalled {
		if truth == reconcile.Capture {
			side("signalled", "frame", leg)
		} else {
			side(truth, "record", leg)
		}
	}
	if f.Hint != "" {
		text.Paragraph(out, margin+"hint: ", indent, f.Hint)
	}
	if f.Waiver != "" {
		text.Paragraph(out, margin+"waived: ", indent, dissect.Printable(f.Waiver))
	}
}

func describe(c *calls.Call) string {
	parts := []string{dissect.Local(c.Start).Format("15:04:05.000"), cmp.Or(c.Calling, "-") + " → " + cmp.Or(c.Called, "-"), string(c.Outcome)}
	if c.Onward != "" {
		parts[1] += " → " + c.Onward
	}
	if c.HasDuration {
		parts[2] += " " + seconds(c.Duration)
	}
	if c.Q850 != 0 {
		parts = append(parts, fmt.Sprint("cause ", c.Q850))
	}
	if circuit := circuitOf(c); circuit != "" {
		parts = append(parts, circuit)
	}
	return dissect.Printable(strings.Join(parts, "  "))
}

// circuitOf gives "OPC/DPC/CIC", or as much of that as is known.
func circuitOf(c *calls.Call) string { return strings.Trim(c.OPC+"/"+c.DPC+"/"+c.Circuit, "/") }

func writeTallies(out io.Writer, tallies []rules.Tally) {
	var rows [][]string
	for _, tally := range tallies {
		row := func(severity string, findings int64) {
			if findings > 0 {
				rows = append(rows, []string{string(tally.Rule.ID), severity, strconv.FormatInt(findings, 10), strconv.FormatInt(tally.Checked, 10)})
			}
		}
		row(tally.Severity.String(), tally.Failed)
		row("waived", tally.Waived)
	}
	text.Table(out, []string{"Rule", "Severity", "Findings", "Calls"}, rows, 2, 3)
}
