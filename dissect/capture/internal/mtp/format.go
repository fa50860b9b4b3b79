package mtp

import (
	"encoding/binary"
	"iter"

	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/capture/internal/checksum"
	"github.com/cdrscope/cdrscope/dissect/capture/internal/layer"
	"github.com/cdrscope/cdrscope/dissect/capture/internal/reassembly"
	"github.com/cdrscope/cdrscope/dissect/capture/internal/variant"
	"github.com/cdrscope/cdrscope/dissect/isup"
)

// format is the layout of a link's signal units. No unit says what it is, and one
// alone can mislead: a point code may stand just where Annex A has its length.
type format layer.Answer

const (
	basic format = iota + 1
	basicWithFCS
	extended // with the long sequence numbers of Q.703 Annex A
	extendedWithFCS
)

// annexUse is what a pseudo-header says of Annex A.
type annexUse uint8

const (
	annexNotUsed annexUse = iota
	annexUsed
	annexUnknown
)

const (
	// basicSize and extendedSize are those of a header.
	basicSize, extendedSize = 3, 6
	// saturatedLength is the basic length indicator of every unit that long or longer.
	saturatedLength = 63
	// leastMessage is the least length indicator of a message signal unit.
	leastMessage = 3
)

// pollFormat returns the poll whose answer is the format of the link that a unit came on.
func pollFormat(p *layer.Payload, annex annexUse) *layer.Poll {
	link := p.Poll(layer.Question{Topic: layer.FramingTopic, Class: uint16(annex)})
	if !link.Settled {
		var cast layer.Votes
		for f := basic; f <= extendedWithFCS; f++ {
			cast[f] = f.fit(p.Walk, p.Peek(), p.Sent())
		}
		candidates := []layer.Answer{layer.Answer(basic), layer.Answer(basicWithFCS), layer.Answer(extended), layer.Answer(extendedWithFCS)}
		switch annex {
		case annexNotUsed:
			candidates = candidates[:2]
		case annexUsed:
			candidates = candidates[2:]
		}
		p.Walk.Vote(link, cast, candidates...)
	}
	return link
}

// Contents yields what a unit holds in each format in which its length indicator is
// right, and whether that is exact rather than saturated.
func Contents(unit []byte) iter.Seq2[[]byte, bool] {
	return func(yield func([]byte, bool) bool) {
		for f := basic; f <= extendedWithFCS; f++ {
			end := len(unit) - f.trailerSize()
			if end < f.headerSize() {
				return
			}
			content, isExact := unit[f.headerSize():end], !f.isSaturated(unit)
			isRight := len(content) == f.length(unit) || !isExact && len(content) > saturatedLength
			if isRight && !yield(content, isExact) {
				return
			}
		}
	}
}

func isUnit(p *layer.Payload) bool {
	for range Contents(p.Peek()) {
		return true
	}
	return false
}

// unitFit says how well octets would do as a signal unit, in any format.
func unitFit(w *layer.Walk, unit []byte, sent int) (best isup.Fit) {
	for f := basic; f <= extendedWithFCS; f++ {
		best = max(best, f.fit(w, unit, sent))
	}
	return best
}

// fit weighs the length indicator, the check sequence and the message.
func (f format) fit(w *layer.Walk, unit []byte, sent int) (fit isup.Fit) {
	const lengthFits, checkHolds, checkFails isup.Fit = 4, 8, -2
	end := sent - f.trailerSize()
	if min(len(unit), end) < f.headerSize() {
		return isup.Misfit
	}
	exact := end-f.headerSize() == f.length(unit) && !f.isSaturated(unit)
	if exact {
		fit += lengthFits
	}
	switch {
	case f.trailerSize() == 0 || sent > len(unit):
	case checksum.FCSHolds(unit):
		fit += checkHolds
	case !exact:
		fit += checkFails
	}
	return fit + variant.BestFit(w, unit[f.headerSize():min(end, len(unit))])
}

// hasFCS follows the link, unless the unit itself leaves no doubt.
func (f format) hasFCS(p *layer.Payload) bool {
	unit := p.Peek()
	switch content := p.Sent() - f.headerSize(); {
	case content < checksum.FCSSize:
		return false
	case f.isSaturated(unit):
	case content == f.length(unit):
		return false
	case content == f.length(unit)+checksum.FCSSize && f.trailerSize() == 0:
		return p.FCSHolds()
	}
	return f.trailerSize() > 0
}

func (f format) header() *dissect.Def {
	if f >= extended {
		return extendedField
	}
	return basicField
}

func (f format) headerSize() int {
	if f >= extended {
		return extendedSize
	}
	return basicSize
}

// numbersSize is that of the header's first two words, of three.
func (f format) numbersSize() int { return f.headerSize() / 3 * 2 }

func (f format) trailerSize() int {
	if f == basicWithFCS || f == extendedWithFCS {
		return checksum.FCSSize
	}
	return 0
}

// length returns a unit's length indicator.
func (f format) length(unit []byte) int {
	if f >= extended {
		return int(binary.LittleEndian.Uint16(unit[4:]) & 0x01FF)
	}
	return int(unit[2] & saturatedLength)
}

func (f format) isSaturated(unit []byte) bool {
	return f < extended && f.length(unit) == saturatedLength
}

// numbers returns what reads a unit's sequence numbers, from octets that end with its header.
func (f format) numbers() func(before []byte) reassembly.Numbers {
	if f >= extended {
		return extendedNumbers
	}
	return basicNumbers
}

func basicNumbers(before []byte) reassembly.Numbers {
	header := before[len(before)-basicSize:]
	return reassembly.Numbers{Backward: uint32(header[0] & 0x7F), Forward: uint32(header[1] & 0x7F), Modulus: 1 << 7}
}

func extendedNumbers(before []byte) reassembly.Numbers {
	header, le := before[len(before)-extendedSize:], binary.LittleEndian
	return reassembly.Numbers{Backward: uint32(le.Uint16(header) & 0x0FFF), Forward: uint32(le.Uint16(header[2:]) & 0x0FFF), Modulus: 1 << 12}
}
