package clock

import "github.com/cdrscope/cdrscope/analyze/reconcile/internal/ledger"

// Links is what the calls that gave the offset show of the records' point codes and
// bearer channels. They were matched by numbers and time alone.
type Links struct {
	pointCodes ledger.Tally
	channels   ledger.Tallies[ledger.Link] // by the link that was captured
}

// learn takes in a record, and the signalled legs that seem to be its call.
func (l *Links) learn(record *ledger.Entry, legs []*ledger.Entry) {
	onLink, onCircuit := false, map[ledger.Link]bool{}
	for _, signalled := range legs {
		captured := &signalled.Legs[ledger.Incoming]
		for _, leg := range record.Legs {
			onLink = onLink || leg.IsKnown() && leg.Link == captured.Link
			mayBeThatLeg := leg.Link == captured.Link || !record.NamesLink()
			if mayBeThatLeg && leg.HasCircuit && captured.HasCircuit {
				onCircuit[captured.Link] = onCircuit[captured.Link] || leg.Circuit == captured.Circuit
			}
		}
	}
	if record.NamesLink() {
		l.pointCodes = l.pointCodes.With(onLink)
	}
	for link, agrees := range onCircuit {
		l.channels.Count(link, agrees)
	}
}

// GoByLink reports whether a record is to be looked for only on the links that it
// names. It is not if the calls were captured on others, further along their way.
func (l *Links) GoByLink(record *ledger.Entry) bool {
	return record.NamesLink() && l.pointCodes.Matched > l.pointCodes.Missed
}

// ChannelIsCircuit reports whether the records' bearer channel is the circuit code of a link.
func (l *Links) ChannelIsCircuit(link ledger.Link) bool {
	const fewest, percent = 3, 90
	calls := l.channels[link]
	return calls.Matched >= fewest && 100*calls.Matched >= percent*calls.All()
}

// Channels returns on how many links it is, and on how many that was tried.
func (l *Links) Channels() (held, tried int) {
	for link := range l.channels {
		if l.ChannelIsCircuit(link) {
			held++
		}
	}
	return held, len(l.channels)
}
