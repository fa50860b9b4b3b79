package isup

import (
	"fmt"
	"slices"
	"sync"

	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/isup/internal/form"
	"github.com/cdrscope/cdrscope/dissect/mtp3"
)

// dialect is the fields that differ from one variant to another.
type dialect struct {
	withCIC, withoutCIC *dissect.Def
	cic                 []*dissect.Def
	messageType, code   *dissect.Def
}

var dialects [mtp3.China + 1]dialect

func init() {
	for variant := mtp3.ANSI; variant <= mtp3.China; variant++ {
		dialects[variant] = newDialect(variant)
	}
	listValueFields()
}

func newDialect(variant mtp3.Variant) dialect {
	mask := uint32(cicMasks[variant])
	return dialect{
		withCIC: messageField(Framing{variant, true}), withoutCIC: messageField(Framing{variant, false}),
		cic: []*dissect.Def{
			Fields.Add(dissect.Def{Name: cicFieldName, Label: "Circuit identification code", Role: dissect.Circuit, Type: dissect.Uint, Mask: mask,
				LittleEndian: true, About: "The circuit, between the two point codes, that the message is about."}),
			Fields.Add(*form.Spare(0xFFFF &^ mask).LowFirst().Def),
		},
		messageType: Fields.Add(dissect.Def{Name: TypeFieldName, Label: "Message type", Role: dissect.Ending, Type: dissect.Uint, Size: 1,
			Names: typeNames(variant), Show: showType(variant), Alone: true, About: "What kind of message it is."}),
		code: Fields.Add(dissect.Def{Name: "isup.parameter_type", Label: "Parameter code", Role: dissect.Bookkeeping, Type: dissect.Uint, Size: 1, Hex: true,
			Names: parameterNames[variant], About: "A parameter's name code. That of a mandatory parameter is implied."}),
	}
}

func showType(variant mtp3.Variant) func(dissect.Field) string {
	return func(field dissect.Field) string {
		if f := formats[variant][field.Uint()]; f != nil {
			return fmt.Sprintf("%s, %s (%d)", f.acronym, f.title(), field.Uint())
		}
		if Type(field.Uint()).IsNational() {
			return fmt.Sprintf("for national use (%d)", field.Uint())
		}
		return fmt.Sprintf("not defined (%d)", field.Uint())
	}
}

// spareMessages lend their memory, so that opening a message allocates nothing.
var spareMessages = sync.Pool{New: func() any { return new(Message) }}

func messageField(framing Framing) *dissect.Def {
	return Fields.Add(dissect.Def{Name: "isup", Label: "ISDN User Part", About: "An ISUP message.",
		Holds: []string{"isup", "ansi_isup", "q931", "e164"},
		Lead:  framing.annotateHeader, Leads: []string{cicFieldName, TypeFieldName},
		Parts: func(c *dissect.Cursor) {
			m := spareMessages.Get().(*Message)
			m.Parse(c.Peek(), framing)
			m.annotate(c)
			spareMessages.Put(m)
		}})
}

// Field defines a whole message of the framing.
func (f Framing) Field() *dissect.Def {
	if f.HasCIC {
		return dialects[f.Variant].withCIC
	}
	return dialects[f.Variant].withoutCIC
}

// inOrder returns the parameters in the order of their positions.
func (m *Message) inOrder() []Parameter {
	byPosition := func(a, b Parameter) int { return a.At() - b.At() }
	if slices.IsSortedFunc(m.Parameters, byPosition) {
		return m.Parameters
	}
	return slices.SortedFunc(slices.Values(m.Parameters), byPosition)
}

// annotateHeader records the circuit and the type, and that of any message inside.
func (f Framing) annotateHeader(c *dissect.Cursor) {
	d, octets := &dialects[f.Variant], c.Peek()
	if f.HasCIC {
		c.Bits(cicSize, d.cic...)
	}
	if Type(c.Uint8(d.messageType)) == PAM {
		var m Message
		m.Parse(octets, f)
		if m.Carried != 0 {
			c.Take(d.messageType, 1)
		}
	}
}

// annotate records all that follows the header.
func (m *Message) annotate(c *dissect.Cursor) {
	if len(m.Octets) <= m.TypeAt() {
		return
	}
	base := c.At()
	c.Window(m.TypeAt() + 1)
	if m.Carried != 0 {
		c.Window(1)
	}
	m.remark(c)
	if m.format == nil || m.format.opaque {
		c.Rest(undecodedBody)
		return
	}
	if m.format.head != nil {
		head := c.Window(m.format.headSize)
		m.format.head.Annotate(&head)
	}
	parameters := m.inOrder()
	for len(parameters) > 0 && parameters[0].Placement == Fixed {
		m.annotateParameter(c, parameters[0])
		parameters = parameters[1:]
	}
	if len(m.Parameters) < len(m.format.fixed) {
		c.Rest(dissect.CutShort)
	}
	for i := range m.pointers() {
		if i < len(m.format.variable) {
			c.Take(pointerField, 1)
		} else {
			c.Take(optionalPointerField, 1)
		}
	}
	whole := *c
	// from returns a cursor that stands at a position in the message.
	from := func(at int) *dissect.Cursor {
		*c = whole
		c.Window(base + at - c.At())
		return c
	}
	for _, p := range parameters {
		m.annotateParameter(from(p.At()), p)
	}
	if m.endAt != 0 {
		from(m.endAt).Take(endField, 1)
	}
}

// remark records what Wireshark remarks on a message's structure.
func (m *Message) remark(c *dissect.Cursor) {
	switch {
	case m.format == nil:
		c.Derive(unknownType, 1)
		c.Derive(noOptionalPart, 1)
	case m.format.opaque:
		c.Derive(nationalLayout, 1)
	case m.Type == PAM || m.pointers() == len(m.format.variable):
		c.Derive(noOptionalPart, 1)
	}
	if m.Flaw.Kind == Overrun && m.Parameters[len(m.Parameters)-1].Placement == Optional && m.Parameters[len(m.Parameters)-1].Overruns {
		c.Derive(optionalOverrun, 1)
	}
}

func (m *Message) annotateParameter(c *dissect.Cursor, p Parameter) {
	d, facts := &dialects[m.Variant], m.FactsOf(p)
	group, size := facts.group, int(p.end)-p.At()
	hasValue := p.end > p.start && size <= c.Left() && !c.Short()
	if hasValue {
		group = facts.closedGroup(int(p.start) - p.At())
	}
	inside := c.Group(group, size)
	after := *c
	*c = inside // the form gets c, so that no cursor escapes to the heap
	if p.Placement == Optional {
		c.Take(d.code, 1)
	} else {
		c.Derive(d.code, int64(p.Code))
	}
	if p.Placement != Fixed {
		c.Take(lengthField, 1)
	}
	if !hasValue {
		facts.form.Annotate(c)
	}
	*c = after
}

// closedGroups define a parameter whose value is dissected only if one of its fields
// is asked for, by how many octets of code and length come before it.
type closedGroups [3]dissect.Def

func (f *Facts) closedGroup(headerSize int) *dissect.Def {
	if groups := f.closed.Load(); groups != nil {
		return &groups[headerSize]
	}
	groups := new(closedGroups)
	holds := dissect.NamesIn(slices.AppendSeq([]*dissect.Def{dialects[mtp3.ITU].code, lengthField, form.Undecoded}, f.form.Fields())...)
	for size := range groups {
		groups[size] = *f.group
		groups[size].Holds, groups[size].Parts = holds, func(c *dissect.Cursor) {
			c.Window(size)
			f.form.Annotate(c)
		}
	}
	f.closed.Store(groups)
	return &groups[headerSize]
}
