package dissect

import (
	"slices"
	"strings"
)

// Row is a record, a call or a finding: anything that gives typed values by the name of
// a field. Filters, columns and groups are written on it, and so mean the same for each.
type Row interface {
	// Cells returns the row's values for a selector, in order. They are valid until the
	// next call, and must not be changed.
	Cells(Selector) []Cell
}

// Selector is what is asked of a row, or searched for in a record.
type Selector struct {
	// Name is a field's name or alias.
	Name string
	// Family asks for a protocol: the outermost fields under the name, as "isup" and
	// "isup.cic" are under "isup".
	Family bool
}

// Cell is one value of a row.
type Cell struct {
	Def    *Def
	Value  Value
	Octets []byte
	// Field is where the value stands in a record. Once that is gone, Shown may have its display.
	Field Field
	Shown string
	// Attempt is, in a call, the refused attempt that alone has the value, from 1.
	Attempt int
	// Attempts are all the refused attempts that have the value, whether or not the call has.
	Attempts Attempts
}

// AddCell appends a cell, and returns it to be filled in. That is much quicker than
// copying in one that has just been built.
func AddCell(cells []Cell, def *Def) ([]Cell, *Cell) {
	cells = slices.Grow(cells, 1)[:len(cells)+1]
	cell := &cells[len(cells)-1]
	*cell = Cell{Def: def}
	return cells, cell
}

// Attempts is a set of a call's refused attempts, by their numbers from 1 to 64.
type Attempts uint64

// With returns the set and one more attempt.
func (a Attempts) With(attempt int) Attempts { return a | 1<<(attempt-1) }

// Has reports whether an attempt is in the set.
func (a Attempts) Has(attempt int) bool { return a&(1<<(attempt-1)) != 0 }

// Display words the value for people, or gives "" if its wording was not kept.
func (c *Cell) Display() string {
	if c.Field.Exists() {
		return c.Field.Display()
	}
	return c.Shown
}

// Printed returns the value as a column has it.
func (c *Cell) Printed() Value {
	if c.Def.Worded {
		return OfString(c.Def.Names[c.Value.Int])
	}
	return c.Value
}

// Column returns a row's value for a field. Several give one string, with commas between.
func Column(row Row, name string) Value { return joinCells(row.Cells(Selector{Name: name})) }

// AppendColumns appends a row's [Column] for each of some fields.
func AppendColumns(columns []Value, row Row, names []string) []Value {
	for _, name := range names {
		if cells := row.Cells(Selector{Name: name}); len(cells) == 1 && !cells[0].Def.Worded {
			columns = append(columns, cells[0].Value)
		} else {
			columns = append(columns, joinCells(cells))
		}
	}
	return columns
}

func joinCells(cells []Cell) (column Value) {
	var joined []byte // stays nil while there is at most one value
	for i := range cells {
		switch value := cells[i].Printed(); {
		case value.Kind == NoValue:
		case column.Kind == NoValue:
			column = value
		case joined == nil:
			joined = value.AppendLocal(append(column.AppendLocal(nil), ','))
		default:
			joined = value.AppendLocal(append(joined, ','))
		}
	}
	if joined != nil {
		return OfString(string(joined))
	}
	return column
}

// ProtocolOctets defines the cells that a selector of a family gives.
var ProtocolOctets = &Def{Type: Group}

// AppendCells appends the view's values for a selector. UNDEFINED content has none.
func (v View) AppendCells(cells []Cell, s Selector) []Cell {
	if s.Family && v.isWholly(s.Name) {
		return append(cells, Cell{Def: ProtocolOctets, Octets: v.Record.Data})
	}
	v.each(s, func(f Field) bool {
		switch def := f.Def(); {
		case def.Type == Undefined:
		case s.Family:
			cells = append(cells, Cell{Def: ProtocolOctets, Octets: f.Octets()})
		default:
			var cell *Cell
			cells, cell = AddCell(cells, def)
			cell.Value, cell.Octets, cell.Field = f.Value(), f.Octets(), f
		}
		return true
	})
	return cells
}

// isWholly reports whether the whole record is of a protocol. A datagram is of both its
// framing's and its feed's, while a frame only carries protocols.
func (v View) isWholly(protocol string) (is bool) {
	switch r := v.Record; {
	case protocol == frameFamily:
		return true
	case r.Carrier || protocol == anywhere || strings.Contains(protocol, "."):
		return false
	case string(r.Protocol) == protocol:
		return true
	}
	v.each(Selector{protocol, true}, func(Field) bool {
		is = true
		return false
	})
	return is
}
