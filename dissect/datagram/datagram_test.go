package datagram_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/cdrscope/cdrscope/corpus"
	"github.com/cdrscope/cdrscope/corpus/feed"
	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/adv800"
	"github.com/cdrscope/cdrscope/dissect/cms"
	"github.com/cdrscope/cdrscope/dissect/datagram"
	"github.com/cdrscope/cdrscope/dissect/dissecttest"
	_ "github.com/cdrscope/cdrscope/dissect/dissecttest/seeded"
)

func open(source *dissect.Source) dissect.Reader {
	return datagram.NewReader(source, adv800.Feed, cms.Feed)
}

func first[M any](messages func(func(M) bool), count int) (taken []M) {
	for message := range messages {
		if taken = append(taken, message); len(taken) == count {
			break
		}
	}
	return taken
}

func datagrams(seed uint64, count int, isCMS bool) (all [][]byte) {
	if isCMS {
		for _, m := range first(feed.CallManagement(seed), count) {
			all = append(all, m.Datagram())
		}
		return all
	}
	for _, m := range first(feed.Advantage800(seed), count) {
		all = append(all, m.Datagram())
	}
	return all
}

// damage flips, drops, inserts or cuts octets.
func damage(random *rand.Rand, octets []byte) []byte {
	octets = slices.Clone(octets)
	at := random.IntN(len(octets))
	switch random.IntN(4) {
	case 0:
		octets[at] ^= 1 << random.IntN(8)
		return octets
	case 1:
		return slices.Delete(octets, at, min(len(octets), at+1+random.IntN(12)))
	case 2:
		return slices.Insert(octets, at, byte(random.Uint32()), datagram.Sync, datagram.Sync)
	}
	return octets[:at]
}

func TestEveryIntactDatagramSurvivesItsNeighbours(t *testing.T) {
	for seed := range uint64(60) {
		random := rand.New(rand.NewPCG(seed, 1))
		var stream []byte
		intact := map[int64]int{}
		for _, octets := range datagrams(seed, 1000, seed%2 == 1) {
			if random.IntN(10) == 0 {
				octets = damage(random, octets)
			} else {
				intact[int64(len(stream))] = len(octets)
			}
			stream = append(stream, octets...)
		}
		reader := open(dissect.SourceOf(stream))
		for record, err := reader.Next(); err == nil; record, err = reader.Next() {
			if !record.Damaged && intact[record.Offset] == len(record.Data) {
				delete(intact, record.Offset)
			}
		}
		require.Empty(t, intact, "seed %d: offsets of intact datagrams that were not read", seed)
	}
}

func TestALostChecksumOf16DoesNotSwallowTheNextSync(t *testing.T) {
	victim, next := feed.Datagram(adv800.EventMessage, []byte{0, 0, 0, 0, 0, 0, 0, datagram.Sync}), datagrams(1, 1, false)[0]
	reader := open(dissect.SourceOf(slices.Concat(victim[:len(victim)-1], next)))
	record, _ := reader.Next()
	assert.True(t, record.Damaged)
	record, _ = reader.Next()
	assert.Equal(t, next, record.Data)
}

func TestLeavesCoverArbitraryInput(t *testing.T) {
	piece := rapid.OneOf(
		rapid.SliceOfN(rapid.Byte(), 0, 40),
		rapid.SliceOfN(rapid.SampledFrom([]byte{0x16, 0x16, 0x00, 0x2c, 0x01}), 0, 12),
		rapid.Custom(func(t *rapid.T) []byte {
			return feed.Datagram(datagram.Type(rapid.IntRange(0, 6).Draw(t, "type")), rapid.SliceOfN(rapid.Byte(), 0, 100).Draw(t, "data"))
		}),
		rapid.Custom(func(t *rapid.T) []byte {
			seed := rapid.Uint64().Draw(t, "seed")
			return damage(rand.New(rand.NewPCG(seed, 0)), datagrams(seed, 1, seed%2 == 0)[0])
		}))
	rapid.Check(t, func(t *rapid.T) {
		require.NoError(t, dissecttest.Tiled(slices.Concat(rapid.SliceOfN(piece, 0, 12).Draw(t, "pieces")...), open))
	})
}

func FuzzFeed(f *testing.F) {
	for _, sample := range corpus.Samples("adv800", "cms") {
		f.Add(sample.Data)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		datagram.Detect(data, adv800.Feed, cms.Feed)
		require.NoError(t, dissecttest.Tiled(data, open))
	})
}

func TestWhatIsEncodedIsReadBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		seed := rapid.Uint64().Draw(t, "seed")
		for _, sent := range first(feed.Advantage800(seed), 10) {
			record, _ := open(dissect.SourceOf(sent.Datagram())).Next()
			got := record.Content.(*datagram.Datagram).Message.(*adv800.CallProgress)
			at, _ := got.Time()
			require.Equal(t, sent, feed.CallProgress{Type: got.Type, CIN: got.CIN, Time: at, Flags: got.Flags, Duration: got.Duration, Cause: got.Cause,
				Dialed: got.Dialed.String(), Originating: got.Originating.String(), Conversion: got.Conversion.String()})
		}
		for _, sent := range first(feed.CallManagement(seed), 10) {
			record, _ := open(dissect.SourceOf(sent.Datagram())).Next()
			got := record.Content.(*datagram.Datagram).Message.(*cms.CallDetail)
			at, _ := got.Time()
			require.Equal(t, sent, feed.CallDetail{Code: got.Code, Type: got.Type, Answered: got.Answered, Overseas: got.Overseas, Connect: at,
				Elapsed: got.Elapsed, Ring: got.Ring, Originating: got.Originating.String(), Dialed: got.Dialed.String(), Terminating: got.Terminating.String()})
		}
	})
}

func TestTheStreamAsAWholeTellsTheFeed(t *testing.T) {
	tollFree, detail := datagrams(1, 5, false), datagrams(1, 5, true)
	for name, test := range map[string]struct {
		stream []byte
		want   dissect.Format
	}{
		"one stray detail record first": {slices.Concat(detail[0], slices.Concat(tollFree...)), adv800.Format},
		"one stray message first":       {slices.Concat(tollFree[0], slices.Concat(detail...)), cms.Format},
		"after a long idle spell":       {slices.Concat(feed.Heartbeats(dissect.HeadSize/2), detail[0]), cms.Format},
		"every length a little wrong":   {slices.Repeat(feed.Datagram(1, make([]byte, 88)), 3), cms.Format},
	} {
		reader := open(dissect.NewSource(bytes.NewReader(test.stream), 0))
		for _, err := reader.Next(); err == nil; _, err = reader.Next() {
		}
		assert.Equal(t, test.want, reader.Format(), name)
	}
}

func TestABookmarkResumesWithTheSameRecords(t *testing.T) {
	stream := corpus.Read("adv800-faulty.bin")
	summaries := func(reader dissect.Reader) (all []string) {
		for record, err := reader.Next(); err == nil; record, err = reader.Next() {
			all = append(all, record.Summary())
		}
		return all
	}
	whole, reader := summaries(open(dissect.SourceOf(stream))), open(dissect.SourceOf(stream))
	for read := range whole {
		mark, ok := reader.Bookmark()
		require.True(t, ok)
		assert.Equal(t, whole[read:], summaries(mark.Resume(dissect.NewSource(bytes.NewReader(stream[mark.Position:]), mark.Position))))
		reader.Next()
	}
}

func TestAReadErrorComesAfterWhatCouldBeRead(t *testing.T) {
	broken := errors.New("broken")
	count := 0
	reader := open(dissect.NewSource(io.MultiReader(bytes.NewReader(feed.Heartbeats(3)), iotest.ErrReader(broken)), 0))
	assert.ErrorIs(t, dissecttest.Each(reader, func(*dissect.Record) error { count++; return nil }), broken)
	assert.Equal(t, 3, count)
}

func TestARepeatedLayoutIsTheOneThatTheDatagramHasAlone(t *testing.T) {
	words := func(record *dissect.Record) (fields []string) {
		for field := range record.All() {
			fields = append(fields, fmt.Sprint(field.Def().Name, field.Start(), field.Len(), field.Value(), field.Display()))
		}
		return fields
	}
	random := rand.New(rand.NewPCG(1, 2))
	for _, service := range []*datagram.Feed{adv800.Feed, cms.Feed} {
		together := datagram.NewDecoder(service)
		for i := range 3000 {
			data := make([]byte, []int{8, 9, 28, 28, 28, 30, 85}[random.IntN(7)])
			for at := range data {
				data[at] = []byte{0, 1, 0x02, 0x04, 0x08, 0x0C, 0x11}[random.IntN(7)]
			}
			octets := feed.Datagram(datagram.Type(1+i%5), data)
			require.Equal(t, words(datagram.NewDecoder(service).Decode(octets)), words(together.Decode(octets)))
		}
	}
}
