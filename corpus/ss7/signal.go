package ss7

import (
	"encoding/binary"
	"fmt"
	"slices"
	"time"

	"github.com/cdrscope/cdrscope/dissect/mtp3"
)

// Signal is a message on its way from one signalling point to another.
type Signal struct {
	Time     time.Time
	Variant  mtp3.Variant
	OPC, DPC mtp3.PointCode
	ISUP     []byte // from the circuit code on
}

// Switch returns the point code of one of a few switches, numbered from 1. It is
// too wide for any variant with shorter point codes.
func Switch(variant mtp3.Variant, n int) mtp3.PointCode {
	bases := map[mtp3.Variant]int{mtp3.ANSI: 245<<16 | 16<<8, mtp3.ITU: 2000, mtp3.Japan: 40000, mtp3.China: 10<<16 | 255<<8}
	return mtp3.PointCode(bases[variant] + n)
}

// Send returns a message from one [Switch] to another, at [Opening].
func Send(variant mtp3.Variant, from, to int, message Message) Signal {
	return Signal{Time: Opening, Variant: variant, OPC: Switch(variant, from), DPC: Switch(variant, to), ISUP: message.Octets()}
}

const nationalNetwork = 2

func (s Signal) label() mtp3.Label {
	label := mtp3.Label{OPC: s.OPC, DPC: s.DPC, Service: mtp3.ISUP, Network: nationalNetwork}
	if len(s.ISUP) > 0 {
		label.SLS = s.ISUP[0] & 0x0F
	}
	return label
}

// MTP3 encodes the message as a link sends it, from the service information octet on.
func (s Signal) MTP3() []byte { return append(s.label().Append(nil, s.Variant), s.ISUP...) }

// M3UA encodes the message in a data message of RFC 4666.
func (s Signal) M3UA() []byte { return m3ua(s.label(), s.ISUP) }

func m3ua(l mtp3.Label, message []byte) []byte {
	codes := binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint32(nil, uint32(l.OPC)), uint32(l.DPC))
	data := slices.Concat(codes, []byte{byte(l.Service), l.Network, l.Priority, l.SLS}, message)
	return Sigtran(1, 1, TLV(0x0006, []byte{0, 0, 0, 7}), TLV(0x0210, data))
}

// M3UADraft6 encodes what MTP3 sends in a data message of M3UA's sixth draft.
func M3UADraft6(mtp3 []byte) []byte { return Sigtran(1, 1, TLV(0x0002, mtp3)) }

// M2UA encodes what MTP3 sends in a data message for an interface.
func M2UA(interfaceID uint32, mtp3 []byte) []byte {
	return Sigtran(6, 1, TLV(0x0001, binary.BigEndian.AppendUint32(nil, interfaceID)), TLV(0x0300, mtp3))
}

// M2PA encodes what MTP3 sends in a user data message.
func M2PA(mtp3 []byte) []byte { return Sigtran(11, 1, []byte{0, 0, 0, 1, 0, 0, 0, 2, 0}, mtp3) }

// Sigtran encodes a message of any of the adaptation layers.
func Sigtran(class, kind byte, body ...[]byte) []byte {
	content := slices.Concat(body...)
	return append(binary.BigEndian.AppendUint32([]byte{1, 0, class, kind}, uint32(8+len(content))), content...)
}

// TLV encodes a parameter of an adaptation layer or a chunk of SCTP, padded.
func TLV(tag uint16, value []byte) []byte {
	header := binary.BigEndian.AppendUint16(binary.BigEndian.AppendUint16(nil, tag), uint16(4+len(value)))
	return slices.Concat(header, value, make([]byte, -len(value)&3))
}

// MTP2 encodes what MTP3 sends in a signal unit, without its check sequence.
func MTP2(mtp3 []byte) []byte { return append([]byte{0x81, 0x82, byte(min(len(mtp3), 63))}, mtp3...) }

// WithFCS appends a signal unit's frame check sequence.
func WithFCS(unit []byte) []byte {
	const polynomial = 0x8408 // x¹⁶ + x¹² + x⁵ + 1, low bit first
	crc := uint16(0xFFFF)
	for _, octet := range unit {
		crc ^= uint16(octet)
		for range 8 {
			crc = crc>>1 ^ crc&1*polynomial
		}
	}
	return binary.LittleEndian.AppendUint16(slices.Clip(unit), ^crc)
}

// ExportedPDU encodes a protocol's message as Wireshark exports it.
func ExportedPDU(protocol string, message []byte) []byte {
	name := append([]byte(protocol), make([]byte, -len(protocol)&3)...)
	return slices.Concat([]byte{0, 12, 0, byte(len(name))}, name, make([]byte, 4), message)
}

// SIP encodes the message, without its circuit code, in an INVITE beside SDP.
// The number tells one INVITE from another.
func (s Signal) SIP(number int) []byte {
	version := map[mtp3.Variant]string{mtp3.ANSI: "ansi92", mtp3.ITU: "itu-t92+", mtp3.Japan: "ttc93+", mtp3.China: "CHN"}[s.Variant]
	body := fmt.Sprintf("--part\r\nContent-Type: application/sdp\r\n\r\nv=0\r\no=- 1 1 IN IP4 192.0.2.1\r\n\r\n"+
		"--part\r\nContent-Type: application/ISUP;version=%s\r\n\r\n%s\r\n--part--\r\n", version, s.ISUP[2:])
	return fmt.Appendf(nil, "INVITE sip:4165550100@example.net SIP/2.0\r\nVia: SIP/2.0/UDP 192.0.2.1;branch=z9hG4bK%d\r\n"+
		"From: <sip:6135550100@example.org>;tag=1\r\nTo: <sip:4165550100@example.net>\r\nCall-ID: %[1]d@example.org\r\nCSeq: 1 INVITE\r\n"+
		"Content-Type: multipart/mixed;boundary=part\r\nContent-Length: %d\r\n\r\n%s", number, len(body), body)
}

// XOT encodes user data in X.25 data packets of up to size octets, as RFC 1613
// sends them on TCP, after the packet that accepts the call.
func XOT(data []byte, size int) []byte {
	frame := func(packet ...byte) []byte {
		return append(binary.BigEndian.AppendUint32(nil, uint32(len(packet))), packet...)
	}
	stream, sent := frame(0x10, 0x01, 0x0F), byte(0)
	for piece := range slices.Chunk(data, size) {
		stream, sent = append(stream, frame(append([]byte{0x10, 0x01, sent % 8 << 1}, piece...)...)...), sent+1
	}
	return stream
}
