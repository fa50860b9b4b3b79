package mend

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/cdb"
)

// draft is a block as it will be written, with what has been done to it.
type draft struct {
	// Block has the lengths put right, and the values as they were found.
	*cdb.Block
	octets []byte
	edits  []edit
	// reframed says that a length was wrong, and not as the writer's often are.
	reframed bool
}

// edit is a change that is reported only if its block is kept.
type edit struct {
	Change
	rejected []byte
}

// setLength changes the length in the header, the block's own or an element's, that starts at a place.
func (d *draft) setLength(start, length int, change Change) {
	d.octets = bytes.Clone(d.octets)
	cdb.PutLength(d.octets[start:], length)
	d.Block, d.edits = cdb.Decode(d.octets), append(d.edits, edit{Change: change})
}

// mend puts a block's lengths and elements right, or says why it must be dropped.
func (m *billing) mend(record *dissect.Record, block *cdb.Block) (d draft, whyNot string) {
	d, at := draft{Block: block, octets: record.Data}, placeOf(record)
	switch length := len(record.Data) - cdb.HeaderSize; {
	case block.Damage == cdb.Intact && len(block.Misfits) == 0:
		return d, ""
	case block.Damage == cdb.CutOff && block.Type != cdb.Footer:
		return d, "the file ends inside the block"
	case block.Damage == cdb.Intact || block.Damage == cdb.ElementOverrun || block.Damage == cdb.ZeroFilled:
		if !m.tears.follow(record.Number) {
			d.mendElementLength(at)
		}
		if len(d.Unread) > 0 {
			return d, "the block's elements do not fit it, and no one length would make them"
		}
	case len(block.Unread) > 0 || length > cdb.MaxLength || !m.habits().allow(block, length):
		return d, fmt.Sprintf("the block has %s, not %d, and some may have been lost or added", dissect.Count(length, "octet"), block.Length)
	default:
		d.reframed = !m.habits().isHabitual(block, length)
		d.setLength(0, length, at.mended(framingRule(block), "changed the block's length from %d to %d", block.Length, length))
	}
	if d.Type.IsDefined() {
		m.mendValues(&d, at)
	}
	return d, ""
}

func hasFlaw(block *cdb.Block, flaw cdb.Flaw) bool {
	return slices.ContainsFunc(block.Misfits, func(m cdb.Misfit) bool { return m.Flaw == flaw })
}

// mendElementLength looks for the length of one element with which the rest of the block
// is sound. It takes the shortest, as any longer would swallow whole elements.
func (d *draft) mendElementLength(at place) {
	if len(d.Unread) == 0 && !hasFlaw(d.Block, cdb.WrongLength) {
		return
	}
	suspect, claimed := d.suspect()
	known, value := suspect.Tag.Type(), suspect.Start+cdb.HeaderSize
	if known == nil {
		return
	}
	shortest, longest := known.Length()
	for length := shortest; length <= min(longest, len(d.octets)-value); length++ {
		// A value of no fixed length could take in the wreck of its neighbours.
		octets := d.octets[value : value+length]
		isPlausible := shortest == longest || known.Accepts(octets) && !bytes.Contains(bytes.TrimRight(octets, "\x00"), []byte{0})
		if length != claimed && isPlausible && areKnownElements(d.octets[value+length:]) {
			change := at.mended(framingRule(d.Block), "changed the length of element %s from %d to %d", suspect.Tag, claimed, length)
			d.setLength(suspect.Start, length, change)
			d.reframed = true
			return
		}
	}
}

// suspect returns the first element whose length is not borne out by what it is and what follows it.
func (d *draft) suspect() (suspect cdb.Element, claimed int) {
	for element := range d.Elements() {
		known, next := element.Tag.Type(), d.octets[element.Start+cdb.HeaderSize+len(element.Value):]
		leadsOn := len(next) == 0 || len(next) >= cdb.HeaderSize && isAssigned(cdb.Tag(binary.BigEndian.Uint16(next)))
		if !leadsOn || len(d.Unread) == 0 && known != nil && !known.Fits(len(element.Value)) {
			return element, len(element.Value)
		}
	}
	return d.Broken()
}

func isAssigned(tag cdb.Tag) bool { return tag.Type() != nil || tag.IsCustomer() }

func areKnownElements(octets []byte) bool {
	for len(octets) >= cdb.HeaderSize {
		size := cdb.Framing.Parts.Size(octets)
		if size == 0 || size > len(octets) || !isAssigned(cdb.Tag(binary.BigEndian.Uint16(octets))) {
			return false
		}
		octets = octets[size:]
	}
	return len(octets) == 0
}
