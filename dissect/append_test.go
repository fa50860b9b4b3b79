package dissect_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/cdrscope/cdrscope/dissect"
)

func TestNibblesAreSpeltAsFmtSpellsThem(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		word := random.Uint64()
		for count := range 17 {
			require.Equal(t, "x"+fmt.Sprintf("%016X", word)[16-count:], string(dissect.AppendNibbles([]byte("x"), word, count)))
		}
	}
}
