package html

import (
	"bytes"
	"fmt"
	"html/template"
	"testing"
	"time"

	"github.com/chromedp/chromedp/kb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cdrscope/cdrscope/analyze"
	"github.com/cdrscope/cdrscope/corpus"
	"github.com/cdrscope/cdrscope/corpus/billing"
	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/rules"
)

func TestLinksInABrowser(t *testing.T) {
	browser, page := startBrowser(t), pageWithCalls(t, Options{}, analyze.Options{}, threeCalls("MAPLE TAXI"))

	t.Run("the address names what is in view, through tabs, Back and a reload", func(t *testing.T) {
		b := open(t, browser, page, "")
		first := b.text("#permalink")
		b.click(`#views [href="#calls"]`)
		assert.Equal(t, "#c2", b.address())
		b.click("#ladder .setup")
		assert.Equal(t, "Frame 6", b.text("#permalink"))
		b.back()
		b.back()
		assert.Equal(t, first, b.text("#permalink"))

		b.press("/" + kb.Enter + kb.Home + "jj3")
		assert.Equal(t, "#statistics", b.address())
		b.reload()
		b.press("1")
		assert.Equal(t, "#i1-r3", b.address())
		b.reload()
		assert.Equal(t, "Frame 3", b.text("#permalink"))
	})

	t.Run("an address that names nothing says so", func(t *testing.T) {
		b := open(t, browser, page, "")
		for href, want := range map[string]string{"#i1-r99": "Record 99 of input", "#i1-r1-m7": "Message 7", "#c99": "no call 99", "#i7": "nothing at #i7"} {
			b.goTo(href)
			assert.Contains(t, b.text("#notice"), want)
			assert.True(t, b.isOnScreen("#notice"), href)
			assert.False(t, b.isOnScreen("#tree") || b.isOnScreen("#ladder"), href)
		}
		b.press("1j")
		assert.False(t, b.isOnScreen("#notice"))
		assert.True(t, b.isOnScreen("#tree"))
	})

	t.Run("a link opens on its own finding", func(t *testing.T) {
		report := New(Options{Deliberate: true})
		findings := []rules.Finding{
			{File: "stimulus.bin", Record: 4, Rule: &rules.Rule{ID: "terminal.digits"}, Severity: rules.Error, Message: "showed it"},
			{File: "log.csv", Record: 7, Rule: &rules.Rule{ID: "terminal.phantom"}, Severity: rules.Error, Message: "never sent"},
			{File: "table.csv", Record: 2, Rule: &rules.Rule{ID: "reconcile.duration"}, Severity: rules.Error, Message: "too long",
				Related: []rules.Reference{{File: "stimulus.bin", Record: 4}}},
		}
		for _, finding := range findings {
			report.Attach(finding)
		}
		add(t, report, "stimulus.bin", corpus.Read("adv800-faulty.bin"), analyze.Options{Profile: &rules.Profile{Waivers: []rules.Waiver{{Rule: "adv800.bcd", Reason: "on purpose"}}}})
		var front string
		for i, finding := range findings {
			front += fmt.Sprintf(`<p><a id="link%d" href="%s" data-rule="%s">evidence</a></p>`, i, report.Link(&finding), finding.Rule.ID)
		}
		assert.Empty(t, report.Link(&rules.Finding{File: "stimulus.bin", Record: 99, Rule: findings[0].Rule}))
		b := open(t, browser, write(t, report, Front{HTML: template.HTML(front)}), "#i1-r4")
		assert.Contains(t, b.text("#tree .current"), "showed it", "the gravest, and not the deliberate fault")
		for i, shown := range []string{"#tree .current", ".sought", "#tree .current"} {
			b.click(fmt.Sprint("#link", i))
			assert.Contains(t, b.text(shown), findings[i].Message)
			assert.True(t, b.isOnScreen(shown))
		}
	})

	t.Run("numbers are found as --number finds them, and words as words", func(t *testing.T) {
		b := open(t, browser, page, "")
		for search, want := range map[string]string{"+1 613 555 0111": "6", "555-0112": "10", "REL": "4 9 11", "cause 16": "4 9", "cause 11": "", "map": ""} {
			b.choose("#search", search)
			assert.Equal(t, want, b.text(listedNumber), search)
		}
		b.goTo("#calls")
		for search, want := range map[string]string{"+1 613 555 0111": "2", "cause 17": "3", "answered": "1 2", "swered": ""} {
			b.choose("#call-search", search)
			assert.Equal(t, want, b.text("#call-list .row > :first-child"), search)
		}
	})

	t.Run("an arrow opens its message, and an octet names its value", func(t *testing.T) {
		b := open(t, browser, page, "#c1")
		b.resize(1280, 720)
		b.click("#ladder .release")
		assert.True(t, b.isOnScreen(field("isup.message_type")))
		b.pointAt(octet(evaluate[int](b, `new Holdings().records[3].fields.find((f) => f.name === "isup.cause_indicator").start`)))
		assert.Contains(t, b.text("#status"), "normal call clearing")
	})

	t.Run("an element takes one line until it is opened, and its tag is still there", func(t *testing.T) {
		block := billing.Take(1, 1)[0].EndOfCall().With(billing.Text(4010, "6135550188"))
		b := open(t, browser, pageOf(t, "billing.bin", billing.File(block)), "#i1-r2")
		assert.Contains(t, b.texts(`.field[aria-expanded="false"] .value`), "Calling number: 613-555-0188")
		assert.Empty(t, b.texts(field("cdb.tag")))
		b.click(octet(4))
		assert.Equal(t, "Tag", b.text(chosenField))
	})

	t.Run("damage in transfer stands before the faults that it caused, and a redacted page says what it was", func(t *testing.T) {
		garbled := bytes.ReplaceAll(corpus.Read("cdb-clean.bin"), []byte("\n"), []byte("\r\n"))
		b := open(t, browser, pageOf(t, "billing.bin", garbled), "")
		require.Greater(t, len(b.texts("#rules code")), 1)
		assert.Equal(t, "transfer.ascii-mode", b.texts("#rules code")[0])

		original, err := analyze.Open(&analyze.Input{Name: "billing.bin", Data: bytes.NewReader(garbled)}, analyze.Options{})
		require.NoError(t, err)
		for original.Next() {
		}
		report := New(Options{Redacted: true})
		input := &analyze.Input{Name: "billing.bin", Data: bytes.NewReader(corpus.Read("cdb-clean.bin"))}
		scan, err := analyze.Open(input, analyze.Options{})
		require.NoError(t, err)
		part := report.Begin(input, scan)
		for scan.Next() {
			part.Add()
		}
		part.CopyOf(original.Summary())
		part.End()
		b = open(t, browser, write(t, report, Front{}), "")
		assert.Equal(t, "fail", b.text("#verdict"))
		assert.Contains(t, b.text("#rules .found"), "without converting its line ends")
		assert.True(t, b.isOnScreen("#redacted"))
	})

	t.Run("a phone keeps the offset, the duration, the arrow and buttons that can be hit", func(t *testing.T) {
		b := open(t, browser, page, "#c1")
		b.resize(390, 844)
		b.click(`[title="Sort by Duration"]`)
		assert.True(t, b.fits("[data-order]"))
		assert.Contains(t, b.texts("#call-list .row > *"), "1:00")
		assert.GreaterOrEqual(t, evaluate[float64](b, `Math.min(...["theme", "keys"].map((id) => byId(id).offsetWidth))`), 24.0)
		b.click("#ladder .setup")
		b.click(field("isup.message_type"))
		assert.True(t, b.fits("#origin"))
		b.locate("#status")
		assert.Contains(t, evaluate[string](b, `byId("status").innerText`), "at offset 0x")
		assert.Equal(t, 390, evaluate[int](b, "Math.max(innerWidth, document.documentElement.scrollWidth)"))
	})

	t.Run("the theme outlasts a reload", func(t *testing.T) {
		b := open(t, browser, page, "")
		before := b.style("body", "backgroundColor")
		b.press("t")
		b.reload()
		assert.NotEqual(t, before, b.style("body", "backgroundColor"))
	})

	t.Run("lists, ladders and charts are in the zone, and name it", func(t *testing.T) {
		dissect.SetZone(time.FixedZone("IST", (5*60+30)*60))
		defer dissect.SetZone(time.UTC)
		b := open(t, browser, pageWithCalls(t, Options{}, analyze.Options{}, threeCalls("")), "#i1-r1")
		// The capture opens at 14:20:00 UTC.
		assert.Equal(t, "Time (IST)", b.text("#panes .bar .time"))
		assert.Equal(t, "19:50:00.000", b.texts("#list .time")[0])
		assert.Contains(t, b.text("#origin"), "19:50:00.000 IST")
		b.press("c")
		assert.Equal(t, "19:50:00", b.texts("#ladder .when")[0])
		assert.Contains(t, b.text("#call-title"), "19:50:00 IST")
		assert.Contains(t, b.text("#statistics figcaption"), "19:50:00 IST to")
		assert.Equal(t, "19:50", b.texts("#statistics .across")[0])
	})

	t.Run("a conclusion shows every kind of finding, with its share", func(t *testing.T) {
		report, shares := New(Options{}), map[*rules.Rule]string{}
		for i := range 8 {
			rule := &rules.Rule{ID: rules.ID(fmt.Sprint("reconcile.", i))}
			report.Attach(rules.Finding{File: "input", Record: 1, Rule: rule, Severity: rules.Error})
			shares[rule] = fmt.Sprint(i, " s too much")
		}
		report.Conclude(Conclusion{Verdict: analyze.Fail, Shares: shares})
		addWithCalls(t, report, analyze.Options{}, threeCalls(""))
		b := open(t, browser, write(t, report, Front{}), "")
		assert.True(t, b.fits("#rules ul"))
		assert.Contains(t, b.texts("#rules .share"), "7 s too much")
	})
}

func TestInputsOfOneNameAreToldApart(t *testing.T) {
	report := New(Options{})
	for _, name := range []string{"/lab/east/day/feed.bin", "/lab/west/day/feed.bin", "/lab/west/other.bin"} {
		add(t, report, name, feedOf(4, map[int]fault{3: badDigit}), analyze.Options{})
	}
	page := write(t, report, Front{})
	assert.Contains(t, page, "<h1>east/day/feed.bin, west/day/feed.bin, other.bin</h1>")
	assert.Regexp(t, "east/day/feed.bin fail .* west/day/feed.bin fail .* other.bin fail", textOf(page, "inputs"))
	assert.Contains(t, textOf(page, "rules"), "record 3 east/day/feed.bin")
}

// TryCertificate is given its page by an outer test, as package certificate imports this one.
func TryCertificate(t *testing.T, page string) {
	b := open(t, startBrowser(t), page, "")
	b.resize(390, 844)
	assert.Equal(t, "Conformance certificate for a switch", b.text("#front h1"))
	assert.NotContains(t, b.text("#inputs h3"), "fail", "the certificate has the only verdict")
	assert.Greater(t, evaluate[int](b, `document.querySelector(".matrix td:nth-child(2)").offsetWidth`), 300)
	assert.Equal(t, 390, evaluate[int](b, "Math.max(innerWidth, document.documentElement.scrollWidth)"))
	for _, rule := range []string{"adv800.bcd", "adv800.outward-overflow", "datagram.data-checksum"} {
		b.click(fmt.Sprintf(`#front [data-rule=%q] a`, rule))
		assert.Equal(t, rule, b.text("#tree .finding code"))
		assert.True(t, b.isOnScreen("#tree .finding"), rule)
	}
}
