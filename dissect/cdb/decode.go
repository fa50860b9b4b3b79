package cdb

import (
	"cmp"
	"fmt"

	"github.com/cdrscope/cdrscope/dissect"
)

// Flaw is a way in which an element differs from its description.
type Flaw uint8

// The flaws. A value has only the first of them that applies.
const (
	Undefined       Flaw = iota + 1 // neither the guide nor the user defines the tag
	Repeated                        // the block already has as many as it may
	Empty                           // it has no value
	WrongLength                     // its form has no such length
	NotIA5                          // it is text, with an octet above 0x7F
	NotDigits                       // it is a number, with a character that no keypad or signalling has
	BadMilliseconds                 // its milliseconds are 1000 or more
	OutOfRange                      // it is outside a closed list or range
)

// Misfit is an element with a flaw.
type Misfit struct {
	Element
	Flaw Flaw
}

// Stray is a value outside a closed list or range.
type Stray struct {
	Part       *dissect.Def // the sub-field that has it, or nil for the whole value
	At         int          // where that begins in the value
	Found, Due string
}

// Stray says what is wrong with an element that is [OutOfRange].
func (m Misfit) Stray() Stray {
	known := m.Tag.Type()
	if known.content == boundedContent {
		return Stray{Found: fmt.Sprint(bigEndian(m.Value)), Due: known.values.String()}
	}
	stray, _ := known.stray(m.Value)
	return stray
}

// Culprit returns the place in the value of the first octet that makes it
// [NotIA5] or [NotDigits].
func (m Misfit) Culprit() int {
	for i, octet := range m.Value {
		if characterFlaws[octet] == m.Flaw {
			return i
		}
	}
	return 0
}

// characterFlaws says what each octet would do to a number. Signalling has
// digits above nine, which the controller writes as letters.
var characterFlaws = func() (flaws [256]Flaw) {
	for octet := range flaws {
		flaws[octet] = NotDigits
		if octet > lowSeven {
			flaws[octet] = NotIA5
		}
	}
	for _, octet := range "0123456789ABCDEFabcdef*#+" {
		flaws[octet] = 0
	}
	return flaws
}()

// Accepts reports whether the element may have the value.
func (f *form) Accepts(value []byte) bool { return f.flaw(value) == 0 }

// flaw returns what is wrong with a value, or zero.
func (f *form) flaw(value []byte) Flaw {
	if !f.Fits(len(value)) {
		if len(value) == 0 {
			return Empty
		}
		return WrongLength
	}
	switch f.content {
	case boundedContent:
		if !f.values.hold(bigEndian(value)) {
			return OutOfRange
		}
	case millisecondContent:
		if _, valid := timepoint(value); !valid {
			return BadMilliseconds
		}
	case textContent:
		if !isIA5(value) {
			return NotIA5
		}
	case digitContent:
		if !isDialable(value) {
			if !isIA5(value) {
				return NotIA5
			}
			return NotDigits
		}
	}
	if f.stray != nil {
		if _, strays := f.stray(value); strays {
			return OutOfRange
		}
	}
	return 0
}

func isIA5(value []byte) bool {
	var all byte
	for _, octet := range value {
		all |= octet
	}
	return all <= lowSeven
}

func isDialable(value []byte) bool {
	if len(value) >= 8 && areDigits(be.Uint64(value)) {
		value = value[8:]
	}
	var all Flaw
	for _, octet := range value {
		all |= characterFlaws[octet]
	}
	return all == 0
}

// areDigits tests eight characters at once. A digit has the high nibble of 0, and keeps
// it when 6 is added.
func areDigits(characters uint64) bool {
	const each, highNibbles = 0x0101010101010101, 0xF0F0F0F0F0F0F0F0
	return characters&highNibbles == '0'*each && (characters+6*each)&highNibbles == '0'*each
}

// decode gathers in one pass over a block all that the rules need. It reports
// whether the block is plain: its elements fill it, and none is out of the
// ordinary in a way that damage could explain.
func (b *Block) decode(data []byte) (plain bool) {
	var header [HeaderSize]byte // zeros for a field that is cut short
	copy(header[:], data[:len(data)&^1])
	b.Type, b.Length = BlockType(be.Uint16(header[:])), int(be.Uint16(header[2:]))
	b.Present, b.Misfits = Set{}, b.Misfits[:0]
	plain = true
	hasSecondLine := false

	at := b.takeSound(data, min(HeaderSize, len(data)))
	for at+HeaderSize <= len(data) {
		header := be.Uint32(data[at:])
		tag, end := Tag(header>>16), at+HeaderSize+int(header&MaxLength)
		if header == 0 || end > len(data) {
			break
		}
		value := data[at+HeaderSize : end]
		known := tag.Type()
		if known == nil {
			if b.custom.groups[tag] == nil {
				plain = plain && tag.IsCustomer()
				b.Misfits = append(b.Misfits, Misfit{Element{tag, at, value}, Undefined})
			}
			at = b.takeSound(data, end)
			continue
		}

		switch {
		case !b.Present.has(known.slot):
			b.Present.add(known.slot)
			b.starts[known.slot], b.times[known.timeSlot] = uint16(at), 0
		case tag == AMALineNumber && !hasSecondLine:
			hasSecondLine = true
		default:
			b.Misfits, plain = append(b.Misfits, Misfit{Element{tag, at, value}, Repeated}), false
		}
		if flaw := known.flaw(value); flaw != 0 {
			b.Misfits = append(b.Misfits, Misfit{Element{tag, at, value}, flaw})
		}
		at = b.takeSound(data, end)
	}

	b.whole, b.Unread = data[:at], data[at:]
	return plain && len(b.Unread) == 0
}

// takeSound takes elements from a place on, for as long as they plainly have no flaw,
// and returns where it stopped. It calls nothing, so that it runs in registers.
func (b *Block) takeSound(data []byte, at int) int {
	for at+HeaderSize <= len(data) {
		header := be.Uint32(data[at : at+HeaderSize])
		known, start := Tag(header>>16).Type(), at+HeaderSize
		end := start + int(header&MaxLength)
		if known == nil || end > len(data) || b.Present.has(known.slot) || !known.Fits(end-start) || known.stray != nil {
			break
		}
		switch known.content {
		case boundedContent:
			if !known.values.hold(bigEndian(data[start:end])) {
				return at
			}
		case secondContent, millisecondContent:
			unixMilli, valid := timepoint(data[start:end])
			if !valid {
				return at
			}
			b.times[known.timeSlot] = unixMilli
		case digitContent:
			if !isDialable(data[start:end]) {
				return at
			}
		case textContent:
			if !isIA5(data[start:end]) {
				return at
			}
		}
		b.Present.add(known.slot)
		b.starts[known.slot], at = uint16(at), end
	}
	return at
}

func (b *Block) annotate(c *dissect.Cursor) {
	c.Take(b.typeField(), 2)
	c.Take(LengthField, 2)
	for element := range b.Elements() {
		c.Take(b.groupOf(element.Tag), HeaderSize+len(element.Value))
	}
	c.Rest(brokenElement)
}

func (b *Block) groupOf(tag Tag) *dissect.Def {
	if known := tag.Type(); known != nil {
		return known.group
	}
	return cmp.Or(b.custom.groups[tag], otherElement)
}
