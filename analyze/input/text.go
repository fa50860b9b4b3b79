package input

import (
	"bytes"
	"cmp"
	"io"
	"strings"

	"github.com/cdrscope/cdrscope/analyze/input/internal/flow"
	"github.com/cdrscope/cdrscope/analyze/input/internal/hextext"
	"github.com/cdrscope/cdrscope/analyze/input/internal/mail"
	"github.com/cdrscope/cdrscope/analyze/input/internal/siptext"
	"github.com/cdrscope/cdrscope/analyze/input/internal/unpack"
	"github.com/cdrscope/cdrscope/analyze/input/lone"
	"github.com/cdrscope/cdrscope/analyze/internal/spool"
	"github.com/cdrscope/cdrscope/analyze/internal/text"
	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/capture/capfile"
)

// IsText reports whether octets could be the start of a text.
func IsText(head []byte) bool {
	if isPlain(head) {
		return true
	}
	isMarked := bytes.HasPrefix(head, []byte("\xff\xfe")) || bytes.HasPrefix(head, []byte("\xfe\xff"))
	if !isMarked {
		return false
	}
	narrow, err := text.NewReader(bytes.NewReader(head))
	if err != nil {
		return false
	}
	decoded, _ := io.ReadAll(narrow)
	return isPlain(decoded)
}

// isPlain allows the control characters that terminals and editors leave in a
// text, and a very few others, such as the ^C that ended a session.
func isPlain(text []byte) bool {
	const allowed, sparsest, shortest = "\a\b\t\n\v\f\r\x1a\x1b", 128, 32
	spare := max(len(text)/sparsest, min(1, len(text)/shortest))
	for _, c := range bytes.TrimSuffix(text, []byte{0}) { // a clipboard's terminator
		if c < ' ' && strings.IndexByte(allowed, c) < 0 {
			spare--
		}
		if spare < 0 {
			return false
		}
	}
	return len(text) > 0 && text[0] != 0
}

// unwrapText reads what is neither compressed nor an archive. Nearly all of that
// is binary, and is handed on at once.
func (u *unwrapper) unwrapText(input Input, ahead *peeked) bool {
	const opening = 24 // an e-mail may hold binary further on
	if mail.IsCompound(ahead.head) {
		ahead.extend(dissect.HeadSize)
	}
	if err := mail.Closed(ahead.head, input.Name); err != nil {
		return u.fail(input, err)
	}
	if err := text.Refusal(ahead.head); err != nil && u.recognise(ahead.head).Confidence == dissect.Unlike && u.format == "" {
		return u.fail(input, err)
	}
	if !IsText(ahead.head[:min(len(ahead.head), opening)]) && !IsText(ahead.head) {
		return u.deliver(input, ahead)
	}
	ahead.extend(dissect.HeadSize)
	if !isPlain(ahead.head) && IsText(ahead.head) { // it is in UTF-16
		narrow, err := text.NewReader(ahead)
		if err != nil {
			return u.fail(input, err)
		}
		ahead, input.Path, input.inPlace = peek(narrow, dissect.HeadSize), "", false
	}
	sip := siptext.Index(ahead.head)
	if kind, start := mail.Sniff(ahead.head); kind != "" && (sip < 0 || start < sip) {
		return u.mail(input, ahead, kind, start)
	}
	switch {
	case u.claims != nil && !input.isBody && IsText(ahead.head) && u.claims(ahead.head):
		return u.deliver(input, ahead)
	case u.claims == nil && u.format == "" && !input.isBody && IsText(ahead.head) && isCallTable(ahead.head):
		return u.fail(input, errCallTable)
	case !input.isBody && isBillingTable(ahead.head):
		return u.fail(input, errBillingTable)
	case sip >= 0 && u.maySIP(input, ahead.head, sip):
		return u.kept(input, ahead, func(text *io.SectionReader) bool { return u.sip(input, text) })
	case u.isData(ahead.head), capfile.Foreign(ahead.head, "") != nil:
		return u.deliver(input, ahead)
	case mail.IsHTML(ahead.head) && !input.isBody:
		return u.page(input, ahead)
	case u.encloses(ahead.head):
		return u.kept(input, ahead, func(text *io.SectionReader) bool { return u.document(input, text) })
	}
	return u.text(input, ahead)
}

// maySIP reports whether a text is to be read for the SIP message at some place in its head.
func (u *unwrapper) maySIP(input Input, head []byte, at int) bool {
	return !input.lacksSIP && (u.format == "" || lone.Is(u.format)) && (at == 0 || IsText(head[:at])) && (input.isBody || !mail.IsHTML(head))
}

// isData reports whether octets that open like a text are none.
func (u *unwrapper) isData(head []byte) bool {
	const fewest = 16 // fewer octets than this, with a control character among them, are a message
	hasControls := bytes.ContainsFunc(head, func(c rune) bool { return c < ' ' && c != '\t' && c != '\n' && c != '\r' })
	return hasControls && (!IsText(head) || len(head) < fewest && head[0] < ' ' || u.recognise(head).Confidence > dissect.Unlike)
}

// page reads a web page as the text that it shows.
func (u *unwrapper) page(input Input, page io.Reader) bool {
	var shown spool.Spool
	defer shown.Close()
	err := mail.WriteHTMLText(&shown, page)
	input = input.under("HTML")
	if shown.Size() == 0 && err == nil {
		return u.fail(input, errNoHex)
	}
	return (shown.Size() == 0 || u.unwrap(input, shown.Reader())) && (err == nil || u.fail(input, err))
}

var errNoHex = foreignError("it is text with no hex or base64 in it; if it prints records in words, ask for the file itself, or for a dump made with xxd")

// text reads a text as hex, or else hands it on as it is.
func (u *unwrapper) text(input Input, ahead *peeked) bool {
	whole := ahead.err != nil || u.format != "" && !input.isBody
	found, isHex := u.findHex(input, ahead, whole)
	switch {
	case found.hasSIP:
		rest := io.MultiReader(io.LimitReader(flow.Func(lineFeeds), int64(found.passed)), ahead)
		input.inPlace = false
		return u.kept(input, rest, func(text *io.SectionReader) bool { return u.sip(input, text) })
	case isHex:
		return u.hex(input, ahead, found)
	case ahead.err != nil && ahead.err != io.EOF:
		return u.fail(input, ahead.err)
	case found.gaveUp && !whole:
		return u.fail(input, errMuchProse)
	case input.isBody:
		return true // the prose of an e-mail is no input
	case whole:
		return u.deliver(input, ahead)
	}
	return u.fail(input, errNoHex)
}

// lineFeeds stands in for lines that were passed over, so that the rest keep their numbers.
func lineFeeds(p []byte) (int, error) { return copy(p, bytes.Repeat([]byte("\n"), len(p))), nil }

// maxProse is how much text with hex-like words in it is searched for hex.
const maxProse = 8 << 20

var errMuchProse = foreignError("it is a long text with no hex near its start; if there is some further on, cut that out into a file of its own")

// findHex moves on through a long text, such as a log, until its head holds hex.
func (u *unwrapper) findHex(input Input, ahead *peeked, headOnly bool) (found reading, isHex bool) {
	lines, searched := 0, 0
	for {
		if at := siptext.Index(ahead.head); lines > 0 && at >= 0 && u.maySIP(input, ahead.head, at) {
			return reading{hasSIP: true, passed: lines}, false
		}
		if lines == 0 || hextext.MayHold(ahead.head) {
			searched += len(ahead.head)
			found, isHex = u.hexReading(ahead.head, input)
			if isHex {
				found.layout = found.layout.After(lines)
				return found, true
			}
		}
		// The last quarter is looked at again, with what follows it.
		most := len(ahead.head) * 3 / 4
		passed := cmp.Or(bytes.LastIndexByte(ahead.head[:most], '\n')+1, most)
		if headOnly || ahead.err != nil || searched > maxProse {
			return reading{gaveUp: ahead.err == nil}, false
		}
		lines += bytes.Count(ahead.head[:passed], []byte("\n"))
		ahead.head = ahead.head[:copy(ahead.head, ahead.head[passed:])]
		ahead.extend(dissect.HeadSize)
	}
}

// isWanted reports whether octets that were decoded from a word or two are surely data.
func (u *unwrapper) isWanted(octets []byte) bool {
	return lone.IsFrame(octets) || unpack.Sniff(octets) != "" || u.recognise(octets).Confidence >= dissect.Likely
}
