package capture_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/cdrscope/cdrscope/corpus/ss7"
	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/capture"
	"github.com/cdrscope/cdrscope/dissect/mtp3"
)

// everythingIn words all that can be learnt of each record, and then the remarks.
func everythingIn(reader dissect.Reader) (records []string) {
	for record, err := reader.Next(); err == nil; record, err = reader.Next() {
		text := fmt.Appendln(nil, record.Number, record.Protocol, record.Role, record.Unjudged, record.Summary())
		if frame, isFrame := record.Content.(*capture.Frame); isFrame {
			text = fmt.Appendln(text, frame.Gap, frame.String())
			for _, m := range frame.Messages {
				text = fmt.Appendln(text, m.Octets, m.Framing, m.Label, m.Labelled, m.Cut, m.Garbled, m.Hop, m.Resent, m.Narrowband, m.Part, m.Field.Exists() && m.Field.Len() == len(m.Octets))
			}
			for _, fault := range frame.Faults {
				text = fmt.Appendln(text, fault.Kind, fault.Detail)
			}
			for _, sum := range frame.Checksums() {
				text = fmt.Appendln(text, sum.Kind, sum.At, sum.Holds)
			}
		}
		for view := range record.Views() {
			text = fmt.Appendln(text, view.Part, view.IsMessage())
		}
		for field := range record.All() {
			text = fmt.Appendf(text, "%s %d %d %d\n", field.Def().Name, field.Start(), field.Len(), field.Part())
		}
		records = append(records, string(text))
	}
	missing, captured := reader.(interface{ Missing() (int64, int64) }).Missing()
	return append(append(records, fmt.Sprint(missing, " missing, ", captured, " captured")), reader.Remarks()...)
}

// requireAsIfWalked returns how many of the frames were predicted.
func requireAsIfWalked(t require.TestingT, frames []ss7.Frame, about ...any) int64 {
	file := ss7.Pcap(frames...)
	predicting, walking := capture.NewReader(dissect.SourceOf(file), options), capture.NewReader(dissect.SourceOf(file), options)
	require.Equal(t, everythingIn(capture.WithoutPrediction(walking)), everythingIn(predicting), about...)
	require.Zero(t, capture.Predicted(walking))
	return capture.Predicted(predicting)
}

// sameCall is one call made several times, so that later frames are like earlier ones.
func sameCall(variant mtp3.Variant, times int) []ss7.Signal {
	return slices.Repeat(calls(variant, 1), times)
}

func TestTheCommonCarriersArePredicted(t *testing.T) {
	predicted := []string{"M3UA", "M3UA on IPv6 in three VLANs", "M3UA in Linux cooked", "M3UA in Linux cooked v2", "M3UA in raw IP",
		"M3UA mirrored in ERSPAN", "M3UA draft 6", "M3UA unannounced", "M2UA", "MTP3",
		"MTP2", "MTP2 with FCS", "MTP2 with pseudo-header", "MTP2 of Annex A"}
	for _, carrier := range ss7.Carriers() {
		for _, variant := range variants {
			frames := carrier.Frames(sameCall(variant, 12))
			if count := requireAsIfWalked(t, frames, carrier.Name); slices.Contains(predicted, carrier.Name) && variant == mtp3.ITU {
				assert.Greater(t, count, int64(len(frames)/2), carrier.Name)
			}
		}
	}
}

// Whichever bit of a frame differs from the one that was learnt from, it must either
// stop the prediction or make no difference.
func TestNoBitMisleadsAPrediction(t *testing.T) {
	for name, variant := range map[string]mtp3.Variant{"M3UA": mtp3.ANSI, "M2UA": mtp3.ITU, "M3UA in raw IP": mtp3.ITU,
		"M3UA on IPv6 in three VLANs": mtp3.ANSI, "M3UA mirrored in ERSPAN": mtp3.ANSI, "M3UA draft 7": mtp3.Japan,
		"MTP2": mtp3.ITU, "MTP2 with FCS": mtp3.ANSI, "MTP2 of Annex A": mtp3.ITU} {
		frames := carrier(name).Frames(sameCall(variant, 6))
		require.Greater(t, requireAsIfWalked(t, frames), requireAsIfWalked(t, frames[:len(frames)-1]), "%s: the last frame is predicted", name)
		last, file := frames[len(frames)-1], ss7.Pcap(frames...)
		for bit := range 8 * len(last.Data) {
			changed := slices.Clone(file)
			changed[len(file)-len(last.Data)+bit/8] ^= 1 << (bit % 8)
			var readings [2][]string
			for i, reader := range []dissect.Reader{capture.NewReader(dissect.SourceOf(changed), options), capture.WithoutPrediction(capture.NewReader(dissect.SourceOf(changed), options))} {
				for range len(frames) - 1 {
					reader.Next()
				}
				readings[i] = everythingIn(reader)
			}
			require.Equal(t, readings[1], readings[0], "%s, octet %d, bit %d", name, bit/8, bit%8)
		}
	}
}

func TestPredictionChangesNothing(t *testing.T) {
	carriers := slices.DeleteFunc(ss7.Carriers(), func(c ss7.Carrier) bool { return !strings.HasPrefix(c.Name, "M") })
	rapid.Check(t, func(t *rapid.T) {
		signals := sameCall(rapid.SampledFrom(variants).Draw(t, "variant"), 8)
		frames := rapid.SampledFrom(carriers).Draw(t, "carrier").Frames(signals)
		for range rapid.IntRange(0, 6).Draw(t, "mishaps") {
			at := rapid.IntRange(0, len(frames)-1).Draw(t, "frame")
			switch frame := &frames[at]; rapid.IntRange(0, 3).Draw(t, "mishap") {
			case 0:
				frames = slices.Delete(frames, at, at+1)
			case 1:
				frames = slices.Insert(frames, rapid.IntRange(0, len(frames)).Draw(t, "again at"), *frame)
			case 2:
				*frame = frame.Snapped(rapid.IntRange(1, len(frame.Data)).Draw(t, "snap length"))
			default:
				frame.Data = slices.Clone(frame.Data)
				frame.Data[rapid.IntRange(0, len(frame.Data)-1).Draw(t, "at")] = rapid.Byte().Draw(t, "octet")
			}
		}
		requireAsIfWalked(t, frames)
	})
}

func TestAPredictedFrameShowsWhatTheCaptureLacks(t *testing.T) {
	signals, back := sameCall(mtp3.ITU, 8), path.Reverse()
	sccp := ss7.Sigtran(1, 1, ss7.TLV(0x0210, []byte{0, 0, 0, 1, 0, 0, 0, 2, 3, 0, 0, 0, 9, 0, 3, 5, 7}))
	var packets [][]byte
	for i, s := range signals {
		tsn := uint32(2 * i)
		packets = append(packets, path.SCTP(ss7.Sack(7), ss7.Data(ss7.Whole, tsn, ss7.PayloadM3UA, s.M3UA())),
			path.SCTP(ss7.Data(ss7.Whole, tsn+1, ss7.PayloadM3UA, sccp)), back.SCTP(ss7.Sack(tsn+1)))
	}
	packets = slices.Delete(packets, len(packets)-2, len(packets)-1) // which only the last SACK shows
	assert.Greater(t, requireAsIfWalked(t, ss7.Frames(capture.LinkRaw, packets...)), int64(2*len(signals)))

	records := everythingIn(capture.NewReader(dissect.SourceOf(onIP(packets...)), options))
	assert.Contains(t, records[len(packets)-1], "\ntrue ", "a gap")
	assert.Contains(t, records[len(records)-1], fmt.Sprintf("%d messages of SCCP", len(signals)-1))
}

func TestAPredictedUnitShowsLossesAndRepeats(t *testing.T) {
	var units [][]byte
	for i, s := range sameCall(mtp3.ITU, 40) {
		unit := ss7.MTP2(s.MTP3())
		unit[1] = byte(i % 128)
		units = append(units, ss7.WithFCS(unit))
	}
	const lost, resent = 150, 170
	units = slices.Delete(slices.Insert(units, resent+1, units[resent]), lost, lost+1)
	frames := ss7.Frames(capture.LinkMTP2, units...)
	assert.Greater(t, requireAsIfWalked(t, frames), int64(lost))

	records := everythingIn(capture.NewReader(dissect.SourceOf(ss7.Pcap(frames...)), options))
	assert.Contains(t, records[lost], "\ntrue ", "a gap")
	assert.Contains(t, records[len(frames)], "1 missing")
}

func TestNothingIsPredictedWhileTheVariantIsInDoubt(t *testing.T) {
	// An answer reads alike in ANSI and ITU, and these reach beyond what is looked ahead in.
	call := sameCall(mtp3.ANSI, 1)
	signals := slices.Concat(slices.Repeat(call[2:3], 3000), slices.Repeat(call, 20))
	for i := range signals {
		signals[i].OPC, signals[i].DPC = 1, 2
	}
	frames := carrier("M3UA").Frames(signals)
	found := read(t, ss7.Pcap(frames...)).signals
	require.Equal(t, []mtp3.Variant{mtp3.ITU, mtp3.ANSI}, []mtp3.Variant{found[0].Variant, found[len(found)-3].Variant})
	assert.Less(t, requireAsIfWalked(t, frames), int64(100))
}
