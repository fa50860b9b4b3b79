package lone

import (
	"cmp"
	"io"
	"slices"
	"strings"

	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/capture"
	"github.com/cdrscope/cdrscope/dissect/isup"
	"github.com/cdrscope/cdrscope/dissect/mtp3"
)

// Options adjust the reading of lone messages.
type Options struct {
	Format dissect.Format
	// Named says that the user gave the format, which then holds for every message.
	Named   bool
	Variant mtp3.Variant // zero has it worked out
}

// NewReader returns a reader of one message, or of a [List].
func NewReader(source *dissect.Source, options Options) dissect.Reader {
	_, size := listHeader(source.Peek(len(listMagic) + 1))
	if size == 0 {
		return readOne(source, options.Format, options.Variant)
	}
	source.Skip(size)
	r := &listReader{list: source, Options: options}
	r.usual = r.clearestVariant()
	return r
}

func readOne(source *dissect.Source, format dissect.Format, variant mtp3.Variant) dissect.Reader {
	if format != capture.Format {
		return capture.NewLoneReader(source, format, variant)
	}
	frame := source.Peek(maxMessage)
	l, _ := pastedLink(frame)
	return capture.NewReader(dissect.SourceOf(append(l.fileHeader(), l.record(frame)...)), capture.Options{Variant: variant})
}

type listReader struct {
	Options
	list *dissect.Source
	// usual is the variant of the paste. Most messages fit several.
	usual   mtp3.Variant
	number  int64
	hasISUP bool
	remarks []string
}

// reading is a message as one variant makes it out.
type reading struct {
	reader  dissect.Reader
	record  *dissect.Record
	variant mtp3.Variant // zero if it holds no ISUP
	fit     isup.Fit
}

func (r *listReader) read(m Message, variant mtp3.Variant) (got reading, err error) {
	if r.Named {
		m.Format = r.Options.Format
	}
	got.reader = readOne(dissect.SourceOf(m.Octets), m.Format, variant)
	got.record, err = got.reader.Next()
	if err == io.EOF {
		return got, errBadList
	} else if err != nil {
		return got, err
	}
	if frame, ok := got.record.Content.(*capture.Frame); ok && len(frame.Messages) > 0 {
		got.variant, got.fit = frame.Messages[0].Variant, frame.Messages[0].Fit()
	}
	return got, nil
}

// clearestVariant returns that of the message which fits best, among the first few.
func (r *listReader) clearestVariant() mtp3.Variant {
	const few = 64
	var best reading
	ahead := dissect.SourceOf(r.list.Peek(dissect.HeadSize))
	for range few {
		m, err := nextListed(ahead)
		if err != nil {
			break
		}
		if got, _ := r.read(m, r.Variant); got.fit > best.fit {
			best = got
		}
	}
	return cmp.Or(r.Variant, best.variant)
}

func (r *listReader) Next() (*dissect.Record, error) {
	position := r.list.Position()
	m, err := nextListed(r.list)
	if err != nil {
		return nil, err
	}
	got, err := r.read(m, r.usual)
	if err != nil {
		return nil, err
	}
	// A ticket may compare the messages of two networks.
	if r.Variant == 0 && got.variant != 0 && got.fit != isup.Exact && got.fit <= isup.MandatoryIAM {
		if own, _ := r.read(m, 0); own.fit > got.fit && own.fit >= isup.Exact {
			got = own
		}
	}
	r.number++
	got.record.Number, got.record.Position = r.number, position
	if m.Guessed && !r.Named && got.variant == 0 {
		got.record.Unjudged = dissect.Unjudged{Records: 1, Why: "pasted octets that fit no layer"}
	}
	r.note(got)
	return got.record, nil
}

// note keeps the remarks on the messages with ISUP or, until there is one, on the first.
func (r *listReader) note(got reading) {
	const most = 8
	if got.variant == 0 && r.number > 1 {
		return
	}
	if got.variant != 0 && !r.hasISUP {
		r.hasISUP, r.remarks = true, nil
	}
	for _, remark := range got.reader.Remarks() {
		remark = strings.Replace(remark, "the message is", "the first message is", 1)
		if !slices.Contains(r.remarks, remark) && len(r.remarks) < most {
			r.remarks = append(slices.Clip(r.remarks), remark)
		}
	}
}

func (r *listReader) Format() dissect.Format { return r.Options.Format }

func (r *listReader) Remarks() []string { return r.remarks }

func (r *listReader) Bookmark() (dissect.Bookmark, bool) {
	kept := *r
	return dissect.Bookmark{Position: r.list.Position(), Resume: func(source *dissect.Source) dissect.Reader {
		resumed := kept
		resumed.list = source
		return &resumed
	}}, true
}
