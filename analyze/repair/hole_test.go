package repair_test

import (
	"bytes"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/cdrscope/cdrscope/analyze"
	"github.com/cdrscope/cdrscope/corpus/billing"
	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/adv800"
	"github.com/cdrscope/cdrscope/dissect/cdb"
)

var holes = flag.Int("holes", 300, "how many to make in each billing file")

// holed is an input in which holes are made.
type holed struct {
	data   []byte
	calls  [][]byte
	starts []int // of its records, and then its end
}

func newHoled(t *testing.T, data []byte) holed {
	h := holed{data: data, calls: recordsOf(t, data, dissect.CallRecord), starts: []int{0}}
	for i, record := range recordsOf(t, data, dissect.Bystander) {
		h.starts = append(h.starts, h.starts[i]+len(record))
	}
	return h
}

// repair joins the octets before one place to those from another on. It returns how many records
// of calls are gone from the result, and those in it that the original lacked.
func (h holed) repair(t *testing.T, from, to int) (o outcome, gone int, invented [][]byte) {
	o, err := attempt(bytes.NewReader(slices.Concat(h.data[:from], h.data[to:])), analyze.Options{})
	require.NoError(t, err, "from %d to %d", from, to)
	gone = len(h.calls)
	for _, record := range recordsOf(t, o.kept, dissect.CallRecord) {
		if slices.ContainsFunc(h.calls, func(had []byte) bool { return bytes.Equal(had, record) }) {
			gone--
		} else {
			invented = append(invented, record)
		}
	}
	return o, gone, invented
}

// requireOwnTimes wants a block's times to be one call's, to within the two seconds that any block may be out.
func (h holed) requireOwnTimes(t *testing.T, record []byte, about string) {
	block := cdb.Decode(record)
	isSameCall := func(had []byte) bool {
		for _, tag := range []cdb.Tag{cdb.Timepoint, cdb.IAMReceived, cdb.FirstREL} {
			own, has := block.Moment(tag)
			due, _ := cdb.Decode(had).Moment(tag)
			if has && own.Sub(due).Abs() > 2*time.Second {
				return false
			}
		}
		return true
	}
	require.True(t, slices.ContainsFunc(h.calls, isSameCall), "%s: %x", about, record)
}

// checkBillingHoles makes holes between the header and the footer: of any length, and as long as the next blocks.
func checkBillingHoles(t *testing.T, data []byte) (splices int) {
	h, random := newHoled(t, data), rand.New(rand.NewPCG(1, 2))
	for n := range *holes {
		block := 1 + random.IntN(len(h.starts)-7)
		from := h.starts[block] + random.IntN(h.starts[block+1]-h.starts[block])
		to := from + h.starts[block+2+random.IntN(2)] - h.starts[block+1]
		if n%2 == 0 {
			to = from + 1 + random.IntN(to-from)
		}
		o, gone, invented := h.repair(t, from, to)
		about := fmt.Sprintf("from %d to %d: %v", from, to, o.changes)
		require.True(t, gone == 0 || o.Lost > 0, "a loss is not owned up to, %s", about)
		touched := slices.IndexFunc(h.starts, func(start int) bool { return start >= to }) - block
		require.LessOrEqual(t, gone, touched+1, about) // the hole may as well have begun in the block before
		for _, record := range invented {
			isLengthRight := o.Dropped == 0 && bytes.Contains(slices.Concat(data[:from], data[to:]), record)
			elements := slices.Collect(cdb.Decode(record).Elements())
			last := elements[len(elements)-1].Start
			endsAsOthersDo := bytes.HasPrefix(data[h.starts[block]:], record[:last]) &&
				slices.ContainsFunc(h.calls, func(had []byte) bool { return bytes.HasSuffix(had, record[last:]) })
			require.True(t, isLengthRight || endsAsOthersDo, about)
			h.requireOwnTimes(t, record, about)
			splices++
		}
	}
	return splices
}

func TestAHoleInABillingFileIsNeverPassedOver(t *testing.T) {
	for seed := range uint64(2) {
		data, _ := sound(2+seed, 24)
		splices := checkBillingHoles(t, data)
		t.Logf("%d splices kept, of %d holes", splices, *holes)
		require.LessOrEqual(t, splices, *holes/12)
	}
}

func TestAHoleInTheRealFileIsNeverPassedOver(t *testing.T) {
	data, err := os.ReadFile("../../../shared/real/cdr_20061026133657_105573.bin")
	if err != nil {
		t.Skip("the real billing file is not there")
	}
	t.Logf("%d splices kept, of %d holes", checkBillingHoles(t, data), *holes)
}

// Blocks of one size leave every length right, wherever a hole or an overlap of that size begins.
func TestASpliceOfLikeBlocksIsDroppedByItsTimes(t *testing.T) {
	var blocks []billing.Block
	for i, call := range billing.Take(5, 8) {
		call.Name, call.Alert, call.Answer = "", call.Setup.Add(time.Second), call.Setup.Add(2*time.Second)
		call.Release = call.Setup.Add(time.Duration(i+1) * time.Minute)
		blocks = append(blocks, call.EndOfCall())
	}
	h := newHoled(t, billing.File(blocks...))
	start, size := h.starts[4], h.starts[5]-h.starts[4]
	release, _ := cdb.Decode(h.data[start:][:size]).Element(cdb.FirstREL)
	for from := start; from <= start+release.Start; from++ {
		for _, to := range []int{from + size, from + 2*size, from - size} {
			o, gone, invented := h.repair(t, from, to)
			require.Empty(t, invented, "from %d to %d: %v", from, to, o.changes)
			require.GreaterOrEqual(t, o.Lost, int64(gone), "from %d to %d", from, to)
		}
	}
}

// A sum of one octet passes one hole in 256. Most of those put octets where they make an error.
func TestAHoleInAFeedIsNotLeftToItsChecksum(t *testing.T) {
	for seed := range uint64(2) {
		data, _ := sound(seed, 24)
		h, passed, kept := newHoled(t, data), 0, 0
		for i := len(h.starts) - 12; i < len(h.starts)-4; i++ {
			start, size := h.starts[i], h.starts[i+1]-h.starts[i]
			for from := start + 5; from < start+size; from++ {
				for to := from + 1; to < from+2*size; to++ {
					spliced := slices.Concat(data[start:from], data[to:to+start+size-from])
					if !adv800.Framing.Holds(spliced) || bytes.Equal(spliced, data[start:][:size]) || (to-from)%size == 0 {
						continue
					}
					o, _, invented := h.repair(t, from, to)
					require.Empty(t, o.Remaining, "from %d to %d", from, to)
					passed, kept = passed+1, kept+len(invented)
				}
			}
		}
		t.Logf("of %d that passed the checksum, %d were kept", passed, kept)
		require.Less(t, 3*kept, passed)
	}
}

// inOrder returns calls' blocks as a switch writes them: each as its call ends.
func inOrder(seed uint64, n int) (blocks []billing.Block) {
	calls := billing.Take(seed, n)
	slices.SortFunc(calls, func(a, b billing.Call) int { return a.Release.Compare(b.Release) })
	for _, call := range calls {
		blocks = append(blocks, call.EndOfCall())
	}
	return blocks
}

func TestASoundBlockIsNotDroppedForLawfulOddities(t *testing.T) {
	blocks := inOrder(3, 120)
	late, _ := cdb.Decode(billing.Encode(blocks[40])).Moment(cdb.Timepoint)
	blocks[10] = blocks[10].With(billing.Text(cdb.DialedNumber, "8005550199")).With(billing.Text(cdb.CalledNumber, "6135550142"))
	blocks[20] = blocks[20].With(billing.Text(cdb.ChargedNumber, "6135550000"))
	blocks[30] = blocks[30].With(billing.Text(4084, "6135550000"))
	blocks[40] = blocks[40].With(billing.Time(cdb.Timepoint, late.Add(30*time.Second)))
	body := billing.Encode(slices.Concat([]billing.Block{billing.Header(late)}, blocks)...)
	for _, miscount := range []int{1, 2, 100, -1, -2} {
		o := repaired(t, slices.Concat(body, billing.Encode(billing.Footer(late, len(blocks)+2+miscount))))
		require.Zero(t, o.Dropped, "by %d: %v", miscount, o.changes)
		require.EqualValues(t, max(0, miscount), o.Lost, "by %d", miscount)
	}
}

func TestNoiseShowsWhereAHoleIs(t *testing.T) {
	blocks := inOrder(3, 120)
	blocks[10] = blocks[10].Plus(billing.Text(4207, "G\xB711"))
	h := newHoled(t, billing.File(blocks...))
	clear(h.data[h.starts[60]:h.starts[62]])
	require.EqualValues(t, len(blocks)-2, repaired(t, h.data).Calls)
}

func TestATransferResumedTooEarlyMakesNoCall(t *testing.T) {
	h := newHoled(t, billing.File(inOrder(3, 24)...))
	for block := 4; block < 20; block++ {
		for from := h.starts[block]; from < h.starts[block+1]; from += 23 {
			for _, again := range []int{1, 3} {
				o, gone, invented := h.repair(t, from, from-(h.starts[block]-h.starts[block-again]))
				require.Zero(t, gone, "from %d, %d again: %v", from, again, o.changes)
				require.Empty(t, invented, "from %d, %d again: %v", from, again, o.changes)
			}
		}
	}
}
