package html

import (
	"bufio"
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"io"
	"maps"
	"strings"
	"sync"

	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/reports/internal/figures"
)

//go:embed assets/*.html assets/*.css assets/*.js
var assets embed.FS

// The assets, in the order in which the page needs them.
var (
	styleFiles  = []string{"theme.css", "summary.css", "panes.css", "table.css", "calls.css", "charts.css", "explanations.css", "print.css"}
	scriptFiles = []string{"dom.js", "clock.js", "data.js", "model.js", "findings.js", "search.js", "table.js", "list.js", "calls.js", "ladder.js", "tree.js", "octets.js", "print.js", "panes.js", "records.js", "main.js"}
)

var pageTemplate = sync.OnceValue(func() *template.Template {
	functions := template.FuncMap{"number": figures.Number, "count": figures.Count, "printable": dissect.Printable,
		"worded": strings.NewReplacer().Replace, "named": dissect.Printable}
	return template.Must(template.New("page.html").Funcs(functions).ParseFS(assets, "assets/*.html"))
})

func (r *Report) template() *template.Template {
	own := template.Must(pageTemplate().Clone()) // which fails only once the original has been run
	own.Funcs(template.FuncMap{"named": r.nameOf})
	if r.options.Deliberate {
		own.Funcs(template.FuncMap{"worded": strings.NewReplacer("waived", "deliberate", "Waived", "Deliberate").Replace})
	}
	return own
}

// fewInputs is how many are all listed, however little there is to say of them.
const fewInputs = 5

// page is what the template draws on.
type page struct {
	Options
	Totals              totals
	Outcomes, Holding   string
	Inputs              []*inputFacts
	Quiet               []*inputFacts // passed with no finding, and folded away among many
	Several             bool
	Unreadable, Skipped []absentInput
	Others              []otherInput
	Rules               []*ruleRow
	Explained           []explained
	Unplaced            []unplacedFinding
	Conclusion          *Conclusion
	Plot                *plot
	Calls               int64 // that are held
	HoldingCalls        string
	CallDoubts          []string
	Charts              []*charts

	Front  template.HTML
	Policy string
	Style  template.CSS
}

// Write writes the page, after every input has ended. The same inputs give the
// same page, octet for octet.
func (r *Report) Write(out io.Writer, front Front) error {
	r.settle()
	r.nameInputs()
	r.pointAtAttached()
	// A browser reads every line ending as a line feed before it checks a hash.
	lineFeeds := strings.NewReplacer("\r\n", "\n", "\r", "\n")
	style := lineFeeds.Replace(join(styleFiles) + string(front.CSS))
	script := lineFeeds.Replace("\"use strict\";\n" + join(scriptFiles))
	p := r.page(front.HTML)
	p.Policy, p.Style = policy(style, script), template.CSS(style)
	// The data goes round the template, which would copy it several times.
	buffered := bufio.NewWriter(out)
	if err := r.template().Execute(buffered, p); err != nil {
		return err
	}
	buffered.WriteString(`<script id="data" type="application/json">`)
	r.writeData(buffered)
	buffered.WriteString("</script>\n<script>" + script + "</script>\n</body>\n</html>\n")
	return buffered.Flush()
}

func (r *Report) page(front template.HTML) page {
	p := page{Options: r.options, Front: front, Totals: r.totals(), Rules: r.rules.sorted(), Unplaced: r.unplaced(),
		Unreadable: r.absentInputs(true), Skipped: r.absentInputs(false),
		Several: len(r.inputs)+len(r.absent)+len(r.others) > 1, Others: r.others, Conclusion: r.conclusion, Explained: r.explained}
	for _, in := range r.inputs {
		if r.conclusion == nil && front == "" {
			in.facts.Verdict = in.facts.Summary.Verdict
		}
		if len(r.inputs) > fewInputs && in.facts.isQuiet() {
			p.Quiet = append(p.Quiet, &in.facts)
		} else {
			p.Inputs = append(p.Inputs, &in.facts)
		}
	}
	if r.conclusion != nil {
		shares := maps.Clone(r.conclusion.Shares)
		for _, row := range p.Rules { // on the gravest of a rule's rows
			row.Share = shares[row.Rule]
			delete(shares, row.Rule)
		}
	}
	p.Title, p.Outcomes, p.Holding = r.title(), r.outcomes(), r.holding(p.Totals)
	if r.calls != nil {
		p.Calls, p.CallDoubts = r.store.heldCalls(), r.calls.doubts
		var listed int64
		for _, source := range r.calls.statistics.Sources {
			listed += source.Calls
		}
		p.HoldingCalls = holdingCalls(p.Calls, listed)
	}
	switch {
	case r.conclusion != nil: // its inputs tell of the same calls, which charts would count twice
		p.Plot = r.plot(r.conclusion.Plot)
	case r.calls != nil:
		p.Charts = chartsOf(r.calls.statistics)
	}
	return p
}

func join(files []string) string {
	var text strings.Builder
	for _, file := range files {
		content, _ := assets.ReadFile("assets/" + file) // embedded, so it is there
		text.Write(content)
	}
	return text.String()
}

// policy allows the page its own style and script, and nothing else.
func policy(style, script string) string {
	hash := func(text string) string {
		sum := sha256.Sum256([]byte(text))
		return base64.StdEncoding.EncodeToString(sum[:])
	}
	return fmt.Sprintf("default-src 'none'; style-src 'sha256-%s'; script-src 'sha256-%s'; img-src data:; "+
		"base-uri 'none'; form-action 'none'; require-trusted-types-for 'script'", hash(style), hash(script))
}
