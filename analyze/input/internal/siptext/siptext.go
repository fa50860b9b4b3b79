// Package siptext finds the SIP messages in a text, and gives each as it was sent.
//
//	message = margin start-line (margin header)... blank-line [body]
//	margin  = what a log or a quotation puts before each line: alike but for its numbers
//	body    = multipart, ISUP in binary or as [hextext] reads it, or lines up to Content-Length
//
// Margins, changed line ends and hex are undone. An ISUP body that cannot be is a fault
// with its line. What lies between messages is left to other readers.
package siptext

import (
	"bytes"
	"strconv"
	"strings"

	"github.com/cdrscope/cdrscope/analyze/input/internal/hextext"
	"github.com/cdrscope/cdrscope/analyze/input/internal/mail"
	"github.com/cdrscope/cdrscope/dissect/lazy"
)

const (
	version = "SIP/2.0"
	crlf    = "\r\n"
	// maxSize is the largest message, and maxPrinted the most text that one takes in a log.
	maxSize    = 64 << 10
	maxPrinted = 2 * maxSize

	start = `(?:(?:INVITE|ACK|BYE|CANCEL|OPTIONS|REGISTER|PRACK|SUBSCRIBE|NOTIFY|PUBLISH|INFO|REFER|MESSAGE|UPDATE) [a-zA-Z]+:\S+ SIP/2\.0|` +
		`SIP/2\.0 [1-6]\d\d(?: [^\r\n]*)?)`
)

var (
	startLine = lazy.Regexp(`(` + start + `)[ \t]*$`)
	// firstHeader shows, in the line after a start line, where a log's own words end.
	firstHeader = lazy.Regexp(`(?:^|[ \t\]>|])((?i:via|from|to|call-id|cseq|max-forwards|(?:record-)?route|contact|content-[a-z]+|` +
		`allow|accept|supported|user-agent|server|mime-version|[px]-[a-z-]+|[vfti])[ \t]*:)`)
	// dumpRow is what stands before the text column of a dump, which is no log.
	dumpRow   = lazy.Regexp(`(?:\b[[:xdigit:]]{2,8} +){4}`)
	anyHeader = lazy.Regexp(`^(?:[ \t>]*)([A-Za-z][\w.-]*[ \t]*:)`)
)

// Index returns where the line starts that opens the first message in a text, or -1.
func Index(text []byte) int {
	for from := 0; ; {
		at := bytes.Index(text[from:], []byte(version))
		if at < 0 {
			return -1
		}
		line := from + bytes.LastIndexAny(text[from:from+at], "\r\n") + 1
		if _, _, opens := openingOf(text[line:]); opens {
			return line
		}
		_, size := firstLine(text[from+at:])
		from += at + size
	}
}

// firstLine returns a text's first line, and its size with its end.
func firstLine(text []byte) (line string, size int) {
	octets, size := hextext.FirstLine(text)
	return string(octets), size
}

// header is what a message or one of its parts says of its body.
type header struct {
	contentType string
	length      int
	hasLength   bool
	encoded     bool // in base64, which is left as it is
	inType      bool // the last field was Content-Type
}

func isFolded(line string) bool { return strings.IndexAny(line, " \t") == 0 }

// add takes in a line, and reports whether it was Content-Length.
func (h *header) add(line string) (isLength bool) {
	if isFolded(line) {
		if h.inType {
			h.contentType += line
		}
		return false
	}
	name, value, _ := strings.Cut(line, ":")
	name, value = strings.ToLower(strings.TrimSpace(name)), strings.TrimSpace(value)
	h.inType = name == "content-type" || name == "c"
	switch {
	case h.inType:
		h.contentType = value
	case name == "content-transfer-encoding":
		h.encoded = strings.EqualFold(value, "base64")
	case name == "content-length" || name == "l":
		length, err := strconv.ParseUint(value, 10, 24)
		h.length, h.hasLength = int(length), err == nil
		return true
	}
	return false
}

func (h *header) isISUP() bool {
	return strings.HasPrefix(strings.ToLower(h.contentType), "application/isup")
}

// boundary returns that of a multipart body, or "".
func (h *header) boundary() string {
	if !strings.HasPrefix(strings.ToLower(h.contentType), "multipart/") {
		return ""
	}
	return mail.Boundary(h.contentType)
}
