package rules

import (
	"cmp"
	"fmt"

	"slices"

	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/call"
	"github.com/cdrscope/cdrscope/dissect/table"
	"github.com/cdrscope/cdrscope/rules/filter"
)

// Profile adapts the rules to one lab. The zero Profile changes nothing.
type Profile struct {
	Name string
	// File and SHA256 say where the profile came from, for a certificate.
	File, SHA256 string

	// Severities replaces the severity of a rule's findings.
	Severities map[ID]Severity
	// Waivers excuse findings. The first that fits a finding is its reason.
	Waivers []Waiver
	// Required lists further elements that a type of billing block must hold.
	Required []RequiredElements
	// Customer names elements that the billing guide lacks: a customer's, or a later release's.
	Customer []CustomerElement
	// Blocks is the field cdb.type, with the names of the customer's blocks. It is nil if there are none.
	Blocks *dissect.Def
	// Extra names the octets that a vendor adds after a feed's message, in order.
	Extra []ExtraField
	// Log says how to read a terminal's log.
	Log table.Layout

	own   []*labRule
	forms []*form
}

// Waiver excuses a rule's findings.
type Waiver struct {
	Rule   ID
	Filter *filter.Filter // nil excuses them all
	Reason string
}

// RequiredElements lists the tags that one type of billing block must hold.
type RequiredElements struct {
	Block uint16
	Tags  []uint16
}

// CustomerElement describes an element that the billing guide does not.
type CustomerElement struct {
	Tag   uint16
	Name  string // the field's name, without "cdb."
	Label string
	Type  dissect.Type // Uint, Text, Digits, Time or Octets
}

// ExtraField is a field that follows the layout of a feed's message about a call.
type ExtraField struct {
	Feed dissect.Format
	Def  *dissect.Def
	Size int
}

// Layout settles what a terminal's log or a table of calls does not show by itself. The profile may be nil.
func (p *Profile) Layout() table.Layout { return cmp.Or(p, &Profile{}).Log }

// Rules returns the lab's own rules, and those that hold its own fields to their forms. The profile may be nil.
func (p *Profile) Rules() []*Rule {
	var own []*Rule
	p = cmp.Or(p, &Profile{})
	for _, f := range p.forms {
		own = append(own, &f.Rule)
	}
	for _, lab := range p.own {
		own = append(own, &lab.Rule)
	}
	return own
}

// Fields describes the elements, blocks and extra octets that the profile names. The profile may be nil.
func (p *Profile) Fields() []*dissect.Def {
	var defs []*dissect.Def
	p = cmp.Or(p, &Profile{})
	for _, e := range p.Customer {
		defs = append(defs, e.field())
	}
	if p.Blocks != nil {
		defs = append(defs, p.Blocks)
	}
	for _, extra := range p.Extra {
		defs = append(defs, extra.Def)
	}
	return defs
}

func (e CustomerElement) field() *dissect.Def {
	return &dissect.Def{Name: elementPrefix + e.Name, Alias: fmt.Sprint(elementPrefix, e.Tag), Label: e.Label, Type: e.Type, About: "An element that the profile names."}
}

// Waives reports whether every finding of a rule is waived. The profile may be nil.
func (p *Profile) Waives(id ID) bool {
	return p != nil && slices.ContainsFunc(p.Waivers, func(w Waiver) bool { return w.Rule == id && w.Filter == nil })
}

// sets returns the profile's own rules.
func (p *Profile) sets() []*Set {
	var sets []*Set
	if len(p.forms) > 0 {
		sets = append(sets, setOfForms(p.forms))
	}
	if len(p.own) > 0 {
		sets = append(sets, setOfLabRules(p.own))
	}
	return sets
}

// apply amends a finding. The record is nil for one about the input as a whole.
func (p *Profile) apply(finding *Finding, pass *Pass, record *dissect.Record) {
	if severity, changed := p.Severities[finding.Rule.ID]; changed {
		finding.Severity = severity
	}
	for _, waiver := range p.Waivers {
		if waiver.Rule == finding.Rule.ID && (waiver.Filter == nil || record != nil && waiver.covers(finding, pass)) {
			finding.Waiver = dissect.Printable(waiver.Reason)
			return
		}
	}
}

// covers tries the waiver's filter on the message that has the finding, and on its call so far.
func (w Waiver) covers(finding *Finding, pass *Pass) bool {
	for view := range pass.record.Views() {
		row := Row{View: view, Findings: []Finding{*finding}}
		for _, update := range pass.calls.Updates() {
			if update.Call != nil && update.Part == view.Part {
				row.Call = new(call.Rows).Of(update.Call)
			}
		}
		if view.Sees(finding.Part) && w.Filter.Match(&row) {
			return true
		}
	}
	return false
}

// asksAboutCalls reports whether a rule or a waiver needs all that is known of each call.
func (p *Profile) asksAboutCalls() bool {
	return slices.ContainsFunc(p.own, (*labRule).isAboutCalls) || slices.ContainsFunc(p.Waivers, func(w Waiver) bool { return w.Filter.UsesCalls() })
}

// WithoutProse returns a profile that judges alike, and has none of its author's
// sentences or filters in what it reports, as those may name a subscriber.
func (p *Profile) WithoutProse() *Profile {
	if p == nil {
		return nil
	}
	const withheld = "The profile's words are left out of a redacted report."
	plain := *p
	plain.Waivers, plain.own = slices.Clone(p.Waivers), nil
	for i := range plain.Waivers {
		plain.Waivers[i].Reason = withheld
	}
	for _, worded := range p.own {
		lab := *worded
		lab.Rule = Rule{ID: worded.ID, Severity: worded.Severity, Spec: "Profile " + dissect.Printable(p.Name), Requirement: withheld}
		lab.message = "it breaks a rule of the profile"
		plain.own = append(plain.own, &lab)
	}
	return &plain
}
