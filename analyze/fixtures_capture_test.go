package analyze_test

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cdrscope/cdrscope/analyze"
	"github.com/cdrscope/cdrscope/corpus/feed"
	"github.com/cdrscope/cdrscope/corpus/ss7"
	"github.com/cdrscope/cdrscope/dissect/call"
	"github.com/cdrscope/cdrscope/dissect/capture"
	"github.com/cdrscope/cdrscope/dissect/capture/capfile"
	"github.com/cdrscope/cdrscope/dissect/isup"
	"github.com/cdrscope/cdrscope/dissect/mtp3"
	"github.com/cdrscope/cdrscope/rules"
	"github.com/cdrscope/cdrscope/rules/filter"
)

var (
	sigtranPath = ss7.NewPath("192.0.2.1:2905", "192.0.2.2:2905")
	serverPath  = ss7.NewPath("192.0.2.1:3001", "192.0.2.2:40000")
)

func isupCall(name string) ss7.Call {
	return ss7.Call{Variant: mtp3.ANSI, CIC: 12, Called: "4165550142", Calling: "6135550188", Name: name}
}

func isupSignal(m ss7.Message) ss7.Signal { return ss7.Send(mtp3.ANSI, 1, 2, m) }

func isupCapture(m ss7.Message) []byte { return ss7.Capture(isupSignal(m)) }

// isupOctets is a capture of a message of any octets, after a sound one.
func isupOctets(octets ...byte) []byte {
	faulty := isupSignal(ss7.Message{})
	faulty.ISUP = octets
	return ss7.Capture(isupSignal(isupCall("").IAM()), faulty)
}

// iamWith is a capture of an IAM whose last parameter is any octets.
func iamWith(octets ...byte) []byte { return isupCapture(isupCall("").IAM().With(octets)) }

// tandem is a capture of an IAM into switch 2, and one out of it.
func tandem(in, out ss7.Message) []byte {
	out.CIC = 77
	return ss7.Capture(isupSignal(in), ss7.Send(mtp3.ANSI, 2, 3, out))
}

func ipCapture(packets ...[]byte) []byte { return ss7.Pcap(ss7.Frames(capture.LinkRaw, packets...)...) }

func m3uaPacket(tsn uint32, flags byte, message []byte) []byte {
	return sigtranPath.SCTP(ss7.Data(flags, tsn, ss7.PayloadM3UA, message))
}

func flagged(flags capfile.Flags) []byte {
	return ss7.Pcapng(binary.LittleEndian, ss7.Frame{Link: capture.LinkMTP3, Data: isupSignal(isupCall("").IAM()).MTP3(), Flags: flags})
}

func overwritten(data []byte, at int, octets ...byte) []byte {
	data = bytes.Clone(data)
	copy(data[at:], octets)
	return data
}

func isupFixtures() []fixture {
	named, call := isupCapture(isupCall("LI").IAM()), isupCall("")
	blocked := isupCall("LI")
	blocked.Restricted = true
	anonymous := blocked
	anonymous.Name = ""
	iam, release := isupCall("LI").IAM(), isupOctets(12, 0, 0x0C, 2, 0, 2, 0x80, 0x90)
	return append(isupValueFixtures(), []fixture{
		{rule: "isup.message-type", fires: isupOctets(12, 0, 0x7B, 0), nearMiss: isupOctets(12, 0, 0xEC), says: "type 0x7b is not defined in the ansi variant"},
		{rule: "isup.missing-mandatory", fires: isupOctets(12, 0, 0x06, 0x16, 0x14), nearMiss: isupCapture(call.ACM()), says: "has 5 octets; its fixed part and pointers take 6"},
		{rule: "isup.pointer", fires: isupOctets(12, 0, 0x0C, 9, 0, 2, 0x80, 0x90), nearMiss: release, says: "Cause indicators is 9, which leads past the end"},
		// Read as ITU, this IAM would have no fault but stray octets.
		{rule: "isup.pointer", fires: ss7.Capture(ss7.Signal{Variant: mtp3.ANSI, OPC: ss7.Switch(mtp3.ANSI, 1), ISUP: overwritten(iam.Octets(), 7, 0x70)}),
			nearMiss: named, says: "User service information is 112"},
		{rule: "isup.length-overrun", fires: isupOctets(12, 0, 0x0C, 2, 0, 3, 0x80, 0x90), nearMiss: release, says: "is 3, but the message has only 2 octets left"},
		{rule: "isup.length-overrun", fires: isupOctets(overwritten(iam.Octets(), 14, 8)...), nearMiss: named, says: "the next pointer leaves room for only 7"},
		{rule: "isup.length-overrun", fires: iamWith(0xFC, 40, 0xFE, 4, 1, 2, 'L', 'I'), nearMiss: named, says: "Party Information is 40"},
		{rule: "isup.length-overrun", fires: iamWith(0xFC, 6, 0xFE, 4, 1, 9, 'L', 'I'), nearMiss: named, says: "Name Length is 9; for a name of 2 octets it must be 2"},
		{rule: "isup.end-of-optional", fires: isupOctets(iam.Octets()[:len(iam.Octets())-1]...), nearMiss: named, says: "without the 00"},
		{rule: "isup.stray-octets", fires: isupOctets(append(iam.Octets(), 0, 0)...), nearMiss: named, says: "2 octets that no pointer"},

		{rule: "isup.party-info-indicator", fires: iamWith(0xFC, 5, 'S', 'I', 'N', 'G', 'H'), nearMiss: named, says: "is 0x53; it must be 0xfe"},
		{rule: "isup.party-info-indicator", fires: iamWith(0xFC, 6, 0xFE, 4, 2, 2, 'L', 'I'), nearMiss: named, says: "is 0x02; it must be 0x01"},
		{rule: "isup.party-info-length", fires: iamWith(0xFC, 6, 0xFE, 2, 1, 2, 'L', 'I'), nearMiss: named, says: "counts the name alone"},
		{rule: "isup.party-info-length", fires: iamWith(0xFC, 6, 0xFE, 4, 1, 1, 'L', 'I'), nearMiss: named, says: "Name Length is 1"},
		{rule: "isup.party-info-length", fires: iamWith(0xFC, 7, 0xFE, 4, 1, 2, 'L', 'I'), nearMiss: named, says: "counts its own header"},
		{rule: "isup.party-info-length", fires: iamWith(0xFC, 4, 0xFE, 4, 1, 2, 'L', 'I'), nearMiss: named, says: "length of Party Information is 4"},
		{rule: "isup.party-info-length", fires: iamWith(0xFC, 2, 0xFE, 0), nearMiss: named, says: "alone take 4"},
		{rule: "isup.name-characters", fires: isupCapture(isupCall("CÔTÉ").IAM()), nearMiss: isupCapture(isupCall("C~TE\x7f").IAM()), says: "reads as UTF-8"},
		{rule: "isup.name-empty", fires: iamWith(ss7.PartyInformation("")...), nearMiss: named, says: "no characters"},
		{rule: "isup.name-length", fires: isupCapture(isupCall("LAKESIDE DENTALS").IAM()), nearMiss: isupCapture(isupCall("LAKESIDE DENTAL").IAM()), says: "16 octets; at most 15"},
		{rule: "isup.name-length", fires: iamWith(ss7.GenericName("LAKESIDE DENTALS")...), nearMiss: iamWith(ss7.GenericName("LAKESIDE DENTAL")...), says: "Generic Name has 16"},
		{rule: "isup.name-outside-iam", fires: isupCapture(call.ACM().With(ss7.PartyInformation("LI"))), nearMiss: named, says: "type ACM"},
		{rule: "isup.name-repeated", fires: isupCapture(iam.With(ss7.PartyInformation("LI"))), nearMiss: isupCapture(iam.With(ss7.GenericName("LI"))), says: "2 times"},
		{rule: "isup.name-restricted", fires: isupCapture(blocked.IAM()), nearMiss: ss7.Capture(isupSignal(iam), isupSignal(anonymous.IAM())), says: "restricted"},

		{rule: "isup.name-relay", fires: tandem(iam, isupCall("LEE").IAM()), nearMiss: tandem(iam, iam), says: `"LI" in frame 1, and is passed on with "LEE"`},
		{rule: "isup.name-relay", fires: tandem(iam, call.IAM()), nearMiss: tandem(iam, call.IAM().With(ss7.GenericName("LI"))), says: "passed on without one"},
		{rule: "isup.name-relay", fires: tandem(call.IAM(), iam), nearMiss: tandem(iam, iam), says: "came without a name"},
		{rule: "isup.relay-limit", fires: burstOfCalls(1<<14 + 1), nearMiss: named, says: "more than 16384 IAMs"},
	}...)
}

func TestTheRelayLimitIsNotedOnOneFrameWhateverTheFilter(t *testing.T) {
	const crowding = call.MaxArrivals + 1
	data := burstOfCalls(crowding + 1)
	for frame, want := range map[int]bool{crowding: true, crowding + 1: false} {
		chooser, err := filter.Compile(fmt.Sprint("frame.number == ", frame), fixtureFields())
		require.NoError(t, err)
		scan := openBytes(t, data, analyze.Options{Filter: chooser})
		require.True(t, scan.Next())
		isNote := func(f rules.Finding) bool { return f.Rule.ID == "isup.relay-limit" }
		assert.Equal(t, want, slices.ContainsFunc(scan.Findings(), isNote), "frame %d", frame)
	}
}

// burstOfCalls is a capture of so many IAMs to different numbers at one time.
func burstOfCalls(count int) []byte {
	frames := make([]ss7.Frame, count)
	for i := range frames {
		call := ss7.Call{Variant: mtp3.ANSI, Called: fmt.Sprintf("%03d55501%02d", 200+i/100, i%100)}
		frames[i] = ss7.Frame{Time: ss7.Opening, Link: capture.LinkMTP3, Data: isupSignal(call.IAM()).MTP3()}
	}
	return ss7.Pcap(frames...)
}

func captureFixtures() []fixture {
	const ipChecksumAt, sctpChecksumAt, firstLengthAt = 10, 28, 24 + 8
	signal := isupSignal(isupCall("LI").IAM())
	message := signal.M3UA()
	packet := m3uaPacket(1, ss7.Whole, message)
	clean, two := ipCapture(packet), ipCapture(m3uaPacket(0, ss7.Whole, message), packet)
	unit := ss7.WithFCS(ss7.MTP2(signal.MTP3()))
	onMTP2 := func(unit []byte) []byte { return ss7.Pcap(ss7.Frames(capture.LinkMTP2, unit)...) }
	head, tail := m3uaPacket(2, ss7.First, message[:30]), m3uaPacket(3, ss7.Last, message[30:])
	flood := [][]byte{packet}
	for i := range uint32(100) {
		flood = append(flood, m3uaPacket(10+2*i, ss7.First, make([]byte, 60_000)))
	}
	heartbeats := serverPath.Stream(1, feed.Heartbeats(12), 12)
	// A probe's copy of signal units whose sequence numbers are not M2PA's.
	probed := func(step byte, messages ...ss7.Message) []byte {
		var packets [][]byte
		for i, m := range messages {
			unit := ss7.MTP2(isupSignal(m).MTP3())
			unit[1] += step * byte(i+9)
			packets = append(packets, sigtranPath.SCTP(ss7.Data(ss7.Whole, uint32(i), ss7.PayloadM2PA, ss7.M2PA(ss7.WithFCS(unit)[3:]))))
		}
		return ipCapture(packets...)
	}
	inSIP := func(body []byte) []byte {
		return ipCapture(serverPath.UDP(ss7.Signal{Variant: mtp3.ANSI, ISUP: append([]byte{0, 0}, body...)}.SIP(1)))
	}
	return []fixture{
		{rule: "capture.leftover-fcs", fires: probed(1, isupCall("LI").IAM(), isupCall("").REL(16)), says: "end in MTP2's frame check sequence",
			nearMiss: ipCapture(sigtranPath.SCTP(ss7.Data(ss7.Whole, 1, ss7.PayloadM2PA, ss7.M2PA(signal.MTP3()))))},
		// Two octets that do not verify are the sender's.
		{rule: "isup.stray-octets", fires: probed(40, isupCall("LI").IAM()), nearMiss: clean, says: "2 octets"},
		{rule: "isup.stray-octets", fires: probed(40, isupCall("LI").IAM()), nearMiss: clean, says: "check sequence in M2PA"},
		{rule: "capture.sip-body", fires: inSIP(fmt.Appendf(nil, "% x", signal.ISUP[2:])), nearMiss: inSIP(signal.ISUP[2:]), says: "hexadecimal"},
		{rule: "capture.sip-body", fires: inSIP(signal.ISUP), nearMiss: inSIP(signal.ISUP[2:]), says: "opens with a circuit code"},
		{rule: "capture.outage", fires: ipCapture(packet, m3uaPacket(2, ss7.Whole, ss7.Sigtran(2, 1, ss7.Words(0x12, 2009)))),
			nearMiss: ipCapture(packet, m3uaPacket(2, ss7.Whole, ss7.Sigtran(2, 3, ss7.Words(0x12, 2009)))), says: "2009 is unavailable"},
		{rule: "capture.file-cut", fires: two[:len(two)-1], nearMiss: two, says: "the file ends"},
		{rule: "capture.file-damaged", fires: overwritten(two, firstLengthAt, 0, 0, 0, 0x7F), nearMiss: two, says: "at offset 24 of the file"},
		{rule: "capture.corrupt-frame", fires: flagged(capfile.CRCError), nearMiss: flagged(capfile.Inbound), says: "flagged an error"},
		{rule: "capture.snap-length", fires: ss7.Pcap(ss7.Frames(capture.LinkRaw, packet)[0].Snapped(len(packet) - 6)), nearMiss: clean, says: "signalling is cut short"},
		{rule: "capture.transport-length", fires: ipCapture(m3uaPacket(1, ss7.Whole, overwritten(message, 19, 200))), nearMiss: clean, says: "the protocol data claims"},
		{rule: "capture.transport-length", fires: ipCapture(m3uaPacket(1, ss7.Whole, overwritten(message, 7, 200))), nearMiss: clean, says: "M3UA message claims 200"},
		{rule: "capture.transport-length", fires: ipCapture(m3uaPacket(1, ss7.Whole, overwritten(message, 7, 40))), nearMiss: clean, says: "M3UA message claims 40"},
		{rule: "capture.tcp-gap", fires: ipCapture(slices.Delete(slices.Clone(heartbeats), 2, 3)...), nearMiss: ipCapture(heartbeats...), says: "12 octets of the stream"},
		{rule: "capture.tcp-gap", fires: ipCapture(heartbeats[:4]...), nearMiss: ipCapture(heartbeats...), says: "the capture ends within this datagram"},
		{rule: "capture.unfinished-reassembly", fires: ipCapture(packet, head), nearMiss: ipCapture(packet, tail, head), says: "the first in frame 2"},
		{rule: "capture.reassembly-limit", fires: ipCapture(flood...), nearMiss: ipCapture(flood[:9]...), says: "from frame 2 on",
			also: []rules.ID{"capture.unfinished-reassembly"}},
		{rule: "capture.memory-limit", fires: ipCapture(m3uaPacket(4097, ss7.Whole, message), packet),
			nearMiss: ipCapture(m3uaPacket(4096, ss7.Whole, message), packet), says: "may count twice"},
		{rule: "capture.checksum", fires: ipCapture(overwritten(packet, sctpChecksumAt, 1, 2, 3, 4)), nearMiss: clean, says: "SCTP checksum is 0x01020304, should be"},
		{rule: "capture.checksum", fires: ipCapture(overwritten(packet, ipChecksumAt, 1, 2)), nearMiss: clean, says: "IPv4 header checksum"},
		// What the line garbled is not held against the switch.
		{rule: "capture.checksum", fires: onMTP2(overwritten(unit, len(unit)-10, 99)), nearMiss: onMTP2(unit), says: "frame check sequence"},
		{rule: "capture.zero-checksum", nearMiss: clean, says: "is zero",
			fires: ipCapture(overwritten(packet, sctpChecksumAt, 0, 0, 0, 0), overwritten(m3uaPacket(2, ss7.Whole, message), sctpChecksumAt, 0, 0, 0, 0))},
	}
}

func TestISUPRules(t *testing.T) { runFixtures(t, isupFixtures()) }

func TestCaptureRules(t *testing.T) { runFixtures(t, captureFixtures()) }

func TestHopsAreMatchedByNumbersTimeAndPointCodes(t *testing.T) {
	in, out := isupSignal(isupCall("LI").IAM()), ss7.Send(mtp3.ANSI, 2, 3, isupCall("LEE").IAM())
	late, prefixed, otherCaller := out, isupCall("LEE"), isupCall("LEE")
	late.Time = late.Time.Add(time.Minute)
	prefixed.Called, otherCaller.Calling = "1"+prefixed.Called+"F", "6135550100"
	for name, c := range map[string]struct {
		signals  []ss7.Signal
		findings int
	}{
		"the next hop":                  {[]ss7.Signal{in, out}, 1},
		"with a prefix and an end":      {[]ss7.Signal{in, ss7.Send(mtp3.ANSI, 2, 3, prefixed.IAM())}, 1},
		"a minute later":                {[]ss7.Signal{in, late}, 0},
		"from another caller":           {[]ss7.Signal{in, ss7.Send(mtp3.ANSI, 2, 3, otherCaller.IAM())}, 0},
		"between other switches":        {[]ss7.Signal{in, ss7.Send(mtp3.ANSI, 4, 3, isupCall("LEE").IAM())}, 0},
		"a second call on the same hop": {[]ss7.Signal{in, isupSignal(isupCall("LEE").IAM())}, 0},
		"two calls from one PBX":        {[]ss7.Signal{isupSignal(isupCall("LEE").IAM()), in, out, ss7.Send(mtp3.ANSI, 2, 3, isupCall("LI").IAM())}, 0},
	} {
		assert.Len(t, scanBytes(t, ss7.Capture(c.signals...), analyze.Options{}).findings, c.findings, name)
	}
}

func TestANationalUseOfTheNamesCodeIsNoFinding(t *testing.T) {
	call := ss7.Call{Variant: mtp3.ITU, Called: "4165550142"}
	iam := call.IAM().With(ss7.Parameter(isup.PartyInformation, ss7.Number("6135550188")...))
	assert.Empty(t, scanBytes(t, ss7.Capture(ss7.Send(mtp3.ITU, 1, 2, iam)), analyze.Options{}).findings)
}

func TestACaptureSnappedBeforeItsMessagesIsNoPass(t *testing.T) {
	frame := ss7.Frames(capture.LinkRaw, m3uaPacket(1, ss7.Whole, isupSignal(isupCall("LI").IAM()).M3UA()))[0]
	const inChunkHeader, afterCircuit = 40, 82
	assert.Equal(t, analyze.Inconclusive, scanBytes(t, ss7.Pcap(frame.Snapped(afterCircuit)), analyze.Options{}).Verdict)
	assert.Contains(t, scanBytes(t, ss7.Pcap(frame.Snapped(inChunkHeader)), analyze.Options{}).Remarks, "the snap length cut 1 frame, which may hide it")
}
