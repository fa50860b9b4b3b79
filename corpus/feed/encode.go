// Package feed encodes and generates the Advantage 800 and Call Management
// Service feeds. Its encoders write what they are told, so they can make faulty
// datagrams as well as good ones.
package feed

import (
	"slices"
	"time"

	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/adv800"
	"github.com/cdrscope/cdrscope/dissect/cms"
	"github.com/cdrscope/cdrscope/dissect/datagram"
)

// Datagram frames up to 255 octets of data, with correct checksums.
func Datagram(kind datagram.Type, data []byte) []byte { return datagram.Append(nil, kind, data) }

// Heartbeats returns n heartbeat datagrams.
func Heartbeats(n int) []byte { return slices.Repeat(Datagram(datagram.Heartbeat, nil), n) }

// CallProgress is an Advantage 800 call progress message.
type CallProgress struct {
	Type datagram.Type
	CIN  uint32
	Time time.Time
	// The numbers are up to ten hexadecimal digits, to which filler is added.
	Dialed, Originating, Conversion string

	Flags    adv800.Flags
	Duration uint16
	Cause    uint8
}

// Data returns the message without its framing.
func (m CallProgress) Data() []byte {
	date, clock := stamp(m.Time)
	return adv800.ProgressTable.Fill(adv800.CINField.Is(integer(m.CIN)), date, clock,
		adv800.DialedField.Is(text(m.Dialed)), adv800.OriginatingField.Is(text(m.Originating)), adv800.ConversionField.Is(text(m.Conversion)),
		adv800.FlagsField.Is(integer(m.Flags)), adv800.DurationField.Is(integer(m.Duration)), adv800.CauseField.Is(integer(m.Cause)))
}

// Datagram returns the message, framed.
func (m CallProgress) Datagram() []byte { return Datagram(m.Type, m.Data()) }

// Event is an Advantage 800 event message.
type Event struct {
	Time        time.Time
	Class, Code uint8
	Parameters  string
}

// Text returns a broadcast text message.
func Text(at time.Time, text string) Event {
	return Event{Time: at, Class: adv800.Broadcast, Code: adv800.TextMessage, Parameters: text}
}

// Data returns the message without its framing.
func (m Event) Data() []byte {
	date, clock := stamp(m.Time)
	return append(adv800.EventTable.Fill(date, clock, adv800.EventClassField.Is(integer(m.Class)), adv800.EventCodeField.Is(integer(m.Code))), m.Parameters...)
}

// Datagram returns the message, framed.
func (m Event) Datagram() []byte { return Datagram(adv800.EventMessage, m.Data()) }

func stamp(t time.Time) (date, clock dissect.Filling) {
	return adv800.DateField.Is(text(t.UTC().Format("060102"))), adv800.TimeField.Is(text(t.UTC().Format("150405")))
}

func integer[N ~uint8 | ~uint16 | ~uint32 | ~int32](n N) dissect.Value {
	return dissect.OfInt(int64(n))
}

func text(octets string) dissect.Value { return dissect.OfString(dissect.Latin1([]byte(octets))) }

// CallDetail is a Call Management Service call detail message.
type CallDetail struct {
	Code               int32
	Type               cms.CallType
	Answered, Overseas cms.Flag
	Connect            time.Time
	Elapsed, Ring      int32

	Originating, Dialed, Terminating string
	Padding                          byte // what fills each number to its size
}

// Data returns the message without its framing.
func (m CallDetail) Data() []byte {
	padded := func(digits string) dissect.Value {
		return text(digits + string(slices.Repeat([]byte{m.Padding}, cms.NumberSize-len(digits))))
	}
	return cms.Table.Fill(cms.CallCodeField.Is(integer(m.Code)), cms.CallTypeField.Is(integer(m.Type)),
		cms.AnsweredField.Is(integer(m.Answered)), cms.OverseasField.Is(integer(m.Overseas)),
		cms.ConnectTimeField.Is(dissect.OfTime(time.Unix(int64(int32(m.Connect.Unix())), 0), 0)),
		cms.ElapsedField.Is(integer(m.Elapsed)), cms.RingField.Is(integer(m.Ring)),
		cms.OriginatingField.Is(padded(m.Originating)), cms.DialedField.Is(padded(m.Dialed)), cms.TerminatingField.Is(padded(m.Terminating)))
}

// Datagram returns the message, framed.
func (m CallDetail) Datagram() []byte { return Datagram(cms.CallDetailMessage, m.Data()) }
