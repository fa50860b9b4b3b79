package cdb

import (
	"fmt"
	"strconv"
	"sync"

	"github.com/cdrscope/cdrscope/dissect"
)

// Fields lists the fields of a billing file. The ANSI and ITU forms of an
// element have one Name, and each its own Alias.
var Fields dissect.Catalog

// The fields of the framing.
var (
	TypeField = Fields.Add(dissect.Def{Name: "cdb.type", Label: "Block type", Role: dissect.Ending, Type: dissect.Uint, Size: 2, Names: blockNames(),
		About: "The tag of the block: 1110 for an end of call."})
	LengthField = Fields.Add(dissect.Def{Name: "cdb.length", Label: "Block length", Type: dissect.Uint, Role: dissect.Length, Size: 2,
		About: "How many octets of elements the block says it has."})
	otherElement = Fields.Add(dissect.Def{Name: "cdb.element", Label: "Element", Tags: "cdb.", Parts: otherElementParts, Show: showElement,
		About: "One element: its tag, its length and its value."})
	TagField = Fields.Add(dissect.Def{Name: "cdb.tag", Label: "Tag", Type: dissect.Uint, Role: dissect.Tag, Size: 2,
		About: "The tag of any element in the block."})
	ElementLengthField = Fields.Add(dissect.Def{Name: "cdb.element_length", Label: "Length", Type: dissect.Uint, Role: dissect.Length, Size: 2,
		About: "How many octets of value an element says it has."})
	overrunField = Fields.Add(dissect.Def{Name: "cdb.unread", Label: "Not read", Type: dissect.Undecoded, Privacy: dissect.PersonalOctets,
		About: "The rest of a block, after an element whose length cannot be right."})

	brokenElement = &dissect.Def{Name: otherElement.Name, Label: "Broken element", Parts: brokenElementParts}
)

func blockNames() dissect.Names {
	names := dissect.Names{}
	for _, facts := range blockCatalogue {
		names[int64(facts.kind)] = facts.name
	}
	return names
}

func tagName(tag Tag) string { return "cdb." + strconv.Itoa(int(tag)) }

// elementGroup defines the field that covers a whole element of one type.
func elementGroup(t *ElementType) *dissect.Def {
	return &dissect.Def{Name: "cdb.element", Label: fmt.Sprintf("Element %d", t.Tag), Caption: t.Field.Label, Heading: 2,
		Holds: dissect.NamesIn(TagField, ElementLengthField, t.Field),
		Parts: func(c *dissect.Cursor) {
			takeHeader(c)
			c.Take(t.fieldFor(c.Left()), c.Left())
		}}
}

// fieldFor returns how to read a value of some length. Text reads at any length,
// so that an overlong name or number is still seen whole.
func (t *ElementType) fieldFor(length int) *dissect.Def {
	if t.Fits(length) || length > 0 && t.MayShow(NotIA5) {
		return t.Field
	}
	return t.unreadable
}

// unreadable is def for a value that is empty or of the wrong length.
func unreadable(def *dissect.Def) *dissect.Def {
	return &dissect.Def{Name: def.Name, Alias: def.Alias, Label: def.Label, Role: def.Role, Type: dissect.Undecoded, Privacy: dissect.PersonalOctets,
		Show: func(f dissect.Field) string {
			if f.Len() == 0 {
				return "empty"
			}
			return fmt.Sprintf("not read, at this length (%x)", f.Octets())
		}}
}

func takeHeader(c *dissect.Cursor) Tag {
	tag := Tag(c.Uint16(TagField))
	c.Uint16(ElementLengthField)
	return tag
}

func otherElementParts(c *dissect.Cursor) {
	tag := takeHeader(c)
	c.Take(undefinedField(tag), c.Left())
}

func brokenElementParts(c *dissect.Cursor) {
	takeHeader(c)
	c.Rest(overrunField)
}

// valueIn returns the last field of an element, which is its value.
func valueIn(element dissect.Field) (value dissect.Field) {
	for value = range element.Fields() {
	}
	return value
}

func showElement(f dissect.Field) string { return valueIn(f).Def().Label }

// undefinedFields holds the definitions made so far for tags that the guide lacks.
var undefinedFields sync.Map

func undefinedField(tag Tag) *dissect.Def {
	def, made := undefinedFields.Load(tag)
	if !made {
		label := "Unknown element"
		if tag.IsCustomer() {
			label = "Customer-defined element"
		}
		def, _ = undefinedFields.LoadOrStore(tag, &dissect.Def{Name: tagName(tag), Label: label, Type: dissect.Octets,
			Privacy: dissect.PersonalOctets, About: "An element that the guide does not define, as hexadecimal."})
	}
	return def.(*dissect.Def)
}
