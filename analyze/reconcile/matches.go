package reconcile

import (
	"cmp"
	"slices"
	"time"

	"github.com/cdrscope/cdrscope/analyze/calls"
	"github.com/cdrscope/cdrscope/analyze/reconcile/internal/ledger"
	"github.com/cdrscope/cdrscope/analyze/reconcile/internal/match"
	"github.com/cdrscope/cdrscope/dissect/call"
	"github.com/cdrscope/cdrscope/dissect/isup"
	"github.com/cdrscope/cdrscope/dissect/mtp3"
)

// Match is a call as each side tells it, by its own clock, and with only its first record.
type Match struct {
	// Billed is nil for a call with no record.
	Billed *calls.Call
	// Signalled is the call's first leg and, if the capture has more, its last.
	Signalled []*calls.Call
	// Offset is the record's clock less the capture's.
	Offset time.Duration
}

func (j *judge) isSought(c *match.Case) bool {
	isSought := func(e ledger.Entry) bool { return j.sought[e.First.Ref] }
	return len(j.sought) > 0 && (isSought(c.Record) || slices.ContainsFunc(c.Signalled(), isSought))
}

func (j *judge) matchOf(c *match.Case) Match {
	m := Match{Offset: c.Offset}
	if c.Kind != match.SignalOnly {
		m.Billed = j.describe(&c.Record)
	}
	for i := range c.Signalled() {
		m.Signalled = append(m.Signalled, j.describe(&c.Legs[i]))
	}
	return m
}

func (j *judge) describe(e *ledger.Entry) *calls.Call {
	number := func(d ledger.Digits) call.Number { return call.NumberOf([]byte(d.String())) }
	leg := &e.Legs[ledger.Incoming]
	if !leg.IsKnown() && !leg.HasCircuit {
		leg = &e.Legs[ledger.Outgoing]
	}
	model := call.Call{
		First: e.First.Ref, Start: e.Start, Outcome: e.Outcome, Duration: e.Duration, HasDuration: e.HasDuration,
		Leg:     call.Leg{From: leg.From, To: leg.To, Calling: number(e.Calling()), Called: number(e.Called()), Circuit: leg.Circuit, HasCircuit: leg.HasCircuit},
		Onward:  call.Leg{Called: number(e.Legs[ledger.Outgoing].Called)},
		Variant: cmp.Or(j.variants[leg.From], j.variants[leg.To], mtp3.ANSI),
	}
	if e.Cause != 0 {
		model.Cause = isup.Q850(e.Cause)
	}
	described := calls.Describe(&model)
	described.Name, described.Records = e.Name.String(), []calls.Record{{File: j.files[e.First.Ref.Input()].name, Number: e.First.Ref.Record()}}
	return described
}

// Has reports whether a listed call is the record, or one of the legs.
func (m Match) Has(listed *calls.Call) bool { return m.IsRecord(listed) || m.IsLeg(listed) }

// IsRecord reports whether a listed call is the record.
func (m Match) IsRecord(listed *calls.Call) bool { return listed.Records[0] == m.Billed.Records[0] }

// IsLeg reports whether a listed call is one of the legs. One frame may begin several calls.
func (m Match) IsLeg(listed *calls.Call) bool {
	return slices.ContainsFunc(m.Signalled, func(leg *calls.Call) bool {
		return listed.Records[0] == leg.Records[0] && listed.OPC == leg.OPC && listed.DPC == leg.DPC && listed.Circuit == leg.Circuit
	})
}
