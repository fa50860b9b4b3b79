package analyze

import (
	"errors"
	"fmt"

	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/rules"
)

const passSpec = "cdrscope, What a pass means"

// doubtRules say why a verdict is inconclusive.
var doubtRules = []*rules.Rule{unreadable, tooManyUnjudged, nothingToJudge, nothingChosen}

var (
	unreadable = &rules.Rule{
		ID: "input.unreadable", Severity: rules.Warning, Incidental: true, Spec: passSpec,
		Requirement: "An input is read to its end, and so is each file in a folder, archive or e-mail that seems to be of our formats.",
		Causes:      "A file that is empty, zeroed or cut short; an archive or a capture of a kind that cdrscope cannot open; Ctrl-C.",
		Exercise:    "Any input.",
	}
	tooManyUnjudged = &rules.Rule{
		ID: "input.unjudged", Severity: rules.Warning, Incidental: true, Spec: passSpec,
		Requirement: "Of the records that hold or may hold our traffic, at most one, or at most 1%, cannot be judged.",
		Causes:      "A link type or a wrapping that cdrscope does not know; a short snap length; damage to the file.",
		Exercise:    "Any input.",
	}
	nothingToJudge = &rules.Rule{
		ID: "input.nothing-to-judge", Severity: rules.Warning, Incidental: true, Spec: passSpec,
		Requirement: "An input holds at least one datagram, billing block or ISUP message.",
		Causes:      "A capture of the wrong interface or port; the wrong file.",
		Exercise:    "Any input.",
	}
	nothingChosen = &rules.Rule{
		ID: "input.nothing-chosen", Severity: rules.Warning, Incidental: true, Spec: passSpec,
		Requirement: "A filter chooses at least one record.",
		Causes:      "A mistake in the filter, or a filter that was meant for another format.",
		Exercise:    "Any input, with a filter.",
	}
)

func doubt(rule *rules.Rule, format string, args ...any) *rules.Finding {
	return &rules.Finding{Rule: rule, Severity: rule.Severity, Spec: rule.Spec, Message: dissect.Printable(fmt.Sprintf(format, args...))}
}

// share is how many of some records could not be judged.
type share struct{ unjudged, of int64 }

func (s *share) add(record *dissect.Record, unjudged int64) {
	s.unjudged += unjudged
	if record.Unjudged.Records > 0 {
		s.of += record.Unjudged.Records
	} else if record.Role != dissect.Bystander {
		s.of++
	}
}

// tooMany reports whether they are more than one record, and more than 1%.
func (s share) tooMany() bool { return s.unjudged > 1 && 100*s.unjudged > s.of }

// coverage is how much of an input could be judged.
type coverage struct {
	whole, chosen share
	anyChosen     bool
}

// add takes in a record, and reports whether it counts as unjudged. One that a
// filter left out does if nothing is known of it, as it might have matched.
func (c *coverage) add(record *dissect.Record, chosen bool) bool {
	unjudged := record.Unjudged.Records
	if chosen {
		c.chosen.add(record, unjudged)
		c.anyChosen = true
	} else if record.Role != dissect.Bystander {
		unjudged = 0
	}
	c.whole.add(record, unjudged)
	return unjudged > 0
}

// doubt returns why an input in which no error was found cannot pass, or nil.
func (c *coverage) doubt(s *Summary) *rules.Finding {
	for _, part := range []share{c.whole, c.chosen} {
		if part.tooMany() {
			return doubt(tooManyUnjudged, "%d of %s could not be judged (%s); a pass allows one, or 1%%",
				part.unjudged, dissect.Count(part.of, "record"), s.whyUnjudged())
		}
	}
	switch {
	case s.Filter != "" && !c.anyChosen:
		return doubt(nothingChosen, "the filter chose no record, so nothing was judged")
	case s.Judged == 0:
		return doubt(nothingToJudge, "%v", ErrNothingToJudge)
	}
	return nil
}

// conclude gives a summary its verdict and, at the end of the input, its doubts.
func (s *Summary) conclude(c *coverage, options *Options, ended bool) {
	failed := s.Errors > 0 ||
		s.Judged > 0 && (options.FailOn == rules.Warning && s.Warnings > 0 || options.FailOn == rules.Note && s.Warnings+s.Notes > 0)
	s.MuchUnjudged = c.whole.tooMany() && !options.Profile.Waives(tooManyUnjudged.ID)
	var found *rules.Finding
	if s.Err != nil {
		found = doubt(unreadable, "%v", s.Err)
		if errors.Is(s.Err, dissect.ErrInterrupted) {
			found.Lower(rules.Note) // it is how a live line ends
		}
	} else if !failed {
		found = c.doubt(s)
	}
	if found != nil {
		// An engine of its own leaves the scan's as it was, for the next summary.
		engine := rules.NewEngine(options.Profile)
		*found = engine.Admit(*found)
		found.File = s.File
		if ended {
			engine.Count(found)
			s.CountFinding(found)
			s.Doubts, s.Tallies = []rules.Finding{*found}, engine.Tallies()
		}
	}
	switch {
	case failed || s.Errors > 0:
		s.Verdict = Fail
	case s.Err != nil || s.Judged == 0 || found != nil && found.Waiver == "":
		s.Verdict = Inconclusive
	default:
		s.Verdict = Pass
	}
}

// Unread returns the summary of an input that could not be scanned at all.
func Unread(name string, why error) Summary {
	summary := Summary{File: name, Format: "unknown", Err: why}
	summary.conclude(&coverage{}, &Options{}, true)
	return summary
}
