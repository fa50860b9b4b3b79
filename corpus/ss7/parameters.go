package ss7

import (
	"cmp"
	"encoding/hex"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/cdrscope/cdrscope/corpus/scenario"
	"github.com/cdrscope/cdrscope/dissect/isup"
	"github.com/cdrscope/cdrscope/dissect/mtp3"
)

// examples are well-formed values of parameters, in hexadecimal, so that they do not depend
// on the dissector's forms. A comma parts one value from the next.
type examples map[isup.Code]string

// The numbers are 613-555-0188 and 416-555-0142, which are kept for fiction.
var q763Examples = examples{
	0x03: "28 05 524f59204c, 1e 02 8183  7d 02 9181, 6d 03 805031  71 03 805032, 7c 03 8090a3, " +
		"6c 0c 2183 36313335353530313838, 70 0b a1 34313635353530313432, 08 02 8090",
	0x05: "80 2103", 0x07: "6001", 0x08: "82", 0x09: "0a", 0x0E: "0900", 0x0F: "2300",
	0x0A: "03 13 1653551088, 84 17 613155058108, 00 0b",
	0x0B: "03 10 1456551024", 0x0C: "03 90 1456551024",
	0x11: "1614", 0x12: "83 91, 02 80 96 0310", 0x13: "13 21, 03", 0x15: "01", 0x16: "0b ff05", 0x1A: "0302 0005",
	0x1D: "80 90 a3, 88 90 21 8f c2 e6, 88 98 82",
	0x20: "04 48454c4c4f", 0x21: "03 11 1456551024", 0x22: "01", 0x23: "a0 2103", 0x25: "02 0f000000", 0x26: "0c 03, 1d 03", 0x27: "01",
	0x28: "03 14 1456551024", 0x29: "09", 0x2A: "14, 85", 0x2B: "3412", 0x2C: "fb", 0x2D: "0078", 0x2E: "01",
	0x2F: "00 05, 03 a1 1234 05", 0x30: "80 90 a3", 0x31: "0032", 0x32: "91 a106020101020107", 0x33: "01", 0x34: "91 81",
	0x35: "03", 0x36: "0a", 0x37: "96", 0x38: "91", 0x39: "c0 d0  3d 50 81", 0x3A: "21 0302 000001", 0x3B: "01", 0x3C: "03",
	0x3D: "14", 0x3E: "03", 0x3F: "03 93 1653551088", 0x40: "01", 0x43: "07", 0x44: "00, 03", 0x45: "03 11 1653551088",
	0x4B: "01", 0x4C: "02 2143  82 2103  16 03 1456551024", 0x4D: "81", 0x4E: "82", 0x5B: "81", 0x65: "00 2143", 0x66: "0102",
	0x6E: "82", 0x6F: "03 10 1456551024", 0x70: "82", 0x71: "0102", 0x72: "81", 0x73: "28 03 524f59, 524f59", 0x74: "83", 0x75: "81",
	0x77: "02", 0x78: "81 81 c0 0102, 83 82 41 85 0102, 84 80 c0 03 031021 04 03102143 0102", 0x79: "01",
	0x7A: "01", 0x7B: "c3", 0x7C: "81", 0x7D: "03 10 1456551024", 0x7F: "03 14 1456551024",
	0x81: "03 80 4098b3 ca2b9f, 03 81 4098b3 ca2b9f 12 44, 03 82 4098b3 ca2b9f 12 0046 05 44, 03 83 4098b3 ca2b9f 12 0a 2d 44, " +
		"03 84 4098b3 ca2b9f 12 0a 2d 44, 03 85 03 4098b3 ca2b9f 4098c3 ca2b9f 4098b3 ca2baf 44",
	0x82: "03 10 145655", 0x84: "11 145655", 0x85: "81", 0x86: "81", 0x87: "01",
	0x88: "01 00  02 05 000007 3412  03 02 8101  04 01 81", 0x89: "01 01 1e  03 01 82", 0x8A: "81", 0x8B: "03 02 8101", 0x8C: "01 02 2c01",
	0x8D: "83", 0x96: "01 81",
	0xC0: "06 03 11 1653551088, 06 84 13 613155058108", 0xC1: "00 2143, 21 2103, 40 313233, 63 0102",

	// No layout is known for these.
	0x17: "01", 0x41: "01", 0x42: "01", 0x8E: "81", 0x8F: "81", 0xA6: "01", 0xA8: "81",
}

var t1113Examples = examples{
	0x02: "00", 0x06: "04", 0x12: "83 91, c3 9a", 0x13: "10 29", 0x1D: "80 90 a2", 0x23: "22 0132 20, 21 8218", 0x25: "01 0f0000", 0x3A: "21 0302 000001",
	0xC0: "c0 03 10 1456551024", 0xC2: "11 21", 0xC3: "0102", 0xC4: "165355", 0xC5: "22 2088, 21 8208", 0xC6: "01 000102 0003 00",
	0xC7: "20 524f59204c, 23", 0xE1: "fb", 0xE2: "01", 0xE3: "00000001 c10b", 0xE4: "41 01 31", 0xE5: "56", 0xE6: "01", 0xE7: "2143",
	0xE8: "30303132 4f5457414f4e3130434730 544f524f4f4e3031434730", 0xE9: "4f5457414f4e3130434730",
	0xEA: "3e", 0xEB: "03 10 1653551088, 02", 0xEC: "01", 0xED: "7f", 0xEE: "01", 0xEF: "3d0114", 0xFC: "fe 07 01 05 524f59204c",
}

var japanExamples = examples{
	0xFA: "fe", 0xFB: "fd fe, fd 7d 0e 3031 313830 323130 323430 303030  7c 05 3032 303630",
}

// nationalMessages are from the type on: the French, Israeli and Russian in ITU ISUP, and Japan's.
var nationalMessages = map[mtp3.Variant][]string{
	mtp3.ITU: {"e1 05 09 00", "e1 01 02 01 380191 00", "e2 00", "e8 09 5802 25 2c01", "e9 04 10 8403", "ea", "fc", "fc 00", "ff 00", "ff 01 380191 00"},
	mtp3.Japan: {"fe 03 02 00 05 02 05 26 80 02", "fe 03 02 00 02 82 02",
		"fe fe 02 00 18 fd 7d 0e 3031 313830 323130 323430 303030  7c 05 3032 303630"},
}

func examplesIn(variant mtp3.Variant) examples {
	all, pointCode := maps.Clone(q763Examples), "3412"
	if variant == mtp3.ANSI || variant == mtp3.China {
		pointCode += "f5"
	}
	all[0x01], all[0x0D], all[0x1E] = "000007"+pointCode, "000009"+pointCode+"02 01", pointCode
	if variant == mtp3.ANSI {
		maps.Copy(all, t1113Examples)
	}
	if variant == mtp3.Japan {
		maps.Copy(all, japanExamples)
	}
	return all
}

func unhex(text string) []byte {
	octets, err := hex.DecodeString(strings.ReplaceAll(text, " ", ""))
	if err != nil {
		panic(err) // the text is a constant of this file
	}
	return octets
}

// EveryParameter returns well-formed messages that between them are of every type
// whose layout is known, and hold every parameter of the variant in each of its main
// forms. Each is on a circuit of its own, and has one optional parameter at most.
func EveryParameter(variant mtp3.Variant) (signals []Signal) {
	send := func(m Message) {
		const spacing = 16 // wider than any range
		m.CIC = uint16(spacing * (1 + len(signals)))
		signals = append(signals, Send(variant, 1, 2, m))
	}
	hosts := map[isup.Code]isup.Type{isup.RangeAndStatus: isup.CGB}
	for kind := range isup.Type(math.MaxUint8) {
		if !kind.HasLayout(variant) {
			continue
		}
		send(Compose(variant, 0, kind))
		fixed, variable, _, _ := kind.Layout(variant)
		for _, code := range slices.Concat(fixed, variable) {
			hosts[code] = cmp.Or(hosts[code], kind)
		}
	}
	send(Message{Type: isup.PAM, Fixed: unhex("2c 01 00"), Closed: true})
	for facts := range isup.AllFacts(mtp3.ITU) {
		if len(facts.OptionalIn) > 0 {
			hosts[facts.Code] = facts.OptionalIn[0]
		}
	}
	values := examplesIn(variant)
	for _, code := range slices.Sorted(maps.Keys(values)) {
		for value := range strings.SplitSeq(values[code], ",") {
			parameter := scenario.Settings{set(codeField, fmt.Sprint(uint8(code))), scenario.OfHex(unhex(value))}
			send(Compose(variant, 0, cmp.Or(hosts[code], isup.IAM), scenario.Setting{Name: listField, Form: scenario.Listed, List: []scenario.Settings{parameter}}))
		}
	}
	return signals
}

// NationalMessages returns the messages that single countries add to a variant, in their main forms.
func NationalMessages(variant mtp3.Variant) (signals []Signal) {
	for i, text := range nationalMessages[variant] {
		octets := unhex(text)
		signals = append(signals, Send(variant, 1, 2, Message{CIC: uint16(1 + i), Type: isup.Type(octets[0]), Fixed: octets[1:], Closed: true}))
	}
	return signals
}
