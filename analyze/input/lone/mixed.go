package lone

import (
	"io"

	"github.com/cdrscope/cdrscope/analyze/input/internal/hextext"
	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/capture"
)

// Mixed is a text with a feed or a billing file in it, and perhaps messages too,
// as when a ticket sets an IAM beside the record that it led to. Only a paragraph
// or a dump that is a message beyond doubt is taken out of the stream.
type Mixed struct {
	text        *hextext.Reader
	opensRecord func(octets []byte) bool
	// piece is the next to be taken, if it has Times left.
	piece hextext.Piece
	err   error
	rest  []byte
}

// NewMixed returns a reader of the text's octets without its messages. opensRecord tells
// the stream's own records, which may pass for messages.
func NewMixed(text *hextext.Reader, opensRecord func(octets []byte) bool) *Mixed {
	return &Mixed{text: text, opensRecord: opensRecord}
}

// paragraph returns the next, or a part of one that is too long for a message.
func (m *Mixed) paragraph() (p Message, err error) {
	const longest = 4 << 10
	isWhole := false
	for m.err == nil && len(p.Octets) <= longest {
		if m.piece.Times == 0 {
			m.piece, m.err = m.text.Next()
			continue
		}
		opens := m.piece.Opens || m.piece.Restarts
		if opens && len(p.Octets) > 0 {
			break
		}
		p.Octets, isWhole = append(p.Octets, m.piece.Octets...), isWhole || opens
		m.piece.Times, m.piece.Opens, m.piece.Restarts = m.piece.Times-1, false, false
	}
	if len(p.Octets) == 0 {
		return p, m.err
	}
	if isWhole && len(p.Octets) <= longest {
		if f := (expectation{}).identify(p.Octets); f.confidence >= dissect.Likely && f.format != capture.Format && !m.opensRecord(p.Octets) {
			p.Format = f.format
		}
	}
	return p, nil
}

func (m *Mixed) Read(into []byte) (int, error) {
	for len(m.rest) == 0 {
		p, err := m.paragraph()
		if err != nil {
			return 0, err
		}
		if p.Format == "" {
			m.rest = p.Octets
		}
	}
	n := copy(into, m.rest)
	m.rest = m.rest[n:]
	return n, nil
}

// Messages returns the list of the text's messages instead, or nil if it has none.
// A fault in the text ends the list in silence, as the stream tells of it.
func (m *Mixed) Messages() *Listing {
	next := func() (Message, error) {
		for {
			if p, err := m.paragraph(); err != nil {
				return Message{}, io.EOF
			} else if p.Format != "" {
				return p, nil
			}
		}
	}
	first, err := next()
	if err != nil {
		return nil
	}
	begun := false
	return NewListing(first.Format, func() (Message, error) {
		if begun {
			return next()
		}
		begun = true
		return first, nil
	})
}
