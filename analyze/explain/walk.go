package explain

import (
	"slices"

	"github.com/cdrscope/cdrscope/analyze"
	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/call"
	"github.com/cdrscope/cdrscope/rules"
	"github.com/cdrscope/cdrscope/rules/filter"
)

// subject is a call or a record, and its troubles.
type subject struct {
	unit Unit
	// serial numbers those of one unit as they begin.
	serial int
	// place is where it begins, which names it in every reading.
	place    Place
	protocol dissect.Protocol // of a call
	origin   call.Route       // of a call
	// at is when a call began. A record with no time has that of the last one before it.
	at call.Time
	// records is how many a call has.
	records int
	// relayed says that the call is a later leg, out of a tandem.
	relayed bool
	// partial says that it was set up before the capture began.
	partial bool
	// troubles are named as in [Trouble.Of]. Upstream are those that the leg before had.
	troubles, upstream []string
}

func (s *subject) has(trouble string) bool { return slices.Contains(s.troubles, trouble) }

func (s *subject) inherited(trouble string) bool {
	return slices.Contains(s.upstream, trouble) && s.has(trouble)
}

func (s *subject) note(f *rules.Finding) {
	if f.Severity >= rules.Warning && f.Waiver == "" {
		s.troubles = appendNew(s.troubles, string(f.Rule.ID))
	}
}

// walk is one reading of the inputs. It shows the calls and the records that the question is about.
type walk struct {
	*Question
	// onShare, if set, is shown each record of each call, before it is known whether the call counts.
	onShare func(*subject, *analyze.Share)
	onCall  func(*subject, dissect.Row)
	// onRecord, if set, is shown each record. Its troubles are the findings that are in no call.
	onRecord func(*subject, *analyze.Scan)
	onInput  func(*analyze.Scan)

	rows     call.Rows
	subjects call.Beside[subject]
	begun    int
	// whyTravels says that what Why asks is settled when a leg is set up, so a tandem can pass it on.
	whyTravels bool
	record     subject
	message    rules.Row
}

// want has calls keep what a filter needs.
func (w *walk) want(f *filter.Filter) {
	for _, s := range f.Selectors() {
		w.rows.Want(s, true)
	}
}

func newWalk(q *Question) walk {
	w := walk{Question: q, record: subject{unit: Records}, whyTravels: q.Why != nil && !q.namesTime() && !q.namesEnding()}
	w.want(q.Why)
	w.want(q.Among)
	return w
}

func (w *walk) run(read Reading) {
	tracker := call.NewTracker(call.Options{Emit: w.endCall})
	ended := func(scan *analyze.Scan) {
		if w.onInput != nil {
			w.onInput(scan)
		}
	}
	for scan := range read(tracker, ended) {
		w.add(scan, tracker)
	}
	tracker.Close()
}

func (w *walk) add(scan *analyze.Scan, tracker *call.Tracker) {
	shares := scan.Shares(tracker)
	for i := range shares {
		w.addShare(&shares[i], scan.Record())
	}
	if w.onRecord != nil {
		w.addRecord(scan, shares)
	}
}

func (w *walk) subjectOf(c *call.Call) *subject {
	s, fresh := w.subjects.Of(c)
	if fresh {
		w.begun++
		*s = subject{unit: Calls, serial: w.begun, troubles: s.troubles[:0], upstream: s.upstream[:0]}
	}
	return s
}

func (w *walk) addShare(share *analyze.Share, record *dissect.Record) {
	s, kind := w.subjectOf(share.Call), call.Other
	if u := share.Update; u != nil {
		kind, s.records = u.Kind, s.records+1
		if s.place.Record == 0 {
			s.place = Place{record.File, record.Stream.Index, record.Number, u.Part}
		}
		if u.Upstream != nil && u.Upstream != share.Call {
			w.followUpstream(s, u.Upstream)
		}
	}
	if w.rows.Keeps() {
		w.rows.Add(share.Call, kind, &share.Row)
	}
	for i := range share.Row.Findings {
		if f := &share.Row.Findings[i]; w.Why == nil && share.Row.Has(f) {
			s.note(f)
		}
	}
	if w.onShare != nil {
		w.onShare(s, share)
	}
}

func (w *walk) followUpstream(s *subject, earlier *call.Call) {
	s.relayed = true
	for _, trouble := range w.subjectOf(earlier).troubles {
		s.upstream = appendNew(s.upstream, trouble)
	}
	if w.whyTravels && w.Why.Match(w.rows.Of(earlier)) {
		s.upstream = appendNew(s.upstream, w.Why.String())
	}
}

func appendNew[T comparable](list []T, item T) []T {
	if slices.Contains(list, item) {
		return list
	}
	return append(list, item)
}

func (w *walk) endCall(c *call.Call) {
	s, row := w.subjectOf(c), w.rows.Of(c)
	if c.Copy || !c.Chosen || w.Among != nil && !w.Among.Match(row) {
		return
	}
	s.protocol, s.at, s.origin = c.Protocol, c.Start, c.RouteIn
	s.partial = c.Style.IsSignalling() && !c.Seen.Has(call.Setup)
	if w.Why != nil && w.Why.Match(row) {
		s.troubles = append(s.troubles, w.Why.String())
	}
	w.onCall(s, row)
}

func (w *walk) addRecord(scan *analyze.Scan, shares []analyze.Share) {
	s, record, findings := &w.record, scan.Record(), scan.Findings()
	s.serial, s.troubles = s.serial+1, s.troubles[:0]
	if w.Among != nil && !w.choosesRecord(w.Among, scan) {
		return
	}
	s.place = Place{File: record.File, Stream: record.Stream.Index, Record: record.Number}
	if at, timed := record.Content.Time(); timed {
		s.at = call.Time(at.UnixNano())
	}
	for i := range findings {
		if !isInCall(&findings[i], shares) {
			s.note(&findings[i])
		}
	}
	w.onRecord(s, scan)
}

func isInCall(f *rules.Finding, shares []analyze.Share) bool {
	isSame := func(other rules.Finding) bool { return other.Rule == f.Rule && other.Part == f.Part }
	for i := range shares {
		if share := &shares[i]; !share.Call.Copy && share.Row.Has(f) && slices.ContainsFunc(share.Row.Findings, isSame) {
			return true
		}
	}
	return false
}

// choosesRecord reports whether a filter chooses any message of the current record.
func (w *walk) choosesRecord(f *filter.Filter, scan *analyze.Scan) bool {
	for view := range scan.Record().Views() {
		if f.Match(w.message.Set(view, scan.Findings())) {
			return true
		}
	}
	return false
}
