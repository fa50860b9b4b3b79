package cdb_test

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cdrscope/cdrscope/corpus/billing"
	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/cdb"
)

// lookalike changes a block a little, and mostly keeps its size.
func lookalike(random *rand.Rand, block billing.Block) billing.Block {
	elements := slices.Clone(block.Elements)
	one, other := &elements[random.IntN(len(elements))], &elements[random.IntN(len(elements))]
	switch random.IntN(8) {
	case 0:
		*one, *other = *other, *one
	case 1:
		one.Value, other.Value = other.Value, one.Value
	case 2:
		one.Tag = other.Tag
	case 3:
		one.Tag = cdb.Catalogue[random.IntN(len(cdb.Catalogue))].Tag
	case 4:
		one.Tag = 5900
	case 5:
		one.Value = slices.Clone(one.Value)
		one.Value[random.IntN(len(one.Value))] = byte(random.Uint32())
	case 6:
		one.Value = make([]byte, len(one.Value))
	}
	return billing.Block{Type: block.Type, Elements: elements}
}

// stampsOf asks a block for each element's time, by ascending tag.
func stampsOf(block *cdb.Block) (stamps []cdb.Stamp) {
	for tag := range block.Present.Tags() {
		alone := cdb.SetOf(tag)
		if stamp, _ := block.Span(&alone); stamp.Tag != 0 {
			stamps = append(stamps, stamp)
		}
	}
	return stamps
}

// What is gathered of a block in one pass must be what its elements give one by one,
// with nothing left over from the block before.
func TestABlockIsReadAsItselfAfterOnesLikeIt(t *testing.T) {
	random, blocks := rand.New(rand.NewPCG(1, 0)), calls(1, 5000)
	for i := range blocks {
		blocks[i] = lookalike(random, blocks[i])
	}
	reader, flawed := open(dissect.SourceOf(billing.Encode(blocks...))), 0
	for _, written := range blocks {
		record, err := reader.Next()
		require.NoError(t, err)
		block := record.Content.(*cdb.Block)

		var seen, misfits []cdb.Tag
		var stamps []cdb.Stamp
		for _, e := range written.Elements {
			known, isRepeat := e.Tag.Type(), slices.Contains(seen, e.Tag)
			if seen = append(seen, e.Tag); known == nil || isRepeat {
				misfits = append(misfits, e.Tag)
			}
			if known == nil {
				continue
			}
			if !known.Accepts(e.Value) {
				misfits = append(misfits, e.Tag)
			}
			if isRepeat {
				continue
			}
			found, _ := block.Element(e.Tag)
			require.Equal(t, e.Value, found.Value, "record %d, element %d", record.Number, e.Tag)
			if at, valid := block.UnixMilli(e.Tag); valid && at != 0 && known.Field.Type == dissect.Time {
				stamps = append(stamps, cdb.Stamp{Tag: e.Tag, UnixMilli: at})
			}
		}
		var got []cdb.Tag
		for _, misfit := range block.Misfits {
			got = append(got, misfit.Tag)
		}
		slices.SortFunc(stamps, func(a, b cdb.Stamp) int { return cmp.Compare(a.Tag, b.Tag) })
		require.Equal(t, cdb.SetOf(seen...), block.Present, "record %d", record.Number)
		require.Equal(t, misfits, got, "record %d", record.Number)
		require.Equal(t, stamps, stampsOf(block), "record %d", record.Number)
		flawed += min(1, len(misfits))
	}
	assert.InDelta(t, len(blocks)/2, flawed, float64(len(blocks)/4), "both kinds of block are met")
}

func TestSpanIsOfTheTimepointsThatAreSet(t *testing.T) {
	call := billing.Take(1, 1)[0]
	written := call.Block(cdb.EndOfCall, call.Release).With(billing.Uint(cdb.IAMReceived, 6, 0), billing.Uint(cdb.IAMSent, 6, 9<<16|250),
		billing.Uint(cdb.SetupTime, 4, 7), billing.Uint(cdb.ACMSent, 6, 1<<16|1000), billing.Uint(cdb.FirstREL, 6, 20<<16))
	record, err := open(dissect.SourceOf(billing.Encode(written))).Next()
	require.NoError(t, err)
	setup := cdb.SetOf(cdb.IAMReceived, cdb.IAMSent, cdb.SetupTime, cdb.ACMSent)
	earliest, latest := record.Content.(*cdb.Block).Span(&setup)
	assert.Equal(t, cdb.Stamp{Tag: cdb.SetupTime, UnixMilli: 7000}, earliest)
	assert.Equal(t, cdb.Stamp{Tag: cdb.IAMSent, UnixMilli: 9250}, latest)
}

func TestEveryCharacterOfANumberIsJudged(t *testing.T) {
	for at := range 10 {
		for octet := range 256 {
			number := []byte("9999999999")
			number[at] = byte(octet)
			assert.Equal(t, strings.IndexByte("0123456789ABCDEFabcdef*#+", byte(octet)) >= 0, cdb.CallingNumber.Type().Accepts(number), "%q", number)
		}
	}
}
