package call

import (
	"slices"
	"time"

	"github.com/cdrscope/cdrscope/dissect"
)

// MaxKept is how many distinct values of its records' fields a call keeps.
const MaxKept = 1 << 12

// Rows gives calls as rows. A call has its own [Fields] and those of its records, of
// which only the ones that a question names are kept, and each distinct value once.
// The zero Rows keeps none.
type Rows struct {
	// Cut says that a call has had more than [MaxKept] values, and lacks the later ones.
	Cut bool

	wanted []wanted
	own    []field // those of [Fields] that have been asked for, which are quicker to find here
	kept   Beside[[]keptCell]
	call   *Call
	cells  []dissect.Cell
}

type wanted struct {
	dissect.Selector
	compared bool
}

// keptCell is a cell that outlasts its record.
type keptCell struct {
	def           *dissect.Def
	number        int64 // an integer, or a time
	text          string
	octets, shown string
	attempts      dissect.Attempts
	selector      uint16 // its place among the wanted
	attempt       uint8
	kind          dissect.Kind
	decimals      uint8
}

// Want has a field of the records kept for each call, before any is added. A filter
// compares its octets and its display too, which a column has no use for.
func (r *Rows) Want(s dissect.Selector, compared bool) {
	if IsField(s.Name) {
		return
	}
	place := r.placeOf(s)
	if place < 0 {
		place, r.wanted = len(r.wanted), append(r.wanted, wanted{Selector: s})
	}
	r.wanted[place].compared = r.wanted[place].compared || compared
}

// Keeps reports whether any field of the records is wanted.
func (r *Rows) Keeps() bool { return len(r.wanted) > 0 }

func (r *Rows) placeOf(s dissect.Selector) int {
	return slices.IndexFunc(r.wanted, func(w wanted) bool { return w.Selector == s })
}

func (r *Rows) keptFor(c *Call) *[]keptCell {
	kept, fresh := r.kept.Of(c)
	if fresh {
		*kept = (*kept)[:0]
	}
	return kept
}

// Add gives a call the wanted values of one of its records, which told of an event of that kind.
func (r *Rows) Add(c *Call, kind Kind, record dissect.Row) {
	kept, attempt := r.keptFor(c), 0
	if kind == Rerouting {
		attempt = len(c.Refused)
	}
	for place, w := range r.wanted {
		cells := record.Cells(w.Selector)
		for i := range cells {
			var cell keptCell
			cell.set(&cells[i], w.compared)
			cell.selector, cell.attempt = uint16(place), uint8(attempt)
			if attempt > 0 {
				cell.attempts = cell.attempts.With(attempt)
			}
			*kept = r.appendNew(*kept, &cell)
		}
	}
}

func (r *Rows) appendNew(kept []keptCell, cell *keptCell) []keptCell {
	for i := range kept {
		if old := &kept[i]; old.hasValueOf(cell) {
			old.attempts |= cell.attempts
			if cell.attempt == 0 {
				old.attempt = 0
			}
			return kept
		}
	}
	if len(kept) == MaxKept {
		r.Cut = true
		return kept
	}
	return append(kept, *cell)
}

func (k *keptCell) hasValueOf(other *keptCell) bool {
	return k.selector == other.selector && k.kind == other.kind && k.number == other.number && k.text == other.text &&
		(k.kind != dissect.NoValue || k.octets == other.octets)
}

func (k *keptCell) set(cell *dissect.Cell, compared bool) {
	v := &cell.Value
	k.def, k.kind, k.number, k.text, k.decimals = cell.Def, v.Kind, v.Int, v.Text, uint8(v.Decimals)
	if v.Kind == dissect.TimeValue {
		k.number = v.Time.UnixNano()
	}
	if compared {
		k.octets = string(cell.Octets)
		if cell.Def.Show != nil && v.Kind != dissect.NoValue {
			k.shown = cell.Display()
		}
	}
}

func (k *keptCell) appendCell(cells []dissect.Cell) []dissect.Cell {
	cells, cell := dissect.AddCell(cells, k.def)
	cell.Octets, cell.Shown, cell.Attempt, cell.Attempts = []byte(k.octets), k.shown, int(k.attempt), k.attempts
	if k.kind == dissect.TimeValue {
		cell.Value = dissect.OfTime(time.Unix(0, k.number), int(k.decimals))
	} else {
		cell.Value.Kind, cell.Value.Int, cell.Value.Text = k.kind, k.number, k.text
	}
	return cells
}

func (r *Rows) ownField(name string) *field {
	for i := range r.own {
		if r.own[i].def.Name == name {
			return &r.own[i]
		}
	}
	f, known := fieldNamed[name]
	if !known {
		return nil
	}
	r.own = append(r.own, f)
	return &r.own[len(r.own)-1]
}

// Of returns a call as a row, which is valid until it is asked for another.
func (r *Rows) Of(c *Call) dissect.Row {
	r.call = c
	return (*row)(r)
}

type row Rows

func (r *row) Cells(s dissect.Selector) []dissect.Cell {
	rows := (*Rows)(r)
	r.cells = r.cells[:0]
	if IsField(s.Name) {
		r.cells = r.call.appendCells(r.cells, rows.ownField(s.Name))
	} else if place := rows.placeOf(s); place >= 0 {
		kept := *rows.keptFor(r.call)
		for i := range kept {
			if int(kept[i].selector) == place {
				r.cells = kept[i].appendCell(r.cells)
			}
		}
	}
	return r.cells
}
