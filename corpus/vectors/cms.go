package vectors

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/cdrscope/cdrscope/corpus/feed"
	"github.com/cdrscope/cdrscope/dissect/cms"
	"github.com/cdrscope/cdrscope/dissect/datagram"
)

const (
	callCodeColumn       = "cms.call_code"
	callTypeColumn       = "cms.call_type"
	answeredColumn       = "cms.answered"
	overseasColumn       = "cms.overseas"
	connectColumn        = "cms.connect_time"
	elapsedColumn        = "cms.elapsed"
	ringColumn           = "cms.ring"
	cmsOriginatingColumn = "cms.originating"
	cmsDialedColumn      = "cms.dialed"
	terminatingColumn    = "cms.terminating"
)

// The call codes (§4.2.1).
const directDistanceDial, inwats, outwats, advantage800 = 6, 8, 62, 142

func callManagementSuite(Options) *suite {
	return &suite{
		version: 2, document: cms.Feed.Document,
		duties:   slices.Concat(framingDuties, []Requirement{syncDuty, similarDuty("§2.0")}),
		delivery: feedDelivery,
		columns: []field{
			typeField,
			logs(callCodeColumn, Integer, "call code", "§4.2.1"),
			logs(callTypeColumn, Integer, "call type", "§4.2.2"),
			logs(answeredColumn, Integer, "answered flag", "§4.2.3"),
			logs(overseasColumn, Integer, "overseas flag", "§4.2.4"),
			logs(connectColumn, Time, "connect time", "§4.2.5").key(),
			logs(elapsedColumn, Integer, "elapsed time", "§4.2.6"),
			logs(ringColumn, Integer, "ring time", "§4.2.7"),
			logs(cmsOriginatingColumn, Digits, "originating number", "§4.2.8").key(),
			logs(cmsDialedColumn, Digits, "dialed number", "§4.2.9"),
			logs(terminatingColumn, Digits, "terminating number", "§4.2.10").key(),
		},
		build: func(b *builder) {
			t := new(callManagement)
			t.feedKit = feedKit[detail]{b, framing{b, t.ordinary, []func() message{t.ordinary}}, t.call, describeDetail}
			b.send(feed.Heartbeats(openingHeartbeats))
			t.codes()
			t.times()
			t.numbers()
			t.syncs()
			t.combinations()
			t.everyBit()
			t.everyDigit()
			t.twins()
			t.framing.hazards()
		},
	}
}

type detail = feed.CallDetail

// callManagement builds the Call Management Service cases.
type callManagement struct{ feedKit[detail] }

func (t *callManagement) call() detail {
	ring := 1 + t.Int32N(20)
	return detail{Code: advantage800, Type: cms.TerminatingCall, Answered: cms.Yes, Connect: t.tick(),
		Ring: ring, Elapsed: ring + 1 + t.Int32N(600),
		Originating: t.subscriber(), Dialed: t.tollFree(), Terminating: t.subscriber()}
}

func describeDetail(m detail) message {
	c := Case{Also: Values{}, Values: Values{
		typeColumn: decimal(cms.CallDetailMessage), callCodeColumn: decimal(m.Code), callTypeColumn: decimal(m.Type),
		answeredColumn: decimal(m.Answered), overseasColumn: decimal(m.Overseas),
		connectColumn: timeValue(m.Connect), elapsedColumn: decimal(m.Elapsed), ringColumn: decimal(m.Ring),
		cmsOriginatingColumn: m.Originating, cmsDialedColumn: m.Dialed, terminatingColumn: m.Terminating,
	}}
	// The flags are "characters", so FF may well be read as -1.
	if m.Answered == cms.Unknown {
		c.Also[answeredColumn] = "-1"
	}
	if m.Overseas == cms.Unknown {
		c.Also[overseasColumn] = "-1"
	}
	return message{m.Datagram(), c}
}

func (t *callManagement) codes() {
	const callTypes = 8
	t.play(Accept, MissingRow, "the first message", t.ordinary())
	for _, code := range []int32{directDistanceDial, inwats, outwats, advantage800} {
		t.accepts(callCodeColumn, fmt.Sprintf("a message with call code %d", code), func(m *detail) { m.Code = code })
	}
	for kind := range cms.CallType(callTypes) {
		t.accepts(callTypeColumn, fmt.Sprintf("a message of call type %d", kind), func(m *detail) { m.Type = kind })
	}
	t.accepts(answeredColumn, "an unanswered call", func(m *detail) { m.Answered, m.Elapsed = cms.No, m.Ring })
	t.accepts(answeredColumn, "a call whose answered flag is FF", func(m *detail) { m.Answered = cms.Unknown })
	t.accepts(overseasColumn, "an overseas call", func(m *detail) { m.Overseas = cms.Yes })
	t.accepts(overseasColumn, "a call whose overseas flag is FF", func(m *detail) { m.Overseas = cms.Unknown })
}

func (t *callManagement) times() {
	const lastOf1999, leapDay = 946684799, 951825600
	for _, seconds := range []int64{1, lastOf1999, lastOf1999 + 1, leapDay, math.MaxInt32} {
		at := time.Unix(seconds, 0).UTC()
		t.accepts(connectColumn, "the call placed at "+timeValue(at), func(m *detail) { m.Connect = at })
	}
	for _, seconds := range []int32{0, 255, 256, 32768, 65536, math.MaxInt32} {
		t.accepts(elapsedColumn, fmt.Sprintf("a call of %d s", seconds), func(m *detail) { m.Elapsed, m.Ring = seconds, min(seconds, m.Ring) })
	}
	for _, seconds := range []int32{0, 256, 65536} {
		t.accepts(ringColumn, fmt.Sprintf("a call that rang for %d s", seconds), func(m *detail) { m.Elapsed, m.Ring = m.Elapsed+seconds, seconds })
	}
}

func (t *callManagement) numbers() {
	t.accepts(cmsOriginatingColumn, "a message with an originating number of 6 digits", func(m *detail) { m.Originating = m.Originating[:6] })
	t.accepts(cmsOriginatingColumn, "a message whose numbers are padded with spaces", func(m *detail) { m.Padding = ' ' })
	t.accepts(cmsOriginatingColumn, "a message whose originating number fills all 21 octets", func(m *detail) {
		m.Overseas, m.Originating = cms.Yes, "99912345678"+m.Originating
	})
	t.accepts(cmsDialedColumn, "a message whose dialed number opens with 1", func(m *detail) { m.Dialed = "1" + m.Dialed })
	t.accepts(terminatingColumn, "a message whose terminating number is the dialed one", func(m *detail) {
		m.Code, m.Type, m.Dialed = directDistanceDial, cms.OriginatingCall, m.Terminating
	})
}

func (t *callManagement) syncs() {
	const syncs = datagram.Sync<<8 | datagram.Sync
	m := t.call()
	m.Elapsed = syncs
	t.framing.survives(syncInData, "a message with 16 16 in its elapsed time", describeDetail(m))

	// The end of the connect time and the start of the elapsed spell 16 16 00 00 2C.
	m = t.call()
	m.Connect, m.Elapsed = time.Unix((m.Connect.Unix()|0xFFFF)+1+syncs, 0).UTC(), 0x2C00+t.Int32N(0x100)
	t.now = m.Connect
	t.framing.survives(syncInData, "a message whose times spell a whole heartbeat", describeDetail(m))
}
