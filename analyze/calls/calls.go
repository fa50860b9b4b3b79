// Package calls lists calls for people: in words, with their records, and with the
// steps that a ladder or a timeline shows. What makes records one call is decided
// by package [call].
package calls

import (
	"strconv"
	"strings"
	"time"

	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/call"
	"github.com/cdrscope/cdrscope/dissect/mtp3"
	"github.com/cdrscope/cdrscope/rules"
)

// Outcome is how a call went.
type Outcome string

// The outcomes.
const (
	Answered   Outcome = "answered"
	Unanswered Outcome = "unanswered" // it was offered, and nobody answered
	Failed     Outcome = "failed"     // it met a busy line, or a fault
	Unknown    Outcome = "unknown"    // the records do not say
)

// Call is the records of one call, and what they add up to.
type Call struct {
	Protocol dissect.Protocol
	ID       string
	// Alias is what else it goes by: the sequence number of a Cisco call reference.
	Alias   string
	Start   time.Time // zero if no record says
	Calling string
	Called  string
	// Onward is the number that the call was sent on to, if its records give another.
	Onward string
	// NorthAmerican says that the numbers are known to be: see [Call.Phone].
	NorthAmerican bool
	Name          string // the caller's
	Outcome       Outcome
	// Duration is from answer to release, and is known only if HasDuration.
	Duration    time.Duration
	HasDuration bool
	Cause       string // why it ended, in words
	Q850        uint16 // that cause's value, if it is one of Q.850
	// RouteIn and RouteOut are as the call's fields of those names give them.
	RouteIn, RouteOut string
	// OPC, DPC and Circuit are those of the leg that it came on, where its records give them.
	OPC, DPC, Circuit string
	// Approximate says that the capture lacks a message of the call, or may lack its answer.
	Approximate bool
	Records     []Record
	// Columns has the value of each of [Choice.Fields].
	Columns []dissect.Value
	// Timeline is kept only for the calls that were asked for. Its steps are in the
	// order in which they happened.
	Timeline []Step
	// Outages words those that the call met, and is kept with the timeline. It is safe on a terminal.
	Outages []string
}

// Seconds returns the duration to the nearest second.
func (c *Call) Seconds() int64 { return int64(c.Duration.Round(time.Second) / time.Second) }

// Phone words one of the call's numbers for reading.
func (c *Call) Phone(number string) string {
	if c.NorthAmerican {
		return dissect.Phone(number)
	}
	return number
}

// ForReading returns a copy of the call whose numbers are grouped, and whose text is safe on a terminal.
func (c Call) ForReading() *Call {
	for _, number := range []*string{&c.Calling, &c.Called} {
		*number = c.Phone(*number)
	}
	for _, text := range []*string{&c.ID, &c.Calling, &c.Called, &c.Name, &c.Cause} {
		*text = dissect.Clip(dissect.Printable(*text))
	}
	return &c
}

// Length words the duration as 1:03, or 2:01:03 from an hour on. It gives "" if
// that is not known.
func (c *Call) Length() string { return string(c.AppendLength(nil)) }

// AppendLength appends what [Call.Length] gives.
func (c *Call) AppendLength(text []byte) []byte {
	sixtieths := func(text []byte, n int64) []byte { return append(text, ':', '0'+byte(n%60/10), '0'+byte(n%10)) }
	switch seconds := c.Seconds(); {
	case !c.HasDuration:
		return text
	case seconds >= 3600:
		return sixtieths(sixtieths(strconv.AppendInt(text, seconds/3600, 10), seconds/60), seconds)
	default:
		return sixtieths(strconv.AppendInt(text, seconds/60, 10), seconds)
	}
}

// Mark returns the gravest mark among the findings on the call's steps.
func (c *Call) Mark() (gravest rules.Mark) {
	for i := range c.Timeline {
		gravest = max(gravest, rules.Gravest(c.Timeline[i].Findings))
	}
	return gravest
}

// Is reports whether the call has an ID or an alias. Hex digits may be in either case.
func (c *Call) Is(id string) bool { return strings.EqualFold(c.ID, id) || c.Alias == id && id != "" }

// Record is one of a call's records.
type Record struct {
	File   string
	Number int64
}

// Step is an arrow of a ladder, or a point on a timeline. Its words are safe on a terminal.
type Step struct {
	Record
	// Stream is the index of the connection that carried the record, or 0.
	Stream int
	Part   dissect.Part
	Time   time.Time // zero if the record does not say
	Stage  dissect.Stage
	// From and To are the nodes that a message went between, and are empty for any other
	// step. Label is its name, and Detail what else it says.
	From, To      string
	Label, Detail string
	// Repeat says that the message has been seen before, as on another hop.
	Repeat bool
	// Findings are those on its record, and any that it went unanswered.
	Findings []rules.Finding
}

// String words the step in one line.
func (s *Step) String() string {
	words := strings.TrimSpace(s.Label + "  " + s.Detail)
	if s.From == "" {
		return words
	}
	return s.From + " → " + s.To + "  " + words
}

// Describe words a call of the model. It has no records and no timeline.
func Describe(c *call.Call) *Call {
	listed := new(Call)
	listed.describe(c, c.Cause.String())
	return listed
}

func appendPointCode(text []byte, node call.Node, variant mtp3.Variant) []byte {
	if code, isCode := node.PointCode(); isCode {
		return code.Append(text, variant)
	}
	return text
}

// describe cuts its words from one string, as a list may have millions of calls.
func (c *Call) describe(model *call.Call, cause string) {
	text := model.AppendID(make([]byte, 0, 128))
	alias := len(text)
	text = model.AppendAlias(text)
	calling := len(text)
	text = model.Calling().Append(text)
	called := len(text)
	text = model.Called().Append(text)
	onward := len(text)
	if model.Onward.Called != model.Called() {
		text = model.Onward.Called.Append(text)
	}
	routeIn := len(text)
	text = model.RouteIn.Append(text)
	routeOut := len(text)
	for _, refused := range model.Refused {
		text = append(refused.Route.Append(text), ',')
	}
	text = model.RouteOut.Append(text)
	opc := len(text)
	text = appendPointCode(text, model.Leg.From, model.Variant)
	dpc := len(text)
	text = appendPointCode(text, model.Leg.To, model.Variant)
	circuit := len(text)
	if model.Leg.HasCircuit {
		text = strconv.AppendUint(text, uint64(model.Leg.Circuit), 10)
	}
	name := len(text)
	words := string(dissect.AppendLatin1(text, model.Name.Bytes()))
	c.RouteIn, c.RouteOut = words[routeIn:routeOut], strings.TrimSuffix(words[routeOut:opc], ",")
	c.OPC, c.DPC, c.Circuit = words[opc:dpc], words[dpc:circuit], words[circuit:name]
	c.ID, c.Alias, c.Calling, c.Called, c.Name = words[:alias], words[alias:calling], words[calling:called], words[called:onward], words[name:]
	c.Protocol, c.Start, c.NorthAmerican = model.Protocol, model.Start.UTC(), model.NorthAmerican
	c.Outcome, c.Cause, c.Approximate = Outcome(model.Outcome.String()), cause, model.Approximate
	c.Duration, c.HasDuration, c.Onward, c.Q850 = model.Duration, model.HasDuration, words[onward:routeIn], 0
	if model.Cause.IsQ850() {
		c.Q850 = model.Cause.Value
	}
}
