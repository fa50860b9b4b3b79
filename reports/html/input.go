package html

import (
	"cmp"

	"github.com/cdrscope/cdrscope/analyze"
	"github.com/cdrscope/cdrscope/analyze/snapshot"
	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/rules"
)

// Input is one input's part of a report.
type Input struct {
	report *Report
	number int // from 1
	file   string
	input  *analyze.Input
	scan   *analyze.Scan
	facts  inputFacts
	// original is nil unless the input is a redacted copy.
	original *analyze.Summary

	seen, faulty int64
	streams      int // the highest index among the records' connections
	strip        strip
	broken       map[breach]bool

	held      map[recordID]heldRecord
	highest   int64 // of their numbers
	before    lookback
	following int // how many more neighbours the last faulty record is owed
}

// breach keeps a rule's mild or waived findings apart from its grave ones.
type breach struct {
	rule *rules.Rule
	mark rules.Mark
}

// recordID names a record within its input.
type recordID struct {
	stream int
	number int64
}

type heldRecord struct {
	slot
	faulty bool
}

// Begin starts the part for an input, whose scan has not yet moved.
func (r *Report) Begin(input *analyze.Input, scan *analyze.Scan) *Input {
	in := &Input{report: r, number: len(r.inputs) + 1, file: input.Name, input: input, scan: scan,
		broken: map[breach]bool{}, held: map[recordID]heldRecord{}}
	in.facts.Origin = cmp.Or(input.Origin, input.Name)
	in.before.limit = r.options.Limits.Context
	in.before.tail, _ = input.Data.(*tail)
	r.inputs, r.files[in.file] = append(r.inputs, in), in
	in.addWholeFindings(scan.InputFindings())
	return in
}

func (in *Input) addWholeFindings(findings []rules.Finding) {
	for i := range findings {
		row := in.report.rules.count(&findings[i])
		row.ofInput = true
		row.pointAt(&findings[i], "#"+in.anchor(), "whole input", in.file)
		in.facts.Findings = append(in.facts.Findings, unplacedDataOf(&findings[i], nil))
	}
}

// Add takes in the scan's current record.
func (in *Input) Add() {
	record, findings := in.scan.Record(), in.scan.Findings()
	in.seen, in.streams = in.seen+1, max(in.streams, record.Stream.Index)
	in.facts.InFrames = record.Carrier || record.Stream.Index != 0
	place := placeOf(record.Number, record.Stream)
	in.strip.add(place, findings)
	attached, isWanted := in.report.attached.on(in.file, recordID{record.Stream.Index, record.Number})
	for _, mark := range attached.marks {
		in.strip.mark(place, mark)
	}
	switch {
	case len(findings) > 0:
		in.addFaulty(attached.isFirst)
	case isWanted || in.following > 0:
		in.following = max(0, in.following-1)
		in.releaseRecent()
		if current := in.word(); !in.prefer(current, attached.isFirst) {
			in.holdIfRoom(current)
		}
	default:
		in.addClean()
	}
}

// word words the scan's current record.
func (in *Input) word() worded {
	findings := in.scan.Findings()
	record := worded{Record: snapshot.Of(in.scan.Record(), findings), turn: in.seen}
	for i := range findings {
		record.related = append(record.related, relatedTo(&findings[i], in.file))
	}
	return record
}

// addClean lets a record wait until it is known whether it is a neighbour.
func (in *Input) addClean() {
	_, hasRoom := in.report.store.roomFor(in.seen)
	if !hasRoom && !in.report.store.prefersFaulty() {
		in.releaseRecent()
	} else if oldest := in.before.push(in.scan, in.seen, hasRoom); oldest.Record != nil {
		in.holdIfRoom(oldest)
	}
}

// releaseRecent deals with the waiting records, which are no neighbours after all.
func (in *Input) releaseRecent() {
	for record := range in.before.take(false) {
		in.holdIfRoom(record)
	}
}

func (in *Input) addFaulty(isFirst bool) {
	store, findings := &in.report.store, in.scan.Findings()
	in.faulty++
	for i := range findings {
		if b := (breach{findings[i].Rule, findings[i].Mark()}); !in.broken[b] {
			in.broken[b], isFirst = true, true
		}
	}
	store.overLimit = store.overLimit || store.faulty >= store.limits.Faulty
	isOrdinary, record := store.prefersFaulty(), worded{turn: in.seen}
	if _, hasRoom := store.roomFor(in.seen); isOrdinary || isFirst || hasRoom {
		record = in.word()
	}
	isPreferred := (isOrdinary || isFirst) && in.prefer(record, isFirst)
	in.following = 0
	if isPreferred && isOrdinary {
		in.preferNeighbours()
	}
	in.releaseRecent()
	if isPreferred || in.holdIfRoom(record) {
		store.faulty++
	}
	for i := range findings {
		if row := in.report.rules.count(&findings[i]); isPreferred {
			id := recordID{record.Stream.Index, record.Number}
			row.pointAt(&findings[i], in.href(id), in.title(id), in.file)
		}
	}
}

func (in *Input) preferNeighbours() {
	in.following = in.report.options.Limits.Context
	for record := range in.before.take(true) {
		if !in.prefer(record, false) {
			in.holdIfRoom(record)
		}
	}
}

func (in *Input) prefer(record worded, isFirst bool) bool {
	store := &in.report.store
	if store.crowded && !isFirst {
		return false
	}
	place := in.report.encoder.encode(&store.sections[preferred], in.number, record)
	if !store.keepPreferred(isFirst) {
		return false
	}
	in.note(record, slot{preferred, place})
	return true
}

func (in *Input) holdIfRoom(record worded) bool {
	store := &in.report.store
	rank, hasRoom := store.roomFor(record.turn)
	if !hasRoom {
		return false
	}
	if rank == opening {
		store.openers = append(store.openers, in)
	}
	in.note(record, slot{rank, in.report.encoder.encode(&store.sections[rank], in.number, record)})
	return true
}

func (in *Input) note(record worded, at slot) {
	in.highest = max(in.highest, record.Number)
	in.held[recordID{record.Stream.Index, record.Number}] = heldRecord{at, len(record.Findings) > 0}
}

// End finishes the part, once the scan has reached its end and while the input
// is still open. It gives the input's size and SHA-256 if [analyze.Opener.Digest]
// was set.
func (in *Input) End() {
	in.releaseRecent()
	in.gatherFacts()
	in.input, in.scan, in.broken, in.before, in.strip = nil, nil, nil, lookback{}, strip{}
}

// placeOf says how far into its input a record lies, in records or in frames.
func placeOf(number int64, stream dissect.Stream) int64 {
	if stream.Index != 0 {
		return stream.Frame
	}
	return number
}
