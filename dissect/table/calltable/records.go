package calltable

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/call"
	"github.com/cdrscope/cdrscope/dissect/isup"
	"github.com/cdrscope/cdrscope/dissect/table"
)

// Format is that of a table of calls. A record is a row, and its number is its line.
const Format dissect.Format = "csv"

// Recording is how a table records calls.
var Recording = call.Recording{
	Manner: call.Manner{Tabular: true}, Answer: outcome, Duration: duration, Cause: cause, Name: name,
	Calling: [2]string{calling}, Called: [2]string{called, called},
}

// NotRead is why a row is not judged.
const NotRead = "row not read"

// CellFields lists the fields of a row. What the cells mean is in the call's own fields.
var CellFields dissect.Catalog

var cellField = CellFields.Add(dissect.Def{Name: "csv.cell", Label: "Cell", Type: dissect.Text, Privacy: dissect.PersonalText,
	About: "Any cell in a row of a table of calls, as it is written.",
	Read: func(f dissect.Field) dissect.Value {
		return dissect.OfString(table.Clean(strings.Trim(string(f.Octets()), `" `)))
	}})

// records gives a table's rows as records.
type records struct {
	rows        *Reader
	err         error // of opening
	record      dissect.Record
	call        Call
	firstUnread error
}

// NewRecords returns a reader of UTF-8 text. What is wrong with the table is its first error.
func NewRecords(text io.Reader, layout table.Layout) dissect.Reader {
	r := &records{}
	r.rows, r.err = Open(text, layout)
	return r
}

func (r *records) Format() dissect.Format { return Format }

func (r *records) Bookmark() (dissect.Bookmark, bool) { return dissect.Bookmark{}, false }

func (r *records) Remarks() []string {
	if r.err != nil {
		return nil
	}
	remarks := append([]string{"The table's columns were read as: " + r.rows.String()}, r.rows.Passed().Remarks()...)
	if zone := dissect.Local(time.Time{}).Location(); zone != time.UTC && r.rows.isUnzoned() {
		remarks = append(remarks, fmt.Sprintf("Its times name no zone, and were taken for UTC; if they are local, give a profile with 'log: {time_zone: %s}'", zone))
	}
	if r.rows.hasRepeatedHour {
		remarks = append(remarks, "Times in the hour that daylight saving repeats were placed by the rows before them, and may be an hour out unless the rows are in order")
	}
	if r.firstUnread != nil {
		remarks = append(remarks, fmt.Sprint("The first row that could not be read is on ", r.firstUnread))
	}
	for i, remark := range remarks {
		remarks[i] = dissect.Printable(remark)
	}
	return remarks
}

func (r *records) Next() (*dissect.Record, error) {
	if r.err != nil {
		return nil, r.err
	}
	var err error
	r.call, err = r.rows.Next()
	bad, isBad := errors.AsType[*table.RowError](err)
	if err != nil && !isBad {
		return nil, err
	}
	record, row := &r.record, &r.call.Row
	record.Reset(dissect.Protocol(Format), append(record.Data[:0], row.Text...))
	record.Number, record.Offset, record.Position = int64(row.Line), row.Offset, row.Offset
	record.Role, record.Content = dissect.CallRecord, &r.call
	record.Defer(r.annotate)
	if isBad {
		record.Role, record.Content, record.Unjudged = dissect.Bystander, unreadRow{bad, r.call.Times.Setup}, dissect.Unjudged{Why: NotRead, Records: 1}
		r.firstUnread = cmp.Or(r.firstUnread, err)
	}
	return record, nil
}

func (r *records) annotate(c *dissect.Cursor) {
	row := &r.call.Row
	for i, start := range row.Starts {
		if row.Cells[i] == "" || start < c.At() {
			continue
		}
		end := len(row.Text)
		for j := len(row.Starts) - 1; j > i; j-- {
			if row.Starts[j] > start {
				end = row.Starts[j]
			}
		}
		if start > c.At() {
			c.Take(dissect.Padding, start-c.At())
		}
		c.Take(cellField, len(strings.TrimRight(row.Text[start:end], " \r\n"+string(r.rows.rows.Delimiter))))
	}
	c.Rest(dissect.Padding)
}

func (c *Call) start() call.Time { return cmp.Or(c.Times.Setup, c.Times.Answer, c.Times.Release) }

// Time returns when the call began.
func (c *Call) Time() (time.Time, bool) { return c.start().UTC(), true }

// Summarise gives the parties and the outcome.
func (c *Call) Summarise(s *dissect.Summary) {
	l := s.Add("row of a table")
	if !s.Brief {
		l.Stage, l.Calling, l.Called = dissect.StageWholeCall, c.Leg.Calling.Append(l.Calling), c.Leg.Called.Append(l.Called)
		l.Details = append(l.Details, c.Outcome.String()...)
	}
}

// Events gives the whole call.
func (c *Call) Events(events *call.Events) {
	e := events.Add()
	e.Protocol, e.Style, e.Kind, e.Time = dissect.Protocol(Format), call.Whole, call.Summary, c.start()
	// Two calls may have the very same row, so only the same line is a copy.
	e.Print = call.PrintOf(events.Record.Data) + 2*uint64(c.Row.Line)
	e.Label, e.Name.Text = latin1(c.ID), call.TextOf(latin1(c.Name))
	e.Leg, e.Onward, e.Times, e.Outcome, e.Duration, e.HasDuration = c.Leg, c.Onward, c.Times, c.Outcome, c.Duration, c.HasDuration
	e.Details, e.ReleasedBy, e.Listed = &c.Details, c.ReleasedBy, &c.Listed
	// ISUP does not say how a name outside ASCII is sent.
	e.Name.Unclear = strings.ContainsFunc(c.Name, func(r rune) bool { return r > '~' })
	if c.Cause != 0 {
		e.Cause = isup.Q850(c.Cause)
	}
}

// latin1 gives a text as a call keeps it, with a question mark for what that cannot hold.
func latin1(text string) (octets []byte) {
	for _, r := range text {
		if r > 0xFF {
			r = '?'
		}
		octets = append(octets, byte(r))
	}
	return octets
}

// unreadRow is the content of a row that gives no call.
type unreadRow struct {
	*table.RowError
	start call.Time // if that could be read
}

func (u unreadRow) Time() (time.Time, bool) { return u.start.UTC(), u.start != 0 }

func (u unreadRow) Summarise(s *dissect.Summary) { s.Say(NotRead, u.Why) }
