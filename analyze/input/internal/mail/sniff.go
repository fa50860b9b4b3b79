// Package mail reads e-mail as it is saved: a message (.eml) or a mailbox (mbox).
//
//	mailbox = ("From " envelope-line message)...
//	message = header blank-line body; a few lines of title may stand above the first
//	body    = a part in its transfer encoding | text ("--" boundary message)... "--" boundary "--" text
//
// It streams, and gives every part, the text around a multipart's own parts included.
package mail

import (
	"bytes"
	"errors"
	"strings"

	"github.com/cdrscope/cdrscope/analyze/input/internal/hextext"
	"github.com/cdrscope/cdrscope/dissect/lazy"
)

// Kind is a way of saving e-mail. The zero Kind is none.
type Kind string

// The kinds that can be read.
const (
	Message Kind = "e-mail"
	Mailbox Kind = "mbox"
)

var (
	headerLine = lazy.Regexp(`^([A-Za-z][\w.-]*)[ \t]*:`)
	// envelopeLine opens each message of a mailbox: "From sender Mon Mar 11 14:30:00 2024".
	envelopeLine = lazy.Regexp(`^From (?:\S.* \d\d?:\d\d.* \d{4}.*|- ?)\s*$`)
)

const byteOrderMark = "\ufeff"

// Sniff tells e-mail by its header, and says where that starts: a title or a few
// blank lines may stand above it.
func Sniff(head []byte) (kind Kind, start int) {
	const mostAbove = 8
	start = len(head) - len(bytes.TrimPrefix(head, []byte(byteOrderMark)))
	for above := 0; above <= mostAbove && start < len(head); above++ {
		line, rest := cutLine(head[start:])
		switch {
		case isEnvelope(line) && headerScore(rest) > 0:
			return Mailbox, start
		case headerScore(head[start:]) > 1:
			return Message, start
		}
		start = len(head) - len(rest)
	}
	return "", 0
}

func isEnvelope(line []byte) bool {
	return bytes.HasPrefix(line, []byte("From ")) && envelopeLine().Match(line)
}

func cutLine(text []byte) (line, rest []byte) {
	line, size := hextext.FirstLine(text)
	return line, text[size:]
}

// headerScore is 0 unless a header of e-mail opens the text; 1 if that has only
// what a person might type above a paste; and 2 if a mailer wrote it.
func headerScore(text []byte) int {
	var typed, technical int
	for first := true; len(text) > 0; first = false {
		var line []byte
		line, text = cutLine(text)
		if len(bytes.TrimSpace(line)) == 0 {
			break
		}
		if !first && (line[0] == ' ' || line[0] == '\t') {
			continue
		}
		name := headerLine().FindSubmatch(line)
		if name == nil {
			return 0
		}
		switch strings.ToLower(string(name[1])) {
		case "from", "to", "subject", "date":
			typed++
		case "mime-version", "content-type", "content-transfer-encoding", "received", "return-path", "message-id":
			technical++
		case "via", "call-id", "cseq":
			return 0 // SIP borrowed the form
		}
	}
	switch {
	case technical > 0 && typed > 0, technical > 1:
		return 2
	case typed+technical > 0:
		return 1
	}
	return 0
}

var (
	errOutlook = errors.New("it is an Outlook message (.msg), which cdrscope cannot open; " +
		"save its attachments and its text as files, or save the message as .eml")
	errTNEF = errors.New("it is Outlook's winmail.dat, which hides the real attachments; " +
		"unpack it with tnef, or ask for the message again in HTML or plain text")
)

// Closed returns why e-mail in one of Outlook's own forms cannot be read, or nil
// if the octets are no such thing.
func Closed(head []byte, name string) error {
	switch {
	case bytes.HasPrefix(head, []byte("\x78\x9f\x3e\x22")):
		return errTNEF
	case !IsCompound(head):
		return nil
	case strings.HasSuffix(strings.ToLower(name), ".msg"),
		bytes.Contains(head, []byte("_\x00_\x00s\x00u\x00b\x00s\x00t\x00g\x001\x00")),
		bytes.Contains(head, []byte("_\x00_\x00n\x00a\x00m\x00e\x00i\x00d\x00_\x00")):
		return errOutlook
	}
	return nil
}

// IsCompound reports whether octets open a compound file, as .msg, .doc and
// Thumbs.db all do. [Closed] then needs a long head to tell which.
func IsCompound(head []byte) bool {
	return bytes.HasPrefix(head, []byte("\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"))
}
