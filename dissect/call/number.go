package call

import (
	"math/bits"
	"unique"

	"github.com/cdrscope/cdrscope/dissect"
)

// Number is a telephone number. Equal numbers compare equal, and the zero Number is none.
type Number struct {
	// packed holds a nibble for each address signal, after a leading 1.
	packed uint64
	// other holds a number that is longer, or has other characters.
	other unique.Handle[string]
}

// MaxPacked is how many address signals a number has without an allocation: the
// most that E.164 allows.
const MaxPacked = 15

// NumberOfNibbles returns the number whose count signals, at most [MaxPacked], are
// the low nibbles of a word.
func NumberOfNibbles(nibbles uint64, count int) Number {
	if count == 0 {
		return Number{}
	}
	return Number{packed: 1<<(4*count) | nibbles}
}

// NumberOf returns the number that the characters spell.
func NumberOf(text []byte) Number {
	var nibbles uint64
	packs := len(text) <= MaxPacked
	for _, character := range text {
		switch {
		case '0' <= character && character <= '9':
			nibbles = nibbles<<4 | uint64(character-'0')
		case 'A' <= character && character <= 'F':
			nibbles = nibbles<<4 | uint64(character-'A'+10)
		default:
			packs = false
		}
	}
	if !packs {
		return Number{other: unique.Make(dissect.Latin1(text))}
	}
	return NumberOfNibbles(nibbles, len(text))
}

// IsGiven reports whether there is a number.
func (n Number) IsGiven() bool { return n != Number{} }

// Resembles reports whether two numbers are one subscriber's, give or take a prefix.
func (n Number) Resembles(other Number) bool {
	count := min(n.Len(), other.Len(), keptDigits)
	return count > 0 && n.Tail(count) == other.Tail(count)
}

func (n Number) isPacked() bool { return n.other == unique.Handle[string]{} }

// Extend adds further digits at the end.
func (n *Number) Extend(more Number) {
	const longest = 255 // only nonsense is longer
	if n.Len() < longest {
		*n = NumberOf(more.Append(n.Append(make([]byte, 0, 2*MaxPacked))))
	}
}

// Len returns how many characters the number has.
func (n Number) Len() int {
	if !n.isPacked() {
		return len(n.other.Value())
	}
	return bits.Len64(n.packed) / 4
}

// Tail returns the last count signals, at most [MaxPacked], as the nibbles of a word
// after a leading 1. Switches add and strip prefixes, but keep the tail.
func (n Number) Tail(count int) uint64 {
	if n.packed != 0 && n.packed>>(4*count) <= 1 {
		return n.packed // it has no more
	}
	nibbles, length := n.packed, bits.Len64(n.packed)/4
	if !n.isPacked() {
		for _, character := range []byte(n.other.Value()) {
			if '0' <= character && character <= '9' {
				nibbles, length = nibbles<<4|uint64(character-'0'), length+1
			}
		}
	}
	lead := uint64(1) << (4 * min(count, length))
	return lead | nibbles&(lead-1)
}

// Append appends the number's characters.
func (n Number) Append(text []byte) []byte {
	if !n.isPacked() {
		return append(text, n.other.Value()...)
	}
	return dissect.AppendNibbles(text, n.packed, n.Len())
}

func (n Number) String() string { return string(n.Append(make([]byte, 0, MaxPacked+1))) }
