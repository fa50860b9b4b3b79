package dissect

import (
	"io"
	"iter"
)

// Format names a kind of input, as the --as flag does: "adv800", "pcap".
type Format string

// Reader cuts an input into records.
type Reader interface {
	// Next returns the next record, which is valid until the call after. At the
	// end it returns io.EOF. Damaged content is a record, not an error: an error
	// means that reading cannot go on.
	Next() (*Record, error)
	// Format returns what the input has turned out to be.
	Format() Format
	// Remarks returns what a user should know of the input read so far, such as
	// the variant that was worked out for each link.
	Remarks() []string
	// Bookmark returns the point before the next record, if reading can be
	// taken up there with exactly the same results. A reader that has much
	// to remember gives one only now and then.
	Bookmark() (Bookmark, bool)
}

// Bookmark is a point in an input from which it can be read again.
type Bookmark struct {
	Position int64
	// Resume returns a reader on a source that stands at Position. It may be
	// called any number of times, from any goroutine.
	Resume func(*Source) Reader
}

// Confidence is how well the start of an input fits a format.
type Confidence uint8

// The degrees of confidence.
const (
	Unlike  Confidence = iota
	Traces             // the format occurs in it, but does not account for it
	Likely             // the format accounts for much of it
	Certain            // it opens with the format's signature
)

// Records dissects an input again from the bookmark, given its data from Position on.
// An error ends them; at the end of the data it is io.EOF.
func (b *Bookmark) Records(data io.Reader) iter.Seq2[*Record, error] {
	return b.recordsFrom(NewSource(data, b.Position))
}

// RecordsIn is [Bookmark.Records] on octets in memory, which it does not copy.
func (b *Bookmark) RecordsIn(octets []byte) iter.Seq2[*Record, error] {
	source := SourceOf(octets)
	source.position = b.Position
	return b.recordsFrom(source)
}

func (b *Bookmark) recordsFrom(source *Source) iter.Seq2[*Record, error] {
	return func(yield func(*Record, error) bool) {
		for reader := b.Resume(source); ; {
			if record, err := reader.Next(); !yield(record, err) || err != nil {
				return
			}
		}
	}
}
