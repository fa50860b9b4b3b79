package datagram

import "github.com/cdrscope/cdrscope/dissect"

// Lookahead is how much of the stream a [Decoder] must be shown at once.
const Lookahead = 2 * maxNoise

// SmallestCall is the size of the smallest datagram about a call.
const SmallestCall = 34

// Decoder turns one stream into records. It is driven by whoever holds the
// octets: [NewReader] for a file, or a capture for a TCP connection.
type Decoder struct {
	state
	dissector Dissector
	// early says that the octets shown are only those that have come so far.
	early    bool
	record   dissect.Record
	datagram Datagram
	noise    Noise
	annotate func(*dissect.Cursor) // bound once, so that no record allocates
	layouts  [mostTypes][]layout
}

// state is all that a decoder carries from one record to the next.
type state struct {
	framer
	candidates []*Feed // nil once the feed is settled
	surveyed   int64   // the offset up to which the stream has not shown its feed
	sighted    bool    // the survey has met a datagram
	number     int64
	offset     int64
	explained  bool // unframed octets that come next need no finding of their own
}

// NewDecoder returns a decoder for a stream of one of the feeds. Until the
// stream shows which, it takes it for the first.
func NewDecoder(feeds ...*Feed) *Decoder {
	return resume(state{framer: framer{feed: feeds[0]}, candidates: feeds})
}

func resume(s state) *Decoder {
	d := &Decoder{state: s, dissector: s.feed.NewDissector()}
	d.annotate = d.annotateDatagram
	return d
}

// Feed returns the feed that the stream belongs to.
func (d *Decoder) Feed() *Feed { return d.feed }

// Decode returns the record at the start of octets, which must hold
// [Lookahead] octets or else all that remain, and at least one. The caller then
// drops len(Data) octets. The record is valid until the next call.
func (d *Decoder) Decode(octets []byte) *dissect.Record {
	w := window(octets[:min(len(octets), Lookahead)])
	if d.candidates != nil && d.offset >= d.surveyed {
		d.settleFeed(octets)
	}
	if size, damage := d.frame(w); size > 0 {
		d.readDatagram(w, size, damage)
	} else {
		d.readNoise(w)
	}
	d.number++
	d.record.Number, d.record.Offset, d.record.Position = d.number, d.offset, d.offset
	d.offset += int64(len(d.record.Data))
	return &d.record
}

func (d *Decoder) settleFeed(octets []byte) {
	head := octets[:min(len(octets), dissect.HeadSize)]
	feed, evidence := vote(head, d.candidates)
	d.sighted = d.sighted || evidence > noDatagram
	if evidence >= someMessage {
		d.feed, d.dissector = feed, feed.NewDissector()
		clear(d.layouts[:])
	}
	if evidence == fittingMessage || evidence == someMessage && !d.early {
		d.candidates = nil
	}
	// The head may have ended inside a datagram.
	d.surveyed = d.offset + int64(len(head)) - MaxSize
}

func (d *Decoder) readDatagram(w window, size int, damage Damage) {
	g := &d.datagram
	g.Feed, g.Damage, g.Octets, g.ahead = d.feed, damage, w[:size], w[size:]
	g.First, g.Type, g.Length, g.Surplus = d.number == 0, 0, 0, 0
	if size > LengthAt {
		g.Length = w.length()
	}
	if size > TypeAt {
		g.Type = w.kind()
	}
	if size > HeaderSize || damage == Intact {
		g.Message = d.dissector(g.Type, g.data())
	} else {
		g.Message = nil
	}

	d.record.Reset(dissect.Protocol(d.feed.Format), g.Octets)
	d.record.Defer(d.annotate)
	d.record.Content, d.record.Role, d.record.Damaged = g, dissect.Housekeeping, damage != Intact
	if damage != Intact {
		g.Surplus = d.surplus(w[size:])
		d.record.Unjudged = dissect.Unjudged{Why: "damaged datagram", Records: 1}
	} else if g.Message != nil {
		d.record.Role = g.Message.Role()
	}
	d.begun, d.explained = true, g.Surplus > 0
}

// data returns the octets between the header and the data checksum.
func (d *Datagram) data() []byte {
	switch {
	case len(d.Octets) <= HeaderSize:
		return nil
	case d.Damage == Interrupted || d.Damage == Truncated:
		return d.Octets[HeaderSize:] // the checksum never came
	}
	return d.Octets[HeaderSize : len(d.Octets)-1]
}

// Annotate follows Table 2.
func (d *Datagram) Annotate(c *dissect.Cursor) {
	c.Take(SyncField, 2)
	c.Take(d.Feed.Type, 1)
	c.Take(LengthField, 1)
	c.Take(HeaderSumField, 1)
	d.onData = c.Window(len(d.data()))
	if d.Message != nil {
		d.Message.Annotate(&d.onData)
		d.annotateExtras(&d.onData)
	}
	d.onData.Rest(DataField)
	c.Rest(DataSumField)
}

// annotateExtras takes as much of each as there is, so that a rule can see one that is cut short.
func (d *Datagram) annotateExtras(c *dissect.Cursor) {
	for _, extra := range d.Feed.Extras {
		if c.Left() > 0 {
			c.Take(extra.Def, min(extra.Size, c.Left()))
		}
	}
}

// surplus measures the unframed octets after a damaged datagram, if they are
// few enough to be part of it.
func (d *Decoder) surplus(w window) int {
	if size, _ := d.frame(w); size > 0 || len(w) == 0 {
		return 0
	}
	if run := d.nextStart(w, min(len(w), MaxSize+1)); run <= MaxSize {
		return run
	}
	return 0
}

func (d *Decoder) readNoise(w window) {
	size := d.nextStart(w, min(len(w), maxNoise))
	c := d.record.Reset(dissect.Noise, w[:size])
	c.Rest(dissect.Unframed)
	continues := size < len(w) && !w[size:].starts(d.feed)
	d.noise = Noise{Feed: d.feed, Octets: w[:size], Leading: !d.begun, Alone: !d.sighted, Explained: d.explained, Continues: continues}
	d.record.Content, d.record.Damaged = &d.noise, true
	// Up to one datagram's worth at the start is the edge of the capture, and
	// after a damaged datagram it is that datagram's.
	if size > MaxSize || d.begun && !d.explained {
		d.record.Unjudged = dissect.Unread("unframed octets", size, SmallestCall)
	}
	d.explained = continues
}
