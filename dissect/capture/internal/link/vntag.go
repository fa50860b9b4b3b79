package link

import (
	"github.com/cdrscope/cdrscope/dissect/capture/internal/field"
	"github.com/cdrscope/cdrscope/dissect/capture/internal/layer"
)

// VNTag is the tag between a Cisco switch and its fabric extender.
var VNTag = &layer.Carrier{Names: []string{"vntag"}, On: []layer.Next{layer.EtherType(0x8926)}, Predictable: true, Dissect: dissectVNTag}

var vnTagField = field.Header("vntag", "VN-Tag",
	field.Take(4, field.Flag("vntag.dir", "From the bridge", 0x80000000), field.Flag("vntag.ptr", "To a list of ports", 0x40000000),
		field.Bits("vntag.dst", "Destination port", 0x3FFF0000), field.Flag("vntag.looped", "Looped", 0x8000),
		field.Bits("vntag.r", "Reserved", 0x4000), field.Bits("vntag.version", "Version", 0x3000), field.Bits("vntag.src", "Source port", 0x0FFF)),
	field.EtherType("vntag.etype"))

func dissectVNTag(p *layer.Payload) layer.Next {
	if header := p.Take(vnTagField, 6); header != nil {
		return etherTypeAt(header[4:])
	}
	return layer.Done
}
