package analyze

import (
	"cmp"
	"io"
	"slices"

	"github.com/cdrscope/cdrscope/analyze/input"
	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/call"
	"github.com/cdrscope/cdrscope/dissect/mtp3"
	"github.com/cdrscope/cdrscope/rules"
	"github.com/cdrscope/cdrscope/rules/filter"
)

// Options adjust a scan. The zero Options work everything out and check it all.
type Options struct {
	Format  dissect.Format // one of [Formats], instead of detecting it
	Variant mtp3.Variant   // instead of working it out for each link
	Profile *rules.Profile
	// Rules, if set, are the caller's own. They run after the built-in ones, on
	// inputs of every format, and their findings count in the verdict.
	Rules *rules.Set
	// Calls, if set, is given the records, so that calls are followed from one scan
	// to another. Such scans must take turns. Otherwise the rules have their own.
	Calls *call.Tracker
	// Filter chooses the records. The rules still see them all.
	Filter *filter.Filter
	// CallIndex, if set, chooses the records of whole calls, and gives each message the fields
	// call.*. A Filter that names those needs one, made with that filter: see calls.NewIndex.
	CallIndex CallIndex
	// FailOn is the least severity that fails an input. Zero means rules.Error.
	FailOn rules.Severity
	// SkipRules only dissects, for callers that have no use for findings. It has
	// no effect if the filter asks about findings.
	SkipRules bool
	// FindLosses runs a format's [Descriptor.Losses] all the same: see [Summary.Shortfall].
	FindLosses bool
	// OnlyFrames leaves a feed on TCP as the frames that carry it.
	OnlyFrames bool

	// filterFindings has the filter choose among a record's findings too.
	filterFindings bool
}

// Scan is one pass over one input.
type Scan struct {
	texts    input.Texts
	options  Options
	format   *Descriptor
	source   *dissect.Source
	reader   dissect.Reader
	engine   *rules.Engine
	plans    *dissect.Plans
	summary  Summary
	coverage coverage
	ended    bool

	opening   []rules.Finding
	record    *dissect.Record
	findings  []rules.Finding
	selection selection
	trackers  []tracking // the first is the engine's
	shares    []Share
	steps     int64
}

// File returns the input's name.
func (s *Scan) File() string { return s.summary.File }

// Descriptor returns that of the input's format.
func (s *Scan) Descriptor() *Descriptor { return cmp.Or(Describe(s.reader.Format()), s.format) }

// InputFindings returns the findings about the input as a whole, such as damage
// in transfer. They are known from the start, and belong before all others.
func (s *Scan) InputFindings() []rules.Finding { return s.opening }

// Next moves to the next record that the filter chooses, and reports whether
// there was one.
func (s *Scan) Next() bool {
	for s.Step() {
		if s.Chosen() {
			return true
		}
	}
	return false
}

// Step moves to the next record, chosen or not, and reports whether there was
// one. A record that the filter did not choose has no views and no findings.
func (s *Scan) Step() bool {
	if !s.read() {
		return false
	}
	s.judge()
	return true
}

// read dissects the next record. It is apart from judge, so that inputs can be
// judged in the order of their records' times.
func (s *Scan) read() bool {
	record, err := s.reader.Next()
	if err != nil {
		s.ended = true
		if err != io.EOF {
			s.summary.Err = err
		}
		return false
	}
	s.record, record.File, record.Plans = record, s.summary.File, s.plans
	record.NoteTime()
	return true
}

func (s *Scan) judge() {
	s.steps++
	s.selection.turn = s.steps
	record := s.record
	switch {
	case !s.selection.narrows:
		s.findings = s.engine.Judge(record)
		s.summary.countRecord(record)
	case s.selection.usesFindings:
		s.filterByFindings()
	case s.selection.choose(record, nil):
		s.findings = s.selection.keep(s.engine.Judge(record))
		s.summary.countRecord(record)
	default:
		s.findings, s.selection.views = nil, s.selection.views[:0]
		s.engine.Observe(record)
	}
	if s.coverage.add(record, s.Chosen()) {
		s.summary.CountUnjudged(record.Unjudged)
	}
	if len(s.findings) > 0 {
		s.locate(s.findings)
		s.count(s.findings)
	}
}

// locate gives the current record's findings the time and the route of their messages.
func (s *Scan) locate(findings []rules.Finding) {
	at, timed := s.record.Content.Time()
	lines := s.record.Lines()
	for i := range findings {
		f := &findings[i]
		if timed {
			f.Time = at
		}
		line := max(0, slices.IndexFunc(lines, func(l dissect.Line) bool { return l.Part == f.Part }))
		f.Route = string(lines[line].AppendRoute(nil))
	}
}

func (s *Scan) filterByFindings() {
	s.engine.Mark()
	findings := s.engine.Judge(s.record)
	s.selection.choose(s.record, findings)
	// In a check, a record has been judged even if no finding on it matches.
	s.findings = s.selection.keep(findings)
	if s.Chosen() || s.selection.singly {
		s.summary.countRecord(s.record)
	} else {
		s.engine.Retract()
	}
}

// Chosen reports whether the filter chose the current record.
func (s *Scan) Chosen() bool { return !s.selection.narrows || len(s.selection.views) > 0 }

func (s *Scan) count(findings []rules.Finding) {
	for i := range findings {
		findings[i].File = s.File()
		s.engine.Count(&findings[i])
		s.summary.CountFinding(&findings[i])
	}
}

// Record returns the current record, valid until Next is called again. So is a
// copy of it: to hold on to a record, use [dissect.Record.Keep].
func (s *Scan) Record() *dissect.Record { return s.record }

// Turn returns the current record's place in the input, from 1. Its number may be that of
// a frame, or count within a connection.
func (s *Scan) Turn() int64 { return s.steps }

// Findings returns the current record's findings, valid until Next is called again.
func (s *Scan) Findings() []rules.Finding { return s.findings }

// Bookmark returns the point before the next record, if the input can be
// dissected again from there.
func (s *Scan) Bookmark() (dissect.Bookmark, bool) { return s.reader.Bookmark() }

// Err returns why the input could not be read to its end, once Next has
// returned false.
func (s *Scan) Err() error { return s.summary.Err }

// Summary returns what has been found so far. Once Next has returned false, it
// also has the last findings: see [Summary.Doubts].
func (s *Scan) Summary() Summary {
	summary := s.Totals()
	summary.Tallies = append(s.engine.Tallies(), summary.Tallies...)
	return summary
}

// Totals is [Scan.Summary] for a caller that has no use for the rules' Tallies.
func (s *Scan) Totals() Summary {
	summary := s.summary
	summary.Format, summary.Remarks = s.reader.Format(), append(s.texts.Remarks(), s.reader.Remarks()...)
	summary.UnjudgedBy = slices.Clone(summary.UnjudgedBy)
	summary.countMissing(s.reader)
	summary.conclude(&s.coverage, &s.options, s.ended)
	return summary
}
