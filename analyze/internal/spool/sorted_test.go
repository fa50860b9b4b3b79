package spool

import (
	"cmp"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	_ "github.com/cdrscope/cdrscope/dissect/dissecttest/seeded"
)

type numbered struct{ key, serial int64 }

func keyOf(n *numbered) int64 { return n.key }

func TestValuesComeBackInAStableOrderEveryTime(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s := NewSorted(keyOf)
		defer s.Close()
		s.runSize = rapid.IntRange(1, 5000).Draw(t, "run size")
		var want []numbered
		keys := rapid.SliceOfN(rapid.Int64Range(-20, 20), 1, 50).Draw(t, "keys")
		for i := range int64(rapid.IntRange(0, 3*s.runSize).Draw(t, "count")) {
			want = append(want, numbered{keys[i%int64(len(keys))], i})
			s.Add(&want[i])
		}
		slices.SortStableFunc(want, func(a, b numbered) int { return cmp.Compare(a.key, b.key) })
		for range 2 {
			var got []numbered
			for value := range s.All() {
				got = append(got, *value)
			}
			require.True(t, slices.Equal(want, got))
		}
		from, to := rapid.Int64Range(-21, 21).Draw(t, "from"), rapid.Int64Range(-21, 21).Draw(t, "to")
		var between []numbered
		for value := range s.Between(from, to) {
			between = append(between, *value)
		}
		require.True(t, slices.Equal(slices.DeleteFunc(slices.Clone(want), func(n numbered) bool { return n.key < from || n.key > to }), between))
		require.EqualValues(t, len(want), s.Len())
		require.NoError(t, s.Err())
	})
}

func TestNoRoomToSortIsAnError(t *testing.T) {
	absent := filepath.Join(t.TempDir(), "absent")
	t.Setenv("TMPDIR", absent)
	t.Setenv("TMP", absent)
	s := NewSorted(keyOf)
	for range s.runSize {
		s.Add(&numbered{})
	}
	require.ErrorContains(t, s.Err(), "temporary file")
}
