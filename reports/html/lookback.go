package html

import (
	"io"
	"iter"
	"slices"

	"github.com/cdrscope/cdrscope/analyze"
	"github.com/cdrscope/cdrscope/analyze/snapshot"
	"github.com/cdrscope/cdrscope/dissect"
)

// Distances in an input, in octets.
const (
	bookmarkEvery = 8 << 10
	bookmarkReach = 1 << 20 // past this, a record is not found again from a bookmark
	tailLength    = 2 * bookmarkReach
)

// maxWorded is how many of an input's records are worded only in case they turn
// out to be neighbours. Past it, a record with no bookmark in reach is let go.
const maxWorded = 50_000

// Prepare makes reporting on a large input faster. It goes before [analyze.Open].
// Without it, a faulty record far into the input has no neighbours before it.
func Prepare(input *analyze.Input) {
	if input.Err == nil {
		input.Data = &tail{reader: input.Data}
	}
}

// tail keeps at least the last tailLength octets that were read through it.
type tail struct {
	reader   io.Reader
	octets   []byte
	position int64 // of the first of them
}

func (t *tail) Read(p []byte) (int, error) {
	if spare := len(t.octets) - tailLength; spare > tailLength/2 {
		t.octets, t.position = slices.Delete(t.octets, 0, spare), t.position+int64(spare)
	}
	n, err := t.reader.Read(p)
	t.octets = append(t.octets, p[:n]...)
	return n, err
}

// lookback remembers the last few records, in case the next one is faulty.
// Wording every record would cost far more than the scan does, so where it can
// it keeps only a bookmark, and dissects the tail again.
type lookback struct {
	limit    int
	tail     *tail // nil if the input was not prepared
	bookmark *dissect.Bookmark
	recent   []recent // oldest first
	worded   int
}

// recent is a snapshot of a record, or else the way back to it.
type recent struct {
	worded
	after    *dissect.Bookmark
	identity identity
}

type identity struct {
	number, offset int64
	stream         int
}

func identify(record *dissect.Record) identity {
	return identity{record.Number, record.Offset, record.Stream.Index}
}

// push remembers the scan's current record, worded if the caller will have a use
// for it in any case. It returns the oldest, if that is worded and now out of reach.
func (l *lookback) push(scan *analyze.Scan, turn int64, wanted bool) (oldest worded) {
	record, distance := scan.Record(), int64(bookmarkReach)
	if l.bookmark != nil && record.Stream.Index == 0 { // in a stream, Position is not in the input
		distance = record.Position - l.bookmark.Position
	}
	entry := recent{worded: worded{turn: turn}, identity: identify(record)}
	switch {
	case wanted:
		entry.Record = snapshot.Of(record, nil)
	case distance < bookmarkReach:
		entry.after = l.bookmark
	case l.worded < maxWorded && l.limit > 0:
		entry.Record, l.worded = snapshot.Of(record, nil), l.worded+1
	}
	l.recent = append(l.recent, entry)
	if len(l.recent) > l.limit {
		oldest = l.recent[0].worded
		l.recent = slices.Delete(l.recent, 0, 1)
	}
	if l.tail != nil && l.limit > 0 && distance >= bookmarkEvery {
		if bookmark, ok := scan.Bookmark(); ok {
			l.bookmark = &bookmark
		}
	}
	return oldest
}

// take yields the records that are worded, and forgets them all. If asked, it
// dissects the others again.
func (l *lookback) take(recall bool) iter.Seq[worded] {
	return func(yield func(worded) bool) {
		entries := l.recent
		l.recent = l.recent[:0]
		for _, entry := range entries {
			if recall {
				entry.Record = l.recall(entry)
			}
			if entry.Record != nil && !yield(entry.worded) {
				return
			}
		}
	}
}

// recall returns nil if the record was let go, or has left the tail, as it may
// have when a filter passed over a long way.
func (l *lookback) recall(entry recent) *snapshot.Record {
	if entry.after == nil || entry.after.Position < l.tail.position {
		return entry.Record
	}
	for record, err := range entry.after.RecordsIn(l.tail.octets[entry.after.Position-l.tail.position:]) {
		if err == nil && identify(record) == entry.identity {
			return snapshot.Of(record, nil)
		}
	}
	return nil
}
