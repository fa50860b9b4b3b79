package scenario_test

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/cdrscope/cdrscope/analyze"
	"github.com/cdrscope/cdrscope/analyze/extract"
	"github.com/cdrscope/cdrscope/corpus"
	"github.com/cdrscope/cdrscope/corpus/billing"
	"github.com/cdrscope/cdrscope/corpus/ss7"
	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/capture"
	"github.com/cdrscope/cdrscope/dissect/cdb"
	"github.com/cdrscope/cdrscope/dissect/datagram"
	_ "github.com/cdrscope/cdrscope/dissect/dissecttest/seeded"
	"github.com/cdrscope/cdrscope/dissect/mtp3"
)

func open(t require.TestingT, data []byte, options analyze.Options) *analyze.Scan {
	options.SkipRules = true
	scan, err := analyze.Open(&analyze.Input{Data: bytes.NewReader(data)}, options)
	require.NoError(t, err)
	return scan
}

// roundTrip returns a file's scenario, and what that builds.
func roundTrip(t require.TestingT, data []byte, options analyze.Options) (text string, again []byte) {
	var out bytes.Buffer
	extractor := extract.New(&out, extract.Options{Scenario: true, Variant: options.Variant})
	require.NoError(t, extractor.Add(open(t, data, options)))
	_, err := extractor.Close()
	require.NoError(t, err)
	again, err = build(out.String())
	require.NoError(t, err, out.String())
	return out.String(), again
}

func octets(least, most int) *rapid.Generator[[]byte] {
	return rapid.SliceOfN(rapid.Byte(), least, most)
}

// damaged replaces a few short runs of octets with others, of any length.
func damaged(t *rapid.T, data []byte) []byte {
	data = slices.Clone(data)
	for range rapid.IntRange(0, 3).Draw(t, "faults") {
		at := rapid.IntRange(1, len(data)).Draw(t, "at")
		end := min(len(data), at+rapid.IntRange(0, 3).Draw(t, "lost"))
		data = slices.Replace(data, at, end, octets(0, 3).Draw(t, "gained")...)
	}
	return data
}

func TestFeedsBuildBackToTheSameOctets(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		format := rapid.SampledFrom([]dissect.Format{"adv800", "cms"}).Draw(t, "format")
		var data []byte
		for range rapid.IntRange(1, 6).Draw(t, "datagrams") {
			size := rapid.SampledFrom([]int{0, 8, 20, 27, 28, 28, 28, 30, 85, 85, 200}).Draw(t, "size")
			data = datagram.Append(data, datagram.Type(rapid.IntRange(0, 6).Draw(t, "type")), octets(size, size).Draw(t, "data"))
		}
		data = damaged(t, append(data, rapid.SampledFrom(corpus.Samples("adv800", "cms")).Draw(t, "sample").Data...))
		text, again := roundTrip(t, data, analyze.Options{Format: format})
		require.Equal(t, data, again, text)
	})
}

func TestBillingFilesBuildBackToTheSameOctets(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var blocks []billing.Block
		for _, call := range billing.Take(rapid.Uint64().Draw(t, "seed"), 2) {
			block := rapid.SampledFrom(append(call.Events(), call.EndOfCall(), billing.Header(call.Setup), billing.Footer(call.Setup, 3), billing.Block{Type: 1900})).Draw(t, "block")
			for _, element := range rapid.SliceOfN(rapid.SampledFrom(cdb.Catalogue), 0, 8).Draw(t, "elements") {
				shortest, longest := element.Length()
				block = block.Plus(billing.Octets(element.Tag, octets(shortest, min(longest, shortest+9)).Draw(t, "value")...))
			}
			blocks = append(blocks, block)
		}
		data := damaged(t, rapid.SampledFrom([][]byte{billing.File(blocks...), billing.Encode(blocks...)}).Draw(t, "file"))
		text, again := roundTrip(t, data, analyze.Options{Format: cdb.Format})
		require.Equal(t, data, again, text)
	})
}

func TestABlockOfManyElementsBuildsBack(t *testing.T) {
	block := billing.Block{Type: cdb.EndOfCall}
	for tag := range cdb.Tag(2000) {
		block.Elements = append(block.Elements, billing.Octets(tag+1, 1))
	}
	data := billing.File(block)
	_, again := roundTrip(t, data, analyze.Options{})
	assert.Equal(t, data, again)
}

// messages words each ISUP message in a capture, with its time and its ends.
func messages(t require.TestingT, data []byte, variant mtp3.Variant) (all []string) {
	for scan := open(t, data, analyze.Options{Variant: variant}); scan.Step(); {
		frame := scan.Record().Content.(*capture.Frame)
		for _, m := range frame.Messages {
			all = append(all, fmt.Sprintf("%d %d>%d %x", frame.Moment(), m.Label.OPC, m.Label.DPC, m.Octets))
		}
	}
	return all
}

func TestCapturesBuildBackToTheSameMessages(t *testing.T) {
	for variant := mtp3.ANSI; variant <= mtp3.China; variant++ {
		every := ss7.EveryParameter(variant)
		rapid.Check(t, func(t *rapid.T) {
			signals := rapid.SliceOfN(rapid.SampledFrom(every), 1, 6).Draw(t, "signals")
			for i := range signals {
				s := &signals[i]
				s.ISUP, s.Time = damaged(t, s.ISUP), s.Time.Add(time.Duration(rapid.IntRange(0, 1e9).Draw(t, "delay"))*time.Microsecond)
				s.OPC = mtp3.PointCode(rapid.SampledFrom([]int{1, 255, 509}).Draw(t, "opc"))
			}
			data := ss7.Capture(signals...)
			text, again := roundTrip(t, data, analyze.Options{Variant: variant})
			require.Len(t, messages(t, again, variant), len(signals))
			require.Equal(t, messages(t, data, variant), messages(t, again, variant), text)
		})
	}
}

func TestAFeedOnTCPGivesThatFeedsScenario(t *testing.T) {
	stream := corpus.Read("adv800-clean.bin")
	var frames [][]byte
	for _, packet := range ss7.NewPath("192.0.2.1:3001", "192.0.2.2:40000").Stream(1, stream, 100) {
		frames = append(frames, ss7.Ethernet(packet))
	}
	_, again := roundTrip(t, ss7.Pcap(ss7.Frames(capture.LinkEthernet, frames...)...), analyze.Options{})
	assert.Equal(t, stream, again)
}

func TestRealFilesBuildBackFromTheirFields(t *testing.T) {
	read := func(name string) []byte {
		data, err := os.ReadFile(filepath.Join("..", "..", "..", "shared", "real", name))
		if err != nil {
			t.Skipf("the real file %s is not beside the project", name)
		}
		return data
	}
	data := read("cdr_20061026133657_105573.bin")
	text, again := roundTrip(t, data, analyze.Options{})
	assert.Equal(t, data, again)
	assert.NotContains(t, text, "hex")
	assert.Contains(t, text, "cdb.cause: 31")
	for _, name := range []string{"isup.cap", "isup_load_generator.pcap"} {
		data = read(name)
		_, again = roundTrip(t, data, analyze.Options{})
		assert.Equal(t, messages(t, data, 0), messages(t, again, 0), name)
	}
}

func TestSoundRecordsNeedNoHex(t *testing.T) {
	for _, sample := range corpus.Samples("adv800", "cms", "cdb", "isup") {
		if text, _ := roundTrip(t, sample.Data, analyze.Options{}); sample.Faults == nil {
			assert.NotContains(t, text, "hex", sample.Name)
		}
	}
}
