// Package lone reads messages that come without a capture around them, as they
// are pasted into a ticket. It tells at which layer a message begins, finds where
// one ends and the next starts, and gives a record for each.
//
//	paste   = message...
//	message = a whole dump | the lines after which its own lengths add up, with any check sequence
//	        | failing that, the lines up to a blank one or the start of another message
//
// The bounds of messages would be lost in a plain run of octets. So a paste of
// several travels from the text to its [dissect.Reader] as a list: see [List].
package lone

import (
	"bytes"
	"cmp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/capture"
	"github.com/cdrscope/cdrscope/dissect/isup"
	"github.com/cdrscope/cdrscope/dissect/mtp3"
)

const (
	// maxMessage is the most octets in a message of any layer.
	maxMessage = 64 << 10
	// maxUnit is the most in a signal unit, with the longer header and an FCS.
	maxUnit = 6 + 273 + 2
)

// layer is one at which a message may begin.
type layer struct {
	format dissect.Format
	fit    func(octets []byte) fit
	// measured says that its header gives its length.
	measured bool
}

// layerTable is in the order that settles a tie: the outer layer has passed more tests.
var layerTable = []layer{
	{capture.Format, frameFit, true},
	carrier(capture.FormatSIP, true),
	carrier(capture.FormatExportedPDU, false),
	carrier(capture.FormatSCTP, false),
	carrier(capture.FormatM3UA, true),
	carrier(capture.FormatM2UA, true),
	carrier(capture.FormatM2PA, true),
	{capture.FormatMTP2, mtp2Fit, false},
	{capture.FormatMTP3, orChecked(mtp3Fit), false},
	{capture.FormatISUP, orChecked(isupFit), false},
}

// carrier is a layer that its header shows, whatever it holds.
func carrier(format dissect.Format, measured bool) layer {
	return layer{format, func(octets []byte) fit {
		found := capture.FitLone(format, octets)
		if found.Opens {
			return fit{confidence: dissect.Certain, whole: found.Whole, isup: found.ISUP}
		}
		return fit{whole: found.Whole}
	}, measured}
}

// orChecked lets a message have a check sequence after it. So much tiles that way by
// chance that only an IAM keeps its confidence.
func orChecked(exact func([]byte) fit) func([]byte) fit {
	const checkSequence, shortest = 2, 3
	return func(octets []byte) fit {
		f := exact(octets)
		if f.whole || len(octets) < shortest+checkSequence {
			return f
		}
		without := exact(octets[:len(octets)-checkSequence])
		if !without.whole {
			return f
		}
		if without.confidence < dissect.Likely {
			without.confidence = dissect.Unlike
		}
		without.checked = true
		return without
	}
}

// Formats returns the layers at which a lone message may begin.
func Formats() (formats []dissect.Format) {
	for _, l := range layerTable {
		if l.format != capture.Format {
			formats = append(formats, l.format)
		}
	}
	return formats
}

// Is reports whether a format is one of [Formats].
func Is(format dissect.Format) bool { return slices.Contains(Formats(), format) }

// fit is how well some octets pass for one message.
type fit struct {
	format     dissect.Format
	confidence dissect.Confidence
	// whole says that the message ends where the octets do. With no confidence, it
	// counts only among other messages of its layer.
	whole bool
	// checked says that it is whole with two octets more: MTP2's check sequence was copied too.
	checked  bool
	measured bool
	isup     isup.Fit
}

func (f fit) isMessage() bool { return f.confidence > dissect.Unlike || f.whole }

func (f fit) compare(other fit) int {
	return cmp.Or(cmp.Compare(f.confidence, other.confidence), cmp.Compare(f.isup, other.isup))
}

// expectation is the layer of a paste as a whole.
type expectation struct {
	format dissect.Format
	// named says that the user gave it, so that no other is tried.
	named bool
}

// identify returns the best fit, which is that of the expected layer if there is none better.
func (e expectation) identify(octets []byte) (best fit) {
	for _, l := range layerTable {
		expected := l.format == e.format
		if e.named && !expected {
			continue
		}
		f := l.fit(octets)
		if f.confidence == dissect.Traces && !e.named && isPrintable(octets) {
			continue // words tile by chance
		}
		f.format, f.measured = l.format, l.measured
		if order := f.compare(best); expected && order >= 0 || order > 0 && f.confidence > dissect.Unlike {
			best = f
		}
	}
	return best
}

func isPrintable(octets []byte) bool {
	return !bytes.ContainsFunc(octets, func(c rune) bool {
		return c == utf8.RuneError || !unicode.IsPrint(c) && !strings.ContainsRune("\t\r\n", c)
	})
}

// NearLayer returns a layer at which octets are a message, though too short or too
// loose a fit to be detected, or "".
func NearLayer(octets []byte) dissect.Format {
	for _, l := range layerTable {
		if f := l.fit(octets); f.whole && f.isup >= isup.Exact && !isPrintable(octets) {
			return l.format
		}
	}
	return ""
}

// Detect says how well an input fits one of [Formats], given its head.
func Detect(format dissect.Format, head []byte) dissect.Confidence {
	if listed, _ := listHeader(head); listed == format {
		return dissect.Certain
	}
	if (expectation{format, true}).identify(head).confidence == dissect.Unlike {
		return dissect.Unlike
	}
	if best := (expectation{}).identify(head); best.format == format {
		return best.confidence
	}
	return dissect.Unlike
}

func frameFit(octets []byte) fit {
	l, is := pastedLink(octets)
	if !is {
		return fit{}
	}
	return fit{confidence: dissect.Certain, whole: len(octets) >= l.frameSize(octets)}
}

// mtp2Fit goes by the message in a unit or, if that is no ISUP, by the length alone.
func mtp2Fit(unit []byte) (best fit) {
	const header = 3
	if len(unit) < header || len(unit) > maxUnit {
		return fit{}
	}
	for content, isExact := range capture.UnitContents(unit) {
		f := mtp3Fit(content)
		f.whole = f.whole || isExact
		if f.compare(best) > 0 || f.whole && !best.isMessage() {
			best = f
		}
	}
	if f := mtp3Fit(unit[header:]); !best.isMessage() && f.confidence >= dissect.Likely {
		return fit{confidence: f.confidence, isup: f.isup} // an IAM whose length indicator is wrong, or which is cut
	}
	if best.whole && best.isup >= isup.Mandatory {
		best.confidence = max(best.confidence, dissect.Traces)
	}
	return best
}

func mtp3Fit(message []byte) (best fit) {
	if len(message) == 0 || len(message) > maxUnit || mtp3.ServiceOf(message[0]) != mtp3.ISUP {
		return fit{}
	}
	for variant := mtp3.ANSI; variant <= mtp3.China; variant++ {
		if len(message) > variant.HeaderSize() {
			best = best.orFramed(message[variant.HeaderSize():], isup.Framing{Variant: variant, HasCIC: true})
		}
	}
	return best
}

func isupFit(message []byte) (best fit) {
	const shortest = 3 // a circuit code and a type; less fits too much else
	if len(message) > maxUnit {
		return fit{}
	}
	for _, hasCIC := range [...]bool{true, false} {
		for _, variant := range [...]mtp3.Variant{mtp3.ANSI, mtp3.ITU} {
			best = best.orFramed(message, isup.Framing{Variant: variant, HasCIC: hasCIC})
		}
	}
	if len(message) < shortest {
		best.confidence, best.whole = dissect.Unlike, best.whole && len(message) > 1
	}
	return best
}

// orFramed returns the better of a fit and that of ISUP in a framing. The message
// must tile, or be an IAM that tiles up to its optional part.
func (f fit) orFramed(message []byte, framing isup.Framing) fit {
	var m isup.Message
	m.Parse(message, framing)
	degree := m.Fit()
	switch {
	case degree <= f.isup:
		return f
	case degree >= isup.MandatoryIAM:
		return fit{confidence: dissect.Likely, whole: degree > isup.MandatoryIAM, isup: degree}
	case degree == isup.Exact:
		return fit{confidence: dissect.Traces, whole: true, isup: degree}
	}
	return fit{isup: degree}
}
