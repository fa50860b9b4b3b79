// Package mend has what is particular to repairing each format.
package mend

import (
	"fmt"
	"io"
	"iter"
	"slices"

	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/rules"
)

// Mender takes the records of one input in turn, and gives each of their octets to
// its [Output], to keep or to reject.
type Mender interface {
	Add(*dissect.Record)
	// Drop rejects a record for a reason of the caller's.
	Drop(record *dissect.Record, rule rules.ID, why string)
	// Close writes whatever ends the file.
	Close()
}

// Input is what a mender may consult, to see what lies ahead and what is usual in it.
type Input struct {
	// Records reads the whole input, apart from the repair.
	Records iter.Seq[*dissect.Record]
	// Rules are its format's.
	Rules []*rules.Set
}

// Action is what was done about a fault.
type Action string

// The actions.
const (
	Mended  Action = "mended"
	Dropped Action = "dropped"
)

// Change is one thing that was done.
type Change struct {
	// Record is as the input numbers it, once any transfer is undone; 0 is the input as a whole.
	Record, Offset int64
	Rule           rules.ID
	Action         Action
	Message        string
	// Rejected counts the octets that it rejects, and Added those that it makes up.
	Rejected, Added int64
	// Lost is how many records of calls may have been lost to the fault.
	Lost int64
}

// Output is where a mender puts its work. Its writers keep their own errors.
type Output struct {
	Kept, Rejected io.Writer
	Report         func(Change)
	// Profile, if set, has the rules whose faults are to be left alone.
	Profile *rules.Profile
}

// place is where a record was.
type place struct{ number, offset int64 }

func placeOf(record *dissect.Record) place { return place{record.Number, record.Offset} }

func (p place) mended(rule rules.ID, format string, args ...any) Change {
	return Change{Record: p.number, Offset: p.offset, Rule: rule, Action: Mended, Message: fmt.Sprintf(format, args...)}
}

func (p place) dropped(rule rules.ID, why string, lost int64) Change {
	return Change{Record: p.number, Offset: p.offset, Rule: rule, Action: Dropped, Message: why, Lost: lost}
}

// reject reports a change, and sets aside the octets that it takes out.
func (o *Output) reject(change Change, octets []byte) {
	o.Rejected.Write(octets)
	change.Rejected = int64(len(octets))
	o.Report(change)
}

// excuses reports whether the profile waives a rule, or makes it less than an error.
func (o *Output) excuses(rule rules.ID) bool {
	if o.Profile == nil {
		return false
	}
	severity, changed := o.Profile.Severities[rule]
	return changed && severity < rules.Error || slices.ContainsFunc(o.Profile.Waivers, func(w rules.Waiver) bool { return w.Rule == rule })
}
