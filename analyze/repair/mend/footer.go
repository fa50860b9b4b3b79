package mend

import (
	"bytes"
	"time"

	corpus "github.com/cdrscope/cdrscope/corpus/billing"
	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/cdb"
)

// file is the billing file being written. An input may be several, run together.
type file struct {
	header       []byte // nil in an excerpt
	headerRecord int64
	// footer waits until no more of the file can come.
	footer   []byte
	footerAt place
	overran  bool // a block came after it

	written int64 // blocks, since the header
	latest  int64 // when the last of them was made, in milliseconds
}

func (f *file) open(header draft, record int64) {
	*f = file{header: bytes.Clone(header.octets), headerRecord: record}
	f.latest, _ = header.UnixMilli(cdb.FileStart)
}

func (f *file) note(block *cdb.Block) {
	made, _ := block.UnixMilli(cdb.Timepoint)
	f.written, f.latest, f.overran = f.written+1, max(f.latest, made), f.footer != nil
}

func (m *billing) holdFooter(d draft) {
	f := &m.file
	if f.footer != nil {
		m.reject(f.footerAt.dropped("cdb.block-order", "another footer comes later", 0), f.footer)
	}
	f.footer, f.footerAt, f.overran = bytes.Clone(d.octets), m.last, false
}

// closeFile ends the file with its footer.
func (m *billing) closeFile() {
	f := &m.file
	switch {
	case f.footer != nil:
		m.writeFooter()
	case f.header != nil && !m.excuses("cdb.missing-footer"):
		footer := f.newFooter()
		change := m.last.mended("cdb.missing-footer", "added a footer, which counts %s", dissect.Count(f.written+1, "block"))
		change.Added = int64(len(footer))
		m.Report(change)
		m.Kept.Write(footer)
	}
	m.file = file{}
}

func (m *billing) writeFooter() {
	f := &m.file
	if f.overran {
		m.Report(f.footerAt.mended("cdb.block-order", "moved the footer to the end of its file"))
	}
	footer, due := cdb.Decode(f.footer), f.written+1
	stated, valid := footer.Uint(cdb.BlockCount)
	if valid && int64(stated) != due && f.header != nil && !m.excuses("cdb.block-count") {
		count, _ := footer.Element(cdb.BlockCount)
		copy(f.footer[count.Start+cdb.HeaderSize:], corpus.Uint(cdb.BlockCount, len(count.Value), uint64(due)).Value)
		m.Report(f.footerAt.mended("cdb.block-count", "changed the footer's count from %d to %d", stated, due))
	}
	m.Kept.Write(f.footer)
}

// newFooter closes the file when its last block was made, in the name of its header's controller.
func (f *file) newFooter() []byte {
	var header corpus.Block
	for element := range cdb.Decode(f.header).Elements() {
		header.Elements = append(header.Elements, corpus.Octets(element.Tag, element.Value...))
	}
	return corpus.Encode(header.Closing(time.UnixMilli(f.latest), int(f.written)+1))
}
