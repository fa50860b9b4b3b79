package mend

import (
	"bytes"
	"slices"
	"sync"

	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/datagram"
	"github.com/cdrscope/cdrscope/rules"
)

// Feed returns the mender of a stream of datagrams. It alters none: one that failed
// a checksum may be wrong anywhere.
func Feed(in Input, out *Output) Mender {
	return feed{out, rules.NewEngine(out.Profile, in.Rules...), sync.OnceValue(func() map[rules.ID]int { return countErrors(in, out.Profile) })}
}

type feed struct {
	*Output
	engine *rules.Engine
	// errors counts each rule's in the whole input, which is read for that only if need be.
	errors func() map[rules.ID]int
}

func (f feed) Add(record *dissect.Record) {
	d, isDatagram := record.Content.(*datagram.Datagram)
	switch {
	case !isDatagram:
		f.Drop(record, "datagram.noise", record.Summary())
	case d.Damage == datagram.Intact && isZeroFilled(record):
		f.Drop(record, "datagram.noise", "zeros have taken the place of the data and its checksum")
	case d.Damage == datagram.Intact && f.holdsByChance(record, d):
		f.Drop(record, "datagram.data-checksum", "the checksum seems to hold by chance: noise follows, and the data has an error that the sender does not make")
	case d.Damage == datagram.Intact:
		f.Kept.Write(record.Data)
	case d.Damage == datagram.BadHeaderSum:
		f.Drop(record, "datagram.header-checksum", "the header checksum does not hold")
	case d.Damage == datagram.Truncated:
		f.Drop(record, "datagram.truncated", "the input ends inside the datagram")
	default:
		f.Drop(record, "datagram.data-checksum", "the data checksum does not hold")
	}
}

// isZeroFilled reports whether a call's data is all zeros, which have a checksum of zero.
func isZeroFilled(record *dissect.Record) bool {
	return record.Role == dissect.CallRecord && len(bytes.TrimRight(record.Data, "\x00")) <= datagram.HeaderSize
}

// holdsByChance looks for the one spoilt datagram in 256 that passes its checksum.
func (f feed) holdsByChance(record *dissect.Record, d *datagram.Datagram) bool {
	const rare = 3 // errors
	noise := d.Trailing()
	if isLine := isText(noise) && bytes.Contains(noise, []byte("\r\n")); len(noise) == 0 || isLine {
		return false
	}
	return slices.ContainsFunc(f.engine.Judge(record), func(finding rules.Finding) bool {
		return finding.Severity == rules.Error && finding.Waiver == "" && f.errors()[finding.Rule.ID] <= rare
	})
}

func countErrors(in Input, profile *rules.Profile) map[rules.ID]int {
	engine, counts := rules.NewEngine(profile, in.Rules...), map[rules.ID]int{}
	for record := range in.Records {
		for _, finding := range engine.Judge(record) {
			counts[finding.Rule.ID]++
		}
	}
	return counts
}

// isText reports whether octets could be a modem's or a PAD's words.
func isText(octets []byte) bool {
	return !bytes.ContainsFunc(octets, func(r rune) bool { return r > '~' || r < ' ' && r != '\r' && r != '\n' })
}

func (f feed) Drop(record *dissect.Record, rule rules.ID, why string) {
	var lost int64
	switch content := record.Content.(type) {
	case *datagram.Datagram:
		if mayBeOfCall(content) {
			lost = 1
		}
	case *datagram.Noise:
		lost = callsInNoise(content)
	}
	f.reject(placeOf(record).dropped(rule, why, lost), record.Data)
}

func (feed) Close() {}

func mayBeOfCall(d *datagram.Datagram) bool {
	size := len(d.Octets) + d.Surplus
	switch {
	case d.Damage == datagram.BadHeaderSum:
		return size > datagram.HeaderSize+1 || d.Type != datagram.Heartbeat && d.Length != 0
	case size >= 2*datagram.SmallestCall && size > d.Size()+datagram.SmallestCall/2: // another may lie in it
		return true
	case d.Message != nil && size > datagram.HeaderSize:
		return d.Message.Role() == dissect.CallRecord
	}
	return d.Type != datagram.Heartbeat || size < datagram.HeaderSize-2 // or it is cut before its type
}

// callsInNoise counts nothing for text, an idle line's fill, or a few stray octets.
func callsInNoise(noise *datagram.Noise) int64 {
	octets := noise.Octets
	isFill := bytes.Count(octets, octets[:1]) == len(octets)
	isOfLast := noise.Explained && len(octets) < datagram.SmallestCall
	if isText(octets) || isFill || isOfLast || len(octets) < datagram.SmallestCall/2 {
		return 0
	}
	return int64(max(1, len(octets)/datagram.SmallestCall))
}
