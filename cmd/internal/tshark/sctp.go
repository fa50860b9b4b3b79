package tshark

import (
	"fmt"
	"net/netip"
	"strings"

	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/capture"
)

const (
	rawTSN, rawAcknowledgement = "sctp.data_tsn_raw", "sctp.sack_cumulative_tsn_ack_raw"
	// maxRemembered is how many senders, paths or chunks are kept.
	maxRemembered = 1 << 16
)

type path struct{ from, to netip.AddrPort }

type chunkID struct {
	capture.Sender
	tsn uint32
}

// associations remembers what tshark's analysis of SCTP goes by.
type associations struct {
	firstTSN map[capture.Sender]uint32
	senderOn map[path]capture.Sender
	// The frame that each chunk first came in. The older are dropped a map at a time.
	latest, older map[chunkID]int64
}

func newAssociations() *associations {
	return &associations{firstTSN: map[capture.Sender]uint32{}, senderOn: map[path]capture.Sender{}, latest: map[chunkID]int64{}, older: map[chunkID]int64{}}
}

// note must see every record, whether or not it is printed.
func (a *associations) note(record *dissect.Record) {
	frame, isFrame := record.Content.(*capture.Frame)
	if !isFrame {
		return
	}
	for from, tsn := range frame.DataChunks() {
		if _, known := a.firstTSN[from]; !known && len(a.firstTSN) < maxRemembered {
			a.firstTSN[from] = tsn
		}
		if len(a.senderOn) < maxRemembered {
			a.senderOn[pathOf(record)] = from
		}
		if len(a.latest) == maxRemembered {
			a.latest, a.older = a.older, a.latest
			clear(a.latest)
		}
		if id := (chunkID{from, tsn}); a.latest[id]+a.older[id] == 0 {
			a.latest[id] = record.Number
		}
	}
}

func pathOf(record *dissect.Record) (p path) {
	p.from, p.to = record.Content.(*capture.Frame).Addresses()
	return p
}

// senderOf returns the sender of the SCTP packet that a field is in.
func senderOf(field dissect.Field) capture.Sender {
	innermost := func(name string) (value uint64) {
		for field := range field.Record().Whole().Named(name) {
			value = field.Uint()
		}
		return value
	}
	return capture.Sender{SourcePort: uint16(innermost("sctp.srcport")), DestinationPort: uint16(innermost("sctp.dstport")), Tag: uint32(innermost("sctp.verification_tag"))}
}

// relative counts a sequence number from its sender's first. tshark follows no
// association whose tag is 0.
func (a *associations) relative(tsn dissect.Field) (number int64, known bool) {
	from := senderOf(tsn)
	return int64(uint32(tsn.Uint()) - a.firstTSN[from]), from.Tag != 0
}

// acknowledged counts an acknowledgement from the first number that came the other way.
func (a *associations) acknowledged(tsn dissect.Field) (number int64, known bool) {
	forward := pathOf(tsn.Record())
	peer := a.senderOn[path{forward.to, forward.from}]
	return int64(uint32(tsn.Uint()) - a.firstTSN[peer]), peer.Tag != 0
}

// original returns the frame of which a chunk is a retransmission.
func (a *associations) original(tsn dissect.Field) (frame int64, isRetransmission bool) {
	id := chunkID{senderOf(tsn), uint32(tsn.Uint())}
	frame = a.latest[id] + a.older[id]
	return frame, id.Tag != 0 && frame != tsn.Record().Number
}

// chunkInfo words a chunk as the Info column does.
func (p *Printer) chunkInfo(chunk dissect.Field) string {
	sctp, info := p.line.past.sctp, strings.NewReplacer(" ", "_", "I-", "I_").Replace(chunk.Display())+" "
	number := func(field dissect.Field, relative func(dissect.Field) (int64, bool)) int64 {
		if n, known := relative(field); known && !p.line.noRelativeTSNs {
			return n
		}
		return int64(field.Uint())
	}
	for field := range chunk.Fields() {
		switch field.Def().Name {
		case rawTSN:
			info += fmt.Sprintf("(TSN=%d) ", number(field, sctp.relative))
			if _, again := sctp.original(field); again {
				info += "(retransmission) "
			}
		case rawAcknowledgement:
			info += fmt.Sprintf("(Ack=%d, ", number(field, sctp.acknowledged))
		case "sctp.sack_a_rwnd":
			info += fmt.Sprintf("Arwnd=%d) ", field.Uint())
		}
	}
	return info
}
