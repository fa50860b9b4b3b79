package analyze

import (
	"cmp"
	"container/heap"
	"iter"
	"slices"
	"time"

	"github.com/cdrscope/cdrscope/analyze/internal/spool"
)

// MaxMerged is how many inputs are read at once. Inputs are opened only as their
// times come, so this limits how many may overlap, not how many there are.
const MaxMerged = 128

// Merger reads inputs as one, in the order of their records' times, whatever their
// names. The zero Merger is ready to use. Close it when done.
type Merger struct {
	// Options are those of every scan.
	Options Options
	// Wanted, if set, is shown each input before it is read, and may turn it away.
	Wanted func(*Input) bool
	// Ended, if set, is given each scan after its last record.
	Ended func(*Scan)
	// Failed, if set, is told of an input that could be surveyed, but not opened again.
	Failed func(*Input, error)
	// Crowded says that more than [MaxMerged] inputs overlapped, so that some were
	// read later than their times.
	Crowded bool

	spool    spool.Spool
	surveyor *Scanner
}

// Records yields a scan at each record of the inputs at the paths, as [Scan.Step]
// leaves it. Opened is first told of every input, and why if it cannot be scanned.
// A lone file, or standard input alone, is read once and as it comes.
func (m *Merger) Records(opener Opener, paths []string, opened func(*Input, error)) iter.Seq[*Scan] {
	return func(yield func(*Scan) bool) {
		var surveyed []*Surveyed
		for file, input := range m.inputsOf(opener.Files(paths...)) {
			if len(paths) > 1 || input.Listed || input.Name != file.Name {
				s := m.survey(file, input)
				opened(s.Input, s.Err)
				surveyed = append(surveyed, s)
				continue
			}
			scan, err := Open(input, m.Options)
			opened(input, err)
			if err != nil {
				continue
			}
			for scan.Step() {
				if !yield(scan) {
					return
				}
			}
			m.end(scan)
		}
		m.Merge(surveyed)(yield)
	}
}

// Merge yields a scan at each record of those surveyed inputs that can be scanned.
// It may be called again, with the same inputs or others.
func (m *Merger) Merge(inputs []*Surveyed) iter.Seq[*Scan] {
	return func(yield func(*Scan) bool) {
		waiting := slices.DeleteFunc(slices.Clone(inputs), func(s *Surveyed) bool { return s.Err != nil })
		slices.SortStableFunc(waiting, func(a, b *Surveyed) int { return a.Start.Compare(b.Start) })
		var open readers
		scanner := NewScanner(m.Options)
		defer func() {
			for _, r := range open {
				r.close()
			}
		}()
		for order := 0; len(waiting) > 0 || len(open) > 0; {
			if len(waiting) > 0 && (len(open) == 0 || !open[0].at.Before(waiting[0].Start)) {
				if len(open) < MaxMerged {
					m.start(&open, scanner, waiting[0], order)
					waiting, order = waiting[1:], order+1
					continue
				}
				m.Crowded = m.Crowded || open[0].at.After(waiting[0].Start)
			}
			r := open[0]
			r.scan.judge()
			if !yield(r.scan) {
				return
			}
			if !r.advance() {
				heap.Pop(&open)
				m.end(r.scan)
				scanner.Finish(r.scan)
				r.close()
			} else if len(open) > 1 {
				heap.Fix(&open, 0)
			}
		}
	}
}

func (m *Merger) start(open *readers, scanner *Scanner, s *Surveyed, order int) {
	input, done := s.Reopen()
	scan, err := scanner.Open(input)
	r := &reader{scan: scan, close: done, order: order, at: s.Start, last: s.Start}
	switch {
	case err == nil && r.advance():
		heap.Push(open, r)
		return
	case err == nil:
		m.end(scan)
	case m.Failed != nil:
		m.Failed(input, err)
	}
	done()
}

func (m *Merger) end(scan *Scan) {
	if m.Ended != nil {
		m.Ended(scan)
	}
}

// Close removes what was kept of inputs that cannot be opened twice.
func (m *Merger) Close() error { return m.spool.Close() }

// reader is an input that is being merged, with its next record read but not judged.
type reader struct {
	scan  *Scan
	close func()
	order int
	// at is when the record is due, and last the time of the last that had one.
	at, last time.Time
}

func (r *reader) advance() bool {
	if !r.scan.read() {
		return false
	}
	// One record with a wild time must not hold up all that follow it.
	const leap = 24 * time.Hour
	if at, timed := r.scan.record.Content.Time(); timed {
		if at.Unix()-r.last.Unix() <= int64(leap/time.Second) {
			r.at = at
		}
		r.last = at
	}
	return true
}

// readers is a heap, with the one whose record is due first on top.
type readers []*reader

func (h readers) Len() int      { return len(h) }
func (h readers) Swap(i, j int) { h[i], h[j] = h[j], h[i] }
func (h readers) Less(i, j int) bool {
	return cmp.Or(h[i].at.Compare(h[j].at), h[i].order-h[j].order) < 0
}
func (h *readers) Push(r any) { *h = append(*h, r.(*reader)) }
func (h *readers) Pop() any {
	last := len(*h) - 1
	r := (*h)[last]
	(*h)[last], *h = nil, (*h)[:last]
	return r
}
