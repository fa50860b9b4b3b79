package adv800

import (
	"math/bits"
	"strings"

	"github.com/cdrscope/cdrscope/dissect/adv800"
)

// The functions here try the usual mistakes on a bad field, and word the one
// that makes it good. They give "" when none does.

const asciiCause = "these are ASCII digits; BCD, two digits to an octet, is due"

func swapNibbles(n uint64) uint64 { return n&0x0F0F0F0F0F0F0F0F<<4 | n>>4&0x0F0F0F0F0F0F0F0F }

func reverseOctets(n uint64, size int) uint64 { return bits.ReverseBytes64(n) >> (64 - 8*size) }

func isASCIIDigits(n uint64, size int) bool {
	for range size {
		if octet := byte(n); octet < '0' || octet > '9' {
			return false
		}
		n >>= 8
	}
	return true
}

// binaryToBCD rewrites three octets that each hold a binary number below 100.
func binaryToBCD(n uint64) (bcd uint64, ok bool) {
	for shift := 0; shift < 24; shift += 8 {
		octet := n >> shift & 0xFF
		if octet > 99 {
			return 0, false
		}
		bcd |= (octet/10<<4 | octet%10) << shift
	}
	return bcd, true
}

// pairsCause explains a date or a time, given the test of a good one.
func pairsCause(n uint64, order string, exists func(uint64) bool) string {
	const size = 3
	fromBinary, small := binaryToBCD(n)
	switch {
	case isASCIIDigits(n, size):
		return asciiCause
	case small && exists(fromBinary):
		return "it would be right if each octet were a binary number; BCD is due"
	case exists(swapNibbles(n)):
		return "it would be right with the nibbles of each octet swapped; the high nibble comes first"
	case exists(reverseOctets(n, size)):
		return "it would be right with the octets in reverse order; " + order + " is due"
	}
	return ""
}

func dateCause(date adv800.Date) string {
	return pairsCause(uint64(date), "YYMMDD", func(n uint64) bool { return adv800.Date(n).Exists() })
}

func timeCause(clock adv800.TimeOfDay) string {
	const midnightAsEnd = 0x240000
	if clock == midnightAsEnd {
		return "midnight is 00:00:00 of the next day"
	}
	return pairsCause(uint64(clock), "HHMMSS", func(n uint64) bool {
		return adv800.Stamp{TimeOfDay: adv800.TimeOfDay(n)}.TimeExists()
	})
}

const numberSize = adv800.FullLength / 2

func dialedCause(n adv800.Number) string {
	const oldDigits = 7
	switch {
	case isASCIIDigits(uint64(n), numberSize):
		return asciiCause
	case isTollFree(adv800.Number(swapNibbles(uint64(n)))) && n.IsWhole():
		return "it would be toll-free with the nibbles of each octet swapped; the high nibble comes first"
	case isTollFree(adv800.Number(reverseOctets(uint64(n), numberSize))) && n.IsWhole():
		return "it would be toll-free with the octets in reverse order"
	case n.Nibbles()[0] == '1' && isTollFree(n<<4&adv800.NoNumber):
		return "the leading 1 is sent; the number starts at its area code"
	case n.Len() == oldDigits && n.IsPadded():
		return "seven digits and filler look like the layout before issue 3, which had no area code"
	}
	return numberCause(n)
}

func numberCause(n adv800.Number) string {
	nibbles := n.Nibbles()
	switch {
	case n.IsBCD() && isOriginatingShape(adv800.Number(swapNibbles(uint64(n)))) && !n.IsPadded():
		return "it would be right with the nibbles of each octet swapped; the high nibble comes first"
	case n.IsBCD() && nibbles[0] == 'F' && n != adv800.NoNumber && !strings.Contains(strings.TrimLeft(nibbles, "F"), "F"):
		return "the filler stands before the digits; it belongs after them"
	case strings.Contains(nibbles, "A") && !strings.ContainsAny(nibbles, "0BCDE"):
		return "zero may be sent as A, as in telephony BCD; it must be 0"
	}
	return ""
}
