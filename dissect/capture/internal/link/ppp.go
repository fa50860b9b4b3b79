package link

import (
	"bytes"

	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/capture/internal/field"
	"github.com/cdrscope/cdrscope/dissect/capture/internal/layer"
)

// PPP is the Point-to-Point Protocol (RFC 1661), with HDLC's address and control
// (RFC 1662) or without.
var PPP = &layer.Carrier{
	Protocol: protocol, Title: title, Names: []string{"ppp"},
	On:          []layer.Next{layer.PPP, layer.LinkType(9), layer.LinkType(50), layer.EtherType(0x880B)},
	Predictable: true, Dissect: dissectPPP,
}

const pppIPv4, pppIPv6, pppMPLS = 0x0021, 0x0057, 0x0281

var (
	pppFraming  = field.InTurn(field.Hex(1, "ppp.address", "Address"), field.Hex(1, "ppp.control", "Control"))
	pppProtocol = field.Rest(dissect.Def{Name: "ppp.protocol", Label: "Protocol", Hex: true,
		Names: dissect.Names{pppIPv4: "IPv4", pppIPv6: "IPv6", pppMPLS: "MPLS", 0x8021: "IP control", 0xC021: "link control"}})
	pppField       = field.Header("ppp", "Point-to-Point Protocol", pppProtocol)
	framedPPPField = field.Header("ppp", "Point-to-Point Protocol", pppFraming, pppProtocol)
)

func dissectPPP(p *layer.Payload) layer.Next {
	def, size, octets := pppField, 0, p.Peek()
	switch {
	case bytes.HasPrefix(octets, []byte{0xFF, 0x03}):
		def, size = framedPPPField, 2
	case bytes.HasPrefix(octets, []byte{0x0F, 0}), bytes.HasPrefix(octets, []byte{0x8F, 0}):
		return layer.LinkType(104) // which a serial line's link type also stands for
	}
	// The number ends at its first odd octet, as a leading zero may be left out.
	var number uint16
	for end := min(size+2, len(octets)); size < end && number&1 == 0; size++ {
		number = number<<8 | uint16(octets[size])
	}
	if size > 0 {
		p.Take(def, size)
	}
	switch number {
	case pppIPv4, pppIPv6:
		return layer.IP
	case pppMPLS:
		return layer.EtherType(0x8847)
	}
	return layer.Done
}
