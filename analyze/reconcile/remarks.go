package reconcile

import (
	"fmt"
	"strings"

	"github.com/cdrscope/cdrscope/analyze/reconcile/internal/ledger"
	"github.com/cdrscope/cdrscope/dissect"
)

// remarksOn says what was learnt and what was left out, so that neither is silent.
func (j *judge) remarksOn(translated int64) (remarks []string) {
	say := func(format string, args ...any) { remarks = append(remarks, fmt.Sprintf(format, args...)) }
	var outside []string
	for standing, why := range [standings]string{
		atEdge:     "at the edge of the other side's time",
		uncaptured: "recorded, on links that the " + j.truthName() + " lacks",
		unrecorded: "signalled, on links or for numbers that the records are not of",
	} {
		if why != "" && j.outside[standing] > 0 {
			outside = append(outside, fmt.Sprint(j.outside[standing], " ", why))
		}
	}
	if outside != nil {
		say("Outside, and not judged: %s", strings.Join(outside, "; "))
	}
	const mostListed = 5
	segments := j.scopes.clock.Segments
	for _, s := range segments[1:min(len(segments), mostListed)] {
		offset, _ := s.Fit()
		say("The offset is %+.1f s for calls recorded %s: a clock was set, or there is another", offset.Seconds(), s.Span)
	}
	if j.scopes.clock.StartIsAnswer {
		say("The start of an answered call in the table is the time of its answer")
	}
	switch held, tried := j.scopes.clock.Channels(); {
	case tried > 0 && held == tried:
		say("The records' channel numbers proved to be the circuit codes, and helped to match the calls")
	case held > 0:
		say("The records' channel numbers proved to be the circuit codes on %d of %d links", held, tried)
	case tried > 0:
		say("The records' channel numbers are not the circuit codes, so calls were matched without them")
	}
	if translated > 0 {
		say("In %s the called number was translated: it is toll-free, or always changes in that way", dissect.Count(translated, "call"))
	}
	for a, what := range [aspects]string{calling: "calling number", called: "called number", cause: "cause", name: "name"} {
		if rows := j.conventions.inTable[a]; j.conventions.isOtherColumn(aspect(a)) {
			say("The table's %s is not the signalled one in %d of %d calls, so it is taken for something else and not judged", what, rows.Missed, rows.All())
		}
	}
	if losses := j.scopes.lossy; len(losses) > 0 {
		say("The %s lost messages %s, first at %s; errors about those times are warnings", j.truthName(), dissect.Count(len(losses), "time"), ledger.TimeText(losses[0].From))
	}
	for _, source := range j.scopes.sources {
		if ends := source.ends; len(ends) > 1 {
			say("The records have %s, the first from %s; is a file missing?", dissect.Count(len(ends)-1, "break"), Span{From: ends[0].To, To: ends[1].From})
		}
	}
	if all := j.scopes.all; len(all) > 1 {
		say("The %s has %s, the first from %s", j.truthName(), dissect.Count(len(all)-1, "break"), Span{From: all[0].To, To: all[1].From})
	}
	if j.untimed > 0 {
		say("%s had no sure time, and could not be matched", dissect.Count(j.untimed, "call"))
	}
	return remarks
}
