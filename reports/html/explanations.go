package html

import (
	"fmt"
	"strings"
	"time"

	"github.com/cdrscope/cdrscope/analyze/explain"
	"github.com/cdrscope/cdrscope/dissect"
	explainreport "github.com/cdrscope/cdrscope/reports/explain"
)

// explained is an explanation as the page shows it.
type explained struct {
	Of, Words, Figures, Filter string
	// Href chooses its calls, which Calls names as assets/calls.js does. Both are empty
	// if the page holds none.
	Href, Calls string
	Span        string
	Rates       []rateBar
}

// rateBar is a period's rate of the trouble: All of it, and the part that is Explained.
// They are in per cent of the highest.
type rateBar struct {
	All, Explained int
	Label          string
}

// HasTrouble reports whether there is any error or warning to explain.
func (r *Report) HasTrouble() bool {
	t := r.totals()
	return t.Errors+t.Warnings > t.Unread
}

// Explain has the page say what its findings have in common. It goes after every input has
// ended, and its reading must be of the same inputs.
func (r *Report) Explain(q explain.Question, read explain.Reading) {
	r.settle()
	if r.calls != nil && q.Why == nil && q.Among == nil {
		q.Census = r.calls.census
	}
	held := map[*explain.Explanation][]string{}
	q.Chose = func(e *explain.Explanation, first explain.Place) {
		if r.calls != nil && r.calls.firsts[first] {
			held[e] = append(held[e], fmt.Sprintf("%d.%d.%d.%d", r.files[first.File].number, first.Stream, first.Record, first.Part))
		}
	}
	for _, t := range explain.Run(q, read) {
		for _, e := range t.Explanations {
			shown := explained{Of: strings.Join(t.Of, ", "), Words: e.Words, Figures: explainreport.Figures(t, e), Filter: e.Filter}
			if len(held[e]) > 0 && r.store.heldCalls() > 0 {
				shown.Href, shown.Calls = fmt.Sprint("#e", len(r.explained)+1), strings.Join(held[e], " ")
			}
			if !t.Since.IsZero() {
				shown.Span, shown.Rates = dissect.Stamp(t.Since, 0)+" to "+dissect.Stamp(t.Until, 0), ratesOf(t, e)
			}
			r.explained = append(r.explained, shown)
		}
	}
}

func ratesOf(t *explain.Trouble, e *explain.Explanation) (bars []rateBar) {
	rate := func(hits int64, period int) float64 { return float64(hits) / float64(max(1, t.OverTime[period].Total)) }
	highest := 0.0
	for period, count := range t.OverTime {
		highest = max(highest, rate(count.Hits, period))
	}
	height := func(hits int64, period int) int {
		if hits == 0 {
			return 0
		}
		return max(4, int(100*rate(hits, period)/highest))
	}
	length := t.Until.Sub(t.Since) / time.Duration(len(t.OverTime))
	for period, count := range t.OverTime {
		label := fmt.Sprintf("From %s: %d of %s", dissect.Stamp(t.Since.Add(length*time.Duration(period)), 0), count.Hits, dissect.Count(count.Total, string(t.Unit)))
		bars = append(bars, rateBar{height(count.Hits, period), height(e.OverTime[period].Hits, period), label})
	}
	return bars
}

// Caveat goes with the explanations.
func (page) Caveat() string { return explainreport.Caveat }
