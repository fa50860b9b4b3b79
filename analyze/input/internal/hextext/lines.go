package hextext

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/lazy"
)

const (
	// MaxLine is the length in octets of the longest line that is read.
	MaxLine = 4 << 20
	// partSize is the length from which a line of nothing but hex or base64 is read
	// in parts, and so has no limit.
	partSize = 16 << 10
)

// line is a line that is not blank, without its quoting, markup and margins.
type line struct {
	number     int
	text, raw  string
	indent     int
	apart      bool  // a blank line comes before it
	start, end int64 // in the text
	runs       []run // nil until they are asked for
}

func (l *line) fault(format string, args ...any) error {
	return &Fault{l.number, fmt.Sprintf(format, args...)}
}

// lines reads a text by lines, and can look a few ahead.
type lines struct {
	scanner    *bufio.Scanner
	number     int
	ahead      []*line
	midLine    bool  // the scanner last gave only a part of a line
	start, end int64 // of what it last gave
}

func newLines(text io.Reader) *lines {
	s := &lines{scanner: bufio.NewScanner(text)}
	s.scanner.Buffer(nil, MaxLine)
	s.scanner.Split(s.split)
	return s
}

func (s *lines) split(data []byte, atEOF bool) (size int, text []byte, _ error) {
	text, size = FirstLine(data)
	mayGoOn := !atEOF && len(data)-len(text) < len("\r\r\n") && !bytes.HasSuffix(data, []byte("\n"))
	if mayGoOn {
		size = partOf(data)
		text = data[:size]
	}
	if size == 0 {
		return 0, nil, nil
	}
	s.number, s.midLine = s.current(), mayGoOn
	s.start, s.end = s.end, s.end+int64(size)
	return size, text, nil
}

// FirstLine returns a text's first line, and its size with its LF, CR LF, CR CR LF or lone CR.
func FirstLine(text []byte) (line []byte, size int) {
	const stride = 256 // keeps the search for one end from running far past the other
	for from := 0; from < len(text); from += stride {
		part := text[from:min(len(text), from+stride)]
		beforeLF, _, _ := bytes.Cut(part, []byte("\n"))
		beforeCR, _, _ := bytes.Cut(beforeLF, []byte("\r"))
		if len(beforeCR) == len(part) {
			continue
		}
		line = text[:from+len(beforeCR)]
		for _, ending := range [...]string{"\n", "\r\n", "\r\r\n", "\r"} {
			if bytes.HasPrefix(text[len(line):], []byte(ending)) {
				return line, len(line) + len(ending)
			}
		}
	}
	return text, len(text)
}

// partOf returns how much of the start of an unfinished line can be read on its own.
func partOf(start []byte) int {
	if len(start) <= 2*partSize {
		return 0
	}
	part := string(start[:partSize])
	switch {
	case isHex(part) || looksLikeBase64(part):
		return partSize
	case hexDigits.count(part)+strings.Count(part, " ")+strings.Count(part, ":") == len(part):
		return strings.LastIndexAny(part, " :") + 1
	}
	return 0
}

// current returns the number of the line that the scanner is in.
func (s *lines) current() int {
	if s.midLine {
		return s.number
	}
	return s.number + 1
}

// peek returns the line i after the one last taken, or an empty one at the end.
func (s *lines) peek(i int) *line {
	for apart := false; len(s.ahead) <= i; {
		if errors.Is(s.scanner.Err(), bufio.ErrTooLong) || !s.scanner.Scan() {
			return &line{}
		}
		raw := Tidied(s.scanner.Text())
		margined := unquoted(withoutMarkup(raw))
		text := withoutIndent(margined)
		l := &line{number: s.number, text: strings.TrimSpace(text), raw: raw,
			indent: len(margined) - len(text), apart: apart, start: s.start, end: s.end}
		apart = l.text == ""
		if !apart {
			s.ahead = append(s.ahead, l)
		}
	}
	return s.ahead[i]
}

func (s *lines) next() (*line, error) {
	if l := s.peek(0); l.text != "" {
		s.ahead = append(s.ahead[:0], s.ahead[1:]...)
		return l, nil
	}
	if errors.Is(s.scanner.Err(), bufio.ErrTooLong) {
		return nil, &Fault{s.current(), fmt.Sprintf("it is longer than the limit of %d MiB; break it into lines", MaxLine>>20)}
	}
	return nil, cmp.Or(s.scanner.Err(), io.EOF)
}

var (
	colours   = lazy.Regexp("\x1b\\[[0-9;?]*[A-Za-z]")
	invisible = strings.NewReplacer("\u00a0", " ", "\u202f", " ", "\u2007", " ", "\u2009", " ", "\u3000", " ",
		"\ufeff", "", "\u200b", "", "\u200e", "", "\u00ad", "", "\x1a", "", "\x00", "", "\x03", "", "\x04", "", "\f", "",
		"\u2018", "'", "\u2019", "'", "\u201c", `"`, "\u201d", `"`)
)

// Tidied takes out what terminals, mailers and word processors put in.
func Tidied(text string) string {
	if printable.span(text) == len(text) {
		return text
	}
	if !utf8.ValidString(text) {
		text = dissect.Latin1([]byte(text))
	}
	return invisible.Replace(colours().ReplaceAllString(text, ""))
}

// unquoted takes off the marks of a quoted e-mail.
func unquoted(text string) string {
	for {
		rest := withoutIndent(text)
		if rest == "" || rest[0] != '>' && rest[0] != '|' {
			return text
		}
		text = strings.TrimPrefix(rest[1:], " ")
	}
}

// tags are those of Jira, forums and HTML, as in {code:none}, [/quote] and <pre>.
var tags = strings.Fields("code noformat quote panel color pre tt b br strong")

// withoutMarkup leaves a string of escapes alone, as there a tag may be data.
func withoutMarkup(text string) string {
	for _, brackets := range [...]string{"{}", "[]", "<>"} {
		if strings.IndexByte(text, brackets[0]) < 0 || strings.Contains(text, `\x`) {
			continue
		}
		parts := strings.Split(text, brackets[:1])
		for i, part := range parts[1:] {
			tag, after, isClosed := strings.Cut(strings.TrimPrefix(part, "/"), brackets[1:])
			if isClosed && slices.Contains(tags, strings.ToLower(tag[:wordLetters.span(tag)])) {
				parts[i+1] = after
			} else {
				parts[i+1] = brackets[:1] + part
			}
		}
		text = strings.Join(parts, "")
	}
	return text
}

// Pattern reduces a label to what stays the same from line to line: a # for each
// number, and one space for each gap.
func Pattern(label string) string {
	var pattern []byte
	for _, c := range []byte(label) {
		if digits[c] {
			c = '#'
		} else if blanks[c] {
			c = ' '
		}
		repeats := len(pattern) > 0 && pattern[len(pattern)-1] == c && (c == '#' || c == ' ')
		if !repeats {
			pattern = append(pattern, c)
		}
	}
	return string(pattern)
}
