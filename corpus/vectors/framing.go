package vectors

import (
	"bytes"
	"slices"

	"github.com/cdrscope/cdrscope/corpus/feed"
	"github.com/cdrscope/cdrscope/dissect/datagram"
	"github.com/cdrscope/cdrscope/rules"
)

// The duties of the framing that the two feeds share.
const (
	heartbeat       rules.ID = "terminal.heartbeat"
	reservedType    rules.ID = "terminal.reserved-type"
	extraData       rules.ID = "terminal.extra-data"
	syncInData      rules.ID = "terminal.sync-in-data"
	syncAfterNoise  rules.ID = "terminal.sync-after-noise"
	syncMidDatagram rules.ID = "terminal.sync-mid-datagram"
	syncAfterDamage rules.ID = "terminal.sync-after-damage"
	headerChecksum  rules.ID = "terminal.header-checksum"
	dataChecksum    rules.ID = "terminal.data-checksum"
)

var framingDuties = append(rowDuties("§3.1"), []Requirement{
	{reservedType, "§3.1", "A datagram of a reserved type is passed over, whatever its length."},
	{extraData, "§3.1", "Data beyond a message's layout is ignored, and the message is kept."},
	{syncAfterNoise, "§3.3.1", "The framing is found again after octets that belong to no datagram."},
	{syncMidDatagram, "§3.3.1", "The framing is found when reception begins inside a datagram."},
	{syncAfterDamage, "§3.3.1", "The datagram after a damaged one is kept."},
	{syncInData, "§3.3.1", "16 16 inside an intact datagram is data, not sync."},
	{heartbeat, "§3.3.3", "A heartbeat has no data and no data checksum."},
	{headerChecksum, "§3.3.4", "A datagram whose header checksum is wrong is not processed."},
	{dataChecksum, "§3.3.6", "A datagram whose data checksum is wrong is not processed."},
}...)

const (
	typeColumn        = "datagram.type"
	openingHeartbeats = 3
	maxData           = 255
	// Reserved in both feeds.
	lowReserved, middleReserved, highReserved datagram.Type = 0x06, 0x80, 0xFF
)

var (
	syncPair  = []byte{datagram.Sync, datagram.Sync}
	typeField = logs(typeColumn, Integer, "message type", "§3.3.2").
			harmless(decimal(datagram.Heartbeat), decimal(lowReserved), decimal(middleReserved), decimal(highReserved))
)

// hasStraySync reports whether a datagram could be mistaken for the start of
// another. Only the cases that are about that may, or a terminal with that one
// fault would be blamed for others.
func hasStraySync(octets []byte) bool {
	return bytes.Contains(octets[datagram.TypeAt:], syncPair) || octets[len(octets)-1] == datagram.Sync
}

func (m message) data() []byte { return m.octets[datagram.HeaderSize : len(m.octets)-1] }

// reframed gives the message another type or further data.
func (m message) reframed(kind datagram.Type, more ...byte) message {
	m.octets = feed.Datagram(kind, slices.Concat(m.data(), more))
	return m
}

func (m message) extended(more ...byte) message {
	return m.reframed(datagram.Type(m.octets[datagram.TypeAt]), more...)
}

// flipped changes bits of one octet, which counts from the end if negative.
func (m message) flipped(at int, bits byte) message {
	m.octets = slices.Clone(m.octets)
	m.octets[(at+len(m.octets))%len(m.octets)] ^= bits
	return m
}

// framing builds the cases of the framing, around a feed's ordinary messages.
type framing struct {
	*builder
	ordinary func() message
	// ofEachType has a way to draw a message of each type that carries data.
	ofEachType []func() message
}

// survives plays the message that a hazard puts at risk, then an ordinary one,
// which tells a terminal that stumbled from one that stopped.
func (f framing) survives(requirement rules.ID, about string, m message) {
	f.play(Accept, requirement, about, m)
	f.play(Accept, MissingRow, "an ordinary message", f.ordinary())
}

// altered draws until a changed message is free of stray syncs.
func (f framing) altered(change func(message) message) message { return alter(f.ordinary, change) }

func alter(draw func() message, change func(message) message) message {
	for {
		if m := change(draw()); !hasStraySync(m.octets) {
			return m
		}
	}
}

func (f framing) heartbeats() {
	f.send(feed.Heartbeats(1))
	f.survives(heartbeat, "the datagram after a heartbeat", f.ordinary())
}

func (f framing) unrecognised() {
	f.survives(extraData, "a message with further data after its layout",
		f.altered(func(m message) message { return m.extended(0x7E, 0x01, 0xFF) }))

	disguised := f.altered(func(m message) message { return m.reframed(lowReserved) })
	disguised.Values[typeColumn] = decimal(lowReserved)
	f.play(Drop, reservedType, "a datagram of the reserved type 0x06", disguised)
	f.survives(reservedType, "the datagram after one of a reserved type", f.ordinary())
	f.send(feed.Datagram(middleReserved, nil))
	f.survives(reservedType, "the datagram after one of a reserved type with no data", f.ordinary())
	f.send(feed.Datagram(highReserved, bytes.Repeat([]byte{0xA5}, maxData)))
	f.survives(reservedType, "the datagram after one of a reserved type with 255 octets of data", f.ordinary())
}

func (f framing) quotation() {
	carrier, quoted := f.ordinary(), f.ordinary()
	carrier.Relies = extraData
	f.play(Accept, syncInData, "a message that has a whole datagram in its further data", carrier.extended(quoted.octets...))
	quoted.octets = nil
	f.play(Drop, syncInData, "a datagram that was only quoted inside another's data", quoted)
	f.play(Accept, MissingRow, "an ordinary message", f.ordinary())
}

func (f framing) noise() {
	f.send([]byte("\r\nDATAPAC: call connected\r\n"))
	f.survives(syncAfterNoise, "the datagram after noise", f.ordinary())
	f.send([]byte{0x00, 0xFF, 0x7F, datagram.Sync})
	f.survives(syncAfterNoise, "the datagram after noise that ends in one sync octet", f.ordinary())
	f.send([]byte{0xE5, datagram.Sync, datagram.Sync, 0x01})
	f.survives(syncAfterNoise, "the datagram after noise that holds a false sync", f.ordinary())

	const tail = 9 // too few octets to make a row of
	missed := f.ordinary().octets
	f.send(missed[len(missed)-tail:])
	f.survives(syncMidDatagram, "the datagram after the tail of one whose start was missed", f.ordinary())
}

func (f framing) damage() {
	const lastData, lostOctets = -2, 3
	drops := func(requirement rules.ID, what string, change func(message) message) {
		f.play(Drop, requirement, "a datagram "+what, f.altered(change))
		f.survives(syncAfterDamage, "the datagram after one "+what, f.ordinary())
	}
	drops(dataChecksum, "with a bad data checksum", func(m message) message { return m.flipped(-1, 0x01) })
	drops(dataChecksum, "with a bad data checksum, wrong only in its top bit", func(m message) message { return m.flipped(-1, 0x80) })
	drops(dataChecksum, "with a bit changed in its data", func(m message) message { return m.flipped(lastData, 0x20) })
	drops(headerChecksum, "with a bad header checksum", func(m message) message { return m.flipped(datagram.HeaderSumAt, 0x01) })
	drops(headerChecksum, "with a bit changed in its length", func(m message) message { return m.flipped(datagram.LengthAt, 0x02) })

	// The cut datagram borrows the next one's first octets, with which its
	// checksum must not hold by chance.
	for {
		cut, next := f.ordinary(), f.ordinary()
		cut.octets = cut.octets[:len(cut.octets)-lostOctets]
		borrowed := message{octets: slices.Concat(cut.octets, next.octets[:lostOctets])}
		if !hasStraySync(cut.octets) && !bytes.Equal(borrowed.extended().octets, borrowed.octets) {
			f.play(Drop, dataChecksum, "a datagram that had lost its last octets", cut)
			f.survives(syncAfterDamage, "the datagram after one that had lost its last octets", next)
			return
		}
	}
}

// hazards plays all that can stop a terminal, and so comes after the values.
func (f framing) hazards() {
	f.heartbeats()
	f.unrecognised()
	f.quotation()
	f.noise()
	f.damage()
	f.everyLength()
	f.everyChecksum()
	f.aliases()
	f.wrongSyncs()
	f.wrongHeaderSums()
	f.wrongDataSums()
	// A terminal that reads in blocks, or waits out a false length, needs a push.
	f.send(feed.Heartbeats(datagram.MaxSize/datagram.HeaderSize + 1))
}
