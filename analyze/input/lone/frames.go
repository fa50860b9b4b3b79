package lone

import (
	"bytes"
	"encoding/binary"
	"io"

	"github.com/google/gopacket"
	"github.com/google/gopacket/layers"

	"github.com/cdrscope/cdrscope/analyze/input/internal/flow"
	"github.com/cdrscope/cdrscope/analyze/input/internal/hextext"
)

// What Wireshark copies of a packet, and what tcpdump -xx prints, is a whole
// frame. Such a paste is made into a capture, as text2pcap would.

// maxPastedFrame is the snap length of that capture; more octets start a new frame.
const maxPastedFrame = 256 << 10

// link is what a pasted frame opens with.
type link struct {
	kind  layers.LinkType
	first gopacket.LayerType
}

var pastedLinks = []link{
	{layers.LinkTypeEthernet, layers.LayerTypeEthernet}, {layers.LinkTypeLinuxSLL, layers.LayerTypeLinuxSLL}, {layers.LinkTypeRaw, layers.LayerTypeIPv4},
}

func pastedLink(octets []byte) (link, bool) {
	for _, l := range pastedLinks {
		if l.frameSize(octets) > 0 {
			return l, true
		}
	}
	return link{}, false
}

// IsFrame reports whether octets open with a frame that carries TCP, UDP or SCTP.
func IsFrame(octets []byte) bool {
	_, is := pastedLink(octets)
	return is
}

// frameSize returns the size that the IP header in a frame gives it, or 0 if
// there is no such header before TCP, UDP or SCTP.
func (l link) frameSize(frame []byte) int {
	const longestHeaders, longestRaw = 128, 4 << 10 // a bare IP header has little else to be known by
	if hasLongAddress := len(frame) < 6 || binary.BigEndian.Uint16(frame[4:]) > 8; hasLongAddress && l.kind == layers.LinkTypeLinuxSLL {
		return 0 // gopacket would panic, and recovering is slow
	}
	headers := frame[:min(len(frame), longestHeaders)]
	packet := gopacket.NewPacket(headers, l.first, gopacket.DecodeOptions{Lazy: true, NoCopy: true})
	var size int
	var next layers.IPProtocol
	switch ip := packet.NetworkLayer().(type) {
	case *layers.IPv4:
		if ip.Version == 4 && ip.IHL == 5 && (l.kind != layers.LinkTypeRaw || ip.Length < longestRaw) {
			size, next = int(ip.Length), ip.Protocol
		}
	case *layers.IPv6:
		if ip.Version == 6 {
			size, next = len(ip.Contents)+int(ip.Length), ip.NextHeader
		}
	}
	if next != layers.IPProtocolTCP && next != layers.IPProtocolUDP && next != layers.IPProtocolSCTP {
		return 0
	}
	for _, below := range packet.Layers() {
		if below == packet.NetworkLayer() {
			break
		}
		size += len(below.LayerContents())
	}
	return size
}

// Frames returns a pcap file of the frames in a text, whose first octets are given. Every time is zero.
func Frames(text *hextext.Reader, first []byte) io.Reader {
	l, _ := pastedLink(first)
	var frame []byte
	return io.MultiReader(bytes.NewReader(l.fileHeader()), flow.Join(func() (ended []byte, _ error) {
		piece, err := text.Next()
		if len(frame) > 0 && (err != nil || l.endsBefore(frame, piece)) {
			ended, frame = l.record(frame), frame[:0]
		}
		frame = append(frame, piece.Octets...)
		return ended, err
	}))
}

// endsBefore goes by the IP length where the text has no offsets: there, one
// frame may be set out in paragraphs, and several may stand a line each.
func (l link) endsBefore(frame []byte, piece hextext.Piece) bool {
	size := l.frameSize(frame)
	isWhole := size > 0 && len(frame) >= size
	return piece.Restarts || len(frame)+len(piece.Octets) > maxPastedFrame || isWhole && (piece.Opens || l.frameSize(piece.Octets) > 0)
}

func (l link) fileHeader() []byte {
	const magic, version = 0xA1B2C3D4, 2 | 4<<16
	header, _ := binary.Append(nil, binary.LittleEndian, []uint32{magic, version, 0, 0, maxPastedFrame, uint32(l.kind)})
	return header
}

func (l link) record(frame []byte) []byte {
	header, _ := binary.Append(nil, binary.LittleEndian, []uint32{0, 0, uint32(len(frame)), uint32(max(len(frame), l.frameSize(frame)))})
	return append(header, frame...)
}
