// Package diff renders the differences between two inputs.
package diff

import (
	"cmp"
	"fmt"
	"io"
	"strconv"

	"github.com/cdrscope/cdrscope/analyze/diff"
	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/reports"
	"github.com/cdrscope/cdrscope/reports/csv"
	"github.com/cdrscope/cdrscope/reports/jsonl"
	"github.com/cdrscope/cdrscope/rules"
)

// Text writes a line for each difference, one more for each changed field, and
// the totals. It names a file when that is not the path that was compared.
func Text(out io.Writer, style reports.Style, comparison *diff.Comparison, fileA, fileB string) {
	introduce := func(mark string, current *string, record *diff.Record) {
		if record != nil && record.File != *current {
			*current = record.File
			fmt.Fprintln(out, style.Strong(mark+" "+dissect.Printable(record.File)))
		}
	}
	number := func(record *diff.Record) string { return "#" + strconv.FormatInt(record.Number, 10) }
	var text []byte
	for d := range comparison.Differences() {
		introduce("---", &fileA, d.A)
		introduce("+++", &fileB, d.B)
		switch d.Change {
		case diff.Removed:
			text = append(text[:0], style.Severity(rules.Error, "- "+number(d.A))...)
		case diff.Added:
			text = append(text[:0], style.Good("+ "+number(d.B))...)
		case diff.Changed:
			text = append(text[:0], style.Severity(rules.Warning, "~ "+number(d.A)+" → "+number(d.B))...)
		}
		text = append(append(text, "  "...), cmp.Or(d.A, d.B).Summary...)
		for _, field := range d.Fields {
			text = append(append(text, "\n    "...), field.Name...)
			text = append(append(text, ": "...), cmp.Or(field.A.Display, "(absent)")...)
			text = append(append(text, " → "...), cmp.Or(field.B.Display, "(absent)")...)
		}
		text = append(text, '\n')
		out.Write(text)
	}
	if t := comparison.Totals(); t.Differ() {
		fmt.Fprintf(out, "\n%d the same, %d changed, %d only in the first, %d only in the second\n", t.Same, t.Changed, t.Removed, t.Added)
	} else {
		fmt.Fprintf(out, "no difference in %s\n", dissect.Count(t.Same, "record"))
	}
}

type difference struct {
	Kind   string      `json:"kind"`
	Change diff.Change `json:"change"`
	A      *record     `json:"a,omitempty"`
	B      *record     `json:"b,omitempty"`
	Fields []field     `json:"fields,omitempty"`
}

type record struct {
	File    string `json:"file"`
	Number  int64  `json:"record"`
	Summary string `json:"summary"`
}

type field struct {
	Name  string      `json:"name"`
	Label string      `json:"label"`
	A     jsonl.Value `json:"a,omitzero"`
	B     jsonl.Value `json:"b,omitzero"`
}

type summary struct {
	Kind    string `json:"kind"`
	Same    int64  `json:"same"`
	Changed int64  `json:"changed"`
	Removed int64  `json:"removed"`
	Added   int64  `json:"added"`
}

// JSON writes an object for each difference, and one with the totals.
func JSON(out io.Writer, comparison *diff.Comparison) {
	w := jsonl.NewWriter(out)
	for d := range comparison.Differences() {
		object := difference{Kind: "difference", Change: d.Change, A: (*record)(d.A), B: (*record)(d.B)}
		for _, f := range d.Fields {
			object.Fields = append(object.Fields, field{f.Name, f.Label, jsonl.Value(f.A.Value), jsonl.Value(f.B.Value)})
		}
		jsonl.Write(w, object)
	}
	t := comparison.Totals()
	jsonl.Write(w, summary{"summary", t.Same, t.Changed, t.Removed, t.Added})
}

// CSV writes a row for each changed field, and for each record that one input lacks.
func CSV(out io.Writer, comparison *diff.Comparison) {
	noField := []diff.Field{{Def: new(dissect.Def), A: new(diff.Reading), B: new(diff.Reading)}}
	w := csv.NewWriter(out, "change", "file_a", "record_a", "file_b", "record_b", "field", "a", "b", "summary")
	for d := range comparison.Differences() {
		if len(d.Fields) == 0 {
			d.Fields = noField
		}
		for _, field := range d.Fields {
			w.Text(string(d.Change))
			for _, record := range []*diff.Record{d.A, d.B} {
				if record == nil {
					w.Text("", "")
				} else {
					w.Text(record.File).Int(record.Number)
				}
			}
			w.Text(field.Name).Value(field.A.Value).Value(field.B.Value).Text(cmp.Or(d.A, d.B).Summary).End()
		}
	}
}
