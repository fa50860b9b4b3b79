package reconcile

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/cdrscope/cdrscope/analyze"
	"github.com/cdrscope/cdrscope/analyze/calls"
	"github.com/cdrscope/cdrscope/analyze/reconcile/internal/ledger"
	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/call"
	"github.com/cdrscope/cdrscope/dissect/mtp3"
)

// reading takes the inputs' calls into the two books.
type reading struct {
	options            *Options
	waivers            waivers
	records, signalled *ledger.Book
	truth              ledger.Source // what the second book proves to hold
	err                error         // why the sides will not do

	files      []*file // by the input of a [ledger.Place]
	sources    map[dissect.Protocol]ledger.Source
	recordings []call.Recording // by a source's format
	// listed has the protocols whose calls the judged rows list, and "" for any other record.
	listed  map[dissect.Protocol]bool
	hasLegs bool // some of those rows are legs of signalling

	variants map[call.Node]mtp3.Variant
	circuits map[circuit]bool      // that the capture has calls on
	seized   map[ledger.Link]bool  // on which legs were set up that are to be joined
	groups   map[call.Route]uint16 // see groupOf
	sought   map[call.Ref]bool     // the first records of the calls that [Options.Sought] names
	untimed  int64                 // calls that have no time to be matched by
	chosen   bool                  // the filter chose some call

	total  analyze.Summary // of the records, and the remarks on them
	doubts []error
}

// origin is where a call's records are, and what they said that the tracker does not keep.
type origin struct {
	first, last ledger.Place
	again       []ledger.Place // the records that bill it once more
	waivers     uint64
	listed      call.Listed
}

// circuit is one between two switches, whichever of them seizes it.
type circuit struct {
	low, high call.Node
	code      uint32
}

func circuitOf(leg *ledger.Leg) circuit {
	return circuit{min(leg.From, leg.To), max(leg.From, leg.To), leg.Circuit}
}

func newReading(options *Options) *reading {
	return &reading{
		options: options, waivers: waiversOf(options.Profile), records: ledger.NewBook(), signalled: ledger.NewBook(),
		sources: map[dissect.Protocol]ledger.Source{}, recordings: make([]call.Recording, 1), listed: map[dissect.Protocol]bool{},
		variants: map[call.Node]mtp3.Variant{}, circuits: map[circuit]bool{}, seized: map[ledger.Link]bool{}, groups: map[call.Route]uint16{},
		sought: map[call.Ref]bool{},
	}
}

func (r *reading) truthName() string {
	if r.truth.IsSignalling() {
		return Capture
	}
	return Reference
}

// readAll reads the records first, as they show how the truth is to be taken.
func (r *reading) readAll(sides Sides) {
	for _, inputs := range byFormat(sides.Judged) {
		r.read(inputs, false)
	}
	if r.signalled.Len() > 0 {
		r.err = errJudgesCapture
		return
	}
	for _, inputs := range byFormat(sides.Truth) {
		r.read(inputs, sides.named)
	}
	if r.hasLegs && !r.truth.IsSignalling() && !r.truth.Tabular {
		r.err = errJudgesCapture
	}
}

// byFormat parts inputs into those that share a tracker, and so must share a clock.
func byFormat(inputs []*analyze.Surveyed) (groups [][]*analyze.Surveyed) {
	for _, s := range inputs {
		at := slices.IndexFunc(groups, func(group []*analyze.Surveyed) bool { return group[0].Format == s.Format })
		if at < 0 {
			at, groups = len(groups), append(groups, nil)
		}
		groups[at] = append(groups[at], s)
	}
	return groups
}

// read enters the calls of some inputs. Signalling is always the truth, and records are if isTruth.
func (r *reading) read(inputs []*analyze.Surveyed, isTruth bool) {
	var origins call.Beside[origin]
	tracker := call.NewTracker(call.Options{Emit: func(c *call.Call) {
		o, _ := origins.Of(c)
		r.enter(c, o, isTruth)
	}})
	open := map[*analyze.Scan]*file{}
	merger := analyze.Merger{Options: r.options.Options}
	merger.Options.SkipRules, merger.Options.Calls = true, tracker
	merger.Failed = func(input *analyze.Input, err error) { r.doubt(input.Name, err) }
	merger.Ended = func(scan *analyze.Scan) {
		r.end(scan)
		delete(open, scan)
	}
	for scan := range merger.Merge(inputs) {
		f := open[scan]
		if f == nil {
			f = newFile(scan, call.Input(len(r.files)), isTruth)
			open[scan], r.files = f, append(r.files, f)
		}
		record, updates := scan.Record(), scan.Track(tracker)
		_, tellsOfCalls := record.Content.(call.Source)
		f.note(record, updates, tellsOfCalls && tracker.Lost())
		for i := range updates {
			if u := &updates[i]; u.Call != nil {
				o, fresh := origins.Of(u.Call)
				if fresh {
					*o = origin{}
				}
				o.note(u, f.placeOf(record), r.waivers.metBy(record, u.Part))
			}
		}
	}
	tracker.Close()
	r.total.Remarks = append(r.total.Remarks, calls.Remarks(tracker)...)
	if tracker.Doubts().Overflow {
		r.doubts = append(r.doubts, errors.New(calls.Overflow))
	}
}

func (r *reading) doubt(name string, err error) {
	r.doubts = append(r.doubts, fmt.Errorf("%s: %w", dissect.Printable(name), err))
}

func (r *reading) end(scan *analyze.Scan) {
	summary := scan.Summary()
	r.total.Records += summary.Records
	for _, part := range summary.UnjudgedBy {
		r.total.CountUnjudged(part)
	}
	if reasons, isGrave := summary.Shortfall(); summary.Err != nil || isGrave {
		r.doubt(summary.File, cmp.Or(summary.Err, errors.New(strings.Join(reasons, "; "))))
	}
	// A table is read by its headings, so the user must see how they were taken.
	for _, remark := range summary.Remarks {
		if scan.Descriptor().Recording.Tabular && !slices.ContainsFunc(r.total.Remarks, func(made string) bool { return strings.HasSuffix(made, remark) }) {
			r.total.Remarks = append(r.total.Remarks, dissect.Printable(summary.File)+": "+remark)
		}
	}
}

func (o *origin) note(u *call.Update, place ledger.Place, waivers uint64) {
	o.waivers |= waivers
	if u.Listed != nil {
		o.listed = *u.Listed
	}
	isRelease := u.Kind == call.Release || u.Kind == call.ReleaseComplete
	isFirstRelease := u.Kind == call.Release && u.Time == u.Call.Times.Release
	switch {
	case o.first.Ref == 0:
		o.first, o.last = place, place
	case u.Call.Again == u.Ref:
		o.again = append(o.again, place)
	case u.Repeat || u.Aside:
	case u.Kind == call.Setup:
		o.first = place
	case !u.Style.IsSignalling() || !isRelease || isFirstRelease:
		o.last = place
	}
}

func (r *reading) sourceOf(c *call.Call) ledger.Source {
	if c.Style.IsSignalling() {
		return ledger.Source{}
	}
	source, isKnown := r.sources[c.Protocol]
	if !isKnown {
		recording := cmp.Or(analyze.Describe(dissect.Format(c.Protocol)), &analyze.Descriptor{}).Recording
		source = ledger.Source{Format: uint8(len(r.recordings)), Manner: recording.Manner}
		r.sources[c.Protocol], r.recordings = source, append(r.recordings, recording)
	}
	return source
}

// groupOf numbers the routes that tables name, as far as the numbers go, to stand for trunk groups.
func (r *reading) groupOf(route call.Route) uint16 {
	if route.IsKnown() && r.groups[route] == 0 && len(r.groups) < math.MaxUint16 {
		r.groups[route] = uint16(len(r.groups) + 1)
	}
	return r.groups[route]
}

// enter puts a call in the book of its side.
func (r *reading) enter(c *call.Call, o *origin, isTruth bool) {
	if c.Copy && (c.Again == 0 || isTruth) {
		return
	}
	e := ledger.EntryOf(c, r.sourceOf(c))
	if o.listed.Ambiguous {
		r.files[o.first.Ref.Input()].lose(e.Span().Widen(time.Hour))
	}
	if e.Start == 0 || o.listed.Ambiguous {
		r.untimed++
		return
	}
	e.First, e.Last, e.Waivers = o.first, o.last, o.waivers
	e.OrLonger = e.Duration > 0 && e.Duration == r.recordings[e.Source.Format].LongestDuration
	if e.Source.Tabular {
		e.Inferred, e.Partial = o.listed.Inferred, o.listed.Partial
		e.Legs[ledger.Incoming].TrunkGroup, e.Legs[ledger.Outgoing].TrunkGroup = r.groupOf(c.RouteIn), r.groupOf(c.RouteOut)
	}
	if r.options.Matched != nil && calls.Describe(c).Is(r.options.Sought) {
		r.sought[e.First.Ref] = true
	}
	r.chosen = r.chosen || e.Chosen
	r.files[e.First.Ref.Input()].noteCall(&e)
	if isTruth || e.Source.IsSignalling() {
		r.enterTruth(&e, c)
	} else {
		r.enterRecord(&e, o)
	}
}

// enterRecord enters a record that bills the call again too, and leaves it to the
// matching: two calls may have the very same record.
func (r *reading) enterRecord(e *ledger.Entry, o *origin) {
	r.listed[o.listed.Protocol] = true
	if o.listed.IsLeg {
		r.hasLegs, e.Legs[ledger.Outgoing].Link = true, e.Link() // it is of no other link
	}
	r.records.Add(e)
	for _, place := range o.again {
		e.First, e.Last = place, place
		r.records.Add(e)
	}
}

func (r *reading) enterTruth(e *ledger.Entry, c *call.Call) {
	if r.signalled.Len() > 0 && e.Source != r.truth {
		r.err = errMixedTruth
	}
	switch isListed := r.listed[c.Protocol] && !r.listed[""]; {
	case isListed:
		// The records are our own list of such calls, so the call is taken as that gives it:
		// a leg by itself, which starts with its first record.
		e.Start, e.Setup, e.Partial = c.Start, c.Start, e.Calling() == 0 && e.Called() == 0
	case !e.Partial:
		r.seized[e.Link()] = true
	}
	if !e.Source.IsSignalling() {
		e.Setup = cmp.Or(e.Setup, e.Alerting) // a feed knows nothing earlier
	}
	if c.Style == call.OnCircuit {
		r.variants[c.Leg.From], r.variants[c.Leg.To] = c.Variant, c.Variant
	}
	if leg := &e.Legs[ledger.Incoming]; leg.HasCircuit {
		r.circuits[circuitOf(leg)] = true
	}
	r.truth = e.Source
	r.signalled.Add(e)
}
