package reconcile

import (
	"fmt"
	"math/bits"
	"slices"

	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/rules"
	clauses "github.com/cdrscope/cdrscope/rules/reconcile"
)

// waivers are those of a profile that have a filter, and are for our rules. A record
// is gone by the time its call is judged, so it is tried on them as it is read.
type waivers []rules.Waiver

const mostWaivers = 64 // the bits of an entry

func waiversOf(profile *rules.Profile) (own waivers) {
	if profile == nil {
		return nil
	}
	for _, w := range profile.Waivers {
		if w.Filter != nil && slices.ContainsFunc(clauses.Rules, func(rule *rules.Rule) bool { return rule.ID == w.Rule }) {
			own = append(own, w)
		}
	}
	return own
}

func (ws waivers) check() error {
	if len(ws) > mostWaivers {
		return fmt.Errorf("the profile has %d waivers with a filter for the rules of reconcile, and may have %d; join their filters with 'or'", len(ws), mostWaivers)
	}
	return nil
}

// metBy returns a bit for each waiver whose filter a part of a record meets.
func (ws waivers) metBy(record *dissect.Record, part dissect.Part) (met uint64) {
	for i, w := range ws {
		for view := range record.Views() {
			if view.Sees(part) && w.Filter.Match(&rules.Row{View: view, Findings: []rules.Finding{{Rule: &rules.Rule{ID: w.Rule}}}}) {
				met |= 1 << i
			}
		}
	}
	return met
}

// reason returns why the first of those that were met excuses a rule, or "".
func (ws waivers) reason(met uint64, rule *rules.Rule) string {
	for ; met != 0; met &= met - 1 {
		if w := ws[bits.TrailingZeros64(met)]; w.Rule == rule.ID {
			return w.Reason
		}
	}
	return ""
}
