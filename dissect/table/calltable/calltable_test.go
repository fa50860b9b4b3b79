package calltable

import (
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cdrscope/cdrscope/dissect/call"
	"github.com/cdrscope/cdrscope/dissect/table"
)

// read words each row: its times, its numbers, its outcome and what else it has.
func read(text string, layout table.Layout) (rows []string, _ error) {
	r, err := Open(strings.NewReader(text), layout)
	for err == nil {
		e, err := r.Next()
		if err == io.EOF {
			return rows, nil
		} else if err != nil {
			rows = append(rows, err.Error())
			continue
		}
		clock := func(at call.Time) string {
			if at == 0 {
				return "-"
			}
			return at.UTC().Format("02 15:04:05.999")
		}
		row := fmt.Sprintf("%d: %s/%s/%s %s>%s %s %v", e.Row.Line, clock(e.Times.Setup), clock(e.Times.Answer), clock(e.Times.Release), e.Leg.Calling, e.Leg.Called, e.Outcome, e.Duration)
		in := e.Leg
		from, _ := in.From.PointCode()
		for _, more := range []struct {
			given bool
			text  string
		}{
			{e.Onward.Called.Len() > 0, "to " + e.Onward.Called.String()}, {e.Cause != 0, fmt.Sprint("cause ", e.Cause)},
			{e.Name != "", e.Name}, {in.From != 0, fmt.Sprintf("opc %x", uint32(from))}, {in.HasCircuit, fmt.Sprint("cic ", in.Circuit)},
		} {
			if more.given {
				row += " " + more.text
			}
		}
		rows = append(rows, row)
	}
	return nil, err
}

func TestTablesAsPeopleSaveThem(t *testing.T) {
	const plain = "18 14:00:05/-/- 6135550188>4165550123 answered 1m3s"
	for name, c := range map[string]struct {
		text   string
		layout table.Layout
		want   []string
	}{
		"spaces after the commas": {text: "Start time, A number, B number, Caller name, Duration (s), Release cause\n2008-03-18 14:00:05, 6135550188, 4165550123, Li, 63, 16.0\n",
			want: []string{"2: " + plain + " cause 16 Li"}},
		"a title, units and a total": {text: "Calls of March\n\nDate;Time;From;To;Duration\n;;;;s\n18/03/2008;14:00:05;(613) 555-0188;416-555-0123;1:03\nTotal;;;;63\n",
			want: []string{"5: " + plain}},
		"billed seconds before the whole": {text: "src,dst,start,answer,end,duration,billsec,disposition\n" +
			"\"\"\"Li\"\" <6135550188>\",sip:+14165550123@example.net,2008-03-18 14:00:05,2008-03-18 14:00:09,2008-03-18 14:01:12,67,63,ANSWERED\n" +
			"anonymous,4165550123,2008-03-18 14:00:07,,2008-03-18 14:00:27,20,0,NO ANSWER\n",
			want: []string{"2: 18 14:00:05/18 14:00:09/18 14:01:12 6135550188>14165550123 answered 1m3s", "3: 18 14:00:07/-/18 14:00:27 >4165550123 unanswered 0s"}},
		"over midnight": {text: "Date,Start,Answer,End,ANI\n2008-03-18,23:59:50,23:59:58,00:00:10,613555XXXX\n",
			want: []string{"2: 18 23:59:50/18 23:59:58/19 00:00:10 613555> answered 12s"}},
		"milliseconds": {text: "timestamp,cli,dnis,duration_ms\n1205848805250,6135550188,4165550123,63500\n1205848806000,6135550188,4165550123,0\n",
			want: []string{"2: 18 14:00:05.25/-/- 6135550188>4165550123 answered 1m3.5s", "3: 18 14:00:06/-/- 6135550188>4165550123 unanswered 0s"}},
		"an answer that is a flag": {text: "Start,Calling,Called,Answer,Seconds\n2008-03-18 14:00:05,6135550188,4165550123,Y,63\n2008-03-18 14:00:06,6135550188,4165550123,N,9\n",
			want: []string{"2: " + plain, "3: 18 14:00:06/-/- 6135550188>4165550123 unanswered 0s"}},
		"dialled and called": {text: "Start,Dialed,Called,Duration,OPC,DPC,CIC,Cause\n2008-03-18 14:00:05,8005550142,4165550123,63,245-16-1,245-16-5,12,user busy (17)\n",
			want: []string{"2: 18 14:00:05/-/- >8005550142 answered 1m3s to 4165550123 cause 17 opc f51001 cic 12"}},
		"a profile": {text: "T0|X|Y|Z|R\n03/04/2008 09:00:05|6135550188|4165550123|63|OK\n", want: []string{"2: 04 14:00:05/-/- 6135550188>4165550123 answered 1m3s"},
			layout: table.Layout{Columns: map[string]string{"T0": start, "X": calling, "Y": called, "Z": duration, "R": outcome},
				Values: map[string]map[string]string{outcome: {"OK": "answered"}}, DateOrder: "mdy", Zone: time.FixedZone("", -5*60*60)}},
		"our own list": {text: "call.start,call.calling,call.called,call.dialed,call.outcome,call.duration\n2008-03-18T10:00:05-04:00,6135550188,4165550123,,answered,63\n",
			want: []string{"2: " + plain}},
		"a date as its midnight": {text: "Date,Time,From,To,Duration\n2008-03-18 00:00:00,14:00:05,6135550188,4165550123,00:01:03\n", want: []string{"2: " + plain}},
		"no headings": {text: "1110,1,1205848805,6135550188,4165550123,63\n", want: []string{"1: " + plain},
			layout: table.Layout{Columns: map[string]string{"3": start, "4": calling, "5": called, "6": duration}}},
		"thousands": {text: "Start,From,Duration\n1205848805,1,\"1,234\"\n1205848805,1,5\n1205848805,1,6\n",
			want: []string{"2: 18 14:00:05/-/- 1> answered 20m34s", "3: 18 14:00:05/-/- 1> answered 5s", "4: 18 14:00:05/-/- 1> answered 6s"}},
		"thousands or a fraction": {text: "Start;From;Duration\n1205848805;1;1.234\n1205848805;1;5\n1205848805;1;6\n",
			want: []string{`line 2: "1.234" under "Duration" could have a fraction or thousands; save the column without a mark between thousands`,
				"3: 18 14:00:05/-/- 1> answered 5s", "4: 18 14:00:05/-/- 1> answered 6s"}},
		"a row cut short": {text: "Start,From,To,Duration\n2008-03-18 14:00:05,6135550188,416", want: []string{`line 2: it ends before "Duration"`}},
		"a bad row costs only itself": {text: "Start,From,To,Duration\n2008-03-18 14:00:04,6.14E+09,4165550123,1\n2008-03-18 14:00:05,6135550188,4165550123,63\n2008-02-30 14:00:05,1,2,3\n2008-03-18 14:00:05,1,2,-3\n",
			want: []string{`line 2: "6.14E+09" under "From" is a number that a spreadsheet has rounded; use the file as it was first written`, "3: " + plain,
				`line 4: "2008-02-30 14:00:05" under "Start" is not in the calendar`, `line 5: "-3" under "Duration" is not a duration`}},
	} {
		rows, err := read(c.text, c.layout)
		require.NoError(t, err, name)
		assert.Equal(t, c.want, rows, name)
	}
}

// Toronto's clocks went from 02:00 back to 01:00 at 06:00 UTC on 2 November 2008.
func TestTheHourThatDaylightSavingRepeats(t *testing.T) {
	toronto, err := time.LoadLocation("America/Toronto")
	require.NoError(t, err)
	for name, c := range map[string]struct{ text, want string }{
		"by start": {"Start,ANI,Duration\n@00:50:00,1,5\n@01:10:00,1,5\n@01:35:00,1,5\n@01:55:00,1,5\n@01:10:00,1,5\n@01:35:00,1,5\n@02:00:00,1,5\n",
			"04:50 05:10 05:35 05:55 06:10 06:35 07:00"},
		"latest first": {"Start,ANI,Duration\n@02:05:00,1,5\n@01:40:00,1,5\n@01:15:00,1,5\n@01:50:00,1,5\n", "07:05 06:40 06:15 05:50"},
		"by end":       {"Start,ANI,Duration\n@00:58:00,1,5\n@00:30:00,1,2700\n@01:35:00,1,5\n@01:05:00,1,3000\n@01:02:00,1,5\n", "04:58 04:30 05:35 05:05 06:02"},
		"over the change": {"Start,Answer,End,ANI\n@01:30:00,@01:30:00,@01:10:00,1\n@01:59:00,@01:00:00,@01:20:00,1\n",
			"05:30 05:30 06:10 05:59 06:00 06:20"},
		"with a zone": {"Start,ANI,Duration\n@01:59:00 EDT,1,5\n@01:01:00 EDT,1,5\n", "05:59 05:01"},
	} {
		rows, err := read(strings.ReplaceAll(c.text, "@", "2008-11-02 "), table.Layout{Zone: toronto})
		require.NoError(t, err, name)
		assert.Equal(t, strings.Fields(c.want), regexp.MustCompile(`\d\d:\d\d`).FindAllString(strings.Join(rows, " "), -1), name)
	}
}

func TestARouteWithAMarkBetweenThousandsIsOneRoute(t *testing.T) {
	for routes, want := range map[[3]string]string{{`"2,004"`, `"2,001"`, `"2,004"`}: "2004", {`"2,104"`, "104", "2"}: "104"} {
		r, err := Open(strings.NewReader("Start,ANI,Duration,Egress trunk\n1205848805,1,5,"+strings.Join(routes[:], "\n1205848805,1,5,")), table.Layout{})
		require.NoError(t, err)
		c, err := r.Next()
		require.NoError(t, err)
		assert.Equal(t, call.RouteNamed(want), c.Details.RouteOut, routes)
	}
}

func TestWhatCannotBeReadIsRefusedWithItsReason(t *testing.T) {
	for text, want := range map[string]string{
		"Dear Sir,\nplease find the calls attached.\n":                           "not a table of calls",
		"Name,Calling number\nLi,6135550188\n":                                   "no column gives the time",
		"Start,Duration\n2008-03-18 14:00:05,63\n":                               "no column gives a number or a circuit",
		"Start,Calling\n2008-03-18 14:00:05,6135550188\n":                        "no column gives a call's duration",
		"Start,Calling,Duration\n03/04/2008 14:00:05,6135550188,63\n":            `line 2, under "Start": "03/04/2008 14:00:05" could be in the order`,
		"Start,Calling,Duration\n2008-03-18 14:00,6135550188,63\n":               "has no seconds",
		"Start,ANI,Duration\n2008-03-18 00:00:00,1,3\n2008-03-18 00:00:00,2,3\n": "has no time of day",
		"Start,ANI,CLI,Duration\n2008-03-18 14:00:05,6135550188,5550100,3\n":     `"ANI" and "CLI" could both be`,
	} {
		_, err := read(text, table.Layout{})
		assert.ErrorContains(t, err, want)
	}
}

func BenchmarkCalls(b *testing.B) {
	const row = "2004-08-17T15:04:05.120Z,6135550188,4165550123,63.5,answered\n"
	r, err := Open(strings.NewReader("Start,From,To,Duration,Outcome\n"+strings.Repeat(row, b.N)), table.Layout{})
	for err == nil {
		_, err = r.Next()
	}
}

func FuzzRowsHaveATimeOrAnError(f *testing.F) {
	f.Add("Date,Start,Answer,End,ANI,Duration,OPC,DPC,Cause\n2008-03-18,23:59:50,23:59:58,00:00:10,<613555XXXX>,1:03,1-2-3,7,x (16)\n")
	f.Fuzz(func(t *testing.T, text string) {
		r, err := Open(strings.NewReader(text), table.Layout{})
		for err == nil || r != nil && errors.As(err, new(*table.RowError)) {
			var e Call
			if e, err = r.Next(); err == nil {
				require.NotZero(t, e.Times)
				require.GreaterOrEqual(t, e.Duration, time.Duration(0))
			}
		}
	})
}
