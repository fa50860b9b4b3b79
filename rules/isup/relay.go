package isup

import (
	"bytes"

	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/call"
	"github.com/cdrscope/cdrscope/rules"
)

var relayChecks = rules.Checks[*step]{
	{
		Rule: rules.Rule{
			ID: "isup.name-relay", Severity: rules.Warning, Spec: bidRelay,
			Requirement: "An intermediate switch passes Party Information on unchanged, or converts it to Generic Name.",
			Causes:      "A tandem that cuts or recodes the name, drops parameters that it does not know, or makes its own look-up.",
			Exercise:    "A call with a name, captured on both sides of a tandem switch.",
		},
		Applies: func(s *step) bool { return s.Upstream != nil && (s.Upstream.Name.Party || s.Name.Party) },
		Judge:   judgeRelay,
	},
	{
		Rule: rules.Rule{
			ID: "isup.relay-limit", Severity: rules.Note, Spec: bidRelay, Incidental: true,
			Requirement: "Every IAM is remembered for as long as its next hop may come.",
			Causes:      "More than 16,384 calls within five seconds of the capture's time.",
			Exercise:    "Any IAM.",
		},
		Judge: func(p *rules.Pass, s *step) {
			if !s.saidCrowded && p.Calls().Crowded() {
				s.saidCrowded = true
				s.report(p, "more than %d IAMs came within %v, so some names were not compared from hop to hop", call.MaxArrivals, call.HopWindow)
			}
		},
	},
}

func judgeRelay(p *rules.Pass, s *step) {
	arrived, sent := &s.Upstream.Name, &s.Name
	if arrived.Text == sent.Text || arrived.Unclear || sent.Unclear {
		return
	}
	before, after, frame := dissect.Latin1(arrived.Bytes()), dissect.Latin1(sent.Bytes()), p.Mention("frame", s.Upstream.First)
	name, _ := s.message.Name()
	var finding *rules.Finding
	switch m := s.message; {
	case sent.IsEmpty():
		finding = s.report(p, "the call came with the name %q in %s, and is passed on without one", before, frame)
	case arrived.IsEmpty():
		finding = p.Report(m.FieldAt(name.At()).Parent(), "the call came without a name in %s, and is passed on with %q", frame, after)
	default:
		finding = p.Report(m.FieldAt(name.At()).Parent(), "the call came with the name %q in %s, and is passed on with %q", before, frame, after)
		if bytes.HasPrefix(arrived.Bytes(), sent.Bytes()) {
			finding.Suggest("the switch cuts names at %s", dissect.Count(len(sent.Bytes()), "character"))
		}
	}
	p.Relate(finding, s.Upstream.First).Part = s.Part
}
