package html

import (
	"cmp"
	"maps"
	"slices"

	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/rules"
)

// maxReasons is how many different reasons for waiving one rule are listed.
const maxReasons = 5

// ruleTable counts the findings of all the inputs, by rule and mark.
type ruleTable struct{ rows map[breach]*ruleRow }

// ruleRow is one line of "Findings by rule".
type ruleRow struct {
	Rule    *rules.Rule
	Mark    rules.Mark
	Spec    string
	Count   int64
	Share   string   // what they add to a conclusion's figures
	Reasons []string // why a profile waived them
	ofInput bool     // some are about an input as a whole
	// These are of the first of the findings that the page holds.
	Message, Href, Where, File string
}

func (t *ruleTable) count(finding *rules.Finding) *ruleRow {
	key := breach{finding.Rule, finding.Mark()}
	row := t.rows[key]
	if row == nil {
		if t.rows == nil {
			t.rows = map[breach]*ruleRow{}
		}
		row = &ruleRow{Rule: key.rule, Mark: key.mark, Spec: finding.Spec, Message: finding.Message}
		t.rows[key] = row
	}
	row.Count++
	if row.Spec != finding.Spec {
		row.Spec = finding.Rule.Spec
	}
	if finding.Waiver != "" && len(row.Reasons) < maxReasons {
		if reason := dissect.Printable(finding.Waiver); !slices.Contains(row.Reasons, reason) {
			row.Reasons = append(row.Reasons, reason)
		}
	}
	return row
}

func (r *ruleRow) pointAt(finding *rules.Finding, href, where, file string) {
	if r.Href == "" {
		r.Message, r.Href, r.Where, r.File = finding.Message, href, where, file
	}
}

// sorted returns the rows, the gravest first. Within a severity, those about a whole
// input lead, as damage in transfer is the cause of the rest. Then come the commonest.
func (t *ruleTable) sorted() []*ruleRow {
	return slices.SortedFunc(maps.Values(t.rows), func(a, b *ruleRow) int {
		if a.Mark == b.Mark && a.ofInput != b.ofInput {
			if a.ofInput {
				return -1
			}
			return 1
		}
		return cmp.Or(cmp.Compare(b.Mark, a.Mark), cmp.Compare(b.Count, a.Count), cmp.Compare(a.Rule.ID, b.Rule.ID))
	})
}
