package form

import "github.com/cdrscope/cdrscope/dissect"

// OddBit says, in the first octet of a number, that its digits are odd in number.
const OddBit = 0x80

// Signals is address signals, packed two to an octet with the first in the low half.
type Signals struct {
	Name, Alias, Label string
	Privacy            dissect.Privacy
	// NorthAmerican says that the digits are shown in groups.
	NorthAmerican bool
	// Spare are the signals that have no meaning in Q.763.
	Spare []uint8
}

// ToEnd is the signals, to the end of the value. If the test holds their number is
// odd, and the last half octet is a filler.
func (d Signals) ToEnd(isOdd Test) *Step {
	s := &Step{kind: digits, test: isOdd, defs: []*dissect.Def{d.Def(false), d.Def(true)}}
	for _, signal := range d.Spare {
		s.spare |= 1 << signal
	}
	return s
}

func (s *Step) digitsDef(odd bool) *dissect.Def {
	if odd {
		return s.defs[1]
	}
	return s.defs[0]
}

// Def defines an odd or an even number of the signals.
func (d Signals) Def(odd bool) *dissect.Def {
	read := func(f dissect.Field) string { return string(AppendSignals(make([]byte, 0, 32), f.Octets(), odd)) }
	def := &dissect.Def{Name: d.Name, Alias: d.Alias, Label: d.Label, Type: dissect.Digits, Privacy: d.Privacy, Write: dissect.WriteSwapped, Alone: true,
		About: d.Label + ": its digits, with the letters A to F for signals above 9.",
		Read:  func(f dissect.Field) dissect.Value { return dissect.OfString(read(f)) }}
	if d.NorthAmerican {
		def.Show = func(f dissect.Field) string { return dissect.Phone(read(f)) }
	}
	return def
}

// OddBefore tests the odd/even bit of the octet that lies so far before the next.
func OddBefore(distance int) Test { return Has(-distance, OddBit, OddBit) }

// Never is the test that does not hold.
func Never([]byte, int) bool { return false }

// AppendSignals appends packed signals as digits, and those above 9 as A to F.
func AppendSignals(text, packed []byte, odd bool) []byte {
	const signals = "0123456789ABCDEF"
	for _, pair := range packed {
		text = append(text, signals[pair&0x0F], signals[pair>>4])
	}
	if odd && len(packed) > 0 {
		return text[:len(text)-1]
	}
	return text
}
