package filter

import (
	"bytes"
	"slices"
	"strings"

	"github.com/cdrscope/cdrscope/dissect"
)

// mostTraces is how many runs of octets can be looked for in less time than it
// takes to dissect a record.
const mostTraces = 8

// traces are runs of octets, one of which is in every record that passes a test.
// Nil says nothing of those records.
type traces [][]byte

// distinct returns each run once, or nil if they are too many to be worth looking for.
func (t traces) distinct(most int) traces {
	slices.SortFunc(t, bytes.Compare)
	if t = slices.CompactFunc(t, bytes.Equal); len(t) > most {
		return nil
	}
	return t
}

// Traces returns runs of octets, one of which is in every record that matches, as
// [dissect.Record.HasAny] sees it. It is nil if a record may match whatever its octets.
func (f *Filter) Traces() [][]byte { return slices.Clip(f.traces) }

// traced makes a quicker test of one that passes only where some value of the
// operand holds one of the literals. A record is dissected only if its octets
// have a trace of one, which few do in a search for a number or a name.
func (p *parser) traced(o *operand, t test, literals ...*literal) condition {
	found := o.tracesOf(literals).distinct(p.mostTraces)
	if found == nil {
		return condition{test: t}
	}
	return condition{traces: found, test: func(s subject) bool { return s.view.Record.HasAny(found) && t(s) }}
}

func (o *operand) tracesOf(literals []*literal) (found traces) {
	if !o.isField {
		return nil
	}
	for _, l := range literals {
		for _, def := range o.defs {
			more := def.Traces(l.certainIn(def))
			if more == nil {
				return nil
			}
			found = append(found, more...)
		}
	}
	return found
}

// tracesOfAny returns those of a record that passes at least one of the terms.
func tracesOfAny(terms []condition) (found traces) {
	for _, term := range terms {
		if term.traces == nil {
			return nil
		}
		found = append(found, term.traces...)
	}
	return found.distinct(mostTraces)
}

// tracesOfAll returns those of a record that passes all the terms. Any term's will
// do, and the longest are the rarest.
func tracesOfAll(terms []condition) traces {
	return slices.MaxFunc(terms, func(a, b condition) int { return a.traces.shortest() - b.traces.shortest() }).traces
}

func (t traces) shortest() int {
	if t == nil {
		return 0
	}
	return len(slices.MinFunc(t, func(a, b []byte) int { return len(a) - len(b) }))
}

// certainIn returns text that a value which equals or contains l is sure to hold.
func (l *literal) certainIn(def *dissect.Def) (text string) {
	switch {
	case def.Type != dissect.Digits:
		return l.text
	case isPacked(def):
		return l.digits
	}
	// A faulty record may have its number's punctuation too.
	for run := range strings.FieldsFuncSeq(l.text, isNumberPunctuation) {
		if len(run) > len(text) {
			text = run
		}
	}
	return text
}
