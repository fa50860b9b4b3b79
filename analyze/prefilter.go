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
	// clearTo is the position up to which the input is known to hold no further trace.
	clearTo int64
}

const unsearched = -1

func newPrefilter(source *dissect.Source, traces [][]byte) prefilter {
	const sampleSize = 64 << 10
	p, sample := prefilter{source: source, clearTo: unsearched}, source.Peek(0)
	for _, octets := range traces {
		p.traces = append(p.traces, newTrace(octets, sample[:min(len(sample), sampleSize)]))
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
			t.clearTo = from + int64(t.clearIn(ahead))
		}
		p.clearTo = min(p.clearTo, t.clearTo)
	}
}

// trace is a run of octets that is searched for.
type trace struct {
	// The search is for the tail, which opens with the octet that is rarest in the input.
	head, tail []byte
	clearTo    int64 // of this one alone
}

func newTrace(octets, sample []byte) trace {
	rarest, fewest := 0, math.MaxInt
	for i := range octets {
		if count := bytes.Count(sample, octets[i:i+1]); count < fewest {
			rarest, fewest = i, count
		}
	}
	return trace{head: octets[:rarest], tail: octets[rarest:], clearTo: unsearched}
}

// clearIn returns how many of the octets can be read before the trace is whole.
func (t *trace) clearIn(octets []byte) int {
	for at := 0; ; at++ {
		found := bytes.Index(octets[at:], t.tail)
		if found < 0 {
			return len(octets)
		}
		if at += found; bytes.HasSuffix(octets[:at], t.head) {
			return at + len(t.tail) - 1
		}
	}
}
