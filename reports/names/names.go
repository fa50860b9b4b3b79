// Package names renders the calling names of a capture.
package names

import (
	"cmp"
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/cdrscope/cdrscope/analyze/names"
	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/reports"
	"github.com/cdrscope/cdrscope/reports/jsonl"
	"github.com/cdrscope/cdrscope/rules"
)

// Report renders IAMs as they are read.
type Report interface {
	Entry(file string, entry *names.Entry)
	// Remarks ends an input, and reports whether the format has a place for them.
	Remarks(file string, remarks []string) bool
	// Close ends the report.
	Close()
}

func timeOf(e *names.Entry) dissect.Value {
	if e.Time.IsZero() {
		return dissect.Value{}
	}
	return dissect.OfTime(e.Time, e.Decimals)
}

// entriesOnly is the rest of a report for programs, which has nothing else.
type entriesOnly struct{}

func (entriesOnly) Remarks(string, []string) bool { return false }

func (entriesOnly) Close() {}

type jsonReport struct {
	writer *jsonl.Writer
	entriesOnly
}

type object struct {
	Kind       string       `json:"kind"`
	File       string       `json:"file"`
	Frame      int64        `json:"frame"`
	Time       string       `json:"time,omitempty"`
	Variant    string       `json:"variant"`
	OPC        string       `json:"opc,omitempty"`
	DPC        string       `json:"dpc,omitempty"`
	CIC        *uint16      `json:"cic,omitempty"`
	Calling    string       `json:"calling,omitempty"`
	Called     string       `json:"called,omitempty"`
	Name       *string      `json:"name,omitempty"`
	Source     names.Source `json:"source,omitempty"`
	Valid      *bool        `json:"valid,omitempty"`
	Restricted bool         `json:"restricted,omitempty"`
	Cut        bool         `json:"cut,omitempty"`
}

// JSON returns a report with an object for each IAM.
func JSON(out io.Writer) Report { return &jsonReport{writer: jsonl.NewWriter(out)} }

func (r *jsonReport) Entry(file string, e *names.Entry) {
	o := object{
		Kind: "name", File: file, Frame: e.Frame, Time: timeOf(e).String(), Variant: e.Variant.String(), OPC: e.OPC, DPC: e.DPC,
		Calling: e.Calling.String(), Called: e.Called.String(), Source: e.Source, Restricted: e.Restricted, Cut: e.Cut,
	}
	if e.HasCIC {
		o.CIC = &e.CIC
	}
	if e.Source != "" {
		o.Name, o.Valid = new(dissect.Latin1(e.Name)), &e.Valid
	}
	jsonl.Write(r.writer, o)
}

type textReport struct {
	out   io.Writer
	style reports.Style
	// file is the input being listed, which needs no heading if it is alone.
	file   string
	totals names.Totals
	line   []byte
}

// Text returns a report with a line for each IAM, and then the totals. It names
// each input, unless that is the one given as alone.
func Text(out io.Writer, style reports.Style, alone string) Report {
	return &textReport{out: out, style: style, file: alone}
}

// row is a line's cells, and widths are those of all but the last. As in package fmt, a
// negative width aligns a cell left.
type row [8]string

var widths = [...]int{7, -23, -11, -11, 5, -14, -14}

func (cells *row) append(line []byte) []byte {
	const spaces = "                       "
	for i, width := range widths {
		length := utf8.RuneCountInString(cells[i])
		line = append(append(line, spaces[:max(0, width-length)]...), cells[i]...)
		line = append(append(line, spaces[:max(0, -width-length)]...), "  "...)
	}
	return append(line, cells[len(widths)]...)
}

func (r *textReport) Entry(file string, e *names.Entry) {
	if r.totals.All() == 0 {
		heading := row{"Frame", reports.Zoned("Time"), "OPC", "DPC", "CIC", "Calling", "Called", "Name"}
		fmt.Fprintln(r.out, r.style.Faint(string(heading.append(nil))))
	}
	r.totals.Add(e)
	r.introduce(file)
	const absent = "-"
	when, circuit := absent, absent
	if !e.Time.IsZero() {
		when = string(dissect.AppendTime(r.line[:0], dissect.Local(e.Time), ' ', 3))
	}
	if e.HasCIC {
		circuit = strconv.Itoa(int(e.CIC))
	}
	cells := row{strconv.FormatInt(e.Frame, 10), when, cmp.Or(e.OPC, absent), cmp.Or(e.DPC, absent), circuit,
		cmp.Or(e.Phone(e.Calling), absent), cmp.Or(e.Phone(e.Called), absent), r.name(e)}
	r.line = append(cells.append(r.line[:0]), '\n')
	r.out.Write(r.line)
}

func (r *textReport) introduce(file string) {
	if file != r.file {
		r.file = file
		fmt.Fprintln(r.out, r.style.Strong(dissect.Printable(file)))
	}
}

func (r *textReport) Remarks(file string, remarks []string) bool {
	r.introduce(file)
	for _, remark := range remarks {
		fmt.Fprintln(r.out, "  "+r.style.Faint(dissect.Printable(remark)))
	}
	return true
}

func (r *textReport) name(e *names.Entry) string {
	words := []string{"-"}
	if e.Source != "" {
		words[0] = `"` + dissect.Printable(dissect.Latin1(e.Name)) + `"`
	}
	if e.Source == names.GenericName {
		words = append(words, r.style.Faint("[Generic Name]"))
	}
	if e.Restricted {
		words = append(words, r.style.Faint("[restricted]"))
	}
	if e.Cut && !e.Valid {
		words = append(words, r.style.Severity(rules.Warning, "[cut short]"))
	} else if e.Source != "" && !e.Valid {
		words = append(words, r.style.Severity(rules.Error, "[faulty]"))
	}
	return strings.Join(words, "  ")
}

func (r *textReport) Close() {
	t := r.totals
	fmt.Fprintf(r.out, "\n%s: %d with a name, %d with none, %d with a faulty one", dissect.Count(t.All(), "IAM"), t.Named, t.Unnamed, t.Faulty)
	if t.Cut > 0 {
		fmt.Fprintf(r.out, ", %d cut short by the capture", t.Cut)
	}
	fmt.Fprintln(r.out)
}
