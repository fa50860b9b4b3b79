package hextext

import (
	"slices"
	"strings"

	"github.com/cdrscope/cdrscope/dissect/lazy"
)

// marking is what is written around each octet.
type marking uint8

const (
	unmarked marking = iota
	literal
	escaped
	dollar
	angled
	bracketed
	suffixed
)

var marks = [...]struct{ before, after string }{
	literal: {"0x", ""}, escaped: {`\x`, ""}, dollar: {"$", ""}, angled: {"<", ">"}, bracketed: {"[", "]"}, suffixed: {"", "h"},
}

// separator is what stands between two groups: a space, a comma, a colon, a dash, or nothing.
type separator byte

const noSeparator separator = 0xFF // it is anything else

func separatorOf(between string) separator {
	switch between {
	case "":
		return 0
	case " ", ":", "-":
		return separator(between[0])
	}
	switch strings.Trim(between, " \t*") { // * makes octets bold
	case "":
		return ' '
	case ",", "-":
		return ','
	}
	return noSeparator
}

// group is a word of hex digits, perhaps with a slip in it.
type group struct {
	digits     string
	start, end int
	marking    marking
	next       separator // before the next group, if that is marked alike
	opensTime  bool      // or a date
}

func groupsIn(text string) []group {
	groups := make([]group, 0, strings.Count(text, " ")+1)
	for at := stampSize(text); at < len(text); {
		g := groupAt(text, at)
		at = g.end + blanks.span(text[g.end:])
		if g.digits == "" {
			continue
		}
		g.next, g.opensTime = noSeparator, strings.HasPrefix(text[g.end:], ":")
		if last := len(groups) - 1; last >= 0 && groups[last].marking == g.marking {
			before := &groups[last]
			before.next = separatorOf(text[before.end:g.start])
			before.opensTime = before.opensTime || before.next == '-'
		}
		groups = append(groups, g)
	}
	return groups
}

// groupAt returns the group that starts at a place in a text. If there is none, it
// has no digits, and ends where the next may start.
func groupAt(text string, at int) group {
	word := firstWord(text[at:])
	if len(word)%2 == 0 && isHex(word) && isNearHex(word) {
		return group{digits: word, start: at, end: at + len(word)}
	}
	for m := literal; m <= suffixed; m++ {
		rest, opens := cutFold(text[at:], marks[m].before)
		inner := firstWord(rest)
		if marks[m].after != "" && len(inner) >= 2 {
			inner = inner[:2]
		}
		rest, closes := cutFold(rest[len(inner):], marks[m].after)
		isWhole := m != suffixed || len(word) == len("16h") && isHex(inner)
		if opens && closes && isWhole && isNearHex(inner) && (len(inner) == 2 || marks[m].after == "") {
			if m == literal && len(inner) == 1 {
				inner = "0" + inner
			}
			return group{digits: inner, start: at, end: len(text) - len(rest), marking: m}
		}
	}
	if isNearHex(word) {
		return group{digits: word, start: at, end: at + len(word)}
	}
	return group{end: at + max(1, len(word))}
}

// cutFold is [strings.CutPrefix] in any case.
func cutFold(text, prefix string) (rest string, found bool) {
	if len(text) < len(prefix) || !strings.EqualFold(text[:len(prefix)], prefix) {
		return "", false
	}
	return text[len(prefix):], true
}

// firstWord keeps 10.0.0.1 and 12/05 whole, so that no part of them passes for a group.
func firstWord(text string) string {
	n := wordLetters.span(text)
	for n > 0 && n+1 < len(text) && (text[n] == '.' || text[n] == '/') && wordLetters[text[n+1]] {
		n += 1 + wordLetters.span(text[n+1:])
	}
	return text[:n]
}

// stamp is a log's time in nothing but digits, with more after it.
var stamp = lazy.Regexp(`^((?:19|20)\d\d[01]\d[0-3]\d ?\d{6}|1\d{9}(?:\d{3})?)[ \t]+\S`)

// stampSize returns the length of such a time at the start of a line, or 0.
func stampSize(text string) int {
	if text == "" || text[0] != '1' && text[0] != '2' || digits.span(text) < len("20071201") {
		return 0
	}
	if found := stamp().FindStringSubmatch(text); found != nil {
		return len(found[1])
	}
	return 0
}

var (
	// numberNames announce a number that is no octet, and modals the word "be".
	numberNames = strings.Fields("len length size count n seq port link line chan channel span slot fd cic")
	modals      = strings.Fields("to should must would will may can")
)

// endsLabel reports whether a word only looks like a group: "len=16", "0-25-2:13", "#12", "to be".
func (g group) endsLabel(text string) bool {
	if g.start == 0 || g.marking != unmarked || len(g.digits) > len("2007") {
		return false
	}
	before, glue := text[:g.start-1], text[g.start-1]
	word := strings.ToLower(before[strings.LastIndexAny(before, " \t-:=,;([")+1:])
	followsClock := strings.Contains(before[max(0, len(before)-len(":00 EST")):], ":") && (isDecimal(word) || strings.HasSuffix(word, "t"))
	switch {
	case !isDecimal(g.digits):
		return g.digits == "a" || g.digits == "d" && glue == '\'' || g.digits == "be" && slices.Contains(modals, word)
	case followsClock && glue == ',':
		return len(g.digits) == len("123") // its milliseconds
	case followsClock && len(g.digits) == len("2007"):
		return glue == ' ' && g.digits >= "1970" && g.digits < "2100"
	}
	return strings.IndexByte("-#@_", glue) >= 0 || glue == ':' && isDecimal(word) || slices.Contains(numberNames, word)
}
