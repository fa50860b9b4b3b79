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
	Rules: slices.Concat(framingChecks.Rules(), typeChecks.Rules(), blockChecks.Rules(), elementChecks.Rules(), timeChecks.Rules(),
		rareChecks.Rules(), boundaryChecks.Rules(), configurationChecks.Rules(), callChecks.Rules()),
	Start: start,
}

// subject is the record being judged, with what is known from earlier ones.
type subject struct {
	*cdb.Block            // nil for noise
	noise      *cdb.Noise // nil for a block
	record     *dissect.Record
	*expectation

	expectations map[cdb.BlockType]*expectation
	// afterDamage says that the record before was damaged.
	afterDamage bool
	file        file
	// update is what the block met in the tracker, or nil if it is about no call.
	update *call.Update
}

func start(p *rules.Pass) rules.Checker {
	judgeFraming, judgeBoundary := framingChecks.BindStateless(p), boundaryChecks.Bind(p)
	passFraming := framingChecks.BindConformant(p)
	judgeType, judgeContent := typeChecks.Bind(p), startContent(p)
	s := &subject{expectations: map[cdb.BlockType]*expectation{}}
	return func(record *dissect.Record) {
		s.Block, _ = record.Content.(*cdb.Block)
		s.noise, _ = record.Content.(*cdb.Noise)
		if s.Block == nil && s.noise == nil {
			return
		}
		s.record = record
		if s.Block == nil || record.Damaged {
			judgeFraming(s)
		} else {
			passFraming(s, 0)
		}
		if s.isAtBoundary() {
			judgeBoundary(s)
		}
		s.file.advance(s)
		if !record.Damaged {
			s.findExpectation(p.Profile)
			judgeType(s)
			if s.Type.IsDefined() {
				s.recall(p.Calls())
				judgeContent(s)
			}
		}
		s.afterDamage = record.Damaged
		s.file.damaged = s.file.damaged || record.Damaged
	}
}

// startContent returns the checker of a sound block of a type that the guide defines.
func startContent(p *rules.Pass) func(*subject) {
	judgeBlock, passBlock := blockChecks.Bind(p), blockChecks.BindConformant(p)
	judgeElements, passElements := elementChecks.Bind(p), elementChecks.BindConformant(p)
	judgeCall, passCall := callChecks.Bind(p), callChecks.BindConformant(p)
	judgeConfiguration, passConfiguration := configurationChecks.Bind(p), configurationChecks.BindConformant(p)
	judgeTimes, judgeRare := timeChecks.BindStateless(p), rareChecks.Bind(p)
	return func(s *subject) {
		if s.holdsWhatIsDue() {
			passBlock(s, rules.Class(0).With(s.Release != 0))
		} else {
			judgeBlock(s)
		}
		if len(s.Misfits) == 0 {
			passElements(s, s.classOfElements())
		} else {
			judgeElements(s)
		}
		judgeTimes(s)
		if class, holds := s.keepsConfiguration(); holds {
			passConfiguration(s, class)
		} else {
			judgeConfiguration(s)
		}
		if s.isPlainEndOfCall() {
			passCall(s, rules.Class(0).With(s.file.isOpen()))
		} else {
			judgeCall(s)
		}
		if s.Type != cdb.EndOfCall {
			judgeRare(s)
		}
	}
}

func (s *subject) findExpectation(profile *rules.Profile) {
	if s.expectation != nil && s.kind == s.Type && s.release == s.Release {
		return
	}
	if !s.Type.IsDefined() {
		s.expectation = &expectation{kind: s.Type, release: s.Release, required: requiredBy(profile, s.Type)}
		return
	}
	if s.expectation = s.expectations[s.Type]; s.expectation == nil || s.release != s.Release {
		s.expectation = expect(s.Type, s.Release, profile)
		s.expectations[s.Type] = s.expectation
	}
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
