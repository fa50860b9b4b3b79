package analyze

import (
	"cmp"
	"context"
	"slices"

	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/call"
	"github.com/cdrscope/cdrscope/rules"
)

// tracking is a tracker that a scan gives its records to.
type tracking struct {
	tracker *call.Tracker
	input   call.Input
	// judged says that the engine gives them, and the rules read the updates.
	judged bool
	step   int64 // the last that it was given
}

// Track gives the current record to a tracker, and returns what its events met. It
// marks the calls of which the filter chose a record. Call it at every step.
//
// A tracker that is given before the first step serves the rules too, as
// [Options.Calls] does.
func (s *Scan) Track(tracker *call.Tracker) []call.Update {
	t := s.trackingOf(tracker)
	if s.steps == 0 {
		return nil
	}
	if !t.judged && t.step != s.steps {
		t.step = s.steps
		tracker.Add(t.input, s.record)
	}
	updates := tracker.Updates()
	for i := range updates {
		if u := &updates[i]; s.Chose(u.Part) {
			for c := range u.Calls() {
				c.Chosen = true
			}
		}
	}
	return updates
}

// Ref returns the current record as a tracker names it.
func (s *Scan) Ref(tracker *call.Tracker) call.Ref {
	return call.RefOf(s.trackingOf(tracker).input, s.record.Number)
}

// Share is what the current record gives to one call.
type Share struct {
	Call *call.Call
	// Update is the event. It is nil where the record only shows that a Request of the
	// call's was never answered, and the row then has nothing but the finding of that.
	Update  *call.Update
	Request call.Ref
	Row     rules.Row
}

// Shares is [Scan.Track] for a caller that gathers calls' records and findings. They are
// valid until the next step.
func (s *Scan) Shares(tracker *call.Tracker) []Share {
	updates, own := s.Track(tracker), s.findings
	s.shares = s.shares[:0]
	for _, lapse := range tracker.Lapses() {
		isOfLapse := func(f rules.Finding) bool {
			return len(f.Related) > 0 && f.Related[0].Record == lapse.Request.Record() &&
				cmp.Or(f.Related[0].File, s.File()) == tracker.Name(lapse.Request.Input())
		}
		if found := slices.IndexFunc(own, isOfLapse); found >= 0 && lapse.Call != nil {
			s.share(lapse.Call, nil, lapse.Request).Set(dissect.View{}, own[found:found+1])
			own = slices.Concat(own[:found], own[found+1:])
		}
	}
	for i := range updates {
		u := &updates[i]
		for c := range u.Calls() {
			s.share(c, u, 0).Set(dissect.View{Record: s.record, Part: u.Part}, own)
		}
	}
	return s.shares
}

// share adds one, and returns its row, whose memory is used again.
func (s *Scan) share(c *call.Call, u *call.Update, request call.Ref) *rules.Row {
	s.shares = slices.Grow(s.shares, 1)[:len(s.shares)+1]
	share := &s.shares[len(s.shares)-1]
	share.Call, share.Update, share.Request = c, u, request
	return &share.Row
}

func (s *Scan) trackingOf(tracker *call.Tracker) *tracking {
	for i := range s.trackers {
		if s.trackers[i].tracker == tracker {
			return &s.trackers[i]
		}
	}
	t := tracking{tracker: tracker, input: tracker.Input(s.File()), judged: s.steps == 0 && len(s.trackers) == 0}
	if t.judged {
		s.engine.Track(tracker, t.input)
	}
	s.trackers = append(s.trackers, t)
	return &s.trackers[len(s.trackers)-1]
}

// Continue has the rules judge the input with those that a tracker has had, if it is of a
// series: see [Descriptor.InSeries]. It reports whether it is, and goes before the first step.
func (s *Scan) Continue(series *call.Tracker) bool {
	if s.format.InSeries {
		s.Track(series)
	}
	return s.format.InSeries
}

// turn is one batch of files' place in the line for a tracker that several share.
type turn struct {
	tracker *call.Tracker
	// everyInput says that the tracker is the caller's, and not for a series alone.
	everyInput    bool
	before, after chan struct{} // closed when all before have ended, and this too
}

func firstTurn(callers *call.Tracker) turn {
	t := turn{tracker: callers, everyInput: callers != nil, after: make(chan struct{})}
	if callers == nil {
		t.tracker = call.NewTracker(call.Options{})
	}
	close(t.after)
	return t
}

func (t *turn) next() turn {
	t.before, t.after = t.after, make(chan struct{})
	return *t
}

// await gives a scan the tracker, once the files before have ended, if it needs it.
func (t turn) await(ctx context.Context, scan *Scan) bool {
	if !t.everyInput && !scan.format.InSeries {
		return true
	}
	select {
	case <-t.before:
		scan.Track(t.tracker)
		return true
	case <-ctx.Done():
		return false
	}
}

func (t turn) end() {
	go func() {
		<-t.before
		close(t.after)
	}()
}
