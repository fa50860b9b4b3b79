package dissect_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cdrscope/cdrscope/dissect"
)

func TestAMemoGivesAFieldTheWordsThatItWouldGetAnew(t *testing.T) {
	double := func(f dissect.Field) dissect.Value { return dissect.OfInt(2 * int64(f.Uint())) }
	defs := []*dissect.Def{
		{Type: dissect.Uint, Hex: true},
		{Type: dissect.Uint, Mask: 0x06, LittleEndian: true},
		{Type: dissect.Uint, Read: double, Alone: true},
		{Type: dissect.Int},
		{Type: dissect.Text},
		{Type: dissect.Undecoded},
		{Type: dissect.Group},
		{Type: dissect.Group, Alone: true, Show: func(f dissect.Field) string { return fmt.Sprint(f.Octets()) }},
		{Type: dissect.Uint, Show: func(f dissect.Field) string { return fmt.Sprint(f.Record().Number) }},
	}
	var memo dissect.Memo[string]
	var record dissect.Record
	random, recalled := rand.New(rand.NewPCG(1, 2)), 0
	for record.Number = range int64(20_000) {
		data := make([]byte, random.IntN(11))
		for i := range data {
			data[i] = byte(random.IntN(3))
		}
		c, def := record.Reset("test", data), defs[random.IntN(len(defs))]
		if len(data) == 0 {
			c.Derive(def, random.Int64N(3))
		}
		c.Rest(def)
		field := c.Last()
		anew := fmt.Sprintf("%p %d %s %s", def, field.Len(), field.Bits(), field.Display())
		words, known := memo.Of(field)
		if known {
			require.Equal(t, anew, *words)
			recalled++
		}
		*words = anew
	}
	assert.Greater(t, recalled, 5000)
}

func TestAMemoIsRightWithMoreDefinitionsThanItHolds(t *testing.T) {
	var memo dissect.Memo[*dissect.Def]
	var record dissect.Record
	defs := make([]dissect.Def, 5000)
	for range 2 {
		for i := range defs {
			c := record.Reset("test", []byte{1})
			c.Rest(&defs[i])
			words, known := memo.Of(c.Last())
			require.True(t, *words == &defs[i] || *words == nil && !known)
			*words = &defs[i]
			_, known = memo.Of(c.Last())
			require.True(t, known)
		}
	}
}
