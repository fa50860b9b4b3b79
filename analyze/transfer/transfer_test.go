package transfer_test

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/cdrscope/cdrscope/analyze/transfer"
	"github.com/cdrscope/cdrscope/corpus/billing"
	"github.com/cdrscope/cdrscope/corpus/feed"
	"github.com/cdrscope/cdrscope/corpus/ss7"
	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/adv800"
	"github.com/cdrscope/cdrscope/dissect/capture"
	"github.com/cdrscope/cdrscope/dissect/cdb"
	_ "github.com/cdrscope/cdrscope/dissect/dissecttest/seeded"
	"github.com/cdrscope/cdrscope/dissect/mtp3"
	"github.com/cdrscope/cdrscope/rules"
)

// kind makes conformant inputs of one format, of about so many calls.
type kind struct {
	name   string
	format dissect.Format
	make   func(seed uint64, calls int) []byte
}

func written(write func(*bytes.Buffer)) []byte {
	var data bytes.Buffer
	write(&data)
	return data.Bytes()
}

var kinds = []kind{
	{"adv800", "adv800", func(seed uint64, calls int) []byte {
		return written(func(w *bytes.Buffer) { feed.Write(w, feed.Advantage800(seed), 2*calls) })
	}},
	{"cms", "adv800", func(seed uint64, calls int) []byte {
		return written(func(w *bytes.Buffer) { feed.Write(w, feed.CallManagement(seed), calls) })
	}},
	{"cdb", "cdb", func(seed uint64, calls int) []byte {
		return written(func(w *bytes.Buffer) { billing.Write(w, seed, calls) })
	}},
	{"pcap", "pcap", func(seed uint64, calls int) []byte {
		return written(func(w *bytes.Buffer) { ss7.Write(w, seed, calls) })
	}},
	{"pcapng", "pcap", func(seed uint64, calls int) []byte {
		return ss7.Pcapng(binary.LittleEndian, slices.Collect(ss7.OnM3UA(ss7.Calls(seed, mtp3.ANSI, calls)))...)
	}},
}

func replacing(pairs ...string) func([]byte) []byte {
	return func(data []byte) []byte {
		for pair := range slices.Chunk(pairs, 2) {
			data = bytes.ReplaceAll(data, []byte(pair[0]), []byte(pair[1]))
		}
		return data
	}
}

func mapping(change func(byte) byte) func([]byte) []byte {
	return func(data []byte) []byte {
		data = slices.Clone(data)
		for i := range data {
			data[i] = change(data[i])
		}
		return data
	}
}

var (
	toCRLF   = replacing("\n", "\r\n")
	toLF     = replacing("\r\n", "\n")
	doubleFF = replacing("\xff", "\xff\xff")
	swallow  = replacing("\x11", "", "\x13", "")
	sevenBit = mapping(func(octet byte) byte { return octet & 0x7F })
)

var damages = []struct {
	rule  rules.ID
	says  string
	apply func([]byte) []byte
}{
	{"transfer.ascii-mode", "put 0D before", toCRLF},
	{"transfer.ascii-mode", "0D", replacing("\r", "")},
	{"transfer.telnet", "doubled every FF", doubleFF},
	{"transfer.telnet", "doubled every FF", func(data []byte) []byte {
		return append([]byte("\xff\xfb\x01\xff\xfd\x03\xff\xfa\x18\x01\xff\xf0"), replacing("\r", "\r\x00")(doubleFF(data))...)
	}},
	{"transfer.seven-bit", "cleared the top bit", sevenBit},
	{"transfer.seven-bit", "parity", mapping(func(octet byte) byte { return octet&0x7F | byte(bits.OnesCount8(octet&0x7F))<<7 })},
	{"transfer.flow-control", "swallowed", swallow},
}

func diagnose(data []byte) (transfer.Diagnosis, bool) {
	return transfer.Diagnose(data[:min(len(data), dissect.HeadSize)], len(data) < dissect.HeadSize, framings)
}

func TestEachDamageToEachFormat(t *testing.T) {
	for _, k := range kinds {
		for seed, calls := range []int{400, 2500} {
			clean := k.make(uint64(seed), calls)
			for i, damage := range damages {
				if damaged := damage.apply(clean); damage.rule != "transfer.telnet" || bytes.Count(clean, []byte{0xFF}) > 1 {
					d, ok := diagnose(damaged)
					if where := fmt.Sprintf("%s of %d calls, damage %d", k.name, calls, i); assert.True(t, ok, where) {
						assert.Equal(t, damage.rule, d.Finding.Rule.ID, where)
						assert.Contains(t, d.Finding.Message, damage.says, where)
						assert.Equal(t, k.format, d.Format, where)
					}
				}
			}
		}
	}
}

var noon = time.Date(1995, 10, 4, 12, 0, 0, 0, time.UTC)

func answered(cin uint32) []byte {
	return feed.CallProgress{Type: adv800.CallAnswered, CIN: cin, Time: noon, Dialed: "8005550142", Originating: "6135550188"}.Datagram()
}

func TestCRLFTurnedIntoLF(t *testing.T) {
	var blocks []billing.Block
	for i, call := range billing.Take(1, 3) {
		blocks = append(blocks, call.EndOfCall().Plus(billing.Octets(5901, byte(i), '\r', '\n')))
	}
	sip := []byte("INVITE sip:5550142@example.com SIP/2.0\r\nVia: x\r\nTo: y\r\nFrom: z\r\nContent-Length: 0\r\n\r\n")
	for name, clean := range map[string][]byte{
		"two datagrams": slices.Concat(answered(0x0D0A01), answered(0x0D01), answered(0x020D0A)),
		"an event":      slices.Concat(feed.Text(noon, "Service\r\nrestored\r\n").Datagram(), feed.Heartbeats(1)),
		"billing":       billing.File(blocks...),
		"pcap":          ss7.Pcap(ss7.Frames(capture.LinkEthernet, sip, sip, sip)...),
		"pcapng":        kinds[4].make(1, 1),
	} {
		d, ok := diagnose(toLF(clean))
		if assert.True(t, ok, name) {
			assert.Contains(t, d.Finding.Message, "turned every 0D 0A into 0A", name)
		}
	}
}

func TestTheEvidenceIsCounted(t *testing.T) {
	clean := slices.Concat(feed.Heartbeats(1), answered(0x110013), answered(2), answered(0x13))
	d, _ := diagnose(swallow(clean))
	assert.Equal(t, "XON/XOFF flow control swallowed every 11 and 13: none is left, "+
		"putting 3 back would mend 2 datagrams, and no framing fault remains", d.Finding.Message)
	assert.EqualValues(t, 5, d.Finding.Offset)
}

func TestSevenBitsInSmallInputs(t *testing.T) {
	var units [][]byte
	for range 300 {
		units = append(units, []byte{0x85, 1, 2, 3})
	}
	frames := ss7.Frames(capture.LinkMTP3, units...)
	for i := range frames {
		frames[i].Time = noon.Add(time.Duration(i) * 1237 * time.Microsecond)
	}
	for name, clean := range map[string][]byte{
		"two datagrams": slices.Concat(answered(1), answered(0x404001)),
		"short frames":  ss7.Pcapng(binary.LittleEndian, frames...),
	} {
		d, _ := diagnose(sevenBit(clean))
		assert.Contains(t, d.Finding.Message, "cleared the top bit", name)
	}
}

func TestOneDoubtfulRecordProvesNothing(t *testing.T) {
	for name, data := range map[string][]byte{
		"an 11 lost":      swallow(slices.Concat(answered(1), answered(0x11), answered(2))),
		"the same, twice": swallow(slices.Concat(answered(0x11), answered(0x11), answered(2))),
		"a 0D lost":       toLF(slices.Concat(answered(1), answered(0x0D0A), answered(2))),
		"CR LF between":   bytes.Join([][]byte{answered(1), answered(2), answered(3)}, []byte("\r\n")),
		"only negotiated": append([]byte("\xff\xfb\x01"), feed.Heartbeats(3)...),
	} {
		d, blamed := diagnose(data)
		assert.False(t, blamed, "%s: %s", name, d.Finding.Message)
	}
}

func TestAVendorsFramingIsNotBlamedOnTheTransfer(t *testing.T) {
	resum := func(d []byte) []byte { d[4] = d[0] + d[1] + d[2] + d[3]; return d }
	for name, fault := range map[string]func([]byte) []byte{
		"no checksum":            func(d []byte) []byte { return d[:len(d)-1] },
		"checksum with header":   func(d []byte) []byte { d[len(d)-1] += 2 * d[4]; return d },
		"checksum negated":       func(d []byte) []byte { d[len(d)-1] = -d[len(d)-1]; return d },
		"checksum of seven bits": func(d []byte) []byte { d[len(d)-1] &= 0x7F; return d },
		"length with checksum":   func(d []byte) []byte { d[3]++; return resum(d) },
		"length with header":     func(d []byte) []byte { d[3] += 5; return resum(d) },
	} {
		for first := range uint32(300) {
			var data []byte
			for i := range 2 + first%6 {
				data = append(data, fault(answered(7*first+i))...)
			}
			d, blamed := diagnose(data)
			require.False(t, blamed, "%s from CIN %d: %s", name, first, d.Finding.Message)
		}
	}
}

// Lost and added octets could by chance be just those of a transfer, so this
// test has fixed seeds.
func TestRandomDamageIsNeverBlamedOnTheTransfer(t *testing.T) {
	for seed := range uint64(3000) {
		random := rand.New(rand.NewPCG(seed, 0))
		k := kinds[random.IntN(len(kinds))]
		data := k.make(seed, 1+random.IntN(1<<random.IntN(6)))
		how := random.IntN(4)
		for range 1 + random.IntN(1<<random.IntN(5)) {
			at := 4 + random.IntN(len(data)-4) // a signature without its 0D is no accident
			switch []int{0, 1, 2, random.IntN(3)}[how] {
			case 0:
				data[at] ^= byte(1 + random.IntN(255))
			case 1:
				data = slices.Delete(data, at, at+1)
			default:
				data = slices.Insert(data, at, byte(random.Uint32()))
			}
		}
		d, blamed := diagnose(data)
		assert.False(t, blamed, "seed %d, %s: %s", seed, k.name, d.Finding.Message)
	}
}

func TestNoExcerptOfACleanInputIsBlamed(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		data := kinds[rapid.IntRange(0, len(kinds)-1).Draw(t, "kind")].make(rapid.Uint64().Draw(t, "seed"), rapid.IntRange(1, 20).Draw(t, "calls"))
		from := rapid.IntRange(0, len(data)).Draw(t, "from")
		d, blamed := diagnose(data[from:rapid.IntRange(from, len(data)).Draw(t, "to")])
		require.False(t, blamed, d.Finding.Message)
	})
}

// FuzzDiagnose checks that a diagnosis never contradicts the octets.
func FuzzDiagnose(f *testing.F) {
	for _, k := range kinds {
		for _, damage := range damages {
			f.Add(damage.apply(k.make(1, 2)), true)
		}
	}
	f.Fuzz(func(t *testing.T, data []byte, complete bool) {
		if d, ok := transfer.Diagnose(data, complete, framings); ok {
			require.Less(t, d.Finding.Offset, int64(len(data)))
			require.False(t, d.Finding.Rule.ID == "transfer.flow-control" && len(swallow(data)) < len(data))
			require.False(t, d.Finding.Rule.ID == "transfer.telnet" && !bytes.Contains(data, []byte("\xff\xff")) && !bytes.Contains(data, []byte("\r\x00")))
		}
	})
}

func BenchmarkCleanHead(b *testing.B) {
	for _, k := range kinds {
		head := k.make(1, 5000)[:dissect.HeadSize]
		b.Run(k.name, func(b *testing.B) {
			for b.Loop() {
				transfer.Diagnose(head, false, framings)
			}
		})
	}
}

var framings = []*dissect.Framing{capture.Framing, cdb.Framing, adv800.Framing}
