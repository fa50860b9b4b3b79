package extract

import (
	"bytes"
	"encoding/hex"
	"iter"
	"slices"
	"strings"

	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/lazy"
)

// blankOctet stands for what could not be decoded. Zeros would read as a crash
// in a billing file, and as the end of an ISUP message.
const blankOctet = 'X'

// redactor rewrites records by what their fields say of themselves. It knows no
// protocol but SIP, and checksums are left to the writers.
type redactor struct {
	pseudonyms
	result *Result
}

func newRedactor(key string, result *Result) *redactor { return &redactor{newPseudonyms(key), result} }

// redaction is a record's octets, redacted.
type redaction struct {
	data    []byte
	buffers [][]byte

	record  *dissect.Record
	encoded []encodedField
	// opening and latest are the first and the last stretch of the latest SIP message.
	opening, latest dissect.Field
}

// apply returns a record's octets: redacted copies, or with a nil redactor the
// record's own.
func (r *redactor) apply(record *dissect.Record) redaction {
	if r == nil {
		return redaction{data: record.Data}
	}
	out := redaction{record: record, data: slices.Clone(record.Data)}
	for _, buffer := range record.Buffers {
		out.buffers = append(out.buffers, slices.Clone(buffer.Data))
	}
	r.rewrite(&out, record.Fields())
	r.encodeAgain(&out)
	return out
}

// bufferOf returns the place of a field's buffer, or -1 if it is in the record's own octets.
func (out *redaction) bufferOf(field dissect.Field) int {
	for i := range out.buffers {
		if field.Buffer() == &out.record.Buffers[i] {
			return i
		}
	}
	return -1
}

// around returns the octets that a field's offset counts in.
func (out *redaction) around(field dissect.Field) []byte {
	if i := out.bufferOf(field); i >= 0 {
		return out.buffers[i]
	}
	return out.data
}

func (out *redaction) octetsOf(field dissect.Field) []byte {
	return out.around(field)[field.Start():][:field.Len()]
}

func (r *redactor) rewrite(out *redaction, fields iter.Seq[dissect.Field]) {
	for field := range fields {
		def, octets := field.Def(), out.octetsOf(field)
		switch {
		case len(octets) == 0:
		case def.Name == sipText:
			r.rewriteSIP(out, field)
		case def.Name == encodedOctets:
			out.noteEncoded(field)
		case !field.IsLeaf():
			r.rewrite(out, field.Fields())
		case def.Type == dissect.Undecoded || def.Privacy == dissect.PersonalOctets:
			r.blank(octets)
		case def.Privacy == dissect.PersonalText:
			r.result.Texts++
			r.text(octets)
		case def.Privacy == dissect.NumberText:
			r.replaceNumber(bytes.Trim(octets, "\x00 "))
		case def.Privacy == dissect.NumberBCD || def.Privacy == dissect.NumberSwapped:
			r.replacePacked(octets, def.Privacy == dissect.NumberSwapped, len(field.Value().Text))
		case def.Type == dissect.Text:
			r.sweep(octets)
		}
	}
}

// sipText names the field that holds a SIP message's text.
const sipText = "sip"

// rewriteSIP redacts the text around the octets that are none, and blanks those.
func (r *redactor) rewriteSIP(out *redaction, message dissect.Field) {
	if out.latest = message; sipStart().Match(message.Octets()) {
		out.opening = message
	}
	text, from := out.octetsOf(message), 0
	for field := range message.Fields() {
		if def := field.Def(); def.Type == dissect.Undecoded || def.Privacy == dissect.PersonalOctets {
			at := field.Start() - message.Start()
			r.sip(text[from:at])
			r.rewrite(out, slices.Values([]dissect.Field{field}))
			from = at + field.Len()
		}
	}
	r.sip(text[from:])
}

// blank overwrites octets, unless they are all zero and so say nothing.
func (r *redactor) blank(octets []byte) {
	if bytes.Count(octets, []byte{0}) == len(octets) {
		return
	}
	for i := range octets {
		octets[i] = blankOctet
	}
	r.result.Blanked += int64(len(octets))
}

func (r *redactor) replaceNumber(number []byte) {
	if len(number) > 0 {
		r.result.Numbers++
		r.number(number)
	}
}

var (
	longNumber = lazy.Regexp(`[0-9]{7,}`)
	// binaryInText is a NUL that is no padding: the sign of a length that is too
	// large, and has taken in the fields that follow.
	binaryInText = lazy.Regexp(`\x00[^\x00]`)
)

// sweep redacts text that ought to hold nothing personal, such as a route's
// name, where it seems to all the same.
func (r *redactor) sweep(text []byte) {
	if binaryInText().Match(text) {
		r.result.Texts++
		r.text(text)
		return
	}
	for _, number := range longNumber().FindAll(text, -1) {
		r.replaceNumber(number)
	}
}

// sweepNumbers replaces nothing in a text but its telephone numbers.
func (r *redactor) sweepNumbers(text []byte) { r.result.Numbers += int64(len(r.numbersIn(text))) }

// replacePacked redacts the first count nibbles. Any after them are filler.
func (r *redactor) replacePacked(octets []byte, lowFirst bool, count int) {
	swap := func() {
		for i := 0; lowFirst && i < len(octets); i++ {
			octets[i] = octets[i]<<4 | octets[i]>>4
		}
	}
	swap()
	nibbles := []byte(strings.ToUpper(hex.EncodeToString(octets)))
	if count < len(nibbles)-1 { // more than one filler can only be F, which stays anyway
		count = len(nibbles)
	}
	r.replaceNumber(bytes.TrimRight(nibbles[:min(count, len(nibbles))], "F"))
	hex.Decode(octets, nibbles)
	swap()
}
