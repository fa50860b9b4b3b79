package reconcile_test

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cdrscope/cdrscope/analyze"
	"github.com/cdrscope/cdrscope/analyze/reconcile"
	"github.com/cdrscope/cdrscope/corpus/billing"
	"github.com/cdrscope/cdrscope/corpus/day"
	"github.com/cdrscope/cdrscope/corpus/feed"
	"github.com/cdrscope/cdrscope/corpus/ss7"
	"github.com/cdrscope/cdrscope/dissect/adv800"
	"github.com/cdrscope/cdrscope/dissect/isup"
	"github.com/cdrscope/cdrscope/dissect/mtp3"
	"github.com/cdrscope/cdrscope/rules"
)

// placed is a call between two switches. The nth begins 5n seconds into the day.
type placed struct {
	n, from, to     int
	calling, called string
}

const ringing = 4 * time.Second

// calls returns a hundred, from switch 1 to switch 5, as changed.
func calls(change func(*placed)) (all []placed) {
	for n := range 100 {
		p := placed{n, 1, 5, fmt.Sprintf("61355501%02d", n), fmt.Sprintf("41655501%02d", n*7%100)}
		if change != nil {
			change(&p)
		}
		all = append(all, p)
	}
	return all
}

func (p placed) setup() time.Time {
	return day.Opening.Add(time.Duration(p.n)*5*time.Second + time.Duration(p.n*p.n%900)*time.Millisecond)
}
func (p placed) answer() time.Time       { return p.setup().Add(ringing + time.Duration(p.n%7)*time.Second) }
func (p placed) duration() time.Duration { return time.Duration(6+p.n*p.n%23) * time.Second }
func (p placed) release() time.Time      { return p.answer().Add(p.duration()) }

func only(all []placed, keep func(placed) bool) []placed {
	return slices.DeleteFunc(slices.Clone(all), func(p placed) bool { return !keep(p) })
}

func without(all []placed, n int) []placed { return only(all, func(p placed) bool { return p.n != n }) }

func signalsOf(all []placed) (signals []ss7.Signal) {
	for _, p := range all {
		c := ss7.Call{Variant: mtp3.ANSI, CIC: uint16(1 + p.n), Calling: p.calling, Called: p.called}
		send := func(at time.Time, from, to int, m ss7.Message) {
			signal := ss7.Send(mtp3.ANSI, from, to, m)
			signal.Time = at
			signals = append(signals, signal)
		}
		send(p.setup(), p.from, p.to, c.IAM())
		send(p.setup().Add(time.Second), p.to, p.from, c.ACM())
		send(p.answer(), p.to, p.from, c.ANM())
		send(p.release(), p.from, p.to, c.REL(ss7.NormalClearing))
		send(p.release().Add(time.Second/20), p.to, p.from, c.RLC())
	}
	slices.SortStableFunc(signals, func(a, b ss7.Signal) int { return a.Time.Compare(b.Time) })
	return signals
}

func captureOf(all []placed) []byte { return ss7.Capture(signalsOf(all)...) }

// billingOf writes the calls as the switch does that receives them, or else that sends them.
func billingOf(all []placed, received bool, offset time.Duration) []byte {
	var blocks []billing.Block
	all = slices.SortedFunc(slices.Values(all), func(a, b placed) int { return a.release().Compare(b.release()) })
	for _, p := range all {
		c := billing.Call{Sequence: uint32(1 + p.n), Calling: p.calling, Called: p.called, Cause: ss7.NormalClearing,
			Setup: p.setup().Add(offset), Answer: p.answer().Add(offset), Release: p.release().Add(offset)}
		from, to := uint64(ss7.Switch(mtp3.ANSI, p.from)), uint64(ss7.Switch(mtp3.ANSI, p.to))
		link := []billing.Element{billing.Uint(4034, 4, from), billing.Uint(4035, 4, to), billing.Uint(4068, 4, uint64(1+p.n))}
		if !received {
			c.Sequence += 1000
			link = []billing.Element{billing.Uint(4036, 4, from), billing.Uint(4037, 4, to), billing.Uint(4072, 4, uint64(1+p.n))}
		}
		blocks = append(blocks, c.EndOfCall().With(link...))
	}
	return billing.Encode(blocks...)
}

func tableOf(all []placed, start func(placed) time.Time) []byte {
	text := "Start,From,To,Seconds\n"
	for _, p := range all {
		text += strings.Join([]string{start(p).Format(time.DateTime), p.calling, p.called, strconv.Itoa(int(p.duration().Seconds()))}, ",") + "\n"
	}
	return []byte(text)
}

func feedOf(all []placed) []byte {
	var messages []feed.CallProgress
	for _, p := range all {
		answer := feed.CallProgress{Type: adv800.CallAnswered, CIN: uint32(1 + p.n), Time: p.answer(), Dialed: "8005550142", Originating: p.calling,
			Conversion: p.called, Flags: adv800.DurationValid, Duration: uint16(p.answer().Sub(p.setup()).Seconds())}
		release := answer
		release.Type, release.Time, release.Duration = adv800.CallReleased, p.release(), uint16(p.duration().Seconds())
		messages = append(messages, answer, release)
	}
	slices.SortStableFunc(messages, func(a, b feed.CallProgress) int { return a.Time.Compare(b.Time) })
	var data bytes.Buffer
	feed.Write(&data, slices.Values(messages), len(messages))
	return data.Bytes()
}

func TestOnlyWhatBothSidesCoverIsJudged(t *testing.T) {
	all := calls(nil)
	received := func(all []placed) []byte { return billingOf(all, true, time.Minute) }
	byThirds := func(change func(*placed)) []placed {
		return calls(func(p *placed) {
			if p.n%3 == 0 {
				change(p)
			}
		})
	}
	notThirds := func(p placed) bool { return p.n%3 != 0 }
	twoLinks, twoSwitches := byThirds(func(p *placed) { p.from = 3 }), byThirds(func(p *placed) { p.to = 6 })
	subscribers := calls(func(p *placed) {
		if notThirds(*p) {
			p.called = "9055550199"
		}
	})
	forwarded, ported := byThirds(func(p *placed) { p.called = "7055550100" }), calls(func(p *placed) { p.called = "705555" + p.called[6:] })
	dialled, premium := byThirds(func(p *placed) { p.called = "7055550199" }), calls(func(p *placed) {
		if p.n%30 == 20 {
			p.called = "9005550100"
		}
	})
	tollFree := calls(func(p *placed) {
		if p.n == 50 {
			p.called = "8005550142"
		}
	})
	opens, closes := day.Opening.Add(350*time.Second), day.Opening.Add(150*time.Second)
	early, late := only(all, func(p placed) bool { return p.release().Before(closes) }), only(all, func(p placed) bool { return p.release().After(opens) })
	earlySignals := slices.DeleteFunc(signalsOf(all), func(s ss7.Signal) bool { return s.Time.After(closes) })
	lateSignals := slices.DeleteFunc(signalsOf(all), func(s ss7.Signal) bool { return s.Time.Before(opens) })
	forward := slices.DeleteFunc(signalsOf(all), func(s ss7.Signal) bool { return s.OPC != ss7.Switch(mtp3.ANSI, 1) })
	var tenWarnings []string
	for n := range 10 {
		tenWarnings = append(tenWarnings, fmt.Sprintf("warning unsignalled 61355501%d5", n))
	}
	backwards := slices.Clone(all)
	slices.Reverse(backwards)
	badRow := bytes.Replace(tableOf(without(all, 20), placed.setup), []byte("6135550150"), []byte("6.14E+09"), 1)

	for name, c := range map[string]struct {
		files  [][]byte
		want   []string
		remark string
	}{
		"a link that was not captured": {[][]byte{received(twoLinks), captureOf(without(only(twoLinks, notThirds), 50))},
			[]string{"error unsignalled 6135550150"}, "on links that the capture lacks"},
		"the same, for a table":                     {[][]byte{tableOf(twoLinks, placed.setup), captureOf(only(twoLinks, notThirds))}, nil, "on links that the capture lacks"},
		"a link set of which one link was captured": {[][]byte{received(all), captureOf(only(all, notThirds))}, nil, "on links that the capture lacks"},
		"a table with one call in ten from elsewhere": {[][]byte{tableOf(all, placed.setup), captureOf(only(all, func(p placed) bool { return p.n%10 != 5 }))},
			tenWarnings, ""},
		"another switch's calls": {[][]byte{received(without(only(twoSwitches, notThirds), 50)), captureOf(twoSwitches)},
			[]string{"error unbilled 6135550150"}, "that the records are not of"},
		"a link of the switch that is never billed": {[][]byte{received(without(all, 50)), captureOf(calls(func(p *placed) {
			if p.n == 50 {
				p.from = 3
			}
		}))}, []string{"error unbilled 6135550150"}, ""},
		"another subscriber's calls": {[][]byte{feedOf(without(only(subscribers, notThirds), 50)), captureOf(subscribers)},
			[]string{"error unbilled 6135550150"}, "that the records are not of"},
		"a missing billing file":                {[][]byte{received(early), received(late), captureOf(all)}, nil, "is a file missing?"},
		"a missing capture":                     {[][]byte{received(all), ss7.Capture(earlySignals...), ss7.Capture(lateSignals...)}, nil, "The capture has 1 break"},
		"one direction":                         {[][]byte{received(all), ss7.Capture(forward...)}, nil, ""},
		"both ends' records":                    {[][]byte{received(all), billingOf(all, false, 80*time.Second), captureOf(all)}, nil, "or there is another"},
		"a billing file and a table":            {[][]byte{billingOf(all, true, 0), tableOf(all, placed.setup), captureOf(all)}, nil, ""},
		"a table backwards":                     {[][]byte{tableOf(without(backwards, 50), placed.setup), captureOf(all)}, []string{"error unbilled 6135550150"}, ""},
		"a table of answer times":               {[][]byte{tableOf(without(all, 50), placed.answer), captureOf(all)}, []string{"error unbilled 6135550150"}, "the time of its answer"},
		"numbers that were forwarded":           {[][]byte{tableOf(dialled, placed.setup), captureOf(forwarded)}, nil, "was translated"},
		"a toll-free number that was signalled": {[][]byte{tableOf(all, placed.setup), captureOf(tollFree)}, nil, "was translated"},
		"a toll-free number that was not":       {[][]byte{tableOf(tollFree, placed.setup), captureOf(all)}, []string{"warning number 6135550150"}, ""},
		"calls billed as to a premium number": {[][]byte{tableOf(premium, placed.setup), captureOf(all)},
			[]string{"warning number 6135550120", "warning number 6135550150", "warning number 6135550180"}, ""},
		"numbers that all differ":      {[][]byte{tableOf(all, placed.setup), captureOf(ported)}, nil, "taken for something else"},
		"a row that could not be read": {[][]byte{badRow, captureOf(all)}, []string{"error unbilled 6135550120", "warning unbilled 6135550150"}, "line 51"},
		"a wrong called number": {[][]byte{tableOf(all, placed.setup), captureOf(calls(func(p *placed) {
			if p.n == 50 {
				p.called = "7055550100"
			}
		}))}, []string{"warning number 6135550150"}, ""},
	} {
		t.Run(name, func(t *testing.T) {
			got := run(t, reconcile.Options{}, c.files...)
			require.NoError(t, got.Err)
			var found []string
			for _, f := range got.findings {
				side := f.Billed
				if len(f.Signalled) > 0 {
					side = f.Signalled[0]
				}
				found = append(found, fmt.Sprint(f.Severity, " ", strings.TrimPrefix(string(f.Rule.ID), "reconcile."), " ", side.Calling))
			}
			assert.Equal(t, c.want, found)
			assert.Contains(t, strings.Join(got.Remarks, "\n"), c.remark)
			assert.Greater(t, got.Matched, int64(50))
		})
	}
}

func TestFaultsAreFoundAgainstEachKindOfRecords(t *testing.T) {
	all := calls(nil)
	judged := append(without(all, 40), all[60], placed{50, 1, 5, "8675550100", "7055550100"})
	kinds := map[string]func([]placed) []byte{
		"billing": func(all []placed) []byte { return billingOf(all, true, time.Minute) },
		"table":   func(all []placed) []byte { return tableOf(all, placed.setup) },
		"feed":    feedOf,
		"capture": captureOf,
	}
	for name, write := range kinds {
		t.Run(name, func(t *testing.T) {
			got := runAgainst(t, reconcile.Options{}, write(all), tableOf(judged, placed.setup))
			var found []string
			for _, f := range got.findings {
				found = append(found, fmt.Sprint(f.Severity, " ", f.Rule.ID, " ", callerOf(f)))
			}
			assert.Equal(t, []string{"error reconcile.unbilled 6135550140", "error reconcile.unsignalled 8675550100", "error reconcile.billed-twice 6135550160"}, found)
		})
	}
}

func TestLookalikesGiveOneWarningWithBothTotals(t *testing.T) {
	all := calls(func(p *placed) { p.from = 1 + 2*(p.n%2) })
	for _, n := range []int{30, 60} {
		all[n].calling, all[n].called = "3435550100", "4165550123"
		twin := all[n]
		twin.from = 3
		all = append(all, twin)
	}
	sound := run(t, reconcile.Options{}, tableOf(all, placed.setup), captureOf(all))
	assert.Empty(t, sound.findings)

	got := run(t, reconcile.Options{}, tableOf(all[:100], placed.setup), captureOf(all))
	require.Len(t, got.findings, 1)
	assert.Equal(t, rules.ID("reconcile.lookalikes"), got.findings[0].Rule.ID)
	assert.Contains(t, got.findings[0].Message, "0 records for 0 s and 2 signalled calls for 27 s")
	assert.Equal(t, analyze.Pass, got.Verdict)
	assert.Zero(t, got.Underbilled)
}

func TestAFileCollectedTwiceBillsEveryCallTwice(t *testing.T) {
	all := calls(nil)
	for name, records := range map[string][]byte{"billing": billingOf(all, true, 0), "table": tableOf(all, placed.setup), "feed": feedOf(all)} {
		got := run(t, reconcile.Options{}, records, records, captureOf(all))
		assert.EqualValues(t, len(all), got.Errors, name)
		for _, f := range got.findings {
			assert.Equal(t, rules.ID("reconcile.billed-twice"), f.Rule.ID, name)
		}
	}
}

func TestItTakesFiveCallsToTrustAnOffset(t *testing.T) {
	for count, want := range map[int]analyze.Verdict{1: analyze.Inconclusive, 4: analyze.Inconclusive, 5: analyze.Pass} {
		few := calls(nil)[:count]
		assert.Equal(t, want, run(t, reconcile.Options{}, billingOf(few, true, time.Hour), captureOf(few)).Verdict, count)
	}
	all := calls(nil)
	assert.ErrorContains(t, run(t, reconcile.Options{}, billingOf(all, true, 48*time.Hour), captureOf(all)).Err, "do not overlap")
}

func TestEveryDurationMayBeWrong(t *testing.T) {
	all := calls(nil)
	text := "Start,From,To,Seconds\n"
	for _, p := range all {
		text += fmt.Sprintf("%s,%s,%s,60\n", p.setup().Format(time.DateTime), p.calling, p.called)
	}
	got := run(t, reconcile.Options{}, []byte(text), captureOf(all))
	require.Len(t, got.findings, len(all))
	assert.Contains(t, got.findings[0].Hint, "an increment of 60 s")
	assert.Equal(t, analyze.Pass, run(t, reconcile.Options{Tolerance: time.Minute}, []byte(text), captureOf(all)).Verdict)
}

func TestAPortedCallMayBeBilledUnderEitherNumber(t *testing.T) {
	const routing, genericAddress, ported = "3325550199", 0xC0, 0xC0
	all := calls(nil)
	signals := signalsOf(all)
	for i, signal := range signals {
		if isup.Type(signal.ISUP[2]) == isup.IAM {
			p := all[signal.ISUP[0]-1]
			iam := ss7.Call{Variant: mtp3.ANSI, CIC: uint16(1 + p.n), Calling: p.calling, Called: routing}.IAM()
			signals[i].ISUP = iam.With(ss7.Parameter(genericAddress, append([]byte{ported}, ss7.Number(p.called)...)...)).Octets()
		}
	}
	for number, wrong := range map[string]int{"": 0, routing: 0, "9055550100": 1} {
		billed := calls(func(p *placed) {
			if p.n == 50 && number != "" {
				p.called = number
			}
		})
		got := run(t, reconcile.Options{}, billingOf(billed, true, 0), ss7.Capture(signals...))
		assert.EqualValues(t, len(all), got.Matched, number)
		assert.Len(t, got.findings, wrong, number)
	}
}
