package stats

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/cdrscope/cdrscope/analyze"
	"github.com/cdrscope/cdrscope/analyze/calls"
	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/call"
	"github.com/cdrscope/cdrscope/rules"
)

// MaxGroups is how many groups can be counted.
const MaxGroups = 1 << 20

// ErrTooManyGroups is given rather than a count that may be wrong.
var ErrTooManyGroups = fmt.Errorf("there are more than %d groups, which is the limit; narrow the calls with a filter, or group by less", MaxGroups)

// Grouping says how calls are divided.
type Grouping struct {
	// By names fields. A call with several values counts under each.
	By []string
	// Every divides the calls by their start, with edges in Zone. Nil means UTC.
	Every Interval
	Zone  *time.Location
	// Top, if it is not 0, keeps so many groups of each source: those with most calls.
	Top int
}

// Group is the calls that share their values and their interval.
type Group struct {
	key   groupKey
	Calls int64
	Tally
	// TalkTime is in seconds.
	TalkTime int64
	findingCounts

	causes   []causeCount
	lastCall int64 // so that one that comes by two routes counts once
}

// findingCounts count the findings on calls' records, but for the waived ones.
type findingCounts struct{ Errors, Warnings int64 }

type causeCount struct {
	cause call.Cause
	n     int64
}

// TopCause returns the most frequent cause, and of several such the lowest.
func (g *Group) TopCause() call.Cause {
	if len(g.causes) == 0 {
		return call.Cause{}
	}
	return slices.MaxFunc(g.causes, func(a, b causeCount) int {
		return cmp.Or(cmp.Compare(a.n, b.n), cmp.Compare(b.cause.Value, a.cause.Value))
	}).cause
}

func (g *Group) addSeizure(c *call.Call) {
	g.count(c)
	if c.HasDuration {
		g.TalkTime += c.Seconds()
	}
	if !c.Cause.IsGiven() {
		return
	}
	for i := range g.causes {
		known := g.causes[i].cause
		if known == c.Cause || known.Value == c.Cause.Value && known.IsQ850() && c.Cause.IsQ850() {
			g.causes[i].n++
			return
		}
	}
	g.causes = append(g.causes, causeCount{c.Cause, 1})
}

// Grouper counts calls in groups.
type Grouper struct {
	grouping  Grouping
	choice    calls.Choice
	tracker   *call.Tracker
	findings  call.Beside[findingCounts]
	groups    map[groupKey]*Group
	exactness Exactness
	err       error

	// These are of the call that is being counted.
	serial int64
	values [][]dissect.Value // for each field
	key    []byte
}

// NewGrouper returns a grouper of the calls that a choice takes.
func NewGrouper(grouping Grouping, choice calls.Choice) *Grouper {
	grouping.Zone, choice.Fields = cmp.Or(grouping.Zone, time.UTC), grouping.By
	g := &Grouper{grouping: grouping, choice: choice, groups: map[groupKey]*Group{}, values: make([][]dissect.Value, len(grouping.By))}
	g.tracker = call.NewTracker(call.Options{Emit: g.countCall, AnyOrder: true})
	return g
}

// Tracker is as [Counter.Tracker].
func (g *Grouper) Tracker() *call.Tracker { return g.tracker }

// End takes in a scan whose every record has been added.
func (g *Grouper) End(scan *analyze.Scan) {
	summary := scan.Totals()
	g.exactness.note(&summary)
}

// Add takes in the current record of a scan that is moved with Step. After an error there
// is no use going on.
func (g *Grouper) Add(scan *analyze.Scan) error {
	shares := scan.Shares(g.tracker)
	g.choice.Add(shares)
	for i := range shares {
		share := &shares[i]
		if len(share.Row.Findings) == 0 || i > 0 && isSameMessage(share, &shares[i-1]) {
			continue
		}
		counts := g.findingsOf(share.Call)
		for _, finding := range ownFindings(&share.Row) {
			switch {
			case finding.Waiver != "":
			case finding.Severity == rules.Error:
				counts.Errors++
			case finding.Severity == rules.Warning:
				counts.Warnings++
			}
		}
	}
	return g.err
}

func isSameMessage(a, b *analyze.Share) bool {
	return a.Call == b.Call && a.Update != nil && b.Update != nil && a.Update.Part == b.Update.Part
}

func (g *Grouper) findingsOf(c *call.Call) *findingCounts {
	counts, fresh := g.findings.Of(c)
	if fresh {
		*counts = findingCounts{}
	}
	return counts
}

// countCall counts a call under its own values, and then, as a failed seizure, under
// those of each route that refused it, if the fields tell that route from the last.
func (g *Grouper) countCall(model *call.Call) {
	if !g.choice.Chooses(model) {
		return
	}
	g.serial++
	distinct := g.gather(model, 0)
	g.countUnder(model, g.keyFor(model), 0)
	for i, attempt := range model.Refused {
		if distinct.Has(i + 1) {
			refused := refusal(model, attempt)
			g.gather(&refused, i+1)
			g.countUnder(&refused, g.keyFor(model), 0)
		}
	}
}

// gather takes each field's values for a refused attempt, or with 0 for the call. It returns
// the attempts that have a value which the call itself has not.
func (g *Grouper) gather(c *call.Call, attempt int) (distinct dissect.Attempts) {
	row := g.choice.Row(c)
	for field, name := range g.grouping.By {
		cells, values := row.Cells(dissect.Selector{Name: name}), g.values[field][:0]
		hasOwn := attempt > 0 && slices.ContainsFunc(cells, func(cell dissect.Cell) bool { return cell.Attempts.Has(attempt) })
		for i := range cells {
			cell := &cells[i]
			if cell.Attempt != 0 {
				distinct |= cell.Attempts
			}
			applies := hasOwn && cell.Attempts.Has(attempt) || !hasOwn && cell.Attempt == 0
			if value := cell.Printed(); applies && value.Kind != dissect.NoValue && !slices.Contains(values, value) {
				values = append(values, value)
			}
		}
		if len(values) == 0 {
			values = append(values, dissect.Value{})
		}
		g.values[field] = values
	}
	return distinct
}

func (g *Grouper) keyFor(c *call.Call) []byte {
	var start dissect.Value
	if every := g.grouping.Every; every != (Interval{}) && c.Start != 0 {
		start = dissect.OfInt(every.Start(c.Start.UTC().Unix(), g.grouping.Zone))
	}
	g.key = beginKey(g.key[:0], sourceOf(c), start)
	return g.key
}

// countUnder counts a seizure under every combination of the values from a field on.
func (g *Grouper) countUnder(c *call.Call, key []byte, field int) {
	if g.err != nil {
		return
	}
	if field < len(g.values) {
		for i := range g.values[field] {
			g.key = appendKey(key, &g.values[field][i])
			g.countUnder(c, g.key, field+1)
		}
		return
	}
	group := g.groups[groupKey(key)]
	if group == nil && len(g.groups) == MaxGroups {
		g.err = ErrTooManyGroups
		return
	}
	if group == nil {
		group = &Group{key: groupKey(key)}
		g.groups[group.key] = group
	}
	if group.lastCall != g.serial {
		findings := g.findingsOf(c)
		group.lastCall = g.serial
		group.Calls++
		group.Errors += findings.Errors
		group.Warnings += findings.Warnings
	}
	group.addSeizure(c)
}

// Groups are the result of a grouping.
type Groups struct {
	Grouping
	// Sources has the groups of each source that gave a call. Intervals come in order,
	// value by value. Without intervals, or with Top, the group with most calls comes first.
	Sources [][]*Group
	Exactness
}

// Close ends the counting, and returns the result.
func (g *Grouper) Close() (Groups, error) {
	g.tracker.Close()
	if g.err == nil && g.choice.Cut() {
		g.err = fmt.Errorf("a call has more than %d values of these fields, which is the limit", call.MaxKept)
	}
	if g.err != nil {
		return Groups{}, g.err
	}
	g.exactness.settle(g.tracker)
	result := Groups{Grouping: g.grouping, Exactness: g.exactness}
	var bySource [sources][]*Group
	for group := range maps.Values(g.groups) {
		bySource[group.Source()] = append(bySource[group.Source()], group)
	}
	isRanked := result.Top > 0 || result.Every == Interval{}
	for _, groups := range bySource {
		slices.SortFunc(groups, func(a, b *Group) int {
			if isRanked && a.Calls != b.Calls {
				return cmp.Compare(b.Calls, a.Calls)
			}
			return a.key.compare(b.key)
		})
		if len(groups) > 0 {
			result.Sources = append(result.Sources, groups[:min(len(groups), cmp.Or(result.Top, len(groups)))])
		}
	}
	return result, nil
}
