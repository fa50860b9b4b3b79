package calls_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cdrscope/cdrscope/analyze"
	"github.com/cdrscope/cdrscope/analyze/names"
	"github.com/cdrscope/cdrscope/corpus/billing"
	"github.com/cdrscope/cdrscope/corpus/feed"
	"github.com/cdrscope/cdrscope/corpus/ss7"
	"github.com/cdrscope/cdrscope/dissect/adv800"
	"github.com/cdrscope/cdrscope/dissect/call"
	"github.com/cdrscope/cdrscope/dissect/capture"
	"github.com/cdrscope/cdrscope/dissect/cdb"
	"github.com/cdrscope/cdrscope/dissect/isup"
	"github.com/cdrscope/cdrscope/dissect/mtp3"
)

func onlyCall(t *testing.T, data []byte) *call.Call {
	var found []call.Call
	tracker := call.NewTracker(call.Options{Emit: func(c *call.Call) { found = append(found, *c) }})
	for scan := open(t, data, analyze.Options{Calls: tracker}); scan.Step(); {
		scan.Track(tracker)
	}
	tracker.Close()
	require.Len(t, found, 1)
	return &found[0]
}

// parties gives a call's caller, called, dialed and redirecting numbers, and then the rest.
func parties(c *call.Call) string {
	named := []call.Number{c.Calling(), c.Called(), c.Dialed, c.Redirecting}
	var others []string
	for number := range c.Numbers() {
		if !slices.Contains(named, number) {
			others = append(others, number.String())
		}
	}
	slices.Sort(others)
	return fmt.Sprintf("%s>%s dialed=%s by=%s %v", named[0], named[1], named[2], named[3], slices.Compact(others))
}

func onLink(variant mtp3.Variant, messages ...ss7.Message) []byte {
	var units [][]byte
	for i, m := range messages {
		from := 1 + min(i, 1)
		units = append(units, ss7.Send(variant, from, 3-from, m).MTP3())
	}
	return ss7.Pcap(ss7.Frames(capture.LinkMTP3, units...)...)
}

func TestTheNumbersOfASignalledCall(t *testing.T) {
	number := func(code isup.Code, digits string) []byte { return ss7.Parameter(code, ss7.Number(digits)...) }
	generic := func(kind byte, digits string) []byte {
		return ss7.Parameter(0xC0, append([]byte{kind}, ss7.Number(digits)...)...)
	}
	iam := func(variant mtp3.Variant, calling string, parameters ...[]byte) ss7.Message {
		return ss7.Call{Variant: variant, CIC: 1, Calling: calling, Called: "4165550107"}.IAM().With(parameters...)
	}
	invite := func(target, headers string, m ss7.Message) []byte {
		body := m.Octets()[2:]
		text := fmt.Appendf(nil, "INVITE %s SIP/2.0\r\nCall-ID: a\r\nCSeq: 1 INVITE\r\n%s\r\n"+
			"Content-Type: application/ISUP;version=ansi92\r\nContent-Length: %d\r\n\r\n%s", target, headers, len(body), body)
		return ss7.Pcap(ss7.Frames(capture.LinkRaw, ss7.NewPath("192.0.2.1:5060", "192.0.2.2:5060").UDP(text))...)
	}
	const caller, ansi, from = "6135550164", mtp3.ANSI, `From: "tel:1" <sip:+16135550188@a>;tag=1`
	for name, test := range map[string]struct {
		capture []byte
		want    string
	}{
		"ported":        {onLink(ansi, iam(ansi, caller, generic(0xC0, "7185550100"))), "6135550164>7185550100 dialed=7185550100 by= [4165550107]"},
		"ported in ITU": {onLink(mtp3.ITU, iam(mtp3.ITU, caller, number(0x7D, "7185550100"))), "6135550164>7185550100 dialed=7185550100 by= [4165550107]"},
		"toll-free":     {onLink(ansi, iam(ansi, caller, generic(0, "8005550199"), number(0xEB, "6135550100"))), "6135550164>4165550107 dialed=8005550199 by= [6135550100]"},
		"diverted twice": {onLink(ansi, iam(ansi, caller, number(0x0B, "9055550102"), number(0x28, "9055550101"))),
			"6135550164>4165550107 dialed=9055550101 by=9055550102 []"},
		"diverted further on": {onLink(ansi, iam(ansi, caller), ss7.Call{CIC: 1}.ACM().With(number(0x0C, "9055550103"))),
			"6135550164>4165550107 dialed=4165550107 by= [9055550103]"},

		"the same target":    {invite("sip:+14165550107@b", from, iam(ansi, caller)), "6135550164>4165550107 dialed=4165550107 by= [6135550188]"},
		"another target":     {invite("tel:%2B1-905-555-0100;npdi", "From: <sip:anonymous@10.0.0.1:5060>", iam(ansi, caller)), "6135550164>9055550100 dialed=4165550107 by= []"},
		"a routing target":   {invite("sip:4165550107@b", "f: sip:b", iam(ansi, caller, generic(0xC0, "7185550100"))), "6135550164>7185550100 dialed=7185550100 by= [4165550107]"},
		"a caller in From":   {invite("sip:gw7@b", from, iam(ansi, "")), "6135550188>4165550107 dialed=4165550107 by= []"},
		"an asserted caller": {invite("sip:10.0.0.2", from+"\r\nP-Asserted-Identity: <sip:li@a>\r\nP-Asserted-Identity: tel:+16135550177", iam(ansi, "")), "6135550177>4165550107 dialed=4165550107 by= [6135550188]"},
		"a remote party":     {invite("sip:b", "Remote-Party-ID: <sip:6135550177@a>;party=calling", iam(ansi, caller)), "6135550164>4165550107 dialed=4165550107 by= [6135550177]"},
		"diverted in SIP": {invite("sip:b", "Diversion: <sip:9055550102@a>;reason=no-answer,<sip:9055550101@a>", iam(ansi, caller)),
			"6135550164>4165550107 dialed=4165550107 by=9055550102 [9055550101]"},
	} {
		c := onlyCall(t, test.capture)
		assert.Equal(t, test.want, parties(c), name)
		var inNames []string
		for e := range names.List(open(t, test.capture, analyze.Options{SkipRules: true})).Entries() {
			inNames = append(inNames, fmt.Sprint(e.Calling, ">", e.Called))
		}
		assert.Equal(t, strings.Fields(test.want)[:1], inNames, name)
	}
}

func TestTheNumbersOfARecordedCall(t *testing.T) {
	ported := billed(1)
	routing := billing.Text(cdb.CalledNumber, "3325550199")
	answered := ported.Events()[0].With(routing).Plus(billing.Text(4013, "3325550199"), billing.Text(4060, "9055550102"), billing.Text(4080, "9055550101"))
	ongoing := ported.Block(cdb.Ongoing, noon.Add(time.Minute)).Plus(routing)
	assert.Equal(t, "6135550164>4165550107 dialed=4165550107 by=9055550102 [3325550199 9055550101]",
		parties(onlyCall(t, billing.File(answered, ongoing, ported.Events()[1]))))

	leg := feed.CallProgress{Type: adv800.CallIncomplete, CIN: 1, Time: noon, Dialed: "8005550199", Originating: "6135550164",
		Conversion: "4165550101", Flags: adv800.OutwardOverflow}
	stream := leg.Datagram()
	leg.Type, leg.Conversion, leg.Flags = adv800.CallAnswered, "4165550102", 0
	assert.Equal(t, "6135550164>8005550199 dialed=8005550199 by= [4165550101 4165550102]", parties(onlyCall(t, append(stream, leg.Datagram()...))))
}

func TestRoutesCausesAndWhoReleased(t *testing.T) {
	rerouted := billed(1)
	rerouted.Originating.Group, rerouted.Terminating.Group, rerouted.CalledReleased = 1000, 2001, true
	refused := rerouted.Block(cdb.Deselected, noon).Plus(billing.Uint(cdb.TerminatingTrunkGroup, 2, 2000), billing.Octets(cdb.ANSICause, 0x80, 0xA2))
	aborted := rerouted.Block(cdb.Aborted, noon).Plus(billing.Octets(cdb.ANSICause, 0x80, 0x83), billing.Octets(cdb.ReleaseSource, 2))
	ansi := ss7.Call{Variant: mtp3.ANSI, CIC: 1, Called: ss7.Called}
	announced := ansi.ACM().With(ss7.Parameter(isup.CauseIndicators, 0x82, 0x81))
	for name, test := range map[string]struct {
		input []byte
		want  string
	}{
		"rerouted":      {billing.File(slices.Insert(rerouted.Events(), 0, refused)...), "1000>2001 [2000:34] answered 16 called"},
		"no route left": {billing.File(refused, aborted), "> [2000:34] failed 3 network"},
		"the caller": {ss7.Ladder{ab(0, isup.IAM), ba(5, isup.ANM), ab(9, isup.REL),
			ba(9, isup.REL)}.Pcap(), "245-16-1>245-16-2 [] answered 16 calling"},
		"the called party": {ss7.Ladder{ba(0, isup.IAM),
			ab(1, isup.REL).With(ss7.CauseField, "user busy")}.Pcap(), "245-16-2>245-16-1 [] failed 17 called"},
		"a reset":     {ss7.Ladder{ab(0, isup.IAM), ba(5, isup.ANM), ba(9, isup.RSC)}.Pcap(), "245-16-1>245-16-2 [] answered 0 network"},
		"a REL alone": {ss7.Ladder{ab(9, isup.REL)}.Pcap(), "> [] unknown 16 "},
		"SIP": {ss7.Ladder{sip(0, 1, 2, invite), sip(5, 2, 1, response(200, invite)),
			sip(9, 1, 2, bye)}.Pcap(), "10.0.0.1>10.0.0.2 [] answered 0 calling"},
		"an announcement":   {onLink(mtp3.ANSI, ansi.IAM(), announced, ansi.REL(16)), "245-16-1>245-16-2 [] failed 1 called"},
		"answered after it": {onLink(mtp3.ANSI, ansi.IAM(), announced, ansi.ANM(), ansi.REL(16)), "245-16-1>245-16-2 [] answered 16 called"},
	} {
		c := onlyCall(t, test.input)
		var attempts []string
		for _, attempt := range c.Refused {
			attempts = append(attempts, fmt.Sprint(attempt.Route, ":", attempt.Cause.Value))
		}
		assert.Equal(t, test.want, fmt.Sprintf("%s>%s %v %s %d %s", c.RouteIn, c.RouteOut, attempts, c.Outcome, c.Cause.Value, c.ReleasedBy), name)
	}
}

func TestTwoSIPCallsMayDialTheSameDigits(t *testing.T) {
	const opening = "41655501"
	dial := func(at float64, callID string) ss7.Ladder {
		return ss7.Ladder{
			sip(at, 1, 2, sipMessage{method: "INVITE", sequence: 1, callID: callID, target: opening, body: ab(0, isup.IAM).With(ss7.CalledField, opening)}),
			sip(at+1, 1, 2, sipMessage{method: "INFO", sequence: 2, callID: callID, body: ab(0, isup.SAM).With(digitsField, "07")}),
		}
	}
	found, _ := listed(t, dial(0, "a@example.org").Then(dial(2, "b")...).Pcap())
	assert.Equal(t, "unknown; unknown", briefs(found))
}
