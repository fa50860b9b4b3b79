package ledger

import (
	"cmp"
	"slices"
	"sort"
	"strings"
	"time"

	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/call"
)

// Span is a period of time. The zero Span is none.
type Span struct{ From, To call.Time }

// SpanAt returns the span of one moment.
func SpanAt(at call.Time) Span { return Span{at, at} }

func (s Span) String() string {
	if s.From == 0 {
		return "no time"
	}
	from := TimeText(s.From)
	return from + " to " + strings.TrimPrefix(TimeText(s.To), from[:len(time.DateOnly+" ")])
}

// TimeText words a time for people, with its zone unless that is UTC.
func TimeText(at call.Time) string { return strings.TrimSuffix(dissect.Stamp(at.UTC(), 0), " UTC") }

// Extend makes the span take in a time, if that is known.
func (s *Span) Extend(at call.Time) {
	if at != 0 {
		s.From, s.To = min(cmp.Or(s.From, at), at), max(s.To, at)
	}
}

// Length returns how long the span is.
func (s Span) Length() time.Duration { return s.To.Sub(s.From) }

// Distance returns how far a time lies outside the span.
func (s Span) Distance(at call.Time) time.Duration { return max(s.From.Sub(at), at.Sub(s.To), 0) }

// Shift returns the span as a clock has it that is so far ahead.
func (s Span) Shift(by time.Duration) Span { return Span{s.From.Add(by), s.To.Add(by)} }

// Widen returns the span with a margin at both ends.
func (s Span) Widen(by time.Duration) Span { return Span{s.From.Add(-by), s.To.Add(by)} }

// Spans are spans in order, none of which touch.
type Spans []Span

// Join orders spans, and makes one of those that are at most a gap apart.
func Join(spans []Span, gap time.Duration) (joined Spans) {
	spans = slices.DeleteFunc(slices.Clone(spans), func(s Span) bool { return s.From == 0 })
	slices.SortFunc(spans, func(a, b Span) int { return cmp.Compare(a.From, b.From) })
	for _, s := range spans {
		if last := len(joined) - 1; last >= 0 && s.From.Sub(joined[last].To) <= gap {
			joined[last].Extend(s.To)
		} else {
			joined = append(joined, s)
		}
	}
	return joined
}

func (s Spans) firstToReach(at call.Time) int {
	return sort.Search(len(s), func(i int) bool { return s[i].To >= at })
}

// Hold reports whether all of a span lies within one of them.
func (s Spans) Hold(span Span) bool {
	i := s.firstToReach(span.To)
	return i < len(s) && s[i].From <= span.From
}

// Meet reports whether any of a span lies within one of them.
func (s Spans) Meet(span Span) bool {
	i := s.firstToReach(span.From)
	return i < len(s) && s[i].From <= span.To
}

// Whole returns the span from the first to the last.
func (s Spans) Whole() Span {
	if len(s) == 0 {
		return Span{}
	}
	return Span{s[0].From, s[len(s)-1].To}
}
