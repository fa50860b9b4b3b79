package cdb

import (
	"errors"
	"io"

	"github.com/cdrscope/cdrscope/dissect"
)

// NewReader returns a reader of a billing file, which knows a customer's own
// elements as well as the guide's.
func NewReader(source *dissect.Source, custom ...Custom) dissect.Reader {
	return NewCustomReader(source, nil, custom)
}

// NewCustomReader is [NewReader] with a field that names the types of the customer's blocks.
func NewCustomReader(source *dissect.Source, blocks *dissect.Def, elements []Custom) dissect.Reader {
	return resume(source, progress{custom: newDictionary(blocks, elements)})
}

// usualBlockSize is about that of a block at the end of a call.
const usualBlockSize = 400

// progress is all that a reader carries from one record to the next.
type progress struct {
	custom  dictionary
	records int64
	release Release
	inNoise bool
	// owesEnd says that a record was given before it was known to be the last or not.
	owesEnd bool
}

type reader struct {
	progress
	source   *dissect.Source
	record   dissect.Record
	block    Block
	noise    Noise
	annotate func(*dissect.Cursor) // block's, bound once so that no record allocates
}

func resume(source *dissect.Source, from progress) *reader {
	r := &reader{progress: from, source: source}
	r.block.record, r.block.custom, r.annotate = &r.record, from.custom, r.block.annotate
	return r
}

func (r *reader) Next() (*dissect.Record, error) {
	if !r.readPlain() {
		w := r.await()
		switch w = w[:min(len(w), lookahead)]; {
		case len(w) == 0 && r.owesEnd && r.source.Err() == io.EOF:
			r.readEnd()
		case len(w) == 0:
			return nil, r.source.Err()
		case w.surelyStarts(0) || !r.inNoise && w.mayStart(0):
			r.readDoubtful(w)
			if r.block.Damage == CutOff && errors.Is(r.source.Err(), dissect.ErrInterrupted) {
				return nil, r.source.Err()
			}
		default:
			r.readNoise(w)
		}
	}
	r.records++
	r.record.Number, r.record.Offset, r.record.Position = r.records, r.source.Position(), r.source.Position()
	r.source.Skip(len(r.record.Data))
	return &r.record, nil
}

// readPlain reads the usual block, which is of a defined type, is filled by its
// elements, and has another after it. It reports whether this was one.
func (r *reader) readPlain() bool {
	w := window(r.source.Peek(HeaderSize))
	if len(w) < HeaderSize || r.inNoise {
		return false
	}
	kind, end := w.header(0)
	w = r.source.Await(HeaderSize, end+HeaderSize)
	if len(w) < end+HeaderSize {
		return false
	}
	following, _ := w.header(end)
	if !BlockType(kind).IsDefined() || !BlockType(following).IsDefined() || !r.block.decode(w[:end]) {
		return false
	}
	r.finishBlock(w[:end], Intact, false)
	return true
}

// await returns all the look-ahead or, of a slow pipe, enough to frame a record.
func (r *reader) await() window {
	for need := 1; ; {
		w := window(r.source.Await(need, lookahead))
		if len(w) >= lookahead || r.source.Err() != nil {
			return w
		}
		enough := w.needs()
		if enough <= need {
			return w
		}
		need = enough
	}
}

// readEnd gives a record of no octets, for the rules about how a file ends.
func (r *reader) readEnd() {
	r.record.Reset(dissect.Noise, nil)
	r.noise, r.owesEnd = Noise{Last: true}, false
	r.record.Content, r.record.Damaged = &r.noise, true
}

// readDoubtful reads a block whose length has to be checked against what follows.
func (r *reader) readDoubtful(w window) {
	size, damage := w.measure()
	r.block.decode(w[:size])
	if unread := r.block.Unread; damage == Intact && len(unread) > 0 {
		damage = ElementOverrun
		if isZero(unread[:min(len(unread), HeaderSize)]) {
			damage = ZeroFilled
		}
	}
	r.finishBlock(w[:size], damage, r.endsAt(w, size))
}

// endsAt reports whether the input ends there. One that could not be read to
// its end does not, so that it is not blamed for what it lacks.
func (r *reader) endsAt(w window, at int) bool { return at == len(w) && r.source.Err() == io.EOF }

func (r *reader) finishBlock(data []byte, damage Damage, last bool) {
	r.record.Reset(Protocol, data)
	r.record.Defer(r.annotate)
	b := &r.block
	if b.Type == Header {
		r.release = parseRelease(b.Text(SoftwareVersion))
	}
	r.inNoise, r.owesEnd = false, !last && b.Type != Footer
	b.Damage, b.Last, b.Release = damage, last, r.release
	r.record.Content, r.record.Role, r.record.Damaged = b, b.Type.facts().role, damage != Intact
	if damage != Intact {
		r.record.Unjudged = dissect.Unjudged{Why: "damaged block", Records: 1}
	}
}

func (r *reader) readNoise(w window) {
	size, found := w.nextStart(1, maxNoise)
	r.inNoise = !found && size < len(w) && !w.surelyStarts(size)
	run := w[:size]
	r.noise = Noise{Length: size, Unfinished: r.inNoise, Last: r.endsAt(w, size),
		Zeros: isZero(run), Swapped: run.opensSwapped(), BlockTail: found && run.endsInElement()}
	r.owesEnd = !r.noise.Last
	c := r.record.Reset(dissect.Noise, run)
	c.Rest(dissect.Unframed)
	r.record.Content, r.record.Damaged = &r.noise, true
	r.record.Unjudged = dissect.Unread("octets outside any block", size, usualBlockSize)
}

func (r *reader) Format() dissect.Format { return Format }

func (r *reader) Remarks() []string { return nil }

func (r *reader) Bookmark() (dissect.Bookmark, bool) {
	here := r.progress
	return dissect.Bookmark{
		Position: r.source.Position(),
		Resume:   func(source *dissect.Source) dissect.Reader { return resume(source, here) },
	}, true
}
