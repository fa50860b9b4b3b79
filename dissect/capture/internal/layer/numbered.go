package layer

import (
	"github.com/cdrscope/cdrscope/dissect/capture/internal/hash"
	"github.com/cdrscope/cdrscope/dissect/capture/internal/reassembly"
)

// linkEnd is the end of a signalling link that sent something.
type linkEnd struct {
	key uint64 // of the link's numbers in the memory
	// end is 0 or 1. It is 0 if the link is undirected: nothing tells its two directions apart.
	end        int
	undirected bool
}

func (p *Payload) linkEnd() linkEnd {
	source, destination := p.linkEnds()
	e := linkEnd{key: hash.Word(source+destination, ^p.Link), undirected: p.Source == nil && p.Direction == EitherWay}
	if p.Direction == Sent || p.Direction == EitherWay && p.Source != nil && source > destination {
		e.end = 1
	}
	return e
}

// LinkNumbers returns what is known of the sequence numbers on the payload's link.
func (p *Payload) LinkNumbers() *reassembly.Link {
	return Recall[reassembly.Link](&p.Walk.Memory, p.linkEnd().key)
}

// Numbered notes the sequence numbers that its link gave the rest of the payload,
// which show whether it has been sent before, or another is missing.
func (p *Payload) Numbered(numbers reassembly.Numbers) {
	if !p.Garbled { // else its receiver discards it, and it is yet to be sent
		p.stands(p.linkEnd().note(p.LinkNumbers(), numbers, p.Message()))
	}
}

func (p *Payload) stands(order reassembly.Order, numbering *reassembly.Numbering) {
	p.numbering, p.Resent = numbering, order == reassembly.Repeated
	p.Walk.Gap = p.Walk.Gap || order == reassembly.AfterGap
}

func (e linkEnd) note(link *reassembly.Link, numbers reassembly.Numbers, m reassembly.Message) (reassembly.Order, *reassembly.Numbering) {
	if e.undirected {
		return link.NoteEitherWay(numbers, m)
	}
	return link.Note(e.end, numbers, m)
}

// units are the signal units that one end sends on an MTP2 interface, on which a probe
// may mix several links.
type units struct {
	linkEnd
	// poll is one of the interface's, in which a survey leaves how many senders it has.
	poll *Poll
	// read finds a unit's numbers in the octets that end with its header.
	read func(before []byte) reassembly.Numbers
}

// NumberedOnInterface is [Payload.Numbered] for the unit whose MTP2 header has just been
// taken. Read finds the numbers in that, here and in the frames that are predicted from this one.
func (p *Payload) NumberedOnInterface(header []byte, read func(before []byte) reassembly.Numbers, poll *Poll) {
	if p.Garbled {
		return
	}
	u := units{p.linkEnd(), poll, read}
	p.stands(u.note(p.Walk, header, p.Message()))
	if l := &p.Walk.lesson; l.active {
		l.active = l.sequenceAt == 0 && l.units == nil
		l.units, l.data = new(u), p.extent()
	}
}

func (u *units) note(w *Walk, before []byte, m reassembly.Message) (order reassembly.Order, numbering *reassembly.Numbering) {
	numbers, link := u.read(before), Recall[reassembly.Link](&w.Memory, u.key)
	sharers, ofOneLink := &link.Sharers[u.end], 1
	if u.undirected {
		ofOneLink = 2
	}
	if senders := max(sharers.Count, u.poll.Sharers); senders > ofOneLink {
		var links [reassembly.MaxSharers / 2]*reassembly.Link
		for i := range (senders + 1) / 2 {
			links[i] = Recall[reassembly.Link](&w.Memory, u.key+uint64(u.end*reassembly.MaxSharers+i))
		}
		order, numbering = reassembly.NoteAmong(links[:], senders, numbers, m)
	} else {
		order, numbering = u.linkEnd.note(link, numbers, m)
	}
	if order != reassembly.Repeated {
		sharers.Note(numbers)
	}
	if w.Horizon != 0 && !u.poll.Settled {
		u.poll.Sharers = max(u.poll.Sharers, sharers.Count)
	}
	return order, numbering
}
