// Package datagram judges the framing that the Advantage 800 and Call Management
// Service feeds share. Their specifications number its clauses alike.
package datagram

import (
	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/datagram"
	"github.com/cdrscope/cdrscope/rules"
)

// Set is the rules of the framing.
var Set = &rules.Set{
	Rules:       append(streamChecks.Rules(), datagramChecks.Rules()...),
	SkipsFrames: true,
	Start: func(p *rules.Pass) rules.Checker {
		judgeStream, judgeDatagram := streamChecks.BindStateless(p), datagramChecks.BindStateless(p)
		passStream, passDatagram := streamChecks.BindConformant(p), datagramChecks.BindConformant(p)
		inDoubt := false // it opened with noise, and no datagram was in sight
		return func(record *dissect.Record) {
			switch content := record.Content.(type) {
			case *datagram.Datagram:
				p.Document = content.Feed.Document
				if inDoubt && isIntact(content) {
					inDoubt = false
					judgeStream(stretch{provesFeed: true})
				} else {
					passStream(stretch{}, 0)
				}
				if isConformant(content) {
					passDatagram(content, 0)
				} else {
					judgeDatagram(content)
				}
			case *datagram.Noise:
				p.Document = content.Feed.Document
				inDoubt = inDoubt || content.Leading && content.Alone && len(content.Octets) > datagram.MaxSize
				judgeStream(stretch{Noise: content})
			}
		}
	},
}

func clause(section string) string { return "Advantage 800 §" + section + "; BID-0020 §" + section }

// stretch is a record of a feed: noise, or nil for a datagram.
type stretch struct {
	*datagram.Noise
	// provesFeed says that this is the first datagram, after more noise than could be seen across.
	provesFeed bool
}

var streamChecks = rules.Checks[stretch]{{
	Rule: rules.Rule{
		ID: "datagram.noise", Severity: rules.Error, Spec: clause("3.2"),
		Requirement: "Every octet belongs to a datagram. Up to 261 octets before the first one are only a warning, as the capture may have begun inside a datagram.",
		Causes:      "Modem or PAD messages in the stream; a damaged sync; a capture that began mid-datagram.",
		Exercise:    "Any stream.",
	},
	Applies: func(s stretch) bool { return s.Noise == nil || !s.Explained },
	Judge:   judgeNoise,
}}

func judgeNoise(p *rules.Pass, s stretch) {
	if s.provesFeed {
		p.ReportRecord("this first datagram comes %s into the stream, which is more than the end of one datagram could leave",
			dissect.Count(p.Record().Offset, "octet"))
	}
	noise := s.Noise
	if noise == nil {
		return
	}
	run := dissect.Count(len(noise.Octets), "unframed octet")
	if noise.Continues {
		run = "more than " + run
	}
	var finding *rules.Finding
	switch {
	case noise.Leading && !noise.Alone && len(noise.Octets) > datagram.MaxSize:
		finding = p.ReportOn(dissect.Unframed, "%s at the start, which is more than the end of one datagram could leave", run)
	case noise.Leading:
		finding = p.ReportOn(dissect.Unframed, "%s at the start; a datagram opens with 16 16", run)
		finding.Lower(rules.Warning).Suggest("the capture may have begun inside a datagram")
	default:
		finding = p.ReportOn(dissect.Unframed, "%s where a datagram, opening with 16 16, was due", run)
	}
	if hint := noiseCause(noise.Octets); hint != "" {
		finding.Suggest("%s", hint)
	}
}
