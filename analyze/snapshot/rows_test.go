package snapshot_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cdrscope/cdrscope/analyze/snapshot"
	"github.com/cdrscope/cdrscope/corpus"
	"github.com/cdrscope/cdrscope/corpus/billing"
	"github.com/cdrscope/cdrscope/corpus/ss7"
	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/capture"
	"github.com/cdrscope/cdrscope/dissect/mtp3"
)

func TestEachBundledMessageHasItsRow(t *testing.T) {
	var chunks [][]byte
	for i, called := range []string{"4165550142", "4165550143"} {
		iam := ss7.Send(mtp3.ANSI, 1, 2, ss7.Call{Variant: mtp3.ANSI, CIC: 5, Called: called, Calling: "6135550188"}.IAM())
		chunks = append(chunks, ss7.Data(ss7.Whole, uint32(i+1), ss7.PayloadM3UA, iam.M3UA()))
	}
	packet := ss7.Ethernet(ss7.NewPath("192.0.2.1:2905", "192.0.2.2:2905").SCTP(chunks...))
	record := snapshots(t, ss7.Pcap(ss7.Frames(capture.LinkEthernet, packet)...))[0]
	require.Len(t, record.Rows, 2)
	first, second := record.Rows[0], record.Rows[1]
	assert.Equal(t, snapshot.Row{Stage: dissect.StageSetup, From: "245-16-1", To: "245-16-2", Type: "IAM", Calling: "613-555-0188",
		Called: "416-555-0143", Details: "CIC 5", Part: 2, Field: second.Field}, second)
	assert.Equal(t, "ISDN User Part", record.Fields[second.Field].Label)
	assert.Less(t, first.Field, second.Field)
}

func TestARowLeavesOutWhatEveryRecordWouldRepeat(t *testing.T) {
	records := snapshots(t, corpus.Read("adv800-faulty.bin"))
	assert.Equal(t, []snapshot.Row{{Stage: dissect.StageAnswer, Type: "CALL ANSWERED", Calling: "613-555-0164", Called: "800-555-0199",
		Details: "CIN 102", Field: snapshot.None}}, records[5].Rows)
	assert.Equal(t, dissect.StageHousekeeping, records[0].Rows[0].Stage)
	assert.Equal(t, "14 unframed octets", records[8].Rows[0].Details)

	row := snapshots(t, billing.File(billing.Take(1, 1)[0].EndOfCall()))[1].Rows[0]
	assert.Equal(t, "1110 END OF CALL", row.Type)
	assert.Regexp(t, `^\d{3}-555-\d{4} \d{3}-555-\d{4} TG \d+ TG \d+$`, row.Calling+" "+row.Called+" "+row.From+" "+row.To)
	assert.NotContains(t, row.Details, "555")
}
