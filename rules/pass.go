package rules

import (
	"fmt"
	"slices"

	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/call"
)

// Pass is what a check reports to, during one run over one input.
type Pass struct {
	// Profile is the user's profile. It is never nil.
	Profile *Profile
	// Document is the specification that governs the current record, for rules
	// that cite several.
	Document string

	record   *dissect.Record
	calls    *call.Tracker
	input    call.Input // the tracker's name for what is being judged
	findings []Finding
	book     *Book
	counts   []int64 // by counter
	running  counter // that of the rule being judged
	hidden   bool    // nobody will see the record's findings
	// ignoresSigns has every check judge, so that a test can hold each to the sign that it declares.
	ignoresSigns bool
}

// Record returns the record being judged.
func (p *Pass) Record() *dissect.Record { return p.record }

// Hidden reports whether nobody will see the record's findings, so that a checker
// need do only what later records depend on.
func (p *Pass) Hidden() bool { return p.hidden }

// Calls returns the tracker, which has taken in the record being judged. Rules
// across records read its updates, and keep no table of calls of their own.
func (p *Pass) Calls() *call.Tracker { return p.calls }

// Relate names the records on which a finding rests, passing over any zero Ref.
func (p *Pass) Relate(finding *Finding, refs ...call.Ref) *Finding {
	for _, ref := range refs {
		related := Reference{Record: ref.Record()}
		if ref != 0 && ref.Input() != p.input {
			related.File = p.calls.Name(ref.Input())
		}
		if ref != 0 && !slices.Contains(finding.Related, related) {
			finding.Related = append(finding.Related, related)
		}
	}
	return finding
}

// Mention words a record for a message, with the noun that its format has for one:
// "frame 7", or "record 2 of night.bin" if it is in another input.
func (p *Pass) Mention(noun string, ref call.Ref) string {
	if ref.Input() != p.input {
		return fmt.Sprintf("%s %d of %s", noun, ref.Record(), p.calls.Name(ref.Input()))
	}
	return fmt.Sprintf("%s %d", noun, ref.Record())
}

// Report records a finding of the running rule on a field, or on the whole
// record if the field does not exist. The message says what was found and what
// was due. The result may be amended until the next report.
func (p *Pass) Report(field dissect.Field, format string, args ...any) *Finding {
	rule := p.book.counters[p.running].rule
	finding := Finding{
		Rule: rule, Severity: rule.Severity, Spec: rule.Cite(p.Document),
		Message: dissect.Printable(fmt.Sprintf(format, args...)),
		Record:  p.record.Number, Stream: p.record.Stream,
		Offset: p.record.Offset, Length: len(p.record.Data),
	}
	octets := p.record.Data
	if field.Exists() {
		octets = field.Octets()
		finding.Field, finding.Buffer, finding.Part = field.Def().Name, bufferName(field), field.Part()
		finding.Offset, finding.Length = field.Offset(), field.Len()
	}
	finding.Octets = slices.Clone(octets[:min(len(octets), MaxQuoted)])
	p.findings = append(p.findings, finding)
	return &p.findings[len(p.findings)-1]
}

// ReportOn is [Pass.Report] on the record's first field of def's name.
func (p *Pass) ReportOn(def *dissect.Def, format string, args ...any) *Finding {
	return p.Report(p.record.Find(def), format, args...)
}

// ReportRecord is [Pass.Report] on the whole record.
func (p *Pass) ReportRecord(format string, args ...any) *Finding {
	return p.Report(dissect.Field{}, format, args...)
}

// addCounters makes room for those that the book has gained.
func (p *Pass) addCounters() {
	p.counts = append(p.counts, make([]int64, len(p.book.counters)-len(p.counts))...)
}

// checked returns how often each rule has applied, by its own counter.
func (p *Pass) checked() []int64 {
	checked := slices.Clone(p.counts)
	for c, count := range p.counts {
		for _, own := range p.book.counters[c].several {
			checked[own] += count
		}
	}
	return checked
}
