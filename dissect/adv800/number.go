package adv800

import (
	"encoding/binary"
	"fmt"
	"math/bits"
	"strings"

	"github.com/cdrscope/cdrscope/dissect"
)

// Number is a telephone number as it is sent: ten nibbles, the first digit
// highest, with F as filler.
type Number uint64

const (
	// NoNumber is all filler.
	NoNumber Number = 0xFFFFFFFFFF
	// FullLength is how many digits a whole number has.
	FullLength = 10

	numberSize = FullLength / 2
	nibbleTops = 0x8888888888888888
)

func numberAt(octets []byte) Number {
	return Number(octets[0])<<32 | Number(binary.BigEndian.Uint32(octets[1:]))
}

// aboveNine marks the top bit of every nibble that is no decimal digit.
func aboveNine(nibbles uint64) uint64 { return nibbles & (nibbles<<1 | nibbles<<2) & nibbleTops }

// fillers marks the top bit of every nibble that is F.
func fillers(nibbles uint64) uint64 {
	return nibbles & (nibbles << 1) & (nibbles << 2) & (nibbles << 3) & nibbleTops
}

// IsBCD reports whether every nibble is a digit or filler.
func (n Number) IsBCD() bool { return aboveNine(uint64(n)) == fillers(uint64(n)) }

// IsWhole reports whether all ten nibbles are digits.
func (n Number) IsWhole() bool { return aboveNine(uint64(n)) == 0 }

// Len returns how many digits the number opens with.
func (n Number) Len() int { return FullLength - bits.Len64(aboveNine(uint64(n)))/4 }

// IsPadded reports whether only filler follows the opening digits.
func (n Number) IsPadded() bool {
	rest := Number(1)<<(4*(FullLength-n.Len())) - 1
	return n&rest == rest
}

// Area returns the first three nibbles: 0x800 for area code 800.
func (n Number) Area() uint16 { return uint16(n >> (4 * (FullLength - 3))) }

// Nibbles returns all ten nibbles, in hexadecimal.
func (n Number) Nibbles() string { return string(dissect.AppendNibbles(nil, uint64(n), FullLength)) }

// String returns the nibbles without the filler at their end.
func (n Number) String() string {
	return string(dissect.AppendNibbles(make([]byte, 0, 16), uint64(n), FullLength)[:FullLength-n.filling()])
}

// filling counts the fillers at the end.
func (n Number) filling() int { return min(bits.TrailingZeros64(^uint64(n))/4, FullLength) }

const notAvailable = "not available"

// Display groups the digits for reading, with an X for each one withheld.
func (n Number) Display() string { return string(n.appendDisplay(make([]byte, 0, len(notAvailable)))) }

func (n Number) appendDisplay(text []byte) []byte {
	if n == NoNumber {
		return append(text, notAvailable...)
	}
	d := dissect.AppendNibbles(make([]byte, 0, 16), uint64(n), FullLength)
	for i := FullLength - n.filling(); i < FullLength; i++ {
		d[i] = 'X'
	}
	return append(text, d[0], d[1], d[2], '-', d[3], d[4], d[5], '-', d[6], d[7], d[8], d[9])
}

// writeNumber takes an X for filler too, as it is shown.
func writeNumber(_ []byte, v dissect.Value) ([]byte, error) {
	if len(v.Text) > FullLength {
		return nil, fmt.Errorf("it has at most %d digits", FullLength)
	}
	return dissect.PackNibbles(strings.ReplaceAll(v.Text, "X", "F") + strings.Repeat("F", FullLength-len(v.Text)))
}
