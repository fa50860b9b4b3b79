package analyze

import (
	"github.com/cdrscope/cdrscope/analyze/excerpt"
	"github.com/cdrscope/cdrscope/analyze/repair/mend"
	"github.com/cdrscope/cdrscope/corpus/billing"
	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/cdb"
	"github.com/cdrscope/cdrscope/rules"
	cdbrules "github.com/cdrscope/cdrscope/rules/cdb"
)

var billingFormats = []*Descriptor{
	{
		Name: cdb.Format, Detect: cdb.Detect, Open: openBilling, Fields: []dissect.Catalog{cdb.Fields}, Rules: []*rules.Set{cdbrules.Set}, Losses: cdbrules.Losses,
		Plan: cdbrules.Plan, Recording: cdb.Recording, Framing: cdb.Framing, Mender: mend.Billing, Writer: excerpt.Billing, Scenario: billing.Scenario, Streams: true, InSeries: true,
	},
}

func openBilling(source *dissect.Source, options Options) dissect.Reader {
	if options.Profile == nil {
		return cdb.NewReader(source)
	}
	var elements []cdb.Custom
	for _, element := range options.Profile.Customer {
		elements = append(elements, cdb.Custom(element))
	}
	return cdb.NewCustomReader(source, options.Profile.Blocks, elements)
}
