package diff

import (
	"cmp"
	"slices"
)

// changes lists the fields in which two records differ.
func (c *Comparison) changes(a, b *snapshot) []Field {
	fields := c.changed[:0]
	add := func(was, is *Reading) { fields = append(fields, Field{cmp.Or(was.def, is.def), was, is}) }
	if a.print != b.print {
		pair(a.content, b.content, add)
	}
	if len(fields) == 0 && a.ignoredPrint == b.ignoredPrint || a.damaged != b.damaged {
		pair(a.structure, b.structure, add)
	}
	c.changed = fields
	return slices.Clone(fields)
}

// absent is the reading of a field that a record lacks.
var absent = new(Reading)

// pair pairs the fields of one name in the order they occur, and gives each pair
// that differs. A side that lacks the field has [absent].
func pair(a, b []*Reading, differs func(was, is *Reading)) {
	// Records of one layout, as most are, need no search.
	for ; len(a) > 0 && len(b) > 0 && a[0].def.Name == b[0].def.Name; a, b = a[1:], b[1:] {
		if a[0] != b[0] && a[0].Value != b[0].Value {
			differs(a[0], b[0])
		}
	}
	unpaired := append(make([]*Reading, 0, 128), b...)
	for _, was := range a {
		is := absent
		if j := slices.IndexFunc(unpaired, func(r *Reading) bool { return r.def.Name == was.def.Name }); j >= 0 {
			is = unpaired[j]
			unpaired = slices.Delete(unpaired, j, j+1)
		}
		if was.Value != is.Value {
			differs(was, is)
		}
	}
	for _, added := range unpaired {
		differs(absent, added)
	}
}

// likeness is the share of their fields that two records have in common.
func likeness(a, b *snapshot) float64 {
	if a.protocol != b.protocol {
		return 0
	}
	changed := 0
	pair(a.content, b.content, func(_, _ *Reading) { changed++ })
	return 1 - float64(changed)/float64(max(1, len(a.content), len(b.content)))
}
