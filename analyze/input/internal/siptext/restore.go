package siptext

import (
	"bytes"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/cdrscope/cdrscope/analyze/input/internal/hextext"
)

// margin is what a log puts before each line of a message.
type margin struct {
	text    string
	pattern string // see [hextext.Pattern]
	// doubled says that a blank line follows each line, as in Outlook's plain text.
	doubled bool
}

// firstLine returns a text's first line, and its size with its end and any doubling.
func (m margin) firstLine(text []byte) (line string, size int) {
	line, size = firstLine(text)
	if m.doubled {
		if next, more := firstLine(text[size:]); strings.Trim(next, " \t>") == "" {
			size += more
		}
	}
	return line, size
}

// cut takes the margin off a line, and reports whether the line had it.
func (m margin) cut(line string) (string, bool) {
	if rest, found := strings.CutPrefix(line, m.text); found {
		return rest, true
	}
	if strings.Trim(m.text, " \t>") == "" {
		return strings.TrimLeft(line, " \t>"), true
	}
	if rest, found := cutPattern(line, m.pattern); found {
		return rest, true
	}
	return line, line == ""
}

// cutPattern returns what follows a prefix of the given [hextext.Pattern].
func cutPattern(text, pattern string) (rest string, found bool) {
	for _, due := range []byte(pattern) {
		before := text
		switch due {
		case '#':
			text = strings.TrimLeft(text, "0123456789#")
		case ' ':
			text = strings.TrimLeft(text, " \t")
		default:
			text = strings.TrimPrefix(text, string([]byte{due}))
		}
		if text == before && (due != ' ' || text != "") {
			return "", false
		}
	}
	return text, true
}

// openingOf reads the start line that ends a text's first line, and the margin of
// the header after it.
func openingOf(text []byte) (line string, m margin, opens bool) {
	const longest = 4096
	text = text[:min(len(text), longest)]
	first, size := firstLine(text)
	first = hextext.Tidied(first)
	if !strings.Contains(first, version) {
		return "", m, false
	}
	found := startLine().FindStringSubmatch(first)
	second, more := firstLine(text[size:])
	m.doubled = strings.Trim(second, " \t>") == ""
	if m.doubled {
		second, _ = firstLine(text[size+more:])
	}
	second = hextext.Tidied(second)
	name := firstHeader().FindStringSubmatchIndex(second)
	if found == nil || name == nil && m.doubled {
		return "", m, false
	}
	hasNoMargin := found[0] == first
	if plain := anyHeader().FindStringSubmatchIndex(second); name == nil || plain != nil && hasNoMargin {
		name = plain
	}
	if name == nil || dumpRow().MatchString(second[:name[2]]) {
		return "", m, false
	}
	return strings.TrimSpace(found[1]), margin{second[:name[2]], hextext.Pattern(second[:name[2]]), m.doubled}, true
}

// restorer makes a message again from the way it was printed.
type restorer struct {
	text   []byte
	at     int
	line   int // of the text's start
	margin margin
	Message
	// reworked says that the body is not octet for octet as the text has it.
	reworked bool
	// cutShort says that the text ends before the body does.
	cutShort bool
}

// restore reads the message that opens a text, and says how much of that it takes.
func restore(text []byte, line int) (_ Message, size int) {
	r := restorer{text: text, line: line}
	start, m, _ := openingOf(text)
	_, r.at = m.firstLine(text)
	r.margin, r.Octets = m, []byte(start+crlf)
	h, lengthAt, lengthEnd := r.header("")
	body := len(r.Octets)
	r.reworked = r.reworked || !bytes.HasSuffix(text[:r.at], []byte(crlf+crlf)) || m.text != "" || m.doubled
	switch boundary := h.boundary(); {
	case boundary != "":
		r.parts("--" + boundary)
	case h.isISUP() && !h.encoded && (h.length > 0 || !h.hasLength):
		r.wholeISUP(&h)
	default:
		r.HasISUP = h.isISUP() && h.encoded
		r.lines(body + h.length)
	}
	if size := len(r.Octets) - body; r.reworked && h.hasLength && !r.cutShort && size != h.length {
		r.Octets = slices.Replace(r.Octets, lengthAt, lengthEnd, fmt.Appendf(nil, "Content-Length: %d\r\n", size)...)
	}
	if len(r.Octets) > maxSize {
		r.fault("the SIP message has more than %d octets, the limit", maxSize)
	}
	return r.Message, r.at
}

func (r *restorer) fault(format string, size ...any) {
	if r.Fault == nil {
		r.Fault = &hextext.Fault{Line: r.line + bytes.Count(r.text[:r.at], []byte("\n")), Problem: fmt.Sprintf(format, size...)}
	}
}

// peek returns the next line without its margin, and its size in the text. That
// is 0 if the message can go no further.
func (r *restorer) peek() (line string, size int) {
	line, size = r.margin.firstLine(r.text[r.at:])
	tidy := hextext.Tidied(line)
	r.reworked = r.reworked || tidy != line
	line, belongs := r.margin.cut(tidy)
	if _, _, opens := openingOf(r.text[r.at:]); opens || !belongs {
		return "", 0
	}
	return line, size
}

func (r *restorer) take(line string, size int) {
	r.Octets, r.at = append(r.Octets, line+crlf...), r.at+size
}

// header takes fields up to a blank line, and says where Content-Length stands.
func (r *restorer) header(delimiter string) (h header, lengthAt, lengthEnd int) {
	for {
		line, size := r.peek()
		switch {
		case strings.TrimSpace(line) == "":
			r.take("", size)
			return h, lengthAt, lengthEnd
		case isDelimiter(line, delimiter), h.hasLength && !isFolded(line) && !anyHeader().MatchString(line):
			r.take("", 0) // some logs leave out blank lines
			return h, lengthAt, lengthEnd
		case h.add(line):
			lengthAt, lengthEnd = len(r.Octets), len(r.Octets)+len(line+crlf)
		}
		r.take(line, size)
	}
}

func isDelimiter(line, delimiter string) bool {
	return delimiter != "" && strings.HasPrefix(strings.TrimSpace(line), delimiter)
}

// lines takes a body of text until the message has the given size.
func (r *restorer) lines(due int) {
	for line, size := r.peek(); size > 0 && len(r.Octets) < due && (line != "" || !r.reworked); line, size = r.peek() {
		r.take(line, size)
	}
	if !r.reworked {
		r.Octets = r.Octets[:min(due, len(r.Octets))]
	}
}

// parts takes a multipart body, with any parts within its parts.
func (r *restorer) parts(outermost string) {
	const deepest = 4
	delimiters := []string{outermost}
	for line, size := r.peek(); size > 0; line, size = r.peek() {
		r.take(line, size)
		line = strings.TrimSpace(line)
		if line == outermost+"--" {
			return
		}
		if !slices.Contains(delimiters, line) {
			continue
		}
		h, _, _ := r.header(line)
		r.HasISUP = r.HasISUP || h.isISUP()
		if h.isISUP() && !h.encoded {
			r.partISUP(line)
		} else if h.boundary() != "" && len(delimiters) < deepest {
			delimiters = append(delimiters, "--"+h.boundary())
		}
	}
	r.cutShort = true
}

// untilNext returns the text from here to the next message.
func (r *restorer) untilNext() []byte {
	rest := r.text[r.at:]
	if next := Index(rest); next >= 0 {
		return rest[:next]
	}
	return rest
}

// partISUP takes the body of a part, which its delimiter ends.
func (r *restorer) partISUP(delimiter string) {
	body := r.untilNext()
	if end := bytes.Index(body, []byte(delimiter)); end >= 0 {
		body = body[:bytes.LastIndexAny(body[:end], crlf)+1]
	}
	if !isBinary(body) {
		r.printedISUP(delimiter)
		r.Octets = append(r.Octets, crlf...)
		return
	}
	ending := "\n"
	if bytes.HasSuffix(r.text[:r.at], []byte(crlf)) {
		ending = crlf
	}
	r.binaryISUP(body)
	if bytes.HasSuffix(body, []byte(ending)) {
		r.Octets = append(bytes.TrimSuffix(r.Octets, []byte(ending)), crlf...)
	}
}

// wholeISUP takes a body that is nothing but ISUP.
func (r *restorer) wholeISUP(h *header) {
	r.HasISUP = true
	body, before := r.untilNext(), len(r.Octets)
	if h.hasLength { // the next message may follow with no line break
		body = r.text[r.at:min(len(r.text), r.at+len(r.margin.text)+h.length)]
	}
	if isBinary(body) {
		r.binaryISUP(body)
	} else {
		r.printedISUP("")
	}
	// A length that counts the hex digits is no sign of loss.
	size := len(r.Octets) - before
	r.cutShort = size < h.length && (h.length < 2*size || isBinary(body))
}

// isBinary looks for the control characters that no ISUP message is without.
func isBinary(body []byte) bool {
	return slices.ContainsFunc(body, func(c byte) bool { return c < '\t' || c == '\f' || c == 0x10 })
}

func (r *restorer) binaryISUP(body []byte) {
	if r.margin.text != "" || r.margin.doubled || bytes.HasSuffix(r.text[:r.at], []byte("\r\r\n")) || bytes.Contains(body, []byte("\ufffd")) {
		r.fault("the ISUP body is binary, and was changed when the message was saved as text; ask for the capture, or for a dump of the message made with xxd")
	}
	r.Octets, r.at = append(r.Octets, body...), r.at+len(body)
}

// printedISUP takes a body that a log has printed in hex. With no delimiter, it
// ends with the hex.
func (r *restorer) printedISUP(delimiter string) {
	const mostLines, mostAbove = 300, 3 // a label or a blank line may stand above the hex
	var text, octets []byte
	var err error
	from := r.at
	for i := range mostLines {
		line, size := r.peek()
		isPastHex := len(octets) > 0 && !hextext.MayBeRow(line)
		if size == 0 || isDelimiter(line, delimiter) || isPastHex {
			break
		}
		text, r.at = append(text, line+"\n"...), r.at+size
		if delimiter == "" && len(octets) == 0 {
			octets, err = decode(text)
			if len(octets) == 0 && (err != nil || i == mostAbove) {
				break
			}
		}
	}
	end := r.at
	r.at, r.reworked = from, true
	octets, err = decode(text)
	if err != nil {
		r.fault("the hex of the ISUP body cannot be read: its %v", err)
	} else if len(octets) == 0 {
		r.fault("the ISUP body is missing, or printed as text, which loses its octets; have the log print it in hex, or ask for the capture")
	}
	if len(octets) > 0 || err != nil {
		r.Octets, r.at = append(r.Octets, octets...), end
	}
}

func decode(text []byte) ([]byte, error) {
	// A log may escape only what it cannot print, as Python does between quotes.
	if line := bytes.TrimSpace(text); bytes.HasPrefix(line, []byte(`\`)) && !bytes.Contains(line, []byte("\n")) {
		text = slices.Concat([]byte("b'"), line, []byte("'"))
	}
	layouts := hextext.Survey(text).Layouts
	if len(layouts) == 0 {
		return nil, nil
	}
	return io.ReadAll(io.LimitReader(hextext.NewReader(bytes.NewReader(text), layouts[0]), maxSize))
}
