package analyze

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/rules"
)

// Verdict is the outcome of checking an input.
type Verdict string

// The verdicts.
const (
	Pass         Verdict = "pass"
	Fail         Verdict = "fail"
	Inconclusive Verdict = "inconclusive" // no error was found, but too little could be judged
)

// Summary is what a scan found.
type Summary struct {
	File    string
	Format  dissect.Format
	Verdict Verdict
	// Filter is the filter that chose the records, if one did.
	Filter string

	Records     int64
	Judged      int64 // records that gave the rules something to judge
	CallRecords int64 // of those, the ones about a call
	// Unjudged counts the records that hold or may hold our traffic and could not
	// be judged. For a stretch of input that was not read, it is an estimate.
	Unjudged int64
	// UnjudgedBy divides that count by reason, in the order in which they came up.
	UnjudgedBy []dissect.Unjudged
	// Missing counts the messages that a capture's sequence numbers show it to lack, and
	// Messages those that it holds. A filter changes neither, and they change no verdict.
	Missing, Messages int64

	// The findings, by severity; a waived one counts only as Waived.
	Errors, Warnings, Notes, Waived int64

	// Loss is the first finding, not waived, which shows that records are missing.
	Loss *rules.Finding
	// MuchUnjudged says that more was not judged than a pass allows.
	MuchUnjudged bool
	// Doubts are the findings that rule out a pass. They are about the input as a
	// whole, are known only at its end, and are among the counts and the tallies.
	Doubts  []rules.Finding
	Tallies []rules.Tally
	// Remarks are what the reader worked out about the input.
	Remarks []string
	// Err says why the input could not be read to its end.
	Err error
}

// ErrNothingToJudge is why an input that was read to its end is inconclusive.
var ErrNothingToJudge = errors.New("nothing to judge: no datagram, billing block or ISUP message was found or chosen")

// Doubt returns why the findings are not the whole truth about the input, or nil.
func (s *Summary) Doubt() error {
	switch {
	case s.Err != nil || s.Verdict != Inconclusive:
		return s.Err
	case len(s.Doubts) == 0, s.Judged == 0 && s.Doubts[0].Rule != tooManyUnjudged:
		return ErrNothingToJudge
	}
	return errors.New(s.Doubts[0].Message)
}

// MissesTooMany reports whether the capture lacks more than 1% of the messages that were sent.
func (s *Summary) MissesTooMany() bool { return 100*s.Missing > s.Missing+s.Messages }

// FilteredOut reports whether all that keeps the input from a pass is that the filter chose
// none of its records. That is no fault where it chose some in another input.
func (s *Summary) FilteredOut() bool {
	return s.Verdict == Inconclusive && len(s.Doubts) > 0 && s.Doubts[0].Rule == nothingChosen
}

// Shortfall words what the input has held and has not given, for output such as a list
// of calls that would otherwise look whole. It is grave if that cannot be relied on.
func (s *Summary) Shortfall() (reasons []string, grave bool) {
	if s.Loss != nil {
		reasons = append(reasons, s.Loss.Message)
	}
	if s.Unjudged > 0 {
		reasons = append(reasons, fmt.Sprintf("%s could not be read (%s)", dissect.Count(s.Unjudged, "record"), s.whyUnjudged()))
	}
	if s.Missing > 0 {
		reasons = append(reasons, "sequence numbers show "+dissect.Count(s.Missing, "message")+" missing from the capture")
	}
	return reasons, s.Loss != nil || s.MuchUnjudged
}

// Caveats words what must be said wherever the verdict is: "3 not judged (cut
// short)", "filtered by isup.cic == 5". They are safe on a terminal.
func (s *Summary) Caveats() (caveats []string) {
	if s.Unjudged > 0 {
		caveats = append(caveats, fmt.Sprintf("%d not judged (%s)", s.Unjudged, s.whyUnjudged()))
	}
	if s.Missing > 0 {
		caveats = append(caveats, dissect.Count(s.Missing, "message")+" missing from the capture")
	}
	if s.Filter != "" {
		caveats = append(caveats, "filtered by "+dissect.Printable(s.Filter))
	}
	return caveats
}

func (s *Summary) whyUnjudged() string {
	if len(s.UnjudgedBy) == 1 {
		return s.UnjudgedBy[0].Why
	}
	var reasons []string
	for _, part := range s.UnjudgedBy {
		reasons = append(reasons, fmt.Sprintf("%s: %d", part.Why, part.Records))
	}
	return strings.Join(reasons, "; ")
}

func (s *Summary) countRecord(record *dissect.Record) {
	if len(record.Data) == 0 && !record.Carrier {
		return // it only marks the end of a slow input
	}
	s.Records++
	if record.Role != dissect.Bystander {
		s.Judged++
	}
	if record.Role == dissect.CallRecord {
		s.CallRecords++
	}
}

// countMissing asks a reader whose messages have sequence numbers.
func (s *Summary) countMissing(reader dissect.Reader) {
	if numbered, ok := reader.(interface {
		Missing() (missing, captured int64)
	}); ok {
		s.Missing, s.Messages = numbered.Missing()
	}
}

// CountUnjudged adds records that could not be judged.
func (s *Summary) CountUnjudged(unjudged dissect.Unjudged) {
	s.Unjudged += unjudged.Records
	if i := slices.IndexFunc(s.UnjudgedBy, func(u dissect.Unjudged) bool { return u.Why == unjudged.Why }); i >= 0 {
		s.UnjudgedBy[i].Records += unjudged.Records
	} else {
		s.UnjudgedBy = append(s.UnjudgedBy, unjudged)
	}
}

// CountFinding adds a finding to the counts.
func (s *Summary) CountFinding(finding *rules.Finding) {
	if finding.Loss && finding.Waiver == "" && s.Loss == nil {
		s.Loss = new(*finding)
	}
	switch {
	case finding.Waiver != "":
		s.Waived++
	case finding.Severity == rules.Error:
		s.Errors++
	case finding.Severity == rules.Warning:
		s.Warnings++
	default:
		s.Notes++
	}
}
