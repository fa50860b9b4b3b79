package certify

import (
	"fmt"
	"slices"

	"github.com/cdrscope/cdrscope/analyze/reconcile"
	"github.com/cdrscope/cdrscope/rules"
)

// Reconciled adds the requirements that hold the records against the capture, once
// the inputs have been read. If the two are not of the same calls, those are not
// exercised, and a remark says why.
func (s *Sender) Reconciled(result *reconcile.Result) {
	c, first := s.certificate, len(s.certificate.Requirements)
	for _, tally := range result.Tallies {
		r := requirementOf(tally.Rule, tally.Spec)
		r.Checked = tally.Checked
		c.Requirements = append(c.Requirements, r)
	}
	own := c.Requirements[first:]
	for f := range result.Findings() {
		at := slices.IndexFunc(result.Tallies, func(t rules.Tally) bool { return t.Rule == f.Rule })
		c.count(&own[at], Evidence{Finding: f.Finding, Scan: s.scanOf[f.File]})
	}
	if !result.Reconciled {
		c.Remarks = append(c.Remarks, fmt.Sprintf("The records were not held against the %s: %v.", result.Truth, result.Err))
		return
	}
	c.Remarks = append(c.Remarks, "The records were held against the "+result.Truth+": "+result.Figures()+".")
	if result.Err != nil {
		s.unreconciled = "not every call could be reconciled: " + result.Err.Error()
	}
}
