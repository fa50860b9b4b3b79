package mend

import (
	"bytes"
	"iter"

	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/cdb"
)

// count is the blocks of one billing file, against its footer. An input may be several files, run together.
type count struct {
	last place // of its records
	// isWhole says that it is no excerpt: it has a header, or opens with the remains of a block.
	isWhole bool
	// stated is what the footer says, or 0 if that cannot be had.
	stated int64
	// found counts the blocks that have left any trace, if only in noise.
	found int64
	// hasGap says that noise, which a block follows, is long enough to have taken the place of one.
	hasGap bool
	// hasNoise says that there is any before the footer.
	hasNoise bool
}

// tears has the noise that follows a block, by the block's number. It may have begun within that block.
type tears map[int64]tear

type tear struct{ isZeroFill, holdsBlocks bool }

func (t tears) add(noise *dissect.Record, blocks int64) {
	const most = 1 << 16
	const zeros = 10 // more than a block has in a row, as a rule
	if len(t) < most && len(noise.Data) > 0 {
		t[noise.Number-1] = tear{bytes.HasPrefix(noise.Data, make([]byte, zeros)), blocks > 0}
	}
}

func (t tears) follow(block int64) bool {
	_, found := t[block]
	return found
}

// countBlocks returns the count of each file in an input, and where noise lies.
func countBlocks(records iter.Seq[*dissect.Record], heedsFooters bool) (counts []count, torn tears) {
	const smallestBlock = 64 // about that of the smallest about a call
	c, torn := count{}, tears{}
	noise := 0 // octets, since the last block
	afterDamage, afterFooter := false, false
	for record := range records {
		found := blocksIn(record, afterDamage)
		block, isBlock := record.Content.(*cdb.Block)
		if !isBlock {
			if found == 0 && !afterDamage && !afterFooter {
				noise += len(record.Data)
			}
			c.isWhole = c.isWhole || record.Number == 1 && found > 0
			c.hasNoise = c.hasNoise || !afterFooter && len(record.Data) > 0
			torn.add(record, found)
			c.last, c.found, afterDamage = placeOf(record), c.found+found, found > 0
			continue
		}

		c.hasGap, noise, afterDamage = c.hasGap || noise >= smallestBlock, 0, record.Damaged
		switch {
		case block.Type == cdb.Header:
			counts, c, afterFooter = append(counts, c), count{isWhole: true}, false
		case block.Type == cdb.Footer:
			afterFooter = true
			if stated, valid := block.Uint(cdb.BlockCount); valid && heedsFooters && c.isWhole {
				c.stated = int64(stated)
			}
		case block.Type.IsCustomer() && afterFooter:
			found = 0
		}
		c.last, c.found = placeOf(record), c.found+found
	}
	return append(counts, c), torn
}

// referenceHeader opens the call reference, which every block has once.
var referenceHeader = cdb.AppendHeader(nil, cdb.CallReference, 8)

// blocksIn returns how many blocks a record holds, or holds the remains of. The tail
// of one is taken for that of any damaged block before it.
func blocksIn(record *dissect.Record, afterDamage bool) int64 {
	if !record.Damaged {
		return 1
	}
	noise, isNoise := record.Content.(*cdb.Noise)
	references := int64(bytes.Count(record.Data, referenceHeader))
	if !isNoise || noise.BlockTail && !afterDamage {
		return max(references, 1)
	}
	return references
}

// missing returns how many blocks the footer counts of which there is no trace.
func (c *count) missing() int64 { return max(0, c.stated-c.found) }

// shortfall words the loss that no dropped record accounts for, if there is any.
func (c *count) shortfall() (change Change) {
	switch {
	case c.missing() > 0:
		change = c.last.mended("cdb.block-count", "the footer counts %s of which there is no trace, and a block at the edge of the hole may hold parts of two calls",
			dissect.Count(c.missing(), "block"))
		change.Lost = c.missing()
	case c.stated == 0 && c.hasGap:
		change = c.last.mended("cdb.noise", "blocks may have stood where the noise was, as no footer's count rules that out")
		change.Lost = 1
	}
	return change
}
