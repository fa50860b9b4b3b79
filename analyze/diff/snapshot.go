package diff

import (
	"encoding/hex"
	"hash/maphash"
	"slices"

	"github.com/cdrscope/cdrscope/analyze"
	"github.com/cdrscope/cdrscope/dissect"
)

// snapshot is what is kept of a record until it has been aligned.
type snapshot struct {
	Record
	protocol    dissect.Protocol
	damaged     bool
	distinctive bool
	content     []*Reading // what the record says
	// structure is the checksums, lengths and tags. They follow from the rest, so
	// they count as a change only when nothing else explains them.
	structure []*Reading
	// print sums up content, ignoredPrint what was left out of it, and digest the octets.
	print, ignoredPrint, digest uint64
	size                        int // see [snapshot.mostMemory]
}

// recalled is what is remembered of a recent field.
type recalled struct {
	role             role
	counts           bool // it has a value that is compared
	namePrint, print uint64
	reading          *Reading // made when it is first kept
}

// mostMemory is what the snapshot takes if it shares nothing.
func (s *snapshot) mostMemory() int {
	const fixed, perReading = 160, 112 // with the text that it points to, if that is short
	size := fixed + len(s.Summary) + perReading*(len(s.content)+len(s.structure))
	for _, reading := range s.content {
		size += len(reading.Value.Text)
	}
	return size
}

// isDistinctive tells a record that can show where the inputs meet again from
// one that recurs, such as a heartbeat.
func isDistinctive(record *dissect.Record) bool {
	return record.Carrier || record.Role == dissect.CallRecord
}

func identify(scan *analyze.Scan) Record {
	return Record{scan.File(), scan.Record().Number, scan.Record().Summary()}
}

func (c *scope) take(scan *analyze.Scan) *snapshot {
	record := scan.Record()
	read := c.read(record, true)
	s := &snapshot{Record: identify(scan), protocol: record.Protocol, damaged: record.Damaged, distinctive: isDistinctive(record),
		content: slices.Clone(read.content), structure: slices.Clone(read.structure),
		print: read.print, ignoredPrint: read.ignoredPrint, digest: c.digestOf(record)}
	s.size = s.mostMemory()
	return s
}

// printOf returns the print that the record's snapshot would have.
func (c *scope) printOf(record *dissect.Record) uint64 { return c.read(record, false).print }

// noDigest is that of a record which is more than its octets.
const noDigest = 0

func (c *scope) digestOf(record *dissect.Record) uint64 {
	if len(record.Buffers) > 0 {
		return noDigest
	}
	return mix(mix(maphash.Bytes(c.seed, record.Data), maphash.String(c.seed, string(record.Protocol))), uint64(arrival(record)))
}

func mix(sum, more uint64) uint64 {
	const multiplier = 0x9E3779B97F4A7C15 // any large odd number mixes
	sum = (sum ^ more) * multiplier
	return sum ^ sum>>32
}

// read returns a record's prints, and its readings if they are to be kept. They are
// valid until the next call.
func (c *scope) read(record *dissect.Record, keeps bool) *snapshot {
	c.scratch, c.keeps = snapshot{content: c.scratch.content[:0], structure: c.scratch.structure[:0]}, keeps
	for field := range record.Fields() {
		c.gather(field)
	}
	return &c.scratch
}

// gather adds a field and its sub-fields, and reports whether it left any out.
func (c *scope) gather(field dissect.Field) (leftOut bool) {
	s, def := &c.scratch, field.Def()
	own := *c.recall(field) // a sub-field may take its place in the memo
	if own.role == ignored || def.Type == dissect.Undefined {
		s.ignoredPrint = mix(s.ignoredPrint, maphash.Bytes(c.seed, field.Octets()))
		return own.role == ignored
	}
	at := len(s.content)
	if !field.IsLeaf() {
		for inner := range field.Fields() {
			leftOut = c.gather(inner) || leftOut
		}
		// A parent's value would bring back what is ignored inside it, and a word of
		// flags says nothing that its bits do not.
		if leftOut || def.Hex {
			return leftOut
		}
	}
	if own.counts && own.role == compared {
		s.print = mix(s.print, own.print)
	}
	switch {
	case !own.counts || !c.keeps:
	case own.role == structural:
		s.structure = append(s.structure, own.reading)
	case at == len(s.content):
		s.content = append(s.content, own.reading)
	default:
		s.content = slices.Insert(s.content, at, own.reading)
	}
	return false
}

func (c *scope) recall(field dissect.Field) *recalled {
	r, known := c.recent.Of(field)
	if known && (r.reading != nil || !r.counts || !c.keeps) {
		return r
	}
	def := field.Def()
	if r.role == 0 {
		r.role, r.namePrint = c.roleOf(def), maphash.String(c.seed, def.Name)
	}
	if r.role == ignored || r.role == positional {
		return r
	}
	value := field.Value()
	if def.Type == dissect.Undecoded {
		value = dissect.OfString(hex.EncodeToString(field.Octets()))
	}
	r.counts, r.print, r.reading = value.Kind != dissect.NoValue, mix(r.namePrint, c.hash(value)), nil
	switch {
	case !r.counts || !c.keeps:
	case def.Type == dissect.Undecoded:
		r.reading = &Reading{value, value.Text, def}
	default:
		r.reading = &Reading{value, field.Display(), def}
	}
	return r
}

func (c *scope) hash(value dissect.Value) uint64 {
	switch value.Kind {
	case dissect.IntValue:
		return uint64(value.Int)
	case dissect.TimeValue:
		return uint64(value.Time.UnixNano())
	}
	return maphash.String(c.seed, value.Text)
}
