package rules

import "math"

// Class is a kind of subject, all of which exercise the same checks.
type Class uint8

// With returns the class divided by one more trait. There is room for eight.
func (c Class) With(trait bool) Class {
	if trait {
		return c<<1 | 1
	}
	return c << 1
}

// BindConformant returns a function that counts a subject as having passed the checks
// that apply to it, without running them. It is for a caller that has a quicker way to
// know that nothing is wrong. Applies is asked only of the first subject of each class.
func (checks Checks[Subject]) BindConformant(pass *Pass) func(Subject, Class) {
	var classes [math.MaxUint8 + 1]conformant
	return func(subject Subject, class Class) {
		switch counted := &classes[class]; {
		case pass.hidden:
		case counted.tallies != nil:
			counted.count++
		default:
			checks.beginClass(pass, subject, counted)
		}
	}
}

func (checks Checks[Subject]) beginClass(pass *Pass, first Subject, class *conformant) {
	if pass.thorough {
		checks.Bind(pass)(first)
		return
	}
	*class = conformant{checks.talliesFor(pass, first), 1}
	pass.conformant = append(pass.conformant, class)
}

// conformant counts the subjects of one class that are not yet in its tallies.
type conformant struct {
	tallies []int
	count   int64
}

// settle brings the tallies up to date.
func (p *Pass) settle() {
	for _, class := range p.conformant {
		if class.count > 0 {
			for _, tally := range class.tallies {
				p.tallies[tally].Checked += class.count
			}
			class.count = 0
		}
	}
}

func (checks Checks[Subject]) talliesFor(pass *Pass, subject Subject) []int {
	tallies := make([]int, 0, len(checks))
	for _, check := range checks {
		if check.Applies == nil || check.Applies(subject) {
			tallies = append(tallies, pass.tallyOf(&check.Rule))
		}
	}
	return tallies
}
