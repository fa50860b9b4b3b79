// Package rules judges records against their specifications.
//
// A [Rule] says what is required and where; a [Check] adds when it applies and
// how to judge it, so that "never tried" differs from "passed". An [Engine]
// runs the checks over the records of one input and keeps a [Tally] for each.
// Checks read the typed content that a dissector produced, never raw octets.
//
// The subpackages hold one specification each.
package rules

import (
	"fmt"
	"strings"
)

// ID names a rule: "adv800.outward-overflow".
type ID string

// Severity says how sure and how grave a finding is.
type Severity uint8

// The severities, from least to most.
const (
	Note    Severity = iota + 1 // worth knowing
	Warning                     // probably wrong, but the text or the evidence leaves room
	Error                       // a stated requirement is broken
)

var severityNames = map[Severity]string{Note: "note", Warning: "warning", Error: "error"}

func (s Severity) String() string { return severityNames[s] }

// ParseSeverity reads "note", "warning" or "error".
func ParseSeverity(name string) (Severity, error) {
	for severity, known := range severityNames {
		if name == known {
			return severity, nil
		}
	}
	return 0, fmt.Errorf("%q is not a severity: use error, warning or note", name)
}

// Rule is one requirement of a specification.
type Rule struct {
	ID       ID
	Severity Severity // the gravest that its findings have
	// Spec cites the clause: "Advantage 800 §4.2.7". Where several documents
	// state the requirement, "; " separates the citations.
	Spec string
	// Requirement says in one sentence what must hold.
	Requirement string
	// Causes says what usually lies behind a finding.
	Causes string
	// Exercise says what traffic makes the rule apply.
	Exercise string
	// Incidental marks a rule about the capture, the transfer or our own limits
	// rather than about the sender. A certificate does not list it as a requirement.
	Incidental bool
	// Malformed marks a rule that octets break by not fitting their layout, as when
	// a length overruns. Its findings answer to the filter _ws.malformed.
	Malformed bool
}

// Cite returns the rule's citation in one document, or all its citations if it
// has none there.
func (r *Rule) Cite(document string) string {
	if document == "" {
		return r.Spec
	}
	for citation := range strings.SplitSeq(r.Spec, "; ") {
		if strings.HasPrefix(citation, document) {
			return citation
		}
	}
	return r.Spec
}
