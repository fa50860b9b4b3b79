package container_test

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cdrscope/cdrscope/corpus"
	"github.com/cdrscope/cdrscope/corpus/feed"
	"github.com/cdrscope/cdrscope/corpus/ss7"
	"github.com/cdrscope/cdrscope/dissect/capture/internal/container"
)

func unhex(t *testing.T, text string) []byte {
	octets, err := hex.DecodeString(strings.ReplaceAll(text, " ", ""))
	require.NoError(t, err)
	return octets
}

// erfInPcap makes each ERF record a packet, with no time of its own.
func erfInPcap(t testing.TB, records []byte) []byte {
	var packets []container.Packet
	for len(records) > 0 {
		size := binary.BigEndian.Uint16(records[10:])
		packets, records = append(packets, container.Packet{Interface: &container.Interface{LinkType: 197}, Data: records[:size]}), records[size:]
	}
	return written(t, container.Pcap, binary.LittleEndian, packets)
}

func TestERFRecords(t *testing.T) {
	const halfPast = "00000080 20245147 "                                      // 2007-12-01 09:06:40.5
	records := unhex(t, halfPast+"05 05 0018 0000 0003  00000011  616161 00 "+ // channel 17 of port 1
		halfPast+"85 05 0020 0000 0003  11000000 00000000  01000012  626262 00 "+ // an extension header, and a bad FCS
		halfPast+"02 04 0018 0000 0040  0000  636363636363 "+ // Ethernet, cut short
		halfPast+"01 04 0020 0000 0010  0f000800 45000000 00000000 00000000 "+
		halfPast+"03 04 0018 0000 0008  6464646464646464 "+ // ATM
		halfPast+"1b 04 0018 0000 0008  6565656565656565 ") // metadata
	type frame struct {
		link, channel uint16
		port          uint8
		size, length  int
		doubtful      bool
	}
	padding := unhex(t, "00000000 00000000 30 00 0018 0000 0000  0000000000000000")
	for name, file := range map[string][]byte{"alone": slices.Concat(records[:24], padding, records[24:]), "in pcap": erfInPcap(t, records)} {
		require.True(t, container.Recognise(file), name)
		var got []frame
		for _, p := range readAll(t, file) {
			require.Equal(t, container.Intact, p.Damage, name)
			assert.Equal(t, time.Date(2007, 12, 1, 9, 6, 40, 5e8, time.UTC).UnixNano(), p.Time, name)
			got = append(got, frame{p.Interface.LinkType, p.Interface.Channel, p.Interface.Port, len(p.Data), p.Length, p.Doubtful})
		}
		assert.Equal(t, []frame{{140, 17, 1, 3, 3, false}, {140, 18, 1, 3, 3, true}, {1, 0, 0, 6, 64, false}, {104, 0, 0, 16, 16, false},
			{197, 0, 0, 24, 24, false}, {container.NoLinkType, 0, 0, 8, 8, false}}, got, name)
	}
}

func TestSnoopRecords(t *testing.T) {
	const record = " 00000009 00000003 00000020 00000000 00000002 00000007 616161 0000000000"
	for datalink, link := range map[string]uint16{"00000004": 1, "00000000": 1, "80000005": 226, "0000000e": 0} {
		packets := readAll(t, unhex(t, "736e6f6f70000000 00000002 "+datalink+record))
		require.Len(t, packets, 1)
		p := packets[0]
		assert.Equal(t, []any{link, "aaa", 9, int64(2*time.Second + 7000)}, []any{p.Interface.LinkType, string(p.Data), p.Length, p.Time})
	}
}

func TestOtherFormatsAreNoCaptures(t *testing.T) {
	for _, sample := range corpus.Samples("adv800", "cms", "cdb") {
		assert.False(t, container.Recognise(sample.Data), sample.Name)
	}
	for octet := range 256 {
		assert.False(t, container.Recognise(bytes.Repeat([]byte{byte(octet)}, 256<<10)), "a run of %#x", octet)
	}
	assert.False(t, container.Recognise(feed.Heartbeats(40_000)))
	for _, text := range []string{"", "snooping about\n", "GMBU is no capture, and nor is this line\n", "\n\r\r\nnothing but text after blank lines"} {
		_, isForeign := container.ForeignOf([]byte(text))
		assert.False(t, container.Recognise([]byte(text)) || isForeign, text)
	}
}

func TestAFrameThatDoesNotFitLeavesTheFileWhole(t *testing.T) {
	for _, format := range []container.Format{container.Pcap, container.Snoop, container.ERF} {
		var file strings.Builder
		w, packets := container.NewWriter(&file, format, binary.LittleEndian), calls(1, 1)
		require.NoError(t, w.Write(&packets[0]))
		require.ErrorIs(t, w.Write(&container.Packet{Interface: &container.Interface{LinkType: 141}, Data: []byte{1}}), container.ErrDoesNotFit)
		require.NoError(t, w.Write(&packets[1]))
		assert.Equal(t, written(t, format, binary.LittleEndian, packets[:2]), []byte(file.String()), format)
	}
	assert.Error(t, container.NewWriter(io.Discard, "netmon", nil).Close())
}

// editcap converts a file with Wireshark's own code.
func editcap(t *testing.T, file []byte, options ...string) []byte {
	if _, err := exec.LookPath("editcap"); err != nil {
		t.Skip("editcap is not installed")
	}
	in, out := filepath.Join(t.TempDir(), "in"), filepath.Join(t.TempDir(), "out")
	require.NoError(t, os.WriteFile(in, file, 0o600))
	said, err := exec.Command("editcap", append(options, in, out)...).CombinedOutput()
	require.NoError(t, err, "%s", said)
	converted, err := os.ReadFile(out)
	require.NoError(t, err)
	return converted
}

func requireSameFrames(t *testing.T, want, got []container.Packet, what any) {
	require.Len(t, got, len(want), what)
	for i, p := range got {
		require.Equal(t, []any{want[i].Data, want[i].Time, want[i].Interface.LinkType}, []any{p.Data, p.Time, p.Interface.LinkType}, what)
	}
}

func TestWiresharkAgreesOnEachFormat(t *testing.T) {
	packets := calls(1, 2)
	for _, format := range []container.Format{container.Pcap, container.Pcapng, container.Snoop, container.ERF} {
		requireSameFrames(t, packets, readAll(t, editcap(t, written(t, format, binary.LittleEndian, packets), "-F", "pcapng")), format)
	}
	for _, format := range []string{"snoop", "modpcap", "nsecpcap"} {
		requireSameFrames(t, packets, readAll(t, editcap(t, written(t, container.Pcap, binary.LittleEndian, packets), "-F", format)), format)
	}
	signalling := units(ss7.Opening, 1234567*time.Nanosecond, 4)
	requireSameFrames(t, signalling, readAll(t, editcap(t, written(t, container.ERF, nil, signalling), "-F", "nsecpcap")), "ERF in pcap")
}

func TestForeignFormatsAreNamedAndCanBeConverted(t *testing.T) {
	for format, name := range map[string]string{
		"netmon1": "NetMon", "netmon2": "NetMon", "ngsniffer": "Sniffer", "ngwsniffer_2_0": "Sniffer", "k12text": "K12",
		"nokiapcap": "Nokia", "rh6_1pcap": "Red Hat", "suse6_3pcap": "SuSE",
	} {
		for _, packets := range [][]container.Packet{calls(1, 1)[:2], calls(1, 3)} {
			file := editcap(t, written(t, container.Pcap, binary.LittleEndian, packets), "-F", format)
			foreign, _ := container.ForeignOf(file)
			assert.Contains(t, foreign.Name, name, format)
			assert.False(t, container.Recognise(file), format)
			if len(packets) > 2 {
				lost, _ := missing(packets, readAll(t, editcap(t, file, append(strings.Fields(foreign.Options), "-F", "pcapng")...)))
				assert.Empty(t, lost, format)
			}
		}
	}
}
