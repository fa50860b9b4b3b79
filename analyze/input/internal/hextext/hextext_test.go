package hextext_test

import (
	"bytes"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/rogpeppe/go-internal/txtar"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/cdrscope/cdrscope/analyze/input/internal/hextext"
	_ "github.com/cdrscope/cdrscope/dissect/dissecttest/seeded"
)

var errNotHex = errors.New("not hex")

// readings decodes a text in each way that it allows.
func readings(text string) (all [][]byte, err error) {
	layouts := hextext.Survey([]byte(text)).Layouts
	if len(layouts) == 0 {
		return nil, errNotHex
	}
	for _, layout := range layouts {
		octets, err := io.ReadAll(io.LimitReader(hextext.NewReader(iotest.HalfReader(strings.NewReader(text)), layout), 1<<20))
		if all = append(all, octets); err != nil {
			return all, err
		}
	}
	return all, nil
}

func realDumps(t testing.TB) (sample []byte, dumps []txtar.File) {
	sample, err := os.ReadFile("testdata/sample.bin")
	require.NoError(t, err)
	archive, err := txtar.ParseFile("testdata/dumps.txtar")
	require.NoError(t, err)
	return sample, archive.Files
}

func perLine(format string) func(string) string {
	return func(text string) string {
		var out strings.Builder
		for line := range strings.Lines(text) {
			fmt.Fprintf(&out, format, strings.TrimSuffix(line, "\n"))
		}
		return out.String()
	}
}

func inMail(text string) string {
	return "Date: Wed, 4 Oct 1995 14:25:00 -0400\nSubject: bad feed\n\nEd,\n\nIt began at 14 25 with 16 16 03, flag 0x88.\n\n" +
		text + "\nmd5:\n0cc175b9c0f1b6a831c399e269772661\n\nThanks\nAbe\n6135550188\n1995-10-04\n"
}

// journeys are what happens to a dump on its way.
var journeys = map[string]func(string) string{
	"as it is":      func(text string) string { return text },
	"no last LF":    func(text string) string { return strings.TrimSuffix(text, "\n") },
	"BOM and CRLF":  func(text string) string { return "\ufeff" + perLine("%s\r\n")(text) },
	"CR":            perLine("%s\r"),
	"double spaced": perLine("%s\n\n"),
	"trimmed":       func(text string) string { return regexp.MustCompile(`(?m) +$`).ReplaceAllString(text, "") },
	"no-break":      func(text string) string { return strings.ReplaceAll(text, "  ", "\u00a0 ") },
	"coloured":      perLine("\x1b[1;32m%s\x1b[0m\n"),
	"in a mail":     inMail,
	"quoted twice":  func(text string) string { return inMail(perLine("> > %s\n")(text)) },
	"fenced":        func(text string) string { return "See:\n```\n" + text + "```\n" },
}

func TestRealDumps(t *testing.T) {
	sample, dumps := realDumps(t)
	// These leave the order or the length for the content to decide.
	open := []string{"od -tx2 --endian=big", "od -An -v -tx2"}
	for _, dump := range dumps {
		for name, journey := range journeys {
			all, err := readings(journey(string(dump.Data)))
			if !assert.NoError(t, err, "%s, %s", dump.Name, name) {
				continue
			}
			if !slices.Contains(open, dump.Name) {
				all = all[:1]
			}
			assert.True(t, slices.ContainsFunc(all, func(octets []byte) bool { return bytes.Equal(octets, sample) }),
				"%s, %s: got %x", dump.Name, name, all[0])
		}
	}
}

func TestOtherNotations(t *testing.T) {
	const due = "161600002c1616031c4b01abcd951004" + "3132"
	for name, text := range map[string]string{
		"Wireshark's hex dump": "0000   16 16 00 00 2c 16 16 03 1c 4b 01 ab cd 95 10 04   ....,....K......\n" +
			"0010   31 32                                             12\n",
		"Wireshark's dump without text": "0000   16 16 00 00 2c 16 16 03 1c 4b 01 ab cd 95 10 04\n0010   31 32\n",
		"spaces squeezed":               "0000 16 16 00 00 2c 16 16 03 1c 4b 01 ab cd 95 10 04 ....,....K......\n0010 31 32 12\n",
		"Follow Stream": "Follow: tcp,hex\nNode 0: 192.0.2.1:4001\n" +
			"00000000  16 16 00 00 2c                                     ....,\n" +
			"00000005  16 16 03 1c 4b 01 ab cd  95 10 04 31 32            ....K... ...12\n=======\n",
		"tcpdump -xx": "14:25:00.000001 IP 192.0.2.1.4001 > 192.0.2.2.40000: length 18\n" +
			"\t0x0000:  1616 0000 2c16 1603 1c4b 01ab cd95 1004\n\t0x0010:  3132\n",
		"a ruler": "           00 01 02 03 04 05 06 07 08 09 0A 0B 0C 0D 0E 0F\n\n" +
			"00000000   16 16 00 00 2C 16 16 03 1C 4B 01 AB CD 95 10 04  ....,....K.«Í?..\n00000010   31 32   12\n",
		"certutil":                   "0000\t16 16 00 00 2c 16 16 03  1c 4b 01 ab cd 95 10 04   ....,....K......\n0010\t31 32                                              12\n",
		"remarks among rows":         "0000  16 16 00 00 2c 16 16 03   <-- type\nand then 12 more:\n0008  1c 4b 01 ab cd 95 10 04 31 32\n",
		"two dumps":                  "00000000: 1616 0000 2c  ....,\n\nand\n00000000: 1616 031c 4b01 abcd 9510 0431 32  ....K......12\n",
		"words before the first row": "See 0000  16 16 00 00 2c 16 16 03 1c 4b 01 ab cd 95 10 04\n0010  31 32\n",
		"groups of four":             "000:   16 16 00 00   2c 16 16 03   1c 4b 01 ab   cd 95 10 04\n010:   31 32\n",
		"a short paragraph":          "Look:\n16 16 00 00 2c 16 16 03 1c 4b 01 ab cd 95 10 04 31\n\n32\n\nThanks",
		"in a script":                `$var(body) = "16 16 00 00 2c 16 16 03 1c 4b 01 ab cd 95 10 04 31 32";`,
		"in JSON":                    `{"cic": 13, "data": "16 16 00 00 2c 16 16 03 1c 4b 01 ab cd 95 10 04 31 32", "ok": true}`,
		"an argument":                `send("16 16 00 00 2c 16 16 03 1c 4b 01 ab cd 95 10 04 31 32", port);`,
		"a number ends the label":    "[cic=13 label=0-12-5:0-25-2:13]  16 16 00 00 2c 16 16 03 1c\nlabel=0-25-2:13 4b 01 ab cd 95 10 04 31 32\n",
		"a count ends the label":     "len=18 16 16 00 00 2c 16 16 03 1c 4b 01 ab cd 95 10 04 31 32",
		"after a pointer":            "Received message (0x7f0000001000)\nIAM  16 16 00 00 2c 16 16 03 1c 4b 01 ab cd 95 10 04 31 32",
		"numbered lines":             "10: 16 16 00 00 2c 16 16 03 1c 4b 01 ab cd 95 10 04 31 32",
		"stream":                     due,
		"one number":                 "0x" + due,
		"colons":                     "16:16:00:00:2C:16:16:03:1C:4B:\n01:AB:CD:95:10:04:31:32\n",
		"dashes":                     "16-16-00-00-2C-16-16-03-1C-4B-01-AB-CD-95-10-04-31-32",
		"by field":                   "1616 00 00 2c  # heartbeat\n1616 03 1c 4b  # header\n01abcd\n951004\n3132\n",
		"an octet a line":            regexp.MustCompile("..").ReplaceAllString(due, "$0\n"),
		"after a label":              "Hello,\nit should be 16 16 00 00 2c 16 16 03\n1c 4b 01 ab cd 95 10 04\n31 32\nEd\n",
		"inside a sentence":          "We got " + due + " from it at 14:25:00, ticket 20240512.\n",
		"a log":                      "1995-10-04 14:25:00 RX: 16 16 00 00 2c\n1995-10-04 14:25:01 RX: 16 16 03 1c 4b 01 ab cd 95 10 04 31 32\n",
		"Wireshark's C array": "/* Frame (18 bytes) */\nstatic const unsigned char pkt1[18] = {\n" +
			"0x16, 0x16, 0x00, 0x00, 0x2c, 0x16, 0x16, 0x03, /* 0x41*/.. */\n0x1c, 0x4b, 0x01, 0xab, 0xcd, 0x95, 0x10, 0x04, /* \"K\\x41.. */\n" +
			"0x31, 0x32 /* 12 */\n};\n",
		"Go":                "[]byte{0x16, 0x16, 0x0, 0x0, 0x2c, 0x16, 0x16, 0x3, 0x1c, 0x4b, 0x1, 0xab, 0xcd, 0x95, 0x10, 0x4, 0x31, 0x32}",
		"a Python list":     "data = [0x16, 0x16, 0x00, 0x00, 0x2c,  # 0x99\n0x16, 0x16, 0x03, 0x1c, 0x4b, 0x01, 0xab, 0xcd, 0x95, 0x10, 0x04, 0x31,\n0x32]",
		"an escaped string": `"\x16\x16\x00\x00\x2c\x16\x16\x03\x1c\x4b\x01\xab\xcd\x95\x10\x04" \` + "\n" + `"\x31\x32"`,
		"bare escapes":      `\x16\x16\x00\x00\x2c\x16\x16\x03\x1c\x4b\x01\xab\xcd\x95\x10\x04\x31` + "\n" + `\x32`,
		"Python bytes":      `Here's what we read: b'\x16\x16\x00\x00,\x16\x16\x03\x1cK\x01\xab\xcd\x95\x10\x0412'`,
		"Python, in parts":  `(b'\x16\x16\0\0,\026\x16\x03\x1cK\x01\xab\xcd\x95\x10\x04'` + "\n b'12')\n",
	} {
		all, err := readings(text)
		if assert.NoError(t, err, name) {
			assert.Equal(t, due, hex.EncodeToString(all[0]), name)
		}
	}
}

func TestAClosingOffsetOfOdIsOctal(t *testing.T) {
	all, err := readings("0000000 16990110 99993131 00000010\n0000011\n")
	require.NoError(t, err)
	assert.Equal(t, "100199163131999910", hex.EncodeToString(all[0]))
}

func TestADumpInBitsMayBeShort(t *testing.T) {
	for text, due := range map[string]string{ // from xxd -b, xxd -b -c2 and xxd -g4
		"00000000: 00001100 00000000 00010011                             ...\n": "0c0013",
		"00000000: 00001100 00000000  ..\n00000002: 00010011           .\n":      "0c0013",
		"00000000: 00001100 00000000 00010011           ............\n":          "000011000000000000010011",
	} {
		all, err := readings(text)
		require.NoError(t, err, text)
		assert.Equal(t, due, hex.EncodeToString(all[0]), text)
	}
}

func TestBareHexThatResemblesRows(t *testing.T) {
	for _, text := range []string{
		"1616\n03\n1c\n4b\n000001 95 10 04 14 25 30 80 05\n55\n0142\n",
		"0000 0000 0000 0000 0000 0000 0000 0000\n000e 0000 0000 0000 0000 0000 0000 0000\n",
	} {
		all, err := readings(text)
		require.NoError(t, err, text)
		assert.Equal(t, strings.Join(strings.Fields(text), ""), hex.EncodeToString(all[0]))
	}
}

func TestFaultsNameTheLine(t *testing.T) {
	const row = " 16 16 00 00 2c 16 16 03 1c 4b 01 ab cd 95 10 04\n"
	for text, says := range map[string]string{
		"0000 " + row + "0020 " + row:                                                  "line 2: the offset is 0020 where 0010 is due, so 16 octets are missing",
		"Hello\n\n0000 " + row + "0010 " + row + "0010 " + row:                         "line 5: the offset is 0010 where 0020 is due, so rows are repeated",
		"0000 " + row + "[snip]\n0040 " + row:                                          "line 3: the offset is 0040",
		"0000 " + row + "0010  16 1 00\n":                                              `line 2: "1" has an odd number`,
		"0000 " + row + "0010  16 1O 00\n":                                             `line 2: "1O" is not hex`,
		"0000 " + row + "OO10 " + row:                                                  "line 2: this row of the dump has no offset",
		"0000  16 16 00 00 2c 16 16 03 1c 4b 01 ab\ncd 95\n":                           "line 2: this row of the dump has no offset",
		"00000000 " + row + "*\n7ffffff0\n":                                            "line 2: the * stands for more than the limit of 256 MiB",
		"0000: 1616 0000\n0004: 2c16 1603\n[snip]\n0010: 1c4b 01ab\n0014: cd95 1004\n": "line 4: the offset is 0010 where 0008 is due",
		"0000 " + row + "*\n":                                                          "line 2: no offset follows the *",
		"0000 " + row + "*\n0021\n":                                                    "line 3: offset 0021 is not a whole number of rows",
		"0000000" + row + "*\n0000100\n":                                               "line 2: the offsets could be hex or octal",
		"0000 " + row + "    0000 " + row:                                              "line 2: the dump holds both directions",
		"0000 " + row + "\nand also\n" + row:                                           "line 4: this hex is written differently",
		"00000000: 1616 000 2c16 1603  ....,...\n":                                     `line 1: "000" has an odd number`,
		"00000000: 1616 00 2c16 1603  ....,...\n":                                      `line 1: "2c16" is not like the other groups`,
		"0000: 16 16 00 00 2C 16 16 03-1C 4B 01 AB\n":                                  `line 1: "03-1C" is not hex`,
		"161600002":                         `line 1: "161600002" has an odd number`,
		"16 16 0 0 2c":                      `line 1: "0" has an odd number`,
		"Look:\n" + row + "16 16 0\nThanks": `line 3: "0" has an odd number`,
		"Look:\n" + row + "16 1G\nThanks":   `line 3: "1G" is not hex`,
		"We received 16 16 00 00 2c 16 16 03 1c 4 01 ab, sorry.": `line 1: "4" has an odd number`,
		"opc=13" + row:                                          "line 1: 13 could be the first octet or the end of the label",
		row + "16 16 00 xx 2c 16 16\n":                          "line 2: something that is no hex stands among the octets",
		row + "*\n" + row:                                       "line 2: the * stands for repeated rows",
		"{0x16, 0x16,\n0x00, 0x0g, 0x2c}":                       `line 2: "0g" is not hex`,
		"{0x16, 0x16,\n22, 22}":                                 "line 2: this hex is written differently",
		"16 16 00 00 2c\n{0x16, 0x16, 0x00, 0x00, 0x2c, 0x16}":  "line 2: this hex is written differently",
		"{0x1616, 0x0000, 0x2c16}":                              `line 1: "0x1616" is not one octet`,
		`b'\x16\x16\x00\x0`:                                     `line 1: "\\x0" is not an escape`,
		`b'\x16\x16\x00` + "\n" + `\x00,'`:                      "line 1: the string is not closed",
		"char peer0_0[] = {\n0x16, 0x16 };\nchar peer1_0[] = {": "line 3: the arrays hold both directions",
	} {
		_, err := readings(text)
		assert.ErrorContains(t, err, says, text)
	}
}

func TestWhatCouldBeHexIsNeverPassedOverInSilence(t *testing.T) {
	const row = "16 16 00 00 2c 16 16 03 1c 4b 01 ab cd 95 10 04"
	for text, due := range map[string]string{
		row + "\n": "",
		"Hello,\nat 14:25:00 on 1995-10-04:\n" + row + "\nEd\n6135550188\n": "",
		row + "  # not 2c\n":                               "",
		row + "\nand then 16 16 03 came\n":                 "line 2",
		row + "\nthen\n{16}{16}{00}{00}{2c}{16}{16}{03}\n": "line 3",
		row + " or 2c\n":                                   "line 1",
		row + "\n16 lost\n":                                "line 2",
		row + "\nand\n2c\n":                                "line 3",
		"0000  " + row + "  ....,....K......\n\nIt has 0c 00 13 too.\n0010  16 16      2c 2c\n": "line 3, 4",
		row + strings.Repeat("\nnot 0c 00 13 again", 10):                                        "line 2, 3, 4, 5, 6, 7, 8, 9 and 2 more",
	} {
		r := hextext.NewReader(strings.NewReader(text), hextext.Survey([]byte(text)).Layouts[0])
		_, err := io.ReadAll(r)
		require.NoError(t, err, text)
		assert.Equal(t, due, strings.TrimPrefix(strings.Join(r.Remarks(), ""), "not read, though it could be hex: words on "), text)
	}
}

func TestTheLimitOnALine(t *testing.T) {
	text := "16 16 00 00 2c\n" + strings.Repeat("z", hextext.MaxLine+1)
	octets, err := io.ReadAll(hextext.NewReader(strings.NewReader(text), hextext.Survey([]byte(text[:999])).Layouts[0]))
	assert.Len(t, octets, 5)
	assert.ErrorContains(t, err, "line 2: it is longer than the limit of 4 MiB")
}

func TestALongLineOfBareHexIsReadInParts(t *testing.T) {
	data := bytes.Repeat([]byte{0x16, 0x16, 0, 0, 0x2c}, 20_000)
	for _, text := range []string{fmt.Sprintf("%x", data), fmt.Sprintf("% x", data), strings.ReplaceAll(fmt.Sprintf("% x", data), " ", ":")} {
		all, err := readings(text + "\n0\n")
		assert.True(t, bytes.Equal(data, all[0]))
		assert.ErrorContains(t, err, `line 2: "0" has an odd number`)
	}
}

func TestProseIsNotHex(t *testing.T) {
	for _, text := range []string{
		"Dear Ed,\nthe feed was bad at 14 25 on 1995-10-04.\ncafe\nCall 613 555 0188.\n",
		"1110,1,812816400,6135550188,8005550142\n1110,1,812816401,,8005550142\n",
		"0cc175b9c0f1b6a831c399e269772661  feed.bin\n",
		"1995: 12 calls\n1996: 14 calls\n",
	} {
		assert.Empty(t, hextext.Survey([]byte(text)).Layouts, text)
	}
}

// Data made of hex digits and spaces gives the most confusing text column.
func TestATextColumnIsNeverData(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		data := rapid.SliceOfN(rapid.SampledFrom([]byte("3 34a0|.\x16")), 1, 60).Draw(t, "data")
		dump := hex.Dump(data)
		if rapid.Bool().Draw(t, "without bars") {
			dump = regexp.MustCompile(`(?m)^(.{60})\|(.*)\|$`).ReplaceAllString(dump, "$1$2")
		}
		all, err := readings(dump)
		require.NoError(t, err, dump)
		require.Equal(t, data, all[0], dump)
	})
}

// A digit that is lost from any dump is reported, or at worst lost from an offset
// or a text column, where it does no harm.
func TestALostDigitIsNeverReadAsOtherData(t *testing.T) {
	sample, dumps := realDumps(t)
	for _, dump := range dumps {
		if strings.HasPrefix(dump.Name, "xxd -i") { // 0x6 is an octet
			continue
		}
		for at := 0; at < len(dump.Data); at += 5 {
			if !strings.Contains("0123456789abcdefABCDEF", string(dump.Data[at])) {
				continue
			}
			text := string(dump.Data[:at]) + string(dump.Data[at+1:])
			if all, err := readings(text); err == nil {
				assert.True(t, slices.ContainsFunc(all, func(octets []byte) bool { return bytes.Equal(octets, sample) }),
					"%s without the digit at %d", dump.Name, at)
			}
		}
	}
}

// FuzzReader checks that a fault names a line of the text, and that whatever
// was decoded is decoded again from a dump of it.
func FuzzReader(f *testing.F) {
	_, dumps := realDumps(f)
	for _, dump := range dumps {
		f.Add(string(dump.Data))
	}
	f.Add(inMail(`x = b'\x16\x16\0\0,' /* 0x16, 0x16 */`))
	f.Add(unit)
	f.Add(perLine("Oct  4 14:20:00 ts1 feed[8]: {code}%s\n")(inRows("<%02X>", "")))
	f.Fuzz(func(t *testing.T, text string) {
		all, err := readings(text)
		if fault, ok := errors.AsType[*hextext.Fault](err); ok {
			require.LessOrEqual(t, fault.Line, 1+strings.Count(text, "\n")+strings.Count(text, "\r"))
			require.Positive(t, fault.Line)
		} else if err == nil && len(all[0]) > 0 {
			octets := all[0][:min(len(all[0]), 256)]
			again, err := readings(hex.Dump(octets))
			require.NoError(t, err)
			require.Equal(t, octets, again[0])
		}
	})
}

func BenchmarkReader(b *testing.B) {
	sample, _ := realDumps(b)
	data := bytes.Repeat(sample, 8000)
	for name, text := range map[string]string{"dump": hex.Dump(data), "logged": perLine("Mar 11 14:20:00 gw1 ss7d[812]: rx %s\n")(regexp.MustCompile(".{48}").ReplaceAllString(fmt.Sprintf("% x", data), "$0\n")),
		"spaced": regexp.MustCompile(".{48}").ReplaceAllString(fmt.Sprintf("% x", data), "$0\n")} {
		layout := hextext.Survey([]byte(text[:4096])).Layouts[0]
		b.Run(name, func(b *testing.B) {
			b.SetBytes(int64(len(text)))
			for b.Loop() {
				io.Copy(io.Discard, hextext.NewReader(strings.NewReader(text), layout))
			}
		})
	}
}
