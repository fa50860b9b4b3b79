package calltable

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/call"
	"github.com/cdrscope/cdrscope/dissect/isup"
	"github.com/cdrscope/cdrscope/dissect/mtp3"
	"github.com/cdrscope/cdrscope/dissect/table"
)

// Call is what a row says of a call. What it does not say is zero.
type Call struct {
	Row      table.Row
	ID, Name string
	Times    call.Times
	// Leg is the one that the call came on. Onward has only the number that it was sent to.
	Leg, Onward call.Leg
	Duration    time.Duration
	HasDuration bool
	Cause       uint8 // of Q.850
	Outcome     call.Outcome
	call.Listed
	ReleasedBy call.Side
	// Details has its routes and its redirecting number.
	Details call.Details
}

func (r *Reader) read(c *Call) error {
	cell := func(field string) string { return r.columns[field].in(&c.Row) }
	var faults []error
	timeOf := func(field string) call.Time {
		at, err := r.columns[field].readTime(&c.Row, c.Times.Setup)
		faults = append(faults, err)
		return at
	}
	numberOf := func(field string) call.Number {
		number, err := readNumber(cell(field))
		if err != nil {
			faults = append(faults, fmt.Errorf("%q under %q %w", cell(field), r.columns[field].Heading, err))
		}
		return number
	}

	c.Times.Setup = timeOf(start)
	c.Times.Answer, c.Times.Release = timeOf(answer), timeOf(end)
	c.ID, c.Name, c.Cause, c.Outcome = cell(id), cell(name), causeOf(cell(cause)), outcomeOf(cell(outcome))
	c.Protocol = dissect.Protocol(r.protocol.in(&c.Row))
	c.IsLeg = c.Protocol == isup.Protocol
	c.Leg.Calling, c.Leg.Called, c.Onward.Called = numberOf(calling), numberOf(dialed), numberOf(translated)
	// A called number beside a dialled one is what that became.
	if number := numberOf(called); c.Leg.Called.Len() == 0 {
		c.Leg.Called = number
	} else if number != c.Leg.Called {
		c.Onward.Called = cmp.Or(c.Onward.Called, number)
	}
	c.Details.Redirecting, c.ReleasedBy = numberOf(redirecting), sideOf(cell(releasedBy))
	c.readRoutes(cell(routeIn), cell(routeOut))
	c.readCircuit(cell(opc), cell(dpc), cell(circuit))
	isByCircuit := c.Leg.HasCircuit && !slices.ContainsFunc([]string{calling, dialed, called, translated}, r.has)
	c.Partial = !isByCircuit && !c.Leg.Calling.IsGiven() && !c.Leg.Called.IsGiven() && !c.Onward.Called.IsGiven()
	if text := cell(duration); text != "" {
		d, err := r.readDuration(text)
		c.Duration, c.HasDuration, faults = d, true, append(faults, err)
	} else if r.has(duration) && r.columns[duration].At >= len(c.Row.Cells) {
		faults = append(faults, fmt.Errorf("it ends before %q", r.columns[duration].Heading))
	}
	if err := cmp.Or(faults...); err != nil {
		return err
	} else if c.Times == (call.Times{}) {
		return errors.New("it has no time")
	}
	if r.isLocal {
		r.settleRepeatedHour(c)
	}
	saysUnknown := r.has(outcome) && strings.EqualFold(c.Row.Cell(r.columns[outcome].At), call.Unknown.String())
	c.settleOutcome(r.has(answer), saysUnknown)
	return nil
}

func (c *Call) readCircuit(origin, destination, code string) {
	if from, to := nodeOf(origin), nodeOf(destination); from != 0 && to != 0 {
		c.Leg.From, c.Leg.To = from, to
	}
	if code != "" {
		n, err := strconv.ParseUint(table.Whole(code), 10, 32)
		c.Leg.Circuit, c.Leg.HasCircuit = uint32(n), err == nil
	}
}

// learnRoutes takes "2,004" for one route where most rows are like it, as few calls try several.
func (r *Reader) learnRoutes() {
	for _, field := range []string{routeIn, routeOut} {
		if r.has(field) && r.mostly(field, mayBeGrouped().MatchString) {
			translate := r.columns[field].translate
			r.columns[field].translate = func(text string) string { return strings.ReplaceAll(translate(text), ",", "") }
		}
	}
}

// readRoutes takes the last of several routes out for the call's, and the others as refused.
func (c *Call) readRoutes(in, out string) {
	d := &c.Details
	d.RouteIn = call.RouteNamed(table.Whole(in))
	for name := range strings.SplitSeq(out, ",") {
		if d.RouteOut.IsKnown() {
			d.Refused = append(d.Refused, call.Attempt{Route: d.RouteOut})
		}
		d.RouteOut = call.RouteNamed(table.Whole(strings.TrimSpace(name)))
	}
}

func sideOf(text string) call.Side {
	for _, side := range []call.Side{call.CallingSide, call.CalledSide, call.NetworkSide} {
		if strings.EqualFold(text, side.String()) {
			return side
		}
	}
	return 0
}

// settleOutcome goes by the outcome's own column, or else by the time of the answer, or
// else by the duration and the cause. It fills in the times that follow from the others.
func (c *Call) settleOutcome(tellsAnswers, saysUnknown bool) {
	t := &c.Times
	if !c.HasDuration && t.Answer != 0 && t.Release >= t.Answer {
		c.Duration, c.HasDuration = t.Release.Sub(t.Answer), true
	}
	switch {
	case c.Outcome != call.Unknown:
	case t.Answer != 0 && (c.Duration > 0 || t.Answer != t.Release), c.Duration > 0 && !tellsAnswers:
		c.Outcome = call.Answered
	case saysUnknown:
	default:
		c.Outcome, c.Inferred = call.Unanswered, t.Answer != 0 || !tellsAnswers
		if c.Cause != 0 {
			c.Outcome = call.OutcomeOf(isup.Q850(c.Cause), false)
		}
	}
	switch {
	case c.Outcome != call.Answered:
		t.Setup, t.Answer, c.Duration, c.HasDuration = cmp.Or(t.Setup, t.Answer), 0, 0, false
	case !c.HasDuration:
	case t.Answer != 0:
		t.Release = cmp.Or(t.Release, t.Answer.Add(c.Duration))
	case t.Setup == 0:
		t.Answer = t.Release.Add(-c.Duration)
	}
}

// readNumber takes the number out of "NAME <6135550188>" or "sip:+16135550188@host" too.
// A word, such as "anonymous", is no number, and one that is masked ends at the mask.
func readNumber(text string) (call.Number, error) {
	text = text[strings.LastIndexAny(text, "<:")+1:]
	if end := strings.IndexAny(text, "@;>"); end >= 0 {
		text = text[:end]
	}
	digits, err := table.Number(text)
	digits = strings.TrimRight(digits, "xX*#F")
	if isFiller := len(digits) > 1 && strings.Trim(digits, "0") == ""; isFiller || !table.IsDecimal(digits) {
		return call.Number{}, err
	}
	return call.NumberOf([]byte(digits)), err
}

// nodeOf reads a point code as a number, as ANSI's 8-8-8 bits, or where the parts
// allow it as ITU's 3-8-3. A wrong guess does no harm: point codes that the capture
// does not bear out are not matched by.
func nodeOf(text string) call.Node {
	var parts []uint64
	for part := range strings.FieldsFuncSeq(table.Whole(text), func(r rune) bool { return r == '-' || r == '.' }) {
		n, err := strconv.ParseUint(part, 10, 24)
		if err != nil {
			return 0
		}
		parts = append(parts, n)
	}
	switch {
	case len(parts) == 1 && parts[0] != 0:
		return call.NodeOf(mtp3.PointCode(parts[0]))
	case len(parts) != 3:
		return 0
	case parts[0] < 8 && parts[2] < 8:
		return call.NodeOf(mtp3.PointCode(parts[0]<<11 | parts[1]<<3 | parts[2]))
	}
	return call.NodeOf(mtp3.PointCode(parts[0]<<16 | parts[1]<<8 | parts[2]))
}

// outcomes has the words for each outcome, as [table.Plain] leaves them.
var outcomes = sync.OnceValue(func() map[string]call.Outcome {
	words := map[string]call.Outcome{}
	for outcome, list := range map[call.Outcome]string{
		call.Answered:   "answered answer ans a yes y true t 1 connected completed complete oui repondu",
		call.Unanswered: "unanswered noanswer notanswered noans no n false f 0 missed abandoned cancel cancelled canceled ringnoanswer non sansreponse",
		call.Failed:     "failed failure fail busy userbusy congestion rejected blocked incomplete occupe echec",
	} {
		for word := range strings.FieldsSeq(list) {
			words[word] = outcome
		}
	}
	return words
})

func outcomeOf(text string) call.Outcome { return outcomes()[table.Plain(table.Whole(text))] }

// causeOf reads "16" and "normal call clearing (16)". Anything else may be of the
// exporter's own list, and is not compared.
func causeOf(text string) uint8 {
	const bits = 7
	digits := table.Whole(strings.TrimSuffix(text[strings.LastIndexByte(text, '(')+1:], ")"))
	if value, err := strconv.ParseUint(cmp.Or(digits, "0"), 10, bits); err == nil {
		return uint8(value)
	}
	return 0
}
