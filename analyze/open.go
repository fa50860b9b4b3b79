package analyze

import (
	"slices"

	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/rules"
)

// Open starts a scan. It fails with the input's own error, with [ErrEmpty] or
// with [ErrUnrecognised].
func Open(input *Input, options Options) (*Scan, error) { return NewScanner(options).Open(input) }

// Scanner starts scans that have the same options and run on one goroutine. What they
// share would take a folder of small files longer to make again than to read.
type Scanner struct {
	options Options
	books   map[*Descriptor]*rules.Book
	plans   dissect.Plans
	spare   [][]byte // the room that earlier scans read into
}

// NewScanner returns one that gives its scans the options.
func NewScanner(options Options) *Scanner {
	options.SkipRules = options.SkipRules && !options.Filter.UsesFindings()
	return &Scanner{options: options, books: map[*Descriptor]*rules.Book{}}
}

// Open is as the function [Open].
func (o *Scanner) Open(input *Input) (*Scan, error) {
	if input.Err != nil {
		return nil, input.Err
	}
	options, source := o.options, o.sourceOf(input)
	format, opening, err := examine(input, source, options)
	if err != nil {
		return nil, err
	}
	s := &Scan{options: options, format: format, source: source, reader: format.Open(source, options),
		engine: o.bookOf(format).Engine(), plans: &o.plans, summary: Summary{File: input.Name}, texts: input.texts,
		selection: newSelection(input.Name, &options)}
	if options.Filter != nil {
		s.summary.Filter = options.Filter.String()
	}
	if options.Calls != nil {
		s.Track(options.Calls)
	}
	for _, finding := range opening {
		s.opening = append(s.opening, s.engine.Admit(finding))
	}
	s.count(s.opening)
	return s, nil
}

// Finish takes back the room of a scan that will be moved no further. Its record is then gone.
func (o *Scanner) Finish(s *Scan) { o.spare = append(o.spare, s.source.Room()) }

func (o *Scanner) sourceOf(input *Input) *dissect.Source {
	if input.Live {
		return dissect.NewLiveSource(input.Data, dissect.Live{Waiting: input.Waiting})
	}
	var room []byte
	if last := len(o.spare) - 1; last >= 0 {
		room, o.spare = o.spare[last], o.spare[:last]
	}
	return dissect.NewSourceIn(room, input.Data)
}

func (o *Scanner) bookOf(f *Descriptor) *rules.Book {
	switch {
	case o.books[f] != nil:
	case o.options.SkipRules && o.options.FindLosses && f.Losses != nil:
		o.books[f] = rules.NewBook(o.options.Profile, f.Losses)
	case o.options.SkipRules:
		o.books[f] = rules.NewBook(nil)
	case o.options.Rules != nil:
		o.books[f] = rules.NewBook(o.options.Profile, append(slices.Clip(f.Rules), o.options.Rules)...)
	default:
		o.books[f] = rules.NewBook(o.options.Profile, f.Rules...)
	}
	return o.books[f]
}
