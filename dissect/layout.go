package dissect

import "slices"

// Layout is where a record's fields lie, apart from its octets.
type Layout struct {
	entries []entry
	parts   []bool
}

// Layout returns a copy of what has been annotated so far.
func (r *Record) Layout() Layout { return Layout{slices.Clone(r.entries), slices.Clone(r.parts)} }

// Adopt is [Record.Reset] for octets that are laid out as another record's were, which
// had no buffers. Any more annotating must be left to [Record.Defer].
func (r *Record) Adopt(protocol Protocol, data []byte, layout *Layout) {
	r.empty(protocol, data)
	r.Repeat(layout)
}

// Repeat gives the record the fields of another, in place of its own.
func (r *Record) Repeat(layout *Layout) {
	if !r.adopted {
		r.own, r.adopted = Layout{r.entries, r.parts}, true
	}
	r.entries, r.parts = layout.entries, layout.parts
}

// detach copies any fields that the record adopted, before they are added to.
func (r *Record) detach() {
	if r.adopted {
		r.entries, r.parts, r.adopted = append(r.own.entries[:0], r.entries...), append(r.own.parts[:0], r.parts...), false
	}
}
