package calls

import (
	"slices"

	"github.com/cdrscope/cdrscope/analyze"
	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/call"
)

// Joiner gathers records into calls, across any number of inputs. It gives out
// each call once no more is expected of it, in the order the calls began, but
// for one that outlasts thousands of others.
type Joiner struct {
	// Trace is the ID, or the alias, of the calls whose timeline is to be kept.
	Trace string
	// TraceFrom keeps also that of a call which begins with one of these records, whatever the Choice.
	TraceFrom []Record
	// TraceAll keeps that of every call.
	TraceAll bool
	// Choice leaves out the calls that it does not choose.
	Choice Choice
	// Wanted, if set, also leaves out a call whose timeline has no finding, unless it
	// accepts one of its records. Such a call costs far less than one that is given out.
	Wanted func(record Record, stream int) bool
	// Watch, if set, is shown every call of the tracker's, whether left out or not.
	Watch func(*call.Call)
	// Lends says that a call is valid only until the next is given out, which saves much time.
	Lends bool
	// OnlyColumns says that nothing else of a call is wanted.
	OnlyColumns bool

	emit    func(*Call)
	listed  *Call
	causes  map[call.Cause]string // in words
	tracker *call.Tracker
	beside  call.Beside[listing]
	steps   call.Steps
	cut     bool
	closed  bool
}

// maxRecords is how many records of one call are listed; the rest still count.
const maxRecords = 1 << 10

// listing is what a joiner keeps beside a call. Its memory serves one call after another.
type listing struct {
	records  []call.Ref
	timeline *timeline
	traced   bool
	sought   bool // by TraceFrom
}

// NewJoiner returns a joiner that passes each call to emit. If the scans have a
// filter, those are the whole of each call in which it chose a record.
func NewJoiner(emit func(*Call)) *Joiner { return newJoiner(emit, call.Options{}) }

// NewUnorderedJoiner returns a joiner that gives out calls in any order, and so
// holds far fewer.
func NewUnorderedJoiner(emit func(*Call)) *Joiner {
	return newJoiner(emit, call.Options{AnyOrder: true})
}

func newJoiner(emit func(*Call), options call.Options) *Joiner {
	j := &Joiner{emit: emit, causes: map[call.Cause]string{}}
	options.Emit = j.finish
	j.tracker = call.NewTracker(options)
	return j
}

// Tracker returns the joiner's tracker. Scans that have it for [analyze.Options.Calls]
// do not keep one of their own for the rules.
func (j *Joiner) Tracker() *call.Tracker { return j.tracker }

// Add takes in the current record of a scan. Move the scan with Step rather
// than Next, so that calls are whole.
func (j *Joiner) Add(scan *analyze.Scan) {
	shares := scan.Shares(j.tracker)
	j.Choice.Add(shares)
	if j.OnlyColumns {
		return
	}
	for i := range shares {
		share := &shares[i]
		switch l := j.listingOf(share.Call); {
		case share.Update != nil:
			j.include(l, share)
		case l.traced:
			l.timeline.flag(l.timeline.placeOf(share.Request), &share.Row)
		}
	}
}

// Close gives out the calls that remain.
func (j *Joiner) Close() {
	j.closed = true
	j.tracker.Close()
}

// Forgot reports whether a call had to be given out unfinished, or with only
// the first of its records, to keep memory bounded.
func (j *Joiner) Forgot() bool { return j.cut || j.Choice.Cut() || j.tracker.Doubts().Overflow }

func (j *Joiner) listingOf(c *call.Call) *listing {
	l, fresh := j.beside.Of(c)
	if fresh {
		l.records, l.traced, l.sought = l.records[:0], false, false
	}
	return l
}

func (j *Joiner) include(l *listing, share *analyze.Share) {
	u, isFirst := share.Update, len(l.records) == 0
	if len(l.records) == maxRecords {
		j.cut = true
		return
	}
	if isFirst || l.records[len(l.records)-1] != u.Ref {
		l.records = append(l.records, u.Ref)
	}
	// A billed call may get its ID from a later block.
	mayBeNamed := j.Trace != "" && (isFirst || share.Call.Style == call.InBlocks)
	if isFirst && j.TraceFrom != nil {
		l.sought = slices.Contains(j.TraceFrom, j.recordOf(u.Ref))
	}
	if !l.traced && (j.TraceAll || l.sought || mayBeNamed && Describe(share.Call).Is(j.Trace)) {
		l.timeline, l.traced = l.timeline.emptied(), true
	}
	if l.traced {
		record := share.Row.View.Record
		l.timeline.add(u, record.Stream.Index, j.steps.Tell(u, record))
		l.timeline.flag(len(l.timeline.steps)-1, &share.Row)
	}
}

func (j *Joiner) finish(c *call.Call) {
	if j.Watch != nil {
		j.Watch(c)
	}
	if j.OnlyColumns {
		if j.Choice.Chooses(c) {
			j.emit(j.withColumns(c))
		}
		return
	}
	l := j.listingOf(c)
	isCompanion := l.sought && !Describe(c).Is(j.Trace)
	if len(l.records) == 0 || l.traced && !j.isWanted(l.timeline) || !isCompanion && !j.Choice.Chooses(c) {
		return
	}
	listed := j.withColumns(c)
	listed.describe(c, j.wordsFor(c.Cause))
	listed.Records = slices.Grow(listed.Records, len(l.records))
	for _, ref := range l.records {
		listed.Records = append(listed.Records, j.recordOf(ref))
	}
	if l.traced {
		listed.Timeline, listed.Outages = l.timeline.unpack(j.recordOf), j.outagesOf(c, l.timeline.steps)
	}
	j.emit(listed)
}

// withColumns starts the next call to be given out.
func (j *Joiner) withColumns(c *call.Call) *Call {
	if j.listed == nil || !j.Lends {
		j.listed = new(Call)
	}
	listed := j.listed
	listed.Records, listed.Timeline = listed.Records[:0], nil
	listed.Columns = dissect.AppendColumns(listed.Columns[:0], j.Choice.Row(c), j.Choice.Fields)
	return listed
}

func (j *Joiner) wordsFor(cause call.Cause) string {
	words, known := j.causes[cause]
	if !known {
		words = cause.String()
		j.causes[cause] = words
	}
	return words
}

func (j *Joiner) isWanted(t *timeline) bool {
	if j.Wanted == nil || len(t.flags) > 0 {
		return true
	}
	for i, step := range t.steps {
		if (i == 0 || step.ref != t.steps[i-1].ref) && j.Wanted(j.recordOf(step.ref), int(step.stream)) {
			return true
		}
	}
	return false
}

func (j *Joiner) recordOf(ref call.Ref) Record {
	return Record{j.tracker.Name(ref.Input()), ref.Record()}
}
