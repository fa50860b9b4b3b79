package rules

import (
	"cmp"
	"slices"
	"strings"

	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/call"
	"github.com/cdrscope/cdrscope/rules/filter"
)

// labRule is a rule that a profile adds: a filter that matches what is wrong. It judges
// each message or, if it names a field of a whole call, each call as it ends.
type labRule struct {
	Rule
	message string
	breach  *filter.Filter
	applies *filter.Filter // may be nil
	// named has the fields in breach, in order, and protocols what they open with.
	named, protocols []string
}

// labSubject is a message, or a call that the message has ended.
type labSubject struct {
	dissect.Row
	view dissect.View
	call *call.Call // nil for a message
}

func (r *labRule) isAboutCalls() bool { return r.breach.UsesCalls() || r.applies.UsesCalls() }

func setOfLabRules(own []*labRule) *Set {
	checks := make(Checks[*labSubject], len(own))
	for i, lab := range own {
		checks[i] = &Check[*labSubject]{Rule: lab.Rule, Applies: lab.isExercised, Judge: lab.judge}
	}
	return &Set{Rules: checks.Rules(), Start: func(pass *Pass) Checker { return startLabRules(pass, own, checks) }}
}

func startLabRules(pass *Pass, own []*labRule, checks Checks[*labSubject]) Checker {
	var ofMessages, ofCalls Checks[*labSubject]
	calls := new(labCalls)
	for i, lab := range own {
		check := checks[i]
		if !lab.isAboutCalls() {
			ofMessages = append(ofMessages, check)
			continue
		}
		ofCalls = append(ofCalls, check)
		for _, s := range slices.Concat(lab.breach.Selectors(), lab.applies.Selectors()) {
			calls.rows.Want(s, true)
		}
	}
	judgeMessage, message, s := ofMessages.BindStateless(pass), new(Row), new(labSubject)
	calls.judge = ofCalls.BindStateless(pass)
	return func(record *dissect.Record) {
		if record.Damaged || record.Role == dissect.Bystander {
			return
		}
		for view := range record.Views() {
			if view.IsMessage() {
				*s = labSubject{Row: message.Set(view, nil), view: view}
				judgeMessage(s)
			}
		}
		if len(ofCalls) > 0 {
			calls.add(record, pass.Calls().Updates())
		}
	}
}

// labCalls follows the calls for a lab's rules.
type labCalls struct {
	rows    call.Rows
	judged  call.Beside[struct{}]
	judge   func(*labSubject)
	message Row
}

func (l *labCalls) add(record *dissect.Record, updates []call.Update) {
	for i := range updates {
		u := &updates[i]
		view := dissect.View{Record: record, Part: u.Part}
		for c := range u.Calls() {
			l.rows.Add(c, u.Kind, l.message.Set(view, nil))
			// An RLC adds nothing, and a capture of one direction may never have it.
			if hasEnded := c.Ended || c.Style.IsSignalling() && c.Times.Release != 0; !hasEnded || c.Copy {
				continue
			}
			if _, fresh := l.judged.Of(c); fresh {
				l.judge(&labSubject{l.rows.Of(c), view, c})
			}
		}
	}
}

// isExercised keeps a rule that has no filter for it from passing on subjects
// that lack its last field, and "!cdb.4010" from failing another protocol's.
func (r *labRule) isExercised(s *labSubject) bool {
	switch {
	case r.applies != nil:
		return r.applies.Match(s.Row)
	case len(r.named) == 0:
		return len(r.protocols) == 0 || r.speaksProtocol(s.view)
	case len(s.Cells(dissect.Selector{Name: r.named[len(r.named)-1]})) > 0:
		return true
	}
	return (len(r.protocols) == 0 || r.speaksProtocol(s.view)) && r.breach.Match(s.Row)
}

func (r *labRule) speaksProtocol(view dissect.View) bool {
	for _, protocol := range r.protocols {
		for range view.Under(protocol) {
			return true
		}
	}
	return false
}

// fieldAtFault returns the last field of the filter that the message has. In
// "type == 4 && duration > 60" that is the duration.
func (r *labRule) fieldAtFault(view dissect.View) dissect.Field {
	for _, name := range slices.Backward(r.named) {
		for field := range view.Named(name) {
			return field
		}
	}
	return dissect.Field{}
}

func (r *labRule) judge(p *Pass, s *labSubject) {
	if !r.breach.Match(s.Row) {
		return
	}
	finding := p.Report(r.fieldAtFault(s.view), "%s", r.message)
	finding.Part = s.view.Part
	if s.call != nil && s.call.First != call.RefOf(p.input, p.record.Number) {
		p.Relate(finding, s.call.First)
	}
}

// family returns what a rule's or a field's name opens with: "cdb".
func family(name string) string {
	first, _, _ := strings.Cut(name, ".")
	return first
}

// noteNames finds the fields and the protocols that the rule's filter names.
func (r *labRule) noteNames() {
	for _, s := range r.breach.Selectors() {
		if !call.IsField(s.Name) {
			r.protocols = append(r.protocols, family(s.Name))
		}
		if !s.Family {
			r.named = append(r.named, s.Name)
		}
	}
}

// Protocols returns those whose fields one of the lab's own rules names: "cdb".
func (p *Profile) Protocols(id ID) []string {
	for _, lab := range cmp.Or(p, &Profile{}).own {
		if lab.ID == id {
			return lab.protocols
		}
	}
	for _, f := range cmp.Or(p, &Profile{}).forms {
		if f.ID == id {
			return []string{family(f.field)}
		}
	}
	return nil
}
