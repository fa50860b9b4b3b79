package cdb

import (
	"fmt"

	"github.com/cdrscope/cdrscope/dissect"
)

// A point code is a plain integer, whose parts depend on the block's variant.
var (
	pointCode = integer(4).opened(pointCodeParts, "cdb.point_code", "cdb.spare").shown(showPointCode).as(dissect.PointCode)

	ansiPointCode = []*dissect.Def{
		spareBits(0xFF000000),
		bitField("point_code.network", "Network", 0xFF0000, nil, "The network of a 24-bit point code."),
		bitField("point_code.cluster", "Cluster", 0xFF00, nil, "The cluster of a 24-bit point code."),
		bitField("point_code.member", "Member", 0xFF, nil, "The member of a 24-bit point code."),
	}
	ituPointCode = []*dissect.Def{
		spareBits(0xFFFFC000),
		bitField("point_code.zone", "Zone", 0x3800, nil, "The zone of a 14-bit point code."),
		bitField("point_code.area", "Area", 0x07F8, nil, "The area of a 14-bit point code."),
		bitField("point_code.point", "Signalling point", 0x0007, nil, "The signalling point of a 14-bit point code."),
	}
)

// pointCodeLayout is nil where the parts would be a guess: for zero, which is
// written on calls without SS7, for Japan's 16 bits, and in a block with no
// signalling element to show its variant.
func pointCodeLayout(code uint64, block window) []*dissect.Def {
	switch {
	case code == 0 || code >= 1<<24:
		return nil
	case code >= 1<<16:
		return ansiPointCode
	}
	switch present, _ := block.elements(HeaderSize, len(block)); {
	case present.Meets(&ansiSet):
		return ansiPointCode
	case code < 1<<14 && present.Meets(&ituSet):
		return ituPointCode
	}
	return nil
}

func pointCodeParts(c *dissect.Cursor) {
	if parts := pointCodeLayout(bigEndian(c.Peek()), c.Record().Data); parts != nil {
		c.Bits(c.Left(), parts...)
	}
}

func showPointCode(f dissect.Field) string {
	var parts []uint64
	for inner := range f.Fields() {
		parts = append(parts, inner.Uint())
	}
	if parts == nil {
		return fmt.Sprint(f.Uint())
	}
	return fmt.Sprintf("%d-%d-%d (%d)", parts[1], parts[2], parts[3], f.Uint())
}
