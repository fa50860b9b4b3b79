// Package cms dissects the call detail message of Bell Canada's Call
// Management Service (BID-0020).
package cms

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"fmt"
	"strconv"
	"time"

	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/datagram"
)

// Format names the feed.
const Format dissect.Format = "cms"

// CallDetailMessage is the feed's one type beside the heartbeat (Table 2).
const CallDetailMessage datagram.Type = 0x01

// The sizes of the message's data and of a number in it.
const (
	CallDetailSize = 85
	NumberSize     = 21
)

// Feed is the Call Management Service feed, for package datagram.
var Feed = &datagram.Feed{
	Format: Format, Title: "Call Management", Document: "BID-0020", Type: typeField,
	Fits: func(kind datagram.Type, length int) bool {
		return kind == CallDetailMessage && length == CallDetailSize
	},
	NewDissector: func() datagram.Dissector {
		call := new(CallDetail)
		return func(kind datagram.Type, data []byte) datagram.Message {
			if kind != CallDetailMessage {
				return nil
			}
			call.read(data)
			return call
		}
	},
}

// CallDetail is a call detail message (§4.1).
type CallDetail struct {
	// Complete says that the data was as long as the layout. If not, the rest is zero.
	Complete           bool
	Code               int32
	Type               CallType
	Answered, Overseas Flag
	Connect            int32 // seconds since 1970
	Elapsed, Ring      int32 // seconds

	Originating, Dialed, Terminating Number
}

// CallType says where a call was made from (§4.2.2).
type CallType int32

// The call types that describe a subscriber's call.
const (
	OriginatingCall CallType = 2
	TerminatingCall CallType = 3
)

// Flag is the answered or the overseas flag (§4.2.3, §4.2.4).
type Flag uint8

// The values of a flag.
const (
	No      Flag = 0x00
	Yes     Flag = 0x01
	Unknown Flag = 0xFF
)

// Number is the characters of a telephone number, without their padding.
type Number []byte

func trimPadding(octets []byte) Number { return bytes.Trim(octets, "\x00 ") }

// String returns the number's characters.
func (n Number) String() string { return dissect.Latin1(n) }

// Display groups the digits for reading.
func (n Number) Display() string { return string(n.appendDisplay(nil)) }

const noNumber = "none"

func (n Number) appendDisplay(text []byte) []byte {
	if len(n) == 0 {
		return append(text, noNumber...)
	}
	return dissect.AppendPhone(text, dissect.AppendLatin1(make([]byte, 0, 2*NumberSize), n))
}

// Table is Table 5.
var Table = dissect.Table{CallCodeField, CallTypeField, AnsweredField, OverseasField, ConnectTimeField, ElapsedField, RingField,
	OriginatingField, DialedField, TerminatingField}

var (
	codeAt, typeAt, answeredAt, overseasAt = Table.At(CallCodeField), Table.At(CallTypeField), Table.At(AnsweredField), Table.At(OverseasField)
	connectAt, elapsedAt, ringAt           = Table.At(ConnectTimeField), Table.At(ElapsedField), Table.At(RingField)
	originatingAt, dialedAt, terminatingAt = Table.At(OriginatingField), Table.At(DialedField), Table.At(TerminatingField)
)

func (m *CallDetail) read(data []byte) {
	if len(data) < CallDetailSize {
		*m = CallDetail{}
		return
	}
	long := func(at int) int32 { return int32(binary.BigEndian.Uint32(data[at:])) }
	number := func(at int) Number { return trimPadding(data[at:][:NumberSize]) }
	m.Complete = true
	m.Code, m.Type = long(codeAt), CallType(long(typeAt))
	m.Answered, m.Overseas = Flag(data[answeredAt]), Flag(data[overseasAt])
	m.Connect, m.Elapsed, m.Ring = long(connectAt), long(elapsedAt), long(ringAt)
	m.Originating, m.Dialed, m.Terminating = number(originatingAt), number(dialedAt), number(terminatingAt)
}

// Choices returns none.
func (m *CallDetail) Choices() datagram.Choices { return datagram.Choices{} }

// Annotate names the fields.
func (m *CallDetail) Annotate(c *dissect.Cursor) {
	for _, def := range Table {
		c.Take(def, def.Size)
	}
}

// Role says that the message is about a call.
func (m *CallDetail) Role() dissect.Role { return dissect.CallRecord }

// Time returns when the call was placed.
func (m *CallDetail) Time() (time.Time, bool) {
	return time.Unix(int64(m.Connect), 0).UTC(), m.Complete && m.Connect >= 0
}

// Summarise fills in the message's columns.
func (m *CallDetail) Summarise(l *dissect.Line) {
	l.Stage = dissect.StageWholeCall
	if !m.Complete {
		l.Details = append(l.Details, "cut short"...)
		return
	}
	if service, known := CallCodeField.Names[int64(m.Code)]; known {
		l.Subject = append(l.Subject, service...)
	} else {
		l.Subject = fmt.Appendf(l.Subject, "call code %d", m.Code)
	}
	l.Calling, l.Called = m.Originating.appendDisplay(l.Calling), m.Dialed.appendDisplay(l.Called)
	l.Details = append(l.Details, cmp.Or(AnsweredField.Names[int64(m.Answered)], "bad answered flag")...)
	l.Details = append(strconv.AppendInt(l.More(), int64(m.Elapsed), 10), " s"...)
}
