package analyze

import (
	"bytes"
	"math"

	"github.com/cdrscope/cdrscope/dissect"
)

// prefilter rules out records that lack the octets which a filter needs: see
// [filter.Filter.Traces]. It searches all that a source has read ahead at once,
// which is far quicker than searching each record.
type prefilter struct {
	source *dissect.Source
	traces []trace
	// clearTo is the position in the input that no trace to come ends at or before.
	clearTo int64
}

type trace struct {
	octets  []byte
	clearTo int64 // of this one alone
}

func newPrefilter(source *dissect.Source, traces [][]byte) prefilter {
	p := prefilter{source: source, clearTo: -1}
	for _, octets := range traces {
		p.traces = append(p.traces, trace{octets, p.clearTo})
	}
	return p
}

// rulesOut reports whether the filter cannot match a record, which must be the latest
// from the source. It knows nothing of octets that were put together from several frames.
func (p *prefilter) rulesOut(record *dissect.Record) bool {
	if p.source.Position() <= p.clearTo {
		return len(record.Buffers) == 0 && record.Stream.Index == 0
	}
	if p.traces != nil {
		p.searchAhead()
	}
	return false
}

// searchAhead finds the next place of each trace that reading has passed.
func (p *prefilter) searchAhead() {
	from, ahead := p.source.Position(), p.source.Peek(0)
	p.clearTo = math.MaxInt64
	for i := range p.traces {
		t := &p.traces[i]
		if t.clearTo < from {
			t.clearTo = from + int64(len(ahead))
			if at := bytes.Index(ahead, t.octets); at >= 0 {
				t.clearTo = from + int64(at+len(t.octets)) - 1
			}
		}
		p.clearTo = min(p.clearTo, t.clearTo)
	}
}
