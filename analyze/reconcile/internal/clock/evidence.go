package clock

import "github.com/cdrscope/cdrscope/analyze/reconcile/internal/ledger"

// Evidence is what the calls that gave the offset show of the records' point codes,
// bearer channels and names. They were matched by numbers and time alone.
type Evidence struct {
	pointCodes, names ledger.Tally
	channels          ledger.Tallies[ledger.Link] // by the link that was captured
}

func (e *Evidence) learn(voters []voter) {
	for _, v := range voters {
		e.learnFrom(v.Entry, v.alike)
	}
}

// learnFrom takes in a record, and the signalled legs that seem to be its call.
func (e *Evidence) learnFrom(record *ledger.Entry, legs []*ledger.Entry) {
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
	if name := ledger.Compare(record.Name, legs[0].Name); name != ledger.Unknown {
		e.names = e.names.With(name == ledger.Same)
	}
	if record.NamesLink() {
		e.pointCodes = e.pointCodes.With(onLink)
	}
	for link, agrees := range onCircuit {
		e.channels.Count(link, agrees)
	}
}

// GoByLink reports whether a record is to be looked for only on the links that it
// names. It is not if the calls were captured on others, further along their way.
func (e *Evidence) GoByLink(record *ledger.Entry) bool {
	return record.NamesLink() && e.pointCodes.Matched > e.pointCodes.Missed
}

// ChannelIsCircuit reports whether the records' bearer channel is the circuit code of a link.
func (e *Evidence) ChannelIsCircuit(link ledger.Link) bool { return isRule(e.channels[link]) }

// NamesAgree reports whether the records' name is the one that was signalled, and not an account's.
func (e *Evidence) NamesAgree() bool { return isRule(e.names) }

func isRule(calls ledger.Tally) bool {
	const fewest, percent = 3, 90
	return calls.Matched >= fewest && 100*calls.Matched >= percent*calls.All()
}

// Channels returns on how many links it is, and on how many that was tried.
func (e *Evidence) Channels() (held, tried int) {
	for link := range e.channels {
		if e.ChannelIsCircuit(link) {
			held++
		}
	}
	return held, len(e.channels)
}
