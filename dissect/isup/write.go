package isup

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"iter"
	"slices"

	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/mtp3"
)

// Parts is a message as it is put together.
type Parts struct {
	CIC   uint16
	Type  Type
	Fixed []byte
	// Variable has the values of the mandatory variable parameters.
	Variable [][]byte
	// LengthErrors are added to their lengths, by their places.
	LengthErrors map[int]int
	// Optional has whole parameters, each with its code and length first.
	Optional [][]byte
	// Closed says that there is no pointer to an optional part.
	Closed bool
}

// With returns the message with more optional parameters.
func (p Parts) With(parameters ...[]byte) Parts {
	p.Optional = slices.Concat(p.Optional, parameters)
	return p
}

// Octets is [Parts.Encode] for a message that may have any fault, even a pointer that wraps.
func (p Parts) Octets() []byte {
	octets, _ := p.Encode()
	return octets
}

// Encode lays the message out from its circuit code on, and works out its pointers.
func (p Parts) Encode() (octets []byte, err error) {
	octets = append(append(binary.LittleEndian.AppendUint16(nil, p.CIC), byte(p.Type)), p.Fixed...)
	var pointed [][]byte
	for i, value := range p.Variable {
		pointed = append(pointed, append([]byte{byte(len(value) + p.LengthErrors[i])}, value...))
	}
	pointer := len(octets)
	octets = append(octets, make([]byte, len(pointed))...)
	if !p.Closed {
		octets = append(octets, 0)
	}
	if !p.Closed && len(p.Optional) > 0 {
		pointed = append(pointed, append(slices.Concat(p.Optional...), byte(EndOfOptional)))
	}
	for i, part := range pointed {
		distance := len(octets) - pointer - i
		if distance > MaxValueSize {
			err = errors.New("the mandatory parameters are longer than a pointer can reach")
		}
		octets[pointer+i] = byte(distance)
		octets = append(octets, part...)
	}
	return octets, err
}

// HasLayout reports whether the variant's own standard says what messages of the type hold.
func (t Type) HasLayout(variant mtp3.Variant) bool {
	f := formats[variant][t]
	return f != nil && !f.opaque && f.country == ""
}

// Layout returns the parameters that a type must have in a variant, and whether it may
// have others. Always says that it has the pointer to them even where it has none.
func (t Type) Layout(variant mtp3.Variant) (fixed, variable []Code, others, always bool) {
	f := cmp.Or(formats[variant][t], new(format))
	return f.fixed, f.variable, f.optional != noOptional, f.optional == hasOptional
}

// FactsIn returns the facts by which a parameter is written. Names are sent as in ANSI
// ISUP wherever their codes have no other use.
func (c Code) FactsIn(variant mtp3.Variant) *Facts {
	if f := facts[variant][c]; f != nationalParameter || c != PartyInformation && c != GenericName {
		return f
	}
	return facts[mtp3.ANSI][c]
}

// AnnotateValue names the fields of the parameter's value, which the cursor is on.
func (f *Facts) AnnotateValue(c *dissect.Cursor) { f.form.Annotate(c) }

// Fields yields the fields that the parameter's value can have.
func (f *Facts) Fields() iter.Seq[*dissect.Def] { return f.form.Fields() }

// CheckSize refuses a value that no length octet can measure.
func CheckSize(value []byte) error {
	if len(value) > MaxValueSize {
		return fmt.Errorf("a parameter has at most %d octets, and this one would have %d", MaxValueSize, len(value))
	}
	return nil
}

// TypeField defines the message type, with the variant's names.
func (f Framing) TypeField() *dissect.Def { return dialects[f.Variant].messageType }

// CodeField defines a parameter's code, with the variant's names.
func (f Framing) CodeField() *dissect.Def { return dialects[f.Variant].code }
