package html

import (
	"bytes"
	"encoding/hex"
	"fmt"
	"html/template"
	"slices"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cdrscope/cdrscope/analyze"
	"github.com/cdrscope/cdrscope/analyze/snapshot"
	"github.com/cdrscope/cdrscope/corpus"
	"github.com/cdrscope/cdrscope/corpus/billing"
	"github.com/cdrscope/cdrscope/corpus/feed"
	"github.com/cdrscope/cdrscope/corpus/ss7"
	"github.com/cdrscope/cdrscope/dissect/capture"
	"github.com/cdrscope/cdrscope/dissect/mtp3"
	"github.com/cdrscope/cdrscope/rules"
)

const (
	chosenField  = `.field[aria-selected="true"] .label`
	listedNumber = "#list .row > :first-child"
)

func octet(n int) string { return fmt.Sprintf(`.codes [data-octet="%d"]`, n) }

func field(name string) string { return fmt.Sprintf(`.field[data-name="%s"]`, name) }

func pageOf(t *testing.T, name string, data []byte) string {
	report := New(Options{})
	add(t, report, name, data, analyze.Options{})
	return write(t, report, Front{})
}

// fragmentedIAM is a capture of an IAM that takes several frames.
func fragmentedIAM(name string) []byte {
	iam := ss7.Send(mtp3.ANSI, 1, 2, ss7.Call{Variant: mtp3.ANSI, CIC: 5, Called: "4165550142", Calling: "6135550188", Name: name}.IAM())
	packet := ss7.NewPath("192.0.2.1:2905", "192.0.2.2:2905").SCTP(ss7.Data(ss7.Whole, 1, ss7.PayloadM3UA, iam.M3UA()))
	var frames [][]byte
	for _, fragment := range ss7.Fragments(packet, 7, 96) {
		frames = append(frames, ss7.Ethernet(fragment))
	}
	return ss7.Pcap(ss7.Frames(capture.LinkEthernet, frames...)...)
}

func samples() []corpus.Sample {
	return corpus.Samples("adv800", "cms", "cdb", "isup")
}

func TestInABrowser(t *testing.T) {
	browser := startBrowser(t)
	// Errors in records 4, 7, 9 and 10, and a warning in 11.
	faulty := pageOf(t, "feed.bin", corpus.Read("adv800-faulty.bin"))
	require.Contains(t, faulty, "datagram.noise")

	t.Run("octets and fields are linked both ways", func(t *testing.T) {
		b := open(t, browser, faulty, "")
		assert.Equal(t, "Originating number", b.text(chosenField), "it opens on the first error")
		assert.Equal(t, "61 35 55 01 c4", b.text(".codes .faulty"))
		assert.Equal(t, "underline", b.style(".codes .faulty", "textDecorationLine"))

		b.pointAt(field("adv800.dialed"))
		assert.Equal(t, "80 05 55 01 99", b.text(".codes .lit"))
		b.pointAt(octet(6))
		assert.Equal(t, "Call identifier", b.text(".field.lit .label"))
		assert.Equal(t, "00 00 65", b.text(".codes .lit"))
		assert.Contains(t, b.text("#status"), "3 octets at offset 0x14")
		b.pointAt(`.characters [data-octet="29"]`)
		assert.Len(t, b.texts(".field.lit .bits"), 8)

		b.click(octet(29))
		assert.Equal(t, "Outward overflow", b.text(chosenField))
		b.click(octet(29))
		assert.Equal(t, ".0.. ....", b.text(`.field[aria-selected="true"] .bits`))
		b.click(field("adv800.duration"))
		assert.Equal(t, "00 06", b.text(".codes .chosen"))
	})

	t.Run("keys", func(t *testing.T) {
		b := open(t, browser, faulty, "")
		for _, step := range []struct{ keys, record string }{
			{"n", "7"}, {"nn", "10"}, {"nn", "4"}, {"p", "11"}, {"kkk", "8"}, {"n", "9"}, {"kp", "7"}, {"j", "8"},
			{"/" + kb.Enter + kb.Home, "1"}, {kb.End + kb.ArrowUp, "10"},
		} {
			b.press(step.keys)
			assert.Equal(t, "Record "+step.record, b.text("#permalink"), "after %q", step.keys)
		}
		assert.Equal(t, "#i1-r10", evaluate[string](b, "location.hash"))

		b.press(kb.Tab + kb.Tab + kb.ArrowLeft + kb.ArrowLeft)
		assert.Equal(t, "Flags", b.text(`.field[aria-expanded="false"] .label`))
		assert.Equal(t, "1 finding", b.text(".field .mark"))
		b.press(kb.ArrowDown)
		assert.Equal(t, "Duration", b.text(chosenField))
		b.press(kb.Tab + kb.Tab + kb.ArrowUp)
		assert.Equal(t, "Dialed number", b.text(chosenField), "sixteen octets before the duration")

		light := b.style("body", "backgroundColor")
		b.press("t?")
		assert.NotEqual(t, light, b.style("body", "backgroundColor"))
		assert.Contains(t, b.text("dialog[open]"), "Next and previous finding")
	})

	t.Run("search and filters", func(t *testing.T) {
		b := open(t, browser, faulty, "")
		for search, want := range map[string][]string{"cin 102": {"6", "7"}, "0d 0a 4e": {"9"}, "61355501c4": {"4"}, "nonesuch": {}} {
			b.press("/" + search)
			assert.Equal(t, want, b.texts(listedNumber), search)
			b.press(kb.Escape)
			assert.Len(t, b.texts(listedNumber), 11)
		}
		b.choose("#severity", "error")
		assert.Equal(t, []string{"4", "7", "9", "10"}, b.texts(listedNumber))
		b.choose("#rule", "datagram.noise")
		assert.Equal(t, []string{"9"}, b.texts(listedNumber))
		b.click(`a[data-rule="adv800.duration"]`)
		assert.Equal(t, "Record 11", b.text("#permalink"), "a link outweighs the filters")
	})

	t.Run("links into a long input", func(t *testing.T) {
		faults := flood(1000, 1500)
		faults[2500] = badCause
		faults[4000] = badDigit
		report := New(limited(502, 2))
		add(t, report, "feed.bin", feedOf(5000, faults), analyze.Options{})
		b := open(t, browser, write(t, report, Front{}), "#i1-r1400")
		assert.Equal(t, "1400", b.text(`#list [aria-selected="true"] > :first-child`))
		assert.Less(t, len(b.texts(listedNumber)), 60, "only the rows in view exist")
		b.press("2")
		b.click(".strip svg")
		assert.Equal(t, "Record 2500", b.text("#permalink"))
		assert.Contains(t, b.texts(".gap"), "995 records left out")
		evaluate[bool](b, `new Promise((done) => { addEventListener("hashchange", () => done(true)); location.hash = "#i1-r3000" })`)
		assert.Contains(t, b.text("#notice"), "Record 3000 of feed.bin is not among")
	})

	t.Run("reassembled data has a tab", func(t *testing.T) {
		b := open(t, browser, pageOf(t, "trace.pcap", fragmentedIAM("SIXTEEN LETTERS!")), "")
		require.Len(t, b.texts("#tabs button"), 2)
		assert.Equal(t, b.texts("#tabs button")[1], b.text(`#tabs [aria-selected="true"]`))
		assert.Equal(t, "S I X T E E N   L E T T E R S !", b.text(".characters .faulty"))
		b.click("#tabs button")
		assert.Empty(t, b.texts(".octet.faulty"))
		b.pointAt(octet(0))
		assert.Equal(t, "Ethernet", b.text(".field.lit .label"), "a folded group stands for its fields")
	})

	t.Run("hostile text is only text", func(t *testing.T) {
		const hostile = `</script><img src=x id=owned><script>document.title="owned"</script><!--`
		report := New(Options{Title: hostile, Profile: hostile, Filter: hostile})
		event := feed.Text(time.Unix(1e9, 0), hostile).Datagram()
		for _, data := range [][]byte{
			slices.Concat(feed.Heartbeats(3), event, []byte(hostile), event),
			billing.File(billing.Take(1, 1)[0].EndOfCall().With(billing.Text(4241, hostile))),
			fragmentedIAM(hostile),
		} {
			addInput(t, report, &analyze.Input{Name: "mail/" + hostile, Origin: "mail", Data: bytes.NewReader(data)}, analyze.Options{})
		}
		report.Unreadable(hostile, fmt.Errorf("%s", hostile))
		b := open(t, browser, write(t, report, Front{}), "")
		for _, anchor := range []string{"#i1-r4", "#i2-r2", "#i3-r2"} {
			evaluate[bool](b, `new Promise((done) => { onhashchange = () => done(true); location.hash = %q })`, anchor)
			assert.Contains(t, b.text("#tree"), hostile, anchor)
			assert.Contains(t, b.text("#origin"), hostile)
			evaluate[bool](b, `dispatchEvent(new Event("beforeprint"))`)
			assert.Empty(t, b.texts("img, #owned"))
			assert.Len(t, b.texts("script"), 2)
		}
		assert.Equal(t, hostile, b.text("h1"))
		assert.Equal(t, hostile+" · cdrscope", b.text("title"))
	})

	t.Run("a front section comes first, and the faulty records print", func(t *testing.T) {
		report := New(Options{})
		href, _ := add(t, report, "feed.bin", corpus.Read("adv800-faulty.bin"), analyze.Options{}).Link(10)
		front := Front{HTML: template.HTML(`<a href="` + href + `">evidence</a>`), CSS: "#front a {\r\n letter-spacing: 3px }"}
		b := open(t, browser, write(t, report, front), "")
		assert.Equal(t, "3px", b.style("body > :first-child a", "letterSpacing"))
		b.click("#front a")
		assert.Equal(t, "Record 10", b.text("#permalink"))
		assert.Empty(t, evaluate[string](b, `new Promise((done) => { onhashchange = () => done(location.hash); history.back() })`))

		evaluate[bool](b, `addEventListener("beforeprint", () => self.printed = [...document.querySelectorAll("#listing h3")].map((e) => e.textContent)), true`)
		_, err := chromedp.Run(b.ctx, chromedp.PrintToPDF())
		require.NoError(t, err)
		assert.Equal(t, []string{"Record 4", "Record 7", "Record 9", "Record 10", "Record 11"}, evaluate[[]string](b, "printed"))
	})

	t.Run("every field and octet reaches the page", func(t *testing.T) {
		type pageField struct {
			Name, Display, Bits           string
			Parent, Buffer, Start, Length int
		}
		type pageRecord struct {
			Hex    []string
			Fields []pageField
		}
		report, want := New(Options{}), []pageRecord{}
		for _, sample := range append(samples(), corpus.Sample{Name: "fragments", Data: fragmentedIAM("A NAME")}) {
			add(t, report, sample.Name, sample.Data, analyze.Options{})
			scan, err := analyze.Open(&analyze.Input{Name: sample.Name, Data: bytes.NewReader(sample.Data)}, analyze.Options{})
			require.NoError(t, err)
			for scan.Next() {
				record, worded := pageRecord{}, snapshot.Of(scan.Record(), nil)
				for _, buffer := range worded.Buffers {
					record.Hex = append(record.Hex, hex.EncodeToString(buffer.Data))
				}
				for _, f := range worded.Fields {
					record.Fields = append(record.Fields, pageField{f.Name, f.Display, f.Bits, f.Parent, f.Buffer, f.Start, f.Length})
				}
				want = append(want, record)
			}
		}
		b := open(t, browser, write(t, report, Front{}), "")
		assert.Equal(t, want, evaluate[[]pageRecord](b, `new Holdings().records.map((r) => ({Hex: r.buffers.map((b) => b.hex), Fields: r.fields.map((f) =>
			({Name: f.name, Display: f.display, Bits: f.bits, Parent: f.parent, Buffer: f.buffer, Start: f.start, Length: f.length}))}))`))
	})

	t.Run("the first screen shows the finding, and a phone the columns that matter", func(t *testing.T) {
		report := New(Options{})
		for _, sample := range samples() {
			add(t, report, sample.Name, sample.Data, analyze.Options{})
		}
		b := open(t, browser, write(t, report, Front{}), "")
		b.resize(1440, 900)
		assert.True(t, b.isOnScreen(`#list [aria-selected="true"]`))
		assert.True(t, b.isOnScreen("#tree .finding"))
		assert.Equal(t, "No. Time (UTC) From To Type Calling Called Details", b.text("#panes .bar.row > *"))

		b = open(t, browser, faulty, "")
		b.resize(390, 844)
		assert.Equal(t, []string{"4", "CALL ANSWERED", "613-555-01C4", "800-555-0199"}, b.texts(`#list [aria-selected="true"] > *`))
		assert.Equal(t, 390, evaluate[int](b, "Math.max(innerWidth, document.documentElement.scrollWidth)"))
	})

	t.Run("a finding made elsewhere stands on its field and leads to its evidence", func(t *testing.T) {
		report, rule := New(Options{}), &rules.Rule{ID: "reconcile.duration"}
		report.Attach(rules.Finding{File: "a.bin", Rule: rule, Severity: rules.Error, Message: "billed too long", Record: 3,
			Field: "adv800.duration", Related: []rules.Reference{{File: "b.bin", Record: 2}}})
		add(t, report, "a.bin", feedOf(4, nil), analyze.Options{})
		add(t, report, "b.bin", feedOf(4, nil), analyze.Options{})
		report.Conclude(Conclusion{Verdict: analyze.Fail, Figures: []Figure{{Label: "Matched", Value: "3"}}, Plot: &Scatter{Band: 1,
			Points: []Point{{X: 1}, {X: 2, Y: 60, Severity: rules.Error, Record: rules.Reference{File: "a.bin", Record: 3}}}}})
		b := open(t, browser, write(t, report, Front{}), "")
		assert.Equal(t, "fail Matched 3", b.text("#verdict, #conclusion dt, #conclusion dd"))
		assert.Equal(t, "Duration", b.text(chosenField))
		b.click("#tree .related a")
		assert.Equal(t, "#i2-r2", evaluate[string](b, "location.hash"))
		b.click(".plot a")
		assert.Contains(t, b.text("#tree .finding"), "billed too long")
	})

	t.Run("a finding on a line of a table stands on its signalling, or else is listed", func(t *testing.T) {
		report := New(Options{})
		report.Attach(rules.Finding{File: "in/partner.csv", Rule: &rules.Rule{ID: "reconcile.duration"}, Severity: rules.Error,
			Message: "billed too long", Record: 7, Related: []rules.Reference{{File: "input", Record: 1}, {File: "input", Record: 6}}})
		report.Attach(rules.Finding{File: "in/partner.csv", Rule: &rules.Rule{ID: "reconcile.unsignalled"}, Severity: rules.Error,
			Message: "<b>never</b> made", Record: 9})
		report.Conclude(Conclusion{Verdict: analyze.Fail})
		addWithCalls(t, report, analyze.Options{}, threeCalls(""))
		b := open(t, browser, write(t, report, Front{}), "")
		assert.Equal(t, []string{"fail"}, b.texts(".verdict"), "an input has no verdict of its own")
		assert.Empty(t, b.texts("#statistics"))
		assert.Equal(t, "See also: record 7 of partner.csv (not on this page), frame 6 (ladder)", b.text("#tree .related"))
		b.click("#tree .related a:last-of-type")
		assert.Equal(t, "Call 245-16-1/245-16-2/12", b.text("#call-title a"))
		b.click(`[data-rule="reconcile.unsignalled"]`)
		assert.True(t, b.isOnScreen("#unplaced"))
		assert.Equal(t, []string{"error reconcile.unsignalled partner.csv, no. 9", "<b>never</b> made"}, b.texts("#unplaced p"))
	})

	t.Run("nothing to show", func(t *testing.T) {
		b := open(t, browser, write(t, New(Options{}), Front{}), "")
		assert.Equal(t, "none", b.style("#panes", "display"))
	})
}
