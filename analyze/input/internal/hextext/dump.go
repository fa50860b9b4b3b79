package hextext

import (
	"bytes"
	"slices"
	"strconv"
	"strings"
)

// maxRepeat is the most octets that a dump's "*" may stand for.
const maxRepeat = 256 << 20

// dump is one series of rows. Their offsets are checked, so a row that was lost or
// misread does not go unnoticed.
type dump struct {
	groups // of the row last read
	first  row
	indent int
	// counts holds the ways in which the offsets have added up so far.
	counts   []count
	isBare   bool  // the first row has no text column, so none has
	width    int   // octets in a full row, or 0 if that is not known
	length   int64 // octets so far
	previous []byte
}

// count is one way to read a dump's offsets.
type count struct {
	radix int
	start int64
}

// at returns where in the dump a row claims to be, or -1.
func (c count) at(r row) int64 {
	offset, err := strconv.ParseInt(r.offset, c.radix, 64)
	if err != nil || offset < c.start {
		return -1
	}
	return offset - c.start
}

// newDump returns the dump that a row opens, or nil if the row is prose or bare hex that
// opens with a longer number.
func newDump(first, next row, indent int) *dump {
	const odDigits = 7
	d := &dump{first: first, indent: indent}
	for _, radix := range []int{16, 8, 10} {
		start, err := strconv.ParseInt(first.offset, radix, 64)
		if err == nil && (radix != 8 || !first.colon && len(first.offset) == odDigits) {
			d.counts = append(d.counts, count{radix, start})
		}
	}
	gap, word, _ := nextWord(first.body)
	if d.counts == nil || !isHex(word) {
		return nil
	}
	d.chooseGrouping(word, next)
	all := d.all()
	d.isBare = all.rest == "" && d.reaches(next, len(all.octets)) && len(bytes.Trim(all.octets, " ")) > 0
	c, _ := d.cut(first.body)
	size := len(c.octets)
	// Follow Stream ends a row with each segment, so only a usual width is taken for full.
	if size%16 == 0 && d.reaches(next, size) {
		d.width = size
	}

	isSetApart := first.colon || len(first.offset) != d.digits || gap > 1
	isExcerpt := first.label == "" && len(first.offset) >= len("0000") && (first.colon || first.offset[0] == '0')
	var opens bool
	switch {
	case size > shortestMessage && d.reaches(next, size):
		opens = isSetApart || size%8 == 0
	case first.isZero():
		opens = isSetApart && (size >= shortestMessage || len(first.offset) >= len("000000") || c.hasText() || d.resembles(next))
	default: // it has one row, or its second is wrong
		opens = isSetApart && isExcerpt && (size >= substantial || size > shortestMessage && c.hasText())
	}
	if !opens {
		return nil
	}
	return d
}

// chooseGrouping reads the first row, whose first group is given.
func (d *dump) chooseGrouping(word string, next row) {
	for _, d.grouping = range inOd {
		d.read(d.first.body)
		if d.first.isOds() && len(d.ends) > 0 && (d.digits%2 == 1 || len(d.ends) >= min(4, len(strings.Fields(d.body)))) {
			return
		}
	}
	d.grouping = inBits // which are also hex, unless the row adds up so
	d.read(d.first.body)
	if len(d.ends) > 0 && (d.beforeText().hasText() || d.reaches(next, len(d.octets))) {
		return
	}
	d.grouping = inHex(len(word))
	d.read(d.first.body)
}

// resembles reports whether a row's offset is written like the dump's.
func (d *dump) resembles(r row) bool {
	hasGrown := len(r.offset) > len(d.first.offset) && r.offset[0] != '0' && d.length > 0xF
	return r.colon == d.first.colon && (len(r.offset) == len(d.first.offset) || hasGrown)
}

// reaches reports whether a row can stand so many octets after the end of the dump so far.
func (d *dump) reaches(r row, more int) bool {
	return d.resembles(r) && slices.ContainsFunc(d.counts, func(c count) bool { return c.at(r) == d.length+int64(more) })
}

// cut finds where the hex of a row ends: before its text column, or else at the
// dump's width, at a gap where several groups would fit, or with its last group.
func (d *dump) cut(body string) (c cells, isClean bool) {
	d.read(body)
	if len(d.ends) == 0 {
		return d.all(), false
	}
	if !d.isBare {
		if c := d.beforeText(); c.hasText() {
			return c, true
		}
		usual, _, _ := nextWord(d.upTo(1).rest)
		for i := range d.ends {
			c := d.upTo(i + 1)
			gap, word, _ := nextWord(c.rest)
			isSetRight := d.size > 2 && gap+len(word) == d.digits+1 // as xxd -e sets a short last word
			if len(c.octets) == d.width {
				return c, true
			} else if gap > usual+3 && !isSetRight {
				return c, !isHex(word) || len(word)%2 == 0
			}
		}
	}
	gap, word, _ := nextWord(d.all().rest)
	isRemark := word == "" || strings.IndexAny(word, "|>;#<*/") == 0
	return d.all(), isRemark || gap > 1 && !isNearHex(word) && len(word) != d.digits
}

// skip is the fault of a row that is not where its offset says.
func (d *dump) skip(l *line, current row) error {
	c := d.counts[0]
	due := strconv.FormatInt(c.start+d.length, c.radix)
	due = strings.Repeat("0", max(0, len(current.offset)-len(due))) + due
	if at := c.at(current); at > d.length {
		return l.fault("the offset is %s where %s is due, so %d octets are missing before it; copy the whole dump again",
			current.offset, due, at-d.length)
	}
	return l.fault("the offset is %s where %s is due, so rows are repeated or out of order; copy the whole dump again", current.offset, due)
}

// dumpReader reads the dumps in a text.
type dumpReader struct {
	*Reader
	dump    *dump
	follows bool // the line before was of the dump
}

func (r *dumpReader) read(l *line) (Piece, error) {
	d, current, follows := r.dump, l.row(), r.follows
	adjoins := follows && !l.apart
	r.follows = true
	if label, isStar := strings.CutSuffix(l.text, "*"); isStar && follows && d.hasLabel(label) {
		return r.repeat(l)
	}
	isLike := d != nil && d.resembles(current) && !current.isZero()
	isClosing := isLike && current.body == "" && current.offset[0] == '0'
	if isLike && d.reaches(current, 0) && (follows || isClosing || d.sizeOf(current) > 0) {
		return r.take(l, current)
	}
	opened := newDump(current, r.lines.peek(0).row(), l.indent)
	isOwn := isLike && (current.label == "" || d.hasLabel(current.label)) // and not quoted in a sentence
	if isOwn && (adjoins || isClosing || opened != nil || d.sizeOf(current) >= substantial) {
		return Piece{}, d.skip(l, current)
	}
	if opened == nil {
		r.follows = false
		return Piece{}, r.checkProse(l, adjoins)
	}
	r.dump = opened
	switch {
	case adjoins && !current.isZero():
		return Piece{}, d.skip(l, current)
	case adjoins && l.indent != d.indent && d.hasLabel(current.label):
		return Piece{}, l.fault("the dump holds both directions of a connection; in Follow Stream, choose the sender's alone")
	}
	piece, err := r.take(l, current)
	piece.Opens, piece.Restarts = true, true
	return piece, err
}

func (d *dump) hasLabel(label string) bool {
	return Pattern(strings.TrimSpace(label)) == Pattern(d.first.label)
}

// sizeOf returns the most octets that a row could hold.
func (d *dump) sizeOf(r row) int {
	d.read(r.body)
	return len(d.octets)
}

// checkProse refuses hex that stands beside a dump and is no row of it.
func (r *dumpReader) checkProse(l *line, adjoins bool) error {
	const ruler, oneRow = "\x00\x01\x02\x03\x04\x05\x06\x07\x08\x09\x0a\x0b\x0c\x0d\x0e\x0f", 16
	found := l.longestRun()
	if s, isString := l.stringRun(false); isString {
		found = s
	}
	if found.standsAlone() {
		r.seen.runs++
	}
	isQuoted := len(strings.Fields(found.label)) > 1 && len(found.octets) <= oneRow
	looksLikeRow := found.standsAlone() && !found.isTime() || found.isSeveral() && found.groups > 1 && !isQuoted
	switch {
	case string(found.octets) == ruler, found.isDigest("md5"), adjoins && isTextColumn(l.text, r.dump.previous):
	case adjoins && looksLikeRow:
		return l.fault("this row of the dump has no offset that can be read; if a mailer wrapped the dump, send it as an attachment")
	case found.isLong() && !isQuoted, found.standsAlone() && found.isSubstantial() && found.groups > 1:
		return l.otherNotation()
	case l.couldBeData(found):
		r.noteUnread(l)
	}
	return nil
}

func (r *dumpReader) take(l *line, current row) (Piece, error) {
	d := r.dump
	if len(d.counts) > 1 {
		d.counts = slices.DeleteFunc(d.counts, func(c count) bool { return c.at(current) != d.length })
	}
	r.seen.rows++
	r.seen.raise(SetApart)
	if r.seen.rows > 1 || hexLetters.count(current.body) > 0 {
		r.seen.raise(Dense)
	}
	if current.body == "" {
		r.seen.measured = true
		return Piece{}, nil
	}
	c, isClean := d.cut(current.body)
	if !c.hasText() {
		_, word, _ := nextWord(c.rest)
		if !isClean {
			return Piece{}, l.badGroup(word)
		} else if isNearHex(word) {
			r.noteUnread(l)
		}
	}
	d.previous = append(d.previous[:0], c.octets...)
	if d.size > 1 {
		r.seen.wordSize, r.seen.littleHost = d.size, current.isOds()
		r.seen.inOrder = r.seen.inOrder || c.inOrder && !c.reversed
		r.seen.reversed = r.seen.reversed || c.reversed && !c.inOrder
		if r.layout.swapped {
			swapWords(d.previous, d.size)
		}
		d.previous = r.withoutFiller(d.previous)
	}
	d.length += int64(len(d.previous))
	return Piece{Octets: d.previous}, nil
}

// withoutFiller drops the zeros with which od and hexdump fill their last word.
func (r *dumpReader) withoutFiller(octets []byte) []byte {
	d, next := r.dump, r.lines.peek(0).row()
	if next.offset == "" {
		return r.layout.unpadded(octets)
	}
	for _, c := range d.counts {
		filler := d.length + int64(len(octets)) - c.at(next)
		if next.body == "" && filler >= 0 && filler < int64(min(d.size, len(octets))) {
			// The filler is zero, so it shows which end of a word comes last.
			r.seen.reversed = r.seen.reversed || filler > 0 && octets[len(octets)-1] != 0
			return octets[:len(octets)-int(filler)]
		}
	}
	return octets
}

// repeat reads a "*", which stands for more of the row before it.
func (r *dumpReader) repeat(l *line) (Piece, error) {
	d, next, after := r.dump, r.lines.peek(0).row(), r.lines.peek(1).row()
	width := int64(len(d.previous))
	if !d.resembles(next) || width == 0 {
		return Piece{}, l.fault("no offset follows the *, so the number of repeated rows is unknown; copy the dump to its end")
	}
	fitting := slices.DeleteFunc(slices.Clone(d.counts), func(c count) bool {
		return c.at(next) <= d.length || (c.at(next)-d.length)%width != 0
	})
	if after.offset != "" && len(fitting) > 1 {
		c, _ := d.cut(next.body)
		fitting = slices.DeleteFunc(fitting, func(count count) bool {
			filler := int64(len(c.octets)) - (count.at(after) - count.at(next))
			return filler < 0 || filler >= int64(d.size)
		})
	}
	if len(fitting) == 0 {
		return Piece{}, r.lines.peek(0).fault("offset %s is not a whole number of rows after the *; copy the dump again", next.offset)
	}
	end := fitting[0].at(next)
	switch {
	case end != fitting[len(fitting)-1].at(next):
		return Piece{}, l.fault("the offsets could be hex or octal, so the number of repeated rows is unknown; dump it again with -v")
	case end-d.length > maxRepeat:
		return Piece{}, l.fault("the * stands for more than the limit of %d MiB; if that is right, send the file itself", maxRepeat>>20)
	}
	r.repeated, r.repeats = Piece{Octets: d.previous, Line: l.number}, (end-d.length)/width
	d.counts, d.length = fitting, end
	return Piece{}, nil
}
