package dissect

import (
	"hash/maphash"
	"unsafe"
)

// Memo keeps what a renderer has made of recent fields. Nine in ten of a record's fields
// read as they did in an earlier one, and copying their words is far quicker than finding them.
// Each definition has slots of its own, so that a counter pushes out only its own words.
// The zero Memo is ready to use.
type Memo[Words any] struct {
	byAddress [2 * maxMemoDefs]memoOfDef[Words]
	defs      int
}

const (
	// maxMemoDefs bounds memory, as each unknown element of a billing file has a definition.
	maxMemoDefs = 1024
	memoBits    = 6
)

type memoOfDef[Words any] struct {
	def *Def
	// mask has the bits that its words depend on. They may depend on more if it is contextual.
	mask       uint64
	contextual bool
	slots      *[1 << memoBits]memoSlot[Words]
}

type memoSlot[Words any] struct {
	content uint64 // the field's bits, or a hash of them
	length  int32
	filled  bool
	words   Words
}

var memoSeed = maphash.MakeSeed()

// Of returns the place for a field's words, and whether it has them already. If not, it is
// zero or has those of another field of the same definition. Words may depend on the
// field's definition, length, bits, value and display, but not on where it is.
func (m *Memo[Words]) Of(f Field) (words *Words, known bool) {
	const multiplier = 0x9E3779B97F4A7C15 // any large odd number mixes
	e := f.entry()
	own := &m.byAddress[m.homeOf(e.def)]
	if own.def != e.def {
		own = m.find(e.def)
	}
	var content uint64
	switch {
	case own.contextual, e.isDerived() && !f.IsLeaf():
		own.slots[0].filled = false
		return &own.slots[0].words, false
	case e.isDerived():
		content = uint64(e.number)
	case own.mask == 0:
	case e.length > 8:
		content = maphash.Bytes(memoSeed, f.Octets())
	default:
		content = f.Word() & own.mask
	}
	slot := &own.slots[(content^uint64(e.length)<<40)*multiplier>>(64-memoBits)]
	if slot.filled && slot.content == content && slot.length == e.length {
		return &slot.words, true
	}
	slot.content, slot.length, slot.filled = content, e.length, true
	return &slot.words, false
}

func (m *Memo[Words]) homeOf(def *Def) uintptr {
	return uintptr(unsafe.Pointer(def)) / defsApart % uintptr(len(m.byAddress))
}

// find returns a definition's slots, which are at the first place from its home that no other has.
func (m *Memo[Words]) find(def *Def) *memoOfDef[Words] {
	at := m.homeOf(def)
	for ; m.byAddress[at].def != nil; at = (at + 1) % uintptr(len(m.byAddress)) {
		if m.byAddress[at].def == def {
			return &m.byAddress[at]
		}
	}
	if m.defs == maxMemoDefs {
		clear(m.byAddress[:])
		m.defs, at = 0, m.homeOf(def)
	}
	own := &m.byAddress[at]
	own.def, own.mask, own.slots = def, uint64(def.Mask), new([1 << memoBits]memoSlot[Words])
	own.contextual = (def.Read != nil || def.Show != nil) && !def.Alone
	if def.Mask == 0 && (def.Type != Group || def.Alone) {
		own.mask = ^uint64(0)
	}
	m.defs++
	return own
}
