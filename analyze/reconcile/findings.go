package reconcile

import (
	"cmp"
	"fmt"
	"strconv"
	"time"

	"github.com/cdrscope/cdrscope/analyze/reconcile/internal/ledger"
	"github.com/cdrscope/cdrscope/analyze/reconcile/internal/match"
	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/call"
	"github.com/cdrscope/cdrscope/dissect/isup"
	"github.com/cdrscope/cdrscope/rules"
	clauses "github.com/cdrscope/cdrscope/rules/reconcile"
)

// Finding is a breach of one of the rules. It is on the record, or for a call that has
// none on its IAM, and its Offset and Length are those of the whole record.
type Finding struct {
	rules.Finding
	Match
	// Excess is the time that was billed less the time that was signalled.
	Excess time.Duration
}

// rate returns a fault as a finding without words, as the profile has it.
func (j *judge) rate(c *match.Case, f *fault, engine *rules.Engine) rules.Finding {
	place := placeOf(c, f)
	finding := rules.Finding{Rule: f.rule, Severity: cmp.Or(f.severity, f.rule.Severity), Spec: f.rule.Spec,
		Record: place.Ref.Record(), Offset: place.Offset, Length: int(place.Length), Hint: f.excuse}
	if f.excuse != "" {
		finding.Lower(rules.Warning)
	}
	if place.Stream != 0 {
		finding.Stream = dissect.Stream{Index: int(place.Stream), Name: j.files[place.Ref.Input()].streams[place.Stream]}
	}
	finding = engine.Admit(finding)
	var met uint64
	for i := range c.Signalled() {
		met |= c.Legs[i].Waivers
	}
	finding.Waiver = cmp.Or(finding.Waiver, j.waivers.reason(met|c.Record.Waivers, f.rule))
	return finding
}

// placeOf returns the record that says what is wrong.
func placeOf(c *match.Case, f *fault) ledger.Place {
	switch {
	case c.Kind == match.SignalOnly:
		return c.Legs[f.leg].First
	case c.Kind == match.Twice, c.Kind == match.Matched && (f.aspect == duration || f.aspect == cause):
		return c.Record.Last
	}
	return c.Record.First
}

func (j *judge) findingOf(c *match.Case, f *fault, engine *rules.Engine) *Finding {
	own := placeOf(c, f)
	finding := &Finding{Finding: j.rate(c, f, engine), Match: j.matchOf(c), Excess: f.excess}
	finding.File = j.files[own.Ref.Input()].name
	side := finding.Billed
	if side == nil {
		side = finding.Signalled[f.leg]
	}
	finding.Time = side.Start
	if side.OPC != "" {
		finding.Route = side.OPC + " → " + side.DPC
	}
	relate := func(place ledger.Place) {
		if place.Ref != 0 && place != own {
			finding.Related = append(finding.Related, rules.Reference{File: j.files[place.Ref.Input()].name, Record: place.Ref.Record()})
		}
	}
	for i := range c.Signalled() {
		relate(c.Legs[i].First)
	}
	relate(c.Record.First)
	if c.Kind == match.Twice {
		relate(c.Original)
	} else if c.Kind == match.Matched && f.rule != clauses.Lookalikes {
		finding.Field = j.fieldOf(c, f)
	}
	finding.Message = dissect.Printable(j.word(c, f))
	if finding.Hint == "" && c.Kind == match.Matched && f.aspect == duration {
		finding.Hint = hintOnDuration(&c.Record, &c.Legs[f.leg])
	}
	return finding
}

func (j *judge) word(c *match.Case, f *fault) string {
	record, leg := &c.Record, &c.Legs[f.leg]
	switch {
	case f.rule == clauses.Lookalikes && c.LegCount == 0:
		return j.lookalikes.of(c).word(record)
	case f.rule == clauses.Lookalikes:
		return j.lookalikes.of(c).word(leg)
	case c.Kind == match.SignalOnly:
		return fmt.Sprintf("%s was %s, and has no record", callText(leg, leg.Start), outcomeText(leg))
	case c.Kind == match.RecordOnly && !j.truth.IsSignalling():
		return fmt.Sprintf("%s is recorded as %s, and is not in the reference", callText(record, c.Start()), outcomeText(record))
	case c.Kind == match.RecordOnly:
		return fmt.Sprintf("%s is recorded as %s, and was not signalled", callText(record, c.Start()), outcomeText(record))
	}
	subject := callText(leg, c.Start())
	if leg.Partial {
		subject = callText(record, record.Start.Add(-c.Offset))
	}
	if c.Kind == match.Twice {
		text := fmt.Sprintf("%s is billed already, in record %d", subject, c.Original.Ref.Record())
		if input := c.Original.Ref.Input(); input != record.Last.Ref.Input() {
			text += " of " + j.files[input].name
		}
		return text
	}
	switch f.aspect {
	case answer:
		return fmt.Sprintf("%s was %s, and is recorded as %s", subject, outcomeText(leg), outcomeText(record))
	case duration:
		return fmt.Sprintf("%s lasted %s, and is recorded as %s", subject, seconds(leg.Duration), seconds(record.Duration))
	case calling:
		return fmt.Sprintf("%s is recorded as from %s", subject, recordedLeg(c, f).Calling)
	case called:
		return fmt.Sprintf("%s is recorded as to %s", subject, recordedLeg(c, f).Called)
	case cause:
		return fmt.Sprintf("%s ended with %s, and is recorded with %s", subject, isup.Q850(leg.Cause), isup.Q850(record.Cause))
	}
	return fmt.Sprintf("%s had the name %q, and is recorded with %q", subject, leg.Name, record.Name)
}

// recordedRole returns which of a record's legs has the number that is at fault.
func recordedRole(c *match.Case, f *fault) ledger.Role {
	in, out := &c.Record.Legs[ledger.Incoming], &c.Record.Legs[ledger.Outgoing]
	isOutgoing := c.Roles[f.leg] == ledger.Outgoing
	if f.aspect == calling && out.Calling != 0 && (isOutgoing || in.Calling == 0) {
		return ledger.Outgoing
	}
	if !c.ByLink {
		isOutgoing = in.Called.IsTollFree() && !c.Legs[f.leg].Called().IsTollFree() || f.leg > 0
	}
	if f.aspect == called && out.Called != 0 && (isOutgoing || in.Called == 0) {
		return ledger.Outgoing
	}
	return ledger.Incoming
}

func recordedLeg(c *match.Case, f *fault) *ledger.Leg { return &c.Record.Legs[recordedRole(c, f)] }

// fieldOf returns the name of the record's field that is at fault.
func (j *judge) fieldOf(c *match.Case, f *fault) string {
	r, role := &j.recordings[c.Record.Source.Format], recordedRole(c, f)
	return [aspects]string{answer: r.Answer, duration: r.Duration, calling: r.Calling[role], called: r.Called[role], cause: r.Cause, name: r.Name}[f.aspect]
}

// callText names a call by its numbers, and its time by the capture's clock.
func callText(e *ledger.Entry, at call.Time) string {
	return "the call" + partiesText(e) + " at " + ledger.TimeText(at)
}

func partiesText(e *ledger.Entry) (text string) {
	if e.Calling() != 0 {
		text += " from " + e.Calling().String()
	}
	if e.Called() != 0 {
		text += " to " + e.Called().String()
	}
	return text
}

func outcomeText(e *ledger.Entry) string {
	switch {
	case e.IsAnswered() && e.HasDuration:
		return "answered for " + seconds(e.Duration)
	case e.IsAnswered():
		return "answered"
	case e.Outcome == call.Unknown:
		return "set up"
	}
	return "not answered"
}

func seconds(d time.Duration) string {
	return strconv.FormatFloat(float64(d.Round(time.Millisecond))/float64(time.Second), 'f', -1, 64) + " s"
}

// hintOnDuration knows the usual ways to get a duration wrong.
func hintOnDuration(record, leg *ledger.Entry) string {
	isFrom := func(at call.Time) bool { return at != 0 && (record.Duration-leg.Release.Sub(at)).Abs() < time.Second }
	if isFrom(leg.Setup) || isFrom(leg.Alerting) {
		return "the record seems to count the ringing too"
	}
	for _, increment := range []time.Duration{time.Minute, 30 * time.Second, 6 * time.Second} {
		if excess := record.Duration - leg.Duration; record.Duration%increment == 0 && 0 < excess && excess < increment {
			return "the record may be rounded up to an increment of " + seconds(increment) + "; if that is the tariff, raise --tolerance"
		}
	}
	return ""
}
