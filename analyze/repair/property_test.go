package repair_test

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/cdrscope/cdrscope/analyze"
	"github.com/cdrscope/cdrscope/corpus/billing"
	"github.com/cdrscope/cdrscope/corpus/feed"
	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/adv800"
	"github.com/cdrscope/cdrscope/dissect/cdb"
)

const seeds = 400

// sound returns a right input of each kind in turn.
func sound(seed uint64, calls int) (data []byte, isBilling bool) {
	var w bytes.Buffer
	switch seed % 4 {
	case 0:
		feed.Write(&w, feed.Advantage800(seed), 2*calls)
	case 1:
		feed.Write(&w, feed.CallManagement(seed), calls)
	case 2:
		return billing.File(endsOfCalls(seed, calls)...), true
	default:
		var blocks []billing.Block
		for _, call := range billing.Take(seed, calls) {
			blocks = append(blocks, call.Events()...)
		}
		return billing.File(blocks...), true
	}
	return w.Bytes(), false
}

func recordsOf(t *testing.T, data []byte, least dissect.Role) (records [][]byte) {
	scan, err := analyze.Open(&analyze.Input{Data: bytes.NewReader(data)}, analyze.Options{SkipRules: true})
	require.NoError(t, err)
	for scan.Next() {
		if scan.Record().Role >= least {
			records = append(records, bytes.Clone(scan.Record().Data))
		}
	}
	return records
}

// requireFaithful wants the calls' records to be the original's own, in order, and returns how many are missing.
func requireFaithful(t *testing.T, original []byte, o outcome, about string) (missing int) {
	t.Helper()
	had, has := recordsOf(t, original, dissect.CallRecord), recordsOf(t, o.kept, dissect.CallRecord)
	missing = len(had) - len(has)
	for _, record := range has {
		at := slices.IndexFunc(had, func(r []byte) bool { return bytes.Equal(r, record) })
		require.GreaterOrEqual(t, at, 0, "%s: the original has no record %x; %v", about, record, o.changes)
		had = had[at+1:]
	}
	require.Empty(t, o.Remaining, about)
	return missing
}

func TestASoundFileComesBackTheSame(t *testing.T) {
	for seed := range uint64(40) {
		data, _ := sound(seed, 1+int(seed*seed))
		o := repaired(t, data, seed)
		require.Empty(t, o.changes, seed)
		require.True(t, bytes.Equal(data, o.kept), seed)
	}
}

func TestAddedOctetsAreTakenOutExactly(t *testing.T) {
	for name, transfer := range map[string]func([]byte) []byte{
		"text mode":       replacing("\n", "\r\n"),
		"text mode twice": replacing("\n", "\r\r\n"),
		"telnet":          replacing("\xff", "\xff\xff"),
		"telnet that negotiates": func(data []byte) []byte {
			return append([]byte("\xff\xfb\x01"), replacing("\xff", "\xff\xff", "\r", "\r\x00")(data)...)
		},
	} {
		// Some are long enough for an escape to lie across the end of a buffer.
		for seed, calls := range []int{400, 400, 400, 400, 10000, 6000, 2000, 1200} {
			data, _ := sound(uint64(seed), calls)
			o := repaired(t, transfer(data), name, seed)
			require.True(t, bytes.Equal(data, o.kept), "%s, seed %d", name, seed)
			require.Zero(t, o.Lost+o.Rejected, "%s, seed %d", name, seed)
		}
	}
}

func TestTelnetIsUndoneInAFeedWithNoFF(t *testing.T) {
	data, _ := sound(1, 400)
	hasFF := func(record []byte) bool { return bytes.Contains(record, []byte{0xFF}) }
	data = bytes.Join(slices.DeleteFunc(recordsOf(t, data, dissect.Bystander), hasFF), nil)
	o := repaired(t, replacing("\r", "\r\x00")(data))
	require.Equal(t, []string{"mended transfer.telnet"}, o.changes)
	require.True(t, bytes.Equal(data, o.kept))
}

func TestOneTransferMayHideAnother(t *testing.T) {
	data, _ := sound(0, 400)
	o := repaired(t, replacing("\n", "\r\n", "\xff", "\xff\xff")(data))
	require.ElementsMatch(t, []string{"mended transfer.telnet", "mended transfer.ascii-mode"}, o.changes)
	require.True(t, bytes.Equal(data, o.kept))
}

func TestLostOctetsNeverChangeACall(t *testing.T) {
	restored := int64(0)
	for name, transfer := range map[string]func([]byte) []byte{
		"flow control":      replacing("\x11", "", "\x13", ""),
		"no CR":             replacing("\r", ""),
		"CR LF to LF":       replacing("\r\n", "\n"),
		"CR where it lacks": replacing("\r\n", "\n", "\n", "\r\n"),
	} {
		for seed := range uint64(12) {
			data, _ := sound(seed, 100+50*int(seed))
			about := fmt.Sprint(name, ", seed ", seed)
			o := repaired(t, transfer(data), about)
			missing := requireFaithful(t, data, o, about)
			require.Equal(t, missing > 0, o.Lost > 0, about)
			restored += o.Added
		}
	}
	require.Positive(t, restored)
}

// spoil does one kind of damage to a record. In a block, which has no checksum, that is
// only what leaves a trace: a changed value, or octets added to the last, cannot be seen.
func spoil(random *rand.Rand, record []byte, isBilling bool) (spoilt []byte, survives bool) {
	record = bytes.Clone(record)
	noise := make([]byte, 1+random.IntN(1<<random.IntN(9)))
	for i := range noise {
		noise[i] = byte(random.Uint32())
	}
	at := random.IntN(len(record))
	switch kind := random.IntN(7); {
	case kind == 0:
		return append(record, noise...), true
	case kind == 1:
		return append(record, make([]byte, len(noise))...), true
	case kind == 2 && !isBilling:
		return slices.Delete(record, at, at+1), false
	case kind == 3 && !isBilling:
		spoilt = slices.Insert(bytes.Clone(record), at, noise[0])
		if adv800.Framing.Holds(spoilt[:len(record)]) { // as a sum of one octet does, once in 256 times
			return record, true
		}
		return spoilt, false
	case !isBilling:
		record[at] ^= byte(1 + random.IntN(255))
	case kind == 2:
		at = cdb.HeaderSize + random.IntN(len(record)-cdb.HeaderSize)
		return slices.Delete(record, at, min(at+len(noise), len(record))), false
	case kind == 3:
		return slices.Insert(record, random.IntN(len(record)-48), noise...), false
	case kind == 4:
		return slices.Concat(record, record), true
	case kind == 5:
		binary.BigEndian.PutUint16(record[2:], uint16(len(record)-cdb.HeaderSize+random.IntN(60)-30))
	default:
		elements := slices.Collect(cdb.Decode(record).Elements())
		record[elements[random.IntN(len(elements))].Start+2] = 1 + noise[0]/2
	}
	return record, false
}

func TestDamageNeverMakesOrChangesACall(t *testing.T) {
	for seed := range uint64(seeds) {
		random := rand.New(rand.NewPCG(seed, 1))
		data, isBilling := sound(seed, 8+random.IntN(30))
		records, atRisk := recordsOf(t, data, dissect.Bystander), 0
		for _, i := range random.Perm(len(records))[:1+random.IntN(3)] {
			spoilt, survives := spoil(random, records[i], isBilling)
			records[i] = spoilt
			if !survives {
				atRisk++
			}
		}
		about := fmt.Sprint("seed ", seed)
		o := repaired(t, bytes.Join(records, nil), about)
		missing := requireFaithful(t, data, o, about)
		require.LessOrEqual(t, missing, atRisk, "%s: %v", about, o.changes)
		require.True(t, missing == 0 || o.Lost > 0, "%s: a loss is not owned up to; %v", about, o.changes)
	}
}

func TestACutLosesOnlyItsOwnRecord(t *testing.T) {
	for seed := range uint64(4) {
		data, _ := sound(seed, 4)
		for cut := len(data) / 2; cut < len(data); cut += 3 {
			o := repaired(t, data[:cut], seed, cut)
			requireFaithful(t, data, o, fmt.Sprint(seed, cut))
			require.LessOrEqual(t, o.Dropped, int64(1))
			require.True(t, bytes.HasPrefix(o.kept, bytes.TrimSuffix(data[:cut], o.rejected)), "seed %d, cut at %d", seed, cut)
		}
	}
}

// FuzzRepair checks that no octet goes unaccounted for.
func FuzzRepair(f *testing.F) {
	for seed := range uint64(4) {
		data, _ := sound(seed, 3)
		f.Add(data[:len(data)-9])
		f.Add(replacing("\n", "\r\n")(data))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if o, err := attempt(bytes.NewReader(data), analyze.Options{}); err == nil && o.Unread == nil {
			require.EqualValues(t, int64(len(data))+o.Added, int64(len(o.kept)+len(o.rejected))+o.Removed)
		}
	})
}

func BenchmarkRepair(b *testing.B) {
	for seed, name := range []string{"adv800", "cms", "cdb"} {
		data, _ := sound(uint64(seed), 50000)
		data = replacing("\n", "\r\n")(data)
		b.Run(name, func(b *testing.B) {
			b.SetBytes(int64(len(data)))
			for b.Loop() {
				attempt(bytes.NewReader(data), analyze.Options{})
			}
		})
	}
}
