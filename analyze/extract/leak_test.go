package extract_test

import (
	"bytes"
	"encoding/base64"
	"encoding/hex"
	"flag"
	"fmt"
	"io"
	"iter"
	"net/url"
	"slices"
	"strings"
	"testing"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zlib"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cdrscope/cdrscope/analyze"
	"github.com/cdrscope/cdrscope/analyze/extract"
	"github.com/cdrscope/cdrscope/corpus/billing"
	"github.com/cdrscope/cdrscope/corpus/feed"
	"github.com/cdrscope/cdrscope/corpus/ss7"
	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/capture"
	"github.com/cdrscope/cdrscope/dissect/cdb"
	"github.com/cdrscope/cdrscope/dissect/datagram"
	"github.com/cdrscope/cdrscope/dissect/isup"
	"github.com/cdrscope/cdrscope/dissect/mtp3"
	"github.com/cdrscope/cdrscope/rules"
)

const plantedNumber, plantedName = "6139274851", "ZEBULON QUIRK"

// traces are what must not be found: any seven digits of the number or five characters
// of the name, as text or in hexadecimal, and the digits packed in either order.
var inText, inNibbles = func() (text, nibbles []string) {
	windows := func(secret string, size int) (all []string) {
		for at := range len(secret) - size + 1 {
			all = append(all, secret[at:at+size])
		}
		return all
	}
	nibbles = windows(plantedNumber, 7)
	for _, trace := range slices.Concat(nibbles, windows(strings.ToLower(plantedName), 5)) {
		text = append(text, trace, hex.EncodeToString([]byte(strings.ToUpper(trace))))
	}
	return text, nibbles
}()

var everyValue = flag.Bool("every-value", false, "give each octet of each carrier every value, which takes minutes")

// runsOf yields the stretches of at least 16 of some characters.
func runsOf(octets []byte, characters string) iter.Seq[[]byte] {
	var isOne [256]bool
	for _, character := range []byte(characters) {
		isOne[character] = true
	}
	return func(yield func([]byte) bool) {
		for start, end := 0, 0; start < len(octets); start = end + 1 {
			for end = start; end < len(octets) && isOne[octets[end]]; {
				end++
			}
			if run := octets[start:end]; len(run) >= 16 && len(bytes.Trim(run, "X")) > 0 && !yield(run) {
				return
			}
		}
	}
}

const alphanumerics = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz"

// plainTrace returns a trace that is in the octets as they stand, or "".
func plainTrace(octets []byte) string {
	lower, swapped := make([]byte, len(octets)), make([]byte, len(octets))
	for i, octet := range octets {
		lower[i], swapped[i] = octet, octet<<4|octet>>4
		if 'A' <= octet && octet <= 'Z' {
			lower[i] += 'a' - 'A'
		}
	}
	packed := hex.EncodeToString(octets) + " " + hex.EncodeToString(swapped)
	for _, trace := range inText {
		if bytes.Contains(lower, []byte(trace)) {
			return trace
		}
	}
	for _, trace := range inNibbles {
		if strings.Contains(packed, trace) {
			return "packed " + trace
		}
	}
	return ""
}

// readings returns the octets, and all that stretches of them decode to, if only in part.
func readings(octets []byte) [][]byte {
	all := [][]byte{octets}
	for run := range runsOf(octets, alphanumerics+"+/") {
		for skip := range 4 {
			decoded, _ := base64.RawStdEncoding.AppendDecode(nil, run[skip:][:(len(run)-skip)&^3])
			all = append(all, decoded)
		}
		for digits := range runsOf(run, alphanumerics[:16]) {
			decoded, _ := hex.AppendDecode(nil, digits)
			all = append(all, decoded)
		}
	}
	if bytes.Contains(octets, []byte("%3")) {
		for run := range runsOf(octets, alphanumerics+"%") {
			decoded, _ := url.PathUnescape(string(run))
			all = append(all, []byte(decoded))
		}
	}
	for at := range octets {
		var reader io.Reader
		var err error
		switch rest := string(octets[at:min(at+2, len(octets))]); rest {
		case "\x1f\x8b":
			reader, err = gzip.NewReader(bytes.NewReader(octets[at:]))
		case "\x78\x9c", "\x78\xda":
			reader, err = zlib.NewReader(bytes.NewReader(octets[at:]))
		}
		if reader != nil && err == nil {
			inflated, _ := io.ReadAll(reader)
			all = append(all, inflated)
		}
	}
	return all
}

func traceIn(octets []byte) string {
	for _, reading := range readings(octets) {
		if trace := plainTrace(reading); trace != "" {
			return trace
		}
	}
	return ""
}

// changes yields copies of some octets with one of them changed. Every octet takes every
// value if all is set. Otherwise it takes a few that would lead a length somewhere near.
func changes(octets []byte, all bool) iter.Seq2[string, []byte] {
	return func(yield func(string, []byte) bool) {
		for at, was := range octets {
			values := []byte{0, was + 4, was - 1, was - 16, was / 2, was ^ 0x20, was ^ 0x40}
			for value := 0; all && value < 256; value++ {
				values = append(values, byte(value))
			}
			slices.Sort(values)
			for _, value := range slices.Compact(values) {
				changed := slices.Clone(octets)
				changed[at] = value
				if !yield(fmt.Sprintf("octet %d as %02x", at, value), changed) {
					return
				}
			}
		}
	}
}

// leakTest redacts many files with one redactor, and notes those that leak.
type leakTest struct {
	*testing.T
	options analyze.Options
	leaks   []string
}

func (t *leakTest) redact(file []byte) []byte {
	var out bytes.Buffer
	extractor := extract.New(&out, extract.Options{Redact: true, Key: "key"})
	scan, err := analyze.Open(&analyze.Input{Data: bytes.NewReader(file)}, t.options)
	require.NoError(t, err)
	require.NoError(t, extractor.Add(scan))
	_, err = extractor.Close()
	require.NoError(t, err)
	return out.Bytes()
}

// try redacts the pieces as one file, as that is far quicker. If there is a leak, it
// halves them to find the culprit.
func (t *leakTest) try(names []string, pieces [][]byte, file func([][]byte) []byte) {
	out := t.redact(file(pieces))
	trace, half := traceIn(out), len(pieces)/2
	if trace == "" || len(t.leaks) > 8 {
		return
	}
	known := len(t.leaks)
	if half > 0 {
		t.try(names[:half], pieces[:half], file)
		t.try(names[half:], pieces[half:], file)
	}
	if len(t.leaks) == known {
		t.leaks = append(t.leaks, fmt.Sprintf("%s leaks %q: %.300x", names[0], trace, out))
	}
}

// requireNoLeak makes files of the changed copies of some octets.
func requireNoLeak(t *testing.T, options analyze.Options, octets []byte, all bool, file func([][]byte) []byte) {
	options.SkipRules = true
	test := leakTest{T: t, options: options}
	var names []string
	var pieces [][]byte
	for name, changed := range changes(octets, all) {
		names, pieces = append(names, name), append(pieces, changed)
	}
	test.try(names, pieces, file)
	assert.Empty(t, strings.Join(test.leaks, "\n"))
}

func plantedIAM(variant mtp3.Variant) ss7.Signal {
	call := ss7.Call{Variant: variant, CIC: 9, Called: plantedNumber, Calling: plantedNumber, Name: plantedName}
	return ss7.Send(variant, 1, 2, call.IAM())
}

func TestNoChangeToAnISUPMessageLeaks(t *testing.T) {
	for _, variant := range []mtp3.Variant{mtp3.ANSI, mtp3.ITU} {
		const hopCounter, redirecting, compatibility = 0x3D, 0x0B, 0x39
		call := ss7.Call{Variant: variant, CIC: 9, Called: plantedNumber, Calling: plantedNumber, Name: plantedName}
		signal := ss7.Send(variant, 1, 2, call.IAM().With(ss7.Parameter(compatibility, hopCounter, 0xC0), ss7.Parameter(redirecting, ss7.Number(plantedNumber)...),
			ss7.Parameter(hopCounter, 15), ss7.GenericName(plantedName), ss7.Parameter(isup.PartyInformation, []byte(plantedName)...)))
		require.NotEmpty(t, traceIn(signal.ISUP))
		requireNoLeak(t, analyze.Options{Format: capture.Format, Variant: variant}, signal.MTP3(), true, func(units [][]byte) []byte {
			return ss7.Pcap(ss7.Frames(capture.LinkMTP3, units...)...)
		})
	}
}

func TestNoChangeToACarrierLeaks(t *testing.T) {
	for _, carrier := range ss7.Carriers() {
		t.Run(carrier.Name, func(t *testing.T) {
			t.Parallel()
			signals := []ss7.Signal{plantedIAM(mtp3.ANSI)}
			frames := carrier.Frames(signals)
			var whole []byte
			for _, frame := range frames {
				whole = append(whole, frame.Data...)
			}
			// Each copy is a capture of its own, or it would be blanked as a retransmission.
			requireNoLeak(t, analyze.Options{Format: capture.Format}, whole, *everyValue, func(copies [][]byte) (file []byte) {
				for _, octets := range copies {
					changed := slices.Clone(frames)
					for i := range changed {
						changed[i].Data, octets = octets[:len(frames[i].Data)], octets[len(frames[i].Data):]
					}
					file = append(file, ss7.Pcap(changed...)...)
				}
				return file
			})
		})
	}
}

// sealed puts a datagram's checksums right, as a faulty sender would.
func sealed(octets []byte) []byte {
	octets, last := slices.Clone(octets), len(octets)-1
	octets[datagram.HeaderSize-1] = datagram.Checksum(octets[:datagram.HeaderSize-1])
	octets[last] = datagram.Checksum(octets[datagram.HeaderSize:last])
	return octets
}

func TestNoChangeToADatagramLeaks(t *testing.T) {
	for m := range feed.Advantage800(1) {
		m.Dialed, m.Originating, m.Conversion = plantedNumber, plantedNumber, plantedNumber
		requireNoDatagramLeaks(t, "adv800", m.Datagram())
		break
	}
	requireNoDatagramLeaks(t, "adv800", feed.Datagram(5, []byte("\x07\x11\x27\x14\x20\x00\x01\x01"+plantedNumber+" "+plantedName)))
	for m := range feed.CallManagement(1) {
		m.Dialed, m.Originating, m.Terminating = plantedNumber, plantedName, plantedNumber
		requireNoDatagramLeaks(t, "cms", m.Datagram())
		break
	}
}

func requireNoDatagramLeaks(t *testing.T, format dissect.Format, octets []byte) {
	require.NotEmpty(t, traceIn(octets))
	requireNoLeak(t, analyze.Options{Format: format}, octets, true, func(copies [][]byte) []byte {
		var stream bytes.Buffer
		for _, changed := range copies {
			stream.Write(slices.Concat(changed, feed.Heartbeats(1), sealed(changed), feed.Heartbeats(1)))
		}
		return stream.Bytes()
	})
}

func TestNoChangeToABillingBlockLeaks(t *testing.T) {
	block := billing.Take(1, 1)[0].EndOfCall()
	block.Elements = block.Elements[:4]
	block = block.With(billing.Text(4010, plantedNumber), billing.Octets(4008, 0, 7), billing.Text(4241, plantedName),
		billing.Text(4096, "ROUTE"), billing.Text(4014, plantedNumber))
	good := billing.Encode(billing.Header(ss7.Opening))
	require.NotEmpty(t, traceIn(billing.Encode(block)))
	requireNoLeak(t, analyze.Options{Format: cdb.Format}, billing.Encode(block), true, func(copies [][]byte) []byte {
		return slices.Concat(good, bytes.Join(copies, good), good)
	})
}

// plantedSIP has the number at each # and the name at each $, in all that a message may say.
const plantedSIP = `INVITE sip:#;isub=#;$=$@$.example.net;x=#?Subject=$ SIP/2.0
Via: SIP/2.0/UDP #.example.net:#;branch=z9hG4bK#;received=$ ($)
From: "$" <sip:%36%31%33%39%32%37%34%38%35%31@1.5.8.4.7.2.9.3.1.6.e164.arpa>;tag=$
To: $ <tel:+1-613-927-4851;phone-context=$>
Call-ID: #@$
CSeq: # $
Reason: Q.850;cause=#;text="$ #"
Warning: 399 $ "$ (613) 927 4851"
Retry-After: 5 ($);duration=#
Supported: $, #
Date: $ #
$-#: $
User-Agent: $/#
Authorization: Digest username="$", realm="#", nonce="$", response="#"
Proxy-Authorization: Basic WkVCVUxPTiBRVUlSSzo2MTM5Mjc0ODUx
Content-Type: multipart/mixed;boundary="$";name=#

--$
Content-Disposition: $;filename=#

SIP/2.0 486 $ #
o=$ # # IN IP4 $
c=IN IP4 #.example.net
m=audio # $ 613 927 4851
a=fmtp:101 $ #
a=$:#
<$ id="#">$</$>
-- $ #
--$--
`

func TestNoChangeToASIPMessageLeaks(t *testing.T) {
	message := []byte(strings.NewReplacer("#", plantedNumber, "$", plantedName, "\n", "\r\n").Replace(plantedSIP))
	path := ss7.NewPath("192.0.2.1:5060", "192.0.2.2:5060")
	file := func(messages [][]byte) []byte {
		var packets [][]byte
		for _, m := range messages {
			packets = append(packets, path.UDP(m))
		}
		return onIP(packets)
	}
	out, result := extracted(t, file([][]byte{message}), extract.Options{Redact: true})
	assert.Zero(t, result.Blanked)
	for _, written := range []string{"1.5.8.4.7", "927-4851", "927 4851"} {
		assert.NotContains(t, string(out), written)
	}
	requireNoLeak(t, analyze.Options{Format: capture.Format}, message, *everyValue, file)
}

func TestAFaultOfStructureSurvivesOnEveryCarrier(t *testing.T) {
	var signals []ss7.Signal
	for _, changed := range changes(plantedIAM(mtp3.ANSI).ISUP[2:], false) {
		n := len(signals) // for headers of many values
		signals = append(signals, ss7.Signal{Variant: mtp3.ANSI, OPC: mtp3.PointCode(0x414243 + n), DPC: 0x123456,
			ISUP: append([]byte{byte(n), 0x12}, changed...)})
	}
	options := analyze.Options{Variant: mtp3.ANSI}
	errorsIn := func(file []byte) (found []string) {
		scan, err := analyze.Open(&analyze.Input{Data: bytes.NewReader(file)}, options)
		require.NoError(t, err)
		for scan.Next() {
			for _, f := range scan.Findings() {
				if f.Severity == rules.Error {
					found = append(found, fmt.Sprint(f.Rule.ID, " in ", f.Record))
				}
			}
		}
		return found
	}
	for _, carrier := range ss7.Carriers() {
		file, test := ss7.Pcap(carrier.Frames(signals)...), leakTest{T: t, options: options}
		before := errorsIn(file)
		require.NotEmpty(t, before, carrier.Name)
		assert.Equal(t, before, errorsIn(test.redact(file)), carrier.Name)
	}
}

func TestAFooterThatIsMadeUpNamesTheRedactedHost(t *testing.T) {
	calls := billing.Take(1, 2)
	file := billing.Encode(billing.Header(ss7.Opening).With(billing.Text(cdb.Host, plantedName)), calls[0].EndOfCall(), calls[1].EndOfCall())
	out, result := extracted(t, file, extract.Options{Redact: true, Records: extract.Ranges{{First: 2, Last: 2}}})
	assert.EqualValues(t, 2, result.Added)
	assert.Empty(t, traceIn(out))
}

func TestAChecksumThatCannotBeWorkedOutAgainIsCleared(t *testing.T) {
	const checksumAt, checksumSize, snapped = 28, 4, 3
	packet := toAnother.SCTP(ss7.Data(ss7.Whole, 1, ss7.PayloadM3UA, plantedIAM(mtp3.ANSI).M3UA()))
	packet = packet[:len(packet)-snapped]
	out, _ := extracted(t, onIP([][]byte{packet}), extract.Options{Redact: true})
	assert.NotEqual(t, make([]byte, checksumSize), packet[checksumAt:][:checksumSize])
	assert.Equal(t, make([]byte, checksumSize), out[len(out)-len(packet)+checksumAt:][:checksumSize])
}

func TestACheckSequenceThatAProbeLeftStaysRight(t *testing.T) {
	var packets [][]byte
	for signal := range ss7.Calls(1, mtp3.ANSI, 4) {
		const headerSize = 3
		unit := ss7.WithFCS(ss7.MTP2(signal.MTP3()))[headerSize:]
		packets = append(packets, toAnother.SCTP(ss7.Data(ss7.Whole, uint32(len(packets)), ss7.PayloadM2PA, ss7.M2PA(unit))))
	}
	require.Contains(t, read(t, onIP(packets)).findings[0], "capture.leftover-fcs")
	requireRedacted(t, onIP(packets), "key")
}
