package jsonl

import (
	"bytes"
	"encoding/hex"
	"io"
	"iter"
	"slices"

	"github.com/cdrscope/cdrscope/analyze"
	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/reports"
)

// record is all of a record's object but its fields.
type record struct {
	Kind     string           `json:"kind"`
	File     string           `json:"file"`
	Record   int64            `json:"record"`
	Protocol dissect.Protocol `json:"protocol"`
	Stream   string           `json:"stream,omitempty"`
	Frame    int64            `json:"frame,omitempty"`
	Offset   int64            `json:"offset"`
	Length   int              `json:"length"`
	Time     string           `json:"time,omitempty"`
	Hex      string           `json:"hex"`
	Buffers  []buffer         `json:"buffers,omitempty"`
	Summary  string           `json:"summary"`
	Findings []Finding        `json:"findings"`
	// Calls has, for each message, the fields of its call that were asked for.
	Calls []map[string]Value `json:"calls,omitempty"`
}

type buffer struct {
	Name   string  `json:"name"`
	Hex    string  `json:"hex"`
	Frames []int64 `json:"frames,omitempty"`
}

// NewRecords returns a renderer of whole records. With names, "fields" holds
// only the fields of those names, in place of the tree.
func NewRecords(out io.Writer, names []string) reports.Records {
	return &records{w: NewWriter(out), names: names}
}

type records struct {
	w      *Writer
	names  []string
	object record // is kept, so that none is allocated for each
	line   []byte
	fields fieldWriter
}

func (r *records) Record(scan *analyze.Scan) {
	source := scan.Record()
	object := &r.object
	*object = record{
		Kind: "record", File: scan.File(), Record: source.Number, Protocol: source.Protocol,
		Stream: source.Stream.Name, Frame: source.Stream.Frame, Offset: source.Offset, Length: len(source.Data),
		Time: reports.TimeOf(source).String(), Hex: hex.EncodeToString(source.Data), Summary: source.Summary(),
		Findings: []Finding{},
	}
	for _, b := range source.Buffers {
		object.Buffers = append(object.Buffers, buffer{b.Name, hex.EncodeToString(b.Data), b.Frames})
	}
	for _, f := range scan.Findings() {
		object.Findings = append(object.Findings, FindingOf(&f))
	}
	if slices.ContainsFunc(r.names, analyze.IsCallField) {
		object.Calls = r.callsOf(scan)
	}
	r.line = append(r.line[:0], bytes.TrimSuffix(encode(r.w, object), []byte("}\n"))...)
	r.line = append(r.fields.appendFields(append(r.line, `,"fields":`...), r.chosen(source)), "}\n"...)
	r.w.out.Write(escapeControls(r.line))
}

func (r *records) chosen(source *dissect.Record) iter.Seq[dissect.Field] {
	if len(r.names) == 0 {
		return source.Fields()
	}
	fields := slices.DeleteFunc(slices.Collect(source.All()), func(f dissect.Field) bool {
		return !slices.Contains(r.names, f.Def().Name) && !slices.Contains(r.names, f.Def().Alias)
	})
	// Some names, such as frame.number in a feed, are in no tree.
	for _, name := range r.names {
		for field := range source.Whole().Named(name) {
			if !slices.Contains(fields, field) {
				fields = append(fields, field)
			}
		}
	}
	return slices.Values(fields)
}

func (r *records) callsOf(scan *analyze.Scan) (calls []map[string]Value) {
	for row := range scan.Rows() {
		values := map[string]Value{}
		for _, name := range r.names {
			if value := dissect.Column(row, name); analyze.IsCallField(name) && value.Kind != dissect.NoValue {
				values[name] = Value(value)
			}
		}
		calls = append(calls, values)
	}
	return calls
}
