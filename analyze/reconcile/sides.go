package reconcile

import (
	"errors"
	"slices"

	"github.com/cdrscope/cdrscope/analyze"
	"github.com/cdrscope/cdrscope/dissect"
)

var (
	errNoCapture      = errors.New("there is no capture among the inputs, so there is no signalling to hold the records against; to hold them against other records, name those with --against")
	errNoRecords      = errors.New("there are no call records among the inputs: name billing files, a feed or a CSV of calls beside the capture")
	errNothingAgainst = errors.New("there is nothing to read in what --against names")
	errMixedTruth     = errors.New("what --against names must be of one kind: billing files, a feed, tables or captures")
	errJudgesCapture  = errors.New("signalling is always taken for the truth: name the capture, or the list of its calls, with --against, and the records before it")
)

// Sides are the inputs that are judged, and those that are taken for the truth.
type Sides struct {
	Judged, Truth []*analyze.Surveyed
	// named says that the user chose the truth. Otherwise a feed within a capture is judged.
	named bool
}

// Sort takes the captures among some inputs for the truth, and the rest for records.
func Sort(inputs []*analyze.Surveyed) (sides Sides) {
	for _, s := range readable(inputs) {
		if analyze.Describe(s.Format).Signalling {
			sides.Truth = append(sides.Truth, s)
		} else {
			sides.Judged = append(sides.Judged, s)
		}
	}
	return sides
}

// Against returns the sides of inputs whose truth is named.
func Against(judged, truth []*analyze.Surveyed) Sides {
	return Sides{readable(judged), readable(truth), true}
}

func readable(inputs []*analyze.Surveyed) []*analyze.Surveyed {
	return slices.DeleteFunc(slices.Clone(inputs), func(s *analyze.Surveyed) bool { return s.Err != nil })
}

// All returns the inputs, the truth last.
func (s Sides) All() []*analyze.Surveyed { return slices.Concat(s.Judged, s.Truth) }

func (s Sides) requireTruth() error {
	switch {
	case len(s.Truth) > 0:
		return nil
	case s.named:
		return errNothingAgainst
	case len(s.Judged) == 0:
		return errors.Join(errNoCapture, errNoRecords)
	}
	return errNoCapture
}

// title names the two sides by the paths that were given.
func (s Sides) title() string {
	name := func(inputs []*analyze.Surveyed) string {
		first := inputs[0].Input
		if len(inputs) == 1 {
			return first.Name
		} else if slices.ContainsFunc(inputs, func(s *analyze.Surveyed) bool { return s.Input.Origin != first.Origin }) {
			return dissect.Count(len(inputs), "file")
		}
		return first.Origin
	}
	truth := name(s.Truth)
	if len(s.Judged) == 0 || name(s.Judged) == truth && s.Judged[0].Input.Origin == truth {
		return truth
	}
	return name(s.Judged) + " against " + truth
}
