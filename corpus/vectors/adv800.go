package vectors

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/cdrscope/cdrscope/corpus/feed"
	"github.com/cdrscope/cdrscope/dissect/adv800"
	"github.com/cdrscope/cdrscope/dissect/datagram"
	"github.com/cdrscope/cdrscope/rules"
)

const (
	cinColumn         = "adv800.cin"
	timestampColumn   = "adv800.timestamp"
	dialedColumn      = "adv800.dialed"
	originatingColumn = "adv800.originating"
	conversionColumn  = "adv800.conversion"
	durationColumn    = "adv800.duration"
	causeColumn       = "adv800.cause"
	textColumn        = "adv800.text"

	unknownEvent rules.ID = "terminal.unknown-event"
)

// flagColumns is Table 5, from bit 7 down.
var flagColumns = []struct {
	bit   adv800.Flags
	label string
}{
	{adv800.OutwardOverflow, "Outward Overflow"}, {adv800.CallPrompter, "Call Prompter"},
	{adv800.CourtesyResponse, "Courtesy Response"}, {adv800.DisplayBlocked, "Display Blocked"},
	{adv800.DurationValid, "Duration Valid"}, {adv800.CauseValid, "Cause Valid"}, {adv800.InwardOverflow, "Inward Overflow"},
}

func flagColumn(label string) string {
	return "adv800.flags." + strings.ReplaceAll(strings.ToLower(label), " ", "_")
}

func flagFields() (fields []field) {
	for _, flag := range flagColumns {
		fields = append(fields, logs(flagColumn(flag.label), Integer, flag.label+" flag", "§4.2.7"))
	}
	return fields
}

func advantage800Suite(Options) *suite {
	return &suite{
		version: 2, document: adv800.Feed.Document,
		duties: slices.Concat(framingDuties, []Requirement{
			{UndefinedUsed, "§4.0", "A duration or a cause whose valid flag is reset is not used."},
			{unknownEvent, "§4.4.3", "The parameters of an event of unknown class or code are ignored."},
			syncDuty, similarDuty("§4.2.1"),
			{multiLeg, "§2.0", "Each message of a call with several legs is kept, though they share a CIN."},
		}),
		delivery: feedDelivery,
		columns: slices.Concat([]field{
			typeField,
			logs(cinColumn, Integer, "call identifier number", "§4.2.1").key(),
			logs(timestampColumn, Time, "date and time", "§4.2.2, §4.2.3").key(),
			logs(dialedColumn, Digits, "dialed number", "§4.2.5"),
			logs(originatingColumn, Digits, "originating number", "§4.2.4").key(),
			logs(conversionColumn, Digits, "conversion number", "§4.2.6").key(),
		}, flagFields(), []field{
			logs(durationColumn, Integer, "duration", "§4.2.8"),
			logs(causeColumn, Integer, "cause", "§4.2.9"),
			logs(textColumn, Text, "text of a broadcast", "§4.3.3.1.1").key(),
		}),
		build: func(b *builder) {
			t := &tollFree{cin: 0x200000 + b.Uint32N(0x400000)}
			t.feedKit = feedKit[progress]{b, framing{b, t.ordinary, t.ofEachType()}, t.answer, describeProgress}
			b.send(feed.Heartbeats(openingHeartbeats))
			t.types()
			t.dates()
			t.numbers()
			t.flags()
			t.durations()
			t.undefined()
			t.events()
			t.syncs()
			t.everyBit()
			t.everyDigit()
			t.everyDate()
			t.flagPairs()
			t.legs()
			t.twins()
			t.moreEvents()
			t.framing.hazards()
		},
	}
}

type progress = feed.CallProgress

// tollFree builds the Advantage 800 cases.
type tollFree struct {
	feedKit[progress]
	cin uint32
}

// answer draws a CALL ANSWERED, whose cause is UNDEFINED and so is junk.
func (t *tollFree) answer() progress {
	t.cin += 1 + t.Uint32N(999)
	return progress{Type: adv800.CallAnswered, CIN: t.cin, Time: t.tick(),
		Dialed: t.tollFree(), Originating: t.subscriber(), Conversion: t.subscriber(),
		Flags: adv800.DurationValid, Duration: uint16(1 + t.IntN(20)), Cause: uint8(1 + t.IntN(2))}
}

func describeProgress(m progress) message {
	const unknownRelease = "3" // Table 7
	c := Case{Undefined: Values{}, Values: Values{
		typeColumn: decimal(m.Type), cinColumn: decimal(m.CIN), timestampColumn: timeValue(m.Time),
		dialedColumn: m.Dialed, originatingColumn: m.Originating, conversionColumn: m.Conversion,
	}}
	for _, flag := range flagColumns {
		c.Values[flagColumn(flag.label)] = decimal(min(m.Flags&flag.bit, 1))
	}
	place := func(valid adv800.Flags) Values {
		if m.Flags&valid == 0 {
			return c.Undefined
		}
		return c.Values
	}
	place(adv800.DurationValid)[durationColumn] = decimal(m.Duration)
	place(adv800.CauseValid)[causeColumn] = decimal(m.Cause)
	if m.Type == adv800.CallReleased && m.Flags&adv800.CauseValid == 0 {
		c.Also = Values{causeColumn: unknownRelease}
	}
	return message{m.Datagram(), c}
}

// call plays an answer and its release, which the change is made to.
func (t *tollFree) call(requirement rules.ID, about string, seconds uint16, change func(*progress)) {
	for {
		answer := t.answer()
		release := answer
		release.Type, release.Flags, release.Duration = adv800.CallReleased, adv800.DurationValid|adv800.CauseValid, seconds
		release.Time = answer.Time.Add(time.Duration(seconds) * time.Second)
		change(&release)
		if !hasStraySync(answer.Datagram()) && !hasStraySync(release.Datagram()) {
			t.now = release.Time
			t.play(Accept, reads(typeColumn), "a CALL ANSWERED", describeProgress(answer))
			t.play(Accept, requirement, about, describeProgress(release))
			return
		}
	}
}

func incomplete(cause uint8) func(*progress) {
	return func(m *progress) { m.Type, m.Flags, m.Cause = adv800.CallIncomplete, adv800.CauseValid, cause }
}

func notAnswered(m *progress) {
	const callerHungUp = 2
	m.Type, m.Flags, m.Cause = adv800.CallNotAnswered, adv800.DurationValid|adv800.CauseValid, callerHungUp
}

func (t *tollFree) types() {
	t.play(Accept, MissingRow, "the first message", t.ordinary())
	t.accepts(typeColumn, "a CALL NOT ANSWERED", notAnswered)
	for _, cause := range []uint8{1, 2, 3} {
		t.accepts(typeColumn, fmt.Sprintf("a CALL INCOMPLETE with cause %d", cause), incomplete(cause))
		t.call(reads(typeColumn), fmt.Sprintf("a CALL RELEASED with cause %d", cause), uint16(30+t.IntN(200)),
			func(m *progress) { m.Cause = cause })
	}
}

func (t *tollFree) dates() {
	for _, moment := range []struct {
		about string
		at    time.Time
	}{
		{"the last second of 1999", time.Date(1999, time.December, 31, 23, 59, 59, 0, time.UTC)},
		{"the first second of 2000", time.Date(2000, time.January, 1, 0, 0, 0, 0, time.UTC)},
		{"29 February 2000", time.Date(2000, time.February, 29, 12, 0, 0, 0, time.UTC)},
	} {
		t.accepts(timestampColumn, "the message of "+moment.about, func(m *progress) { m.Time = moment.at })
	}
	t.now = time.Date(2004, time.August, 17+t.IntN(5), 9, t.IntN(60), 0, 0, time.UTC)
}

func (t *tollFree) numbers() {
	for _, cin := range []uint32{1, 0x01ABCD, 0x800000, 0xFFFFFF} {
		t.accepts(cinColumn, fmt.Sprintf("the message with CIN %d", cin), func(m *progress) { m.CIN = cin })
	}
	for _, digits := range []int{3, 6} {
		t.accepts(originatingColumn, fmt.Sprintf("a message with an originating number of %d digits", digits),
			func(m *progress) { m.Originating = m.Originating[:digits] })
	}
	for _, dialed := range []string{"8005550100", "8885550199"} {
		t.accepts(dialedColumn, "a call to "+dialed, func(m *progress) { m.Dialed = dialed })
	}
	t.accepts(conversionColumn, "a message with no conversion number", func(m *progress) { m.Conversion = "" })
}

func (t *tollFree) flags() {
	for _, flag := range flagColumns {
		if flag.bit.Has(adv800.DurationValid | adv800.CauseValid) {
			continue // the other cases set and reset these
		}
		t.accepts(flagColumn(flag.label), "a message with "+flag.label+" set", func(m *progress) {
			switch flag.bit {
			case adv800.OutwardOverflow:
				notAnswered(m)
			case adv800.CallPrompter, adv800.CourtesyResponse:
				m.Conversion = ""
			case adv800.DisplayBlocked:
				m.Originating = m.Originating[:3]
			}
			m.Flags |= flag.bit
		})
	}
}

func (t *tollFree) durations() {
	for _, seconds := range []uint16{0, 255, 256, 32767, 32768, adv800.MaxDuration} {
		t.call(reads(durationColumn), fmt.Sprintf("the release of a call of %d s", seconds), seconds, func(*progress) {})
	}
}

// undefined sends no valid flag on a type that leaves the field UNDEFINED, since
// Table 4 and Tables 6 and 7 disagree on what that means.
func (t *tollFree) undefined() {
	const bitZero = 1
	t.call(UndefinedUsed, "a CALL RELEASED with Duration Valid reset", 40, func(m *progress) {
		m.Flags, m.Duration = adv800.CauseValid, uint16(1000+t.IntN(4000))
	})
	t.call(UndefinedUsed, "a CALL RELEASED with Cause Valid reset", 50, func(m *progress) { m.Flags = adv800.DurationValid })
	t.play(Accept, UndefinedUsed, "a message with an UNDEFINED cause that Table 7 lacks", t.draw(func(m *progress) { m.Cause = 0x6E }))
	t.play(Accept, UndefinedUsed, "a message with flag bit 0 set", t.draw(func(m *progress) { m.Flags |= bitZero }))
}

// event draws an event that has no stray sync but those in its parameters.
func (t *tollFree) event(class, code uint8, parameters string) message {
	for {
		m := describeEvent(feed.Event{Time: t.tick(), Class: class, Code: code, Parameters: parameters})
		if !hasStraySync(m.octets) || strings.Contains(parameters, string(syncPair)) {
			return m
		}
	}
}

func describeEvent(e feed.Event) message {
	c := Case{Needs: textColumn, Values: Values{typeColumn: decimal(adv800.EventMessage), timestampColumn: timeValue(e.Time)}}
	if e.Class == adv800.Broadcast && e.Code == adv800.TextMessage {
		c.Values[textColumn] = e.Parameters
	} else {
		c.Undefined = Values{textColumn: e.Parameters}
	}
	return message{e.Datagram(), c}
}

func (t *tollFree) text(text string) message {
	return t.event(adv800.Broadcast, adv800.TextMessage, text)
}

func (t *tollFree) events() {
	const longest, undefinedKind = 245, 0x7E
	t.framing.survives(reads(textColumn), "a text message", t.text("Service pause on Sunday from 0400 to 0415"))
	t.framing.survives(reads(textColumn), "a text message of no characters", t.text(""))
	t.framing.survives(reads(textColumn), "a text message of 245 characters", t.text(strings.Repeat("Long notice. ", longest)[:longest-3]+"END"))
	t.unknownEvent("an event of unknown class", t.event(undefinedKind, adv800.TextMessage, "No text of class 126"))
	t.unknownEvent("an event of unknown code", t.event(adv800.Broadcast, undefinedKind, "No text of code 126"))
}

func (t *tollFree) unknownEvent(about string, event message) {
	t.play(Either, unknownEvent, about, event)
	t.trap(textColumn)
	t.play(Accept, unknownEvent, "the datagram after "+about, t.ordinary())
	t.trap(textColumn)
	t.play(Accept, MissingRow, "an ordinary message", t.ordinary())
}

func (t *tollFree) syncs() {
	const syncs = datagram.Sync<<8 | datagram.Sync
	with := func(about string, change func(*progress)) {
		m := t.answer()
		change(&m)
		t.framing.survives(syncInData, "a message with 16 16 in "+about, describeProgress(m))
	}
	with("its CIN", func(m *progress) { m.CIN = syncs<<8 | 0x03 })
	t.now = t.now.Truncate(24 * time.Hour).Add((24+16)*time.Hour + 16*time.Minute + 16*time.Second)
	at := t.now
	with("its time, 16:16:16", func(m *progress) { m.Time = at })
	t.now = t.now.Add(time.Hour)
	with("its duration", func(m *progress) { m.Duration = syncs })
	text := t.text("Before " + string(syncPair) + " and after")
	text.Relies = reads(textColumn)
	t.framing.survives(syncInData, "a text message with 16 16 in it", text)
}
