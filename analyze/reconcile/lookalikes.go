package reconcile

import (
	"fmt"
	"time"

	"github.com/cdrscope/cdrscope/analyze/reconcile/internal/ledger"
	"github.com/cdrscope/cdrscope/analyze/reconcile/internal/match"
	"github.com/cdrscope/cdrscope/dissect"
)

// lookalikes adds up the cases between two numbers that would be errors, if it were
// sure which record is of which call. They give one warning, at the first.
type lookalikes struct {
	first             int64 // the number of the case
	span              ledger.Span
	records, calls    int64
	billed, signalled time.Duration
}

// lookalikesBy has them by their calling and called number. Past its limit, the rest
// are kept together.
type lookalikesBy map[[2]ledger.Digits]*lookalikes

func (by lookalikesBy) of(c *match.Case) *lookalikes {
	e := &c.Record
	if c.LegCount > 0 {
		e = &c.Legs[0]
	}
	key := [2]ledger.Digits{e.Calling().National(), e.Called().National()}
	if by[key] == nil && len(by) >= ledger.MostKeys {
		key = [2]ledger.Digits{}
	}
	if by[key] == nil {
		by[key] = &lookalikes{}
	}
	return by[key]
}

func (l *lookalikes) add(c *match.Case, number int64) {
	if l.records+l.calls == 0 {
		l.first = number
	}
	l.span.Extend(c.Start())
	if c.Kind != match.SignalOnly {
		l.records, l.billed = l.records+1, l.billed+c.Record.Duration
	}
	if c.Kind == match.SignalOnly || c.Kind == match.Matched {
		l.calls, l.signalled = l.calls+1, l.signalled+c.Legs[0].Duration
	}
}

func (l *lookalikes) word(e *ledger.Entry) string {
	when := "at " + ledger.TimeText(l.span.From)
	if l.span.Length() > 0 {
		when = "of " + l.span.String()
	}
	return fmt.Sprintf("calls%s %s cannot be told apart; when as many as can be are paired without a fault, there are left %s for %s and %s for %s",
		partiesText(e), when, dissect.Count(l.records, "record"), seconds(l.billed), dissect.Count(l.calls, "signalled call"), seconds(l.signalled))
}
