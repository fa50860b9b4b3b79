// Package sip finds the ISUP bodies in SIP messages (RFC 3204, RFC 3372 and
// Q.1912.5), and annotates the text around them.
package sip

import (
	"bytes"
	"cmp"
	"strconv"
	"strings"
	"sync"

	"github.com/cdrscope/cdrscope/dissect/capture/internal/layer"
	"github.com/cdrscope/cdrscope/dissect/mtp3"
)

const (
	version = "SIP/2.0"
	// MaxSize is the largest message that is put together from a stream.
	MaxSize = 64 << 10

	maxStartLine = 2048
	maxNesting   = 3
)

// Body is an ISUP message within a SIP message, or a multipart body that must be
// decoded before any can be found in it.
type Body struct {
	Start, End int
	// Variant is what the version parameter says, or 0.
	Variant mtp3.Variant
	// Cut says that the SIP message ends before the body does.
	Cut bool

	compression, transfer []byte // its encodings
	multipart             []byte // its type, if it is one
	depth                 int
}

// Message is what matters of a SIP message.
type Message struct {
	StartLine []byte
	Call
	Bodies    []Body
	Multipart bool
	// Missing counts the octets by which the body falls short of Content-Length.
	Missing int
	// Empty says that the headers give the body no octets, and that none follow them.
	Empty bool

	shortened bool // Missing is not the doing of the snap length
}

// cutLine splits the first line, without its ending, from the rest.
func cutLine(text []byte) (line, rest []byte, ended bool) {
	line, rest, ended = bytes.Cut(text, []byte("\n"))
	return bytes.TrimSuffix(line, []byte("\r")), rest, ended
}

// Begins reports whether a SIP message starts the text.
func Begins(text []byte) bool {
	if len(text) == 0 || text[0] < 'A' || text[0] > 'Z' {
		return false
	}
	line, _, _ := cutLine(text[:min(len(text), maxStartLine)])
	return bytes.HasPrefix(line, []byte(version+" ")) || bytes.HasSuffix(line, []byte(" "+version))
}

// headers is the values of the headers that matter.
type headers struct {
	contentType, contentLength, callID []byte
	compression, transfer              []byte
	sequence, to                       []byte
	cause                              uint8
	parties                            layer.SIPParties
	size                               int // with the empty line
	whole                              bool
}

func readHeaders(text []byte) (h headers) {
	for rest := text; ; {
		start := len(text) - len(rest)
		line, after, ended := cutLine(rest)
		if !ended || len(line) == 0 {
			h.size, h.whole = len(text)-len(after), ended
			return h
		}
		for len(after) > 0 && (after[0] == ' ' || after[0] == '\t') { // a folded line
			_, after, _ = cutLine(after)
			line = text[start : len(text)-len(after)]
		}
		name, value, _ := bytes.Cut(line, []byte(":"))
		name, value = bytes.TrimSpace(name), bytes.TrimSpace(value)
		switch {
		case is(name, "Content-Type", "c"):
			h.contentType = value
		case is(name, "Content-Length", "l"):
			h.contentLength = value
		case is(name, "Content-Transfer-Encoding"):
			h.transfer = value
		case is(name, "Content-Encoding", "e"):
			h.compression = value
		case is(name, "Call-ID", "i"):
			h.callID = value
		case is(name, "CSeq"):
			h.sequence = value
		case is(name, "To", "t"):
			h.to = value
		case is(name, "Reason"):
			h.cause = cmp.Or(h.cause, causeIn(value))
		default:
			h.noteParty(name, value)
		}
		rest = after
	}
}

// is reports whether a word is one of the names, in any case.
func is(word []byte, names ...string) bool {
	for _, name := range names {
		if len(word) == len(name) && bytes.EqualFold(word, []byte(name)) {
			return true
		}
	}
	return false
}

func hasPrefix(word []byte, prefix string) bool {
	return is(word[:min(len(word), len(prefix))], prefix)
}

func (h *headers) bodySize() (int, bool) {
	size, err := strconv.ParseUint(string(h.contentLength), 10, 24)
	return int(size), err == nil
}

// Size returns the size of the message that starts a stream, or 0 if more must come to tell.
// An ISUP body that was stripped of its NULs is shorter than Content-Length says, and ends
// where the next message opens.
func Size(stream []byte) int {
	h := readHeaders(stream)
	if !h.whole {
		return 0
	}
	length, _ := h.bodySize()
	size := h.size + length
	if length == 0 || size > len(stream) || h.transfer != nil {
		return size
	}
	body := stream[h.size:size]
	if bytes.IndexByte(body, 0) >= 0 || announcedISUP(stream[:size]) == 0 {
		return size
	}
	// A part before the last delimiter may quote a message.
	for at := h.size + max(0, bytes.LastIndex(body, []byte("\n--"))); at < size; at++ {
		for _, opening := range openings() {
			switch seen := string(stream[at:min(len(stream), at+len(opening))]); {
			case seen == opening:
				return at
			case strings.HasPrefix(opening, seen):
				return 0 // the stream ends inside it
			}
		}
	}
	return size
}

// openings are the ways in which a message starts.
var openings = sync.OnceValue(func() []string {
	all := []string{version + " "}
	for method := range strings.FieldsSeq("INVITE ACK BYE CANCEL PRACK UPDATE INFO OPTIONS REGISTER REFER SUBSCRIBE NOTIFY PUBLISH MESSAGE") {
		all = append(all, method+" sip:", method+" sips:", method+" tel:", method+" urn:")
	}
	return all
})

// Parse reads a message, of which the capture may have cut the end. It reuses
// m's memory.
func (m *Message) Parse(text []byte, cut bool) {
	h := readHeaders(text)
	m.StartLine, _, _ = cutLine(text)
	m.Call, m.Bodies, m.Missing = h.call(m.StartLine), m.Bodies[:0], 0
	size, given := h.bodySize()
	m.Empty = given && size == 0 && len(bytes.TrimSpace(text[h.size:])) == 0
	if given {
		m.Missing = max(0, h.size+size-len(text))
		text, cut = text[:h.size+size-m.Missing], m.Missing > 0
	}
	m.Multipart = isMultipart(h.contentType)
	m.findBodies(&h, text, h.size, cut, 0)
}

// findBodies looks in text[start:], which the headers describe.
func (m *Message) findBodies(h *headers, text []byte, start int, cut bool, depth int) {
	body := Body{Start: start, End: len(text), Cut: cut, compression: h.compression, transfer: h.transfer, depth: depth}
	switch {
	case start >= len(text):
	case isISUP(h.contentType):
		body.Variant = cmp.Or(variantOf(parameter(h.contentType, "version")), variantOf(parameter(h.contentType, "base")))
		m.Bodies = append(m.Bodies, body)
	case isMultipart(h.contentType) && depth < maxNesting:
		body.multipart = h.contentType
		if body.isEncoded() {
			m.Bodies = append(m.Bodies, body)
		} else {
			m.findParts(h.contentType, text, start, cut, depth)
		}
	}
}

// parts returns the bodies in a multipart body, once it has been decoded.
func (b *Body) parts(decoded []byte) []Body {
	var m Message
	m.findParts(b.multipart, decoded, 0, b.Cut, b.depth)
	return m.Bodies
}

// findParts looks in each part of a multipart body. The line break before a
// delimiter belongs to the delimiter.
func (m *Message) findParts(contentType, text []byte, start int, cut bool, depth int) {
	const usualSize = 80
	delimiter := append(append(make([]byte, 0, usualSize), "\n--"...), parameter(contentType, "boundary")...)
	rest, more := bytes.CutPrefix(text[start:], delimiter[1:])
	if !more {
		_, rest, more = bytes.Cut(rest, delimiter)
	}
	for more && !bytes.HasPrefix(rest, []byte("--")) {
		ending, part, _ := bytes.Cut(rest, []byte("\n"))
		at := len(text) - len(part)
		part, rest, more = bytes.Cut(part, delimiter)
		if !more && bytes.Contains(part, []byte("\r\n--")) && !cut {
			return // it ends at a delimiter with another boundary, if anywhere
		}
		if more && bytes.HasSuffix(ending, []byte("\r")) {
			part = bytes.TrimSuffix(part, []byte("\r"))
		}
		h := readHeaders(part)
		m.findBodies(&h, text[:at+len(part)], at+h.size, cut && !more, depth+1)
	}
}

// variantOf reads a version or a base parameter (RFC 3204 §4).
func variantOf(name []byte) mtp3.Variant {
	switch {
	case hasPrefix(name, "ansi"), hasPrefix(name, "gr3"):
		return mtp3.ANSI
	case hasPrefix(name, "itu"), hasPrefix(name, "etsi"), hasPrefix(name, "uk"), hasPrefix(name, "spirou"):
		return mtp3.ITU
	case hasPrefix(name, "ttc"):
		return mtp3.Japan
	case hasPrefix(name, "ch"):
		return mtp3.China
	}
	return 0
}
