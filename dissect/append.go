package dissect

import (
	"encoding/binary"
	"math"
	"time"
)

// A listing has a line for each of millions of records, so its words are appended
// to a buffer that is used again. Packages fmt and time would take most of its time.

// AppendPhone appends what [Phone] gives.
func AppendPhone[Digits string | []byte](text []byte, digits Digits) []byte {
	const national = 10
	if len(digits) != national && (len(digits) != national+1 || digits[0] != '1') {
		return append(text, digits...)
	}
	for i := range len(digits) {
		if digits[i] < '0' || digits[i] > '9' {
			return append(text, digits...)
		}
	}
	if len(digits) > national {
		text, digits = append(text, "1-"...), digits[1:]
	}
	text = append(append(text, digits[:3]...), '-')
	text = append(append(text, digits[3:6]...), '-')
	return append(text, digits[6:]...)
}

// AppendTime appends a time, in its own zone, as 1995-10-04 14:20:00.250, with the given
// octet after the date and so many decimals.
func AppendTime(text []byte, t time.Time, separator byte, decimals int) []byte {
	year, month, day := t.Date()
	hour, minute, second := t.Clock()
	if 0 <= year && year <= 9999 {
		text = appendPair(appendPair(text, year/100), year%100)
	} else {
		text = t.AppendFormat(text, "2006")
	}
	text = appendPair(append(appendPair(append(text, '-'), int(month)), '-'), day)
	text = appendPair(append(text, separator), hour)
	text = appendPair(append(appendPair(append(text, ':'), minute), ':'), second)
	if decimals <= 0 {
		return text
	}
	fraction := [...]byte{'.', 9: 0}
	for i, rest := len(fraction)-1, t.Nanosecond(); i > 0; i, rest = i-1, rest/10 {
		fraction[i] = '0' + byte(rest%10)
	}
	return append(text, fraction[:min(1+decimals, len(fraction))]...)
}

func appendPair(text []byte, n int) []byte { return append(text, '0'+byte(n/10), '0'+byte(n%10)) }

// AppendNibbles appends the last so many nibbles of a word, up to 16, in upper case.
func AppendNibbles(text []byte, word uint64, count int) []byte {
	end := len(text) + count
	word <<= 4 * (16 - count)
	text = binary.BigEndian.AppendUint64(text, spell(word>>32))
	if count > 8 {
		text = binary.BigEndian.AppendUint64(text, spell(word&math.MaxUint32))
	}
	return text[:end]
}

// spell turns eight nibbles into their eight characters at once.
func spell(nibbles uint64) uint64 {
	const each = 0x0101010101010101
	nibbles = (nibbles | nibbles<<16) & 0x0000FFFF0000FFFF
	nibbles = (nibbles | nibbles<<8) & 0x00FF00FF00FF00FF
	nibbles = (nibbles | nibbles<<4) & (0x0F * each)
	letters := (nibbles + 6*each) >> 4 & each
	return nibbles + '0'*each + ('A'-'9'-1)*letters
}

// AppendQuoted appends text of one octet to a character, in double quotes.
func AppendQuoted(text, octets []byte) []byte {
	return append(AppendLatin1(append(text, '"'), octets), '"')
}
