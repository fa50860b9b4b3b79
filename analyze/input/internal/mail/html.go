package mail

import (
	"bufio"
	"bytes"
	"errors"
	"io"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"

	"github.com/cdrscope/cdrscope/analyze/input/internal/unpack"
	"github.com/cdrscope/cdrscope/dissect/lazy"
)

// MaxToken is the size of the longest tag, or text between two tags.
const MaxToken = 4 << 20

var errLongToken = unpack.Errorf("its HTML has a tag or a run of text longer than the limit of %d MiB; save it as plain text", MaxToken>>20)

var (
	htmlOpening = lazy.Regexp(`(?is)^\x{feff}?\s*(?:<\?xml[^>]*>\s*)?(?:<!--.*?-->\s*)*<(?:!doctype html|html|head|body|meta|div|p|table)[\s>]`)
	markedOctet = lazy.Regexp(`^<[[:xdigit:]]{2}>$`)
	keepsSpaces = lazy.Regexp(`(?i)white-space(?:-collapse)?\s*:\s*(?:pre|break-spaces)`)
)

// IsHTML reports whether a text is a web page, such as a ticket saved from a browser.
func IsHTML(head []byte) bool {
	head = head[:min(len(head), lookahead)]
	return bytes.IndexByte(head, '<') >= 0 && htmlOpening().Match(head)
}

// WriteHTMLText writes the text of a page in the lines that a browser would show.
func WriteHTMLText(to io.Writer, page io.Reader) error {
	t := typesetter{out: bufio.NewWriter(to)}
	tokens := html.NewTokenizer(page)
	tokens.SetMaxBuf(MaxToken)
	for {
		switch kind := tokens.Next(); kind {
		case html.ErrorToken:
			t.endLine()
			if err := t.out.Flush(); err != nil || tokens.Err() == io.EOF {
				return err
			} else if errors.Is(tokens.Err(), html.ErrBufferExceeded) {
				return errLongToken
			}
			return tokens.Err()
		case html.TextToken:
			t.text(tokens.Text())
		case html.StartTagToken, html.EndTagToken, html.SelfClosingTagToken:
			t.tag(tokens, kind)
		}
	}
}

type typesetter struct {
	out    *bufio.Writer
	inLine bool // something stands on the current line
	gap    bool // a space is due before more does
	hidden bool
	// verbatim is the element whose spaces and line ends count, and open how many
	// of its kind have not been closed.
	verbatim atom.Atom
	open     int
}

func (t *typesetter) endLine() {
	if t.inLine {
		t.out.WriteByte('\n')
	}
	t.inLine, t.gap = false, false
}

func (t *typesetter) tag(tokens *html.Tokenizer, kind html.TokenType) {
	raw := tokens.Raw()
	if markedOctet().Match(raw) && string(raw) != "<dd>" {
		t.text(raw) // a serial monitor's <CD>, which was never escaped
		return
	}
	isVerbatim := keepsSpaces().Match(raw)
	name, _ := tokens.TagName()
	element, opens := atom.Lookup(name), kind == html.StartTagToken
	switch {
	case t.open > 0 && element == t.verbatim && opens:
		t.open++
	case t.open > 0 && element == t.verbatim && kind == html.EndTagToken:
		t.open--
	case t.open == 0 && opens && (isVerbatim || element == atom.Pre || element == atom.Textarea || element == atom.Xmp):
		t.verbatim, t.open = element, 1
	}
	switch element {
	case atom.Script, atom.Style, atom.Title:
		t.hidden = opens
	case atom.Br:
		t.inLine = true
		t.endLine()
	case atom.Td, atom.Th:
		t.gap = true
	case atom.Pre, atom.Table, atom.Blockquote, atom.Hr, atom.Ul, atom.Ol:
		t.endLine()
		t.out.WriteByte('\n')
	case atom.P, atom.Div, atom.Tr, atom.Li, atom.Dt, atom.Dd, atom.H1, atom.H2, atom.H3, atom.H4, atom.H5, atom.H6,
		atom.Section, atom.Article, atom.Textarea, atom.Body:
		// Outlook makes a paragraph of each line, and of each blank line too.
		t.endLine()
	}
}

func (t *typesetter) text(text []byte) {
	if t.hidden {
		return
	}
	for i := 0; i < len(text); i++ {
		c := text[i]
		switch isSpace := c == ' ' || c == '\t' || c == '\n' || c == '\r'; {
		case isSpace && t.open == 0:
			t.gap = true
			continue
		case bytes.HasPrefix(text[i:], []byte("\u00a0")):
			c, i = ' ', i+1 // the rest of the line may not be in UTF-8
		}
		if t.gap && t.inLine {
			t.out.WriteByte(' ')
		}
		t.out.WriteByte(c)
		t.inLine, t.gap = c != '\n', false
	}
}
