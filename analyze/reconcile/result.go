package reconcile

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"slices"
	"strings"
	"time"

	"github.com/cdrscope/cdrscope/analyze"
	"github.com/cdrscope/cdrscope/analyze/reconcile/internal/ledger"
	"github.com/cdrscope/cdrscope/analyze/reconcile/internal/match"
	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/rules"
	clauses "github.com/cdrscope/cdrscope/rules/reconcile"
)

// Result is the outcome of a reconciliation. Close it when done.
type Result struct {
	// Summary has the verdict, and counts the findings. Its Err says why the calls could
	// not be reconciled, or not all of them.
	analyze.Summary
	// Reconciled says that the offset was found, so that the calls could be judged.
	Reconciled bool
	// Matched counts the records whose call was found. Outside counts the records and
	// the calls of a time or a link that the other side does not cover.
	Matched, Outside int64
	// Share adds up the Excess of the findings, but for those that lost input may explain.
	// Shares divides that by rule.
	Share
	Shares map[*rules.Rule]Share
	// Offset is the records' clock less the capture's, on average, and Drift by how much
	// that grows in an hour.
	Offset, Drift time.Duration
	Tolerance     time.Duration
	// Recorded and Captured are the times of the two sides, each by its own clock.
	Recorded, Captured Span
	// Truth is what the records were held against: [Capture] or [Reference].
	Truth string
	// Differences are an even sample of those in duration that are within the tolerance.
	Differences []Difference

	judge *judge
}

// Share is the time that some findings show to be wrongly billed.
type Share struct{ Overbilled, Underbilled time.Duration }

func (s Share) with(excess time.Duration) Share {
	return Share{s.Overbilled + max(excess, 0), s.Underbilled + max(-excess, 0)}
}

// Span is a period of time. The zero Span is none.
type Span = ledger.Span

// Difference is by how much a call's record is longer than the call was.
type Difference struct {
	Start  time.Time // by the capture's clock
	Excess time.Duration
}

// Findings yields the findings, in the order that their calls began.
func (r *Result) Findings() iter.Seq[*Finding] {
	return func(yield func(*Finding) bool) {
		if !r.Reconciled {
			return
		}
		engine := rules.NewEngine(r.judge.options.Profile)
		for c, v := range r.judge.verdicts {
			for _, f := range v.faults {
				if !yield(r.judge.findingOf(c, &f, engine)) {
					return
				}
			}
		}
	}
}

// verdicts yields what each case comes to. The first of some lookalikes bears their warning.
func (j *judge) verdicts(yield func(*match.Case, verdict) bool) {
	var number int64
	for c := range j.cases.All() {
		v := j.weigh(c)
		if v.lookalike && j.lookalikes.of(c).first == number {
			all := j.lookalikes.of(c)
			v.faults = []fault{{rule: clauses.Lookalikes, excess: all.billed - all.signalled}}
		}
		if !yield(c, v) {
			return
		}
		number++
	}
}

// Figures words the figures in a line.
func (r *Result) Figures() string {
	const tenth = time.Second / 10
	return fmt.Sprintf("%s matched and %d outside, %s billed too much and %s too little, clock offset %+.1f s",
		dissect.Count(r.Matched, "call"), r.Outside, seconds(r.Overbilled.Round(tenth)), seconds(r.Underbilled.Round(tenth)), r.Offset.Round(tenth).Seconds())
}

// AddDoubt rules out a pass, as for an input that the caller could not read.
func (r *Result) AddDoubt(why error) {
	if r.Err != nil {
		why = fmt.Errorf("%w; %w", why, r.Err)
	}
	r.Err = why
	if r.Verdict == analyze.Pass {
		r.Verdict = analyze.Inconclusive
	}
}

// Close removes the temporary file that the findings are read from.
func (r *Result) Close() { r.judge.cases.Close() }

func (j *judge) conclude(sides Sides) *Result {
	r := &Result{Summary: j.total, judge: j, Tolerance: j.tolerance, Truth: j.truthName(), Captured: j.scopes.all.Whole(), Shares: map[*rules.Rule]Share{}}
	r.File, r.Format = sides.title(), "reconcile"
	for _, source := range j.scopes.sources {
		r.Recorded.Extend(source.starts.Whole().From)
		r.Recorded.Extend(source.ends.Whole().To)
	}
	if j.options.Filter != nil {
		r.Filter = j.options.Filter.String()
	}
	doubts := j.doubts
	if why := j.distrust(r); why != nil {
		r.Outside, doubts = j.records.Len()+j.signalled.Len(), append(doubts, why)
		for _, rule := range j.rules() {
			r.Tallies = append(r.Tallies, rules.Tally{Rule: rule, Spec: rule.Spec})
		}
	} else {
		j.tally(r)
	}
	if r.Reconciled && !j.chosen {
		doubts = append(doubts, errors.New("the filter chose no call, so nothing was judged"))
	}
	r.Err = joinDoubts(doubts)
	failOn := cmp.Or(j.options.FailOn, rules.Error)
	switch {
	case slices.ContainsFunc(r.Tallies, func(t rules.Tally) bool { return t.Severity >= failOn }):
		r.Verdict = analyze.Fail
	case r.Err != nil:
		r.Verdict = analyze.Inconclusive
	default:
		r.Verdict = analyze.Pass
	}
	return r
}

// joinDoubts words the first few.
func joinDoubts(doubts []error) error {
	const most = 3
	var words []string
	for _, doubt := range doubts[:min(len(doubts), most)] {
		words = append(words, doubt.Error())
	}
	if len(doubts) > most {
		words = append(words, fmt.Sprintf("and %d more", len(doubts)-most))
	}
	if words == nil {
		return nil
	}
	return errors.New(strings.Join(words, "; "))
}

// tally goes through the cases for the figures, which come before the findings.
func (j *judge) tally(r *Result) {
	engine := rules.NewEngine(j.options.Profile)
	var number, translated int64
	for c := range j.cases.All() {
		if c.Doubtful && j.weigh(c).lookalike {
			j.lookalikes.of(c).add(c, number)
		}
		number++
	}
	for c, v := range j.verdicts {
		j.outside[v.standing]++
		if v.translated {
			translated++
		}
		for _, f := range v.faults {
			finding := j.rate(c, &f, engine)
			engine.Count(&finding)
			r.CountFinding(&finding)
			if f.excuse == "" && !v.lookalike {
				r.Share, r.Shares[f.rule] = r.Share.with(f.excess), r.Shares[f.rule].with(f.excess)
			}
		}
	}
	r.Reconciled, r.Matched, r.Judged, r.CallRecords, r.Differences = true, j.matched, j.matched, j.matched, j.plot.Values
	r.Outside = j.outside[atEdge] + j.outside[uncaptured] + j.outside[unrecorded]
	r.Offset, r.Drift = j.scopes.clock.Segments[0].Fit()
	r.Tallies, r.Remarks = j.tallies(engine.Tallies()), slices.Concat(j.remarksOn(translated), r.Remarks)
}

// rules leaves out those about a value that no format of the records has.
func (j *judge) rules() []*rules.Rule {
	var hasCause, hasName bool
	for _, s := range j.scopes.sources {
		recording := &j.recordings[s.source.Format]
		hasCause, hasName = hasCause || recording.Cause != "", hasName || recording.Name != ""
	}
	return slices.DeleteFunc(slices.Clone(clauses.Rules), func(r *rules.Rule) bool {
		return r == clauses.Cause && !hasCause || r == clauses.Name && !hasName
	})
}

// tallies adds to the findings of each rule the times that it held.
func (j *judge) tallies(found []rules.Tally) (tallies []rules.Tally) {
	compared := func(a aspect) int64 {
		if j.conventions.isOtherColumn(a) {
			return j.compared[a] - j.conventions.inTable[a].All()
		}
		return j.compared[a]
	}
	applied := map[*rules.Rule]int64{clauses.Answer: compared(answer), clauses.Duration: compared(duration),
		clauses.Number: j.numbers, clauses.Cause: compared(cause), clauses.Name: compared(name)}
	for _, rule := range j.rules() {
		tally := rules.Tally{Rule: rule, Spec: rule.Spec}
		if i := slices.IndexFunc(found, func(t rules.Tally) bool { return t.Rule == rule }); i >= 0 {
			tally = found[i]
		}
		if times, isOfMatches := applied[rule]; isOfMatches {
			tally.Checked = max(times, tally.Checked)
		} else {
			tally.Checked += j.matched
		}
		tallies = append(tallies, tally)
	}
	return tallies
}
