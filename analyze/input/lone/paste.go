package lone

import (
	"io"

	"github.com/cdrscope/cdrscope/analyze/input/internal/hextext"
	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/capture"
)

// Paste is what the start of a text holds, if it is read as lone messages.
type Paste struct {
	expectation
	// Messages counts them, as far as was looked.
	Messages int
	// Sure says that some are lone messages beyond doubt, and Mostly that
	// most of the octets lie in what may be such.
	Sure, Mostly bool
}

// Survey reads the start of a text, which open gives afresh each time. layer is
// that of every message, if it is known.
func Survey(open func() *hextext.Reader, layer dissect.Format) Paste {
	if layer != "" {
		paste, _ := sample(open(), expectation{layer, true})
		return paste
	}
	paste, commonest := sample(open(), expectation{})
	if commonest != "" {
		paste, _ = sample(open(), expectation{format: commonest})
	}
	return paste
}

// sample also returns the layer that the most evidence speaks for.
func sample(text *hextext.Reader, e expectation) (p Paste, commonest dissect.Format) {
	const enough = 8 << 10 // octets
	const byChance = 32    // one octet in so many may lie in an IAM that is none
	evidence := map[dissect.Format]int{}
	all, placed, sure := 0, 0, 0
	for s := newSplitter(text, e); all < enough; p.Messages++ {
		m, err := s.next()
		if err != nil {
			break
		}
		all += len(m.Octets)
		if m.confidence == dissect.Unlike || m.Format == capture.Format {
			continue
		}
		placed += len(m.Octets)
		if m.confidence >= dissect.Likely {
			sure += len(m.Octets)
		}
		evidence[m.Format] += int(m.confidence) * len(m.Octets)
		if evidence[m.Format] > evidence[commonest] {
			commonest = m.Format
		}
	}
	p.expectation, p.Sure, p.Mostly = e, sure*byChance > all, 2*placed > all
	return p, commonest
}

// List returns the messages of the whole text.
func (p Paste) List(text *hextext.Reader) io.Reader {
	return List(p.format, newSplitter(text, p.expectation).next)
}
