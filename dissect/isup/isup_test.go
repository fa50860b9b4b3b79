package isup_test

import (
	"encoding/hex"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/cdrscope/cdrscope/corpus/ss7"
	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/dissecttest"
	_ "github.com/cdrscope/cdrscope/dissect/dissecttest/seeded"
	"github.com/cdrscope/cdrscope/dissect/isup"
	"github.com/cdrscope/cdrscope/dissect/mtp3"
)

// The mandatory parts of an IAM on circuit 0x3001, up to the optional part,
// typed from the standards' tables. The called number is 416-555-0142.
const (
	ansiIAM = "0130 01 00 6001 0a 03 06 0d  03 8090a2  07 0310 1456551024 "
	ituIAM  = "0130 01 00 6001 0a 03  02 09  07 0310 1456551024 "
)

func octets(text string) []byte {
	data, err := hex.DecodeString(strings.ReplaceAll(text, " ", ""))
	if err != nil {
		panic(err)
	}
	return data
}

type content struct{ *isup.Message }

func (content) Time() (time.Time, bool) { return time.Time{}, false }

// dissected parses and annotates a message, and checks that it is covered.
func dissected(t require.TestingT, data []byte, framing isup.Framing) (*isup.Message, *dissect.Record) {
	m, record := new(isup.Message), new(dissect.Record)
	m.Parse(data, framing)
	c := record.Reset("isup", data)
	c.Rest(framing.Field())
	record.Content = content{m}
	require.NoError(t, dissecttest.Covered(record))
	return m, record
}

func parse(t *testing.T, variant mtp3.Variant, text string) (*isup.Message, *dissect.Record) {
	return dissected(t, octets(text), isup.Framing{Variant: variant, HasCIC: true})
}

func values(record *dissect.Record, name string) string {
	var found []string
	for field := range (dissect.View{Record: record}).Named(name) {
		found = append(found, field.Value().String())
	}
	return strings.Join(found, ",")
}

func TestTheHeaderIsFoundAloneAsInTheWholeTree(t *testing.T) {
	framing := isup.Framing{Variant: mtp3.ITU, HasCIC: true}
	for text, types := range map[string]string{"01": "", "0100": "", ituIAM + "00": "1", "0100 28": "40", "0100 28 09 00": "40,9", "0100 28 00": "40"} {
		_, whole := dissected(t, octets(text), framing)
		var searched dissect.Record
		c := searched.Reset("isup", octets(text))
		c.Rest(framing.Field())
		assert.Equal(t, types, values(&searched, "isup.message_type"), text)
		for _, name := range []string{"isup.cic", "isup.called", "isup.message_type", "isup.spare", "data.cut_short"} {
			assert.Equal(t, values(whole, name), values(&searched, name), "%s in %s", name, text)
		}
	}
}

func TestFields(t *testing.T) {
	for _, c := range []struct {
		variant mtp3.Variant
		message string
		want    map[string]string
	}{
		{mtp3.ANSI, ansiIAM + "0a 07 0317 1653551088  fc 07 fe05 0103 4c4545  00", map[string]string{
			"isup.cic": "12289", "isup.called": "4165550142", "isup.calling": "6135550188", "isup.party_info.name": "LEE",
			"isup.address_presentation_restricted_indicator": "1", "isup.screening_indicator": "3", "isup.uil1": "2",
			"isup.parameter_type": "6,7,9,29,4,10,252,0",
		}},
		{mtp3.ITU, ituIAM + "00", map[string]string{"isup.cic": "1", "isup.transmission_medium_requirement": "3"}},
		{mtp3.Japan, ituIAM + "00", map[string]string{"isup.cic": "4097"}},
		{mtp3.ANSI, ansiIAM + "eb 07 0310 1653551099  ea 01 3e  c4 03 165355  c5 03 22 2088  23 04 22 0132 20  ee 01 01  c7 03 20 4c49  00", map[string]string{
			"isup.charge_number": "6135550199", "isup.originating_line_info": "62", "isup.jurisdiction": "613555",
			"isup.carrier_identification": "0288", "isup.transit_network_selection": "1023", "isup.circuit_code": "2",
			"isup.carrier_selection_info": "1", "isup.isdn_generic_name_ia5": "LI",
		}},
		{mtp3.ANSI, ansiIAM + "c5 03 21 8208  eb 01 02  00", map[string]string{
			"isup.carrier_identification": "288", "isup.charge_number_nature_of_address_indicator": "2", "isup.charge_number": "",
		}},
		// The odd/even bit counts the digits, whatever the filler is.
		{mtp3.ITU, "0100 02 02 00 03 80 21 93", map[string]string{"isup.subsequent_number": "123"}},
		{mtp3.ITU, "0100 02 02 00 03 00 21 03", map[string]string{"isup.subsequent_number": "1230"}},
		{mtp3.ITU, ituIAM + "c0 05 06 83 13 21 03  77 01 05  99 02 abcd  00", map[string]string{
			"isup.number_qualifier_indicator": "6", "isup.generic_number": "123", "isup.redirect_counter": "5", "isup.parameter_value": "abcd",
		}},
		{mtp3.ITU, "0100 06 1614 01 29 01 01 00", map[string]string{
			"isup.charge_indicator": "2", "isup.called_partys_status_indicator": "1", "isup.inband_information_ind": "1",
		}},
		{mtp3.ITU, "0100 2c 81 00", map[string]string{"isup.event_ind": "1", "isup.event_presentation_restr_ind": "1"}},
		{mtp3.ITU, "0100 0c 02 00 04 02 80 91 ff", map[string]string{"isup.cause_location": "2", "isup.cause_indicator": "17", "isup.diagnostic": "ff"}},
		{mtp3.ITU, "0100 18 00 01 02 07 ff", map[string]string{"isup.range": "7", "isup.status": "ff"}},
		// Circuit group reset, in the editions of T1.113 without and with an optional part.
		{mtp3.ANSI, "0100 17 01 01 17", map[string]string{"isup.range": "23"}},
		{mtp3.ANSI, "0100 17 02 00 01 17", map[string]string{"isup.range": "23"}},
		{mtp3.ANSI, "0100 10", nil},
		{mtp3.ANSI, "0100 10 00", nil},
		// The variable parameters need not stand in their pointers' order.
		{mtp3.ANSI, "0100 01 00 6001 0a 07 02 00  03 0310 21  02 8090", map[string]string{"isup.called": "12"}},
	} {
		m, record := parse(t, c.variant, c.message)
		assert.Equal(t, isup.Sound, m.Flaw.Kind, c.message)
		for name, want := range c.want {
			assert.Equal(t, want, values(record, name), "%s in %s", name, c.message)
		}
	}
}

func TestFlaws(t *testing.T) {
	for message, want := range map[string]isup.Flaw{
		"01":                      {Kind: isup.Unfinished, Claimed: 3, Room: 1},
		"0100 06 16":              {Kind: isup.Unfinished, Claimed: 6, Room: 4},
		"0100 10":                 {Kind: isup.Unfinished, Claimed: 4, Room: 3},
		"0100 0c 00 00 02 8090":   {Kind: isup.BadPointer, At: 3, Code: isup.CauseIndicators, Claimed: 0, Room: 4},
		"0100 0c 02 09 02 8090":   {Kind: isup.BadPointer, At: 4, Claimed: 9, Room: 3},
		"0100 0c 02 01 02 8090":   {Kind: isup.BadPointer, At: 4, Claimed: 1, Room: 3},
		"0100 0c 02 00 03 8090":   {Kind: isup.Overrun, At: 5, Code: isup.CauseIndicators, Claimed: 3, Room: 2},
		"0100 0c 02 04 03 809000": {Kind: isup.Overrun, At: 5, Code: isup.CauseIndicators, Claimed: 3, Room: 2},
		"0100 09 01 29 01 01":     {Kind: isup.Unended, At: 6},
		"0100 09 00 ffff":         {Kind: isup.Stray, At: 4, Claimed: 2},
		"0100 0c 03 00 ff 028090": {Kind: isup.Stray, At: 5, Claimed: 1},
	} {
		m, _ := parse(t, mtp3.ITU, message)
		assert.Equal(t, want, m.Flaw, message)
	}
}

func TestName(t *testing.T) {
	const none = "-"
	for _, c := range []struct {
		variant           mtp3.Variant
		optional, want    string
		valid, hasCalling bool
	}{
		{mtp3.ANSI, "fc 07 fe05 0103 4c4545 00", "LEE", true, false},
		{mtp3.ANSI, "fc 07 fe03 0103 4c4545 00", "LEE", false, false},
		{mtp3.ANSI, "fc 07 fe05 0102 4c4545 00", "LEE", false, false},
		{mtp3.ANSI, "fc 07 fe05 0203 4c4545 00", "LEE", false, false},
		{mtp3.ANSI, "fc 07 fe05 0103 4cc945 00", "L\xc9E", false, false},
		// A wrong outer length costs neither the name nor the number after it.
		{mtp3.ANSI, "fc 03 fe05 0103 4c4545 0a 03 031321 00", "LEE", false, true},
		{mtp3.ANSI, "fc 09 fe05 0103 4c4545 0a 03 031321 00", "LEE", false, true},
		{mtp3.ANSI, "fc 70 fe05 0103 4c4545 0a 03 031321 00", "LEE", false, true},
		{mtp3.ANSI, "fc 04 fe02 0100 00", none, false, false},
		{mtp3.ANSI, "c7 01 20 00", none, false, false},
		{mtp3.ANSI, "c7 03 60 4c49 00", none, false, false}, // a redirecting party's name
		{mtp3.ANSI, "c7 03 20 4c49 fc 07 fe05 0103 4c4545 00", "LEE", true, false},
		{mtp3.ITU, "fc 07 fe05 0103 4c4545 00", "LEE", true, false},
		{mtp3.ITU, "fc 07 fe03 0103 4c4545 00", none, false, false},
		{mtp3.ITU, "fc 07 0313 1653551088 00", none, false, false},
		{mtp3.ANSI, "fc 06 fe04 0102 2000 00", none, false, false},
		{mtp3.ANSI, "c7 03 20 2020 03 04 2802 4c49 00", "LI", true, false},
		{mtp3.ITU, "03 09 1e028183 2803 b14c49 00", "LI", true, false},
		{mtp3.ITU, "03 05 2803 b24c49 00", none, false, false},  // a connected party's name
		{mtp3.ITU, "03 05 96 2802 4c49 00", none, false, false}, // another codeset's element
		{mtp3.ITU, "73 04 2802 4cc9 00", "L\xc9", false, false},
		{mtp3.ITU, "73 02 4c49 00", "LI", true, false},
		{mtp3.ITU, "c7 03 20 0102 00", none, false, false},
	} {
		m, _ := parse(t, c.variant, map[bool]string{true: ansiIAM, false: ituIAM}[c.variant == mtp3.ANSI]+c.optional)
		name, named := m.Name()
		assert.Equal(t, c.want != none, named, c.optional)
		if named {
			assert.Equal(t, c.want, string(name.Text), c.optional)
			assert.Equal(t, c.valid, name.Valid, c.optional)
		}
		assert.Equal(t, c.hasCalling, m.Calling().Len() > 0, c.optional)
	}
}

func TestAnANSIIAMReadsAsITUButDoesNotTile(t *testing.T) {
	ansi, _ := parse(t, mtp3.ANSI, ansiIAM+"00")
	itu, _ := parse(t, mtp3.ITU, ansiIAM+"00")
	assert.Equal(t, ansi.Called(), itu.Called())
	assert.Equal(t, isup.Stray, itu.Flaw.Kind)
	assert.Greater(t, ansi.Fit(), itu.Fit())
}

func TestACauseIsNamedByItsCodingStandard(t *testing.T) {
	itu, _ := parse(t, mtp3.ANSI, "0100 0c 02 00 02 809a")
	national, _ := parse(t, mtp3.ANSI, "0100 0c 02 00 02 c09a")
	assert.Contains(t, itu.String(), "user clearing (26)")
	assert.Contains(t, national.String(), "ported number (26)")
}

func TestWhatIsEncodedIsReadBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		call := ss7.Call{
			Variant: mtp3.Variant(rapid.IntRange(1, 4).Draw(t, "variant")), CIC: rapid.Uint16Max(4095).Draw(t, "circuit"),
			Called: rapid.StringMatching(`[0-9]{1,15}F?`).Draw(t, "called"), Calling: rapid.StringMatching(`[0-9]{1,15}`).Draw(t, "calling"),
			Name: rapid.StringMatching(`[!-~][ -~]{0,14}`).Draw(t, "name"), Restricted: rapid.Bool().Draw(t, "restricted"),
		}
		m, record := dissected(t, call.IAM().Octets(), isup.Framing{Variant: call.Variant, HasCIC: true})
		name, _ := m.Name()
		assert.Equal(t, call, ss7.Call{Variant: m.Variant, CIC: m.CIC, Called: m.Called().String(), Calling: m.Calling().String(),
			Name: string(name.Text), Restricted: m.Restricted()})
		assert.True(t, name.Valid)
		assert.Equal(t, call.Called, values(record, "isup.called"))
	})
}

// checkMessage holds any octets to the promises of the parser.
func checkMessage(t require.TestingT, data []byte, form uint8) {
	m, record := dissected(t, data, isup.Framing{Variant: mtp3.Variant(1 + form%4), HasCIC: form&4 == 0})
	unexplained := record.Find(dissect.Unrecognised).Exists()
	require.False(t, m.Flaw.Kind == isup.Sound && unexplained, "a sound message has octets in no parameter")
	require.False(t, m.Flaw.Kind == isup.Stray && !unexplained, "stray octets are not shown")
	for _, d := range new(isup.Inspector).Inspect(m) {
		require.Less(t, d.At, len(data))
	}
	for _, family := range []string{"e164", "isup.called_party_odd_address_signal_digit", "isup.range_indicator"} {
		for field := range (dissect.View{Record: record}).Under(family) {
			field.Display()
		}
	}
	if name, named := m.Name(); named && name.Valid && name.Source() != isup.FromDisplay {
		require.LessOrEqual(t, len(name.Text), isup.MaxNameLength)
	}
	if called := m.Called(); called.Len() > 0 {
		require.Contains(t, values(record, "isup.called"), called.String())
	}
}

var seeds = []string{
	ansiIAM + "0a 07 0317 1653551088 fc 07 fe05 0103 4c4545 eb 03 031016 23 04 22013220 c7 02 204c 00",
	ituIAM + "c0 05 0683132103 1d 04 8898 82a2 13 02 0311 00", "0100 0c 02 00 04 02 80 91 ff", "0100 2b 02 03 01 01 02 0c0c",
	"0100 e1 01 02 01 380191 00", "0100 28 e8 09 5802 25 2c01", "0100 fe fe 02 00 08 fd 7c 05 3032 303630",
}

func TestMutatedMessagesAreCovered(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		data := octets(rapid.SampledFrom(seeds).Draw(t, "seed"))
		for range rapid.IntRange(0, 4).Draw(t, "changes") {
			data[rapid.IntRange(0, len(data)-1).Draw(t, "at")] = rapid.Byte().Draw(t, "octet")
		}
		checkMessage(t, data[:len(data)-rapid.IntRange(0, len(data)).Draw(t, "cut")], rapid.Byte().Draw(t, "form"))
	})
}

func FuzzMessage(f *testing.F) {
	for i, seed := range seeds {
		f.Add(octets(seed), uint8(i))
	}
	for _, variant := range []mtp3.Variant{mtp3.ANSI, mtp3.ITU, mtp3.Japan} {
		for _, signal := range append(ss7.EveryParameter(variant), ss7.NationalMessages(variant)...) {
			f.Add(signal.ISUP, uint8(variant-1))
		}
	}
	f.Fuzz(func(t *testing.T, data []byte, form uint8) { checkMessage(t, data, form) })
}

func (content) Summarise(s *dissect.Summary) { s.Say("", "message") }
