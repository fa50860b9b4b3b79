package html

import (
	"errors"
	"fmt"
	"slices"

	"github.com/cdrscope/cdrscope/analyze"
	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/reports/internal/figures"
	"github.com/cdrscope/cdrscope/rules"
)

// errWithheld stands on a redacted page for a reason, which may quote an input.
var errWithheld = errors.New("the reason is left out of a redacted report")

// CopyOf says that the part is of a redacted copy, and goes before [Input.End]. The part
// has the original's verdict, and tells where the findings differ. It takes only
// counts from the original, and never its words.
func (in *Input) CopyOf(original analyze.Summary) { in.original = &original }

// keepOriginalVerdict mends the facts of a copy, while they still have their tallies. It
// returns what must be said of the findings that only the copy has.
func (in *Input) keepOriginalVerdict() (caveats []string) {
	s, original := &in.facts.Summary, in.original
	for _, was := range original.Tallies {
		is := tallyOf(s.Tallies, was.Rule.ID)
		if lost := was.Failed - is.Failed; lost > 0 {
			in.addLost(was, lost)
		}
	}
	for _, is := range s.Tallies {
		if gained := is.Failed - tallyOf(original.Tallies, is.Rule.ID).Failed; gained > 0 {
			caveats = append(caveats, fmt.Sprintf("%s of %s would not stand without the redaction, and the verdict leaves that out",
				figures.Count(gained, "finding"), is.Rule.ID))
		}
	}
	if unread := original.Unjudged - s.Unjudged; unread > 0 {
		s.Unjudged, s.UnjudgedBy = original.Unjudged, append(s.UnjudgedBy, dissect.Unjudged{Why: "unreadable, and not in the redacted copy", Records: unread})
	}
	s.Verdict, s.Errors, s.Warnings, s.Notes, s.Waived = original.Verdict, original.Errors, original.Warnings, original.Notes, original.Waived
	return caveats
}

// addLost lists a rule's findings that the copy does not show.
func (in *Input) addLost(was rules.Tally, lost int64) {
	finding := rules.Finding{Rule: was.Rule, Severity: was.Severity, Spec: was.Spec}
	if !slices.Contains(analyze.Rules(), was.Rule) { // a profile's own, with its author's words
		finding.Rule, finding.Spec = &rules.Rule{ID: was.Rule.ID, Requirement: "A rule of the profile."}, ""
	}
	finding.Message = fmt.Sprintf("redaction hides %s of this rule: %s", figures.Count(lost, "finding"), finding.Rule.Requirement)
	in.addWholeFindings([]rules.Finding{finding})
	in.report.rules.rows[breach{finding.Rule, finding.Mark()}].Count += lost - 1
}

func tallyOf(tallies []rules.Tally, id rules.ID) rules.Tally {
	if i := slices.IndexFunc(tallies, func(t rules.Tally) bool { return t.Rule.ID == id }); i >= 0 {
		return tallies[i]
	}
	return rules.Tally{}
}
