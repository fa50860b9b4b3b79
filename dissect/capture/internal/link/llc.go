package link

import (
	"github.com/google/gopacket"
	"github.com/google/gopacket/layers"

	"github.com/cdrscope/cdrscope/dissect/capture/internal/field"
	"github.com/cdrscope/cdrscope/dissect/capture/internal/layer"
)

// LLC is IEEE 802.2's Logical Link Control with SNAP (RFC 1042), on Ethernet or on ATM.
var LLC = &layer.Carrier{
	Protocol: protocol, Title: title, Names: []string{"llc"},
	On:          []layer.Next{layer.LLC, layer.LinkType(100), layer.LinkType(106)},
	Predictable: true, Dissect: dissectLLC,
}

var snapField = field.Header("llc", "Logical Link Control",
	field.Hex(1, "llc.dsap", "Destination access point"),
	field.Hex(1, "llc.ssap", "Source access point"),
	field.Hex(1, "llc.control", "Control"),
	field.Uint(3, "llc.oui", "Organisation"),
	field.EtherType("llc.type"))

func dissectLLC(p *layer.Payload) layer.Next {
	const snapPoint, unnumbered = 0xAA, 0x03
	var llc layers.LLC
	var snap layers.SNAP
	if llc.DecodeFromBytes(p.Peek(), gopacket.NilDecodeFeedback) != nil || llc.DSAP != snapPoint || llc.Control != unnumbered ||
		snap.DecodeFromBytes(llc.Payload, gopacket.NilDecodeFeedback) != nil {
		return layer.Done
	}
	// Under any other organisation, the type is that organisation's own.
	if code := [3]byte(snap.OrganizationalCode); code != [3]byte{} && code != [3]byte{0, 0, 0xF8} {
		return layer.Done
	}
	p.Take(snapField, len(llc.Contents)+len(snap.Contents))
	return layer.EtherType(uint16(snap.Type))
}
