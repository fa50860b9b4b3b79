// Package hextext reads octets that were written out as text. Once its quoting and
// markup are off (lines.go), each line is a row, a run or prose:
//
//	row    = [label] offset [group...] [text column]  |  [label] "*"      row.go, dump.go
//	offset = hex, octal or decimal digits, perhaps after 0x or before a colon
//	run    = [label] group (separator group)... [remark]                  group.go, run.go
//	       | [label] string literal, as C and Python write it             string.go
//	       | [label] "Len = " count "[" group... "]"                      libss7.go
//	group  = hex digits | 0x16 | \x16 | $16 | <16> | [16] | 16h; in a row also od's and xxd -b's digits
//	separator = blanks | "," | ":" | "-" | nothing, between marked groups
//	remark = ("#" | "//" | "/*" | ";" | "<-") anything
//	label  = any words; a time, a date, a named number and a digest are never groups
//
// A row is data if its offset adds up. Which runs are data is in bare.go.
//
// A text is read in one notation, which [Survey] works out from its start. Hex with
// a slip in it, or in a second notation, is a [Fault] that names the line. What is
// taken for prose and could be hex is told by [Reader.Remarks].
//
// [Enclosures] finds the files that stand in a text as base64 or uuencoded.
package hextext

import (
	"cmp"
	"fmt"
	"io"
	"strconv"
	"strings"
	"sync"

	"github.com/cdrscope/cdrscope/analyze/input/internal/flow"
)

// Fault is a line that cannot be read with certainty.
type Fault struct {
	Line    int
	Problem string
}

func (f *Fault) Error() string { return fmt.Sprintf("line %d: %s", f.Line, f.Problem) }

// Piece is the octets of one line.
type Piece struct {
	Octets []byte
	Line   int
	// Opens says that a new array, paragraph or dump starts here, and Restarts
	// that it is a dump. Whole says that [Reader.Wants] chose it.
	Opens, Restarts, Whole bool
}

type notation uint8

const (
	dumped notation = iota
	bare
	inSentences // bare, where no line is plainly hex
	units       // libss7's log
	base64Block
	base64Values
	uuencoded
)

// Layout is one reading of a text.
type Layout struct {
	notation notation
	swapped  bool     // groups of several octets are little-endian words
	filler   int      // zeros at the end of the last word that are not data
	labels   []string // each a [Pattern] of what stands before the data on a line
	skipped  int      // lines before the text
}

// After returns the layout for a text that starts after so many lines.
func (l Layout) After(lines int) Layout {
	l.skipped = lines
	return l
}

// IsSignalUnits reports whether the notation holds nothing but MTP2's signal units.
func (l Layout) IsSignalUnits() bool { return l.notation == units }

// String names the notation.
func (l Layout) String() string {
	name := [...]string{dumped: "hex dump", bare: "hex text", inSentences: "hex text",
		units: "libss7 log", base64Block: "base64", base64Values: "base64", uuencoded: "uuencode"}[l.notation]
	if l.swapped {
		name += " in little-endian words"
	}
	return name
}

// Reader decodes a text, as a run of octets or by pieces.
type Reader struct {
	io.Reader
	// Wants, if set, is asked about hex that is too short to be told from a telephone
	// number by its look.
	Wants func(octets []byte) bool

	lines  *lines
	layout Layout
	// decode gives no octets for prose.
	decode func(*line) (Piece, error)
	seen   evidence
	// unread is the first few lines of prose that could be hex, of unreadCount.
	unread      []string
	unreadCount int
	unreadMutex sync.Mutex // a live input is read on a goroutine of its own
	// lateFault is that of data which cannot be read, but spoils no other.
	lateFault error
	// repeated is still to be given so many times, for a dump's "*".
	repeated Piece
	repeats  int64
}

// NewReader returns a reader of the octets in a text of UTF-8 or a code page.
func NewReader(text io.Reader, layout Layout) *Reader {
	r := &Reader{lines: newLines(text), layout: layout}
	r.lines.number = layout.skipped
	r.Reader = flow.Join(func() ([]byte, error) {
		piece, err := r.Next()
		return piece.Octets, err
	})
	switch layout.notation {
	case dumped:
		r.decode = (&dumpReader{Reader: r}).read
	case bare, inSentences:
		r.decode = (&bareReader{Reader: r}).read
	case units:
		r.decode = (&unitReader{Reader: r}).read
	case base64Block, base64Values:
		r.decode = (&base64Reader{Reader: r}).read
	case uuencoded:
		r.decode = (&uuReader{Reader: r}).read
	}
	return r
}

// Next returns the next piece, which is valid until the call after.
func (r *Reader) Next() (Piece, error) {
	for r.repeats == 0 {
		l, err := r.lines.next()
		if err == io.EOF {
			return Piece{}, cmp.Or(r.lateFault, err)
		} else if err != nil {
			return Piece{}, err
		}
		piece, err := r.decode(l)
		if err != nil || len(piece.Octets) > 0 {
			piece.Line = l.number
			return piece, err
		}
		if r.layout.notation < base64Block && opensEnclosure(l, r.lines.peek(0)) {
			r.faultLater(l.fault("an encoded file starts here, among the hex; put it in a file of its own, or delete it"))
		}
	}
	r.repeats--
	return r.repeated, nil
}

func (r *Reader) faultLater(fault error) { r.lateFault = cmp.Or(r.lateFault, fault) }

func (r *Reader) noteUnread(l *line) {
	const mostNamed = 8
	r.unreadMutex.Lock()
	defer r.unreadMutex.Unlock()
	r.unreadCount++
	if len(r.unread) < mostNamed {
		r.unread = append(r.unread, strconv.Itoa(l.number))
	}
}

// Remarks names the lines so far that could hold hex which was not read.
func (r *Reader) Remarks() []string {
	r.unreadMutex.Lock()
	defer r.unreadMutex.Unlock()
	where := "line " + strings.Join(r.unread, ", ")
	switch more := r.unreadCount - len(r.unread); {
	case r.unreadCount == 0:
		return nil
	case more > 0:
		where += fmt.Sprintf(" and %d more", more)
	}
	return []string{"not read, though it could be hex: words on " + where}
}

func (l *line) otherNotation() error {
	return l.fault("this hex is written differently from the rest; put it in a file of its own, or delete it")
}
