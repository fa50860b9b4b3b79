package analyze

import (
	"errors"
	"iter"
	"time"

	"github.com/cdrscope/cdrscope/dissect"
)

// Surveyed is an input that has been looked into, and can be opened again.
type Surveyed struct {
	// Input is for its names. Its Data is gone.
	Input *Input
	// Err is why it cannot be scanned, as [Open] gives it.
	Err    error
	Format dissect.Format
	// Start is the time of its first records, or zero if they have none.
	Start time.Time

	file File
	kept *kept // nil if the file is the input
}

// Survey looks into each input at the paths, for [Merger.Merge]. What cannot be
// opened twice, an archive's member or a pipe, is kept until the merger is closed.
func (m *Merger) Survey(opener Opener, paths []string) (surveyed []*Surveyed) {
	for file, input := range m.inputsOf(opener.Files(paths...)) {
		surveyed = append(surveyed, m.survey(file, input))
	}
	return surveyed
}

func (m *Merger) inputsOf(files iter.Seq[File]) iter.Seq2[File, *Input] {
	return func(yield func(File, *Input) bool) {
		for file := range files {
			for input := range file.Inputs() {
				if (m.Wanted == nil || m.Wanted(input)) && !yield(file, input) {
					return
				}
			}
		}
	}
}

// SurveyInput is [Merger.Survey] for an input that the caller has opened.
func (m *Merger) SurveyInput(input *Input) *Surveyed { return m.survey(File{}, input) }

func (m *Merger) survey(file File, input *Input) *Surveyed {
	s := &Surveyed{Input: input, file: file}
	defer func() {
		input.Data, input.digester = nil, nil
		if s.kept == nil {
			input.texts = nil // they hold buffers, and opening it again gives them anew
		}
	}()
	if input.Err == nil && (input.Name != file.Name || file.Size == 0) {
		s.kept, s.Err = keep(&m.spool, input.Data)
		if s.Err != nil {
			return s
		}
		if digest, err := input.Digest(); err == nil {
			input.digest = &digest
		}
		input.Live, input.Data = false, s.kept.reader()
	}
	if m.surveyor == nil {
		m.surveyor = NewScanner(Options{Format: m.Options.Format, Variant: m.Options.Variant, Profile: m.Options.Profile, SkipRules: true})
	}
	scan, err := m.surveyor.Open(input)
	s.Err = err
	if err == nil {
		s.Start = startOf(scan)
		s.Format = scan.reader.Format()
		m.surveyor.Finish(scan)
	}
	return s
}

// startOf returns the earliest of a scan's first few times. Opening an input too
// soon does no harm, and one wild time in the future is passed over.
func startOf(scan *Scan) (start time.Time) {
	const enough, mostRecords = 4, 1 << 12
	for records, times := 0, 0; records < mostRecords && times < enough && scan.read(); records++ {
		if at, timed := scan.record.Content.Time(); timed {
			times++
			if times == 1 || at.Before(start) {
				start = at
			}
		}
	}
	return start
}

// Reopen returns the input with its data from the start, and a function to call when
// that has been read.
func (s *Surveyed) Reopen() (input *Input, done func()) {
	again := *s.Input
	if s.kept != nil {
		again.Data = s.kept.reader()
		return &again, func() {}
	}
	if again.Path != "" {
		again.Data, again.digester, done, again.Err = s.file.Reopen()
		return &again, done
	}
	next, stop := iter.Pull(s.file.Inputs())
	for input, more := next(); more; input, more = next() {
		if input.Name == again.Name {
			return input, stop
		}
	}
	again.Err = errors.New("it changed while it was being read")
	return &again, stop
}
