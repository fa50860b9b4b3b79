package dissect

import (
	"cmp"
	"iter"
	"slices"
)

// anywhere is the family of the leaves that any field may hold, and that fill
// its gaps. Only the whole tree shows where they are.
const anywhere = "data"

// isUnder reports whether a name is the family's own, or opens with it and a dot.
func isUnder(name, family string) bool {
	n := len(family)
	if n == 0 || len(name) < n || len(name) > n && name[n] != '.' {
		return false
	}
	return name[n-1] == family[n-1] && name[:n] == family // names open alike, and differ at their ends
}

// MayHold reports whether a field of the name or alias can lie inside a field of
// this definition: see [Def.Holds].
func (d *Def) MayHold(name string) bool {
	return Selector{Name: name}.mayBeIn(d) || isUnder(name, anywhere)
}

// NamesIn returns [Def.Holds] for a field whose Parts records the given fields.
// It is nil if one of them has Parts, and does not say what it holds.
func NamesIn(defs ...*Def) (names []string) {
	for _, def := range defs {
		if def.Parts != nil && def.Holds == nil {
			return nil
		}
		names = append(append(names, def.Name, def.Alias), def.Holds...)
	}
	slices.Sort(names)
	return slices.Compact(slices.DeleteFunc(names, func(name string) bool { return name == "" }))
}

func (q Selector) matches(def *Def) bool {
	if q.Family {
		return isUnder(def.Name, q.Name)
	}
	return def.Name == q.Name || def.Alias == q.Name
}

func (q Selector) mayBeIn(def *Def) bool {
	for _, held := range def.Holds {
		if isUnder(q.Name, held) || q.Family && isUnder(held, q.Name) {
			return true
		}
	}
	return def.Holds == nil
}

// Named yields the view's fields that have the given name or alias, in reading
// order. It dissects only those fields that may hold one.
//
// A record that is no captured frame stands in for one, and so answers to
// frame.number, frame.len and frame.time, though they are not in its tree.
func (v View) Named(name string) iter.Seq[Field] {
	return func(yield func(Field) bool) { v.each(Selector{Name: name}, yield) }
}

// Under yields the view's outermost fields of a family, as "isup" and "isup.cic"
// are of the family "isup". It dissects only those fields that may hold one.
func (v View) Under(family string) iter.Seq[Field] {
	return func(yield func(Field) bool) { v.each(Selector{family, true}, yield) }
}

func (v View) each(q Selector, yield func(Field) bool) {
	if !v.Record.Carrier && isUnder(q.Name, frameFamily) {
		v = View{Record: v.Record.asFrame()}
	}
	var few [8]int32 // so that a search allocates nothing
	for _, i := range v.search(q, few[:0]) {
		if !yield(Field{v.Record, i}) {
			return
		}
	}
}

// search appends the entries that the view sees and that match, in reading order.
func (v View) search(q Selector, found []int32) []int32 {
	r := v.Record
	if isUnder(q.Name, anywhere) {
		for _, i := range r.open().order {
			if e := &r.entries[i]; q.matches(e.def) && v.Sees(e.part) && !(q.Family && r.liesIn(i, q)) {
				found = append(found, i)
			}
		}
		return found
	}
	if r.deferredFamily == "" || isUnder(q.Name, r.deferredFamily) {
		r.annotate()
	}
	plan := r.planFor(q)
	// Dissecting appends to the entries, so the loop reaches the new ones too.
	for i := plan.next(r.entries, 0); int(i) < len(r.entries); i = plan.next(r.entries, i+1) {
		e := &r.entries[i]
		step := plan.stepFor(e.def)
		if !v.Sees(e.part) {
			continue
		}
		if step.matches {
			if q.Family && r.liesIn(i, q) {
				continue
			}
			found = append(found, i)
			if q.Family {
				continue
			}
		}
		switch {
		case !step.opens || !e.isClosed():
		case step.leads:
			r.dissectLead(i)
		default:
			r.dissectParts(i)
		}
	}
	if len(found) > 1 {
		slices.SortFunc(found, r.inReadingOrder)
	}
	return found
}

// liesIn reports whether an entry is inside one that matches.
func (r *Record) liesIn(i int32, q Selector) bool {
	for i = r.entries[i].parent; i != noParent; i = r.entries[i].parent {
		if q.matches(r.entries[i].def) {
			return true
		}
	}
	return false
}

// inReadingOrder compares two entries by the places that they have in the tree.
func (r *Record) inReadingOrder(i, j int32) int {
	depthI, depthJ := r.depth(i), r.depth(j)
	for range depthI - depthJ {
		i = r.entries[i].parent
	}
	for range depthJ - depthI {
		j = r.entries[j].parent
	}
	if i == j {
		return depthI - depthJ // one holds the other
	}
	for r.entries[i].parent != r.entries[j].parent {
		i, j = r.entries[i].parent, r.entries[j].parent
	}
	if order := cmp.Compare(r.entries[i].place(), r.entries[j].place()); order != 0 {
		return order
	}
	return int(i - j)
}

func (r *Record) depth(i int32) (depth int) {
	for ; i != noParent; i = r.entries[i].parent {
		depth++
	}
	return depth
}
