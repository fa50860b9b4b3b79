package capture_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"pgregory.net/rapid"

	"github.com/cdrscope/cdrscope/corpus/ss7"
	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/capture"
	"github.com/cdrscope/cdrscope/dissect/isup"
	"github.com/cdrscope/cdrscope/dissect/mtp3"
)

func iamsIn(file []byte, onlyIAMs bool) (iams []string, records int) {
	reader := capture.NewReader(dissect.SourceOf(file), capture.Options{OnlyIAMs: onlyIAMs})
	for record, err := reader.Next(); err == nil; record, err = reader.Next() {
		records++
		for _, m := range record.Content.(*capture.Frame).Messages {
			if m.Type == isup.IAM {
				iams = append(iams, fmt.Sprintf("%d %s %x", record.Number, m.Variant, m.Octets))
			}
		}
	}
	return iams, records
}

func TestOnlyIAMsPassesOverTheRestOfACall(t *testing.T) {
	iams, records := iamsIn(ss7.Pcap(slices.Collect(ss7.OnM3UA(ss7.Calls(1, mtp3.ANSI, 20)))...), true)
	assert.Len(t, iams, 20)
	assert.Less(t, records, 25, "only a quick release is given besides")
}

func TestOnlyIAMsLosesNone(t *testing.T) {
	var files [][]byte
	for i, carrier := range ss7.Carriers() {
		files = append(files, ss7.Pcap(carrier.Frames(calls(variants[i%len(variants)], 6))...))
	}
	rapid.Check(t, func(t *rapid.T) {
		file := slices.Clone(rapid.SampledFrom(files).Draw(t, "carrier"))
		for range rapid.IntRange(0, 4).Draw(t, "changes") {
			file[rapid.IntRange(0, len(file)-1).Draw(t, "at")] = rapid.Byte().Draw(t, "octet")
		}
		whole, _ := iamsIn(file, false)
		picked, _ := iamsIn(file, true)
		assert.Equal(t, whole, picked)
	})
}

func TestOnlyIAMsPassesOverNothingBeforeTheFirst(t *testing.T) {
	_, records := iamsIn(onIP(slices.Repeat([][]byte{path.SCTP(ss7.Sack(1))}, 9)...), true)
	assert.Equal(t, 9, records)
}
