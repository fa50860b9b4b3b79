// Package billing encodes Cisco billing files, right or wrong, and generates
// seeded calls for them.
package billing

import (
	"encoding/binary"
	"slices"
	"time"

	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/cdb"
)

var be = binary.BigEndian

// Element is one element. Nothing checks that its value suits its tag.
type Element struct {
	Tag   cdb.Tag
	Value []byte
	// LengthError is added to the length that is written.
	LengthError int
}

// Octets returns an element with exactly the given value.
func Octets(tag cdb.Tag, value ...byte) Element { return Element{Tag: tag, Value: value} }

// Text returns an element of characters or digits.
func Text(tag cdb.Tag, text string) Element { return Octets(tag, []byte(text)...) }

// Uint returns a big-endian integer of up to eight octets, whatever size the tag should have.
func Uint(tag cdb.Tag, size int, n uint64) Element {
	return Octets(tag, be.AppendUint64(nil, n)[8-size:]...)
}

// Integer returns an integer of the size that the catalogue gives its tag.
func Integer(tag cdb.Tag, n uint64) Element {
	_, size := tag.Type().Length()
	return Uint(tag, size, n)
}

// Time returns a timepoint, as fine as the catalogue says that its tag is.
func Time(tag cdb.Tag, at time.Time) Element { return Octets(tag, tag.Type().TimeValue(at)...) }

// AppendRelay appends when a message was received, if it was, and when it was passed on. Their tags are neighbours.
func AppendRelay(elements []Element, received cdb.Tag, at time.Time, transit time.Duration) []Element {
	if at.IsZero() {
		return elements
	}
	return append(elements, Time(received, at), Time(received+1, at.Add(transit)))
}

// Reference returns the reference of a call, which is its time and its sequence number.
func Reference(began time.Time, sequence uint32) Element {
	return Integer(cdb.CallReference, uint64(began.Unix())<<32|uint64(sequence))
}

// Reason returns the ANSI element of a location and a cause of Q.850.
func Reason(location, cause uint8) Element {
	const lastOctet = 0x80
	return Octets(cdb.ANSICause, lastOctet|location, lastOctet|cause)
}

// In returns an ANSI signalling element as it is, or as its ITU counterpart.
func (e Element) In(itu bool) Element {
	if itu {
		e.Tag += cdb.ITUCause - cdb.ANSICause
	}
	return e
}

func padded(tag cdb.Tag, text string) Element {
	value, _ := tag.Type().Field.Encode(nil, dissect.OfString(text)) // any ASCII fits
	return Octets(tag, value...)
}

// Block is one call detail block. Its methods return changed copies.
type Block struct {
	Type     cdb.BlockType
	Elements []Element
	// LengthError is added to the length that is written.
	LengthError int
}

// Opening returns a block with the version and the timepoint that all open with, and then the elements.
func Opening(kind cdb.BlockType, made time.Time, elements ...Element) Block {
	return Block{Type: kind, Elements: append([]Element{Octets(cdb.Version, 1), Time(cdb.Timepoint, made)}, elements...)}
}

// With replaces the elements that have the same tags, and appends the others.
func (b Block) With(elements ...Element) Block {
	b.Elements = slices.Clone(b.Elements)
	for _, element := range elements {
		if i := slices.IndexFunc(b.Elements, func(e Element) bool { return e.Tag == element.Tag }); i >= 0 {
			b.Elements[i] = element
		} else {
			b.Elements = append(b.Elements, element)
		}
	}
	return b
}

// Plus appends elements, even those that the block already has.
func (b Block) Plus(elements ...Element) Block {
	b.Elements = slices.Concat(b.Elements, elements)
	return b
}

// Without removes the elements with the given tags.
func (b Block) Without(tags ...cdb.Tag) Block {
	b.Elements = slices.DeleteFunc(slices.Clone(b.Elements), func(e Element) bool { return slices.Contains(tags, e.Tag) })
	return b
}

// AppendTo appends the block's octets.
func (b Block) AppendTo(data []byte) []byte {
	data = cdb.AppendHeader(data, b.Type, b.size()+b.LengthError)
	for _, e := range b.Elements {
		data = append(cdb.AppendHeader(data, e.Tag, len(e.Value)+e.LengthError), e.Value...)
	}
	return data
}

// Encode returns the octets of blocks, one after another: an excerpt, unless
// they include a header and a footer.
func Encode(blocks ...Block) (data []byte) {
	for _, block := range blocks {
		data = block.AppendTo(data)
	}
	return data
}

// File returns a whole file of release 9.7(3): a header, the blocks, and a footer
// that counts them.
func File(blocks ...Block) []byte {
	return Encode(slices.Concat([]Block{Header(opening)}, blocks, []Block{Footer(opening.Add(time.Hour), len(blocks)+2)})...)
}

// Header returns the header of a file of release 9.7(3).
func Header(opened time.Time) Block {
	return boundary(cdb.Header, opened, Time(cdb.FileStart, opened))
}

// Footer returns the footer of a file with so many blocks, header and footer included.
func Footer(closed time.Time, blocks int) Block {
	return boundary(cdb.Footer, closed, Time(cdb.FileEnd, closed), Integer(cdb.BlockCount, uint64(blocks)))
}

// Closing returns the footer that goes with a header, in the name of its controller, once the
// last block has been made. The count of blocks includes them both.
func (b Block) Closing(lastMade time.Time, blocks int) Block {
	return Footer(lastMade.Add(time.Second-1), blocks).Without(cdb.Host, cdb.SoftwareVersion).Plus(b.only(cdb.Host, cdb.SoftwareVersion)...)
}

func boundary(kind cdb.BlockType, at time.Time, own ...Element) Block {
	return Opening(kind, at, Integer(cdb.CallReference, 0)).Plus(own...).Plus(padded(cdb.Host, "pgw-east"), Release("9.7(3)"))
}

// Release returns the element that names a file's release, such as "9.6(1)".
func Release(release string) Element { return padded(cdb.SoftwareVersion, release) }
