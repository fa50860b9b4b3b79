package adv800

import (
	"encoding/binary"
	"fmt"
	"strconv"
	"time"

	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/datagram"
)

// CallProgress is a call progress message (§4.1).
type CallProgress struct {
	Type datagram.Type
	// Complete says that the data was as long as the layout. If not, the fields
	// that are missing are zero.
	Complete bool
	CIN      uint32
	Stamp
	Dialed, Originating, Conversion Number
	Flags                           Flags
	Duration                        uint16 // meaningless unless HasDuration
	Cause                           uint8  // meaningless unless HasCause
}

// Flags is the octet of flags (Table 5).
type Flags uint8

// The flags. Bit 0 is UNDEFINED.
const (
	InwardOverflow Flags = 2 << iota
	CauseValid
	DurationValid
	DisplayBlocked
	CourtesyResponse
	CallPrompter
	OutwardOverflow
)

// Has reports whether any of the given flags is set.
func (f Flags) Has(flags Flags) bool { return f&flags != 0 }

// MaxDuration stands for itself or any longer time (§4.2.8).
const MaxDuration = 65535

// ProgressTable is Table 4.
var ProgressTable = dissect.Table{CINField, DateField, TimeField, DialedField, OriginatingField, ConversionField, FlagsField, DurationField, CauseField}

var (
	stampAt, flagsAt         = ProgressTable.At(DateField), ProgressTable.At(FlagsField)
	dialedAt, originatingAt  = ProgressTable.At(DialedField), ProgressTable.At(OriginatingField)
	conversionAt, durationAt = ProgressTable.At(ConversionField), ProgressTable.At(DurationField)
	causeAt                  = ProgressTable.At(CauseField)
)

func (m *CallProgress) read(kind datagram.Type, data []byte) {
	m.Type, m.Complete = kind, len(data) >= CallProgressSize
	if !m.Complete {
		data = padded(data)
	}
	m.CIN = uint24(data)
	m.Stamp = stampIn(data[stampAt:])
	m.Dialed = numberAt(data[dialedAt:])
	m.Originating = numberAt(data[originatingAt:])
	m.Conversion = numberAt(data[conversionAt:])
	m.Flags = Flags(data[flagsAt])
	m.Duration = binary.BigEndian.Uint16(data[durationAt:])
	m.Cause = data[causeAt]
}

// Choices returns the duration and the cause, whose meaning depends on the type and the flags.
func (m *CallProgress) Choices() datagram.Choices {
	return datagram.Choices{First: m.durationField(), Second: m.causeField()}
}

// Annotate names the fields.
func (m *CallProgress) Annotate(c *dissect.Cursor) {
	for _, def := range ProgressTable {
		switch def {
		case DurationField:
			c.Take(m.durationField(), def.Size)
		case CauseField:
			c.Take(m.causeField(), def.Size)
		default:
			take(c, def)
		}
	}
}

// padded returns data that is too short, with zeros for what is missing.
func padded(data []byte) []byte {
	whole := make([]byte, CallProgressSize)
	copy(whole, data)
	return whole
}

func uint24(octets []byte) uint32 {
	return uint32(octets[2]) | uint32(binary.BigEndian.Uint16(octets))<<8
}

// HasDuration reports whether the duration is defined (Table 6).
func (m *CallProgress) HasDuration() bool {
	return m.Flags.Has(DurationValid) && m.Type != CallIncomplete
}

// HasCause reports whether the cause is defined (Table 7).
func (m *CallProgress) HasCause() bool { return m.Flags.Has(CauseValid) && m.Type != CallAnswered }

// CauseName returns the meaning of a defined cause, or "" if Table 7 has none.
func (m *CallProgress) CauseName() string { return m.causeField().Names[int64(m.Cause)] }

// IsListedCause reports whether Table 7 has the cause, for the message's type.
func (m *CallProgress) IsListedCause() bool {
	const callerHungUp, lastCause = 2, 3
	if m.Type == CallNotAnswered {
		return m.Cause == callerHungUp
	}
	return 1 <= m.Cause && m.Cause <= lastCause
}

// Causes returns the causes that the message's type has.
func (m *CallProgress) Causes() dissect.Names { return m.causeField().Names }

func (m *CallProgress) durationField() *dissect.Def {
	switch {
	case !m.Flags.Has(DurationValid):
		return durationNotValid
	case m.Type == CallIncomplete:
		return durationNotDefined
	case m.Type == CallReleased:
		return DurationField
	}
	return ringingDuration
}

func (m *CallProgress) causeField() *dissect.Def {
	switch {
	case !m.Flags.Has(CauseValid):
		return causeNotValid
	case m.Type == CallIncomplete:
		return incompleteCause
	case m.Type == CallNotAnswered:
		return notAnsweredCause
	case m.Type == CallReleased:
		return CauseField
	}
	return causeNotDefined
}

// CINOf returns the CIN in a datagram's data, if it is a call progress message.
func CINOf(kind datagram.Type, data []byte) (uint32, bool) {
	if !isCallProgress(kind) || len(data) < CallProgressSize {
		return 0, false
	}
	return uint24(data), true
}

// Role says that the message is about a call.
func (m *CallProgress) Role() dissect.Role { return dissect.CallRecord }

// Time returns when the message was created.
func (m *CallProgress) Time() (time.Time, bool) { return m.Stamp.time() }

// Summarise fills in the message's columns.
func (m *CallProgress) Summarise(l *dissect.Line) {
	switch m.Type {
	case CallAnswered:
		l.Stage = dissect.StageAnswer
	case CallReleased:
		l.Stage = dissect.StageRelease
	}
	if !m.Complete {
		l.Details = append(l.Details, "cut short"...)
		return
	}
	l.Subject = strconv.AppendUint(append(l.Subject, "CIN "...), uint64(m.CIN), 10)
	l.Calling, l.Called = m.Originating.appendDisplay(l.Calling), m.Dialed.appendDisplay(l.Called)
	if m.HasDuration() && m.Type == CallReleased {
		l.Details = appendSeconds(l.Details, uint64(m.Duration))
	}
	if !m.HasCause() {
		return
	}
	if name := m.CauseName(); name != "" {
		l.Details = append(l.More(), name...)
	} else {
		l.Details = fmt.Appendf(l.More(), "cause %d", m.Cause)
	}
}

func appendSeconds(text []byte, duration uint64) []byte {
	text = append(strconv.AppendUint(text, duration, 10), " s"...)
	if duration == MaxDuration {
		return append(text, " or more"...)
	}
	return text
}
