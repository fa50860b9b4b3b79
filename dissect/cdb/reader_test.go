package cdb_test

import (
	"bytes"
	"errors"
	"io"
	"math/rand/v2"
	"slices"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/cdrscope/cdrscope/corpus"
	"github.com/cdrscope/cdrscope/corpus/billing"
	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/cdb"
	"github.com/cdrscope/cdrscope/dissect/dissecttest"
	_ "github.com/cdrscope/cdrscope/dissect/dissecttest/seeded"
)

func open(source *dissect.Source) dissect.Reader { return cdb.NewReader(source) }

func calls(seed uint64, count int) (blocks []billing.Block) {
	for _, call := range billing.Take(seed, count) {
		blocks = append(blocks, call.EndOfCall())
	}
	return blocks
}

// outline is what a record is, apart from its fields.
type outline struct {
	number, offset int64
	size           int
	damaged        bool
	release        cdb.Release
}

func outlines(reader dissect.Reader) (all []outline) {
	for record, err := reader.Next(); err == nil; record, err = reader.Next() {
		o := outline{record.Number, record.Offset, len(record.Data), record.Damaged, 0}
		if block, ok := record.Content.(*cdb.Block); ok {
			o.release = block.Release
		}
		all = append(all, o)
	}
	return all
}

func randomOctets(random *rand.Rand, count int) []byte {
	octets := make([]byte, count)
	for i := range octets {
		octets[i] = byte(random.Uint32())
	}
	return octets
}

// damage spoils a block in one of the ways that disks, links and writers do.
func damage(random *rand.Rand, block []byte) []byte {
	from := random.IntN(len(block))
	to := from + 1 + random.IntN(len(block)-from)
	switch random.IntN(7) {
	case 0:
		block[from] ^= 1 << random.IntN(8)
	case 1:
		copy(block[2:], randomOctets(random, 2))
	case 2:
		copy(block, randomOctets(random, 2))
	case 3:
		copy(block[from:], randomOctets(random, to-from))
	case 4:
		clear(block[from:to])
	case 5:
		return slices.Delete(block, from, to)
	default:
		return slices.Insert(block, from, randomOctets(random, to-from)...)
	}
	return block
}

func TestEveryIntactBlockSurvivesItsNeighbours(t *testing.T) {
	for seed := range uint64(20) {
		random := rand.New(rand.NewPCG(seed, 1))
		var data []byte
		intact := map[int64]int{}
		for _, block := range calls(seed, 1000) {
			octets := billing.Encode(block)
			if random.IntN(10) == 0 {
				octets = damage(random, octets)
			} else {
				intact[int64(len(data))] = len(octets)
			}
			data = append(data, octets...)
		}
		for _, record := range outlines(open(dissect.SourceOf(data))) {
			if intact[record.offset] == record.size && !record.damaged {
				delete(intact, record.offset)
			}
		}
		assert.Empty(t, intact, "seed %d lost the blocks at these offsets", seed)
	}
}

func damagedFile(t *rapid.T) []byte {
	random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
	data := billing.File(calls(random.Uint64(), 3)...)
	for range rapid.IntRange(1, 4).Draw(t, "faults") {
		at := random.IntN(len(data))
		end := min(len(data), at+100)
		if end-at >= cdb.HeaderSize {
			data = slices.Concat(data[:at], damage(random, slices.Clone(data[at:end])), data[end:])
		}
	}
	return data
}

func TestEveryOctetIsAnnotated(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		require.NoError(t, dissecttest.Tiled(damagedFile(t), open))
		require.NoError(t, dissecttest.Tiled(rapid.SliceOf(rapid.Byte()).Draw(t, "octets"), open))
	})
}

func TestReadingResumesAtEveryBookmark(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		data := damagedFile(t)
		all, reader := outlines(open(dissect.SourceOf(data))), open(dissect.SourceOf(data))
		for i := range all {
			mark, ok := reader.Bookmark()
			require.True(t, ok)
			_, err := reader.Next()
			require.NoError(t, err)
			require.Equal(t, all[i:], outlines(mark.Resume(dissect.NewSource(bytes.NewReader(data[mark.Position:]), mark.Position))))
		}
	})
}

func TestABlockQuotedInAnElementIsNotOne(t *testing.T) {
	blocks := calls(1, 2)
	data := billing.Encode(blocks[0].Plus(billing.Octets(5900, billing.Encode(blocks[1])...)))
	assert.Equal(t, []outline{{number: 1, size: len(data)}}, outlines(open(dissect.SourceOf(data))))
}

func TestTheLargestBlocksAreRead(t *testing.T) {
	largest := blockOf(billing.Octets(4079, make([]byte, cdb.MaxLength-2*cdb.HeaderSize)...), billing.Octets(cdb.Version))
	data := billing.File(largest, largest)
	require.NoError(t, dissecttest.Tiled(data, open))
	records := outlines(open(dissect.NewSource(bytes.NewReader(data), 0)))
	require.Len(t, records, 4)
	assert.False(t, slices.ContainsFunc(records, func(o outline) bool { return o.damaged }))
}

func TestAFailedReadIsNotTheEndOfTheFile(t *testing.T) {
	failure := errors.New("bad sector")
	reader := open(dissect.NewSource(io.MultiReader(bytes.NewReader(billing.Encode(calls(1, 1)...)), iotest.ErrReader(failure)), 0))
	record, err := reader.Next()
	require.NoError(t, err)
	assert.False(t, record.Content.(*cdb.Block).Last)
	_, err = reader.Next()
	assert.ErrorIs(t, err, failure)
}

func TestDetect(t *testing.T) {
	blocks, random := calls(1, 5), randomOctets(rand.New(rand.NewPCG(1, 1)), dissect.HeadSize)
	file := billing.File(blocks...)
	for name, test := range map[string]struct {
		head []byte
		want dissect.Confidence
	}{
		"a file":             {file, dissect.Certain},
		"a lone block":       {billing.Encode(blocks[0]), dissect.Certain},
		"a damaged start":    {file[3:], dissect.Likely},
		"a block amid noise": {slices.Concat(random[:5000], billing.Encode(blocks[0])), dissect.Traces},
		"wrong lengths":      {[]byte("\x04\x42\x00\x0d\x0f\xa0\x00\x05\x01"), dissect.Traces},
		"random octets":      {random, dissect.Unlike},
		"zeros":              {make([]byte, 4096), dissect.Unlike},
		"text":               {[]byte("1110,1234,5678,2222\n"), dissect.Unlike},
		"nothing":            {nil, dissect.Unlike},
	} {
		assert.Equal(t, test.want, cdb.Detect(test.head), name)
	}
}

func FuzzReader(f *testing.F) {
	for _, sample := range corpus.Samples("cdb") {
		f.Add(sample.Data[:700])
	}
	for _, known := range cdb.Catalogue {
		if shortest, _ := known.Length(); known.Field.Parts != nil {
			f.Add(billing.Encode(blockOf(billing.Octets(known.Tag, make([]byte, shortest)...))))
		}
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		cdb.Detect(data)
		require.NoError(t, dissecttest.Tiled(data, open))
	})
}
