package billing

import (
	"cmp"
	"slices"
	"time"

	"github.com/cdrscope/cdrscope/dissect/cdb"
)

// file is what the blocks so far mean for those that a scenario leaves to be worked out.
type file struct {
	begun, open bool      // a block has been written, and no footer since
	header      Block     // the latest
	blocks      int       // since it, with it
	now, latest time.Time // of the last block, and of any
	calls       uint32
	// unended has a block of each call that goes on, with only its reference and its correlator, under each of those.
	unended map[string]Block
	order   []string // keys of unended, of which some may have ended since
}

// lacksHeader reports whether a block would open the file in the header's place.
func (f *file) lacksHeader(kind cdb.BlockType) bool {
	return !f.begun && kind != cdb.Header && !kind.IsCustomer()
}

func (f *file) note(block Block) {
	if block.Type == cdb.Header {
		f.header, f.blocks = block, 0
	}
	f.blocks++
	if !block.Type.IsCustomer() {
		f.begun, f.open = true, block.Type != cdb.Footer
	}
	_, last := block.span()
	f.now = cmp.Or(last, f.now)
	if f.now.After(f.latest) {
		f.latest = f.now
	}
	identity := Block{Type: block.Type, Elements: block.only(cdb.CallReference, cdb.Correlator)}
	for _, e := range identity.Elements {
		switch key := string(e.Value); block.Type {
		case cdb.Answered, cdb.Deselected, cdb.Ongoing:
			f.unended[key], f.order = identity, append(f.order, key)
		case cdb.Aborted, cdb.Released, cdb.Interrupted, cdb.EndOfCall:
			delete(f.unended, key)
		}
	}
	f.calls++
}

// continued returns the earlier block of the call that a block names, or else of the latest that it can continue.
func (f *file) continued(given Block) Block {
	if named := given.only(cdb.CallReference, cdb.Correlator); named != nil {
		return f.unended[string(named[0].Value)]
	}
	for ; len(f.order) > 0; f.order = f.order[:len(f.order)-1] {
		earlier, goesOn := f.unended[f.order[len(f.order)-1]]
		isNewCall := given.Type == cdb.Answered && earlier.Type != cdb.Deselected || given.Type == cdb.EndOfCall && earlier.Type != cdb.Ongoing
		if goesOn && isNewCall {
			break
		} else if goesOn {
			return earlier
		}
	}
	return Block{}
}

func (f *file) footer() Block {
	closed := cmp.Or(f.latest, f.now)
	if f.header.Type != cdb.Header {
		return Footer(closed, f.blocks+1)
	}
	return f.header.Closing(closed, f.blocks+1)
}

// usualCalled is the number of a call that names none.
const usualCalled = "4165550107"

// usual returns the elements without which a block would be faulty or could not be billed,
// with values that agree with those that it has.
func (f *file) usual(given Block) Block {
	first, last := given.span()
	first, last = cmp.Or(first, f.now), cmp.Or(last, f.now)
	switch given.Type {
	case cdb.Header:
		return Header(first)
	case cdb.Footer:
		return f.footer()
	}
	block := Call{Sequence: f.calls + 1, Setup: first}.Block(given.Type, last).With(f.continued(given).Elements...)
	// add gives the block an element, unless it has one of several that would serve.
	add := func(element Element, others ...cdb.Tag) {
		if !slices.ContainsFunc(others, given.has) {
			block.Elements = append(block.Elements, element)
		}
	}
	release := func() {
		add(Time(cdb.FirstREL, last), cdb.SecondREL, cdb.ReleaseTime, cdb.RLCReceived, cdb.RLCSent, cdb.ReleaseCompleteTime)
	}
	party := func() {
		add(Text(cdb.CalledNumber, usualCalled), cdb.CallingNumber, cdb.ChargedNumber, cdb.DialedNumber)
	}
	switch given.Type {
	case cdb.Answered:
		party()
		add(Time(cdb.ANMReceived, last), cdb.ANMSent, cdb.AnswerTime)
	case cdb.Aborted, cdb.Released:
		release()
	case cdb.Interrupted:
		add(Time(cdb.CrashTime, last))
	case cdb.Ongoing:
		add(Integer(cdb.PulsesReceived, 0))
		add(Integer(cdb.PulsesSent, 0))
	case cdb.EndOfCall:
		party()
		release()
	}
	return block
}

func (b Block) has(tag cdb.Tag) bool {
	return slices.ContainsFunc(b.Elements, func(e Element) bool { return e.Tag == tag })
}

func (b Block) only(tags ...cdb.Tag) (elements []Element) {
	for _, e := range b.Elements {
		if slices.Contains(tags, e.Tag) {
			elements = append(elements, Octets(e.Tag, slices.Clone(e.Value)...))
		}
	}
	return elements
}

func (b Block) size() (size int) {
	for _, e := range b.Elements {
		size += cdb.HeaderSize + len(e.Value)
	}
	return size
}

// span returns the first and the last of the block's timepoints that are set.
func (b Block) span() (first, last time.Time) {
	for _, e := range b.Elements {
		at, isSet := e.Tag.Timepoint(e.Value)
		if isSet && (first.IsZero() || at.Before(first)) {
			first = at
		}
		if isSet && at.After(last) {
			last = at
		}
	}
	return first, last
}
