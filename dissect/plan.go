package dissect

import (
	"slices"
	"unsafe"
)

// maxPlans is how many selectors have a plan at once.
const maxPlans = 256

const planSize = 1024

// plan is a selector compiled against the definitions that it has met, so that a
// search compares no names.
type plan struct {
	Selector
	// Both go by the address of the definition. Steps that collide take the next place.
	steps  [planSize]step
	passed [planSize]*Def // those that are of no account to the search
}

// step is what a search does with the fields of one definition.
type step struct {
	def            *Def
	matches, opens bool
	leads          bool // opening its Lead is enough
}

// defsApart is a power of two, and no more than a definition's size.
const defsApart = 128

func slotOf(def *Def) uintptr { return uintptr(unsafe.Pointer(def)) / defsApart % planSize }

func (p *plan) stepFor(def *Def) step {
	const tries = 4 // after which one is given up, to be worked out again
	home := slotOf(def)
	slot := &p.steps[home]
	for try := uintptr(1); try < tries && slot.def != def && slot.def != nil; try++ {
		slot = &p.steps[(home+try)%planSize]
	}
	if slot.def != def {
		*slot = step{def, p.matches(def), def.Parts != nil && p.mayBeIn(def), !p.Family && slices.Contains(def.Leads, p.Name)}
		if !slot.matches && !slot.opens {
			p.passed[home] = def
		}
	}
	return *slot
}

// next passes over the entries that are known to be of no account to the search.
func (p *plan) next(entries []entry, from int32) int32 {
	for i := uint(from); i < uint(len(entries)); i++ {
		if def := entries[i].def; p.passed[slotOf(def)] != def {
			return int32(i)
		}
	}
	return int32(len(entries))
}

// Plans keeps what searches have worked out, for the next. The records of many inputs
// may share one, on one goroutine. The zero Plans is ready to use.
type Plans struct{ known []*plan }

func (r *Record) planFor(q Selector) *plan {
	if r.Plans == nil {
		r.Plans = new(Plans)
	}
	known := r.Plans.known
	for _, p := range known {
		if p.Selector == q {
			return p
		}
	}
	if len(known) == maxPlans {
		*known[maxPlans-1] = plan{Selector: q}
		return known[maxPlans-1]
	}
	r.Plans.known = append(known, &plan{Selector: q})
	return r.Plans.known[len(known)]
}
