package link

import (
	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/capture/internal/field"
	"github.com/cdrscope/cdrscope/dissect/capture/internal/layer"
)

// CiscoHDLC is the framing of a Cisco router's serial lines.
var CiscoHDLC = &layer.Carrier{
	Protocol: protocol, Title: title, Names: []string{"chdlc"},
	On:          []layer.Next{layer.LinkType(104), layer.LinkType(112)},
	Predictable: true, Dissect: dissectCiscoHDLC,
}

var ciscoHDLCField = field.Header("chdlc", "Cisco HDLC",
	field.Take(1, dissect.Def{Name: "chdlc.address", Label: "Address", Hex: true, Names: dissect.Names{0x0F: "unicast", 0x8F: "broadcast"}}),
	field.Hex(1, "chdlc.control", "Control"),
	field.EtherType("chdlc.protocol"))

func dissectCiscoHDLC(p *layer.Payload) layer.Next {
	if header := p.Take(ciscoHDLCField, 4); header != nil {
		return etherTypeAt(header[2:])
	}
	return layer.Done
}
