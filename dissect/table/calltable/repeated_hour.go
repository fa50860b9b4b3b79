package calltable

import (
	"time"

	"github.com/cdrscope/cdrscope/dissect/call"
)

// order follows a table's rows, which come by the start of their calls or by the end, either way round.
type order struct {
	rows       int
	first      time.Time // the start of the first row's call
	start, end time.Time // of the last row's call
	// How far each has moved from row to row, in seconds. The one that they are sorted by moves less.
	startMoved, endMoved float64
}

func (o *order) follow(start time.Time, duration time.Duration) {
	end := start.Add(duration)
	if o.start.IsZero() {
		o.first = start
	} else {
		o.startMoved += start.Sub(o.start).Abs().Seconds()
		o.endMoved += end.Sub(o.end).Abs().Seconds()
	}
	o.start, o.end, o.rows = start, end, o.rows+1
}

// holds reports whether the rows so far have gone one way in time, and not to and fro.
func (o *order) holds() bool {
	const enough = 16
	return o.rows >= enough && min(o.startMoved, o.endMoved) <= (2*o.start.Sub(o.first).Abs()+time.Hour).Seconds()
}

// nextStart returns about when the next row's call should have begun.
func (o *order) nextStart(duration time.Duration) time.Time {
	if o.endMoved < o.startMoved {
		return o.end.Add(-duration)
	}
	return o.start
}

// settleRepeatedHour chooses between the two moments that a local time may mean when clocks
// go back. A call's first time is put near the row before, and each other after the last.
func (r *Reader) settleRepeatedHour(c *Call) {
	var last time.Time
	settle := func(field string, at *call.Time, sinceLast time.Duration) {
		if *at == 0 {
			return
		}
		column, due := r.columns[field], last.Add(sinceLast)
		if last.IsZero() {
			due = r.order.nextStart(c.Duration)
		}
		chosen, later := column.times.Readings(column.stamp(&c.Row), at.UTC())
		r.hasRepeatedHour = r.hasRepeatedHour || later.After(chosen)
		c.Ambiguous = c.Ambiguous || later.After(chosen) && !r.order.holds()
		if chosen.Before(last.Add(-time.Minute)) || later.Sub(due).Abs() < chosen.Sub(due).Abs() {
			chosen = later
		}
		*at, last = call.Time(chosen.UnixNano()), chosen
	}
	settle(start, &c.Times.Setup, 0)
	settle(answer, &c.Times.Answer, 0)
	settle(end, &c.Times.Release, c.Duration)
	r.order.follow(c.start().UTC(), c.Duration)
}
