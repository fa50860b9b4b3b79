// Package repair writes a feed or a billing file again without its faults, as far as
// that changes no call. It streams, and checks what it writes as it goes.
package repair

import (
	"bytes"
	"errors"
	"io"

	"github.com/cdrscope/cdrscope/analyze"
	"github.com/cdrscope/cdrscope/analyze/repair/mend"
	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/call"
	"github.com/cdrscope/cdrscope/rules"
)

// Why nothing is written.
var (
	ErrNoMender     = errors.New(`only feeds and billing files can be repaired; "cdrscope extract" writes the sound frames of a capture to a new file`)
	ErrBitsLost     = errors.New("no record can be trusted, even one whose checksums hold")
	ErrNothingSound = errors.New("none of its records can be saved")
)

// Output is where a repair goes.
type Output struct {
	Name           string // of the mended file
	Kept, Rejected io.Writer
	Report         func(mend.Change)
}

// Result is what a repair did. The input's octets and Added come to Written, Rejected and Removed.
type Result struct {
	Mended, Dropped int64 // changes
	// Calls counts those in the output, and Lost the records of calls that may not be.
	Calls, Lost int64

	Written, Rejected int64
	// Added counts the octets that were made up or put back, and Removed those that a transfer had added.
	Added, Removed int64

	// Check is that of the output, and Remaining its first [MaxRemaining] errors.
	Check     analyze.Summary
	Remaining []rules.Finding
	// Unread says why the input could not be read to its end. All before is repaired.
	Unread error
	// Remarks are those on the input, such as what was passed over in a paste.
	Remarks []string
}

// MaxRemaining is how many errors a result quotes.
const MaxRemaining = 20

// Repair mends one input. Of the options, it heeds the format and the profile.
// If it fails, what it has written is to be thrown away.
func Repair(input *analyze.Surveyed, options analyze.Options, out Output) (*Result, error) {
	options = analyze.Options{Format: options.Format, Profile: options.Profile}
	source, err := open(input, options)
	if err != nil {
		return nil, err
	}
	defer source.close()
	r := &repairer{source: source, out: out}
	for _, t := range r.transfers {
		if t.Undoable {
			r.report(mend.Change{Rule: t.Finding.Rule.ID, Action: mend.Mended, Message: t.Claim + ": undid that"})
		}
	}
	format := r.scan.Descriptor()
	r.mender = format.Mender(mend.Input{Records: records(input, options), Rules: format.Rules},
		&mend.Output{Kept: &r.mended, Rejected: out.Rejected, Report: r.report, Profile: options.Profile})

	options.Calls = call.NewTracker(call.Options{})
	check, err := analyze.Open(&analyze.Input{Name: out.Name, Data: io.TeeReader(r, out.Kept)}, options)
	if errors.Is(err, analyze.ErrEmpty) || errors.Is(err, analyze.ErrUnrecognised) {
		return nil, ErrNothingSound
	} else if err != nil {
		return nil, err
	}
	r.noteErrors(check.InputFindings())
	for check.Next() {
		r.noteErrors(check.Findings())
		for _, update := range check.Track(options.Calls) {
			if update.Call != nil && update.Call.First == update.Ref && !update.Call.Copy {
				r.Calls++
			}
		}
	}
	r.Check, r.Unread, r.Remarks = check.Summary(), r.scan.Err(), r.scan.Summary().Remarks
	if r.Unread != nil {
		r.Lost = max(r.Lost, 1)
	}
	for _, t := range r.transfers {
		r.Added, r.Removed = r.Added+t.Restored, r.Removed+t.Removed
	}
	return &r.Result, check.Err()
}

// repairer is a reader of the mended file.
type repairer struct {
	Result
	*source
	out    Output
	mender mend.Mender
	mended bytes.Buffer
	ended  bool
}

func (r *repairer) Read(into []byte) (int, error) {
	for r.mended.Len() < len(into) && !r.ended {
		r.ended = !r.scan.Next()
		if r.ended {
			r.mender.Close()
		} else {
			r.add(r.scan.Record())
		}
	}
	n, err := r.mended.Read(into)
	r.Written += int64(n)
	return n, err
}

func (r *repairer) add(record *dissect.Record) {
	if len(r.transfers) == 0 {
		r.mender.Add(record)
		return
	}
	last := &r.transfers[len(r.transfers)-1]
	start, end := record.Offset, record.Offset+int64(len(record.Data))
	damage, lostOctets := last.Damage(start, end)
	if !lostOctets {
		r.mender.Add(record)
		return
	}
	rule, octets := last.Finding.Rule.ID, dissect.Count(damage.Lost, "octet")
	if !damage.Restored || damage.Start != start || damage.End != end {
		r.mender.Drop(record, rule, "lost "+octets+", which could be put back in more than one way")
		return
	}
	r.report(mend.Change{Record: record.Number, Offset: start, Rule: rule, Action: mend.Mended, Message: "put back " + octets + ", in the only way there is"})
	r.mender.Add(record)
}

func (r *repairer) report(change mend.Change) {
	if change.Action == mend.Dropped {
		r.Dropped++
	} else {
		r.Mended++
	}
	r.Lost, r.Rejected, r.Added = r.Lost+change.Lost, r.Rejected+change.Rejected, r.Added+change.Added
	r.out.Report(change)
}

func (r *repairer) noteErrors(findings []rules.Finding) {
	for _, finding := range findings {
		if finding.Severity == rules.Error && finding.Waiver == "" && len(r.Remaining) < MaxRemaining {
			r.Remaining = append(r.Remaining, finding)
		}
	}
}
