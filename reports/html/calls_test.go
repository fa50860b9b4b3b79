package html

import (
	"bytes"
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cdrscope/cdrscope/analyze"
	"github.com/cdrscope/cdrscope/analyze/stats"
	"github.com/cdrscope/cdrscope/corpus"
	"github.com/cdrscope/cdrscope/corpus/ss7"
	"github.com/cdrscope/cdrscope/dissect/mtp3"
	"github.com/cdrscope/cdrscope/rules/filter"
)

func pageWithCalls(t require.TestingT, options Options, scanOptions analyze.Options, data []byte) string {
	report := New(options)
	addWithCalls(t, report, scanOptions, data)
	return write(t, report, Front{})
}

func addWithCalls(t require.TestingT, report *Report, scanOptions analyze.Options, data []byte) {
	input := &analyze.Input{Name: "input", Data: bytes.NewReader(data)}
	Prepare(input)
	scan, err := analyze.Open(input, scanOptions)
	require.NoError(t, err)
	calls, part := report.FollowCalls(), report.Begin(input, scan)
	for calls.Serve(scan); scan.Step(); {
		if scan.Chosen() {
			part.Add()
		}
		calls.Add(scan)
	}
	part.End()
}

// threeCalls are answered for 60 s, answered for 9 s with no RLC at the end, and
// busy. The first has a name.
func threeCalls(name string) []byte {
	var signals []ss7.Signal
	send := func(second, from int, message ss7.Message) {
		signal := ss7.Send(mtp3.ANSI, from, 3-from, message)
		signal.Time = ss7.Opening.Add(time.Duration(second) * time.Second)
		signals = append(signals, signal)
	}
	for i, talk := range []int{60, 9} {
		start, call := 100*i, ss7.Call{Variant: mtp3.ANSI, CIC: uint16(11 + i), Called: "4165550142", Calling: fmt.Sprint("613555011", i), Name: name}
		send(start, 1, call.IAM())
		send(start+1, 2, call.ACM())
		send(start+5, 2, call.ANM())
		send(start+5+talk, 1, call.REL(ss7.NormalClearing))
		if name = ""; i == 0 {
			send(start+6+talk, 2, call.RLC())
		}
	}
	const userBusy = 17
	busy := ss7.Call{Variant: mtp3.ANSI, CIC: 13, Called: "4165550143", Calling: "6135550112"}
	send(600, 1, busy.IAM())
	send(601, 2, busy.REL(userBusy))
	send(602, 1, busy.RLC())
	return ss7.Capture(signals...)
}

func TestCallsInABrowser(t *testing.T) {
	const listedCalls = "#call-list .row > :first-child"
	browser, page := startBrowser(t), pageWithCalls(t, Options{}, analyze.Options{}, threeCalls("MAPLE TAXI"))

	t.Run("arrows and records lead to each other", func(t *testing.T) {
		b := open(t, browser, page, "#c1")
		assert.Equal(t, "245-16-1 245-16-2", b.text("#ladder .nodes b"))
		assert.Equal(t, "IAM REL", b.text("#ladder .rightward"))
		assert.Equal(t, "ACM ANM RLC", b.text("#ladder .leftward"))
		assert.Equal(t, "+0 s +1 s +5 s +65 s +66 s", b.text("#ladder .since"))
		b.click("#ladder .answer .arrow")
		assert.Equal(t, "Frame 3", b.text("#permalink"))
		assert.True(t, b.isOnScreen("#tree"))
		b.press("jjjjc")
		assert.Equal(t, "Call 245-16-1/245-16-2/12", b.text("#call-title a"))
		assert.Equal(t, "ACM", b.text("#ladder .current .arrow"))
		assert.Equal(t, "#c2", evaluate[string](b, "location.hash"))
	})

	t.Run("a request that had no answer is marked on its own arrow", func(t *testing.T) {
		b := open(t, browser, page, "#calls")
		assert.Equal(t, "2", b.text("#call-list .faulty > :first-child"))
		assert.Equal(t, "REL", b.text("#ladder .faulty .arrow"))
		assert.Equal(t, "isup.release-unanswered", b.text("#ladder .faulty + .finding code"))

		b.press("1")
		evaluate[bool](b, `addEventListener("beforeprint", () => self.printed = [...document.querySelectorAll("#call-listing .arrow")].map((e) => e.textContent)), true`)
		_, err := chromedp.Run(b.ctx, chromedp.PrintToPDF())
		require.NoError(t, err)
		assert.Equal(t, []string{"IAM", "ACM", "ANM", "REL"}, evaluate[[]string](b, "printed"))
	})

	t.Run("the list sorts, searches and filters", func(t *testing.T) {
		b := open(t, browser, page, "#calls")
		for _, want := range []string{"2 1 3", "1 2 3"} {
			b.click(`[title="Sort by Duration"]`)
			assert.Equal(t, want, b.text(listedCalls), "a call with no duration comes last")
		}
		b.press("/(416) 555-0143")
		assert.Equal(t, "3", b.text(listedCalls))
		b.press(kb.Escape + "/maple")
		assert.Equal(t, "1", b.text(listedCalls))
		b.press(kb.Escape)
		b.choose("#outcome", "answered")
		assert.Equal(t, "1 2", b.text(listedCalls))
	})

	t.Run("the arrow keys work before anything has the focus", func(t *testing.T) {
		b := open(t, browser, page, "")
		b.press("2" + kb.ArrowUp)
		assert.Equal(t, "#c1", evaluate[string](b, "location.hash"))
	})

	t.Run("a filter leaves a call whole", func(t *testing.T) {
		f, err := filter.Compile(`isup.called == "4165550143"`, analyze.Fields())
		require.NoError(t, err)
		b := open(t, browser, pageWithCalls(t, Options{}, analyze.Options{Filter: f}, threeCalls("")), "#calls")
		assert.Equal(t, []string{"frame 10", "no. 11, not on this page", "no. 12, not on this page"}, b.texts("#ladder .source"))
		assert.Len(t, b.texts("#ladder a"), 1)
	})

	t.Run("a ladder names the outages that its call met", func(t *testing.T) {
		capture, err := os.ReadFile("../../corpus/samples/isup-outage.pcap")
		require.NoError(t, err)
		page := pageWithCalls(t, Options{}, analyze.Options{}, capture)
		assert.Contains(t, open(t, browser, page, "#c8").text("#ladder .outages"), "245-16-9 unavailable from 2007-11-27 14:20:30")
		assert.Empty(t, open(t, browser, page, "#c1").texts("#ladder .outages"))
	})

	t.Run("a feed has timelines", func(t *testing.T) {
		b := open(t, browser, pageWithCalls(t, Options{}, analyze.Options{}, corpus.Read("adv800-faulty.bin")), "#c3")
		assert.Regexp(t, "^CALL ANSWERED at .* CALL RELEASED at ", b.text(".timeline .what"))
		assert.Equal(t, "adv800.outward-overflow adv800.duration", b.text(".timeline .finding code"))
	})

	t.Run("text in a drawing is only text", func(t *testing.T) {
		const hostile = `</svg><img id=x>`
		b := open(t, browser, pageWithCalls(t, Options{}, analyze.Options{}, threeCalls(hostile)), "#c1")
		for _, place := range []string{"#call-list", "#call-title", "#ladder .detail"} {
			assert.Contains(t, b.text(place), hostile, place)
		}
		assert.Empty(t, b.texts("img, #x"))
	})
}

func textOf(page, section string) string {
	_, page, _ = strings.Cut(page, `<section id="`+section+`"`)
	page, _, _ = strings.Cut(page, "</section>")
	return strings.Join(strings.Fields(regexp.MustCompile(`<[^>]*>`).ReplaceAllString(page, " ")), " ")
}

func TestTheChartsNeedNoScript(t *testing.T) {
	page := pageWithCalls(t, Options{}, analyze.Options{}, threeCalls(""))
	for _, want := range []string{
		"Calls 3 Answer-seizure ratio 66.7% of 3 seizures Average duration 34.5 s Post-dial delay 1.0 s Talk time 69 s in 2 calls",
		"Calls per minute", "14:21:00: 1 call", "14:22:00: 0 calls", "answered 2 66.7% failed 1 33.3%", "user busy (17) 1 33.3%",
		"under 10 s 1 50.0%", "ISUP IAM 3 25.0%", "245-16-1 → 245-16-2 3 66.7% 34.5 s 1.0 s",
	} {
		assert.Contains(t, textOf(page, "statistics"), want)
	}
	assert.Regexp(t, `>failed</th>.*<rect width="50.00%"`, page)
}

func TestAFaultyCallFarIntoALargeInputHasAllItsSteps(t *testing.T) {
	var signals []ss7.Signal
	const calls = 3000
	for i := range calls {
		call := ss7.Call{Variant: mtp3.ANSI, CIC: uint16(i), Called: "4165550142", Calling: fmt.Sprint(6135550000 + i)}
		messages := []ss7.Message{call.IAM(), call.ACM(), call.ANM(), call.REL(ss7.NormalClearing), call.RLC()}
		if i == calls-1500 {
			messages = messages[:4] // no RLC
		}
		for place, message := range messages {
			from := [...]int{1, 2, 2, 1, 2}[place]
			signal := ss7.Send(mtp3.ANSI, from, 3-from, message)
			signal.Time = ss7.Opening.Add(time.Duration(len(signals)) * time.Second)
			signals = append(signals, signal)
		}
	}
	page := pageWithCalls(t, sized(100_000, 0), analyze.Options{}, ss7.Capture(signals...))
	_, held, _ := strings.Cut(page, `"calls":`)
	faulty, _, _ := strings.Cut(held, `]},{"values"`)
	for _, want := range []string{`"IAM","245-16-1","245-16-2","613-555-1500 → 416-555-0142"`, `"ACM"`, `"ANM"`, `"REL"`, `"rule":"isup.release-unanswered"`} {
		assert.Contains(t, faulty, want)
	}
	assert.NotContains(t, held, "613-555-1499", "its neighbour has no finding, and no record on the page")
}

func TestAChartSumsUpItsTail(t *testing.T) {
	counts := make([]stats.Count, 20)
	for i := range counts {
		counts[i].N = 5
	}
	bars := barsOf("", counts).Bars
	require.Len(t, bars, mostBars)
	assert.Equal(t, bar{Label: "9 others", N: 45, Share: "45.0%", Length: 100}, bars[mostBars-1])
}

func TestPastTheSizeAFaultyCallKeepsItsPlace(t *testing.T) {
	const size = 60_000
	page := pageWithCalls(t, sized(size, 2), analyze.Options{}, feedOf(5000, map[int]fault{4900: badCause}))
	_, held, _ := strings.Cut(page, `"records":`)
	held, _, _ = strings.Cut(held, "</script>")
	assert.InDelta(t, size, len(held), 0.1*size)
	assert.Less(t, len(held), size+200)
	_, calls, _ := strings.Cut(held, `"calls":`)
	assert.Contains(t, calls, `"rule":"adv800.cause"`)
	assert.Regexp(t, `This page holds \d+ of 4,999 calls`, textOf(page, "calls"))
	assert.Contains(t, textOf(page, "statistics"), "Calls 4,999")
}
