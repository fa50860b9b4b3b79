// Package calltable says what each row of a table tells of a call. The table may be a
// mediation system's, a partner's, or cdrscope's own list of calls.
package calltable

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/cdrscope/cdrscope/dissect/table"
)

// sampleSize is how many rows are read to learn how the columns are written.
const sampleSize = 2000

// ErrNoTable says that the input does not seem to be a table of calls at all.
var ErrNoTable = errors.New("it is not a table of calls")

// Reader yields a table's calls.
type Reader struct {
	rows     *table.Reader
	sample   []sampled          // the rows not yet given out
	columns  map[string]*Column // by field
	protocol *Column            // only in our own list of calls

	unit          time.Duration // of a bare duration
	wholeDuration bool          // the durations show no fractions

	isLocal         bool // a profile gives the zone of its times
	order           order
	hasRepeatedHour bool
}

type sampled struct {
	row table.Row
	err error
}

// Column is a column that is read.
type Column struct {
	Field, Heading string
	At             int // among a row's cells

	translate func(string) string
	times     *table.Times
	dates     *Column // if the column has only times of day
}

// in returns "" for a cell that has no value, and for a column that the table lacks.
func (c *Column) in(row *table.Row) string {
	if c == nil {
		return ""
	}
	if text := c.translate(row.Cell(c.At)); !table.IsBlank(text) {
		return text
	}
	return ""
}

// Open reads the header and the first rows of UTF-8 text. The error is ErrNoTable, which
// may be wrapped in a reason, or else says what is wrong with the table.
func Open(text io.Reader, layout table.Layout) (*Reader, error) {
	known := vocabulary(layout)
	rows, err := table.Open(text, known, layout)
	if errors.Is(err, table.ErrNoHeader) {
		return nil, ErrNoTable
	} else if err != nil {
		return nil, err
	}
	r := &Reader{rows: rows, columns: map[string]*Column{}}
	for len(r.sample) < sampleSize && err == nil {
		var s sampled
		s.row, s.err = r.readRow()
		r.sample = append(r.sample, s)
		if _, isOfRow := errors.AsType[*table.RowError](s.err); !isOfRow {
			err = s.err
		}
	}
	places, err := known.Place(rows.Headings, r.areAlike)
	if err != nil {
		return nil, err
	}
	// Of a duration in two units, as in our own list, the finer is read.
	for at, heading := range rows.Headings {
		m, _ := known.Meaning(rows.Headings, at)
		chosen, _ := known.Meaning(rows.Headings, places[duration])
		if m == chosen && m.Field == duration && unitOf(heading) < unitOf(rows.Headings[places[duration]]) {
			places[duration] = at
		}
	}
	for field, at := range places {
		r.columns[field] = &Column{Field: field, Heading: rows.Headings[at], At: at, translate: layout.Translator(field)}
	}
	if isOwnList(rows.Headings) {
		r.protocol = &Column{At: slices.Index(rows.Headings, "protocol"), translate: strings.ToLower}
	}
	if err := cmp.Or(r.learnTimes(layout), r.checkColumns()); err != nil {
		return nil, err
	}
	r.learnDurations()
	r.learnRoutes()
	r.isLocal = layout.Zone != nil
	return r, nil
}

// readRow passes over a row that has no digit, such as one of units.
func (r *Reader) readRow() (table.Row, error) {
	for {
		row, err := r.rows.Next()
		if err != nil || strings.ContainsAny(row.Text, "0123456789") {
			return row, err
		}
		r.rows.Passed.Add("without a figure", row.Line)
	}
}

// areAlike reports whether two columns hold the same, if only in different units.
func (r *Reader) areAlike(one, other int) bool {
	return unitOf(r.rows.Headings[one]) != unitOf(r.rows.Headings[other]) ||
		!slices.ContainsFunc(r.sample, func(s sampled) bool { return s.err == nil && s.row.Cell(one) != s.row.Cell(other) })
}

func unitOf(heading string) time.Duration {
	_, unit := table.CutUnit(heading)
	return cmp.Or(unit, time.Second)
}

func (r *Reader) has(field string) bool { return r.columns[field] != nil }

func (r *Reader) checkColumns() error {
	const cure = "; its headings are %q: say what they hold under 'columns' in a profile"
	switch headings := strings.Join(r.rows.Headings, ", "); {
	case !r.has(start) && !r.has(answer) && !(r.has(end) && r.has(duration)):
		return fmt.Errorf("%w, as no column gives the time at which a call began"+cure, ErrNoTable, headings)
	case !slices.ContainsFunc([]string{calling, dialed, called, translated, circuit}, r.has):
		return fmt.Errorf("no column gives a number or a circuit to match a call by"+cure, headings)
	case !r.has(duration) && !(r.has(answer) && r.has(end)):
		return fmt.Errorf("no column gives a call's duration, nor do two give its answer and its end"+cure, headings)
	}
	return nil
}

// sampleOf returns what read finds in the sample's rows, and on which lines.
func (r *Reader) sampleOf(read func(*table.Row) string) (texts []string, lines []int) {
	for _, s := range r.sample {
		if text := read(&s.row); s.err == nil && text != "" {
			texts, lines = append(texts, text), append(lines, s.row.Line)
		}
	}
	return texts, lines
}

// Columns returns the columns that are read, in the order of [Fields].
func (r *Reader) Columns() (columns []*Column) {
	for _, field := range Fields() {
		if r.has(field) {
			columns = append(columns, r.columns[field])
		}
	}
	return columns
}

// String words how the columns are read: `start, "A number" as calling`.
func (r *Reader) String() string {
	var read []string
	for _, c := range r.Columns() {
		if short := strings.TrimPrefix(c.Field, Prefix); table.Plain(c.Heading) == table.Plain(short) || c.Heading == c.Field {
			read = append(read, short)
		} else {
			read = append(read, fmt.Sprintf("%q as %s", c.Heading, short))
		}
	}
	return strings.Join(read, ", ")
}

// Passed counts the lines so far that were not given as rows.
func (r *Reader) Passed() table.Tally { return r.rows.Passed }

// Next returns the next call, a *[table.RowError], or io.EOF. Reading may go on after a
// RowError, whose call has its row and the times that could be read.
func (r *Reader) Next() (c Call, err error) {
	if len(r.sample) == 0 {
		c.Row, err = r.readRow()
	} else {
		c.Row, err, r.sample = r.sample[0].row, r.sample[0].err, r.sample[1:]
	}
	if err != nil {
		return c, err
	}
	if err := r.read(&c); err != nil {
		return c, &table.RowError{Line: c.Row.Line, Why: err.Error()}
	}
	return c, nil
}

// isOwnList reports whether headings are those that the calls command writes.
func isOwnList(headings []string) bool {
	return slices.Contains(headings, "protocol") && slices.Contains(headings, "file") && slices.Contains(headings, "record")
}
