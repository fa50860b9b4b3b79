package hextext

import (
	"strconv"
	"strings"
	"unicode/utf8"
)

// row is a line with an offset: "00000010:", "0x0010:", "0000020".
type row struct {
	label  string
	offset string // its digits; empty if the line is no row
	colon  bool
	body   string
}

// row finds the offset at the start of a line, or after a log's label. There it
// must open with 0, to be told from a year or a process.
func (l *line) row() row {
	const longest, longestLabel, longestOffset = 4096, 160, 16 // xxd writes at most 256 octets to a row
	text := l.text
	for rest := text[stampSize(text):]; rest != "" && len(text) <= longest && len(text)-len(rest) <= longestLabel; {
		label := text[:len(text)-len(rest)]
		var word string
		_, word, rest = nextWord(rest)
		offset, colon := strings.CutSuffix(strings.TrimPrefix(word, "0x"), ":")
		isWideEnough := len(offset) >= len("0000") || colon && label == ""
		if !isHex(offset) || !isWideEnough || len(offset) > longestOffset {
			continue
		}
		_, first, _ := nextWord(rest)
		opensBody := first == "" || hexDigits[first[0]] && !strings.HasSuffix(first, ":") || isNearHex(first)
		if opensBody && (label == "" || offset[0] == '0' && isLabel(text, label)) {
			return row{label, offset, colon, rest}
		}
	}
	return row{}
}

// isLabel tells the words that open a line from more of its hex.
func isLabel(text, words string) bool {
	return stampSize(text) > 0 || hexDigits.count(words)+blanks.count(words) < len(words)
}

func (r row) isZero() bool { return strings.TrimLeft(r.offset, "0") == "" }

// isOds reports whether the offset is written as od and hexdump write theirs.
func (r row) isOds() bool { return !r.colon && len(r.offset) >= len("000000") }

// grouping is how a dump writes its groups of digits.
type grouping struct {
	digits int // in a whole group
	base   int
	size   int // octets in a whole group
}

func inHex(digits int) grouping { return grouping{digits + digits%2, 16, (digits + 1) / 2} }

var (
	inBits = grouping{8, 2, 1}
	// inOd is the other groupings of od and hexdump: -b, -d and the plain od's.
	inOd = []grouping{{3, 8, 1}, {5, 10, 2}, {6, 8, 2}}
)

// groups is the groups that open the body of a row. The last of them may be the start of its text column.
type groups struct {
	grouping
	body    string
	octets  []byte // as written: words are not yet swapped
	ends    []int  // of each group in the body
	swapped []byte // the same with each word reversed
}

// read takes groups up to the first word that is none, or a short one.
func (g *groups) read(body string) {
	octets, ends := g.octets[:0], g.ends[:0]
	for at, size := 0, g.digits; size == g.digits; {
		at += blanks.span(body[at:])
		more := octets
		if g.base == 16 {
			more = appendHex(octets, body[at:])
			size = 2 * (len(more) - len(octets))
		} else if n, err := strconv.ParseUint(body[at:min(len(body), at+size)], g.base, 8*g.size); err == nil && at+size <= len(body) {
			more = append(octets, []byte{byte(n >> 8), byte(n)}[2-g.size:]...)
		}
		at += size
		if len(more) == len(octets) || size > g.digits || at < len(body) && !blanks[body[at]] {
			break
		}
		octets, ends = more, append(ends, at)
	}
	g.body, g.octets, g.ends = body, octets, ends
}

// cells is the body of a row, cut into its hex and the rest.
type cells struct {
	octets            []byte
	rest              string
	inOrder, reversed bool // in which order the rest is a text column of the words
}

func (c cells) hasText() bool { return c.inOrder || c.reversed }

// upTo cuts the body after so many groups.
func (g *groups) upTo(count int) cells {
	if count == 0 {
		return cells{rest: g.body}
	}
	return cells{octets: g.octets[:min(count*g.size, len(g.octets))], rest: g.body[g.ends[count-1]:]}
}

func (g *groups) all() cells { return g.upTo(len(g.ends)) }

// beforeText returns the cut that leaves a text column, however much that looks like hex, if one does.
func (g *groups) beforeText() cells {
	for count := len(g.ends); count > 0; count-- {
		c := g.upTo(count)
		c.inOrder = isTextColumn(c.rest, c.octets)
		if g.size > 1 && c.rest != "" {
			g.swapped = append(g.swapped[:0], c.octets...)
			swapWords(g.swapped, g.size)
			c.reversed = isTextColumn(c.rest, g.swapped)
		}
		if c.hasText() {
			return c
		}
	}
	return cells{}
}

// withoutTextColumn takes that off a line with no offset.
func withoutTextColumn(text string) string {
	const widestRow = 256
	if len(text) > widestRow || !strings.Contains(text, "  ") || !hexDigits[text[0]] {
		return text
	}
	g := groups{grouping: inHex(hexDigits.span(text))}
	g.read(text)
	if c := g.beforeText(); strings.HasPrefix(c.rest, "  ") {
		return strings.TrimSuffix(text, c.rest)
	}
	return text
}

// isTextColumn reports whether text shows the octets, bare or in hexdump's or od's frame.
func isTextColumn(text string, octets []byte) bool {
	text = withoutIndent(text)
	last := len(text) - 1
	isFramed := last > 0 && (text[0] == '|' && text[last] == '|' || text[0] == '>' && text[last] == '<')
	return isFramed && depicts(text[1:last], octets) || text != "" && depicts(text, octets)
}

// shown is how a text column shows each octet.
var shown = func() (marks [256]byte) {
	for octet := range marks {
		marks[octet] = '.'
		if ' ' <= octet && octet <= '~' {
			marks[octet] = byte(octet)
		}
	}
	return marks
}()

// depicts leaves spaces aside, as mailers squeeze and trim them. Any mark but a hex digit
// may stand for an octet that is not printable.
func depicts(text string, octets []byte) bool {
	for _, octet := range octets {
		if text != "" && text[0] == shown[octet] {
			text = text[1:]
		} else if octet != ' ' {
			text = withoutIndent(text)
			mark, size := utf8.DecodeRuneInString(text)
			isStandIn := size > 0 && shown[octet] != octet && !hexDigits[text[0]]
			if mark != rune(octet) && mark != '.' && !isStandIn {
				return false
			}
			text = text[size:]
		}
	}
	return withoutIndent(text) == ""
}
