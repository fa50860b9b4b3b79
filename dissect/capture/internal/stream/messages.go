package stream

import (
	"cmp"
	"slices"

	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/capture/internal/field"
	"github.com/cdrscope/cdrscope/dissect/capture/internal/layer"
	"github.com/cdrscope/cdrscope/dissect/capture/internal/reassembly"
)

var segmentField = field.Undecoded("tcp.segment_data", "Segment data", "A piece of a stream, whose messages are dissected in the frames that complete them.")

const (
	// maxHoles is how many holes in one stream may await a retransmission.
	maxHoles = 256
	// longestMessage bounds what is kept of one whose start is in a hole.
	longestMessage = 64 << 10
	// longestMethod is how much of SIP's first word a message may lack, and still be read.
	longestMethod = len("SUBSCRIBE")
)

// messages cuts one direction of a TCP connection into a carrier's messages.
//
// No message waits behind a hole. Each is dissected in the frame that makes it whole,
// and so keeps that frame's time and its place among the other direction's.
type messages struct {
	carrier *layer.Carrier
	name    string // of the stream
	// spans are what has been captured, in order, with a hole between each two.
	spans []*span
	// acknowledged is how far the receiver has come, so that nothing before it is sent again.
	acknowledged int64
	// matters says that the stream has carried ISUP or is likely to.
	matters bool
	read    sizes
}

// span is an unbroken part of a stream. Its ends are sequence numbers that do not wrap.
type span struct {
	start, end int64
	// framed says that it is known where a message begins.
	framed bool
	// head is what came before its first message, and tail what has come since its last.
	head, tail octets
}

// octets are some of a stream, and where they came from.
type octets struct {
	data   []byte
	pieces reassembly.Pieces
}

func (o *octets) add(more octets) {
	if len(more.data) == 0 {
		return
	}
	o.data = append(o.data, more.data...)
	for _, piece := range more.pieces {
		o.pieces.Add(piece)
	}
}

func (o octets) clone() octets { return octets{slices.Clone(o.data), slices.Clone(o.pieces)} }

// take removes the first n, and returns them.
func (o *octets) take(n int) octets {
	taken := octets{o.data[:n:n], o.pieces.Take(n)}
	o.data = o.data[n:]
	if len(o.data) == 0 {
		*o = octets{} // an idle stream holds no memory
	}
	return taken
}

// sizes is how many messages a stream has given, and in how many octets.
type sizes struct{ messages, octets int64 }

func (s *sizes) add(messages, octets int) {
	s.messages += int64(messages)
	s.octets += int64(octets)
}

// messagesIn estimates how many messages were in octets that the capture lacks.
func (s sizes) messagesIn(octets int) int64 {
	usual := int64(64) // until one has been seen
	if s.messages > 0 {
		usual = max(1, s.octets/s.messages)
	}
	return max(1, (int64(octets)+usual/2)/usual)
}

func newMessages(carrier *layer.Carrier, name string, first uint32) *messages {
	start := int64(first)
	return &messages{carrier: carrier, name: name, matters: carrier.Stream.Signalling, acknowledged: start,
		spans: []*span{{start: start, end: start, framed: true}}}
}

func (m *messages) clone() *messages {
	clone := *m
	clone.spans = make([]*span, len(m.spans))
	for i, s := range m.spans {
		clone.spans[i] = &span{s.start, s.end, s.framed, s.head.clone(), s.tail.clone()}
	}
	return &clone
}

func (m *messages) last() *span { return m.spans[len(m.spans)-1] }

// Ahead returns how far a sequence number lies beyond all that has been captured.
func (m *messages) Ahead(sequence uint32) int { return int(int32(sequence - uint32(m.last().end))) }

func (m *messages) unwrap(sequence uint32) int64 { return m.last().end + int64(m.Ahead(sequence)) }

// Acknowledge notes that the receiver has everything before the sequence number.
func (m *messages) Acknowledge(sequence uint32) {
	m.acknowledged = max(m.acknowledged, m.unwrap(sequence))
}

// Held returns how many octets await the rest of their messages.
func (m *messages) Held() (held int) {
	for _, s := range m.spans {
		held += len(s.head.data) + len(s.tail.data)
	}
	return held
}

// add takes the data of a segment, less any that has been captured before. It reports
// whether it came late, into a hole.
func (m *messages) add(p *layer.Payload, sequence uint32) (late bool) {
	start := m.unwrap(sequence)
	end := start + int64(p.Sent())
	segment, isNew := arrived{p.Peek(), p.Piece(), start, end}, false
	for at := start; at < end; {
		next := slices.IndexFunc(m.spans[1:], func(s *span) bool { return s.start > at }) + 1
		stop := end
		if next == 0 {
			next = len(m.spans)
		} else {
			stop = min(end, m.spans[next].start)
		}
		before := m.spans[next-1]
		if at < before.end {
			at = before.end
			continue
		}
		if at > before.end {
			m.spans = slices.Insert(m.spans, next, &span{start: at, end: at})
			next++
		}
		late = late || next < len(m.spans)
		p.Walk.Gap = p.Walk.Gap || late || at > before.end
		m.extend(p, m.spans[next-1], segment, stop)
		if next < len(m.spans) && m.spans[next].start == stop {
			m.join(p, next)
		}
		at, isNew = stop, true
	}
	if !isNew && p.Left() > 0 {
		p.Rest(field.Repeat)
		p.Holds(layer.Repeat)
	}
	m.matters = m.matters || p.Walk.Messages() > 0
	for start < end && len(m.spans) > 1 && m.isFirstHoleLost(start) {
		m.giveUpFirstHole(p.Walk)
	}
	return late
}

// arrived is a segment. It has fewer octets than its ends say if the snap length cut it.
type arrived struct {
	data       []byte
	piece      dissect.Piece
	start, end int64
}

// between returns what was captured of a part of the segment.
func (a arrived) between(from, to int64) octets {
	if from == to {
		return octets{}
	}
	rest := octets{a.data, reassembly.Pieces{a.piece}}
	rest.take(min(int(from-a.start), len(rest.data)))
	return rest.take(min(int(to-from), len(rest.data)))
}

// extend takes a span on to a place in a segment. The messages that lie whole in the
// frame are dissected where they are, and the others in buffers.
func (m *messages) extend(p *layer.Payload, s *span, segment arrived, to int64) {
	from, reportedAsCut := s.end, false
	if from == segment.start && m.interrupts(p, s.tail.data) {
		p.Walk.Fault(layer.OddBody, "the message before this one in the stream %s is shorter than it claims", m.name)
		p.Walk.NotJudged(layer.ShortBody, 1)
		s.tail = octets{}
	}
	if from == segment.start && to == segment.end && len(s.tail.data) == 0 {
		count := dissectWhole(p, m.carrier)
		size := len(segment.data) - p.Left()
		m.read.add(count, size)
		from, s.framed, reportedAsCut = from+int64(size), s.framed || count > 0, count > 0 && p.Left() == 0
	}
	if len(p.Rest(segmentField)) > 0 {
		p.Holds(layer.Fragment)
	}
	captured := segment.between(from, to)
	s.end = to
	s.tail.add(captured)
	m.cut(p, s)
	if snapped := int(to-from) - len(captured.data); snapped > 0 {
		if !reportedAsCut {
			m.reportMissed(p.Walk, snapped, len(s.tail.data))
		}
		s.tail, p.Walk.Gap = octets{}, true
	}
}

// interrupts reports whether a segment opens a new message while one with ISUP in it is
// unfinished. Octets were then taken out of that one, and these are not its end.
func (m *messages) interrupts(segment *layer.Payload, unfinished []byte) bool {
	if len(unfinished) == 0 {
		return false
	}
	measure := m.carrier.Stream.Measure
	if _, begins := measure(segment.Peek()); !begins || !m.holdsISUP(unfinished) {
		return false
	}
	// The new message may have opened before the segment, which then has only the end of its first word.
	size, _ := measure(slices.Concat(unfinished, segment.Peek()))
	return size == 0 || size >= len(unfinished)
}

func (m *messages) holdsISUP(data []byte) bool { return m.carrier.Spot != nil && m.carrier.Spot(data) }

// cut dissects each message that is whole in a span's tail.
func (m *messages) cut(p *layer.Payload, s *span) {
	framing := m.carrier.Stream
	for len(s.tail.data) > 0 && !p.Walk.Full() {
		m.passOver(p.Walk, s)
		size, begins := framing.Measure(s.tail.data)
		if !begins || size == 0 || size > len(s.tail.data) {
			return
		}
		taken, message := s.tail.take(size), p.Inner(0)
		message.Reassembled("TCP", taken.data, taken.pieces)
		dissectMessage(message, m.carrier)
		m.read.add(1, size)
		s.framed = true
	}
}

// passOver takes from a span's tail the octets that begin no message.
func (m *messages) passOver(w *layer.Walk, s *span) {
	framing, size := m.carrier.Stream, 0
	for size < len(s.tail.data) {
		rest := s.tail.data[size:]
		if _, begins := framing.Measure(rest); begins {
			break
		}
		step := framing.Skip(rest)
		if step == 0 {
			break
		}
		size += step
	}
	switch passed := s.tail.take(size); {
	case !s.framed && len(s.head.data) < longestMessage:
		s.head.add(passed)
	case m.holdsISUP(passed.data):
		w.NotJudged(layer.NotCaptured, 1)
	}
}

// join makes one of a span and the one before it, as the hole between them has been filled.
func (m *messages) join(p *layer.Payload, second int) {
	before, after := m.spans[second-1], m.spans[second]
	m.spans, before.end = slices.Delete(m.spans, second, second+1), after.end
	before.tail.add(after.head)
	if !after.framed {
		before.tail.add(after.tail)
		m.cut(p, before)
		return
	}
	m.cut(p, before)
	switch {
	case !before.framed:
		before.head.add(before.tail)
	case len(before.tail.data) > longestMethod && m.matters: // a message ran into what was taken for the next
		p.Walk.NotJudged(layer.NotCaptured, 1)
	}
	before.tail, before.framed = after.tail, true
}

// isFirstHoleLost reports whether nothing is to be expected in it, after a segment that
// starts at a place. A tap may show an acknowledgement before the data, so one is
// believed only when a further segment has come.
func (m *messages) isFirstHoleLost(latest int64) bool {
	holeEnd := m.spans[1].start
	isAcknowledged := m.acknowledged >= holeEnd && latest > holeEnd
	return isAcknowledged || len(m.spans) > maxHoles || m.last().end-holeEnd > reassembly.MaxEarly
}

func (m *messages) giveUpFirstHole(w *layer.Walk) {
	before, after := m.spans[0], m.spans[1]
	m.reportMissed(w, int(after.start-before.end), len(before.tail.data)+len(after.head.data))
	m.spans, after.head, after.framed = m.spans[1:], octets{}, true
}

// reportMissed owns up to octets that the capture lacks, and to the parts of messages beside them.
func (m *messages) reportMissed(w *layer.Walk, missed, beside int) {
	if m.matters {
		w.Fault(layer.Missed, "%s of the stream %s were not captured, nor the messages in them", dissect.Count(missed, "octet"), m.name)
		w.NotJudged(layer.NotCaptured, m.read.messagesIn(missed+beside))
	}
}

// end gives up every hole. So many octets are known to have been sent after the last that was
// captured. It returns how many are left of a message that never ended.
func (m *messages) end(w *layer.Walk, unseen int) (unfinished int) {
	m.matters = m.matters || m.holdsISUP(m.last().tail.data)
	for len(m.spans) > 1 {
		m.giveUpFirstHole(w)
	}
	unfinished = len(m.last().tail.data)
	if unseen > 0 {
		m.reportMissed(w, unseen, unfinished)
	}
	if unseen > 0 || !m.matters {
		return 0
	}
	return unfinished
}

// dissectWhole takes the messages that open a segment, and one that the snap
// length has cut. It returns how many there were.
func dissectWhole(p *layer.Payload, carrier *layer.Carrier) (count int) {
	for ; !p.Walk.Full(); count++ {
		size, begins := carrier.Stream.Measure(p.Peek())
		whole := 0 < size && size <= p.Left()
		if !begins || !whole && !p.Cut {
			break
		}
		if !whole {
			size = p.Left() + 1
		}
		dissectMessage(p.Inner(size), carrier)
	}
	return count
}

func dissectMessage(p *layer.Payload, carrier *layer.Carrier) {
	p.Walk.BeginPart()
	p.DescendFrom(carrier)
	p.Walk.EndPart()
}

// DissectAll takes a payload that is all of a stream. The last of its messages
// gets whatever is left, as what says where a message ends may be wrong.
func DissectAll(p *layer.Payload, carrier *layer.Carrier) {
	for p.Left() > 0 && !p.Walk.Full() {
		rest := p.Peek()
		size, _ := carrier.Stream.Measure(rest)
		size = cmp.Or(size, len(rest))
		for size < len(rest) {
			if _, begins := carrier.Stream.Measure(rest[size:]); begins {
				break
			}
			size += cmp.Or(carrier.Stream.Skip(rest[size:]), len(rest))
		}
		dissectMessage(p.Inner(size), carrier)
	}
}
