package hextext

import (
	"slices"
	"strings"
)

// class is a set of characters.
type class [256]bool

// classOf takes pairs: the first and the last character of each range.
func classOf(ranges string) (c class) {
	for ends := range slices.Chunk([]byte(ranges), 2) {
		for char := int(ends[0]); char <= int(ends[1]); char++ {
			c[char] = true
		}
	}
	return c
}

var (
	blanks       = classOf("  \t\t")
	printable    = classOf(" ~\t\t")
	digits       = classOf("09")
	hexDigits    = classOf("09afAF")
	hexLetters   = classOf("afAF")
	base64Digits = classOf("09azAZ++//")
	wordLetters  = classOf("09azAZ\x7f\xff")
)

// span returns how many of a text's first characters are in the class.
func (c *class) span(text string) (n int) {
	for n < len(text) && c[text[n]] {
		n++
	}
	return n
}

// count returns how many of all a text's characters are.
func (c *class) count(text string) (n int) {
	for i := range len(text) {
		if c[text[i]] {
			n++
		}
	}
	return n
}

func isDecimal(word string) bool { return word != "" && digits.span(word) == len(word) }

func isHex(word string) bool { return word != "" && hexDigits.span(word) == len(word) }

func withoutIndent(text string) string { return text[blanks.span(text):] }

// isNearHex reports whether a word is hex, or would be but for a slip of the finger.
func isNearHex(word string) bool {
	const long = 16
	if isHex(word) {
		isName := len(word) > 1 && word[0] < 'a' && strings.Trim(word[1:], "abcdef") == "" // Ed
		isWord := len(word) > 1 && len(word)%2 == 1                                        // bad
		return hexLetters.span(word) < len(word) || !isName && !isWord
	}
	slips := len(word) - hexDigits.count(word)
	return slips <= min(2, 1+len(word)/long) && digits.count(word) > 0 && !strings.ContainsAny(word, "./")
}

// nextWord returns the first word of text, the width of the space before it,
// and what follows it. A tab counts as two.
func nextWord(text string) (gap int, word, rest string) {
	start := blanks.span(text)
	end := start
	for end < len(text) && !blanks[text[end]] {
		end++
	}
	return start + strings.Count(text[:start], "\t"), text[start:end], text[end:]
}

// appendHex decodes the pairs of hex digits that a text opens with. Of those, only letters have bit 6.
func appendHex(octets []byte, text string) []byte {
	for ; len(text) >= 2 && hexDigits[text[0]] && hexDigits[text[1]]; text = text[2:] {
		octets = append(octets, (text[0]&0xF+9*(text[0]>>6))<<4|(text[1]&0xF+9*(text[1]>>6)))
	}
	return octets
}

// swapWords reverses each word of size octets, and a last one that is short.
func swapWords(octets []byte, size int) {
	for word := range slices.Chunk(octets, size) {
		slices.Reverse(word)
	}
}

// badGroup is the fault of a word that stands where hex digits are due.
func (l *line) badGroup(word string) error {
	const shown = 24
	switch at := hexDigits.span(word); {
	case at < len(word):
		return l.fault("%q is not hex; correct it, or make a new dump with xxd", word[max(0, at-shown/2):min(len(word), at+shown/2)])
	case len(word)%2 == 0:
		return l.fault("%.24q is not like the other groups of digits; copy the hex again", word)
	case len(word) > shown:
		return l.fault("a run of %d hex digits is an odd number, so a digit is missing or extra; copy the hex again", len(word))
	}
	return l.fault("%q has an odd number of hex digits, so a digit is missing or extra; copy the hex again", word)
}
