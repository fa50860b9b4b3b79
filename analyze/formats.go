package analyze

import (
	"errors"
	"fmt"
	"slices"

	"github.com/cdrscope/cdrscope/analyze/excerpt"
	"github.com/cdrscope/cdrscope/analyze/input"
	"github.com/cdrscope/cdrscope/analyze/repair/mend"
	"github.com/cdrscope/cdrscope/corpus/scenario"
	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/call"
	"github.com/cdrscope/cdrscope/rules"
	"github.com/cdrscope/cdrscope/rules/filter"
	"github.com/cdrscope/cdrscope/rules/reconcile"
)

// Descriptor is all that generic code knows of a format. The content of its records
// gives the rest: their lines in a list, and as a [call.Source] their events.
type Descriptor struct {
	Name dissect.Format
	// Detect is nil for a format that only Options.Format can choose.
	Detect func(head []byte) dissect.Confidence
	Open   func(*dissect.Source, Options) dissect.Reader
	Fields []dissect.Catalog
	Rules  []*rules.Set
	// Losses, if set, is those of the rules that alone can tell that records are missing.
	Losses *rules.Set
	// Plan is what a lab does to a sender of it, if one can be certified.
	Plan []rules.Scenario
	// Recording is how it records calls, if it does.
	Recording call.Recording
	// Framing is nil if damage in transfer cannot be told in it.
	Framing *dissect.Framing
	// Mender starts the repair of an input. It is nil if the format has none.
	Mender func(mend.Input, *mend.Output) mend.Mender
	// Writer makes a file of chosen records. It is nil if they cannot be cut out.
	Writer func(*excerpt.Output) excerpt.Writer
	// Scenario makes its records from their fields, and the reverse. It may be nil.
	Scenario *scenario.Format

	// Streams says that it is known by its start, and so can be read as it arrives.
	Streams bool
	// Signalling says that it sets calls up, where others record them.
	Signalling bool
	// InSeries says that its files continue one another, and so are judged together:
	// one may bill a call again that another has billed. Any other input is an excerpt.
	InSeries bool
	// Claimed says that it cannot be named, and is read only from what [Opener.Claims] takes.
	Claimed bool
}

// formats lists what can be read. Of two that fit equally, the first is chosen.
var formats = slices.Concat(captureFormats, billingFormats, feedFormats, []*Descriptor{tableFormat})

// Register adds a format of the caller's own. It must come before any other use of the package.
func Register(format *Descriptor) { formats = append(formats, format) }

// Why an input cannot be scanned.
var (
	ErrEmpty        = errors.New("it is empty; check that the transfer or the capture finished")
	ErrUnrecognised = input.ErrUnrecognised
)

// Formats returns the values that Options.Format takes.
func Formats() []dissect.Format {
	var names []dissect.Format
	for _, f := range formats {
		if !f.Claimed {
			names = append(names, f.Name)
		}
	}
	slices.Sort(names)
	return names
}

// Describe returns the descriptor of a format, or nil if there is none of that name.
func Describe(name dissect.Format) *Descriptor {
	if i := slices.IndexFunc(formats, func(f *Descriptor) bool { return f.Name == name }); i >= 0 {
		return formats[i]
	}
	return nil
}

// Scenarios returns a format's test plan, or nil if it has none or is none.
func Scenarios(name dissect.Format) []rules.Scenario {
	if f := Describe(name); f != nil {
		return f.Plan
	}
	return nil
}

// Buildable returns the formats that a scenario may name.
func Buildable() (all []*scenario.Format) {
	for _, f := range slices.Backward(formats) {
		if f.Scenario != nil && f.Scenario.Name == f.Name {
			all = append(all, f.Scenario)
		}
	}
	return all
}

// Rules returns every built-in rule, each specification's in its own order.
func Rules() []*rules.Rule {
	var all []*rules.Rule
	for _, f := range slices.Backward(formats) {
		for _, set := range f.Rules {
			all = appendNew(all, set.Rules)
		}
	}
	return slices.Concat(all, reconcile.Rules, inputRules, doubtRules)
}

// Clauses returns what the specifications require, each in its own order.
func Clauses() (all []rules.Clause) {
	var seen []*rules.Set
	for _, f := range slices.Backward(formats) {
		for _, set := range f.Rules {
			if set.Clauses != nil && !slices.Contains(seen, set) {
				seen, all = append(seen, set), append(all, set.Clauses()...)
			}
		}
	}
	return all
}

// Fields returns every built-in field definition. Several may share a name;
// the first of them describes the field.
func Fields() []*dissect.Def {
	var all []*dissect.Def
	for _, f := range slices.Backward(formats) {
		for _, catalog := range f.Fields {
			all = appendNew(all, catalog)
		}
	}
	return slices.Concat(all, dissect.Fields, filter.Fields, call.Fields)
}

// appendNew appends a list unless it is there already, as formats share some.
func appendNew[T comparable](all, list []T) []T {
	if len(list) == 0 || slices.Contains(all, list[0]) {
		return all
	}
	return append(all, list...)
}

// chooseFormat returns the format that is named, or else the one that the head
// of an input fits best.
func chooseFormat(name dissect.Format, head []byte) (*Descriptor, error) {
	if name != "" {
		if f := Describe(name); f != nil {
			return f, nil
		}
		return nil, fmt.Errorf("%q is not a format: use one of %v", name, Formats())
	}
	if best, _ := detectFormat(head); best != nil {
		return best, nil
	}
	return nil, ErrUnrecognised
}

func detectFormat(head []byte) (best *Descriptor, confidence dissect.Confidence) {
	// Backwards, as the formats of which there are many small files stand late.
	for _, f := range slices.Backward(formats) {
		if f.Detect == nil || confidence == dissect.Certain {
			continue
		}
		if fit := f.Detect(head); fit > dissect.Unlike && fit >= confidence {
			best, confidence = f, fit
		}
	}
	return best, confidence
}

func framings() (all []*dissect.Framing) {
	for _, f := range formats {
		if f.Framing != nil && !slices.Contains(all, f.Framing) {
			all = append(all, f.Framing)
		}
	}
	return all
}
