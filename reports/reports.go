// Package reports holds what the renderers in its subpackages share. None of
// them knows a protocol: they draw on the record model and on findings alone.
//
// Renderers do not return write errors. Give them a writer that keeps its first
// error, as a [bufio.Writer] does, and ask that.
package reports

import (
	"fmt"
	"strings"

	"github.com/cdrscope/cdrscope/analyze"
	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/rules"
)

// Check renders the outcome of checking inputs, one after another.
type Check interface {
	// Finding reports a finding of the current input.
	Finding(finding *rules.Finding)
	// Summary ends the current input.
	Summary(summary *analyze.Summary)
	// Skipped reports a file in a folder or archive that is none of our formats.
	Skipped(file string, why error)
	// Unreadable reports an input that could not be checked at all.
	Unreadable(file string, why error)
	// Close ends the report.
	Close()
}

// Abridged is a [Check] that may leave findings out.
type Abridged interface {
	// ShowAll has it show every further finding of the current input.
	ShowAll()
}

// Related words the records on which a finding rests, as in
// "record 4, other.bin record 9". It gives "" if there are none.
func Related(finding *rules.Finding) string {
	var places []string
	for _, other := range finding.Related {
		place := fmt.Sprint("record ", other.Record)
		if other.File != "" && other.File != finding.File {
			place = dissect.Printable(other.File) + " " + place
		}
		places = append(places, place)
	}
	return strings.Join(places, ", ")
}

// Records renders the current record of a scan.
type Records interface {
	Record(scan *analyze.Scan)
}

// Table takes rows of values, under the header that it was made with.
type Table interface {
	Row(values []dissect.Value)
}

// Columns returns a renderer of a row of a table for each message, with the named fields' values.
func Columns(table Table, names []string) Records { return &columns{table: table, names: names} }

type columns struct {
	table  Table
	names  []string
	values []dissect.Value
}

func (c *columns) Record(scan *analyze.Scan) {
	for row := range scan.Rows() {
		c.values = dissect.AppendColumns(c.values[:0], row, c.names)
		c.table.Row(c.values)
	}
}
