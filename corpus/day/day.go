// Package day simulates a tandem switch: it writes the records of some calls, and a
// capture of the same calls, with faults planted in the records.
//
// The traffic is made to be hard to match. A third of it goes to one toll-free number,
// which is translated. One PBX makes a tenth, and some callers have no number. Callers
// dial again when the line is busy, some calls find their first route congested, and
// the circuit that was freed last is seized first.
package day

import (
	"bufio"
	"cmp"
	"io"
	"time"

	"github.com/cdrscope/cdrscope/corpus/ss7"
	"github.com/cdrscope/cdrscope/rules"
)

// Opening is when every day begins, by the capture's clock.
var Opening = time.Date(2008, time.March, 18, 14, 0, 0, 0, time.UTC)

// Records is the form that the switch's records take.
type Records uint8

// The forms.
const (
	EndOfCall      Records = iota // a billing file with a block for each call
	Events                        // a billing file with a block for each event
	Table                         // a CSV in whole seconds, with no point codes
	Advantage800                  // a feed
	CallManagement                // a feed
)

// Legs says which of each call's two legs the probe sees.
type Legs uint8

// The choices.
const (
	Both Legs = iota
	Incoming
	Outgoing
)

// Day says what to simulate. The same Day always gives the same octets.
type Day struct {
	Seed uint64
	// Length is for how long calls begin, and Rate how many in a second. The capture
	// starts a little late, and stops when the last has begun. The records have them all.
	Length time.Duration
	Rate   float64
	// Dialler is the percentage of the calls that go from one number to one other, and
	// Message, if it is not 0, how long each of those lasts once it is answered.
	Dialler int
	Message time.Duration

	Records Records
	Legs    Legs
	// OwnChannels numbers a billing file's bearer channels otherwise than the circuits.
	OwnChannels bool
	// Offset is how far the switch's clock is ahead at the opening, and Drift how much
	// it gains in an hour. Step is by how much it is set forward halfway.
	Offset, Drift, Step time.Duration

	// FaultEvery plants a fault in one of so many answered calls, if it is not 0. The
	// kinds take turns, as far as the form of the records can show them.
	FaultEvery int
	// LoseEvery drops one of so many frames from the capture, if it is not 0.
	LoseEvery int
}

// Sample is the day in the samples folder: six minutes, with false records in its billing file.
var Sample = Day{Seed: 3, Length: 6 * time.Minute, Rate: 0.12, Offset: 41300 * time.Millisecond, FaultEvery: 3}

// Fault is a finding that a day should give.
type Fault struct {
	Rule rules.ID
	// Calling is the number that was signalled, or for a call that was not, recorded.
	Calling string
	// Start is when the call was set up, by the capture's clock.
	Start time.Time
	// Excess is the time billed less the time signalled.
	Excess time.Duration
	// Crowded says that the caller makes many calls at once.
	Crowded bool
}

// lateStart is how much of the day the capture misses.
const lateStart = 10 * time.Second

// Write writes the day's two files, and returns its faults in order of time.
func (d Day) Write(records, capture io.Writer) ([]Fault, error) {
	out := bufio.NewWriter(records) // it keeps the first error for Flush
	s := newSimulation(d, out)
	frames := func(yield func(ss7.Frame) bool) {
		number := 0
		for frame := range ss7.OnM3UA(s.signals) {
			number++
			if (d.LoseEvery == 0 || number%d.LoseEvery != 0) && !yield(frame) {
				return
			}
		}
	}
	err := ss7.WriteFrames(capture, frames)
	return s.faults, cmp.Or(err, out.Flush())
}

// clock returns what the switch's clock shows at a time. A call is timed by the clock
// as it was set when the call began.
func (d Day) clock(at, began time.Time) time.Time {
	if at.IsZero() {
		return at
	}
	if began.Sub(Opening) >= d.Length/2 {
		at = at.Add(d.Step)
	}
	return at.Add(d.Offset + time.Duration(float64(d.Drift)*at.Sub(Opening).Hours()))
}
