package dissect

import (
	"bytes"
	"strings"
)

// Traces returns runs of octets, one of which is in the octets of every field of
// this definition whose value holds the text. Looking for them is much quicker
// than dissecting a record. It returns nil if the definition does not say how its
// text is encoded.
func (d *Def) Traces(text string) [][]byte {
	isDigits := text != "" && strings.Trim(text, "0123456789") == ""
	switch {
	case d.Type == Digits && d.Privacy == NumberBCD && isDigits:
		return packedTraces(text, func(first, second byte) byte { return first<<4 | second })
	case d.Type == Digits && d.Privacy == NumberSwapped && isDigits:
		return packedTraces(text, func(first, second byte) byte { return second<<4 | first })
	case d.Type == Digits && isDigits && (d.Read == nil || d.Privacy == NumberText),
		d.Type == Text && d.Read == nil && text != "" && !strings.ContainsFunc(text, func(r rune) bool { return r > '~' }):
		return [][]byte{[]byte(text)}
	}
	return nil
}

// packedTraces packs digits in both ways: with the first of them opening an octet,
// and ending one. A digit that shares its octet with an unknown one is left out.
func packedTraces(digits string, pack func(first, second byte) byte) (traces [][]byte) {
	for _, digits := range []string{digits, digits[1:]} {
		var trace []byte
		for ; len(digits) >= 2; digits = digits[2:] {
			trace = append(trace, pack(digits[0]-'0', digits[1]-'0'))
		}
		traces = append(traces, trace)
	}
	return traces
}

// HasAny reports whether one of the runs of octets is in the record's own, or in
// data that was reassembled for it.
func (r *Record) HasAny(runs [][]byte) bool {
	if hasAny(r.Data, runs) {
		return true
	}
	for i := range r.Buffers {
		if hasAny(r.Buffers[i].Data, runs) {
			return true
		}
	}
	return false
}

func hasAny(data []byte, runs [][]byte) bool {
	for _, run := range runs {
		if len(run) == 0 {
			return true
		}
		// A short record seldom has even the first octet, which is far quicker to look for.
		if first := bytes.IndexByte(data, run[0]); first >= 0 && bytes.Contains(data[first:], run) {
			return true
		}
	}
	return false
}
