package mtp

import (
	"encoding/binary"
	"time"

	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/call"
	"github.com/cdrscope/cdrscope/dissect/capture/internal/checksum"
	"github.com/cdrscope/cdrscope/dissect/capture/internal/field"
	"github.com/cdrscope/cdrscope/dissect/capture/internal/layer"
)

// MTP2 is a signal unit (Q.703), and AnnotatedMTP2 one after libpcap's pseudo-header.
var (
	MTP2 = &layer.Carrier{Protocol: "mtp2", Title: "MTP2", Names: []string{"mtp2", "mtp2_with_crc"},
		On: []layer.Next{linkMTP2}, Within: []layer.Next{layer.SignalUnit}, Recognise: isUnit, Predictable: true,
		Dissect: func(p *layer.Payload) layer.Next { return dissectUnit(p, annexUnknown) }}
	AnnotatedMTP2 = &layer.Carrier{Protocol: "mtp2", Title: "MTP2", Names: []string{"mtp2_with_phdr"},
		On: []layer.Next{linkAnnotated}, Predictable: true, Dissect: dissectAnnotated}
)

var linkAnnotated, linkMTP2, linkMTP3 = layer.LinkType(139), layer.LinkType(140), layer.LinkType(141)

const pseudoHeaderSize = 4

var (
	pseudoHeaderField = field.Header("mtp2.pseudo_header", "MTP2 pseudo-header",
		field.Take(1, dissect.Def{Name: "frame.p2p_dir", Label: "Direction", Names: dissect.Names{0: "sent", 1: "received"}, Read: readDirection}),
		field.Code(1, "mtp2.annex_a", "Extended sequence numbers", dissect.Names{0: "not used", 1: "used", 2: "unknown"}),
		field.Uint(2, "frame.link_nr", "Link number"))
	basicField    = unitHeader(1, 0x7F, saturatedLength)
	extendedField = unitHeader(2, 0x0FFF, 0x01FF)
	statusField   = field.Header("mtp2.status", "MTP2 link status",
		field.Told("", field.Code(1, "mtp2.sf", "Status", dissect.Names{outOfAlignment: "out of alignment", normalAlignment: "normal alignment",
			emergencyAlignment: "emergency alignment", outOfService: "out of service", processorOutage: "processor outage", busy: "busy"})),
		field.Uint(1, "mtp2.sf_extra", "Second status octet"))
	fcsField = field.Define(dissect.Def{Name: "mtp2.fcs_16", Label: "MTP2 frame check sequence", LittleEndian: true,
		Privacy: dissect.Dispensable, Show: field.ShowChecksum})
)

// readDirection gives Wireshark's numbers, which are the opposite of the octet's.
func readDirection(f dissect.Field) dissect.Value {
	if f.Uint() == 0 {
		return dissect.OfInt(1)
	}
	return dissect.OfInt(0)
}

// unitHeader defines MTP2's header, whose three words have size octets each.
func unitHeader(size int, sequenceMask, lengthMask uint32) *dissect.Def {
	all := uint32(1)<<(8*size) - 1
	top := all &^ (all >> 1)
	word := func(defs ...dissect.Def) field.Step {
		spare := all
		for i := range defs {
			defs[i].LittleEndian, spare = true, spare&^defs[i].Mask
		}
		if spare != 0 {
			defs = append(defs, dissect.Def{Name: "mtp2.spare", Label: "Spare", Mask: spare, LittleEndian: true})
		}
		return field.Take(size, defs...)
	}
	return field.Header("mtp2", "Message Transfer Part level 2",
		word(field.Bits("mtp2.bsn", "Backward sequence number", sequenceMask), field.Flag("mtp2.bib", "Backward indicator", top)),
		word(field.Bits("mtp2.fsn", "Forward sequence number", sequenceMask), field.Flag("mtp2.fib", "Forward indicator", top)),
		word(field.Bits("mtp2.li", "Length indicator", lengthMask)))
}

func dissectAnnotated(p *layer.Payload) layer.Next {
	header := p.Take(pseudoHeaderField, pseudoHeaderSize)
	if header == nil {
		return layer.Done
	}
	p.Direction, p.Link = layer.Received, uint64(binary.BigEndian.Uint16(header[2:]))
	if header[0] != 0 {
		p.Direction = layer.Sent
	}
	return dissectUnit(p, min(annexUse(header[1]), annexUnknown))
}

// The status indications, in the low bits of a link status unit.
const (
	outOfAlignment = iota
	normalAlignment
	emergencyAlignment
	outOfService
	processorOutage
	busy

	statusBits = 0x07
)

var statusAcronyms = [statusBits + 1]string{"SIO", "SIN", "SIE", "SIOS", "SIPO", "SIB", "link status", "link status"}

// busyInterval is the longest time between two busy units of a link that stays congested.
const busyInterval = 120 * time.Millisecond

// takeStatus takes the content of a link status unit.
func takeStatus(p *layer.Payload) {
	status := p.Rest(statusField)[0] & statusBits
	p.Notice("MTP2", statusAcronyms[status])
	var change call.Change
	switch {
	case status <= outOfService:
		change = p.LinkChange(call.Down, call.ProcessorOutage)
		change.Traffic, change.Already = p.LinkTraffic(), status != outOfService
	case status == processorOutage:
		change = p.LinkChange(call.ProcessorOutage, call.Down)
		change.Traffic = p.LinkTraffic()
	case status == busy:
		change = p.LinkChange(call.Congested, 0)
		change.Lasts = busyInterval
	}
	p.Change(change)
	if status <= outOfService && !p.Garbled {
		p.LinkNumbers().Restart()
	}
}

func dissectUnit(p *layer.Payload, annex annexUse) layer.Next {
	unit, sent := p.Peek(), p.Sent()
	poll := pollFormat(p, annex)
	f := format(poll.Answer)
	p.Narrowband = true
	if len(unit) < f.headerSize() {
		p.Rest(dissect.CutShort)
		return layer.Done
	}
	hasFCS := f.hasFCS(p)
	if hasFCS && !p.Cut {
		sum := p.Checksum(checksum.FCS, len(unit), len(unit)-checksum.FCSSize)
		sum.Verified = p.FCSHolds()
		p.Garbled = p.Garbled || !sum.Verified && binary.LittleEndian.Uint16(unit[len(unit)-checksum.FCSSize:]) != 0
	}
	p.Varies(0, f.numbersSize())
	header := p.Take(f.header(), f.headerSize())
	switch lost := sent - len(unit); {
	case hasFCS && lost == 0:
		p.CutOff(checksum.FCSSize, fcsField)
	case hasFCS && lost <= checksum.FCSSize:
		p.CutOff(checksum.FCSSize-lost, dissect.CutShort)
		p.Cut = false
	}
	isStatus := 0 < f.length(unit) && f.length(unit) < leastMessage
	if !isStatus && !p.Garbled {
		p.Walk.InService = p.LinkTraffic()
	}
	switch {
	case isStatus && p.Left() > 0:
		takeStatus(p)
	case f.length(unit) < leastMessage:
		p.Rest(statusField)
	default:
		p.NumberedOnInterface(header, f.numbers(), poll)
		return layer.MTP3
	}
	return layer.Done
}
