package cdb

import (
	"iter"
	"math/bits"
	"time"
)

// UnixMilli reads a timepoint of either form, if it is there and valid.
func (b *Block) UnixMilli(tag Tag) (int64, bool) { return timepoint(b.fitting(tag)) }

// Stamp is one timepoint of a block. The zero Stamp is none.
type Stamp struct {
	Tag       Tag
	UnixMilli int64
}

// Stamps yields the block's timepoints by ascending tag. It passes over any that is not
// valid, or is zero, which is how an unset one is written.
func (b *Block) Stamps() iter.Seq[Stamp] {
	return func(yield func(Stamp) bool) {
		for i := range timepointSet.words {
			for word := timepointSet.words[i] & b.Present.words[i]; word != 0; word &= word - 1 {
				slot := uint8(64*i + bits.TrailingZeros64(word))
				if at := b.times[slot]; at != 0 && !yield(Stamp{Catalogue[slot].Tag, at}) {
					return
				}
			}
		}
	}
}

// Span returns the earliest and the latest of the [Block.Stamps] that are in a set.
func (b *Block) Span(timepoints *Set) (earliest, latest Stamp) {
	for stamp := range b.Stamps() {
		if timepoints.has(stamp.Tag.Type().slot) {
			if earliest.Tag == 0 || stamp.UnixMilli < earliest.UnixMilli {
				earliest = stamp
			}
			if stamp.UnixMilli > latest.UnixMilli {
				latest = stamp
			}
		}
	}
	return earliest, latest
}

// Moment returns the first of the timepoints that is there and valid, in UTC.
func (b *Block) Moment(tags ...Tag) (time.Time, bool) {
	for _, tag := range tags {
		if unixMilli, valid := b.UnixMilli(tag); valid {
			return time.UnixMilli(unixMilli).UTC(), true
		}
	}
	return time.Time{}, false
}

// Time returns when the block was made.
func (b *Block) Time() (time.Time, bool) { return b.Moment(Timepoint) }
