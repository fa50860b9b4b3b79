package vectors

import (
	"cmp"
	"fmt"
	"math/bits"
	"slices"
	"strings"
	"time"

	"github.com/cdrscope/cdrscope/corpus/feed"
	"github.com/cdrscope/cdrscope/dissect/adv800"
	"github.com/cdrscope/cdrscope/dissect/datagram"
	"github.com/cdrscope/cdrscope/rules"
)

const multiLeg rules.ID = "terminal.multi-leg"

// calledPartyBusy is a cause of CALL INCOMPLETE (Table 7).
const calledPartyBusy = 1

// as turns an answer into a message of any of the four types.
func as(kind datagram.Type) func(*progress) {
	return func(m *progress) {
		switch kind {
		case adv800.CallIncomplete:
			incomplete(calledPartyBusy)(m)
		case adv800.CallNotAnswered:
			notAnswered(m)
		case adv800.CallReleased:
			m.Type, m.Flags = kind, adv800.DurationValid|adv800.CauseValid
		}
	}
}

func (t *tollFree) ofEachType() (draws []func() message) {
	for kind := adv800.CallIncomplete; kind <= adv800.CallReleased; kind++ {
		draws = append(draws, func() message { return t.draw(as(kind)) })
	}
	return append(draws, func() message { return t.text(fmt.Sprint("Notice ", len(t.set.Cases))) })
}

func (t *tollFree) everyBit() {
	const cinBits, durationBits = 24, 16
	for _, cin := range bitPatterns(cinBits) {
		t.accepts(cinColumn, fmt.Sprint("the message with CIN ", cin), func(m *progress) { m.CIN = cin })
	}
	for _, seconds := range bitPatterns(durationBits) {
		t.call(reads(durationColumn), fmt.Sprintf("the release of a call of %d s", seconds), uint16(seconds), func(*progress) {})
	}
	for _, kind := range []datagram.Type{adv800.CallNotAnswered, adv800.CallAnswered} {
		for _, seconds := range []uint16{0, 256, adv800.MaxDuration} {
			t.accepts(durationColumn, fmt.Sprintf("a %s after %d s of ringing", adv800.TypeName(kind), seconds), func(m *progress) {
				as(kind)(m)
				m.Duration = seconds
			})
		}
	}
}

func (t *tollFree) everyDigit() {
	const area, exchange = 3, 6
	for first := range 10 {
		t.accepts(originatingColumn, fmt.Sprint("a message whose numbers open with ", first), func(m *progress) {
			m.Originating, m.Conversion = digitRun(first, adv800.FullLength), digitRun((first+1)%10, adv800.FullLength)
			m.Dialed = m.Dialed[:area] + digitRun(first, adv800.FullLength-area)
		})
	}
	for _, number := range []string{"012", "001234", "780", "250200", "8675550000"} {
		t.accepts(originatingColumn, "the message from "+number, func(m *progress) { m.Originating = number })
	}
	t.accepts(conversionColumn, "a message whose conversion number opens and ends with zeros", func(m *progress) { m.Conversion = "0005550000" })
	t.accepts(originatingColumn, "a message with Display Blocked set and 6 digits", func(m *progress) {
		m.Originating, m.Flags = m.Originating[:exchange], m.Flags|adv800.DisplayBlocked
	})
}

// everyDate has each month, day and hour, and each digit of a year, a minute and
// a second. It stops short of 2030, where some pivots for two-digit years lie.
func (t *tollFree) everyDate() {
	const firstYear, days = 1995, 31
	for i := range days {
		at := time.Date(firstYear+i, time.Month(i%12+1), i+1, i%24, (7*i+3)%60, (59*60-13*i)%60, 0, time.UTC)
		t.accepts(timestampColumn, "the message of "+timeValue(at), func(m *progress) { m.Time = at })
	}
}

// lawfulFlags are those that each type may have set (Tables 5, 6 and 7).
func lawfulFlags(kind datagram.Type) adv800.Flags {
	const always = adv800.CallPrompter | adv800.CourtesyResponse | adv800.DisplayBlocked | adv800.InwardOverflow
	return always | map[datagram.Type]adv800.Flags{
		adv800.CallIncomplete:  adv800.OutwardOverflow | adv800.CauseValid,
		adv800.CallNotAnswered: adv800.OutwardOverflow | adv800.CauseValid | adv800.DurationValid,
		adv800.CallAnswered:    adv800.DurationValid,
		adv800.CallReleased:    adv800.CauseValid | adv800.DurationValid,
	}[kind]
}

// setFlags also makes the numbers what the flags say that they are.
func setFlags(m *progress, flags adv800.Flags) {
	m.Flags = flags
	if flags&(adv800.CallPrompter|adv800.CourtesyResponse) != 0 {
		m.Conversion = ""
	}
	if flags&adv800.DisplayBlocked != 0 {
		m.Originating = m.Originating[:3]
	}
}

// flagPairs sends each type with none, each one, each two and all of its flags.
func (t *tollFree) flagPairs() {
	for kind := adv800.CallIncomplete; kind <= adv800.CallReleased; kind++ {
		lawful := lawfulFlags(kind)
		for flags := range adv800.Flags(0xFF) {
			if flags&^lawful != 0 || bits.OnesCount8(uint8(flags)) > 2 && flags != lawful {
				continue
			}
			requirement, set := MissingRow, []string{}
			for _, flag := range flagColumns {
				if flags&flag.bit != 0 {
					requirement, set = reads(flagColumn(flag.label)), append(set, flag.label)
				}
			}
			about := fmt.Sprintf("a %s with %s set", adv800.TypeName(kind), cmp.Or(strings.Join(set, " and "), "no flag"))
			t.play(Accept, requirement, about, t.draw(func(m *progress) {
				as(kind)(m)
				setFlags(m, flags)
			}))
		}
	}
}

// leg is one message of a call: its type, the flags beside the valid ones, and
// how long after the message before it comes.
type leg struct {
	kind    datagram.Type
	flags   adv800.Flags
	seconds int
}

// scenario returns the messages of one call. Each leg has a conversion number of its own.
func (t *tollFree) scenario(legs ...leg) (messages []message) {
	for len(messages) < len(legs) {
		call := t.answer()
		messages = nil
		for _, l := range legs {
			if l.kind != adv800.CallReleased {
				call.Conversion = t.subscriber()
			}
			call.Time = call.Time.Add(time.Duration(l.seconds) * time.Second)
			m := call
			as(l.kind)(&m)
			setFlags(&m, m.Flags|l.flags)
			if l.kind != adv800.CallIncomplete {
				m.Duration = uint16(l.seconds)
			}
			t.now = call.Time
			if !hasStraySync(m.Datagram()) {
				messages = append(messages, describeProgress(m))
			}
		}
	}
	return messages
}

func (t *tollFree) legs() {
	const (
		incomplete, unanswered, answered, released = adv800.CallIncomplete, adv800.CallNotAnswered, adv800.CallAnswered, adv800.CallReleased
		out, in, prompter, courtesy                = adv800.OutwardOverflow, adv800.InwardOverflow, adv800.CallPrompter, adv800.CourtesyResponse
	)
	plays := func(about string, messages ...message) {
		for i, m := range messages {
			t.play(Accept, multiLeg, fmt.Sprintf("message %d of %s", i+1, about), m)
		}
	}
	plays("a call through Call Prompter (Example 1)", t.scenario(
		leg{answered, prompter, 1}, leg{released, prompter, 14}, leg{answered, 0, 6}, leg{released, 0, 95})...)
	plays("a call that overflows to Courtesy Response (Example 2)", t.scenario(
		leg{incomplete, out, 0}, leg{incomplete, out | in, 0}, leg{answered, courtesy, 1}, leg{released, courtesy, 21})...)
	plays("a call that rings at two numbers and is answered at a third", t.scenario(
		leg{unanswered, out, 18}, leg{unanswered, out | in, 18}, leg{answered, in, 4}, leg{released, in, 63})...)

	long, short := t.scenario(leg{answered, 0, 3}, leg{released, 0, 600}), t.scenario(leg{answered, 0, 5}, leg{released, 0, 20})
	plays("two calls that are up at once", long[0], short[0], short[1], long[1])
	plays("a call whose release comes before its answer", reversed(t.scenario(leg{answered, 0, 2}, leg{released, 0, 1}))...)
}

func reversed(messages []message) []message {
	slices.Reverse(messages)
	return messages
}

func (t *tollFree) twins() {
	t.twin("CIN, in its top octet", func(m *progress) { m.CIN ^= 0x800000 })
	t.twin("time", func(m *progress) { m.Time = m.Time.Add(time.Second) })
	t.twin("conversion number", func(m *progress) { m.Conversion = t.subscriber() })
	t.twin("type", func(m *progress) { m.Type = adv800.CallReleased })
	t.twin("caller", func(m *progress) { m.Originating = t.subscriber() })
	t.twin("dialed number", func(m *progress) { m.Dialed = "8005550234" })
	t.twin("flags", func(m *progress) { m.Flags |= adv800.InwardOverflow })
	t.twin("duration", func(m *progress) { m.Duration++ })
	t.playTwins("cause", func() (first, second message) {
		m := t.answer()
		incomplete(calledPartyBusy)(&m)
		first = describeProgress(m)
		m.Cause++
		return first, describeProgress(m)
	})
	t.playTwins("text", func() (first, second message) {
		at := t.tick()
		return describeEvent(feed.Text(at, "Part 1 of 2")), describeEvent(feed.Text(at, "Part 2 of 2"))
	})
}

func (t *tollFree) moreEvents() {
	const fixed = 8 // the octets of an event before its text
	for _, length := range []int{1, datagram.Sync - fixed, 28 - fixed, 127 - fixed, 128 - fixed} {
		t.framing.survives(reads(textColumn), fmt.Sprintf("a text message of %d characters", length), t.text(strings.Repeat("Wx", length)[:length]))
	}
	t.framing.survives(reads(textColumn), "a text message with every letter and digit",
		t.text("ABCDEFGHIJKLMNOPQRSTUVWXYZ abcdefghijklmnopqrstuvwxyz (0123456789) 5%s + 5%d @ a/b. Ready?"))
	t.framing.survives(reads(textColumn), "a text message with a NUL in it", t.text("Ahead of\x00the rest"))
	for bit := range octetBits {
		other := uint8(1 ^ 1<<bit)
		t.play(Either, unknownEvent, fmt.Sprint("an event of class ", other), t.event(other, adv800.TextMessage, fmt.Sprintf("No text of class %03d", other)))
		t.trap(textColumn)
		t.unknownEvent(fmt.Sprint("an event of code ", other), t.event(adv800.Broadcast, other, fmt.Sprintf("No text of code %03d", other)))
	}
}
