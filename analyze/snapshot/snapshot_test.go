package snapshot_test

import (
	"bytes"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cdrscope/cdrscope/analyze"
	"github.com/cdrscope/cdrscope/analyze/snapshot"
	"github.com/cdrscope/cdrscope/corpus"
	"github.com/cdrscope/cdrscope/corpus/billing"
	"github.com/cdrscope/cdrscope/corpus/ss7"
	"github.com/cdrscope/cdrscope/dissect/capture"
	"github.com/cdrscope/cdrscope/dissect/mtp3"
	"github.com/cdrscope/cdrscope/rules"
)

// snapshots are all looked at after the scan, when its record is long gone.
func snapshots(t *testing.T, data []byte) (records []*snapshot.Record) {
	scan, err := analyze.Open(&analyze.Input{Data: bytes.NewReader(data)}, analyze.Options{})
	require.NoError(t, err)
	for scan.Next() {
		records = append(records, snapshot.Of(scan.Record(), scan.Findings()))
	}
	return records
}

func fieldNamed(t *testing.T, record *snapshot.Record, name string) snapshot.Field {
	i := slices.IndexFunc(record.Fields, func(f snapshot.Field) bool { return f.Name == name })
	require.GreaterOrEqual(t, i, 0, name)
	return record.Fields[i]
}

func TestSnapshotsOfAFeedAddUpToIt(t *testing.T) {
	for _, sample := range corpus.Samples("adv800", "cms") {
		var joined []byte
		for _, record := range snapshots(t, sample.Data) {
			assert.EqualValues(t, len(joined), record.Buffers[0].Offset)
			joined = append(joined, record.Buffers[0].Data...)
		}
		assert.Equal(t, sample.Data, joined)
	}
}

func TestAFindingInReassembledDataLiesInItsBuffer(t *testing.T) {
	const name = "SIXTEEN LETTERS!"
	iam := ss7.Send(mtp3.ANSI, 1, 2, ss7.Call{Variant: mtp3.ANSI, CIC: 5, Called: "4165550142", Calling: "6135550188", Name: name}.IAM())
	packet := ss7.NewPath("192.0.2.1:2905", "192.0.2.2:2905").SCTP(ss7.Data(ss7.Whole, 1, ss7.PayloadM3UA, iam.M3UA()))
	var frames [][]byte
	for _, fragment := range ss7.Fragments(packet, 7, 64) {
		frames = append(frames, ss7.Ethernet(fragment))
	}
	records := snapshots(t, ss7.Pcap(ss7.Frames(capture.LinkEthernet, frames...)...))

	last := records[len(frames)-1]
	require.Len(t, last.Findings, 1)
	finding := last.Findings[0]
	require.Equal(t, 1, finding.At.Buffer)
	assert.Equal(t, name, string(last.Buffers[1].Data[finding.At.Start:][:finding.At.Length]))
	assert.Equal(t, finding.At, last.Fields[finding.On].Span)
	for i := finding.On; i != snapshot.None; i = last.Fields[i].Parent {
		assert.False(t, last.Fields[i].Folded, "the way to the finding is open")
		assert.Equal(t, rules.MarkError, last.MarkOn(i, true))
		assert.Equal(t, i == finding.On, last.MarkOn(i, false) == rules.MarkError)
	}
	ip := fieldNamed(t, last, "ip")
	assert.True(t, ip.Folded)
	assert.Equal(t, "192.0.2.1, 192.0.2.2", ip.Gist)
}

func TestAFoldedElementGivesItsValueAndLongTextIsClipped(t *testing.T) {
	block := billing.Take(1, 1)[0].EndOfCall().With(billing.Text(4241, "FRONT DESK"), billing.Text(4095, strings.Repeat("\xe9", 3000)))
	record := snapshots(t, billing.File(block))[1]

	element := record.Fields[fieldNamed(t, record, "cdb.calling_name").Parent]
	assert.True(t, element.Folded)
	header := snapshots(t, billing.File(block))[0]
	assert.True(t, fieldNamed(t, header, "cdb.element").Folded, "in a short block too")
	assert.Equal(t, `Calling name: "FRONT DESK"`, element.Gist)
	for _, field := range record.Fields {
		assert.Less(t, len(field.Display), 500)
		assert.True(t, utf8.ValidString(field.Display+field.Gist))
	}
}

func TestAWaiverOutweighsSeverity(t *testing.T) {
	assert.Equal(t, "warning", rules.Warning.Mark().String())
	assert.Equal(t, "waived", (&rules.Finding{Severity: rules.Error, Waiver: "known"}).Mark().String())
}
