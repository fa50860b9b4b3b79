package link

import (
	"encoding/binary"

	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/capture/internal/field"
	"github.com/cdrscope/cdrscope/dissect/capture/internal/layer"
)

// Loopback is the header of BSD's loopback interface.
var Loopback = &layer.Carrier{
	Protocol: protocol, Title: title, Names: []string{"null"},
	On:          []layer.Next{layer.LinkType(0), layer.LinkType(108)},
	Predictable: true, Dissect: dissectLoopback,
}

var loopbackField = field.Header("null", "Loopback", field.Take(4, dissect.Def{Name: "null.family", Label: "Address family", Read: readFamily}))

// readFamily allows for the byte order, which is the capturing system's own.
func readFamily(f dissect.Field) dissect.Value {
	return dissect.OfInt(int64(min(binary.BigEndian.Uint32(f.Octets()), binary.LittleEndian.Uint32(f.Octets()))))
}

func dissectLoopback(p *layer.Payload) layer.Next {
	p.Take(loopbackField, 4)
	return layer.IP
}
