package html

import (
	"iter"
	"strings"
	"time"

	"github.com/cdrscope/cdrscope/analyze"
	"github.com/cdrscope/cdrscope/analyze/calls"
	"github.com/cdrscope/cdrscope/analyze/explain"
	"github.com/cdrscope/cdrscope/analyze/stats"
	"github.com/cdrscope/cdrscope/dissect"
)

// Calls follows the calls in a report's inputs, for its ladders and its charts.
type Calls struct {
	report  *Report
	joiner  *calls.Joiner
	counter *stats.Counter
	// census is nil if explanations need one of their own.
	census *explain.Census

	scan       *analyze.Scan // that gave the last event
	latest     time.Time
	outOfOrder bool
	// firsts are where the calls that are held begin.
	firsts map[explain.Place]bool

	// What is left once the calls are closed.
	statistics *stats.Statistics
	doubts     []string // what may have made them inexact
}

// FollowCalls gives the report calls and charts, in place of any that it had.
func (r *Report) FollowCalls() *Calls {
	c := r.followCalls()
	if r.options.Filter == "" { // a filter hides findings of the calls that it chooses
		c.census = explain.NewCensusOn(c.joiner)
	}
	return c
}

func (r *Report) followCalls() *Calls {
	c := &Calls{report: r, firsts: map[explain.Place]bool{}}
	c.joiner = calls.NewUnorderedJoiner(c.hold)
	c.joiner.TraceAll, c.joiner.Wanted, c.counter = true, r.shows, stats.NewCounterOn(c.joiner)
	c.counter.Zone = dissect.Zone()
	r.calls, r.store.calls = c, [callRanks]callSection{}
	return c
}

// Serve has the rules of a scan that has not yet moved read these calls, rather than
// follow their own.
func (c *Calls) Serve(scan *analyze.Scan) { scan.Track(c.joiner.Tracker()) }

// Add takes in the current record of a scan that is moved with Step, so that calls
// are whole whatever the filter. It goes after [Input.Add].
func (c *Calls) Add(scan *analyze.Scan) {
	c.joiner.Add(scan)
	c.counter.Add(scan)
	if c.census != nil {
		c.census.Add(scan)
	}
	if updates := c.joiner.Tracker().Updates(); len(updates) > 0 && updates[0].Time != 0 {
		at := updates[0].Time.UTC()
		c.outOfOrder = c.outOfOrder || scan != c.scan && at.Before(c.latest)
		c.scan, c.latest = scan, at
	}
}

// OutOfOrder reports whether an input began before the one before it had ended.
// Calls that span the two are then wrong, until [Report.RejoinCalls].
func (c *Calls) OutOfOrder() bool { return c.outOfOrder }

// RejoinCalls follows the calls again, in all the inputs merged by time.
func (r *Report) RejoinCalls(merged iter.Seq[*analyze.Scan]) {
	c := r.followCalls() // with no census, as these scans judge each input apart
	for scan := range merged {
		c.Add(scan)
	}
}

func (c *Calls) close() {
	if c.statistics == nil {
		c.statistics = new(c.counter.Close())
		c.doubts = calls.Remarks(c.joiner.Tracker())
		if c.statistics.Approximate {
			c.doubts = append(c.doubts, c.statistics.Why)
		}
		c.joiner, c.counter, c.scan = nil, nil, nil // to make room for explanations
	}
}

// shows reports whether the page has a record, or a finding attached to it.
func (r *Report) shows(record calls.Record, stream int) bool {
	reference := referenceData{record.File, stream, record.Number}
	_, isWanted := r.attached.wanted[reference]
	return isWanted || r.holds(reference)
}

// hold keeps a call if it has a finding or the page has one of its records.
func (c *Calls) hold(listed *calls.Call) {
	r, rank := c.report, ordinaryCall
	var witness *slot
	for i := range listed.Timeline {
		step := &listed.Timeline[i]
		in, id := r.files[step.File], recordID{step.Stream, step.Number}
		if in == nil {
			return // the file appeared between two readings
		}
		if attached, _ := r.attached.on(step.File, id); len(step.Findings)+len(attached.marks) > 0 {
			rank = faultyCall
		}
		if record, held := in.held[id]; held && (witness == nil || record.rank < witness.rank) {
			witness = &record.slot
		}
	}
	if !r.store.hasRoomForCall(faultyCall) || r.store.overLimit && witness == nil {
		rank = ordinaryCall
	}
	if rank == ordinaryCall && (witness == nil || !r.store.hasRoomForCall(rank)) {
		return
	}
	for _, step := range listed.Timeline {
		if step.Record == listed.Records[0] {
			c.firsts[explain.Place{File: step.File, Stream: step.Stream, Record: step.Number, Part: step.Part}] = true
		}
	}
	to := &r.store.calls[rank]
	r.encodeCall(&to.section, listed.ForReading())
	if rank == ordinaryCall {
		to.witnesses = append(to.witnesses, *witness)
	}
}

const noDuration = -1

// encodeCall adds a call to a section, as assets/calls.js reads it.
func (r *Report) encodeCall(to *section, c *calls.Call) {
	start, duration := r.encoder.offsets.milliseconds(c.Start), int64(noDuration)
	if c.HasDuration {
		duration = c.Duration.Milliseconds()
	}
	item := r.encoder.record.reset().int64(start).int64(duration).int(to.text(c.ID)).int(to.text(c.Calling)).int(to.text(c.Called)).
		int(to.text(c.Name)).int(to.text(string(c.Outcome))).int(to.text(c.Cause)).int(to.text(strings.Join(c.Outages, "\n")))
	for i := range c.Timeline {
		s := &c.Timeline[i]
		if s.From == s.To { // it cannot be an arrow
			s.From, s.To, s.Label, s.Detail = "", "", s.String(), ""
		}
		// What steps have in common is stored once.
		wording := to.value(r.encoder.value.reset().text(string(s.Stage)).text(s.Label).text(s.From).text(s.To).text(s.Detail).
			flag(s.Repeat).flag(s.Time.IsZero()).end())
		since := int64(0)
		if !s.Time.IsZero() {
			since = r.encoder.offsets.milliseconds(s.Time) - start
		}
		step := r.encoder.value.reset().int(wording).int(r.files[s.File].number).int64(s.Number).int64(since).int(int(s.Part)).int(s.Stream)
		for j := range s.Findings {
			step.encoded(marshal(unplacedDataOf(&s.Findings[j], nil)))
		}
		item.encoded(step.end())
	}
	to.add(item.end())
}
