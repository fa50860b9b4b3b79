package stats

import (
	"cmp"
	"time"

	"github.com/cdrscope/cdrscope/dissect/call"
)

// Source is the kind of input that calls are known from. Two kinds may tell
// of the same calls, so their figures are never added up.
type Source uint8

// The sources.
const (
	Records    Source = iota // billing or a feed
	Signalling               // ISUP or SIP
	Tables                   // which may well have been made from either
	sources
)

func (s Source) String() string { return [...]string{"records", "signalling", "tables"}[s] }

func sourceOf(c *call.Call) Source {
	switch {
	case c.Style.IsSignalling():
		return Signalling
	case c.Listed:
		return Tables
	}
	return Records
}

// Figures are those of the calls from one source.
type Figures struct {
	Source Source
	Calls  int64
	// First and Last are when the earliest and the latest call began.
	First, Last time.Time
	// TimedCalls have a known duration; TalkTime is their sum, in seconds.
	TimedCalls, TalkTime int64
	// Outcomes and Causes come with the most frequent first.
	Outcomes, Causes []Count
	Durations        []Count
	// Traffic has the calls that began in each Interval.
	Traffic  []Period
	Interval time.Duration
	// Routes come with the busiest first. A call with two trunk groups is in both, and
	// once in Overall.
	Routes  []Route
	Overall Route
}

// Tally counts seizures and their answers, as [call.Call.Counts] has them.
type Tally struct{ Seizures, Answered int64 }

// AnswerSeizureRatio returns the share of seizures that were answered, from 0 to 1.
func (t *Tally) AnswerSeizureRatio() (ratio float64, known bool) {
	return float64(t.Answered) / float64(max(t.Seizures, t.Answered, 1)), t.Seizures > 0
}

func (t *Tally) count(c *call.Call) {
	seizure, answer := c.Counts()
	if seizure {
		t.Seizures++
	}
	if answer {
		t.Answered++
	}
}

// durationBands give the seconds at which each band of durations starts.
var durationBands = [...]struct {
	from  int64
	label string
}{
	{0, "under 10 s"}, {10, "10 s to 30 s"}, {30, "30 s to 1 min"}, {60, "1 to 2 min"}, {120, "2 to 5 min"},
	{300, "5 to 10 min"}, {600, "10 to 30 min"}, {1800, "30 min to 1 h"}, {3600, "1 h or more"},
}

// callCounts gathers [Figures].
type callCounts struct {
	totals      Figures
	routes      routes
	outcomes    [call.Failed + 1]int64
	causes      map[call.Cause]int64
	durations   [len(durationBands)]int64
	traffic     histogram
	first, last call.Time
}

func newCallCounts(source Source, zone *time.Location) *callCounts {
	return &callCounts{totals: Figures{Source: source, Overall: Route{Label: "all calls"}},
		routes: routes{}, causes: map[call.Cause]int64{}, traffic: histogram{zone: zone, periods: map[int64]*Period{}}}
}

func (c *callCounts) add(model *call.Call) {
	t := &c.totals
	t.Calls++
	c.outcomes[model.Outcome]++
	if model.Cause.IsGiven() {
		c.causes[model.Cause]++
	}
	if seconds := model.Seconds(); model.HasDuration {
		t.TimedCalls, t.TalkTime = t.TimedCalls+1, t.TalkTime+seconds
		band := len(durationBands) - 1
		for seconds < durationBands[band].from {
			band--
		}
		c.durations[band]++
	}
	if model.Start != 0 {
		c.traffic.add(model)
		c.first, c.last = min(cmp.Or(c.first, model.Start), model.Start), max(cmp.Or(c.last, model.Start), model.Start)
	}
	t.Overall.add(model)
	c.routes.add(model, &model.Leg)
	if model.RouteOut.IsKnown() {
		c.routes.add(model, &model.Onward)
	}
	for _, attempt := range model.Refused {
		refused := refusal(model, attempt)
		c.routes.add(&refused, &refused.Onward)
	}
}

// refusal returns a call as a route that refused it saw it: a seizure that failed.
func refusal(c *call.Call, attempt call.Attempt) call.Call {
	to, _ := attempt.Route.PointCode()
	refused := *c
	refused.Outcome, refused.Cause, refused.RouteOut, refused.Refused = call.Failed, attempt.Cause, attempt.Route, nil
	refused.Times, refused.Duration, refused.HasDuration, refused.ReleasedBy = call.Times{}, 0, false, 0
	refused.Onward = call.Leg{From: c.Onward.From, To: call.NodeOf(to), TrunkGroup: attempt.Route.TrunkGroup}
	return refused
}

func (c *callCounts) figures() Figures {
	f := c.totals
	outcomes, causes := map[string]int64{}, map[string]int64{}
	for outcome, n := range c.outcomes {
		if n > 0 {
			outcomes[call.Outcome(outcome).String()] = n
		}
	}
	for cause, n := range c.causes {
		causes[cause.String()] += n
	}
	f.First, f.Last = c.first.UTC(), c.last.UTC()
	f.Outcomes, f.Causes, f.Routes = ranked(outcomes), ranked(causes), c.routes.ranked()
	if f.TimedCalls > 0 {
		for band, n := range c.durations {
			f.Durations = append(f.Durations, Count{Label: durationBands[band].label, N: n})
		}
	}
	f.Traffic, f.Interval = c.traffic.list()
	return f
}
