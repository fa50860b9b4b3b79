package scenario_test

import (
	"bytes"
	"encoding/hex"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cdrscope/cdrscope/analyze"
	"github.com/cdrscope/cdrscope/corpus/scenario"
	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/cdb"
	"github.com/cdrscope/cdrscope/dissect/isup"
	"github.com/cdrscope/cdrscope/dissect/mtp3"
	"github.com/cdrscope/cdrscope/rules"
)

func build(text string) ([]byte, error) {
	var out bytes.Buffer
	_, err := scenario.Build(&out, []byte(text), analyze.Buildable(), scenario.Options{})
	return out.Bytes(), err
}

// of returns a scenario with a line for each record, from its third. A format may have options after it.
func of(format string, records ...string) string {
	return "format: " + format + "\nrecords:\n- {" + strings.Join(records, "}\n- {") + "}\n"
}

func built(t testing.TB, format string, records ...string) []byte {
	data, err := build(of(format, records...))
	require.NoError(t, err)
	return data
}

// faults returns the errors and warnings in a file.
func faults(t *testing.T, data []byte, options analyze.Options) (found []string) {
	scan, err := analyze.Open(&analyze.Input{Data: bytes.NewReader(data)}, options)
	require.NoError(t, err)
	for scan.Next() {
		for _, finding := range scan.Findings() {
			if finding.Severity >= rules.Warning {
				found = append(found, string(finding.Rule.ID))
			}
		}
	}
	return found
}

// The octets are typed from Advantage 800's Figures 3 to 12 and from BID-0017's table.
func TestTheSpecificationsOwnExamples(t *testing.T) {
	const stamp = "adv800.timestamp: 1994-12-25 19:53:27, "
	for record, octets := range map[string]string{
		stamp + "datagram.type: CALL RELEASED, adv800.cin: 0x01ABCD, adv800.dialed: 888-555-1234, adv800.originating: 613-555-6789, " +
			"adv800.conversion: 613-555-6789, adv800.duration: 2989, adv800.cause: 2": "1616041c4c 01abcd 941225 195327 8885551234 6135556789 6135556789 0c 0bad 02 fb",
		stamp + "adv800.cin: 109517, adv800.dialed: 8885551234, adv800.originating: 613-555-XXXX, adv800.conversion: not available, " +
			"adv800.flags: 0x51, adv800.duration: 2989, adv800.cause: 2": "1616031c4b 01abcd 941225 195327 8885551234 613555ffff ffffffffff 51 0bad 02 6e",
		stamp + `datagram.type: EVENT MESSAGE, adv800.text: "abc\r"`: "1616050c3d 941225 195327 0101 6162630d 93",
	} {
		assert.Equal(t, strings.ReplaceAll(octets, " ", ""), hex.EncodeToString(built(t, "adv800", record)))
	}
	assert.Contains(t, string(built(t, "pcap", "isup.party_info.name: LI")), "\xfc\x06\xfe\x04\x01\x02LI\x00")
	assert.Contains(t, string(built(t, "pcap", "q931.display_information: LI")), "\x03\x04\x28\x02LI\x00")
}

func TestWhatIsLeftOutIsLawful(t *testing.T) {
	for _, c := range [][]string{
		{"adv800", "datagram.type: 0", "datagram.type: 1", "datagram.type: 2", "datagram.type: 3", "datagram.type: 4", "datagram.type: 5"},
		{"adv800", "adv800.cin: 9", "adv800.cin: 5", "datagram.type: 4, adv800.cin: 9, adv800.duration: 700", "datagram.type: 4, adv800.cin: 5"},
		{"adv800", "adv800.flags.display_blocked: set", "adv800.flags.call_prompter: set", "datagram.type: 2, adv800.flags.cause_valid: set"},
		{"adv800", "adv800.flags.call_prompter: set", "datagram.type: 4", "adv800.flags: 0x12", "datagram.type: 4, adv800.duration: 5"},
		{"adv800", "datagram.type: 1, adv800.flags: 0x04", "datagram.type: 2, adv800.flags: 0x0c"},
		{"cms", "datagram.type: 1", "datagram.type: 1", "cms.ring: 90", "cms.answered: 0, cms.elapsed: 30", "cms.answered: 0, cms.ring: 9"},
		{"cdb", "cdb.type: 1110", "cdb.type: 1110", "cdb.anm_received: 2020-01-01 10:00", "cdb.calling_number: 25, cdb.timepoint: 2020-01-02"},
		{"cdb", "cdb.type: 1020", "cdb.type: 1010", "cdb.type: 1060", "cdb.type: 1040", "cdb.type: 1030", "cdb.type: 1010", "cdb.type: 1050"},
		{"cdb", "cdb.type: 1070", "cdb.type: 1071", "cdb.type: 1080", "cdb.type: 1210", "cdb.type: 1260"},
		{"cdb", "cdb.type: 1090, cdb.host: west", "cdb.cause: 17", "cdb.type: 1100", "cdb.type: 1090"},
		{"pcap", "isup.message_type: IAM", "isup.message_type: ACM", "isup.message_type: ANM", "isup.message_type: REL, mtp3.opc: 245-16-2",
			"isup.message_type: RLC", "isup.called: 123", "isup.message_type: GRS, isup.range: 9", "isup.message_type: GRA, isup.range: 9"},
	} {
		assert.Empty(t, faults(t, built(t, c[0], c[1:]...), analyze.Options{}), "%q", c)
	}
}

func TestARecordAgreesWithTheEarlierOnesOfItsCall(t *testing.T) {
	const first, second = "cdb.call_reference: '0000000000000001'", "cdb.correlator: 000102030405060708090a0b0c0d0e0f"
	for _, c := range []struct {
		format, field, want string
		records             []string
	}{
		{"adv800", "adv800.cin", "5 6 6 5", []string{"adv800.cin: 5", "adv800.cin: 6", "datagram.type: 4", "datagram.type: 4"}},
		{"adv800", "adv800.originating", "9055550100 9055550100 6135550164", []string{
			"datagram.type: 1, adv800.flags.outward_overflow: set, adv800.originating: 9055550100", "adv800.cin: 1, adv800.flags.inward_overflow: set", "datagram.type: 3"}},
		{"cdb", "cdb.correlator", "a b b a", []string{"cdb.type: 1010", "cdb.type: 1010", "cdb.type: 1040", "cdb.type: 1040"}},
		{"cdb", "cdb.correlator", "a b a b", []string{"cdb.type: 1010, " + first, "cdb.type: 1010", "cdb.type: 1040, " + first, "cdb.type: 1040"}},
		{"cdb", "cdb.correlator", "a a b", []string{"cdb.type: 1060", "cdb.type: 1110", "cdb.type: 1110"}},
		{"cdb", "cdb.call_reference", "a b c b c a", []string{"cdb.type: 1010, " + second, "cdb.type: 1010", "cdb.type: 1040, " + second, "cdb.type: 1040"}},
		{"pcap", "isup.cic", "5 6 5 7", []string{"isup.cic: 5", "isup.called: 1", "isup.message_type: ANM, isup.cic: 5", "isup.called: 2"}},
		{"pcap", "m3ua.protocol_data_opc", "7 7 8 7 7", []string{"mtp3.opc: 7, mtp3.dpc: 8", "isup.cic: 9",
			"isup.message_type: REL, mtp3.opc: 8", "isup.message_type: RLC", "isup.cic: 9"}},
		{"pcap", "isup.range", "7 7 3 3", []string{"isup.message_type: CGB, isup.range: 7, isup.cgs_message_type: 1", "isup.message_type: CGBA",
			"isup.message_type: GRS, isup.range: 3", "isup.message_type: GRA"}},
	} {
		data := built(t, c.format, c.records...)
		assert.Empty(t, faults(t, data, analyze.Options{}), "%q", c.records)
		got := values(t, data, c.field)
		if c.format == "cdb" {
			got = lettered(got)
		}
		assert.Equal(t, c.want, strings.Join(got, " "), "%q", c.records)
	}
}

// values returns a field's value in each record that has it.
func values(t *testing.T, data []byte, name string) (found []string) {
	scan, err := analyze.Open(&analyze.Input{Data: bytes.NewReader(data)}, analyze.Options{})
	require.NoError(t, err)
	for scan.Next() {
		for field := range scan.Record().All() {
			if field.Def().Name == name || field.Def().Alias == name {
				found = append(found, field.Value().String())
			}
		}
	}
	return found
}

// lettered gives equal values the same letter, from "a" on.
func lettered(values []string) (letters []string) {
	var seen []string
	for _, value := range values {
		if !slices.Contains(seen, value) {
			seen = append(seen, value)
		}
		letters = append(letters, string(rune('a'+slices.Index(seen, value))))
	}
	return letters
}

func TestEveryMessageAndParameterIsLawfulUnset(t *testing.T) {
	for variant := mtp3.ANSI; variant <= mtp3.China; variant++ {
		var records []string
		for _, name := range (isup.Framing{Variant: variant}).TypeField().Names {
			if name != "PAM" { // which is nothing without the message that it carries
				records = append(records, "isup.message_type: "+name)
			}
		}
		for facts := range isup.AllFacts(variant) {
			if len(facts.OptionalIn) > 0 {
				records = append(records, fmt.Sprintf("isup.message_type: %d, isup.parameter: [{isup.parameter_type: %d}]", facts.OptionalIn[0], facts.Code))
			}
		}
		for _, record := range records {
			assert.Empty(t, faults(t, built(t, "pcap\nvariant: "+variant.String(), record), analyze.Options{Variant: variant}), "%s: %s", variant, record)
		}
	}
}

func TestEveryElementsFieldsCanBeSetAlone(t *testing.T) {
	for _, element := range cdb.Catalogue {
		if element.Field.Type == dissect.Uint || element.Field.Parts != nil {
			data := built(t, "cdb", fmt.Sprintf("cdb.element: [{cdb.tag: %d}]", element.Tag))
			assert.NotContains(t, faults(t, data, analyze.Options{}), "cdb.value", element.Tag)
		}
	}
}

func TestWhatIsGivenStays(t *testing.T) {
	for _, c := range [][3]string{
		{"adv800", "datagram.header_checksum: 0", "datagram.header-checksum"},
		{"adv800", "datagram.data_checksum: 0", "datagram.data-checksum"},
		{"adv800", "datagram.length: 40", "datagram.truncated"},
		{"adv800", "adv800.originating: 61355501C4", "adv800.bcd"},
		{"cdb", "cdb.correlator: null", "cdb.missing-mandatory"},
		{"cdb", "cdb.length: 300", "cdb.length-overrun"},
		{"cdb", "cdb.4241: LI, cdb.element_length: 200", "cdb.length-overrun"},
		{"cdb", "cdb.type: 1100, cdb.block_count: 7", "cdb.block-count"},
		{"cdb\nfooter: false", "cdb.type: 1110", "cdb.missing-footer"},
		{"pcap", "isup.calling: 6135550101, isup.parameter_length: 60", "isup.length-overrun"},
		{"pcap", "isup.party_info.length: 2, isup.party_info.name: LI", "isup.party-info-length"},
		{"pcap", "isup.calling: 6135550101, isup.optional_parameter_part_pointer: 99", "isup.pointer"},
	} {
		assert.Contains(t, faults(t, built(t, c[0], c[1]), analyze.Options{}), c[2], c[1])
	}
}

func TestRefusals(t *testing.T) {
	for text, message := range map[string]string{
		of("adv800", "adv800.cin: 1", "adv800.dialled: 1"):                       `line 4: in adv800, "adv800.dialled" is not a field; did you mean "adv800.dialed"?`,
		of("adv800", "adv800.cin: 0123"):                                         "line 3: adv800.cin is given as 0123, which its leading zero makes octal; write 123 or 83",
		of("cms", "cms.ring: -010"):                                              "write -10 or -8",
		of("pcap", "isup.cic: 024"):                                              "write 24 or 20",
		of("pcap", "isup.called: +14165550107"):                                  "it cannot hold a plus sign",
		of("adv800", "adv800.dialed: +33 1 23 45 67"):                            "it cannot hold a plus sign",
		of("cms", "cms.ring_time: 4"):                                            `did you mean "cms.ring"?`,
		"Format: cms\nrecords: []":                                               `line 1: "Format" is not a key of a scenario, whose keys are in lower case`,
		"format: cms\nrecords:\n- cms.ring:4":                                    "line 3: fields with their values are due here, with a space after each colon",
		"format: cms\nrecords:\n\t- cms.ring: 4":                                 "indent with spaces",
		of("adv800", "adv800.cin: 16777216"):                                     `line 3: adv800.cin can never be "16777216": it holds 0 to 16777215`,
		of("adv800", "adv800.dialed: 1-800-555-0142"):                            "it has at most 10 digits",
		of("adv800", "adv800.timestamp: 2070-01-01"):                             "it holds 1969-01-01T00:00:00Z to 2068-12-31T23:59:59Z",
		of("adv800", "adv800.timestamp: 1995-10-04T14:25:30.5Z"):                 "it holds nothing finer than 1s",
		of("adv800", "datagram.type: CALL ANSWERD"):                              `"CALL ANSWERED"`,
		of("adv800", "adv800.text: hello"):                                       "adv800.text has no place in a datagram of the type CALL ANSWERED",
		of("adv800", "adv800.cause: network busy"):                               "adv800.cause is undefined (CALL ANSWERED has none)",
		of("adv800", "adv800.cin: 1, adv800.cin: 2"):                             "adv800.cin is given twice",
		of("adv800", "hex: 16 1"):                                                "two hexadecimal digits",
		of("adv800", "datagram.type: 5, adv800.text: "+strings.Repeat("a", 248)): "at most 255 octets",
		of("cms", "cms.dialed: "+strings.Repeat("1", 22)):                        "it has at most 21 characters",
		of("cms", "cms.ring: 2147483648"):                                        "it holds -2147483648 to 2147483647",
		of("cdb", "cdb.call_reference: 1"):                                       "it has 16 hexadecimal digits",
		of("cdb", "cdb.cause: 128"):                                              "it holds 0 to 127",
		of("cdb", "cdb.4241: Łukasz"):                                            "no octet stands for 'Ł'",
		of("cdb", "cdb.element_length: 2"):                                       "must follow a field",
		of("pcap\nvariant: itu", "isup.cic: 4096"):                               "it holds 0 to 4095",
		of("pcap\nvariant: itu", "mtp3.opc: 245-16-1"):                           "in this variant",
		of("pcap", "isup.jurisdiction: 61355"):                                   `would read as "613550"`,
		of("pcap", "isup.message_type: BLO, isup.calling: 1"):                    "BLO has no optional part",
		of("pcap", "ip.src: 192.0.2.1"):                                          "ip.src cannot be set",
		of("pcap", "isup.called: "+strings.Repeat("1", 600)):                     "at most 255 octets",
		of("adv80", "hex: 16"):                                                   `line 1: "adv80" is not a format; did you mean "adv800"?`,
		of("cms\nvariant: itu", "hex: 16"):                                       `line 2: "variant" is not a key`,
		of("cms\nversion: 2", "hex: 16"):                                         "this cdrscope reads version 1",
		of("cms", "hex: 16") + "---\nformat: cms\n":                              "one document",
		"format: cms\nrecords:\n- &a {<<: *a}\n":                                 "line 3",
		"format: cms\n":                                                          "no records",
		"":                                                                       "no scenario",
	} {
		data, err := build(text)
		assert.ErrorContains(t, err, message, text)
		assert.Empty(t, data)
	}
}

func TestTheSameScenarioHoweverItIsSaved(t *testing.T) {
	plain := "format: pcap\nvariant: itu\nrecords:\n  - isup.message_type: IAM\n    isup.called: 0123\n    isup.calling: 456\n  - isup.message_type: REL\n"
	utf16 := []byte{0xFF, 0xFE}
	for _, r := range plain {
		utf16 = append(utf16, byte(r), 0)
	}
	due, err := build(plain)
	require.NoError(t, err)
	for _, text := range []string{
		"\uFEFF" + strings.ReplaceAll(plain, "\n", "\r\n"), string(utf16), "---\n" + plain + "...\n", strings.TrimSpace(plain),
		"format: PCAP\nrecords: # two\n\n# the first\n- isup.called: '0123'\n  isup.calling: 456\n  isup.message_type: 1\n\n-\n  isup.message_type: rel\nvariant: ITU\n",
		`{"format": "pcap", "variant": "itu", "records": [{"isup.called": "0123", "isup.calling": "456"}, {"isup.message_type": 12}]}`,
	} {
		data, err := build(text)
		assert.NoError(t, err, text)
		assert.Equal(t, due, data, text)
	}
}

func TestALongScenarioKeepsItsLinesAndAnchors(t *testing.T) {
	long := "format: cms\nrecords:\n- &beat {datagram.type: HEARTBEAT}\n" + strings.Repeat("- *beat\n", 30_000)
	data, err := build(long)
	require.NoError(t, err)
	assert.Len(t, data, 5*30_001)
	_, err = build(long + "- cms.ring: soon\n")
	assert.ErrorContains(t, err, "line 30004:")
	_, err = build(long + "- cms.ring: a: b\n")
	assert.ErrorContains(t, err, "line 30004:")
}

func TestAliasesCountTowardsTheLimit(t *testing.T) {
	text := "format: cdb\nrecords:\n- &a {cdb.4241: " + strings.Repeat("A", 60_000) + "}\n- cdb.element: [" + strings.Repeat("*a, ", 5000) + "]\n"
	_, err := build(text)
	assert.ErrorIs(t, err, scenario.ErrTooLarge)
}

// The files beside the scenarios are what version 1 means. They are never written again.
func TestStoredScenariosBuildAsTheyDid(t *testing.T) {
	for _, format := range analyze.Buildable() {
		path := filepath.Join("testdata", "version1", string(format.Name))
		text, err := os.ReadFile(path + ".yaml")
		require.NoError(t, err)
		due, err := os.ReadFile(path + ".bin")
		require.NoError(t, err)
		data, err := build(string(text))
		require.NoError(t, err)
		assert.Equal(t, due, data, format.Name)
	}
}

func TestTsharkReadsEachVariant(t *testing.T) {
	if _, err := exec.LookPath("tshark"); err != nil {
		t.Skip("tshark is not installed")
	}
	for variant, standard := range map[string]string{"ansi": "ANSI", "itu": "ITU", "japan": "Japan", "china": "Chinese ITU"} {
		tshark := exec.Command("tshark", "-r", "-", "-o", "mtp3.standard:"+standard, "-T", "fields", "-E", "separator=,")
		for _, name := range strings.Fields("frame.time_epoch m3ua.protocol_data_opc isup.cic isup.message_type isup.called isup.calling isup.hop_counter _ws.malformed") {
			tshark.Args = append(tshark.Args, "-e", name)
		}
		tshark.Stdin = bytes.NewReader(built(t, "pcap\nvariant: "+variant,
			"frame.time: 2020-01-01 00:00:00.25, mtp3.opc: 11, mtp3.dpc: 12, isup.cic: 300, isup.called: 5550142, isup.calling: 6135550101, isup.hop_counter: 9",
			"isup.message_type: ANM, frame.time_relative: 2"))
		out, err := tshark.Output()
		require.NoError(t, err)
		assert.Equal(t, "1577836800.250000000,11,300,1,5550142,6135550101,9,\n1577836802.250000000,12,300,9,,,,\n", string(out), variant)
	}
}

func FuzzBuild(f *testing.F) {
	paths, _ := filepath.Glob("testdata/version1/*.yaml")
	samples, _ := filepath.Glob("../scenarios/*.yaml")
	for _, path := range append(paths, samples...) {
		text, err := os.ReadFile(path)
		require.NoError(f, err)
		f.Add(string(text))
	}
	f.Fuzz(func(t *testing.T, text string) {
		if data, err := build(text); err != nil {
			require.Empty(t, data)
		}
	})
}

func BenchmarkBuild100000Records(b *testing.B) {
	for format, record := range map[string]string{
		"adv800": "adv800.cin: %d; adv800.timestamp: 1995-10-04T14:25:30Z; adv800.dialed: 800-555-0142; adv800.originating: 613555; adv800.duration: 7",
		"cms":    "cms.elapsed: %d; cms.connect_time: 1995-10-04T14:25:30Z; cms.dialed: 800-555-0142; cms.originating: 613555; cms.ring: 0",
		"cdb":    "cdb.calling_number: %d; cdb.called_number: 4165550142; cdb.anm_received: 2008-03-11T15:00:00.250Z; cdb.cause: 16; cdb.4241: LI",
		"pcap":   "isup.calling: %d; isup.message_type: IAM; isup.called: 4165550142; isup.cic: 12; isup.party_info.name: LI",
	} {
		b.Run(format, func(b *testing.B) {
			text := []byte("format: " + format + "\nrecords:\n")
			for i := range 100_000 {
				text = fmt.Appendf(text, "- "+strings.ReplaceAll(record, "; ", "\n  ")+"\n", i)
			}
			for b.Loop() {
				_, err := scenario.Build(io.Discard, text, analyze.Buildable(), scenario.Options{})
				require.NoError(b, err)
			}
		})
	}
}
