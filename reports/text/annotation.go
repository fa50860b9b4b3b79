package text

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/reports"
	"github.com/cdrscope/cdrscope/rules"
)

// The columns of annotated hex.
const (
	octetsPerLine = 6
	offsetWidth   = len("00000000  ")
	octetsWidth   = len("  .... .... .... ....  ")
	labelWidth    = 33
	step          = "  "
)

// annotation writes one record's field tree, with each finding under its field.
type annotation struct {
	out        io.Writer
	style      reports.Style
	withOctets bool
	findings   []rules.Finding

	placed []bool          // which findings have been written
	buffer *dissect.Buffer // that the last field lay in
	shown  int             // where the octets written so far end, in that buffer
	folded int             // how many of the next fields were written on their group's line
	text   []byte          // what has yet to be written
	lines  dissect.Memo[treeLine]
}

// treeLine is a field's line, with its margin.
type treeLine struct {
	text   []byte
	margin int
}

// write writes a record's heading and its fields.
func (a *annotation) write(record *dissect.Record, findings []rules.Finding) {
	a.findings, a.placed, a.buffer, a.shown = findings, make([]bool, len(findings)), nil, 0
	a.heading(record)
	for field := range record.All() {
		a.field(field)
	}
	a.flush()
	for i := range a.findings {
		if !a.placed[i] {
			explain(a.out, step+findingTitle(a.style, &a.findings[i])+": ", 2*len(step), &a.findings[i])
		}
	}
}

func (a *annotation) flush() {
	a.out.Write(a.text)
	a.text = a.text[:0]
}

func (a *annotation) heading(record *dissect.Record) {
	text := append(a.text, a.style.Strong("#"+strconv.FormatInt(record.Number, 10))...)
	text = append(append(text, "  "...), origin(record)...)
	a.text = append(record.AppendSummary(append(text, "  "...)), '\n')
}

func (a *annotation) field(field dissect.Field) {
	if a.folded > 0 {
		a.folded--
		return
	}
	if buffer := field.Buffer(); buffer != a.buffer && buffer != nil {
		a.buffer, a.shown = buffer, 0
		a.text = fmt.Appendln(a.text, a.style.Strong(buffer.Name)+", "+dissect.Count(len(buffer.Data), "octet"))
	}
	var caret int
	if a.withOctets {
		caret = a.hexLines(field, field.Depth())
	} else {
		caret = a.treeLine(field)
	}
	for i := range a.findings {
		if f := &a.findings[i]; !a.placed[i] && f.IsOn(field) {
			a.placed[i] = true
			a.flush()
			lead := strings.Repeat(" ", caret) + a.style.Severity(f.Severity, "^") + " " + findingTitle(a.style, f) + ": "
			explain(a.out, lead, caret+len(step), f)
		}
	}
}

// headingOf returns how many of a group's sub-fields go on its own line, and their
// octets. A heading with a finding is written out.
func (a *annotation) headingOf(group dissect.Field) (fields, octets int) {
	if group.Def().Heading == 0 {
		return 0, 0
	}
	for part := range group.Fields() {
		if fields == group.Def().Heading {
			break
		} else if slices.ContainsFunc(a.findings, func(f rules.Finding) bool { return f.IsOn(part) }) {
			return 0, 0
		}
		fields, octets = fields+1, octets+part.Len()
	}
	return fields, octets
}

// treeLine writes a field, and returns the column at which to point at it.
func (a *annotation) treeLine(field dissect.Field) int {
	line, known := a.lines.Of(field)
	if margin := len(step) * (field.Depth() + 1); !known || line.margin != margin {
		line.text, line.margin = a.appendLine(appendSpaces(line.text[:0], margin), field), margin
	}
	a.text = append(a.text, line.text...)
	return line.margin
}

func (a *annotation) appendLine(line []byte, field dissect.Field) []byte {
	if withBits := field.AppendBits(line); len(withBits) > len(line) {
		line = append(withBits, " = "...)
	}
	line = appendLabel(line, field)
	if shown := field.AppendDisplay(append(line, ": "...)); len(shown) > len(line)+len(": ") {
		line = shown
	}
	start := len(line)
	line = append(append(append(line, "  ("...), field.Def().Name...), ')')
	return append(faintFrom(a.style, line, start), '\n')
}

// hexLines writes a field beside its octets, and returns the column at which
// to point at it. Of a group it writes the octets of any heading.
func (a *annotation) hexLines(field dissect.Field, depth int) int {
	words := strings.Repeat(step, depth) + string(appendLabel(nil, field))
	if !field.IsLeaf() && field.Def().Type == dissect.Group {
		words = a.style.Strong(words)
	}
	if display := field.Display(); display != "" {
		words = pad(words, labelWidth) + display
	}
	bits := field.Bits()
	var heading int
	a.folded, heading = a.headingOf(field)
	switch {
	case heading > 0:
		a.row(string(appendOffset(nil, field.Offset())), string(appendOctets(nil, field.Octets()[:heading])), words)
		return offsetWidth
	case bits != "":
		if field.Start() >= a.shown {
			a.octets(field, "")
		}
		a.row("", step+bits, words)
		return offsetWidth + len(step) + strings.IndexAny(bits, "01")
	case field.Len() == 0 || !field.IsLeaf() && !isBitGroup(field):
		a.row("", "", words)
		return offsetWidth + octetsWidth + depth*len(step)
	}
	a.octets(field, words)
	return offsetWidth
}

// isBitGroup reports whether a field is nothing but bit fields on all its octets.
func isBitGroup(field dissect.Field) bool {
	for part := range field.Fields() {
		if part.Def().Mask == 0 && part.Len() > 0 || part.Len() != field.Len() && part.Len() > 0 {
			return false
		}
	}
	return true
}

func (a *annotation) octets(field dissect.Field, words string) {
	severity := rules.Severity(0)
	for i := range a.findings {
		if a.findings[i].IsOn(field) {
			severity = max(severity, a.findings[i].Severity)
		}
	}
	offset := field.Offset()
	for octets := range slices.Chunk(field.Octets(), octetsPerLine) {
		shown := string(appendOctets(make([]byte, 0, 3*octetsPerLine), octets))
		if severity > 0 {
			shown = a.style.Severity(severity, shown)
		}
		a.row(string(appendOffset(make([]byte, 0, 16), offset)), shown, words)
		offset, words = offset+octetsPerLine, ""
	}
	a.shown = field.Start() + field.Len()
}

func (a *annotation) row(offset, octets, words string) {
	lead := max(offsetWidth, len(offset)+len(step))
	line := faintFrom(a.style, append(a.text, offset...), len(a.text))
	line = append(appendSpaces(line, lead-len(offset)), octets...)
	if words != "" {
		line = append(appendSpaces(line, max(len(step), offsetWidth+octetsWidth-lead-visibleWidth(octets))), words...)
	}
	a.text = append(line, '\n')
}

// appendLabel brackets a derived field's label, as Wireshark does.
func appendLabel(text []byte, field dissect.Field) []byte {
	if field.Len() == 0 && field.IsLeaf() {
		return append(dissect.AppendPrintable(append(text, '['), field.Def().Label), ']')
	}
	return dissect.AppendPrintable(text, field.Def().Label)
}
