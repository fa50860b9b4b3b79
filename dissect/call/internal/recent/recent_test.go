package recent_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/cdrscope/cdrscope/dissect/call/internal/recent"
	_ "github.com/cdrscope/cdrscope/dissect/dissecttest/seeded"
)

func TestATableHoldsExactlyTheLatestKeys(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		limit := 1 << rapid.IntRange(0, 8).Draw(t, "limit")
		keys := rapid.SliceOfN(rapid.Uint64Range(0, 400), 0, 600).Draw(t, "keys")
		table := recent.New[int](limit)
		for i, key := range keys {
			if oldest := table.Oldest(); i >= limit {
				require.Equal(t, i-limit, *oldest)
			}
			*table.Add(key) = i
		}
		require.Equal(t, len(keys) > limit, table.Forgot())
		for key := range uint64(400) {
			want := -1
			for i, added := range slices.Backward(keys) {
				if added == key && i >= len(keys)-limit {
					want = max(want, i)
				}
			}
			if got := table.Get(key); want < 0 {
				require.Nil(t, got)
			} else {
				require.Equal(t, want, *got)
			}
		}
	})
}

func TestKeysAreFoundWhetherOrNotTheyCountUpAsSaid(t *testing.T) {
	const limit = 1 << 10
	for _, stride := range []uint64{1, 1 << 32} {
		table := recent.New[uint64](limit)
		table.Counting = true
		for n := range uint64(3 * limit) {
			require.Nil(t, table.Get(n*stride))
			*table.Add(n * stride) = n
			for _, earlier := range []uint64{n, n - min(n, limit/2), n - min(n, limit-1)} {
				require.Equal(t, &earlier, table.Get(earlier*stride))
			}
		}
		require.Equal(t, stride == 1, table.Counting, "keys in one chain would make every search slow")
	}
}

func TestATableForgetsNothingButStaleEntriesWhileItHasRoom(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		table, firstFresh := recent.New[int](1<<12), 0
		table.Stale = func(i *int) bool { return *i < firstFresh }
		slow, burst := rapid.IntRange(0, 9000).Draw(t, "slow"), rapid.IntRange(0, 4000).Draw(t, "burst")
		for i := range slow + burst {
			firstFresh = max(0, min(i, slow)-10)
			*table.Add(uint64(i)) = i
		}
		for i := firstFresh; i < slow+burst; i++ {
			if got := table.Get(uint64(i)); got == nil || *got != i {
				t.Fatalf("entry %d is lost", i)
			}
		}
		if slow > 200 && burst == 0 {
			require.Nil(t, table.Get(0), "it need not have grown")
		}
	})
}
