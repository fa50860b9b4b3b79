package mend

import (
	"bytes"
	"slices"

	"github.com/cdrscope/cdrscope/dissect/call"
	"github.com/cdrscope/cdrscope/dissect/cdb"
)

// A hole can join the start of one block to the end of another so that every length still
// holds. Such a splice shows only where its two parts disagree. A sound block may be odd
// too, so a sign counts only if it is rare in the input, and if something else tells of a hole.
// Numbers that differ are no sign, as any call may be translated, ported or charged to another.

// signOfSplice says why a block cannot be trusted, if it cannot.
func (m *billing) signOfSplice(d draft, number int64) string {
	const mostHoles = 8
	if len(m.counts) == 0 { // the input has grown since it was counted
		return ""
	}
	c, block := &m.counts[0], d.Block
	noise, isTorn := m.tears[number]
	if isTorn || d.reframed {
		if sign := m.habits().rareSign(block, unlikely, 0); sign != "" {
			return sign
		}
	}
	if isTorn && (noise.holdsBlocks || c.missing() > 0) && m.habits().mayEndIn(noise, block) {
		return "noise follows it, blocks are lost, and no sound block ends as it does"
	}
	switch {
	case c.missing() > 0 && d.reframed:
		return "a length in it is wrong, and blocks are missing"
	case c.missing() > 0 && (isTorn || !c.hasNoise): // noise shows where the hole is
		return m.habits().rareSign(block, unusual, min(c.missing(), mostHoles))
	case c.stated > 0 && c.found > c.stated && c.found-m.habits().copies == c.stated+1 && m.habits().seams[number]:
		return "it has nothing that the blocks around it lack, and the footer does not count it"
	case c.stated == 0 && c.isWhole:
		return m.habits().rareSign(block, impossible, 1)
	}
	return ""
}

// ending is the last element in a type of block, and last is the last octet of that.
type ending struct {
	kind  cdb.BlockType
	tag   cdb.Tag
	print uint64
	last  byte
}

func endingOf(block *cdb.Block) ending {
	e := ending{kind: block.Type}
	var value []byte
	for element := range block.Elements() {
		e.tag, value = element.Tag, element.Value
	}
	if len(value) > 0 {
		e.print, e.last = call.PrintOf(value), value[len(value)-1]
	}
	return e
}

// mayEndIn reports whether a block's last octets may be the first of the noise after it.
func (h *habits) mayEndIn(noise tear, block *cdb.Block) bool {
	e := endingOf(block)
	return !h.endings[e] && (!noise.isZeroFill || e.last == 0)
}

// weight is how seldom a sound block shows a sign.
type weight uint8

const (
	unusual weight = iota
	unlikely
	impossible
)

// sign is a way in which the parts of a block may disagree.
type sign struct {
	weight
	words string
	// test reports whether a block has the elements to show it, and whether it does.
	test func(*cdb.Block) (tried, shown bool)
}

// The leeway between two times in a block, in milliseconds. A block's own is in whole seconds.
const second, wide, narrow = 1000, 2000, 250

const madeLate = "it was made well after its last event"

var signs = [...]sign{
	{impossible, "it was made before an event that it records", madeBefore(wide)},
	{impossible, "it repeats an element", hasMisfit(func(m cdb.Misfit) bool { return m.Flaw == cdb.Repeated })},
	{unlikely, madeLate, madeAfter(wide)},
	{unlikely, "it has no time of release", lacksRelease},
	{unusual, "it was made just before an event that it records", madeBefore(second + narrow)},
	{unusual, madeLate, madeAfter(narrow)},
	{unusual, "its call reference is not of the time of its setup", referenceDiffersFromSetup},
	{unusual, "its originating member and channel differ", differ(cdb.OriginatingMember, ingressChannel)},
	{unusual, "its terminating member and channel differ", differ(cdb.TerminatingMember, egressChannel)},
	{unusual, "it has a faulty element", hasMisfit(func(m cdb.Misfit) bool { return m.Tag != cdb.CallingName || m.Flaw != cdb.WrongLength })},
}

// learnSigns takes in a block whose length the next one bears out.
func (h *habits) learnSigns(block *cdb.Block) {
	const mostEndings = 1 << 12
	if len(h.endings) < mostEndings {
		h.endings[endingOf(block)] = true
	}
	made, _ := block.UnixMilli(cdb.Timepoint)
	if made < h.lastMade {
		h.backdated++
	}
	h.lastMade = made
	for i := range signs {
		tried, shown := signs[i].test(block)
		if tried {
			h.signs[i].tried++
		}
		if shown {
			h.signs[i].shown++
		}
	}
}

// areInOrder reports whether blocks come as they were made, but for a few.
func (h *habits) areInOrder() bool { return 8*h.backdated <= h.blocks }

// rareSign words a sign of some weight that a block shows, if at most so many in the input do, and far more do not.
func (h *habits) rareSign(block *cdb.Block, least weight, most int64) string {
	oneIn := [...]int64{unusual: 100, unlikely: 3, impossible: 3}
	for i := range signs {
		s, seen := &signs[i], h.signs[i]
		isRare := seen.shown*oneIn[s.weight] <= seen.tried || seen.shown == 1 && seen.tried > 2
		// A hole joins a block to a later one, which cannot make it late if blocks come in order of time.
		isMoot := s.words == madeLate && h.areInOrder()
		if s.weight < least || seen.shown > most || !isRare || isMoot {
			continue
		}
		if _, shown := s.test(block); shown {
			return s.words
		}
	}
	return ""
}

const ingressChannel, egressChannel cdb.Tag = 4068, 4072

var (
	setupEvents   = cdb.SetOf(cdb.IAMReceived, cdb.IAMSent, cdb.SetupTime)
	releaseEvents = cdb.SetOf(cdb.FirstREL, cdb.SecondREL, cdb.RLCReceived, cdb.RLCSent, cdb.ReleaseTime, cdb.ReleaseCompleteTime)
	// lastEvents are those at which blocks are made.
	lastEvents = releaseEvents.With(cdb.SetOf(cdb.ANMReceived, cdb.ANMSent, cdb.AnswerTime))
	callEvents = lastEvents.With(setupEvents)
)

func madeBefore(leeway int64) func(*cdb.Block) (tried, shown bool) {
	return func(block *cdb.Block) (tried, shown bool) {
		made, isDated := block.UnixMilli(cdb.Timepoint)
		_, last := block.Span(&callEvents)
		tried = isDated && last.Tag != 0
		return tried, tried && last.UnixMilli > made+leeway
	}
}

func madeAfter(leeway int64) func(*cdb.Block) (tried, shown bool) {
	return func(block *cdb.Block) (tried, shown bool) {
		made, isDated := block.UnixMilli(cdb.Timepoint)
		_, last := block.Span(&lastEvents)
		tried = isDated && last.Tag != 0 && (endsCall(block) || block.Type == cdb.Answered)
		return tried, tried && made > last.UnixMilli+leeway
	}
}

func endsCall(block *cdb.Block) bool {
	return block.Type == cdb.EndOfCall || block.Type == cdb.Released || block.Type == cdb.Aborted
}

func lacksRelease(block *cdb.Block) (tried, shown bool) {
	return endsCall(block), endsCall(block) && !block.Present.Meets(&releaseEvents)
}

// referenceDiffersFromSetup reads the time in the upper half of the call reference.
func referenceDiffersFromSetup(block *cdb.Block) (tried, shown bool) {
	reference, _ := block.Uint(cdb.CallReference)
	setup, _ := block.Span(&setupEvents)
	lag := setup.UnixMilli - int64(reference>>32)*second
	tried = reference != 0 && setup.Tag != 0
	return tried, tried && (lag < -narrow || lag > second+narrow)
}

// differ compares two elements that often say the same. Values of different lengths are
// no sign, as a splice between them would have put the rest of the block out of step.
func differ(one, other cdb.Tag) func(*cdb.Block) (tried, shown bool) {
	return func(block *cdb.Block) (tried, shown bool) {
		first, _ := block.Element(one)
		later, _ := block.Element(other)
		a, b := bytes.TrimLeft(first.Value, "\x00"), bytes.TrimLeft(later.Value, "\x00")
		tried = len(a) > 0 && len(a) == len(b)
		return tried, tried && !bytes.Equal(a, b)
	}
}

func hasMisfit(counts func(cdb.Misfit) bool) func(*cdb.Block) (tried, shown bool) {
	return func(block *cdb.Block) (tried, shown bool) { return true, slices.ContainsFunc(block.Misfits, counts) }
}
