package cdb

import (
	"encoding/binary"
	"iter"

	"github.com/cdrscope/cdrscope/dissect"
)

var be = binary.BigEndian

// Block is a call detail block. Like its record, it is valid until the next is read.
type Block struct {
	Type BlockType
	// Length is what the length field says. It is wrong if Damage says so.
	Length int
	Damage Damage
	// Unread is what follows the last whole element: nothing, unless it is damaged.
	Unread []byte
	// Last says that the input ends with this block.
	Last bool
	// Release is from the file's header, or zero if none was read.
	Release Release
	// Present is the catalogue's elements that the block holds.
	Present Set
	// Misfits are the elements that differ from their description, in order.
	Misfits []Misfit

	// name words the last type that was named, as most blocks are of one.
	named BlockType
	name  string

	record *dissect.Record
	custom dictionary
	whole  []byte      // the record's octets up to any broken element
	starts [256]uint16 // by slot, where each element in Present first begins
	// times has, by timeSlot, each timepoint in Present in milliseconds: 0 if it is unset or not valid.
	times [32]int64
}

// Decode reads octets as one block, whatever its length says. The block has no fields.
func Decode(octets []byte) *Block {
	b := new(Block)
	b.decode(octets)
	return b
}

// Damage is the way in which a block's framing does not hold.
type Damage uint8

// The kinds of damage.
const (
	Intact         Damage = iota
	ElementOverrun        // an element runs past the end of the block
	ZeroFilled            // zeros stand where an element is due
	CutOff                // the input ends before the block does
	TooLong               // the next block begins before this one's length is used up
	TooShort              // the block's elements go on past its length
)

// Element is one element of a block.
type Element struct {
	Tag   Tag
	Start int // of its tag, in the record's Data
	Value []byte
}

func elementAt(data []byte, start int) Element {
	value := start + HeaderSize
	return Element{Tag(be.Uint16(data[start:])), start, data[value : value+int(be.Uint16(data[start+2:]))]}
}

// Elements yields the block's elements in order, up to any broken one.
func (b *Block) Elements() iter.Seq[Element] {
	return func(yield func(Element) bool) {
		for at := HeaderSize; at < len(b.whole); {
			element := elementAt(b.whole, at)
			if !yield(element) {
				return
			}
			at += HeaderSize + len(element.Value)
		}
	}
}

// Broken returns the element at which reading stopped, with what there is of
// its value, and the length that it claims. It has no tag if even that is cut.
func (b *Block) Broken() (element Element, claimed int) {
	element.Start = len(b.whole)
	if len(b.Unread) >= HeaderSize {
		element.Tag, element.Value = Tag(be.Uint16(b.Unread)), b.Unread[HeaderSize:]
		claimed = int(be.Uint16(b.Unread[2:]))
	}
	return element, claimed
}

// Element returns the first element with the tag.
func (b *Block) Element(tag Tag) (Element, bool) {
	if known := tag.Type(); known != nil {
		if !b.Present.has(known.slot) {
			return Element{}, false
		}
		return elementAt(b.whole, int(b.starts[known.slot])), true
	}
	for element := range b.Elements() {
		if element.Tag == tag {
			return element, true
		}
	}
	return Element{}, false
}

// Has reports whether the block holds an element with the tag.
func (b *Block) Has(tag Tag) bool {
	_, found := b.Element(tag)
	return found
}

// OpensWith reports whether those of the catalogue's tags that the block holds
// are its first elements, in that order.
func (b *Block) OpensWith(tags ...Tag) bool {
	at := HeaderSize
	for _, tag := range tags {
		if slot := tag.Type().slot; b.Present.has(slot) {
			if int(b.starts[slot]) != at {
				return false
			}
			at += HeaderSize + b.lengthAt(at+HeaderSize)
		}
	}
	return true
}

// valueAt returns the value of an element that is in Present.
func (b *Block) valueAt(slot uint8) []byte {
	start := int(b.starts[slot]) + HeaderSize
	return b.whole[start : start+b.lengthAt(start)]
}

// lengthAt returns the length of the value that starts at a place.
func (b *Block) lengthAt(start int) int { return int(b.whole[start-2])<<8 | int(b.whole[start-1]) }

// fitting returns the value of one of the catalogue's elements, or nil if it is
// absent or of a wrong length.
func (b *Block) fitting(tag Tag) []byte {
	known := tag.Type()
	if known == nil || !b.Present.has(known.slot) {
		return nil
	}
	if value := b.valueAt(known.slot); known.Fits(len(value)) {
		return value
	}
	return nil
}

// Uint reads an element as an integer, if it is there and of the right length.
func (b *Block) Uint(tag Tag) (uint64, bool) {
	value := b.fitting(tag)
	return bigEndian(value), value != nil
}

// Text reads an element of characters or digits, without any padding. It is
// empty if the element is absent.
func (b *Block) Text(tag Tag) string {
	element, _ := b.Element(tag)
	return unpadded(element.Value)
}

// Cause returns the block's reason code, in either variant.
func (b *Block) Cause() (Cause, bool) {
	word, found := b.Uint(ANSICause)
	if !found {
		word, found = b.Uint(ITUCause)
	}
	return Cause(word), found
}

// CallID returns the octets that identify the block's call: its correlator, or
// failing that its call reference. It is nil if neither has a value but zero.
func (b *Block) CallID() []byte {
	if id := b.fitting(Correlator); !isZero(id) {
		return id
	}
	if id := b.fitting(CallReference); !isZero(id) {
		return id
	}
	return nil
}

// IsInterim reports whether the block says that more will follow for its call.
func (b *Block) IsInterim() bool {
	interim, _ := b.Uint(Interim)
	return interim == 1
}

// IsZero reports whether the block holds an element, of the right length, that is all zeros.
func (b *Block) IsZero(tag Tag) bool {
	value := b.fitting(tag)
	return value != nil && isZero(value)
}

func isZero(octets []byte) bool {
	for _, octet := range octets {
		if octet != 0 {
			return false
		}
	}
	return true
}

// Group returns the field that covers the whole of an element.
func (b *Block) Group(element Element) dissect.Field {
	for field := range b.record.Fields() {
		if field.Start() == element.Start {
			return field
		}
	}
	return dissect.Field{}
}

// Field returns the field of an element's value.
func (b *Block) Field(element Element) dissect.Field {
	if group := b.Group(element); group.Exists() {
		return valueIn(group)
	}
	return dissect.Field{}
}
