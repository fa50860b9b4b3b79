package mend

import (
	"bytes"
	"fmt"
	"math"
	"sync"

	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/call"
	"github.com/cdrscope/cdrscope/dissect/cdb"
	"github.com/cdrscope/cdrscope/rules"
)

// Billing returns the mender of a billing file. It reads the input beforehand, as only a
// footer shows whether blocks are missing.
func Billing(in Input, out *Output) Mender {
	m := &billing{Output: out, prints: call.NewPrints()}
	m.counts, m.tears = countBlocks(in.Records, !out.excuses("cdb.block-count"))
	m.habits = sync.OnceValue(func() *habits { return learnHabits(in.Records, m.tears) })
	return m
}

type billing struct {
	*Output
	// habits take another reading, which most inputs have no need of.
	habits func() *habits
	// counts are those of the file being read, and of any that follow it in the input.
	counts []count
	tears  tears
	prints *call.Prints
	file   file
	last   place
	// afterLoss says that the record before was dropped, and counted as a call's.
	afterLoss bool
}

func (m *billing) Add(record *dissect.Record) {
	m.reach(record.Number)
	block, isBlock := record.Content.(*cdb.Block)
	if !isBlock {
		if len(record.Data) > 0 {
			m.Drop(record, "cdb.noise", record.Summary())
		}
		return
	}
	d, whyNot := m.mend(record, block)
	if whyNot != "" {
		m.Drop(record, framingRule(block), whyNot)
	} else if sign := m.signOfSplice(d, record.Number); sign != "" {
		m.Drop(record, "cdb.block-count", "the block may be the start of one and the end of another: "+sign)
	} else {
		m.place(record, d)
	}
}

// reach owns up to the blocks that are missing from the files before a record.
func (m *billing) reach(number int64) {
	for len(m.counts) > 0 && m.counts[0].last.number < number {
		if change := m.counts[0].shortfall(); change.Lost > 0 {
			m.Report(change)
		}
		m.counts = m.counts[1:]
	}
}

func (m *billing) Close() {
	m.reach(math.MaxInt64)
	m.closeFile()
}

func framingRule(block *cdb.Block) rules.ID {
	switch block.Damage {
	case cdb.TooShort:
		return "cdb.block-length"
	case cdb.ZeroFilled:
		return "cdb.noise"
	case cdb.Intact:
		return "cdb.element-length"
	}
	return "cdb.length-overrun"
}

func (m *billing) Drop(record *dissect.Record, rule rules.ID, why string) {
	m.reach(record.Number)
	lost := blocksIn(record, m.afterLoss)
	block, isBlock := record.Content.(*cdb.Block)
	if isOfNoCall := isBlock && block.Type.IsDefined() && record.Role != dissect.CallRecord; isOfNoCall {
		lost--
	}
	m.last, m.afterLoss = placeOf(record), lost > 0
	m.reject(m.last.dropped(rule, why, lost), record.Data)
}

// place puts a block that holds together where it belongs.
func (m *billing) place(record *dissect.Record, d draft) {
	if original, isCopy := m.originalOf(d, record.Number); isCopy && !m.excuses("cdb.duplicate") {
		m.reject(placeOf(record).dropped("cdb.duplicate", fmt.Sprintf("the block is a copy of record %d", original), 0), record.Data)
		return
	}
	if d.Type == cdb.Header || d.Type.IsCustomer() && m.file.footer != nil {
		m.closeFile()
	}
	m.last, m.afterLoss = placeOf(record), false
	for _, e := range d.edits {
		m.reject(e.Change, e.rejected)
	}
	switch d.Type {
	case cdb.Footer:
		m.holdFooter(d)
		return
	case cdb.Header:
		m.file.open(d, record.Number)
	}
	m.file.note(d.Block)
	m.Kept.Write(d.octets)
}

// originalOf returns the record of which a block is a copy. Of headers, only the latest can have been written twice.
func (m *billing) originalOf(d draft, number int64) (original int64, isCopy bool) {
	if d.Type == cdb.Header {
		return m.file.headerRecord, bytes.Equal(d.octets, m.file.header)
	}
	return remember(m.prints, d.Block, d.octets, number)
}

// remember returns the record of which a block is a copy, or else remembers the block.
func remember(prints *call.Prints, block *cdb.Block, octets []byte, number int64) (original int64, isCopy bool) {
	if block.Type == cdb.Header || block.Type == cdb.Footer || !block.Type.IsDefined() {
		return 0, false
	}
	made, _ := block.UnixMilli(cdb.Timepoint)
	ref, isCopy := prints.Add(call.PrintOf(octets), call.Milliseconds(made), call.RefOf(0, number))
	return ref.Record(), isCopy
}
