package hextext

import (
	"encoding/base64"
	"fmt"
	"strings"

	"github.com/cdrscope/cdrscope/dissect/lazy"
)

// uuOpening is the line with which uuencode opens a file, in its own digits or in base64.
var uuOpening = lazy.Regexp(`^begin(-base64)? [0-7]{3,4} (\S.*)$`)

var uuDigits = base64.NewEncoding("`!\"#$%&'()*+,-./0123456789:;<=>?@ABCDEFGHIJKLMNOPQRSTUVWXYZ[\\]^_").WithPadding(base64.NoPadding)

// uuReader reads one uuencoded file, from its "begin" line to its "end".
type uuReader struct {
	*Reader
	// margin is the quoting before "begin". A row may itself open with > or a space.
	margin string
	begun  bool
	// graves says that zero is written `, so that no mailer can have trimmed a row.
	graves bool
}

func (r *uuReader) read(l *line) (Piece, error) {
	isLast := r.lines.peek(0).text == ""
	switch {
	case isLast && l.text != "end":
		return Piece{}, l.fault(`the uuencoded file has no "end" line, so it is cut short; ask for it again, as an attachment`)
	case !r.begun:
		r.begun, r.margin = true, l.raw[:strings.Index(l.raw, "begin")]
		return Piece{}, nil
	case isLast:
		return Piece{}, nil
	}
	row := strings.TrimRight(strings.TrimPrefix(l.raw, r.margin), " \t")
	const checkDigits = 2 // which some encoders add to each row
	if row == "" {
		return Piece{}, nil
	}
	size := int(row[0]-' ') & 0x3F
	due := (size + 2) / 3 * 4
	r.graves = r.graves || strings.Contains(row, "`")
	isShort := r.graves && len(row) < 1+(size*4+2)/3
	octets, err := uuDigits.DecodeString(strings.ReplaceAll(fmt.Sprintf("%-*.*s", due, due, row[1:]), " ", "`"))
	if err != nil || isShort || len(row) > 1+due+checkDigits {
		return Piece{}, l.fault("this row of the uuencoded file is damaged; ask for the file again, as an attachment")
	}
	return Piece{Octets: octets[:size]}, nil
}
