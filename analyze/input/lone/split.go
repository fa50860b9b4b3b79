package lone

import (
	"fmt"
	"io"
	"slices"

	"github.com/cdrscope/cdrscope/analyze/input/internal/hextext"
	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/capture"
	"github.com/cdrscope/cdrscope/dissect/isup"
)

// row is the octets of a line, or of a whole dump.
type row struct {
	octets []byte
	line   int
	// opens says that a blank line or some words come before it, and closed that it
	// is surely all of a message.
	opens, closed bool
}

// splitter cuts a text into messages. A line break may end a message or only wrap
// it, and so may a blank line, so the content decides, and failing that the layout.
type splitter struct {
	text *hextext.Reader
	expectation

	rows []row
	// inDump says that the last row is a dump that may go on.
	inDump bool
	err    error
	// byLines says that the last message had a line to itself.
	byLines bool
}

func newSplitter(text *hextext.Reader, e expectation) *splitter {
	text.Wants = func(octets []byte) bool {
		f := e.identify(octets)
		return f.whole && f.format == e.format
	}
	return &splitter{text: text, expectation: e}
}

// has reads on until row i is complete, and reports whether there is one.
func (s *splitter) has(i int) bool {
	for s.err == nil && (len(s.rows) <= i || len(s.rows) == i+1 && s.inDump) {
		var piece hextext.Piece
		piece, s.err = s.text.Next()
		if s.err == nil {
			s.err = s.add(piece)
		}
	}
	// The fault that ends a dump leaves its message cut short.
	return i < len(s.rows) && (s.err == nil || s.err == io.EOF || !s.inDump || i < len(s.rows)-1)
}

func (s *splitter) add(piece hextext.Piece) error {
	if piece.Restarts || !s.inDump {
		s.inDump = piece.Restarts
		s.rows = append(s.rows, row{line: piece.Line, opens: piece.Opens, closed: piece.Restarts || piece.Whole})
	}
	last := &s.rows[len(s.rows)-1]
	if len(last.octets)+len(piece.Octets) > maxMessage {
		return &hextext.Fault{Line: last.line, Problem: fmt.Sprintf("this message has more than %d octets, the limit for one that is pasted", maxMessage)}
	}
	last.octets = append(last.octets, piece.Octets...)
	return nil
}

// next returns the next message.
func (s *splitter) next() (Message, error) {
	if !s.has(0) {
		return Message{}, s.err
	}
	count := s.rowsInMessage()
	var octets []byte
	for _, r := range s.rows[:count] {
		octets = append(octets, r.octets...)
	}
	if size := s.firstOfSeveral(octets); size > 0 {
		count--
		octets, s.rows[count].octets = octets[:size], octets[size:]
	}
	s.rows, s.byLines = s.rows[count:], count == 1
	f := s.identify(octets)
	return Message{Octets: octets, Format: f.format, Guessed: !s.named && !f.isMessage(), confidence: f.confidence}, nil
}

// firstOfSeveral returns the size of a message that another follows with no break
// in the text, or 0.
func (s *splitter) firstOfSeveral(octets []byte) int {
	if sip := capture.FitLone(capture.FormatSIP, octets); sip.Opens {
		if sip.Whole && capture.FitLone(capture.FormatSIP, octets[sip.Size:]).Opens {
			return sip.Size
		}
		return 0
	}
	all := s.identify(octets[:min(len(octets), maxUnit)])
	if all.measured || all.whole && len(octets) <= maxUnit {
		return 0
	}
	const shortest = 4 // fewer octets tile by chance, as may the check sequence after a message
	for size := shortest; size < min(len(octets), maxUnit); size++ {
		first := s.identify(octets[:size])
		if !first.whole || first.confidence == dissect.Unlike || first.compare(all) < 0 {
			continue
		}
		for end := size + shortest; end <= min(len(octets), size+maxUnit); end++ {
			if (expectation{first.format, true}).identify(octets[size:end]).confidence > dissect.Unlike {
				return size
			}
		}
	}
	return 0
}

// fits returns the fit of each run of rows from row i on: of one, of two, and so
// on, as far as a message could reach.
func (s *splitter) fits(i int) (fits []fit) {
	var joined []byte
	for j := i; s.has(j) && (j == i || !s.rows[j].closed && !s.rows[i].closed); j++ {
		joined = append(joined, s.rows[j].octets...)
		if len(joined) > maxMessage {
			break
		}
		f := s.identify(joined)
		fits = append(fits, f)
		isHopeless := len(joined) > maxUnit && (f.confidence < dissect.Likely || !f.measured && hasEnded(fits))
		if f.measured && f.whole || isHopeless {
			break
		}
	}
	return fits
}

// hasEnded reports whether more rows than a signal unit fills have gone by since
// the octets were last a whole message, or since they began.
func hasEnded(fits []fit) bool {
	const mostRows = 256
	for i, f := range slices.Backward(fits) {
		if f.whole || len(fits)-i > mostRows {
			return len(fits)-i > mostRows/8
		}
	}
	return false
}

func (s *splitter) rowsInMessage() int {
	fits := s.fits(0)
	if j := s.lastOfWhole(fits); j >= 0 {
		// What a wrapped message has past its end is its own.
		isWrapped := s.has(j+1) && !s.rows[j+1].opens && !s.rows[j].closed && s.wraps(j)
		hasCheckBelow := j+1 < len(fits) && fits[j+1].checked && len(s.rows[j].octets) >= narrowestWrap
		if isWrapped && (hasCheckBelow || !s.startOfMessage(j+1).isMessage()) {
			j++
		}
		return j + 1
	}
	return s.rowsInFaulty(fits)
}

// rowsInFaulty goes by the layout, and by where the next message starts, for one that does not show its end.
func (s *splitter) rowsInFaulty(fits []fit) int {
	const longestHeader = 12 // MTP2, a routing label and a circuit code
	size := 0
	for j, f := range fits[:len(fits)-1] {
		size += len(s.rows[j].octets)
		improves, wraps := slices.MaxFunc(fits[j+1:], fit.compare).compare(f) > 0, s.wraps(j)
		if wraps && len(s.rows[j].octets) < narrowestWrap {
			continue
		}
		next, isPastHeader := s.startOfMessage(j+1), size > longestHeader || f.isup >= isup.Mandatory
		mayEnd, mayEndEarly := !improves && !wraps, isPastHeader && (next.format == f.format || !wraps)
		endsParagraph := s.rows[j+1].opens || s.byLines && j == 0
		if next.isMessage() && (mayEnd || mayEndEarly) || mayEnd && endsParagraph {
			return j + 1
		}
	}
	return len(fits)
}

// lastOfWhole returns the row with which the first rows make a whole message, or -1.
// Short octets may tile by chance, so the paste's own layer comes first, and
// otherwise the first layer that does.
func (s *splitter) lastOfWhole(fits []fit) int {
	last, best := -1, slices.MaxFunc(fits, fit.compare)
	for j, f := range fits {
		// The start of a faulty IAM may tile as a lesser message.
		isLesser := f.confidence < best.confidence || f.isup < isup.MandatoryIAM && best.isup >= isup.MandatoryIAM
		// But a short message before an IAM may also pass for its routing label.
		endsLine := j+1 < len(fits) && !s.wraps(j)
		isOtherLayer := f.confidence > dissect.Unlike && f.format != best.format
		isOwn := isOtherLayer && (f.format == s.format || endsLine) || f.checked && endsLine
		supersedes := last < 0 || !f.checked && (f.format == fits[last].format || f.format == s.format)
		if f.whole && (!isLesser || isOwn) && supersedes {
			last = j
		}
		if f.checked && f.format == s.format && endsLine && best.confidence < dissect.Likely {
			break
		}
	}
	return last
}

// startOfMessage returns the best fit of a message that would start at row i.
func (s *splitter) startOfMessage(i int) (best fit) {
	for _, f := range s.fits(i) {
		// The last octets of a wrapped message may tile by chance, but seldom at its layer.
		isSure := f.confidence >= dissect.Likely || f.whole && (f.format == s.format || s.format == "" || s.rows[i].opens)
		if isSure && (!best.isMessage() || f.compare(best) > 0) {
			best = f
		}
	}
	return best
}

// narrowestWrap is the fewest octets at which tools wrap a line.
const narrowestWrap = 8

// wraps reports whether row j looks as if it were broken for its width alone.
func (s *splitter) wraps(j int) bool {
	const xxdPlain, xxdInclude = 30, 12
	width := len(s.rows[j].octets)
	if len(s.rows[j+1].octets) > width {
		return false
	}
	isUsual := width%narrowestWrap == 0 && width <= 32 || width == xxdPlain || width == xxdInclude
	if j > 0 {
		return isUsual || len(s.rows[j-1].octets) == width
	}
	return isUsual || width < narrowestWrap && len(s.rows[1].octets) == width
}
