package dissect

import "iter"

// tree is a record's fields in reading order. It is built on the first walk.
type tree struct {
	opened  bool
	order   []int32 // entry indexes, each parent just before its descendants
	nodes   []node  // the record's own, then one for each entry: see [tree.node]
	visited []bool  // room for [Record.Visit]
	cursor  Cursor  // lent to Parts, so that no cursor escapes to the heap
}

// node places an entry. Unlisted entries are the children of none.
type node struct {
	// firstChild and next chain the recorded entries that have one parent. They are
	// indexes of nodes, and 0 for none.
	firstChild, next int32
	// order[from:to] are its descendants.
	from, to, depth int32
}

// node returns an entry's node, or for noParent the record's.
func (t *tree) node(i int32) *node { return &t.nodes[i+1] }

// open dissects every field that has Parts, and orders the result.
func (r *Record) open() *tree {
	if !r.tree.opened {
		r.build()
	}
	return &r.tree
}

func (r *Record) build() {
	t := &r.tree
	t.opened = true
	r.annotate()
	r.detach()
	// Parts appends to the entries, so the loop reaches nested Parts too.
	for i := 0; i < len(r.entries); i++ {
		if e := &r.entries[i]; e.isClosed() && !e.def.Unlisted {
			r.dissectParts(int32(i))
		}
	}
	r.link()
	t.order = t.order[:0]
	next := t.nodes[0].firstChild
	for buffer := range uint16(len(r.Buffers) + 1) {
		next = r.place(next, entry{length: int32(len(r.octets(buffer))), buffer: buffer}, noParent, 0)
	}
	t.nodes[0].to = int32(len(t.order))
}

// annotate does what was deferred, unless it has been done.
func (r *Record) annotate() {
	if annotate := r.deferred; annotate != nil {
		r.detach()
		r.deferred = nil
		annotate(r.lendCursor(&entry{length: int32(len(r.Data))}, noParent))
	}
}

func (r *Record) dissectLead(i int32) {
	if e := &r.entries[i]; e.def.Lead != nil && e.number < led {
		r.detach()
		e = &r.entries[i]
		e.number = led
		e.def.Lead(r.lendCursor(e, i))
	}
}

func (r *Record) dissectParts(i int32) {
	r.dissectLead(i)
	r.detach()
	e := &r.entries[i]
	e.number = dissected
	e.def.Parts(r.lendCursor(e, i))
}

// lendCursor sets the tree's cursor on an extent, whose fields go under parent.
func (r *Record) lendCursor(extent *entry, parent int32) *Cursor {
	c := &r.tree.cursor
	c.record, c.data, c.at, c.end = r, r.octets(extent.buffer), int(extent.start), int(extent.start+extent.length)
	c.parent, c.part, c.buffer, c.short = parent, extent.part, extent.buffer, false
	return c
}

// link chains each entry to its siblings. It is an insertion sort from the last, as
// they are nearly always recorded in order.
func (r *Record) link() {
	entries := r.entries
	nodes := append(r.tree.nodes[:0], make([]node, len(entries)+1)...)
	for i := len(entries); i > 0; i-- {
		e := &entries[i-1]
		if e.def.Unlisted {
			continue
		}
		next := &nodes[e.parent+1].firstChild
		for *next != 0 && entries[*next-1].place() < e.place() {
			next = &nodes[*next].next
		}
		nodes[i].next, *next = *next, int32(i)
	}
	r.tree.nodes = nodes
}

// place orders siblings: by buffer, then by start. What is derived there comes first,
// even if it was recorded last.
func (e *entry) place() int64 {
	return int64(e.buffer)<<32 | int64(e.start)<<1 | int64(min(e.length, 1))
}

// place adds to the order a chain of siblings and their descendants, with a leaf for any
// octets of their extent that none of them claimed. It returns the first in another buffer.
func (r *Record) place(next int32, extent entry, parent, depth int32) int32 {
	t, covered := &r.tree, extent.start
	for ; next != 0 && r.entries[next-1].buffer == extent.buffer; next = t.nodes[next].next {
		e := &r.entries[next-1]
		if e.start > covered {
			r.placeGap(covered, e.start, &extent, parent, depth)
		}
		covered = max(covered, e.start+e.length)
		t.order = append(t.order, next-1)
		n := &t.nodes[next]
		n.depth = depth
		if n.firstChild != 0 {
			n.from = int32(len(t.order))
			r.place(n.firstChild, *e, next-1, depth+1)
			t.nodes[next].to = int32(len(t.order))
		}
	}
	if end := extent.start + extent.length; end > covered {
		r.placeGap(covered, end, &extent, parent, depth)
	}
	return next
}

func (r *Record) placeGap(start, end int32, extent *entry, parent, depth int32) {
	t := &r.tree
	t.order, t.nodes = append(t.order, int32(len(r.entries))), append(t.nodes, node{depth: depth})
	r.entries = append(r.entries, entry{def: Unrecognised, start: start, length: end - start, parent: parent, part: extent.part, buffer: extent.buffer})
}

// All yields every field of the record, each parent before its sub-fields.
func (r *Record) All() iter.Seq[Field] {
	return func(yield func(Field) bool) {
		for _, i := range r.open().order {
			if !yield(Field{r, i}) {
				return
			}
		}
	}
}

// Fields yields the record's top-level fields.
func (r *Record) Fields() iter.Seq[Field] { return Field{r, noParent}.Fields() }

// Fields yields the field's direct sub-fields.
func (f Field) Fields() iter.Seq[Field] {
	return func(yield func(Field) bool) {
		if f.index != noParent && f.Def().Unlisted {
			return
		}
		t := f.record.open()
		for at, end := t.node(f.index).from, t.node(f.index).to; at < end; {
			i := t.order[at]
			if !yield(Field{f.record, i}) {
				return
			}
			at = max(at+1, t.node(i).to)
		}
	}
}

// IsLeaf reports whether the field has no sub-fields.
func (f Field) IsLeaf() bool {
	return f.Def().Unlisted || f.record.open().node(f.index).firstChild == 0
}

// Depth returns how many fields hold one that [Record.All] has given.
func (f Field) Depth() int { return int(f.record.tree.node(f.index).depth) }

// Parent returns the field that holds f, if one does.
func (f Field) Parent() Field {
	if parent := f.entry().parent; parent != noParent {
		return Field{f.record, parent}
	}
	return Field{}
}

// Find returns the record's first field of the same name as def.
func (r *Record) Find(def *Def) Field { return r.findIn(r.open().order, def) }

// Find returns the first field of the same name as def, among f and all its
// sub-fields.
func (f Field) Find(def *Def) Field {
	if !f.Exists() || f.Def().Unlisted {
		return Field{}
	}
	if f.Def().Name == def.Name {
		return f
	}
	t := f.record.open()
	return f.record.findIn(t.order[t.node(f.index).from:t.node(f.index).to], def)
}

func (r *Record) findIn(indexes []int32, def *Def) Field {
	for _, i := range indexes {
		if r.entries[i].def.Name == def.Name {
			return Field{r, i}
		}
	}
	return Field{}
}
