package vectors

import (
	"fmt"
	"slices"

	"github.com/cdrscope/cdrscope/corpus/feed"
	"github.com/cdrscope/cdrscope/dissect/datagram"
	"github.com/cdrscope/cdrscope/rules"
)

const syncOctets rules.ID = "terminal.sync"

var syncDuty = Requirement{syncOctets, "§3.3.1", "What does not open with 16 16 is no datagram, and is not processed."}

const octetBits = 8

// recovers plays a good datagram after a run of bad ones.
func (f framing) recovers(what string) {
	f.survives(syncAfterDamage, "the datagram after one "+what, f.ordinary())
}

// everyLength tries the lengths at which a counter overflows, and sends every
// octet that a line or a driver might take for a control character.
func (f framing) everyLength() {
	var next byte
	counting := func(n int) (octets []byte) {
		for range n {
			octets, next = append(octets, next), next+1
		}
		return octets
	}
	layout := len(f.ordinary().data())
	for _, length := range []int{layout + 1, 127, 128, maxData - 1, maxData} {
		more := counting(length - layout)
		f.survives(extraData, fmt.Sprintf("a message with further data, %d octets in all", length),
			f.altered(func(m message) message { return m.extended(more...) }))
	}
}

// everyChecksum sends good datagrams whose checksums look like something else.
func (f framing) everyChecksum() {
	for _, sum := range []byte{0x00, 0xFF, datagram.Sync} {
		m := f.ordinary()
		m = m.extended(sum - m.octets[len(m.octets)-1])
		m.Relies = extraData
		requirement := dataChecksum
		if sum == datagram.Sync {
			requirement = syncInData
		}
		f.play(Accept, requirement, fmt.Sprintf("a message whose data checksum is rightly %02X", sum), m)
		f.play(Accept, requirement, fmt.Sprintf("the datagram after one whose data checksum is rightly %02X", sum), f.ordinary())
	}
}

// aliases sends each layout under the reserved types that a mask, a range test or
// a character comparison would take for its own.
func (f framing) aliases() {
	const asciiDigits = '0'
	last := datagram.Type(len(f.ofEachType))
	for i, draw := range f.ofEachType {
		genuine := datagram.Type(i + 1)
		kinds := []datagram.Type{genuine | asciiDigits, genuine << 4, -genuine, last + genuine}
		for bit := range octetBits {
			kinds = append(kinds, genuine^1<<bit)
		}
		slices.Sort(kinds)
		for _, kind := range slices.Compact(kinds) {
			if kind > last {
				f.disguise(kind, fmt.Sprintf("a datagram of the reserved type 0x%02X, with the data of type 0x%02X", uint8(kind), uint8(genuine)), draw)
			}
		}
		f.survives(reservedType, "the datagram after several of reserved types", f.ordinary())
	}
	f.disguise(datagram.Heartbeat, "a datagram of the heartbeat's type, with a call's data", f.ordinary)
	f.survives(reservedType, "the datagram after one of the heartbeat's type with data", f.ordinary())
}

func (f framing) disguise(kind datagram.Type, about string, draw func() message) {
	m := alter(draw, func(m message) message { return m.reframed(kind) })
	m.Values[typeColumn] = decimal(kind)
	f.play(Drop, reservedType, about, m)
	if column := &f.set.Columns[0]; !slices.Contains(column.Harmless, decimal(kind)) {
		column.Harmless = append(slices.Clip(column.Harmless), decimal(kind))
	}
}

// wrongSyncs gives each wrong sync both header checksums, since a terminal may
// add up the octets that came or the two that it expected.
func (f framing) wrongSyncs() {
	for at, ordinal := range []string{"first", "second"} {
		for bit := range octetBits {
			for _, summed := range []bool{false, true} {
				m := f.altered(func(m message) message {
					m = m.flipped(at, 1<<bit)
					if summed {
						m.octets[datagram.HeaderSumAt] += m.octets[at] - datagram.Sync
					}
					return m
				})
				f.play(Drop, syncOctets, fmt.Sprintf("a datagram whose %s sync octet is %02X", ordinal, m.octets[at]), m)
			}
		}
		f.recovers("with a wrong " + ordinal + " sync octet")
	}
	for _, short := range []byte{0, datagram.Sync} {
		m := f.altered(func(m message) message {
			m.octets = slices.Clone(m.octets)
			m.octets[datagram.HeaderSumAt] -= short
			return m
		})
		m.octets = m.octets[1:]
		f.play(Drop, syncOctets, "a datagram with only one sync octet", m)
		f.recovers("with only one sync octet")
	}
}

// wrongSums returns the ways to get a checksum wrong: each bit, the values that
// might be taken to mean "none", and the sums of other algorithms.
func wrongSums() (ways []func(right byte, summed []byte) byte) {
	for bit := range octetBits {
		ways = append(ways, func(right byte, _ []byte) byte { return right ^ 1<<bit })
	}
	return append(ways,
		func(byte, []byte) byte { return 0x00 },
		func(byte, []byte) byte { return 0xFF },
		func(right byte, _ []byte) byte { return right + 1 },
		func(right byte, _ []byte) byte { return right - 1 },
		func(right byte, _ []byte) byte { return -right },
		func(right byte, _ []byte) byte { return ^right },
		func(_ byte, summed []byte) (parity byte) {
			for _, octet := range summed {
				parity ^= octet
			}
			return parity
		})
}

// withWrongSums plays a datagram for each way, and one of each type. split finds
// the octets that the checksum covers, and the checksum.
func (f framing) withWrongSums(requirement rules.ID, name string, split func(octets []byte) ([]byte, *byte)) {
	drop := func(draw func() message, way func(byte, []byte) byte) {
		for {
			m := draw()
			summed, sum := split(m.octets)
			right := *sum
			*sum = way(right, summed)
			if *sum != right && !hasStraySync(m.octets) {
				f.play(Drop, requirement, fmt.Sprintf("a datagram of type 0x%02X whose %s is %02X where %02X is due", m.octets[datagram.TypeAt], name, *sum, right), m)
				return
			}
		}
	}
	ways := wrongSums()
	for _, way := range ways {
		drop(f.ordinary, way)
	}
	f.recovers("with a bad " + name)
	for _, draw := range f.ofEachType {
		drop(draw, ways[f.IntN(octetBits)])
		f.recovers("with a bad " + name)
	}
	drop(func() message { return f.ordinary().extended(make([]byte, maxData/2)...) }, ways[0])
	f.recovers("with further data and a bad " + name)
}

func (f framing) wrongHeaderSums() {
	f.withWrongSums(headerChecksum, "header checksum", func(octets []byte) ([]byte, *byte) {
		return octets[:datagram.HeaderSumAt], &octets[datagram.HeaderSumAt]
	})

	// A terminal that trusted this length would swallow the datagrams that follow.
	overlong := feed.Datagram(datagram.Heartbeat, nil)
	overlong[datagram.LengthAt] = maxData
	f.send(overlong)
	f.recovers("whose length had become 255")
}

func (f framing) wrongDataSums() {
	f.withWrongSums(dataChecksum, "data checksum", func(octets []byte) ([]byte, *byte) {
		return octets[datagram.HeaderSize : len(octets)-1], &octets[len(octets)-1]
	})
	// A sum that leaves out an octet shows in good datagrams, unless that octet is always 0.
	for _, at := range f.alwaysZero() {
		f.play(Drop, dataChecksum, fmt.Sprintf("a datagram with a bit changed in octet %d of its data", at),
			f.altered(func(m message) message { return m.flipped(datagram.HeaderSize+at, 1<<f.IntN(octetBits)) }))
	}
	f.recovers("with a bit changed in its data")
}

// alwaysZero returns the places in the data that are 0 in every good message so far.
func (f framing) alwaysZero() (places []int) {
	used := make([]byte, len(f.ordinary().octets))
	for _, c := range f.set.Cases {
		if c.Outcome == Accept && c.Length == len(used) {
			for at, octet := range f.set.Stimulus[c.Offset:][:c.Length] {
				used[at] |= octet
			}
		}
	}
	for at, bits := range used[datagram.HeaderSize : len(used)-1] {
		if bits == 0 {
			places = append(places, at)
		}
	}
	return places
}
