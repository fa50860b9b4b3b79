package input

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"slices"

	"github.com/cdrscope/cdrscope/analyze/input/internal/flow"
	"github.com/cdrscope/cdrscope/analyze/input/internal/hextext"
	"github.com/cdrscope/cdrscope/dissect"
)

func (u *unwrapper) encloses(head []byte) bool {
	found, _ := hextext.Enclosures(bytes.NewReader(head), int64(len(head)), u.isWanted)
	return len(found) > 0
}

// document reads a text that holds encoded files, and perhaps hex as well. The
// hex bears the text's name, and so does a nameless file that is all it holds.
func (u *unwrapper) document(input Input, text *io.SectionReader) bool {
	var taken []span
	files, err := hextext.Enclosures(text, text.Size(), u.isWanted)
	for _, file := range files {
		if !file.Scattered {
			taken = append(taken, span{file.Start, file.End})
		}
	}
	before, rest := u.yielded, input
	rest.Listed, rest.isBody = true, true
	if !u.text(rest, peek(blanked(text, inOrder(taken)), dissect.HeadSize)) {
		return false
	}
	isSole := u.yielded == before && len(files) == 1
	for _, file := range files {
		if !u.afford() {
			return u.told == errTooBig || u.fail(input, errTooBig)
		}
		enclosed := input
		if !isSole || file.Name != "" {
			enclosed = input.named(cmp.Or(file.Name, fmt.Sprintf("line-%d", file.Line)))
		}
		if !u.enclosure(enclosed, text, file) {
			return false
		}
	}
	return err == nil || err == u.told || u.fail(input, err)
}

func (u *unwrapper) enclosure(input Input, text *io.SectionReader, file hextext.Enclosure) bool {
	if u.digest && input.Digester == nil {
		input.Digester = newDigester(hextext.NewReader(file.Text(text), file.Layout))
	}
	if file.Name != "" {
		return u.unwrap(input.under(file.Layout.String()), u.metered(hextext.NewReader(file.Text(text), file.Layout)))
	}
	return u.hex(input, peek(file.Text(text), dissect.HeadSize), reading{layout: file.Layout})
}

// span is a part of a text.
type span struct{ start, end int64 }

// spans gives the next of some spans, in order, until there are no more.
type spans func() (span, bool)

func inOrder(list []span) spans {
	list = slices.SortedFunc(slices.Values(list), func(a, b span) int { return cmp.Compare(a.start, b.start) })
	return func() (next span, more bool) {
		more = len(list) > 0
		if more {
			next, list = list[0], list[1:]
		}
		return next, more
	}
}

// blanked returns a text with spaces in place of the spans, so that its lines
// keep their numbers and places.
func blanked(text *io.SectionReader, next spans) io.Reader {
	from, at := again(text), int64(0)
	current, more := next()
	return flow.Func(func(p []byte) (int, error) {
		n, err := from.Read(p)
		end := at + int64(n)
		for ; more && current.start < end; current, more = next() {
			for i := max(current.start, at) - at; i < min(current.end, end)-at; i++ {
				if p[i] != '\n' && p[i] != '\r' {
					p[i] = ' '
				}
			}
			if current.end > end {
				break
			}
		}
		at = end
		return n, err
	})
}
