package reconcile

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"github.com/cdrscope/cdrscope/analyze"
	"github.com/cdrscope/cdrscope/analyze/reconcile/internal/ledger"
	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/call"
)

const (
	// A pause is too long for chance if it is leastSilence, and so many usual pauses.
	leastSilence = 10 * time.Second
	usualPauses  = 50
	// A silence in a capture is a loss of messages, unless it is as long as this. It is
	// then a time that was not captured.
	longestLoss = 10 * time.Minute
	// mostLosses is how many are kept apart in one file.
	mostLosses = 1 << 12
)

// file is what one input covers.
type file struct {
	name    string
	input   call.Input
	streams map[uint32]string // the names of its connections
	isTruth bool              // it was named as that
	isTable bool
	// written is from its first record's time to its last's, and last the time of the
	// latest to be read.
	written ledger.Span
	last    call.Time
	bursts  int64
	// lately is the usual pause between its recent bursts of records.
	lately   time.Duration
	silences []ledger.Span
	// losses are when records are missing or unreadable. One is open until a record
	// with a time follows it.
	losses     []ledger.Span
	lossIsOpen bool
	unreadRows int64

	// heard has when each link last had a message.
	heard         map[ledger.Link]call.Time
	hasSignalling bool
	// billed is about the calls that it has records of, by their source.
	billed map[ledger.Source]*billed
}

type billed struct {
	starts, ends ledger.Span
	calls        int64
	switches     []call.Node
}

func newFile(scan *analyze.Scan, input call.Input, isTruth bool) *file {
	return &file{name: scan.File(), input: input, isTruth: isTruth, isTable: scan.Descriptor().Recording.Tabular,
		streams: map[uint32]string{}, heard: map[ledger.Link]call.Time{}, billed: map[ledger.Source]*billed{}}
}

func (f *file) placeOf(record *dissect.Record) ledger.Place {
	stream := uint32(record.Stream.Index)
	if stream != 0 {
		f.streams[stream] = record.Stream.Name
	}
	return ledger.Place{Ref: call.RefOf(f.input, record.Number), Offset: record.Offset, Length: uint32(len(record.Data)), Stream: stream}
}

func (f *file) note(record *dissect.Record, updates []call.Update, lost bool) {
	before := f.last
	loss := ledger.SpanAt(before)
	moment, timed := record.Content.Time()
	if timed && moment.Unix() > 0 {
		f.advance(call.Time(moment.UnixNano()))
	}
	for i := range updates {
		if u := &updates[i]; u.Style.IsSignalling() {
			f.hasSignalling = true
			// A gap in sequence numbers shows only at the link's next message.
			link := ledger.Link{From: u.Leg.From, To: u.Leg.To}
			loss.Extend(f.heard[link])
			f.heard[link] = f.last
		}
	}
	// A datagram or a block that is damaged gives no event. A row's neighbours say nothing of its time.
	switch isUnread := lost || record.Unjudged.Records > 0 || record.Protocol == dissect.Noise; {
	case !isUnread:
	case f.isTable && timed:
		f.lose(ledger.SpanAt(f.last))
	case f.isTable:
		f.unreadRows++
	default:
		loss.Extend(f.last)
		f.lose(loss)
		f.lossIsOpen = f.last == before // it has no time of its own
	}
}

func (f *file) advance(at call.Time) {
	const memory = 256 // bursts
	pause := max(at.Sub(f.last), 0)
	if pause > max(leastSilence, usualPauses*f.lately) && len(f.silences) < mostLosses {
		f.silences = append(f.silences, ledger.Span{From: f.last, To: at})
	}
	if f.lossIsOpen {
		f.lose(ledger.Span{From: cmp.Or(f.last, at), To: max(f.last, at)})
	}
	// A message, its relay and its answer come together, and count as one.
	if burst := call.Time(time.Second / 10); at/burst != f.last/burst {
		f.bursts++
		f.lately += (min(pause, longestLoss) - f.lately) / time.Duration(min(f.bursts, memory))
	}
	f.last, f.lossIsOpen = at, false
	f.written.Extend(at)
}

func (f *file) lose(span ledger.Span) {
	for gap := time.Second; len(f.losses) >= mostLosses; gap *= 2 {
		if joined := ledger.Join(f.losses, gap); len(joined) <= mostLosses/2 {
			f.losses = joined
		}
	}
	f.losses = append(f.losses, span)
}

func (f *file) noteCall(e *ledger.Entry) {
	const mostSwitches, longestReply = 64, 30 * time.Second
	if e.Source.IsSignalling() {
		// An ACM with no IAM shows a loss, as nothing else may on a link without sequence numbers.
		if e.Partial && e.Alerting == e.Start && e.Start.Sub(f.written.From) > longestReply {
			f.lose(ledger.Span{From: e.Start.Add(-longestReply), To: e.Start})
		}
		return
	}
	if f.isTruth {
		f.heard[e.Link()], f.heard[e.Link().Reverse()] = f.last, f.last
	}
	b := f.billed[e.Source]
	if b == nil {
		b = new(billed)
		f.billed[e.Source] = b
	}
	b.calls++
	b.starts.Extend(e.Start)
	b.ends.Extend(max(e.End(), e.Start.Add(e.Duration)))
	if node := e.Switch(); node != 0 && len(b.switches) < mostSwitches && !slices.Contains(b.switches, node) {
		b.switches = append(b.switches, node)
	}
}

// longestPause is how long a capture may be silent by chance.
func (f *file) longestPause() time.Duration {
	return max(leastSilence, f.written.Length()/time.Duration(f.bursts)*usualPauses)
}

// captured is what the captures cover, by their clock.
type captured struct {
	all    ledger.Spans
	byLink map[ledger.Link]ledger.Spans
	// lossy is when they lack messages.
	lossy ledger.Spans
	// ends is when a call must have ended too, if records stand for the capture.
	ends ledger.Spans
}

// capturedByRecords returns what records cover that are taken for the truth.
func capturedByRecords(files []*file, source ledger.Source) captured {
	covered := recordedBy(files, source, true)
	c := captured{all: covered.starts, ends: covered.ends, lossy: covered.lossy, byLink: map[ledger.Link]ledger.Spans{}}
	if covered.unreadRows > 0 {
		c.lossy = covered.starts
	}
	for _, f := range files {
		if f.isTruth {
			for link := range f.heard {
				c.byLink[link] = c.all
			}
		}
	}
	return c
}

// probe is files that follow one another, and so have the same links.
type probe struct {
	ledger.Span
	links map[ledger.Link]call.Time
	holes []ledger.Span
}

func capturedBy(files []*file) captured {
	files = slices.DeleteFunc(slices.Clone(files), func(f *file) bool { return !f.hasSignalling || f.bursts == 0 })
	slices.SortStableFunc(files, func(a, b *file) int { return cmp.Compare(a.written.From, b.written.From) })
	var probes []*probe
	var losses []ledger.Span
	for _, f := range files {
		pause := min(f.longestPause(), longestLoss)
		at := slices.IndexFunc(probes, func(p *probe) bool { return p.leadsTo(f, pause) })
		if at < 0 {
			at, probes = len(probes), append(probes, &probe{links: map[ledger.Link]call.Time{}})
		}
		p := probes[at]
		p.Extend(f.written.From)
		p.Extend(f.written.To)
		maps.Copy(p.links, f.heard)
		losses = append(losses, f.losses...)
		for _, silence := range f.silences {
			if silence.Length() > max(longestLoss, f.longestPause()) {
				p.holes = append(p.holes, silence)
			} else if silence.Length() > f.longestPause() {
				losses = append(losses, silence)
			}
		}
	}
	var all []ledger.Span
	c := captured{byLink: map[ledger.Link]ledger.Spans{}, lossy: ledger.Join(losses, 0)}
	for _, p := range probes {
		spans := p.spans()
		all = append(all, spans...)
		for link := range p.links {
			c.byLink[link] = ledger.Join(append(slices.Clip(spans), c.byLink[link]...), 0)
		}
	}
	c.all = ledger.Join(all, 0)
	return c
}

func (p *probe) leadsTo(f *file, pause time.Duration) bool {
	if gap := f.written.From.Sub(p.To); gap < -time.Second || gap > pause {
		return false
	}
	for link := range f.heard {
		if p.links[link] != 0 {
			return true
		}
	}
	return false
}

func (p *probe) spans() (spans []ledger.Span) {
	from := p.From
	for _, hole := range ledger.Join(p.holes, 0) {
		spans, from = append(spans, ledger.Span{From: from, To: hole.From}), hole.To
	}
	return append(spans, ledger.Span{From: from, To: p.To})
}

func (c *captured) has(link ledger.Link) bool { return c.byLink[link] != nil }

// recorded is what one source's records cover, by their clock.
type recorded struct {
	// A call is due to have a record if it began within starts, and ended within ends.
	starts, ends ledger.Spans
	// lossy is when records could not be read, and unreadRows how many more at times unknown.
	lossy      ledger.Spans
	unreadRows int64
	switches   []call.Node
}

// recordedBy goes by when a prompt source wrote its records, header and footer included.
// Any other shows only its calls' times.
func recordedBy(files []*file, source ledger.Source, isTruth bool) (r recorded) {
	const pauses = 10 // between calls, which come more evenly than messages
	var starts, ends, losses []ledger.Span
	var length time.Duration
	var calls int64
	for _, f := range files {
		if f.isTruth != isTruth || f.billed[source] == nil {
			continue
		}
		b := *f.billed[source]
		if source.Prompt && !f.hasSignalling && f.written.From != 0 {
			b.starts, b.ends = f.written, f.written
		}
		starts, ends, losses = append(starts, b.starts), append(ends, b.ends), append(losses, f.losses...)
		length, calls = length+b.starts.Length(), calls+b.calls
		r.unreadRows, r.switches = r.unreadRows+f.unreadRows, append(r.switches, b.switches...)
	}
	pause := leastSilence
	if source.Of != call.SwitchCalls {
		pause = min(max(pause, length/time.Duration(max(calls, 1))*pauses), longestLoss)
	}
	slices.Sort(r.switches)
	r.starts, r.ends, r.lossy, r.switches = ledger.Join(starts, pause), ledger.Join(ends, pause), ledger.Join(losses, 0), slices.Compact(r.switches)
	return r
}
