package rules

import "slices"

// Traits is a set of plain facts about a subject, such as its kind of message. Each
// package of rules names its own. A check declares those that concern it, and the
// engine shows it no other subject.
type Traits uint32

// If returns the traits if a fact holds, and otherwise none.
func (t Traits) If(holds bool) Traits {
	if holds {
		return t
	}
	return 0
}

func (t Traits) has(all Traits) bool { return t&all == all }

// Classified is a subject that has traits, as it must if any of its checks declares some.
type Classified interface {
	Traits() Traits
}

// Bind returns a function that runs the checks on a subject, within a pass.
func (checks Checks[Subject]) Bind(pass *Pass) func(Subject) {
	d := checks.dispatcherIn(pass.book)
	return func(subject Subject) { d.judge(pass, subject) }
}

// BindStateless is [Checks.Bind] for checks that leave nothing behind for a later
// record. They do not run on a record whose findings nobody will see.
func (checks Checks[Subject]) BindStateless(pass *Pass) func(Subject) {
	d := checks.dispatcherIn(pass.book)
	return func(subject Subject) {
		if !pass.hidden {
			d.judge(pass, subject)
		}
	}
}

// dispatcher is a table of the checks to run for each set of traits that has come up.
type dispatcher[Subject any] struct {
	checks    Checks[Subject]
	declared  Traits
	traits    []Traits
	schedules []schedule[Subject]
}

// schedule is what is done with the subjects that have one set of traits.
type schedule[Subject any] struct {
	// counter counts them, for the checks that apply to them all.
	counter counter
	steps   []step[Subject]
}

type step[Subject any] struct {
	applies func(Subject) bool   // nil if it applies to all of the schedule's subjects
	judge   func(*Pass, Subject) // nil if they lack the check's sign
	counter counter              // the rule's own
}

func (checks Checks[Subject]) dispatcherIn(b *Book) *dispatcher[Subject] {
	for _, known := range b.dispatchers {
		if d, isAlike := known.(*dispatcher[Subject]); isAlike && slices.Equal(d.checks, checks) {
			return d
		}
	}
	d := &dispatcher[Subject]{checks: checks}
	for _, check := range checks {
		d.declared |= check.On | check.Sign
	}
	b.dispatchers = append(b.dispatchers, d)
	return d
}

func (d *dispatcher[Subject]) judge(p *Pass, subject Subject) {
	var traits Traits
	if d.declared != 0 {
		traits = any(subject).(Classified).Traits() & d.declared
	}
	place := slices.Index(d.traits, traits)
	if place < 0 {
		place = d.plan(p, traits)
	}
	s := &d.schedules[place]
	if int(s.counter) >= len(p.counts) {
		p.addCounters()
	}
	counted := int64(1)
	if p.hidden {
		counted = 0
	}
	p.counts[s.counter] += counted
	for i := range s.steps {
		step := &s.steps[i]
		if step.applies != nil {
			if !step.applies(subject) {
				continue
			}
			p.counts[step.counter] += counted
		}
		if step.judge != nil {
			p.running = step.counter
			step.judge(p, subject)
		}
	}
}

// plan adds the schedule for a set of traits, and returns its place.
func (d *dispatcher[Subject]) plan(p *Pass, traits Traits) int {
	var steps []step[Subject]
	var always []counter
	for _, check := range d.checks {
		if !traits.has(check.On) {
			continue
		}
		step := step[Subject]{applies: check.Applies, counter: p.book.counterOf(&check.Rule)}
		if traits.has(check.Sign) || p.ignoresSigns {
			step.judge = check.Judge
		}
		if step.applies == nil {
			always = append(always, step.counter)
		}
		if step.applies != nil || step.judge != nil {
			steps = append(steps, step)
		}
	}
	d.traits, d.schedules = append(d.traits, traits), append(d.schedules, schedule[Subject]{p.book.counterFor(always), steps})
	return len(d.traits) - 1
}
