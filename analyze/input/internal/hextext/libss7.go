package hextext

import (
	"bytes"
	"strconv"
	"strings"

	"github.com/cdrscope/cdrscope/dissect/lazy"
)

// unitReader reads the debug log of libss7, the stack in Asterisk. It prints
// each signal unit as "Len = 4 [ ff ff 01 00 ]", and then its pieces again,
// each in brackets below its meaning.
type unitReader struct {
	*Reader
	unit []byte
}

var (
	unitOpening  = lazy.Regexp(`\bLen = (\d{1,4}) \[`)
	pieceOpening = lazy.Regexp(`\[ [[:xdigit:]]{2}(?: |$)`)
)

func (r *unitReader) read(l *line) (_ Piece, err error) {
	if at := unitOpening().FindStringSubmatchIndex(l.text); at != nil {
		due, _ := strconv.Atoi(l.text[at[2]:at[3]])
		r.unit, err = r.inBrackets(l, l.text[at[1]:])
		if err == nil && len(r.unit) != due {
			return Piece{}, l.fault("Len is %d, but the brackets hold %d octets; copy the log again", due, len(r.unit))
		}
		return Piece{Octets: r.unit, Opens: true, Restarts: true}, err
	}
	if at := pieceOpening().FindStringIndex(l.text); at != nil {
		piece, err := r.inBrackets(l, l.text[at[0]+1:])
		if !bytes.Contains(r.unit, piece) {
			r.faultLater(l.fault(`this is a piece of a signal unit whose "Len =" line is missing; copy the log from that line on, or delete the pieces`))
		}
		return Piece{}, err
	}
	if found := l.longestRun(); found.isLong() && !found.isDigest("") {
		return Piece{}, l.otherNotation()
	} else if found.isSeveral() && found.separator == ' ' {
		r.noteUnread(l)
	}
	return Piece{}, nil
}

// inBrackets reads up to the closing bracket, which is on a later line if a
// mailer wrapped the log.
func (r *unitReader) inBrackets(l *line, text string) (octets []byte, _ error) {
	const longest = 1 << 12
	for {
		inside, _, closed := strings.Cut(text, "]")
		for word := range strings.FieldsSeq(inside) {
			if len(word) != 2 || !isHex(word) {
				return nil, l.badGroup(word)
			}
			octets = appendHex(octets, word)
		}
		if closed {
			return octets, nil
		}
		text = r.lines.peek(0).text
		if goesOn := hexDigits.span(text) == 2 || strings.HasPrefix(text, "]"); !goesOn || len(octets) > longest {
			return nil, l.fault("the bracket is not closed, so the unit is cut short; copy the log again")
		}
		l, _ = r.lines.next()
	}
}
