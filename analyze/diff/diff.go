// Package diff compares the records of two inputs. It aligns them first, so
// that one lost record is one difference, then names the fields that changed.
package diff

import (
	"iter"

	"github.com/cdrscope/cdrscope/analyze"
	"github.com/cdrscope/cdrscope/dissect"
)

// Change is how a record differs.
type Change string

// The kinds of difference.
const (
	Removed Change = "removed" // only in the first input
	Added   Change = "added"   // only in the second
	Changed Change = "changed"
)

// Difference is a record that the inputs do not share.
type Difference struct {
	Change Change
	A, B   *Record // nil on the side that lacks it
	Fields []Field // of a changed record
}

// Record identifies a record of one input.
type Record struct {
	File    string
	Number  int64
	Summary string
}

// Field is a field that changed. A side that lacks it has no value and an empty display.
type Field struct {
	*dissect.Def
	A, B *Reading
}

// Reading is one field's content. Records that have the same mostly share it.
type Reading struct {
	Value   dissect.Value
	Display string
	def     *dissect.Def
}

// Totals counts a comparison's records.
type Totals struct {
	Same, Changed, Removed, Added int64
	// Adrift says that the inputs had nothing in common for longer than can be
	// held, and were not seen to meet again. Their records were then compared in
	// order, so some may be reported as different which only moved.
	Adrift bool
}

// Differ reports whether there was any difference.
func (t Totals) Differ() bool { return t.Changed+t.Removed+t.Added > 0 }

// Comparison is the comparing of two inputs.
type Comparison struct {
	a, b   *side
	totals Totals
	// parted says that looking ahead has found nothing more in common.
	parted bool
	// least is how alike two records must be to be paired, until the next match.
	least   float64
	changed []Field // room for [Comparison.changes]
}

// Compare starts to compare two runs of scans, each yielded at every one of its
// records, and reads the first record of both. Ignore names fields, or prefixes
// such as "sctp", that are not to count. The caller must Close the comparison.
func Compare(a, b iter.Seq[*analyze.Scan], ignore []string) *Comparison {
	scope := newScope(ignore)
	return &Comparison{a: newSide(a, scope), b: newSide(b, scope), least: leastLikeness}
}

// LookAheadIn gives the comparison a second run of each input's scans, with which
// it finds its place after a gap of any length, in little memory. They are read
// only if there is such a gap. Without them, it bridges some 30,000 datagrams.
func (c *Comparison) LookAheadIn(a, b iter.Seq[*analyze.Scan]) {
	c.a.ahead, c.b.ahead = newLookahead(a, c.a.scope), newLookahead(b, c.b.scope)
}

// Close lets go of the inputs.
func (c *Comparison) Close() {
	c.a.close()
	c.b.close()
}

// Totals returns the counts so far.
func (c *Comparison) Totals() Totals { return c.totals }
