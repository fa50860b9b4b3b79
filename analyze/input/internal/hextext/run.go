package hextext

import (
	"slices"
	"strings"

	"github.com/cdrscope/cdrscope/dissect/lazy"
)

const (
	// substantial is how many octets make a run hex beyond doubt. A date or a
	// telephone number has fewer.
	substantial = 8
	// shortestMessage is a circuit code and a type.
	shortestMessage = 3
)

// run is groups that are written alike and stand side by side.
type run struct {
	label, tail string // the rest of the line, before and after
	marking     marking
	separator   separator
	groups      int
	width       int // of the first group
	octets      []byte
	mixed       bool  // it has both letters and digits, as neither words nor numbers do
	fault       error // of its first slip
}

var (
	codeComment = lazy.Regexp(`/\*.*?\*/(?:[ ,]|$)`)
	remarkMark  = lazy.Regexp(`^,?(?:\s*(?:#|//|/\*)|\s+(?:;|<-|\s[>|]))`)
)

// findRuns returns the runs in a line, up to any remark.
func (l *line) findRuns() []run {
	if l.runs != nil {
		return l.runs
	}
	text := withoutTextColumn(l.text)
	if strings.Contains(text, "/*") && strings.Contains(text, "0x") {
		text = codeComment().ReplaceAllString(text, " ")
	}
	l.runs = []run{}
	for groups := groupsIn(text); len(groups) > 0; {
		if groups[0].endsLabel(text) {
			groups = groups[1:]
			continue
		}
		size := runSize(groups)
		found := l.runOf(text, groups[:size])
		l.runs, groups = append(l.runs, found), groups[size:]
		mayHaveRemark := len(groups) > 0 && !found.isTime() && (!found.hasLabel() || found.isSeveral())
		if mayHaveRemark && remarkMark().MatchString(found.tail) {
			break
		}
	}
	return l.runs
}

// runSize returns how many of the groups make a run with the first.
func runSize(groups []group) int {
	first, usual := groups[0], groups[0].next
	for i, g := range groups[1:] {
		before := groups[i].next
		wider := len(g.digits) - len(first.digits)
		isAlike := -1 <= wider && wider <= 1 // but for a slip
		goesOn := before == usual && before != noSeparator
		switch {
		case first.marking != unmarked:
		case usual != ' ': // pairs, up to a cell of a table that has spaces of its own
			isCell := usual == ',' && g.next == ' '
			goesOn = goesOn && !isCell && len(first.digits) <= 2 && isAlike
		case g.opensTime:
			goesOn = false
		case first.start == 0: // a line of hex may be cut into fields
			goesOn = before == ' ' || before == ','
		default: // only the last group may be short
			goesOn = goesOn && (isAlike || wider < 0 && g.next != ' ')
		}
		if !goesOn {
			return i + 1
		}
	}
	return len(groups)
}

func (l *line) runOf(text string, groups []group) run {
	first, last := groups[0], groups[len(groups)-1]
	r := run{label: text[:first.start], tail: text[last.end:], marking: first.marking, groups: len(groups), width: len(first.digits)}
	if len(groups) > 1 {
		r.separator = first.next
		r.tail = strings.TrimPrefix(r.tail, string(rune(r.separator)))
	}
	r.octets = make([]byte, 0, (last.end-first.start+1)/2)
	hasLetter, hasDigit := false, false
	for _, g := range groups {
		isNumber := g.marking == literal && len(groups) == 1 && len(g.digits) > len("12345678")
		switch {
		case r.fault != nil:
		case len(g.digits)%2 == 1 || !isHex(g.digits):
			r.fault = l.badGroup(g.digits)
		case g.marking != unmarked && len(g.digits) > 2 && !isNumber:
			r.fault = l.fault("%.24q is not one octet, so the order of its octets is unknown; write each on its own", text[g.start:g.end])
		}
		size := len(r.octets) + len(g.digits)/2 // a group with a slip counts for that too
		r.octets = appendHex(r.octets, g.digits)[:size]
		hasLetter, hasDigit = hasLetter || hexLetters.count(g.digits) > 0, hasDigit || digits.count(g.digits) > 0
	}
	r.mixed = hasLetter && hasDigit
	return r
}

// longestRun returns the zero run if there is none.
func (l *line) longestRun() (longest run) {
	for _, r := range l.findRuns() {
		isLonger := len(r.octets) > len(longest.octets) || r.isPairs() && !longest.isPairs() && len(longest.octets) <= 2
		if longest.groups == 0 || longest.isTime() || isLonger && !r.isTime() {
			longest = r
		}
	}
	return longest
}

// Quotes and brackets may stand around a run.
const openers, closers = "\"'`([{* \t", "\"'`)]}*.,;+\\ \t"

// ownLabel is the label without what opens the run.
func (r run) ownLabel() string { return strings.TrimRight(r.label, openers) }

func (r run) hasLabel() bool { return r.label != "" && r.ownLabel() != "" }

// endsLine reports whether no words follow the run, save in a remark or another cell of a table.
func (r run) endsLine() bool {
	tail := strings.TrimPrefix(r.tail, "'H") // of ASN.1
	if tail == "" || strings.Trim(tail, closers) == "" {
		return r.groups > 0
	}
	cell := strings.TrimLeft(tail, `" `)
	endsCell := cell[0] == ';' || cell[0] == '|' || cell[0] == ',' && !blanks[cell[1]]
	return endsCell && r.hasLabel() || remarkMark().MatchString(strings.TrimLeft(tail, "\"')]}"))
}

func (r run) standsAlone() bool { return !r.hasLabel() && r.endsLine() }

func (r run) isPairs() bool { return r.width == 2 && !r.isTime() }

// isTime also holds for a date of three pairs.
func (r run) isTime() bool {
	hasMilliseconds := r.groups == 4 && r.fault != nil
	return (r.separator == ':' || r.separator == '-') && (r.groups <= 3 || hasMilliseconds) && !r.mixed
}

// isSubstantial also takes a shorter run that can be no number: a heartbeat has five octets.
func (r run) isSubstantial() bool {
	const shortest = 5
	return len(r.octets) >= substantial || len(r.octets) >= shortest && (r.mixed || r.marking != unmarked)
}

// isLong reports whether a run is more than a sentence quotes in passing.
func (r run) isLong() bool {
	const quoted, longestIdentifier = 11, 32
	switch {
	case r.groups == 1:
		return len(r.octets) > longestIdentifier
	case r.marking != unmarked:
		return r.isSubstantial()
	}
	return len(r.octets) > quoted
}

// isSeveral reports whether a run could be the shortest message.
func (r run) isSeveral() bool { return len(r.octets) >= shortestMessage && (r.isPairs() || r.mixed) }

var digestLabel = lazy.Regexp(`(?i)md5|sha-?\d|sha\d*sum|hash|digest|fingerprint|commit|signature|[-_ ]id\b`)

// isDigest goes by the run's label or, for a word of a digest's length, by the prose above or after it.
func (r run) isDigest(above string) bool {
	switch {
	case r.groups != 1 || !r.isSubstantial():
		return false
	case r.hasLabel():
		return digestLabel().MatchString(r.label)
	}
	return slices.Contains([]int{32, 40, 64, 128}, r.width) && (!r.endsLine() || digestLabel().MatchString(above))
}

// isAddress reports whether a run is one number after a label, such as a pointer in a log.
func (r run) isAddress() bool {
	return r.marking == literal && r.groups == 1 && r.width > 2 && len(r.octets) <= 8 && r.hasLabel()
}

func (r run) opensArray() bool {
	label := strings.TrimRight(r.label, " \t")
	return r.marking == literal && (strings.HasSuffix(label, "{") || strings.HasSuffix(label, "["))
}
