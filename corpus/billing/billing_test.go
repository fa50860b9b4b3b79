package billing_test

import (
	"bytes"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cdrscope/cdrscope/corpus/billing"
	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/cdb"
	"github.com/cdrscope/cdrscope/dissect/dissecttest"
)

func TestEncodeWritesTagLengthValue(t *testing.T) {
	wrong := billing.Text(cdb.CallingNumber, "55")
	wrong.LengthError = 1
	block := billing.Block{Type: cdb.EndOfCall, Elements: []billing.Element{billing.Octets(cdb.Version, 1), wrong}, LengthError: -2}
	assert.Equal(t, []byte{0x04, 0x56, 0, 9, 0x0F, 0xA0, 0, 1, 1, 0x0F, 0xAA, 0, 3, '5', '5'}, billing.Encode(block))
}

func TestWriteGivesThirtyElementsABlock(t *testing.T) {
	var file bytes.Buffer
	require.NoError(t, billing.Write(&file, 1, 200))
	var sizes []int
	require.NoError(t, dissecttest.Each(cdb.NewReader(dissect.SourceOf(file.Bytes())), func(record *dissect.Record) error {
		if block := record.Content.(*cdb.Block); block.Type == cdb.EndOfCall {
			sizes = append(sizes, len(slices.Collect(block.Elements())))
		}
		return nil
	}))
	assert.Equal(t, slices.Repeat([]int{30}, 200), sizes)
}
