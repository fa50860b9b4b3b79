package mend

import (
	"cmp"
	"iter"
	"math/bits"
	"slices"

	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/call"
	"github.com/cdrscope/cdrscope/dissect/cdb"
)

// habits are how a file's writer makes its blocks. They tell a length that was written
// wrong from one that is right, in a block that has lost or gained whole elements.
type habits struct {
	// layouts has the elements of a sound block, for each type and set of elements.
	layouts map[layoutKey][]cdb.Tag
	sizes   map[cdb.Tag]sizes // in sound blocks
	flaws   map[flaw]bool     // of sound blocks
	// mistakes counts the blocks whose length is wrong in each way.
	mistakes map[mistake]int
	blocks   int
	copies   int64
	// Of the blocks whose length the next one bears out: how often each sign of a splice
	// could have shown and did, and how they end.
	signs   [len(signs)]struct{ tried, shown int64 }
	endings map[ending]bool
	// backdated counts those that were made before the one ahead of them, the last of which was at lastMade.
	backdated int
	lastMade  int64
	seams     seams
}

type layoutKey struct {
	kind    cdb.BlockType
	present cdb.Set
}

// sizes are the least and the most octets that an element takes, with its header.
type sizes struct{ least, most int }

type flaw struct {
	tag  cdb.Tag
	flaw cdb.Flaw
}

// mistake is a way to write one length for another.
type mistake struct {
	swapped, withoutHeaders bool
	excess                  int
}

func learnHabits(records iter.Seq[*dissect.Record], torn tears) *habits {
	h := &habits{
		layouts: map[layoutKey][]cdb.Tag{}, sizes: map[cdb.Tag]sizes{}, flaws: map[flaw]bool{},
		mistakes: map[mistake]int{}, endings: map[ending]bool{}, seams: seams{},
	}
	prints, finder := call.NewPrints(), seamFinder{found: h.seams}
	for record := range records {
		block, isBlock := record.Content.(*cdb.Block)
		if !isBlock {
			continue
		}
		h.learn(block, record.Data)
		if !record.Damaged && !torn.follow(record.Number) {
			h.learnSigns(block)
		}
		if _, isCopy := remember(prints, block, record.Data, record.Number); isCopy {
			h.copies++
		} else {
			finder.add(record)
		}
	}
	return h
}

func mistakeOf(block *cdb.Block, length int) mistake {
	switch block.Length {
	case int(bits.ReverseBytes16(uint16(length))):
		return mistake{swapped: true}
	case length - cdb.HeaderSize*len(slices.Collect(block.Elements())):
		return mistake{withoutHeaders: true}
	}
	return mistake{excess: block.Length - length}
}

func (h *habits) learn(block *cdb.Block, octets []byte) {
	h.blocks++
	switch {
	case block.Damage == cdb.Intact:
		h.learnLayout(block)
		for _, misfit := range block.Misfits {
			h.flaws[flaw{misfit.Tag, misfit.Flaw}] = true
		}
	case len(block.Unread) == 0:
		h.mistakes[mistakeOf(block, len(octets)-cdb.HeaderSize)]++
	}
}

func (h *habits) learnLayout(block *cdb.Block) {
	const most, longest, measured = 256, 256, 4096
	key := layoutKey{block.Type, block.Present}
	isNew := len(h.layouts) < most && h.layouts[key] == nil
	if !isNew && h.blocks > measured {
		return
	}
	var layout []cdb.Tag
	for element := range block.Elements() {
		size, seen := cdb.HeaderSize+len(element.Value), h.sizes[element.Tag]
		h.sizes[element.Tag] = sizes{min(cmp.Or(seen.least, size), size), max(seen.most, size)}
		layout = append(layout, element.Tag)
	}
	if isNew && len(layout) <= longest {
		h.layouts[key] = layout
	}
}

// isHabitual reports whether many blocks have their length wrong as this one has.
func (h *habits) isHabitual(block *cdb.Block, length int) bool {
	const fewest, oneIn = 3, 1000 // blocks
	return block.Damage != cdb.CutOff && h.mistakes[mistakeOf(block, length)] >= max(fewest, h.blocks/oneIn)
}

// allow reports whether only the length is wrong, in a block whose elements fill so many octets.
func (h *habits) allow(block *cdb.Block, length int) bool {
	if h.isHabitual(block, length) {
		return true
	}
	isWreck := slices.ContainsFunc(block.Misfits, func(m cdb.Misfit) bool {
		isLongName := m.Tag == cdb.CallingName && m.Flaw == cdb.WrongLength && block.Length > length
		isHarmless := m.Flaw == cdb.OutOfRange || m.Tag.IsCustomer() || isLongName
		return !isHarmless && !h.flaws[flaw{m.Tag, m.Flaw}]
	})
	lost := block.Length - length
	return !isWreck && hasEssentials(block) && !h.lacksRunOf(block, lost) && !h.lacksWhatAllHave(block, lost)
}

var (
	inEveryBlock = cdb.SetOf(cdb.Version, cdb.Timepoint, cdb.CallReference)
	essentials   = map[cdb.BlockType]cdb.Set{
		cdb.Header: inEveryBlock.With(cdb.SetOf(cdb.Host, cdb.FileStart, cdb.SoftwareVersion)),
		cdb.Footer: inEveryBlock.With(cdb.SetOf(cdb.Host, cdb.FileEnd, cdb.BlockCount, cdb.SoftwareVersion)),

		cdb.Answered: inEveryBlock, cdb.Aborted: inEveryBlock, cdb.Released: inEveryBlock, cdb.EndOfCall: inEveryBlock,
		cdb.Deselected: inEveryBlock, cdb.Interrupted: inEveryBlock, cdb.Ongoing: inEveryBlock,
	}
)

func hasEssentials(block *cdb.Block) bool {
	due := essentials[block.Type]
	return block.Present.Covers(&due)
}

// lacksWhatAllHave reports whether a block lacks elements, of up to a size in all, that each sound one of its type has.
func (h *habits) lacksWhatAllHave(block *cdb.Block, size int) bool {
	var lacking *cdb.Set
	for key := range h.layouts {
		if key.kind == block.Type {
			lacking = new(cmp.Or(lacking, &key.present).Within(key.present).Without(block.Present))
		}
	}
	if lacking == nil {
		return false
	}
	least := 0
	for tag := range lacking.Without(cdb.SetOf(cdb.CallingName)).Tags() {
		least += h.sizes[tag].least
	}
	return 0 < least && least <= size
}

// lacksRunOf reports whether a block may have lost a run of elements of a size, which one
// of its type has. If its own layout is a usual one, that must be all that they differ in.
func (h *habits) lacksRunOf(block *cdb.Block, size int) bool {
	name := cdb.SetOf(cdb.CallingName)
	isUsual := h.layouts[layoutKey{block.Type, block.Present}] != nil
	for key, layout := range h.layouts {
		for first := 0; key.kind == block.Type && first < len(layout); first++ {
			run := h.runOf(layout[first:], block, size, isUsual)
			if run != (cdb.Set{}) && (!isUsual || key.present.With(name) == block.Present.With(run).With(name)) {
				return true
			}
		}
	}
	return false
}

// runOf returns the first elements of a layout, if the block lacks them and they can come to a size.
// In a block that is like no other, they may have been as long as the guide allows.
func (h *habits) runOf(layout []cdb.Tag, block *cdb.Block, size int, isUsual bool) (run cdb.Set) {
	var sum sizes
	for _, tag := range layout {
		if block.Has(tag) || sum.least >= size {
			break
		}
		own := h.sizes[tag]
		if known := tag.Type(); known != nil && (!isUsual || tag == cdb.CallingName) {
			shortest, longest := known.Length()
			own = sizes{min(own.least, cdb.HeaderSize+shortest), max(own.most, cdb.HeaderSize+longest)}
		}
		run, sum = run.With(cdb.SetOf(tag)), sizes{sum.least + own.least, sum.most + own.most}
		isNameAlone := run == cdb.SetOf(cdb.CallingName) // which is not worth its call
		if sum.least <= size && size <= sum.most && !isNameAlone {
			return run
		}
	}
	return cdb.Set{}
}
