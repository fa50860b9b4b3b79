package rules

import (
	"slices"

	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/call"
)

// Engine runs sets of rules over the records of one input.
type Engine struct {
	pass     Pass
	checkers []Checker
	ofFrames []Checker // those of them that look at captured frames
	marked   []int64   // the pass's counts at the last Mark
	// found has a tally for each rule that has had a finding.
	found []Tally
}

// NewEngine returns an engine for one input. The profile may be nil.
func NewEngine(profile *Profile, sets ...*Set) *Engine { return NewBook(profile, sets...).Engine() }

// Engine returns an engine for one input.
func (b *Book) Engine() *Engine {
	e := &Engine{pass: Pass{Profile: b.profile, book: b}}
	e.pass.addCounters()
	for _, set := range b.sets {
		checker := set.Start(&e.pass)
		e.checkers = append(e.checkers, checker)
		if !set.SkipsFrames {
			e.ofFrames = append(e.ofFrames, checker)
		}
	}
	return e
}

// Track has the engine give its records to a tracker, as those of one of its inputs,
// so that calls are followed from input to input. Otherwise it has one of its own.
func (e *Engine) Track(tracker *call.Tracker, input call.Input) {
	e.pass.calls, e.pass.input = tracker, input
	if e.pass.Profile.asksAboutCalls() {
		tracker.Detail()
	}
}

// Judge returns a record's findings, valid until the next call.
func (e *Engine) Judge(record *dissect.Record) []Finding {
	p := &e.pass
	p.record, p.findings = record, p.findings[:0]
	if p.calls == nil && len(e.checkers) > 0 {
		e.Track(call.NewTracker(call.Options{}), 0)
	}
	if p.calls != nil {
		p.calls.Add(p.input, record)
	}
	checkers := e.checkers
	if record.Carrier {
		checkers = e.ofFrames
	}
	for _, checker := range checkers {
		checker(record)
	}
	for i := range p.findings {
		p.Profile.apply(&p.findings[i], p, record)
	}
	return p.findings
}

// Observe is [Engine.Judge] for a record whose findings nobody will see. The rules
// learn from it what they need for later records, and it exercises none of them.
func (e *Engine) Observe(record *dissect.Record) {
	e.pass.hidden = true
	e.Judge(record)
	e.pass.hidden = false
}

// Mark notes how often each rule has applied, so that Retract can go back to it.
func (e *Engine) Mark() { e.marked = append(e.marked[:0], e.pass.counts...) }

// Retract uncounts the checks since Mark. A record whose findings are hidden
// must not count as having exercised a rule.
func (e *Engine) Retract() {
	clear(e.pass.counts)
	copy(e.pass.counts, e.marked)
}

// Admit takes in a finding about the input as a whole, which was made outside
// any check, and returns it as the profile has it.
func (e *Engine) Admit(finding Finding) Finding {
	e.tallyOf(finding.Rule).Checked++
	e.pass.Profile.apply(&finding, &e.pass, nil)
	return finding
}

// Count adds a finding to its rule's tally. It is apart from Judge so that the
// caller can leave out the findings that a filter hides.
func (e *Engine) Count(finding *Finding) { e.tallyOf(finding.Rule).count(finding) }

func (e *Engine) tallyOf(rule *Rule) *Tally {
	for i := range e.found {
		if e.found[i].Rule == rule {
			return &e.found[i]
		}
	}
	e.found = append(e.found, Tally{Rule: rule})
	return &e.found[len(e.found)-1]
}

// Tallies returns how every rule has fared so far, in the order of the sets. It
// leaves out a set of which nothing applied, as that is another protocol's.
func (e *Engine) Tallies() []Tally {
	b := e.pass.book
	tallies := make([]Tally, b.listed, b.listed+len(e.found))
	for c := range tallies {
		tallies[c].Rule = b.counters[c].rule
	}
	for _, found := range e.found {
		if c, known := b.ofRule[found.Rule]; known && int(c) < b.listed {
			tallies[c] = found
		} else {
			tallies = append(tallies, found)
		}
	}
	for c, checked := range e.pass.checked()[:b.listed] {
		tallies[c].Checked += checked
	}
	kept, rest := tallies[:0], tallies
	for _, set := range b.sets {
		if own := rest[:len(set.Rules)]; slices.ContainsFunc(own, func(t Tally) bool { return t.Checked > 0 }) {
			kept = append(kept, own...)
		}
		rest = rest[len(set.Rules):]
	}
	kept = append(kept, rest...)
	for i := range kept {
		kept[i].Spec = kept[i].Rule.Cite(e.pass.Document)
	}
	return kept
}
