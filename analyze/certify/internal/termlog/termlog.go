// Package termlog reads a terminal's log: a table, JSON or key=value lines, with headings and
// values in the vendor's own spelling.
//
//	log     = a [table] | JSON objects, alone or in one list | lines of key=value, perhaps in syslog
//	heading = a field's name, label or synonym, or what a profile maps; else the column's content tells
//	integer = a word of the field's [dissect.Def] | decimal, hex or binary, one notation to a column
//
// Lines that are no rows are counted. What could be read in two ways is refused.
package termlog

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/cdrscope/cdrscope/corpus/vectors"
	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/table"
)

// Log is the part of a log that the vectors can judge.
type Log struct {
	Columns []Column
	Rows    []Row
	// Ignored lists the headings that are of no column.
	Ignored []string
	// Passed counts the lines that are no rows.
	Passed table.Tally
}

// Has reports whether the log has the column of a name.
func (l *Log) Has(name string) bool {
	return slices.ContainsFunc(l.Columns, func(column Column) bool { return column.Name == name })
}

// Column is one of the vectors' columns that the log has.
type Column struct {
	vectors.Column
	Heading string // as the log has it
	Label   string // "originating number"
	// Worded says that the log gives names in place of numbers.
	Worded bool
	// Unzoned says that the log's times were taken for UTC for want of a zone.
	Unzoned bool
	// ByContent says that the heading is unknown, and the cells showed the field.
	ByContent bool
}

// Row has a cell for each of the log's Columns.
type Row struct {
	Line  int
	Cells []Cell
}

// Cell is one value in a log.
type Cell struct {
	Raw string
	// Blank says that the cell is empty, or a word for no value such as "n/a".
	Blank bool
	// Readings are what it can mean, spelled as the manifest would: mostly one,
	// but a name may stand for several numbers.
	Readings []string
	// Types, if there are any, are the only types of message that have such a word.
	Types []string

	value  string // Raw, or what the profile puts in its place
	worded bool
}

// Unreadable reports whether the cell holds something that is not of its kind.
func (c Cell) Unreadable() bool { return !c.Blank && len(c.Readings) == 0 }

// Read reads the columns of a set of vectors, which fields describe. A log with
// no content has no columns and no rows.
func Read(r io.Reader, set *vectors.Set, fields []*dissect.Def, layout table.Layout) (*Log, error) {
	known := newVocabulary(set.Columns, fields, layout.Columns)
	g, err := open(r, known, layout)
	if err != nil || len(g.headings) == 0 {
		return &Log{}, err
	}
	places, err := known.Place(g.headings, func(one, other int) bool { return slices.Equal(g.column(one), g.column(other)) })
	if err != nil {
		return nil, err
	}
	reader := columnReader{grid: g, set: set, known: known, places: places, layout: layout,
		used: make([]bool, len(g.headings)), byContent: map[string]bool{}}
	reader.placeByContent()
	return reader.read()
}

// columnReader turns a grid's text into values.
type columnReader struct {
	*grid
	set       *vectors.Set
	known     *vocabulary
	places    map[string]int // of each field among the headings
	layout    table.Layout
	used      []bool
	byContent map[string]bool
}

func (r *columnReader) read() (*Log, error) {
	log := &Log{Passed: r.passed}
	for _, row := range r.rows {
		log.Rows = append(log.Rows, Row{Line: row.Line})
	}
	for _, wanted := range r.set.Columns {
		column := Column{Column: wanted, Label: r.known.label(wanted.Name), ByContent: r.byContent[wanted.Name]}
		cells, err := r.cellsOf(&column)
		if err != nil {
			return nil, err
		}
		if cells != nil {
			log.Columns = append(log.Columns, column)
		}
		for i, cell := range cells {
			log.Rows[i].Cells = append(log.Rows[i].Cells, cell)
		}
	}
	if len(log.Columns) == 0 {
		return nil, r.known.noHeader()
	}
	for i, heading := range r.headings {
		if !r.used[i] && heading != "" {
			log.Ignored = append(log.Ignored, heading)
		}
	}
	isEmpty := func(row Row) bool {
		return !slices.ContainsFunc(row.Cells, func(cell Cell) bool { return !cell.Blank })
	}
	for _, row := range log.Rows {
		if isEmpty(row) {
			log.Passed.Add("with nothing in the columns that are judged", row.Line)
		}
	}
	log.Rows = slices.DeleteFunc(log.Rows, isEmpty)
	return log, cmp.Or(r.checkForm(log), r.checkDiscards())
}

func (r *columnReader) has(field string) bool {
	_, placed := r.places[field]
	return placed
}

// take returns the heading and the text of a field's column, if there is one.
func (r *columnReader) take(field string) (heading string, texts []string) {
	at, placed := r.places[field]
	if !placed {
		return "", nil
	}
	r.used[at] = true
	return r.headings[at], r.column(at)
}

// cellsOf returns nil if the log lacks the column.
func (r *columnReader) cellsOf(column *Column) ([]Cell, error) {
	var texts []string
	column.Heading, texts = r.take(column.Name)
	var mask uint32
	field := column.Name
	if texts != nil && column.Name == r.known.stamp {
		if err := r.checkRivalStamp(column.Heading, texts); err != nil {
			return nil, err
		}
	}
	if texts == nil && column.Name == r.known.stamp {
		column.Heading, texts = r.joinStamp()
	} else if octet, bit := r.known.octetOf(column.Name); texts == nil && bit != 0 {
		column.Heading, texts = r.take(octet)
		field, mask = octet, bit
	}
	if texts == nil {
		return nil, nil
	}
	cells := r.cellsFrom(field, texts)
	err := r.interpret(column, cells, mask)
	if fault, isFault := errors.AsType[*table.CellError](err); isFault {
		return nil, fmt.Errorf("line %d, column %q: %w", r.rows[fault.Row].Line, column.Heading, fault)
	}
	return cells, nil
}

// interpret gives the cells their readings. The error is a *table.CellError.
func (r *columnReader) interpret(column *Column, cells []Cell, mask uint32) (err error) {
	switch column.Kind {
	case vectors.Integer:
		column.Worded = readIntegers(cells, r.known.defs[column.Name], mask)
	case vectors.Digits:
		err = readDigits(cells)
		if err == nil && r.inWorkbook {
			sent, _ := r.valuesSent(column.Name)
			err = checkZeros(cells, sent)
		}
	case vectors.Time:
		column.Unzoned, err = readTimes(cells, r.layout)
	case vectors.Text:
		readTexts(cells)
	}
	return err
}

func (r *columnReader) cellsFrom(field string, texts []string) []Cell {
	cells, translate := make([]Cell, len(texts)), r.layout.Translator(field)
	for i, text := range texts {
		value := translate(text)
		cells[i] = Cell{Raw: text, value: value, Blank: table.IsBlank(value)}
	}
	return cells
}
