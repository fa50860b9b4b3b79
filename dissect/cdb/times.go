package cdb

import (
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

// Span returns the earliest and the latest of a set of timepoints. It passes over
// any that is absent, not valid, or zero, which is how an unset one is written.
func (b *Block) Span(timepoints *Set) (earliest, latest Stamp) {
	for i := range timepoints.words {
		for word := timepoints.words[i] & b.Present.words[i]; word != 0; word &= word - 1 {
			known := Catalogue[64*i+bits.TrailingZeros64(word)]
			unixMilli := b.times[known.timeSlot]
			if unixMilli == 0 {
				continue
			}
			if earliest.Tag == 0 || unixMilli < earliest.UnixMilli {
				earliest = Stamp{known.Tag, unixMilli}
			}
			if unixMilli > latest.UnixMilli {
				latest = Stamp{known.Tag, unixMilli}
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
