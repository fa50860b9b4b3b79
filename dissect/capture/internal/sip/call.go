package sip

import (
	"bytes"
	"hash/crc32"
	"net/url"

	"github.com/cdrscope/cdrscope/dissect/capture/internal/layer"
)

// Call is what a message says of its call.
type Call struct {
	CallID []byte
	// Method and Sequence are those of CSeq, and so of the request.
	Method   []byte
	Sequence uint32
	// Status is 0 in a request.
	Status int
	// InDialog says that To has a tag.
	InDialog bool
	// Cause is the Q.850 cause in a Reason header, or 0.
	Cause   uint8
	Parties layer.SIPParties
}

func (h *headers) call(startLine []byte) Call {
	call := Call{CallID: h.callID, Cause: h.cause, Parties: h.parties}
	call.Sequence, call.Method = leadingNumber(h.sequence)
	call.Method = bytes.TrimSpace(call.Method)
	first, rest, _ := bytes.Cut(startLine, []byte(" "))
	call.Parties.Target, call.Parties.To = rest, h.to
	if string(first) == version {
		status, _ := leadingNumber(rest)
		call.Status = int(status)
	} else if len(call.Method) == 0 {
		call.Method = first
	}
	call.InDialog = TagOf(h.to) != 0
	return call
}

// TagOf returns a hash of the tag in From or To, or 0 if it has none.
func TagOf(header []byte) uint32 {
	// Parameters within the angle brackets are those of the URI.
	tag := parameter(header[bytes.LastIndexByte(header, '>')+1:], "tag")
	if len(tag) == 0 {
		return 0
	}
	return crc32.ChecksumIEEE(tag) | 1
}

// noteParty keeps a header that names a party to the call.
func (h *headers) noteParty(name, value []byte) {
	switch p := &h.parties; {
	case is(name, "From", "f"):
		p.From = value
	case is(name, "P-Asserted-Identity"):
		// It may come twice, with a name and with a number.
		if number, _ := NextNumber(p.Asserted); number == nil {
			p.Asserted = value
		}
	case is(name, "Remote-Party-ID"):
		p.Remote = value
	case is(name, "Diversion") && p.Diversion == nil:
		p.Diversion = value
	case is(name, "Diversion"), is(name, "History-Info") && p.History == nil:
		p.History = value
	}
}

// NextNumber returns the first telephone number among the URIs in a header, as it is
// written, and the text after it. The number is nil if there is none.
func NextNumber(header []byte) (number, rest []byte) {
	for rest = header; ; {
		at := bytes.IndexAny(rest, `":`)
		if at < 0 {
			return nil, nil
		}
		before, isQuote := rest[:at], rest[at] == '"'
		rest = rest[at+1:]
		if isQuote { // a display name
			_, rest, _ = bytes.Cut(rest, []byte(`"`))
			continue
		}
		if user := userOf(before[bytes.LastIndexAny(before, "<, \t")+1:], rest); isNumber(user) {
			return user, rest
		}
	}
}

// userOf returns the user that opens the rest of a URI, without its parameters.
func userOf(scheme, rest []byte) []byte {
	if end := bytes.IndexAny(rest, ">, \t\r"); end >= 0 {
		rest = rest[:end]
	}
	user, _, hasHost := bytes.Cut(rest, []byte("@"))
	if !is(scheme, "tel") && !(hasHost && is(scheme, "sip", "sips")) {
		return nil
	}
	user, _, _ = bytes.Cut(user, []byte(";"))
	if bytes.IndexByte(user, '%') >= 0 {
		unescaped, _ := url.PathUnescape(string(user))
		return []byte(unescaped)
	}
	return user
}

// isNumber reports whether a user has digits, and besides only a plus and the
// separators of RFC 3966.
func isNumber(user []byte) bool {
	return len(bytes.Trim(user, "0123456789+-.()")) == 0 && bytes.ContainsAny(user, "0123456789")
}

func leadingNumber(text []byte) (number uint32, rest []byte) {
	for ; len(text) > 0 && '0' <= text[0] && text[0] <= '9'; text = text[1:] {
		number = 10*number + uint32(text[0]-'0')
	}
	return number, text
}

// causeIn returns the Q.850 cause among the values of a Reason header (RFC 3326).
func causeIn(header []byte) uint8 {
	const maxCause = 127
	for value := range bytes.SplitSeq(header, []byte(",")) {
		if cause, _ := leadingNumber(parameter(value, "cause")); hasPrefix(bytes.TrimSpace(value), "Q.850") && cause <= maxCause {
			return uint8(cause)
		}
	}
	return 0
}
