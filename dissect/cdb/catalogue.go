package cdb

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/cdrscope/cdrscope/dissect"
)

// row is one line of the element tables.
type row struct {
	tag   Tag
	name  string // the field's, without "cdb."; ANSI and ITU twins share one
	label string
	form  form
	// in is every block that any of the guide's lists allows it in.
	in blockSet
	// since is the earliest release that any passage gives for it.
	since Release
	about string
}

// retirement is when an element went out of use, and when it came back if it did.
type retirement struct{ from, until Release }

var retirements = map[Tag]retirement{
	3002: {from: r7_4},
	3004: {from: r912},
	4031: {from: r7_3},
	4033: {from: r941},
	4045: {from: r952},
	4046: {from: r7_4, until: r941},
	4047: {from: r7_4, until: r941},
}

// ElementType is what the guide says of one element.
type ElementType struct {
	form
	slot uint8 // its place in the catalogue, and its bit in a Set
	// timeSlot is its place among the timepoints, from 1, or 0 if it is none.
	timeSlot uint8
	group    *dissect.Def

	Tag   Tag
	Label string
	Since Release // zero if the guide does not say
	// Field is the definition of the element's value.
	Field *dissect.Def

	blocks     blockSet
	retirement retirement
	unreadable *dissect.Def // Field, for a value of a length that cannot be read
}

// Catalogue lists the elements that the guide defines, by ascending tag.
var Catalogue []*ElementType

var elementByTag [lastTag - firstTag + 1]*ElementType

// Opening a point code consults the catalogue, whose tables name that function,
// so it cannot be built by a variable's initialiser.
func init() {
	var timepoints uint8
	for _, r := range slices.Concat(ansiElements, ituElements, genericElements, laterElements, fileElements) {
		known := r.define()
		known.slot = uint8(len(Catalogue))
		if known.content == secondContent || known.content == millisecondContent {
			timepoints++
			known.timeSlot = timepoints
		}
		Catalogue = append(Catalogue, known)
		elementByTag[r.tag-firstTag] = known
		Fields = append(Fields, known.Field)
	}
	Fields = append(Fields, subFields...)
	ansiSet = SetWhere((*ElementType).IsANSI)
	ituSet = SetWhere((*ElementType).IsITU)
}

// The elements whose presence shows a block's variant.
var ansiSet, ituSet Set

func (r row) define() *ElementType {
	t := &ElementType{form: r.form, Tag: r.tag, Label: r.label, Since: r.since, blocks: r.in, retirement: retirements[r.tag]}
	field := r.form.def
	field.Name, field.Alias, field.Label = "cdb."+r.name, tagName(r.tag), r.label
	field.About = r.about + " " + t.facts()
	field.Role = cmp.Or(field.Role, r.role())
	t.Field, t.unreadable = &field, unreadable(&field)
	t.group = elementGroup(t)
	return t
}

// The elements that identify a call, and those that number its circuits.
var (
	identifiers = []Tag{CallReference, Correlator}
	circuits    = []Tag{OriginatingMember, TerminatingMember, 4068, 4072}
)

// role takes an element for one of a call's ending unless the guide has it both in the
// block of an answer and in that of a call which was never answered.
func (r row) role() dissect.FieldRole {
	switch {
	case slices.Contains(identifiers, r.tag):
		return dissect.Bookkeeping
	case slices.Contains(circuits, r.tag):
		return dissect.Circuit
	case r.in&in1010 == 0 || r.in&in1030 == 0:
		return dissect.Ending
	}
	return dissect.Attribute
}

// facts words the rest of the row for the field reference.
func (t *ElementType) facts() string {
	text := fmt.Sprintf("Element %d: %s; in %s", t.Tag, t.Lengths(), t.blocks)
	if t.Since != 0 {
		text += "; from release " + t.Since.String()
	}
	if t.retirement.from != 0 {
		text += ", retired in " + t.retirement.from.String()
	}
	if t.retirement.until != 0 {
		text += " and restored in " + t.retirement.until.String()
	}
	return text + "."
}

// MayBeIn reports whether the guide anywhere allows the element in a type of block.
func (t *ElementType) MayBeIn(block BlockType) bool { return t.blocks&block.facts().bit != 0 }

// Blocks words the blocks that may hold the element: "1010, 1030".
func (t *ElementType) Blocks() string { return t.blocks.String() }

// RetiredIn returns the release that retired the element, if it is out of use in
// the given one. An unknown release counts as the latest.
func (t *ElementType) RetiredIn(release Release) (Release, bool) {
	from, until := t.retirement.from, t.retirement.until
	return from, from != 0 && !release.Before(from) && (until == 0 || release.Before(until))
}

// IsANSI reports whether only a controller that is set to ANSI writes the element.
func (t *ElementType) IsANSI() bool { return t.Tag/1000 == 2 }

// IsITU reports whether only a controller that is set to ITU writes the element.
// The form of 3013 says that it comes on ANSI calls too.
func (t *ElementType) IsITU() bool { return t.Tag/1000 == 3 && t.Tag != 3013 }
