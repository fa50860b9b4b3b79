package lone

import (
	"io"

	"github.com/cdrscope/cdrscope/analyze/input/internal/flow"
	"github.com/cdrscope/cdrscope/analyze/input/internal/hextext"
	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/capture"
)

// Mixed is a text with a feed or a billing file in it, and perhaps messages too,
// as when a ticket sets an IAM beside the record that it led to. Only a paragraph
// or a dump that is a message beyond doubt is taken out of the stream.
type Mixed struct {
	Text *hextext.Reader
	// OpensRecord tells the stream's own records, which may pass for messages.
	OpensRecord func(octets []byte) bool

	piece hextext.Piece // the next to be taken
	err   error
}

// paragraph returns the next, or a part of one that is too long for a message.
func (m *Mixed) paragraph() (p Message, _ error) {
	const longest = 4 << 10
	for m.err == nil && len(m.piece.Octets) == 0 {
		m.piece, m.err = m.Text.Next()
	}
	opens := m.piece.Opens
	for m.err == nil && len(p.Octets) <= longest && (p.Octets == nil || !m.piece.Opens) {
		p.Octets = append(p.Octets, m.piece.Octets...)
		m.piece, m.err = m.Text.Next()
	}
	if p.Octets == nil {
		return p, m.err
	}
	if opens && len(p.Octets) <= longest {
		if f := (expectation{}).identify(p.Octets); f.confidence >= dissect.Likely && f.format != capture.Format && !m.OpensRecord(p.Octets) {
			p.Format = f.format
		}
	}
	return p, nil
}

// Stream returns the text's octets without its messages.
func (m *Mixed) Stream() io.Reader {
	return flow.Join(func() ([]byte, error) {
		p, err := m.paragraph()
		if p.Format != "" {
			return nil, nil
		}
		return p.Octets, err
	})
}

// NextMessage returns those instead. A fault in the text ends them in silence, as the stream tells of it.
func (m *Mixed) NextMessage() (Message, error) {
	for {
		if p, err := m.paragraph(); err != nil {
			return Message{}, io.EOF
		} else if p.Format != "" {
			return p, nil
		}
	}
}
