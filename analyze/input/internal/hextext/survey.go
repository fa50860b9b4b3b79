package hextext

import (
	"bytes"
	"strings"
)

// Strength is how surely a text is meant as hex, whatever its octets are.
type Strength uint8

const (
	// Incidental hex is a few octets among words, as in an identifier.
	Incidental Strength = iota
	// SetApart hex has lines to itself, but may be numbers.
	SetApart
	// Evident hex is no number, identifier or digest.
	Evident
	// Dense hex is evident, and much of the text.
	Dense
)

// Finding is what a survey makes of a text.
type Finding struct {
	// Layouts are the readings that the text allows, the usual one first. There
	// are several when it does not show the order of the octets in a word, which
	// only their content can then tell. There are none if it holds no hex.
	Layouts  []Layout
	Strength Strength
}

// evidence is what a reader notices on its way.
type evidence struct {
	strength          Strength
	wordSize          int  // of groups that may be words of several octets
	littleHost        bool // the tool is one that prints words in its host's order
	inOrder, reversed bool // a text column or a filler shows the order
	measured          bool // a closing offset gives the length
	rows, runs        int  // lines of a dump, and lines of bare hex beside it
}

func (e *evidence) raise(strength Strength) { e.strength = max(e.strength, strength) }

// Survey examines the start of a text.
func Survey(head []byte) Finding {
	if bytes.Contains(head, []byte("Len = ")) && unitOpening().Match(head) {
		return Finding{[]Layout{{notation: units}}, Dense}
	}
	// Bare hex that is cut into fields may have a line that passes for a row.
	if r, _ := try(head, dumped); r.seen.rows > 0 && r.seen.runs <= 2*r.seen.rows+2 {
		return Finding{r.layouts(), r.seen.strength}
	}
	for _, notation := range []notation{bare, inSentences} {
		r, size := try(head, notation)
		const sparsest = 3 // characters of text to one on a line of hex
		if r.seen.strength == Evident && notation == bare && size*sparsest >= len(head) {
			r.seen.strength = Dense
		}
		if size > 0 {
			return Finding{r.layouts(), r.seen.strength}
		}
	}
	return Finding{}
}

// try reads a text past its faults, and returns the size of the lines that are no prose.
func try(head []byte, notation notation) (r *Reader, size int) {
	r = NewReader(bytes.NewReader(head), Layout{notation: notation})
	for l, err := r.lines.next(); err == nil; l, err = r.lines.next() {
		if piece, fault := r.decode(l); fault != nil || len(piece.Octets) > 0 {
			size += len(l.text)
		}
	}
	return r, size
}

func (r *Reader) layouts() (layouts []Layout) {
	seen := r.seen
	orders := []bool{seen.littleHost, !seen.littleHost}
	if seen.wordSize == 0 || seen.inOrder != seen.reversed {
		orders = []bool{seen.reversed && !seen.inOrder}
	}
	for _, swapped := range orders {
		layout := r.layout
		layout.swapped = swapped
		layouts = append(layouts, layout)
		for seen.littleHost && !seen.measured && layout.filler < seen.wordSize-1 {
			layout.filler++
			layouts = append(layouts, layout)
		}
	}
	return layouts
}

// unpadded drops the zeros with which a tool filled the last word of a text.
func (l Layout) unpadded(octets []byte) []byte {
	return bytes.TrimSuffix(octets, make([]byte, l.filler))
}

// MayHold is a quick test of whether a text could hold a line of hex.
func MayHold(text []byte) bool {
	count, hasLetter, width := 0, false, 0
	for _, c := range text {
		switch {
		case hexDigits[c]:
			count, hasLetter, width = count+1, hasLetter || hexLetters[c], width+1
		case strings.IndexByte(" \t:-,<>[]$\\xhH", c) >= 0 && (width <= 1 || width%2 == 0):
			width = 0
		default:
			count, hasLetter, width = 0, false, 0
		}
		if count >= 2*substantial && hasLetter {
			return true
		}
	}
	return false
}

// MayBeRow reports whether a line could carry on the hex in the line before it.
func MayBeRow(text string) bool {
	l := line{text: strings.TrimSpace(text)}
	row := l.row()
	return row.offset != "" && row.label == "" || l.longestRun().standsAlone()
}
