package repair_test

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"testing"
	"testing/iotest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cdrscope/cdrscope/analyze"
	"github.com/cdrscope/cdrscope/analyze/repair"
	"github.com/cdrscope/cdrscope/analyze/repair/mend"
	"github.com/cdrscope/cdrscope/corpus/billing"
	"github.com/cdrscope/cdrscope/corpus/feed"
	"github.com/cdrscope/cdrscope/corpus/ss7"
	"github.com/cdrscope/cdrscope/dissect/adv800"
	"github.com/cdrscope/cdrscope/dissect/cdb"
	"github.com/cdrscope/cdrscope/rules"
)

type outcome struct {
	*repair.Result
	kept, rejected []byte
	changes        []string // "dropped cdb.noise"
}

func attempt(data io.Reader, options analyze.Options) (o outcome, err error) {
	var kept, rejected bytes.Buffer
	merger := analyze.Merger{Options: options}
	defer merger.Close()
	o.Result, err = repair.Repair(merger.SurveyInput(&analyze.Input{Data: data}), options, repair.Output{Kept: &kept, Rejected: &rejected,
		Report: func(c mend.Change) { o.changes = append(o.changes, string(c.Action)+" "+string(c.Rule)) }})
	o.kept, o.rejected = kept.Bytes(), rejected.Bytes()
	return o, err
}

// repaired also holds the repair to what is true of every one.
func repaired(t *testing.T, data []byte, about ...any) outcome {
	t.Helper()
	o, err := attempt(bytes.NewReader(data), analyze.Options{})
	require.NoError(t, err, about...)
	require.EqualValues(t, int64(len(data))+o.Added, int64(len(o.kept)+len(o.rejected))+o.Removed, about...)
	require.Equal(t, []int64{int64(len(o.kept)), int64(len(o.rejected))}, []int64{o.Written, o.Rejected}, about...)
	again, err := attempt(bytes.NewReader(o.kept), analyze.Options{})
	require.NoError(t, err, about...)
	require.Empty(t, again.changes, about...)
	require.True(t, bytes.Equal(o.kept, again.kept), about...)
	return o
}

func replacing(pairs ...string) func([]byte) []byte {
	return func(data []byte) []byte {
		for pair := range slices.Chunk(pairs, 2) {
			data = bytes.ReplaceAll(data, []byte(pair[0]), []byte(pair[1]))
		}
		return data
	}
}

func endsOfCalls(seed uint64, n int) (blocks []billing.Block) {
	for _, call := range billing.Take(seed, n) {
		blocks = append(blocks, call.EndOfCall())
	}
	return blocks
}

func TestBillingFaults(t *testing.T) {
	calls := endsOfCalls(1, 3)
	a, b, c := calls[0], calls[1], calls[2]
	file, encode := billing.File, billing.Encode
	whole := file(a, b, c)
	header := file()[:len(encode(billing.Header(time.Time{})))]
	footer := whole[len(header)+len(encode(a, b, c)):]
	stretched := func(block billing.Block, by int) billing.Block { block.LengthError = by; return block }
	number := billing.Text(cdb.CallingNumber, "6135550188")
	overrun := number
	overrun.LengthError = 300
	named := func(name string) billing.Block { return b.With(billing.Text(cdb.CallingName, name)) }
	timeless := b.With(billing.Octets(cdb.FirstREL, 1, 2, 3))
	timed := b.Plus(billing.Time(4041, time.Unix(1e9, 0)))
	overtaken := b.With(billing.Time(cdb.Timepoint, time.Unix(1e9, 0)))
	later := billing.Text(4999, "new")
	zeros := make([]byte, 4096)

	for name, test := range map[string]struct {
		input, want, rejected []byte
		changes               []string
		lost, errors          int64
	}{
		"sound":          {input: whole, want: whole},
		"two files":      {input: slices.Concat(file(a), encode(billing.Header(time.Unix(1e9, 0)), b, billing.Footer(time.Unix(2e9, 0), 3)))},
		"an excerpt":     {input: encode(a, b)},
		"a long length":  {input: file(a, stretched(b, 4), c), want: whole, changes: []string{"mended cdb.length-overrun"}},
		"a short length": {input: file(a, stretched(b, -10), c), want: whole, changes: []string{"mended cdb.block-length"}},
		"every length, with a new element": {input: file(stretched(a.Plus(later), 4), stretched(b.Plus(later), 4), stretched(c.Plus(later), 4)),
			want: file(a.Plus(later), b.Plus(later), c.Plus(later)), changes: slices.Repeat([]string{"mended cdb.length-overrun"}, 3)},
		"element overrun": {input: file(b.With(overrun), c), want: file(b.With(number), c), changes: []string{"mended cdb.length-overrun"}},
		"a long name": {input: file(named("LAKESHORE MOTOR INN")), want: file(named("LAKESHORE MOTOR")), rejected: []byte(" INN"),
			changes: []string{"mended cdb.name-length"}},
		"a name in UTF-8": {input: file(named("FRANCOIS XAVIEÉ")), want: file(named("FRANCOIS XAVIE")), rejected: []byte("É"),
			changes: []string{"mended cdb.name-length"}},
		"a length and a name": {input: file(stretched(named("LAKESHORE MOTOR INN"), 4)), want: file(named("LAKESHORE MOTOR")), rejected: []byte(" INN"),
			changes: []string{"mended cdb.length-overrun", "mended cdb.name-length"}},
		"a wide integer": {input: file(b.With(billing.Uint(4008, 4, 1000))), want: file(b.With(billing.Uint(4008, 2, 1000))), rejected: zeros[:2],
			changes: []string{"mended cdb.element-length"}},
		"a faulty codec": {input: file(b.Plus(billing.Text(4207, "G\xB711"))), want: file(b), rejected: []byte("\x10\x6F\x00\x04G\xB711"),
			changes: []string{"mended cdb.ia5"}},
		"a faulty time stays":   {input: file(timeless), errors: 1},
		"a faulty number stays": {input: file(b.With(billing.Text(cdb.CallingNumber, "613\xB5"))), errors: 1},
		"a faulty cause stays":  {input: file(b.With(billing.Octets(cdb.ANSICause, 0, 0x80, 0x90))), errors: 1},
		"a lost time is no wrong length": {input: file(timed, stretched(c, 10), a), want: file(timed, a), rejected: encode(stretched(c, 10)),
			changes: []string{"dropped cdb.length-overrun", "mended cdb.block-count"}, lost: 1},
		"parts of two blocks, by their times": {input: file(a, stretched(overtaken, 9), c), want: file(a, c), rejected: encode(stretched(overtaken, 9)),
			changes: []string{"dropped cdb.block-count", "mended cdb.block-count"}, lost: 1},
		"parts of two blocks, by a repeat": {input: file(a, stretched(b.Plus(number), 9), c), want: file(a, c), rejected: encode(stretched(b.Plus(number), 9)),
			changes: []string{"dropped cdb.length-overrun", "mended cdb.block-count"}, lost: 1},
		"a copy": {input: file(a, b, a, c), want: whole, rejected: encode(a), changes: []string{"dropped cdb.duplicate", "mended cdb.block-count"}},
		"the file twice": {input: slices.Concat(file(a), file(a)), want: file(a), rejected: file(a),
			changes: []string{"dropped cdb.duplicate", "dropped cdb.duplicate", "dropped cdb.block-order"}},
		"zeros after the footer": {input: slices.Concat(whole, zeros), want: whole, rejected: zeros, changes: []string{"dropped cdb.noise"}},
		"zeros between blocks":   {input: slices.Concat(header, encode(a), zeros, encode(b, c), footer), want: whole, rejected: zeros, changes: []string{"dropped cdb.noise"}},
		"zeros over a block": {input: slices.Concat(header, encode(a), zeros[:len(encode(b))], encode(c), footer), want: file(a, c), rejected: zeros[:len(encode(b))],
			changes: []string{"dropped cdb.noise", "mended cdb.block-count", "mended cdb.block-count"}, lost: 1},
		"a block is gone": {input: slices.Concat(header, encode(a, c), footer), want: file(a, c), changes: []string{"mended cdb.block-count", "mended cdb.block-count"}, lost: 1},
		"the start is cut off": {input: slices.Concat(encode(b)[30:], encode(c), footer), want: slices.Concat(encode(c), footer), rejected: encode(b)[30:],
			changes: []string{"dropped cdb.noise", "mended cdb.block-count"}, lost: 3},
		"an odd block, and none gone": {input: file(a, overtaken, c)},
		"a count without header and footer": {input: slices.Concat(header, encode(a, b, c, billing.Footer(time.Unix(2e9, 0), 3))),
			want: slices.Concat(header, encode(a, b, c, billing.Footer(time.Unix(2e9, 0), 5))), changes: []string{"mended cdb.block-count"}},
		"a block after the footer": {input: slices.Concat(header, encode(a, b), footer, encode(c)), want: whole, changes: []string{"mended cdb.block-order"}},
	} {
		o := repaired(t, test.input, name)
		if test.want == nil {
			test.want = test.input
		}
		assert.Equal(t, test.changes, o.changes, name)
		assert.Equal(t, test.want, o.kept, name)
		assert.Equal(t, string(test.rejected), string(o.rejected), name)
		assert.Equal(t, []int64{test.lost, test.errors, test.errors}, []int64{o.Lost, o.Check.Errors, int64(len(o.Remaining))}, name)
	}
}

func TestAFooterIsMadeUp(t *testing.T) {
	calls := endsOfCalls(1, 3)
	header := billing.Header(time.Unix(1e9, 0)).With(billing.Text(cdb.Host, "mgc-b"))
	open, last := billing.Encode(header, calls[0], calls[1]), billing.Encode(calls[2])
	for tail, lost := range map[string]int64{"": 0, string(make([]byte, 4096)): 0, string(last[:100]): 1, string(last[:3]): 1} {
		o := repaired(t, slices.Concat(open, []byte(tail)))
		footer := cdb.Decode(bytes.TrimPrefix(o.kept, open))
		count, _ := footer.Uint(cdb.BlockCount)
		assert.Equal(t, []any{cdb.Footer, uint64(4), "mgc-b"}, []any{footer.Type, count, footer.Text(cdb.Host)})
		assert.Equal(t, []int64{2, lost, 0, 0}, []int64{o.Calls, o.Lost, o.Check.Errors, o.Check.Warnings})
		assert.Equal(t, tail, string(o.rejected))
	}
}

func TestWhatAProfileExcusesIsLeft(t *testing.T) {
	data := billing.File(endsOfCalls(1, 1)[0].With(billing.Text(cdb.CallingName, "LAKESHORE MOTOR INN")))
	o, err := attempt(bytes.NewReader(data), analyze.Options{Profile: &rules.Profile{Waivers: []rules.Waiver{{Rule: "cdb.name-length", Reason: "agreed"}}}})
	require.NoError(t, err)
	assert.Equal(t, data, o.kept)
	assert.Equal(t, analyze.Pass, o.Check.Verdict)
}

var noon = time.Date(1995, 10, 4, 12, 0, 0, 0, time.UTC)

func answered(cin uint32) []byte {
	return feed.CallProgress{Type: adv800.CallAnswered, CIN: cin, Time: noon, Dialed: "8005550142", Originating: "6135550188"}.Datagram()
}

func TestFeedFaults(t *testing.T) {
	garbled := func(datagram []byte, at int) []byte { datagram[at] ^= 1; return datagram }
	for name, test := range map[string]struct {
		fault []byte
		rule  string
		lost  int64
	}{
		"data":        {garbled(answered(2), 20), "datagram.data-checksum", 1},
		"header":      {garbled(answered(2), 4), "datagram.header-checksum", 1},
		"sync":        {garbled(answered(2), 0), "datagram.noise", 1},
		"a heartbeat": {garbled(feed.Heartbeats(1), 4), "datagram.header-checksum", 0},
		"an event":    {garbled(feed.Text(noon, "Service restored").Datagram(), 20), "datagram.data-checksum", 0},
		"zero fill":   {append(answered(2)[:5], make([]byte, 29)...), "datagram.noise", 1},
		"a modem":     {[]byte("\r\nNO CARRIER\r\nCONNECT 9600/ARQ/V32/LAPM\r\n"), "datagram.noise", 0},
	} {
		o := repaired(t, slices.Concat(answered(1), test.fault, answered(3)), name)
		assert.Equal(t, slices.Concat(answered(1), answered(3)), o.kept, name)
		assert.Equal(t, test.fault, o.rejected, name)
		assert.Equal(t, []string{"dropped " + test.rule}, o.changes, name)
		assert.Equal(t, []int64{2, test.lost}, []int64{o.Calls, o.Lost}, name)
	}
}

func TestALostOctetIsPutBackOnlyWhereItsPlaceIsCertain(t *testing.T) {
	certain, doubtful := slices.Concat(answered(0x0D0A01), answered(0x020D0A)), answered(0x0A0D0A)
	toLF := replacing("\r\n", "\n")
	o := repaired(t, toLF(slices.Concat(certain, doubtful, answered(1))))
	assert.Equal(t, slices.Concat(certain, answered(1)), o.kept)
	assert.Equal(t, toLF(doubtful), o.rejected)
	assert.Equal(t, []string{"mended transfer.ascii-mode", "mended transfer.ascii-mode", "dropped transfer.ascii-mode"}, o.changes)
	assert.EqualValues(t, 1, o.Lost)
}

// The next digit could pass for the length that was lost, if a number might hold anything.
func TestALostLengthOfThirteenIsPutBack(t *testing.T) {
	blocks := endsOfCalls(1, 40)
	for i := range blocks {
		number := "8645180000001"
		blocks[i] = blocks[i].Without(cdb.SecondREL).Without(cdb.RLCSent).With(billing.Text(cdb.CallingNumber, number)).With(billing.Text(cdb.ChargedNumber, number))
	}
	blocks = slices.DeleteFunc(blocks, func(b billing.Block) bool { return bytes.Count(billing.Encode(b), []byte("\r")) > 2 })
	data := billing.File(blocks...)
	assert.Equal(t, data, repaired(t, replacing("\r", "")(data)).kept)
}

func TestRefusals(t *testing.T) {
	var capture bytes.Buffer
	ss7.Write(&capture, 1, 20)
	sevenBit := slices.Concat(answered(1), answered(2), answered(0x404001), answered(0x81))
	for i := range sevenBit {
		sevenBit[i] &= 0x7F
	}
	for data, want := range map[string]error{
		capture.String(): repair.ErrNoMender,
		string(replacing("\n", "\r\n")(capture.Bytes())): repair.ErrNoMender,
		string(sevenBit):         repair.ErrBitsLost,
		string(answered(1)[:30]): repair.ErrNothingSound,
		"":                       analyze.ErrEmpty,
	} {
		_, err := attempt(bytes.NewReader([]byte(data)), analyze.Options{})
		assert.ErrorIs(t, err, want)
	}
}

func TestAnInputThatBreaksOffIsRepairedSoFar(t *testing.T) {
	broken, start := errors.New("broken"), slices.Concat(answered(1), answered(2))
	o, err := attempt(io.MultiReader(bytes.NewReader(start), iotest.ErrReader(broken)), analyze.Options{})
	require.NoError(t, err)
	assert.Equal(t, start, o.kept)
	assert.ErrorIs(t, o.Unread, broken)
	assert.Positive(t, o.Lost)
}
