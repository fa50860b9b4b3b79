package html

import (
	"fmt"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/cdrscope/cdrscope/analyze"
	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/reports/internal/figures"
	"github.com/cdrscope/cdrscope/rules"
)

// inputFacts is what the summary says of one input.
type inputFacts struct {
	Anchor   string
	Name     string // without the folders that lead to it
	Origin   string // the path that it was found at
	Caveats  []string
	Summary  analyze.Summary
	Verdict  analyze.Verdict // "" under a certificate or a conclusion, which speaks for all the inputs
	Wrapping string
	Size     int64
	SHA256   string        // "" if it was not worked out
	Findings []findingData // about the input as a whole
	Lanes    []lane
	Last     int64 // where the lanes end
	InFrames bool  // the lanes count frames rather than records
}

func (in *Input) gatherFacts() {
	f := &in.facts
	f.Anchor, f.Summary, f.Lanes, f.Last = in.anchor(), in.scan.Summary(), in.strip.lanes(), in.strip.last
	f.Wrapping = strings.Join(in.input.Wrapping, ", ")
	if digest, err := in.input.Digest(); err == nil {
		f.Size, f.SHA256 = digest.Size, fmt.Sprintf("%x", digest.SHA256)
	}
	in.addWholeFindings(f.Summary.Doubts)
	if in.original != nil {
		f.Caveats = in.keepOriginalVerdict()
	}
	unfiltered := f.Summary
	unfiltered.Filter = "" // the masthead names it, once for all the inputs
	f.Caveats = append(f.Caveats, unfiltered.Caveats()...)
	f.Summary.Tallies = nil
}

func (f *inputFacts) isQuiet() bool {
	return f.Summary.Verdict == analyze.Pass && len(f.Lanes)+len(f.Findings)+len(f.Caveats) == 0
}

// totals sums up the inputs.
type totals struct {
	analyze.Summary
	Held, Faulty, FaultyHeld int64
	Unread                   int64 // inputs
}

func (r *Report) totals() totals {
	var t totals
	verdicts := map[analyze.Verdict]bool{analyze.Inconclusive: len(r.inputs) == 0}
	for _, in := range r.inputs {
		s := &in.facts.Summary
		verdicts[s.Verdict] = true
		t.Records += in.seen
		t.Errors, t.Warnings, t.Notes, t.Waived = t.Errors+s.Errors, t.Warnings+s.Warnings, t.Notes+s.Notes, t.Waived+s.Waived
		t.Faulty += in.faulty
		t.Missing += s.Missing
		t.addUnjudged(s.UnjudgedBy)
		t.addHeld(in)
	}
	attached := &r.attached.counts
	t.Unread = int64(len(r.absentInputs(true)))
	t.Errors, t.Warnings = t.Errors+attached[rules.MarkError], t.Warnings+attached[rules.MarkWarning]+t.Unread
	t.Notes, t.Waived = t.Notes+attached[rules.MarkNote], t.Waived+attached[rules.MarkWaived]
	switch {
	case r.conclusion != nil:
		t.Verdict = r.conclusion.Verdict
	case verdicts[analyze.Fail] || t.Errors > 0:
		t.Verdict = analyze.Fail
	case verdicts[analyze.Inconclusive] || t.Unread > 0:
		t.Verdict = analyze.Inconclusive
	default:
		t.Verdict = analyze.Pass
	}
	return t
}

func (t *totals) addUnjudged(parts []dissect.Unjudged) {
	for _, part := range parts {
		t.Unjudged += part.Records
		if i := slices.IndexFunc(t.UnjudgedBy, func(u dissect.Unjudged) bool { return u.Why == part.Why }); i >= 0 {
			t.UnjudgedBy[i].Records += part.Records
		} else {
			t.UnjudgedBy = append(t.UnjudgedBy, part)
		}
	}
}

func (t *totals) addHeld(in *Input) {
	for id, record := range in.held {
		if !in.holds(id) {
			continue
		}
		t.Held++
		if record.faulty {
			t.FaultyHeld++
		}
	}
}

// Reservations are what must be said beside the verdict.
func (t totals) Reservations() []string {
	if t.Unread > 0 {
		return append([]string{figures.Count(t.Unread, "input") + " not read"}, t.Caveats()...)
	}
	return t.Caveats()
}

func (r *Report) absentInputs(unreadable bool) (inputs []absentInput) {
	for _, input := range r.absent {
		if input.Unreadable == unreadable {
			inputs = append(inputs, input)
		}
	}
	return inputs
}

// title names the report after the files or folders that were asked for.
func (r *Report) title() string {
	const mostNamed = 3
	var names []string
	for _, in := range r.inputs {
		names = append(names, in.facts.Origin)
	}
	for _, absent := range r.absentInputs(true) {
		if !slices.ContainsFunc(names, func(origin string) bool { return strings.HasPrefix(absent.Name, path.Clean(origin)) }) {
			names = append(names, absent.Name)
		}
	}
	names = slices.Compact(names)
	short := map[string]string{}
	for i, name := range names {
		if whole, err := filepath.Abs(name); err == nil && name != "-" {
			names[i] = whole // "." has a name too
		}
		short[names[i]] = shortName(names[i], "")
	}
	tellApart(short)
	for i, name := range names {
		names[i] = short[name]
	}
	switch {
	case r.options.Title != "":
		return r.options.Title
	case len(names) == 0 || len(names) > mostNamed:
		return figures.Count(int64(len(r.inputs)+len(r.absentInputs(true))), "input")
	}
	return strings.Join(names, ", ")
}

// outcomes counts what became of the inputs: "2 failed, 5 passed".
func (r *Report) outcomes() string {
	verdicts := map[analyze.Verdict]int{}
	for _, in := range r.inputs {
		verdicts[in.facts.Verdict]++
	}
	var counts []string
	add := func(n int, what string) {
		if n > 0 {
			counts = append(counts, figures.Number(int64(n))+" "+what)
		}
	}
	add(verdicts[""]+len(r.others), "read")
	add(verdicts[analyze.Fail], "failed")
	add(verdicts[analyze.Inconclusive], "inconclusive")
	add(len(r.absentInputs(true)), "not read")
	add(verdicts[analyze.Pass], "passed")
	add(len(r.absentInputs(false)), "skipped")
	return strings.Join(counts, ", ")
}

// holding says which records the page left out, and why. It is "" if none.
func (r *Report) holding(t totals) string {
	limits := r.options.Limits
	limit := fmt.Sprintf("the limit of %g MB (--max-size raises it)", float64(limits.Size)/1e6)
	switch {
	case r.store.overLimit:
		limit = fmt.Sprintf("the limit of %s (--limit raises it)", figures.Count(int64(limits.Faulty), "faulty record"))
	case r.store.shortened && !r.store.overflown && !r.store.crowded:
		limit = fmt.Sprintf("the limit of %s from the start of an input (--limit raises it)", figures.Count(int64(max(1, limits.Faulty)), "record"))
	}
	held := fmt.Sprintf("This page holds %s of %s, within %s", figures.Number(t.Held), figures.Count(t.Records, "record"), limit)
	switch {
	case t.Held == t.Records:
		return ""
	case t.Errors+t.Warnings+t.Notes+t.Waived == 0:
		return held + ". The others were checked too, but a search does not reach them."
	case t.FaultyHeld < t.Faulty:
		return fmt.Sprintf("%s. Of the %s with findings it leaves out %s. The counts and charts cover them all.",
			held, figures.Number(t.Faulty), figures.Number(t.Faulty-t.FaultyHeld))
	case t.Faulty > 0:
		return fmt.Sprintf("%s. Among them is every one that has a finding (%s). The counts and charts cover them all.", held, figures.Number(t.Faulty))
	}
	return held + ". The counts and charts cover them all."
}

// holdingCalls says which calls the page left out. It is "" if none.
func holdingCalls(held, all int64) string {
	if held >= all {
		return ""
	}
	return fmt.Sprintf("This page holds %s of %s: those with findings first, then those of the records that it holds.",
		figures.Number(held), figures.Count(all, "call"))
}
