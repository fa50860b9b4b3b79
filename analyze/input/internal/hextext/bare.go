package hextext

import (
	"cmp"
	"encoding/hex"
	"slices"
	"strings"

	"github.com/cdrscope/cdrscope/dissect/lazy"
)

// bareReader reads runs. With no offsets to check them against, it tells data from
// prose by a run's length, its label, and the lines beside it.
type bareReader struct {
	*Reader
	last    run    // of data
	follows bool   // that was on the line before
	spaced  bool   // a blank line came between the last two lines of data
	above   string // the last line of prose
	peer    string // in Wireshark's arrays, the side of the connection
}

var (
	timeLabel = lazy.Regexp(`(?:\d[:.]\d\d|\d{9})[\d:.,]*(?: ?[A-Z]{1,4})?(?: \d{4})?\W*$`)
	dataLabel = lazy.Regexp(`(?i)(?:\b(?:[rt]xd?|recv|received|sent|data|hex|payload|pdu|msu|msg|message|body|bytes?|octets?)\b[^a-z]*|<-+|-+>|<<|>>)\W*$`)
)

func (r *bareReader) read(l *line) (Piece, error) {
	if err := r.refuse(l); err != nil {
		return Piece{}, err
	}
	found := r.choose(l)
	if r.isData(l, found) {
		return r.take(l, found)
	}
	wasBeside := r.follows && !found.hasLabel() && found.groups > 0
	r.follows, r.above = false, l.text
	if r.Wants != nil && found.endsLine() && found.isSeveral() && found.fault == nil && r.Wants(found.octets) {
		return Piece{Octets: found.octets, Opens: true, Whole: true}, nil
	}
	if wasBeside || l.couldBeData(found) {
		r.noteUnread(l)
	}
	return Piece{}, nil
}

func (r *bareReader) refuse(l *line) error {
	if l.text == "*" && r.follows {
		return l.fault("the * stands for repeated rows, and without offsets their number is unknown; dump it again with -v")
	}
	if array, isPeers := strings.CutPrefix(l.text, "char peer"); isPeers {
		peer, _, _ := strings.Cut(array, "_")
		r.peer = cmp.Or(r.peer, peer)
		if r.peer != peer {
			return l.fault("the arrays hold both directions of a connection; in Follow Stream, choose the sender's alone")
		}
	}
	return nil
}

// choose returns the run on a line that may be data.
func (r *bareReader) choose(l *line) run {
	if found, isString := l.stringRun(r.follows && r.last.marking == escaped); isString {
		l.runs = []run{found}
	}
	longest := l.longestRun()
	if len(l.runs) > 1 && !longest.isLong() {
		if i := slices.IndexFunc(l.runs, r.hasKnownLabel); i >= 0 {
			return l.runs[i]
		}
	}
	return longest
}

// hasKnownLabel reports whether a run stands where data does on other lines.
func (r *bareReader) hasKnownLabel(found run) bool {
	return found.hasLabel() && (found.endsLine() || found.isSeveral()) && slices.Contains(r.layout.labels, Pattern(found.ownLabel()))
}

func (r *bareReader) isData(l *line, found run) bool {
	switch {
	case found.groups == 0, found.isAddress(), !r.follows && found.isDigest(r.above):
		return false
	case found.isLong(), found.standsAlone() && found.isSubstantial(): // by its length
		return true
	case r.continues(l, found), r.leads(found): // by the lines beside it
		return true
	case r.hasKnownLabel(found), found.isAnnounced(): // by its label
		return true
	case r.layout.notation == inSentences: // for want of other hex
		isSetOff := !found.hasLabel() || strings.HasSuffix(found.ownLabel(), ":")
		return found.isSubstantial() || found.isSeveral() && found.endsLine() && isSetOff
	}
	opensText, next := r.above == "" && !r.follows, r.lines.peek(0)
	return found.standsAlone() && opensText && (next.text == "" || next.longestRun().standsAlone())
}

// continues reports whether a run carries on the data in the line before.
func (r *bareReader) continues(l *line, found run) bool {
	switch {
	case !r.follows || found.hasLabel() || found.isTime() && found.separator != r.last.separator:
		return false
	case !found.endsLine():
		return !l.apart && (found.groups > 1 && found.separator == r.last.separator || found.mixed)
	}
	isAlike := found.width == 2 && r.last.width == 2 || found.mixed && r.last.groups == 1
	return !l.apart || r.spaced || isAlike
}

// leads reports whether the next line carries on a run.
func (r *bareReader) leads(found run) bool {
	opens := !found.hasLabel() || found.groups > 2 || found.isSubstantial() || found.opensArray()
	if !opens || !found.endsLine() {
		return false
	}
	next := r.lines.peek(0)
	below := next.longestRun()
	isAlike := below.marking == found.marking && (below.separator == found.separator || !found.hasLabel() && !found.isTime() || found.opensArray())
	areNumbers := !found.isPairs() && !below.isPairs() && !below.mixed && !below.isSubstantial()
	return !next.apart && below.standsAlone() && isAlike && !areNumbers
}

// isAnnounced reports whether a short run is data by what a log says before it.
func (found run) isAnnounced() bool {
	if !found.hasLabel() || !found.endsLine() || !found.isPairs() && !found.mixed {
		return false
	}
	isLogged := found.groups > 1 && strings.Count(found.label, ":") > 1
	return timeLabel().MatchString(found.label) || (found.isSeveral() || found.mixed || isLogged) && dataLabel().MatchString(found.label)
}

// couldBeData reports whether a line of prose must not be passed over in silence, for its
// longest run or for many octets in a notation that is not known.
func (l *line) couldBeData(found run) bool {
	isSetOff := found.standsAlone() || found.endsLine() && dataLabel().MatchString(found.label)
	return found.isSeveral() || isSetOff && (found.isPairs() || found.mixed) || len(l.runs) >= substantial && found.isPairs()
}

func (r *bareReader) take(l *line, found run) (Piece, error) {
	last, follows := r.last, r.follows
	r.weigh(found)
	r.last, r.follows, r.spaced = found, true, follows && l.apart
	if err := cmp.Or(found.fault, r.checkRest(l, found)); err != nil {
		return Piece{}, err
	}
	if last.groups > 0 && found.marking != last.marking {
		return Piece{}, l.otherNotation()
	}
	// od -An prints words, with no offsets.
	isWords := (found.width == 4 || found.width == 8) && (found.groups > 1 || follows && last.width == found.width)
	if isWords {
		r.seen.wordSize, r.seen.littleHost = found.width/2, l.indent == 1
		if r.layout.swapped {
			swapWords(found.octets, found.width/2)
		}
		if r.lines.peek(0).longestRun().width != found.width {
			found.octets = r.layout.unpadded(found.octets)
		}
	}
	return Piece{Octets: found.octets, Opens: !follows || l.apart || found.opensArray()}, nil
}

// weigh notes what a run of data shows of the text.
func (r *bareReader) weigh(found run) {
	const mostLabels = 16
	isSpelt := found.groups >= substantial && (found.mixed || found.separator == ' ')
	isNoNumber := found.isSubstantial() && found.mixed && (found.standsAlone() || found.marking != unmarked)
	switch {
	case isSpelt, isNoNumber:
		r.seen.raise(Evident)
	case r.layout.notation == bare:
		r.seen.raise(SetApart)
	}
	if found.hasLabel() && len(found.octets) > 1 && len(r.layout.labels) < mostLabels && !r.hasKnownLabel(found) {
		r.layout.labels = append(slices.Clip(r.layout.labels), Pattern(found.ownLabel()))
	}
}

// checkRest looks at what else is on a line of data, so that no octet is left out in silence.
func (r *bareReader) checkRest(l *line, found run) error {
	isAmbiguous := found.separator == ' ' && strings.HasSuffix(found.label, "=") && isDecimal(hex.EncodeToString(found.octets[:1]))
	if isAmbiguous && found.marking == unmarked && !dataLabel().MatchString(found.label) {
		return l.fault("%.2x could be the first octet or the end of the label; put a colon and a space before the first octet", found.octets[0])
	}
	for _, other := range l.runs {
		isAfter := len(other.label) > len(found.label)
		isAlike := other.marking == found.marking && other.width == found.width
		isSameRun := isAlike && (other.groups > 2 || isAfter && other.marking != unmarked)
		isOtherData := other.isSeveral() && (other.isSubstantial() || other.isPairs()) || isAfter && (other.isPairs() || other.mixed)
		isCutOff := isAlike && other.isPairs() && (other.groups > 1 || other.label == "" && strings.HasPrefix(other.tail, " "))
		switch {
		case other.label == found.label || other.isTime():
		case isSameRun:
			return l.fault("something that is no hex stands among the octets; have every octet printed in hex, on lines without words")
		case isOtherData, isCutOff:
			r.noteUnread(l)
			return nil
		}
	}
	return nil
}
