package termlog

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/table"
)

var flagWordings = []dissect.Wording{{Value: 1, Words: "true, t, yes, y, set, on, x"}, {Value: 0, Words: "false, f, no, n, reset, off"}}

// keyOf lets "Answered" stand for CALL ANSWERED and "Answered call" too, a plural for
// its singular, and "Hang-up" for "hung up".
func keyOf(name string) string {
	if strings.Trim(name, "?") == "" && name != "" {
		return "unknown"
	}
	key := strings.Replace(table.Plain(name), "hungup", "hangup", 1)
	key = cmp.Or(strings.TrimPrefix(key, "call"), key)
	for _, suffix := range []string{"s", "message", "call"} {
		key = cmp.Or(strings.TrimSuffix(key, suffix), key)
	}
	return key
}

// sense is what a word can mean in a field.
type sense struct {
	readings []string
	types    []string // of message, if it is a word of only some
}

// lexicon has a field's words by keyOf.
type lexicon map[string]sense

func (l lexicon) learn(word string, value int64, types []int64) {
	s, reading := l[keyOf(word)], strconv.FormatInt(value, 10)
	if !slices.Contains(s.readings, reading) {
		s.readings = append(s.readings, reading)
	}
	for _, kind := range types {
		s.types = append(s.types, strconv.FormatInt(kind, 10))
	}
	l[keyOf(word)] = s
}

// isFlag takes a field that has names for 0 and 1, and none for 2, for a flag too.
func isFlag(def *dissect.Def) bool {
	return def.Type == dissect.Flag || def.Names[0] != "" && def.Names[1] != "" && def.Names[2] == ""
}

// lexiconOf returns the words of the field that the definitions share.
func lexiconOf(defs []*dissect.Def) lexicon {
	l := lexicon{}
	for _, def := range defs {
		for value, name := range def.Names {
			for form := range strings.SplitSeq(name, " (") { // "long name (short)"
				l.learn(form, value, nil)
			}
		}
		wordings := def.Wordings
		if isFlag(def) {
			wordings = slices.Concat(wordings, flagWordings)
		}
		for _, w := range wordings {
			for word := range strings.SplitSeq(w.Words, ",") {
				l.learn(word, w.Value, w.In)
			}
		}
	}
	return l
}
