// Package cdb judges Cisco billing files against the Release 9 Billing
// Interface Guide. A block whose framing is damaged gets that one finding, and
// nothing in it is judged.
package cdb

import (
	"fmt"
	"slices"
	"strings"

	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/call"
	"github.com/cdrscope/cdrscope/dissect/cdb"
	"github.com/cdrscope/cdrscope/rules"
)

// Set is the rules of billing files.
var Set = &rules.Set{
	Clauses: clauses,
	Rules: slices.Concat(framingChecks.Rules(), typeChecks.Rules(), blockChecks.Rules(), elementChecks.Rules(), timeChecks.Rules(),
		rareChecks.Rules(), boundaryChecks.Rules(), configurationChecks.Rules(), callChecks.Rules(), billableChecks.Rules(), continuityChecks.Rules()),
	Start: start, Cover: cover, Excuses: excuses,
}

// Losses is those of them that show a file to be cut, for a job that judges nothing else.
var Losses = &rules.Set{Rules: slices.Concat(framingChecks, boundaryChecks).Rules(), Start: func(p *rules.Pass) rules.Checker {
	return startFile(p, func(*subject) {})
}}

// subject is the record being judged, with what is known from earlier ones.
type subject struct {
	*cdb.Block            // nil for noise
	noise      *cdb.Noise // nil for a block
	record     *dissect.Record
	traits     rules.Traits
	*expectation

	expected []*expectation // of the types that the file has had, in its release
	// required is what the user's profile adds, which may be a customer's tags.
	required []cdb.Tag
	// afterDamage says that the record before was damaged.
	afterDamage bool
	file        file
	// update is what the block met in the tracker, or nil if it is about no call.
	update *call.Update
}

// contentChecks are for a sound block of a type that the guide defines.
var contentChecks = slices.Concat(blockChecks, elementChecks, timeChecks, configurationChecks, callChecks, rareChecks, billableChecks, continuityChecks)

func start(p *rules.Pass) rules.Checker {
	judgeType, judgeContent := typeChecks.Bind(p), contentChecks.Bind(p)
	return startFile(p, func(s *subject) {
		s.findExpectation(p.Profile)
		judgeType(s)
		if s.Type.IsDefined() {
			s.takeUpdate(p.Calls())
			s.classify()
			judgeContent(s)
		}
	})
}

// startFile judges a file's framing and its boundaries, and hands on each sound block.
func startFile(p *rules.Pass, judgeSound func(*subject)) rules.Checker {
	judgeFraming, judgeBoundary := framingChecks.BindStateless(p), boundaryChecks.Bind(p)
	s := new(subject)
	return func(record *dissect.Record) {
		s.Block, _ = record.Content.(*cdb.Block)
		s.noise, _ = record.Content.(*cdb.Noise)
		if s.Block == nil && s.noise == nil {
			return
		}
		s.record = record
		s.traits = block.If(s.Block != nil) | unsound.If(s.Block == nil || record.Damaged)
		judgeFraming(s)
		if s.isAtBoundary() {
			judgeBoundary(s)
		}
		s.file.advance(s)
		if !record.Damaged {
			judgeSound(s)
		}
		s.afterDamage = record.Damaged
		s.file.damaged = s.file.damaged || record.Damaged
	}
}

// The traits of a subject. All but the first two are those of a sound block of a type that the guide defines.
const (
	block   rules.Traits = 1 << iota // it is no noise
	unsound                          // noise, or a damaged block
	endOfCall
	otherType // any block but that
	tracked   // it gave the tracker an event
	ofCall    // that event is of a call
	ofOwnCall // it is one of an identified call's own, and no copy
	byEvent   // 1010, 1030 or 1040
	continued // its call has had a block before
	withName
	withText
	withNumber
	withBounded
	withMilliseconds
	withTimepoint
	withPulses
	withShortCall
	withRejection
	withZero   // its time, its reference or its correlator may be zero
	sharingKey // another call has its reference
	withMisfit // the dissector found an element that differs from its description
)

func (s *subject) Traits() rules.Traits { return s.traits }

func (s *subject) classify() {
	holds := func(elements *cdb.Set) bool { return s.Present.Meets(elements) }
	s.traits |= endOfCall.If(s.Type == cdb.EndOfCall) | otherType.If(s.Type != cdb.EndOfCall) |
		tracked.If(s.update != nil) | ofOwnCall.If(s.isOfCall()) |
		byEvent.If(s.Type == cdb.Answered || s.Type == cdb.Aborted || s.Type == cdb.Released) |
		withName.If(holds(&nameElement)) | withText.If(holds(&textElements)) | withNumber.If(holds(&numberElements)) |
		withBounded.If(holds(&boundedElements)) | withMilliseconds.If(holds(&millisecondElements)) |
		withTimepoint.If(holds(&anyTimepoint)) | withPulses.If(holds(&pulses)) | withShortCall.If(holds(&shortCallMark)) |
		withRejection.If(holds(&rejections)) | withMisfit.If(len(s.Misfits) > 0)
	if u := s.update; u != nil && u.Call != nil {
		// The event has each of the three unless it is absent, malformed or zero. A slave's may be its master's.
		s.traits |= ofCall | withZero.If(u.Time == 0 || u.Began == 0 || u.Qualifier == 0 || u.Aside) |
			continued.If(u.Blocks.Seen != 0) | sharingKey.If(u.SharesKey != 0)
	}
}

func (s *subject) findExpectation(profile *rules.Profile) {
	key := blockInRelease{s.Type, s.Release}
	if s.expectation != nil && s.blockInRelease == key {
		return
	}
	if s.expectation != nil && s.release != s.Release {
		s.expected = s.expected[:0]
	}
	s.required = requiredBy(profile, s.Type)
	if !s.Type.IsDefined() {
		s.expectation = &expectation{blockInRelease: key}
		return
	}
	place := slices.IndexFunc(s.expected, func(e *expectation) bool { return e.kind == s.Type })
	if place < 0 {
		place, s.expected = len(s.expected), append(s.expected, expectationOf(key))
	}
	s.expectation = s.expected[place]
}

func (s *subject) is(kind cdb.BlockType) bool { return s.Block != nil && s.Type == kind }

func (s *subject) isLast() bool {
	return s.Block != nil && s.Last || s.noise != nil && s.noise.Last
}

// group returns the whole of the first element with a tag.
func (s *subject) group(tag cdb.Tag) dissect.Field {
	element, _ := s.Element(tag)
	return s.Group(element)
}

// value returns the value of the first element with a tag.
func (s *subject) value(tag cdb.Tag) dissect.Field {
	element, _ := s.Element(tag)
	return s.Field(element)
}

// holding returns a test for a block with any of the elements.
func holding(elements cdb.Set) func(*subject) bool {
	return func(s *subject) bool { return s.Present.Meets(&elements) }
}

// first returns the lowest tag that two sets share.
func first(a, b cdb.Set) cdb.Tag {
	for tag := range a.Within(b).Tags() {
		return tag
	}
	return 0
}

func list[T any](items []T) string {
	words := make([]string, len(items))
	for i, item := range items {
		words[i] = fmt.Sprint(item)
	}
	return strings.Join(words, ", ")
}

func guide(place string) string { return "Cisco Billing Guide, " + place }

// formOf cites the passage that describes one element.
func formOf(tag cdb.Tag) string { return guide(fmt.Sprintf("description of tag %d", tag)) }

const (
	anyBlock     = "Any block."
	oncePerFile  = "; reported once a file"
	messageShape = "CDB Message Format"
)
