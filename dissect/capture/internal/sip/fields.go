package sip

import (
	"bytes"
	"slices"
	"strconv"

	"github.com/cdrscope/cdrscope/dissect"
)

// Fields lists the fields of SIP.
var Fields dissect.Catalog

// The text of a message: up to its first ISUP body, and after each.
var (
	Opening = Fields.Add(dissect.Def{Name: "sip", Label: "Session Initiation Protocol", Parts: dissectOpening, Holds: []string{"sip"},
		Privacy: dissect.SIPText, About: "The text of a SIP message, around any ISUP body."})
	Sequel = Fields.Add(dissect.Def{Name: "sip", Label: "Session Initiation Protocol, continued", Parts: dissectLines, Holds: []string{"sip"},
		Privacy: dissect.SIPText, About: "The text of a SIP message, around any ISUP body."})
)

// Text that gives the message its structure is public, so that it can still be
// read once the rest has been redacted.
var (
	method = Fields.Add(dissect.Def{Name: "sip.Method", Label: "Method", Type: dissect.Text, Read: trimmed, Alone: true,
		About: "What a request asks for."})
	requestURI = Fields.Add(dissect.Def{Name: "sip.r-uri", Label: "Request URI", Type: dissect.Text,
		Privacy: dissect.PersonalText, About: "Whom a request is for."})
	statusCode = Fields.Add(dissect.Def{Name: "sip.Status-Code", Label: "Status code", Type: dissect.Uint, Read: decimal, Alone: true,
		About: "The outcome that a response reports."})
	syntax = Fields.Add(dissect.Def{Name: "sip.syntax", Label: "Syntax", Type: dissect.Text, Read: trimmed, Alone: true,
		About: "The version, a header's name, a boundary, a line ending, or a header that describes a body."})
	callID = Fields.Add(dissect.Def{Name: "sip.Call-ID", Label: "Call identifier", Type: dissect.Text,
		Privacy: dissect.PersonalText, About: "What the messages of one call have in common."})
	personal = Fields.Add(dissect.Def{Name: "sip.text", Label: "Text", Type: dissect.Text,
		Privacy: dissect.PersonalText, About: "A header's value, or a line of a body such as SDP."})
	binary = Fields.Add(dissect.Def{Name: "sip.binary", Label: "Another kind of body", Type: dissect.Undecoded,
		About: "Part of a body that is neither text nor ISUP."})
)

func trimmed(f dissect.Field) dissect.Value {
	return dissect.OfString(dissect.Latin1(bytes.TrimSpace(f.Octets())))
}

func decimal(f dissect.Field) dissect.Value {
	if n, err := strconv.ParseInt(string(f.Octets()), 10, 64); err == nil {
		return dissect.OfInt(n)
	}
	return dissect.Value{}
}

func dissectOpening(c *dissect.Cursor) {
	const codeSize = 3
	c.Restate(restated, c.Left())
	line, _, _ := cutLine(c.Peek())
	first, rest, _ := bytes.Cut(line, []byte(" "))
	if string(first) == version {
		c.Take(syntax, len(first)+1)
		c.Take(statusCode, codeSize)
		annotateLines(c, max(0, len(rest)-codeSize), personal)
		return
	}
	c.Take(method, len(first)+1)
	if uri := len(rest) - len(" "+version); uri > 0 {
		c.Take(requestURI, uri)
	}
	annotateLines(c, 0, nil)
}

func dissectLines(c *dissect.Cursor) { annotateLines(c, 0, nil) }

// annotateLines annotates the rest of the current line, of which the first
// octets are a value, and all the lines after it. Syntax that runs on from one
// line to the next is one field.
func annotateLines(c *dissect.Cursor, size int, def *dissect.Def) {
	if size > 0 {
		c.Take(def, size)
	}
	text := c.Peek()
	_, rest, _ := cutLine(text)
	for structural := false; len(rest) > 0; {
		start := len(text) - len(rest)
		var line []byte
		line, rest, _ = cutLine(rest)
		folded := structural && len(line) > 0 && (line[0] == ' ' || line[0] == '\t')
		at, def := valueIn(line)
		structural = folded || def == nil
		if structural {
			continue
		}
		c.Take(syntax, start+at-(len(text)-c.Left()))
		c.Take(def, len(line)-at)
	}
	c.Rest(syntax)
}

// valueIn returns where the private part of a line begins and what it is, or no
// definition for a line that is all syntax.
func valueIn(line []byte) (int, *dissect.Def) {
	isControl := func(c byte) bool { return c < ' ' && c != '\t' }
	isNotToken := func(c byte) bool { return c != '-' && (c|0x20 < 'a' || c|0x20 > 'z') }
	name, value, isHeader := bytes.Cut(line, []byte(":"))
	name, value = bytes.TrimRight(name, " \t"), bytes.TrimLeft(value, " \t")
	switch {
	case len(line) == 0:
		return 0, nil
	case slices.ContainsFunc(line, isControl):
		return 0, binary
	case bytes.HasPrefix(line, []byte("--")):
		return 0, nil
	case !isHeader || slices.ContainsFunc(name, isNotToken):
		return 0, personal
	case len(value) == 0 || is(name, "Content-Type", "c", "Content-Length", "l", "Content-Disposition",
		"Content-Transfer-Encoding", "MIME-Version", "CSeq", "Max-Forwards"):
		return 0, nil
	case is(name, "Call-ID", "i"):
		return len(line) - len(value), callID
	}
	return len(line) - len(value), personal
}
