package input

import (
	"bytes"
	"io"
	"slices"

	"github.com/cdrscope/cdrscope/analyze/input/internal/flow"
	"github.com/cdrscope/cdrscope/analyze/input/internal/hextext"
	"github.com/cdrscope/cdrscope/analyze/input/internal/unpack"
	"github.com/cdrscope/cdrscope/analyze/input/lone"
	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/capture"
)

// reading is how to read a text as hex.
type reading struct {
	layout hextext.Layout
	// evident says that it is surely meant as hex, whatever its octets are.
	evident bool
	// gaveUp says that there is none in as much of the text as was searched.
	gaveUp bool
	// hasSIP says that the search came to SIP instead, having passed so many lines.
	hasSIP bool
	passed int
}

// hexReading decides whether a text is hex, and how to read it.
func (u *unwrapper) hexReading(head []byte, input Input) (best reading, isHex bool) {
	survey := hextext.Survey(head)
	if len(survey.Layouts) == 0 {
		return best, false
	}
	// A paste that the user names is hex, faults and all. In a folder, and in prose,
	// a few hex-like words are not, unless they spell something that we read. Nor
	// are octets that were hex already and happen to be digits themselves.
	due := hextext.Dense
	switch isNamed := !input.Listed && !input.isDecoded; {
	case isNamed && u.format != "":
		due = hextext.Incidental
	case isNamed:
		due = hextext.SetApart
	case input.isBody:
		due = hextext.Evident
	}
	best, isHex = reading{layout: survey.Layouts[0], evident: survey.Strength >= hextext.Evident}, survey.Strength >= due
	if isHex && len(survey.Layouts) == 1 {
		return best, true
	}
	// od -x writes its host's byte order, and a Solaris host's is not a PC's.
	most := 0
	for i, layout := range survey.Layouts {
		sense, recognised := u.senseOf(head, layout)
		isHex = isHex || recognised
		if sense > most || i == 0 {
			best.layout, most = layout, max(sense, 0)
		}
	}
	return best, isHex
}

// decodeHex returns what the head of a text holds, up to its first fault.
func decodeHex(head []byte, layout hextext.Layout) []byte {
	octets, _ := io.ReadAll(io.LimitReader(hextext.NewReader(bytes.NewReader(head), layout), dissect.HeadSize))
	return octets
}

// senseOf scores one reading of a text.
func (u *unwrapper) senseOf(head []byte, layout hextext.Layout) (sense int, recognised bool) {
	octets := decodeHex(head, layout)
	if lone.IsFrame(octets) || unpack.Sniff(octets) != "" {
		return dissect.HeadSize, true
	}
	if paste, isSeveral := u.messagesIn(head, layout, octets); isSeveral {
		// A column of dates may tile as short messages, but has no letters.
		return len(octets), paste.Sure || paste.Mostly && slices.ContainsFunc(octets, func(o byte) bool { return o>>4 > 9 || o&0x0F > 9 })
	}
	found := u.recognise(octets)
	return found.Sense, found.Confidence > dissect.Unlike
}

// hex reads the octets in a text.
func (u *unwrapper) hex(input Input, ahead *peeked, found reading) bool {
	input = input.under(found.layout.String())
	// What someone took the trouble to paste into a message is not clutter.
	input.Listed = input.Listed && !(input.isBody && found.evident)
	input.isDecoded, input.isBody, input.lacksSIP = true, false, false
	octets := decodeHex(ahead.head, found.layout)
	if layer := u.layerBesideStream(ahead.head, found.layout, octets); layer != "" {
		return u.kept(input, ahead, func(text *io.SectionReader) bool { return u.mixed(input, text, found.layout, layer) })
	}
	paste, isSeveral := u.messagesIn(ahead.head, found.layout, octets)
	decoding := newDecoding(ahead, input.Live)
	defer decoding.stop()
	text := hextext.NewReader(flow.Func(decoding.feed), found.layout)
	input.Texts = append(slices.Clip(input.Texts), text)
	switch {
	case isSeveral:
		return u.deliver(input, u.metered(decoding.by(paste.List(text))))
	case lone.IsFrame(octets) && !lone.Is(u.format):
		return u.deliver(input.under("frames"), u.metered(decoding.by(lone.Frames(text, octets))))
	}
	return u.unwrap(input, u.metered(decoding.by(text)))
}

func (u *unwrapper) newMixed(text io.Reader, layout hextext.Layout) *lone.Mixed {
	return &lone.Mixed{Text: hextext.NewReader(text, layout), OpensRecord: func(octets []byte) bool { return u.recognise(octets).Summed }}
}

// mixed reads a text's feed or billing file under its name, and then its messages.
func (u *unwrapper) mixed(input Input, text *io.SectionReader, layout hextext.Layout, layer dissect.Format) bool {
	stream, mixed := input, u.newMixed(again(text), layout)
	stream.Texts = append(slices.Clip(input.Texts), mixed.Text)
	if !u.unwrap(stream, u.metered(mixed.Stream())) {
		return false
	}
	input = input.named("messages")
	if u.digest {
		input.Digester = newDigester(again(text))
	}
	return u.deliver(input, u.metered(lone.List(layer, u.newMixed(again(text), layout).NextMessage)))
}

// layerBesideStream returns that of the first lone message in the head of a text, if
// that holds a feed or a billing file too.
func (u *unwrapper) layerBesideStream(head []byte, layout hextext.Layout, octets []byte) dissect.Format {
	first, err := u.newMixed(bytes.NewReader(head), layout).NextMessage()
	if err != nil || u.format != "" || unpack.Sniff(octets) != "" {
		return ""
	}
	rest, _ := io.ReadAll(io.LimitReader(u.newMixed(bytes.NewReader(head), layout).Stream(), dissect.HeadSize))
	if stream := u.recognise(rest); stream.Confidence < dissect.Likely || lone.Is(stream.Format) || stream.Format == capture.Format {
		return ""
	}
	return first.Format
}

// messagesIn reports whether the head of a text holds several lone messages,
// rather than one run of octets.
func (u *unwrapper) messagesIn(head []byte, layout hextext.Layout, octets []byte) (paste lone.Paste, isSeveral bool) {
	layer := u.format
	if layer == "" && layout.IsSignalUnits() {
		layer = capture.FormatMTP2
	}
	stream := u.recognise(octets)
	if lone.Is(stream.Format) {
		stream = Recognition{}
	}
	if unpack.Sniff(octets) != "" || layer != "" && !lone.Is(layer) || layer == "" && stream.Confidence >= dissect.Likely {
		return paste, false
	}
	const longestTextLike = 16
	if len(octets) > longestTextLike && IsText(octets) && !capture.FitLone(capture.FormatSIP, octets).Opens {
		return paste, false // it is the hex of another text
	}
	paste = lone.Survey(func() *hextext.Reader { return hextext.NewReader(bytes.NewReader(head), layout) }, layer)
	if layer != "" {
		return paste, paste.Messages > 1 || layout.IsSignalUnits()
	}
	return paste, paste.Messages > 1 && (paste.Sure && stream.Confidence == dissect.Unlike || paste.Mostly)
}
