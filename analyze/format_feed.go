package analyze

import (
	"github.com/cdrscope/cdrscope/analyze/excerpt"
	"github.com/cdrscope/cdrscope/analyze/repair/mend"
	"github.com/cdrscope/cdrscope/corpus/feed"
	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/adv800"
	"github.com/cdrscope/cdrscope/dissect/cms"
	"github.com/cdrscope/cdrscope/dissect/datagram"
	"github.com/cdrscope/cdrscope/rules"
	adv800rules "github.com/cdrscope/cdrscope/rules/adv800"
	cmsrules "github.com/cdrscope/cdrscope/rules/cms"
	datagramrules "github.com/cdrscope/cdrscope/rules/datagram"
)

// The feeds share a framing, so they are detected as one, and the stream itself
// shows which it is.
var (
	feeds      = []*datagram.Feed{adv800.Feed, cms.Feed}
	feedRules  = []*rules.Set{datagramrules.Set, adv800rules.Set, cmsrules.Set}
	feedFields = []dissect.Catalog{datagram.Fields, adv800.Fields, cms.Fields}

	feedFormats = []*Descriptor{
		{Name: adv800.Format, Scenario: feed.Advantage800Scenario, Plan: adv800rules.Plan, Recording: adv800.Recording, Detect: detectFeed, Open: openFeed, Framing: adv800.Framing, Mender: mend.Feed, Rules: feedRules, Fields: feedFields, Writer: excerpt.Feed, Streams: true},
		{Name: cms.Format, Scenario: feed.CallManagementScenario, Plan: cmsrules.Plan, Recording: cms.Recording, Open: openFeed, Framing: adv800.Framing, Mender: mend.Feed, Rules: feedRules, Fields: feedFields, Writer: excerpt.Feed, Streams: true},
	}
)

func detectFeed(head []byte) dissect.Confidence { return datagram.Detect(head, feeds...) }

func openFeed(source *dissect.Source, options Options) dissect.Reader {
	feeds := feedsOf(options.Profile)
	for _, feed := range feeds {
		if feed.Format == options.Format {
			return datagram.NewReader(source, feed)
		}
	}
	return datagram.NewReader(source, feeds...)
}

// feedsOf returns the feeds with the extra fields that a profile names. It may be nil.
func feedsOf(profile *rules.Profile) (varied []*datagram.Feed) {
	if profile == nil {
		return feeds
	}
	for _, feed := range feeds {
		var extras []datagram.Extra
		for _, extra := range profile.Extra {
			if extra.Feed == feed.Format {
				extras = append(extras, datagram.Extra{Def: extra.Def, Size: extra.Size})
			}
		}
		varied = append(varied, feed.With(extras))
	}
	return varied
}
