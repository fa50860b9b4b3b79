package adv800

import (
	"fmt"
	"time"

	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/datagram"
)

// The one class and code that the specification defines (Tables 9 and 10).
const (
	Broadcast   = 0x01
	TextMessage = 0x01
)

// Event is an event message (§4.3).
type Event struct {
	// Complete says that the data was as long as the layout's fixed part.
	Complete bool
	Stamp
	Class, Code uint8
	Parameters  []byte
}

// EventTable is Table 8, up to the parameters.
var EventTable = dissect.Table{DateField, TimeField, EventClassField, EventCodeField}

func (m *Event) read(data []byte) {
	m.Complete = len(data) >= EventHeaderSize
	if !m.Complete {
		data = padded(data)[:EventHeaderSize]
	}
	m.Stamp = stampIn(data)
	m.Class, m.Code = data[EventTable.At(EventClassField)], data[EventTable.At(EventCodeField)]
	m.Parameters = data[EventHeaderSize:]
}

// Choices returns the code, whose meaning depends on the class, and the parameters.
func (m *Event) Choices() datagram.Choices {
	switch {
	case m.IsText():
		return datagram.Choices{First: EventCodeField, Second: TextField}
	case m.Class == Broadcast:
		return datagram.Choices{First: EventCodeField, Second: EventParametersField}
	}
	return datagram.Choices{First: unknownClassCode, Second: EventParametersField}
}

// Annotate names the fields.
func (m *Event) Annotate(c *dissect.Cursor) {
	chosen := m.Choices()
	for _, def := range EventTable {
		if def == EventCodeField {
			def = chosen.First
		}
		take(c, def)
	}
	c.Rest(chosen.Second)
}

// IsText reports whether the event is a broadcast text message.
func (m *Event) IsText() bool { return m.Class == Broadcast && m.Code == TextMessage }

// Role says that an event is about no call.
func (m *Event) Role() dissect.Role { return dissect.Housekeeping }

// Time returns when the message was created.
func (m *Event) Time() (time.Time, bool) { return m.Stamp.time() }

// Summarise fills in the message's columns.
func (m *Event) Summarise(l *dissect.Line) {
	switch {
	case !m.Complete:
		l.Details = append(l.Details, "cut short"...)
	case m.IsText():
		l.Details = dissect.AppendQuoted(l.Details, m.Parameters)
	default:
		l.Details = fmt.Appendf(l.Details, "class %d, code %d", m.Class, m.Code)
	}
}
