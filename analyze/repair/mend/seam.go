package mend

import (
	"bytes"
	"slices"

	"github.com/cdrscope/cdrscope/dissect"
)

// seams are the numbers of the blocks at which a transfer may have been resumed too early.
// Such a block is the start of the next new one, and a part of an earlier one.
type seams map[int64]bool

// seamFinder is given the blocks that are not copies.
type seamFinder struct {
	found  seams
	recent [32][]byte // the last first
	last   int64      // its number
}

func (f *seamFinder) add(record *dissect.Record) {
	const most = 1 << 16
	block, shared := f.recent[0], 0
	for shared < min(len(block), len(record.Data)) && block[shared] == record.Data[shared] {
		shared++
	}
	hasTheRest := func(earlier []byte) bool { return bytes.Contains(earlier, block[shared:]) }
	if shared > 0 && len(f.found) < most && slices.ContainsFunc(f.recent[1:], hasTheRest) {
		f.found[f.last] = true
	}
	spare := f.recent[len(f.recent)-1]
	copy(f.recent[1:], f.recent[:])
	f.recent[0], f.last = append(spare[:0], record.Data...), record.Number
}
