package extract_test

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/cdrscope/cdrscope/analyze"
	"github.com/cdrscope/cdrscope/analyze/excerpt"
	"github.com/cdrscope/cdrscope/analyze/extract"
	"github.com/cdrscope/cdrscope/corpus"
	"github.com/cdrscope/cdrscope/corpus/billing"
	"github.com/cdrscope/cdrscope/corpus/feed"
	"github.com/cdrscope/cdrscope/corpus/ss7"
	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/capture"
	"github.com/cdrscope/cdrscope/dissect/cdb"
	_ "github.com/cdrscope/cdrscope/dissect/dissecttest/seeded"
	"github.com/cdrscope/cdrscope/dissect/mtp3"
	"github.com/cdrscope/cdrscope/rules"
)

func open(t require.TestingT, data []byte) *analyze.Scan {
	scan, err := analyze.Open(&analyze.Input{Data: bytes.NewReader(data)}, analyze.Options{})
	require.NoError(t, err)
	return scan
}

func extracted(t require.TestingT, data []byte, options extract.Options) ([]byte, excerpt.Result) {
	var out bytes.Buffer
	extractor := extract.New(&out, options)
	require.NoError(t, extractor.Add(open(t, data)))
	result, err := extractor.Close()
	require.NoError(t, err)
	return out.Bytes(), result
}

// contents is what redaction must keep, and what it must not.
type contents struct {
	findings []string // with their places
	faults   []rules.ID
	private  []string // numbers and names, in order
	records  int64
}

func read(t require.TestingT, data []byte) (c contents) {
	scan := open(t, data)
	for scan.Next() {
		for _, f := range scan.Findings() {
			c.findings = append(c.findings, fmt.Sprint(f.Rule.ID, f.Severity, f.Record, f.Offset))
			if f.Severity > rules.Note {
				c.faults = append(c.faults, f.Rule.ID)
			}
		}
		for field := range scan.Record().All() {
			// A SIP header is partly syntax, and has tests of its own.
			def := field.Def()
			if def.Privacy.IsPersonal() && def.Type != dissect.Undecoded && !strings.HasPrefix(def.Name, "sip.") && !scan.Record().Damaged {
				c.private = append(c.private, field.Value().Text)
			}
		}
		c.records++
	}
	return c
}

// holds reports whether data has a string in any of the ways the formats spell numbers.
func holds(data []byte, secret string) bool {
	swapped := slices.Clone(data)
	for i, octet := range swapped {
		swapped[i] = octet<<4 | octet>>4
	}
	return bytes.Contains(data, []byte(secret)) ||
		strings.Contains(hex.EncodeToString(data), secret) || strings.Contains(hex.EncodeToString(swapped), secret)
}

func requireRedacted(t require.TestingT, original []byte, key string) {
	redacted, _ := extracted(t, original, extract.Options{Redact: true, Key: key})
	before, after := read(t, original), read(t, redacted)
	require.Equal(t, before.findings, after.findings)
	require.Len(t, after.private, len(before.private))
	replacements, originals := map[string]string{}, map[string]string{}
	for i, secret := range before.private {
		require.Len(t, []rune(after.private[i]), len([]rune(secret)))
		if len(secret) >= 10 {
			require.False(t, holds(redacted, secret), "%q leaks", secret)
		}
		if len(secret) >= 10 && strings.Trim(secret, "0123456789") == "" {
			require.Equal(t, after.private[i], *orSet(replacements, secret, after.private[i]), "one number has two replacements")
			require.Equal(t, secret, *orSet(originals, after.private[i], secret), "two numbers have one replacement")
		}
	}
}

func orSet(m map[string]string, key, value string) *string {
	if known, ok := m[key]; ok {
		return &known
	}
	m[key] = value
	return &value
}

func TestRedactingTheSamples(t *testing.T) {
	for _, sample := range corpus.Samples("adv800", "cms", "cdb", "isup") {
		t.Run(sample.Name, func(t *testing.T) { requireRedacted(t, sample.Data, sample.Name) })
	}
}

func TestRedactingFeedsWithFaults(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		stream, sent := feed.Heartbeats(1), []string{}
		for m := range feed.Advantage800(rapid.Uint64().Draw(t, "seed")) {
			fault := rapid.IntRange(0, 9).Draw(t, "fault")
			switch at := rapid.IntRange(0, 9).Draw(t, "digit"); fault {
			case 0:
				m.Conversion = "4165550107"[:at] + "C" + "4165550107"[at+1:]
			case 1:
				m.Originating = m.Originating[:at%len(m.Originating)]
			case 2:
				m.Dialed = "7055550100"
			}
			octets := m.Datagram()
			sent = append(sent, m.Dialed, m.Originating, m.Conversion)
			switch fault {
			case 3:
				octets[len(octets)-1]++
			case 4:
				octets[4]++
			case 5:
				octets = slices.Delete(octets, 6, 14) // which moves a number under the date
			}
			if stream = append(stream, octets...); len(stream) > 600 {
				break
			}
		}
		stream = append(stream, feed.Heartbeats(1)...)
		requireRedacted(t, stream, "key")
		redacted, _ := extracted(t, stream, extract.Options{Redact: true, Key: "key"})
		for _, number := range sent {
			require.False(t, len(number) == 10 && holds(redacted, number), "%s leaks, perhaps from a damaged datagram", number)
		}
	})
}

func TestRedactingDamagedBillingFiles(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		calls := billing.Take(rapid.Uint64().Draw(t, "seed"), 3)
		hurt := calls[1].EndOfCall().With(billing.Text(5901, "a note on 9055550133"))
		hurt.Elements[rapid.IntRange(0, len(hurt.Elements)-1).Draw(t, "element")].LengthError = rapid.IntRange(0, 60).Draw(t, "too long by")
		data := billing.File(calls[0].EndOfCall(), hurt, calls[2].EndOfCall())
		redacted, _ := extracted(t, data, extract.Options{Redact: true, Key: "key"})
		for _, secret := range append(read(t, billing.File(calls[1].EndOfCall())).private, "9055550133") {
			require.False(t, len(secret) >= 10 && holds(redacted, secret), "%q leaks", secret)
		}
		require.Equal(t, len(read(t, data).faults) > 0, len(read(t, redacted).faults) > 0)
	})
}

func carriers() map[string][]byte {
	call := ss7.Call{Variant: mtp3.ANSI, CIC: 9, Called: "4165550107", Calling: "6135550164"}
	signal := ss7.Send(mtp3.ANSI, 1, 2, call.IAM().With(ss7.PartyInformation("A NAME THAT IS TOO LONG")))
	path, m3ua := ss7.NewPath("192.0.2.1:2905", "192.0.2.2:2905"), signal.M3UA()
	const begins, ends, m3uaPayload = 2, 1, 3
	whole := path.SCTP(ss7.Data(begins|ends, 1, m3uaPayload, m3ua))
	badSum := slices.Clone(whole)
	badSum[28]++
	raw := func(packets ...[]byte) []byte { return ss7.Pcap(ss7.Frames(capture.LinkRaw, packets...)...) }
	return map[string][]byte{
		"retransmitted":  raw(whole, whole),
		"a bad checksum": raw(badSum),
		"IP fragments":   raw(ss7.Fragments(whole, 7, 48)...),
		"SCTP fragments": raw(path.SCTP(ss7.Data(ends, 2, m3uaPayload, m3ua[40:])), path.SCTP(ss7.Data(begins, 1, m3uaPayload, m3ua[:40]))),
		"M3UA on TCP":    raw(path.Stream(1, slices.Concat(m3ua, m3ua), 50)...),
		"SIP on UDP":     raw(path.UDP(signal.SIP(1))),
		"SIP on TCP":     raw(path.Stream(1, signal.SIP(1), 200)...),
		"cooked v2":      ss7.Pcap(ss7.Frames(capture.LinkCooked2, ss7.Cooked(2, whole))...),
		"two links": ss7.Pcapng(binary.BigEndian, append(ss7.Frames(capture.LinkRaw, whole),
			ss7.Frames(capture.LinkMTP2, ss7.WithFCS(ss7.MTP2(signal.MTP3())))...)...),
	}
}

func TestRedactingOnEveryCarrier(t *testing.T) {
	for name, data := range carriers() {
		t.Run(name, func(t *testing.T) {
			require.Contains(t, read(t, data).faults, rules.ID("isup.name-length"))
			requireRedacted(t, data, name)
			redacted, _ := extracted(t, data, extract.Options{Redact: true})
			assert.False(t, holds(redacted, "4165550100") || holds(redacted, "6135550100"), "a number of SIP's leaks")
		})
	}
}

func TestAChosenFrameBringsItsFragments(t *testing.T) {
	data := carriers()["IP fragments"]
	last := read(t, data).records
	out, result := extracted(t, data, extract.Options{Records: extract.Ranges{{First: last, Last: last}}})
	assert.Equal(t, excerpt.Result{Chosen: 1, Added: last - 1}, result)
	assert.Equal(t, read(t, data), read(t, out))
}

func TestEachRecordMakesAFileWithItsOwnFaults(t *testing.T) {
	acrossRecords := []rules.ID{"adv800.duration", "cdb.duplicate", "isup.name-relay"}
	const note = "capture.outage" // read lists none
	ofAReleaseAlone := []rules.ID{"cdb.missing-answer"}
	for _, sample := range corpus.Samples("adv800", "cms", "cdb", "isup") {
		for number := int64(1); number <= read(t, sample.Data).records; number++ {
			var want []rules.ID
			for _, fault := range sample.Faults {
				if fault.Record == number && fault.Rule != note && !slices.Contains(acrossRecords, fault.Rule) {
					want = append(want, fault.Rule)
				}
			}
			out, _ := extracted(t, sample.Data, extract.Options{Records: extract.Ranges{{First: number, Last: number}}})
			if got := read(t, out).faults; len(want) > 0 || !slices.Equal(got, ofAReleaseAlone) {
				assert.Equal(t, want, got, "%s, record %d", sample.Name, number)
			}
		}
	}
}

func TestChoosingEverythingChangesNothing(t *testing.T) {
	for _, sample := range corpus.Samples("adv800", "cms", "cdb") {
		out, _ := extracted(t, sample.Data, extract.Options{})
		assert.Equal(t, sample.Data, out, sample.Name)
	}
}

func TestAFileThatLostItsFooterGetsOneUnlessThatIsTheFault(t *testing.T) {
	calls := billing.Take(1, 2)
	data := billing.Encode(billing.Header(ss7.Opening), calls[0].EndOfCall(), calls[1].EndOfCall())
	out, _ := extracted(t, data, extract.Options{Records: extract.Ranges{{First: 2, Last: 2}}})
	assert.Empty(t, read(t, out).faults)
	assert.EqualValues(t, cdb.Header, binary.BigEndian.Uint16(out))
	out, _ = extracted(t, data, extract.Options{Records: extract.Ranges{{First: 3, Last: 3}}})
	assert.Equal(t, read(t, data).faults, read(t, out).faults)
}

func TestOnlyAKeyMakesTwoRunsAgree(t *testing.T) {
	run := func(key string) []byte {
		out, _ := extracted(t, corpus.Read("adv800-clean.bin"), extract.Options{Redact: true, Key: key})
		return out
	}
	assert.Equal(t, run("a"), run("a"))
	assert.NotEqual(t, run("a"), run("b"))
	assert.NotEqual(t, run(""), run(""))
}

func TestParseRanges(t *testing.T) {
	ranges, err := extract.ParseRanges("4, 7-9,100-")
	require.NoError(t, err)
	for number, want := range map[int64]bool{3: false, 4: true, 7: true, 9: true, 10: false, 1 << 40: true} {
		assert.Equal(t, want, ranges.Contain(number), number)
	}
	for _, bad := range []string{"0", "9-7", "-3", "x", "1-2-3"} {
		_, err := extract.ParseRanges(bad)
		assert.ErrorContains(t, err, bad)
	}
}
