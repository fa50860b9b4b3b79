package repair

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"iter"

	"github.com/cdrscope/cdrscope/analyze"
	"github.com/cdrscope/cdrscope/analyze/transfer"
	"github.com/cdrscope/cdrscope/dissect"
)

// source is one reading of an input, as it was before its transfers.
type source struct {
	scan      *analyze.Scan
	transfers []undone
	close     func()
}

// undone is a transfer that is being undone.
type undone struct {
	transfer.Diagnosis
	*transfer.Undoing
}

func open(surveyed *analyze.Surveyed, options analyze.Options) (*source, error) {
	if surveyed.Err != nil {
		return nil, surveyed.Err
	}
	if analyze.Describe(surveyed.Format).Mender == nil {
		return nil, ErrNoMender
	}
	input, done := surveyed.Reopen()
	s := &source{close: done}
	if err := s.start(input, options); err != nil {
		done()
		return nil, err
	}
	return s, nil
}

// start undoes the transfers, one of which may hide another, and scans what that leaves.
func (s *source) start(input *analyze.Input, options analyze.Options) (err error) {
	const mostTransfers = 3
	for input.Err == nil && len(s.transfers) < mostTransfers {
		head, whole := peek(input)
		d, damaged := analyze.Diagnose(head, whole, options)
		if !damaged {
			break
		}
		if !d.Shifted {
			return fmt.Errorf("%s, so %w; %s", d.Claim, ErrBitsLost, d.Cure)
		}
		undoing := d.Undo(input.Data)
		input.Data, s.transfers = undoing, append(s.transfers, undone{d, undoing})
		if !d.Undoable {
			break
		}
	}
	options.SkipRules = true
	s.scan, err = analyze.Open(input, options)
	if err == nil && s.scan.Descriptor().Mender == nil {
		return ErrNoMender
	}
	return err
}

// peek returns the head of an input, which is then still to be read, and whether that is all of it.
func peek(input *analyze.Input) (head []byte, whole bool) {
	buffered := bufio.NewReaderSize(input.Data, dissect.HeadSize)
	head, err := buffered.Peek(dissect.HeadSize)
	input.Data, input.Live = buffered, false
	if err != nil { // which Peek has used up
		input.Data = io.MultiReader(bytes.NewReader(head), failure{err})
	}
	return head, err != nil
}

type failure struct{ err error }

func (f failure) Read([]byte) (int, error) { return 0, f.err }

// records reads an input once more, as far as it can be read.
func records(surveyed *analyze.Surveyed, options analyze.Options) iter.Seq[*dissect.Record] {
	return func(yield func(*dissect.Record) bool) {
		s, err := open(surveyed, options)
		if err != nil {
			return
		}
		defer s.close()
		for s.scan.Next() {
			if !yield(s.scan.Record()) {
				return
			}
		}
	}
}
