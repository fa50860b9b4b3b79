package hextext

import (
	"encoding/base64"
	"iter"
	"strings"
)

const (
	fewestBase64 = 8  // digits in the shortest word that may be base64: a heartbeat
	narrowestRow = 40 // digits in a line that is surely base64
)

// base64Strangers counts the characters of a word that base64 does not allow there.
func base64Strangers(word string) int {
	word = strings.TrimRight(word, "=")
	return len(word) - base64Digits.count(word)
}

// looksLikeBase64 tells base64 from words, and from hex with a slip or two in it.
func looksLikeBase64(word string) bool {
	if len(word) < fewestBase64 || base64Strangers(word) > 0 || isNearHex(word) {
		return false
	}
	hasCapitals, hasSmall := strings.ToLower(word[1:]) != word[1:], strings.ToUpper(word) != word
	return hasCapitals && (hasSmall || strings.HasSuffix(word, "=")) && !strings.HasPrefix(word, "0x")
}

// isBase64Row reports whether a line is surely a row of a block of base64.
func isBase64Row(text string) bool {
	return len(text) >= narrowestRow && looksLikeBase64(text)
}

// keyedWords yields each word of a line with the word or key before it.
func keyedWords(text string) iter.Seq2[string, string] {
	return func(yield func(key, word string) bool) {
		key := ""
		for word := range strings.FieldsFuncSeq(text, func(c rune) bool { return strings.ContainsRune(" \t\"'`,;:(){}[]<>", c) }) {
			if name, value, _ := strings.Cut(word, "="); strings.Trim(value, "=") != "" {
				key, word = name, value
			}
			if !yield(key, strings.TrimSuffix(word, ".")) {
				return
			}
			key = word
		}
	}
}

// valueOfKey returns the base64 after a key that is known to announce it.
func valueOfKey(text, known string) string {
	for key, word := range keyedWords(text) {
		if (looksLikeBase64(word) || len(word)%4 == 0 && base64Strangers(word) == 0 && !isWord(word)) && Pattern(key) == known {
			return word
		}
	}
	return ""
}

// isWord reports whether text is small letters, after a capital or not.
func isWord(text string) bool {
	return text != "" && !digits[text[0]] && strings.Trim(text[1:], "abcdefghijklmnopqrstuvwxyz") == ""
}

// base64Reader reads a block of base64, or the values of one key in a log.
type base64Reader struct {
	*Reader
	pending []byte // digits that do not make a whole group yet
	octets  []byte
}

func (r *base64Reader) read(l *line) (Piece, error) {
	text, isKeyed := l.text, r.layout.notation == base64Values
	if isKeyed {
		text = valueOfKey(text, r.layout.labels[0])
	}
	if base64Strangers(text) > 0 {
		return Piece{}, l.fault("the base64 has a character that does not belong in it; copy it again, or send the file as an attachment")
	}
	opens := len(r.pending) == 0 && (l.apart || isKeyed)
	digits := strings.TrimRight(text, "=")
	r.pending = append(r.pending, digits...)
	whole := len(r.pending) &^ 3
	if len(digits) < len(text) || isKeyed || r.lines.peek(0).text == "" {
		whole = len(r.pending)
	}
	var err error
	r.octets, err = base64.RawStdEncoding.AppendDecode(r.octets[:0], r.pending[:whole])
	padding := len(text) - len(digits)
	lacksOnePad := padding == 1 && whole%4 == 2
	if isUneven := padding > 0 && digits != "" && (whole+padding)%4 != 0 && !lacksOnePad; err != nil || isUneven {
		return Piece{}, l.fault("the base64 has lost or gained a character by the end of this line; copy it again, or send the file as an attachment")
	}
	r.pending = append(r.pending[:0], r.pending[whole:]...)
	return Piece{Octets: r.octets, Opens: opens}, nil
}
