package analyze_test

import (
	"bytes"
	"encoding/binary"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/cdrscope/cdrscope/analyze"
	"github.com/cdrscope/cdrscope/corpus"
	"github.com/cdrscope/cdrscope/corpus/billing"
	"github.com/cdrscope/cdrscope/dissect/cdb"
	_ "github.com/cdrscope/cdrscope/dissect/dissecttest/seeded"
	"github.com/cdrscope/cdrscope/rules"
)

func TestRealBillingFilePasses(t *testing.T) {
	data, err := os.ReadFile("../../shared/real/cdr_20061026133657_105573.bin")
	if err != nil {
		t.Skip("the real billing file is not here:", err)
	}
	result := scanBytes(t, data, analyze.Options{})
	assert.EqualValues(t, 21, result.Records)
	assert.EqualValues(t, 19, result.CallRecords)
	assert.Empty(t, result.faults())
}

func TestGeneratedBillingIsConformant(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		itu, byEvent := rapid.Bool().Draw(r, "itu"), rapid.Bool().Draw(r, "byEvent")
		var blocks []billing.Block
		for _, call := range billing.Take(rapid.Uint64().Draw(r, "seed"), 20) {
			if call.ITU = itu; byEvent {
				blocks = append(blocks, call.Events()...)
			} else {
				blocks = append(blocks, call.EndOfCall())
			}
		}
		summary := checkBytes(t, billing.File(blocks...))
		assert.Zero(r, summary.Errors+summary.Warnings+summary.Notes)
	})
}

// A rule has its gravest severity; these are the cases that it is lenient with.
func TestBillingSeverities(t *testing.T) {
	sound := billing.File(endOfCall(1))
	for name, test := range map[string]struct {
		data []byte
		want rules.Severity
	}{
		"accent in a name":        {billedWith(billing.Text(cdb.CallingName, "CAF\xc9")), rules.Warning},
		"accent in a route":       {billedWith(billing.Text(4096, "CAF\xc9")), rules.Error},
		"short DSP report":        {billedWith(billing.Text(4098, "DSP/TX: PK=1")), rules.Warning},
		"customer's element":      {billedWith(billing.Octets(5900, 1)), rules.Note},
		"unknown element":         {billedWith(billing.Octets(5899, 1)), rules.Warning},
		"customer's block":        {billing.File(bareBlock(1999)), rules.Note},
		"unknown block":           {billing.File(bareBlock(2000)), rules.Warning},
		"letters in a number":     {billedWith(billing.Text(cdb.CallingNumber, "anonymous")), rules.Note},
		"binary digits":           {billedWith(billing.Octets(cdb.CallingNumber, 5, 5, 5)), rules.Warning},
		"retired, in no block":    {billing.File(bareBlock(cdb.EndOfCall, billing.Octets(3004, 3), billing.Time(cdb.FirstREL, billedAt))), rules.Note},
		"count without the ends":  {billing.Encode(billingHeader(), billingFooter(0)), rules.Warning},
		"count without a footer":  {billing.Encode(billingHeader(), billingFooter(1)), rules.Error},
		"begins in mid-block":     {sound[9:], rules.Warning},
		"begins with other stuff": {slices.Concat([]byte("login: "), sound), rules.Error},
		"zeros after the footer":  {slices.Concat(sound, make([]byte, 512)), rules.Error},
	} {
		t.Run(name, func(t *testing.T) {
			findings := scanBytes(t, test.data, analyze.Options{}).findings
			require.Len(t, findings, 1)
			assert.Equal(t, test.want, findings[0].Severity)
		})
	}
}

func TestCustomersElementsDoNotHideAnUnknownOne(t *testing.T) {
	block := endOfCall(1)
	for tag := range cdb.Tag(20) {
		block = block.Plus(billing.Octets(5900+tag, 1))
	}
	result := scanBytes(t, billing.File(block.Plus(billing.Octets(4999, 1))), analyze.Options{})
	assert.Equal(t, []rules.ID{"cdb.unknown-element"}, result.faults())
}

func TestEveryBillingElementIsHeldToItsLength(t *testing.T) {
	for _, known := range cdb.Catalogue {
		shortest, longest := known.Length()
		for _, length := range []int{shortest - 1, shortest, longest, longest + 1} {
			if length == 0 || length >= cdb.MaxLength {
				continue
			}
			block := bareBlock(cdb.EndOfCall).With(billing.Text(known.Tag, strings.Repeat("1", length)))
			result := scanBytes(t, billing.Encode(block), analyze.Options{Format: cdb.Format})
			wrong := slices.Concat(result.of("cdb.element-length"), result.of("cdb.name-length"))
			assert.Equal(t, length < shortest || length > longest, len(wrong) == 1, "%s of %d octets", known.Tag, length)
		}
	}
}

func TestWrongBlockLengthIsOneFindingWhateverItSays(t *testing.T) {
	data := billing.File(endOfCall(1), endOfCall(2), endOfCall(3))
	field := data[len(billing.Encode(billingHeader()))+2:]
	right := binary.BigEndian.Uint16(field)
	for length := range uint16(len(data) + 10) {
		binary.BigEndian.PutUint16(field, length)
		if summary := checkBytes(t, data); length != right {
			require.EqualValues(t, []int64{5, 1, 0}, []int64{summary.Records, summary.Errors, summary.Warnings}, "length %d for %d", length, right)
		}
	}
}

func TestWrongElementLengthDoesNotFlood(t *testing.T) {
	for i := range endOfCall(1).Elements {
		for off := -len(endOfCall(1).Elements[i].Value); off < 24; off++ {
			block := endOfCall(1).Plus()
			block.Elements[i].LengthError = off
			summary := checkBytes(t, billing.File(block, endOfCall(2)))
			require.EqualValues(t, 4, summary.Records, "element %d off by %d", block.Elements[i].Tag, off)
			require.LessOrEqual(t, summary.Errors+summary.Warnings, int64(2), "element %d off by %d", block.Elements[i].Tag, off)
			// An element of variable length can swallow its neighbour whole, and leave no trace.
			if known := block.Elements[i].Tag.Type(); !known.Fits(len(block.Elements[i].Value) + off) {
				require.NotZero(t, summary.Errors+summary.Warnings, "element %d off by %d", known.Tag, off)
			}
		}
	}
}

func TestBillingCutAnywhereFailsOnce(t *testing.T) {
	data := billing.File(endOfCall(1))
	for size := 6; size < len(data); size++ {
		summary := checkBytes(t, data[:size])
		require.EqualValues(t, []int64{1, 0}, []int64{summary.Errors, summary.Warnings}, "cut at %d", size)
	}
}

func TestLongNoiseAfterABillingHeaderGivesTwoFindings(t *testing.T) {
	random := make([]byte, 2<<20)
	rand.NewChaCha8([32]byte{}).Read(random)
	for _, tail := range [][]byte{random, make([]byte, 2<<20), bytes.Repeat([]byte{0x16}, 2<<20)} {
		result := scanBytes(t, append(billing.Encode(billingHeader()), tail...), analyze.Options{})
		assert.Equal(t, []rules.ID{"cdb.noise", "cdb.missing-footer"}, result.faults())
	}
}

func TestFeedsAreNotBillingFiles(t *testing.T) {
	for _, sample := range corpus.Samples("adv800", "cms") {
		assert.Zero(t, cdb.Detect(sample.Data), sample.Name)
	}
}

func FuzzBillingRules(f *testing.F) {
	for _, fixture := range slices.Concat(billingFramingFixtures(), billingBlockFixtures(), billingElementFixtures(), billingCallFixtures()) {
		if len(fixture.fires) < 4096 {
			f.Add(fixture.fires)
		}
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		scan, err := analyze.Open(&analyze.Input{Data: bytes.NewReader(data)}, analyze.Options{Format: cdb.Format})
		if err != nil {
			return
		}
		faults := 0
		for scan.Next() {
			record := scan.Record()
			for _, finding := range scan.Findings() {
				require.NotContains(t, finding.Message+finding.Hint, "(MISSING)")
				if finding.Severity > rules.Note {
					faults++
				}
				require.GreaterOrEqual(t, finding.Offset, record.Offset)
				require.LessOrEqual(t, finding.Offset+int64(finding.Length), record.Offset+int64(len(record.Data)))
			}
			require.False(t, record.Damaged && faults == 0, "record %d is damaged, and nothing says so", record.Number)
		}
	})
}
