package explain

import (
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/call"
)

// leastHits is the fewest calls or records that an explanation can rest on.
const leastHits = 3

// test is what a condition asks of its field.
type test uint8

const (
	isPresent test = iota
	isAbsent
	equals
	opensWith
	liesIn // a run of circuits, or a span of time
)

// condition is one thing that members of a sample may have in common.
type condition struct {
	field         *field
	test          test
	words, filter string
	members       []member
	// late says that it is known only after the call has been set up.
	late bool
	// cost is the logarithm of how many such conditions its field has, with the wider
	// ones counting for more. Chance is allowed for by it.
	cost float64
	// digest tells whether two conditions have the same members.
	digest uint64
}

// listConditions lists all but the runs, whose ends depend on the trouble. Of conditions
// that choose the same members, the plainest comes first.
func (s *sample) listConditions() {
	slices.SortStableFunc(s.fields, func(a, b *field) int { return a.plainness() - b.plainness() })
	for _, f := range s.fields {
		if isBookkeeping(f.role) {
			continue
		}
		f.present.settle()
		f.isOptional = len(f.present.members) < len(s.subjects)
		listed := slices.Concat(f.valueConditions(), f.presenceConditions(len(s.subjects)))
		listed = slices.DeleteFunc(listed, func(c *condition) bool { return len(c.members) < leastHits || len(c.members) == len(s.subjects) })
		total := 0
		for _, c := range listed {
			total += len(c.members)
		}
		for _, c := range listed {
			c.field, c.cost = f, math.Log(float64(total)/float64(len(c.members)))
			for _, m := range c.members {
				c.digest += scramble(int(m))
			}
		}
		s.conditions = append(s.conditions, listed...)
		if f.role == dissect.Circuit && len(f.values) > 1 {
			s.axes = append(s.axes, circuitAxis(f))
		}
	}
	for _, a := range s.axes {
		a.sort()
	}
}

// plainness is least for the field that people would rather be told of. A record of a call has
// the switch's own words, but the call's numbers serve any format and are quicker to filter on.
// A message's point code or address may be of either direction.
func (f *field) plainness() int {
	switch {
	case f.def == dissect.FileField:
		return 3
	case call.IsField(f.def.Name):
		return 1
	case f.ofSignalling || f.def.Type == dissect.Digits:
		return 2
	}
	return 0
}

// label words the field for the middle of a sentence, and leaves an acronym alone.
func (f *field) label() string {
	label := []rune(f.def.Label)
	if len(label) > 1 && !unicode.IsUpper(label[1]) {
		label[0] = unicode.ToLower(label[0])
	}
	return string(label)
}

func (f *field) presenceConditions(sampled int) []*condition {
	var lacking []member
	holding := f.present.members
	for m := range member(sampled) {
		if len(holding) > 0 && holding[0] == m {
			holding = holding[1:]
		} else {
			lacking = append(lacking, m)
		}
	}
	late := f.present.isLate() || f.def.Type == dissect.Time // of an answer, say
	return []*condition{
		{test: isPresent, words: "with " + f.label(), filter: f.def.Name, members: f.present.members, late: late},
		{test: isAbsent, words: "no " + f.label(), filter: "!" + f.def.Name, members: lacking, late: late},
	}
}

func (f *field) valueConditions() (listed []*condition) {
	held := 0
	for _, v := range f.values {
		v.settle()
		held += len(v.members)
	}
	if held > mostValuesEach*len(f.present.members) {
		f.values = nil
	}
	texts := slices.Sorted(maps.Keys(f.values))
	for _, text := range texts {
		if v := f.values[text]; len(v.members) >= leastHits {
			words, literal := f.spell(v)
			listed = append(listed, &condition{test: equals, words: f.label() + " " + words, filter: f.def.Name + " == " + literal,
				members: v.members, late: v.isLate()})
		}
	}
	if f.def.Type == dissect.Digits {
		listed = f.appendPrefixes(listed, texts, 0)
	}
	return listed
}

// spell gives a value for people, and for a filter.
func (f *field) spell(v *value) (words, literal string) {
	if v.Kind == dissect.IntValue {
		return v.shown, v.String()
	}
	if isBare := v.Text != "" && strings.Trim(v.Text, "0123456789-.") == ""; isBare || f.def.Worded {
		return v.Text, quote(v.Text)
	}
	return quote(v.Text), quote(v.Text)
}

// quote writes text as a filter's string, which is also safe on a terminal.
func quote(text string) string {
	quoted := []byte{'"'}
	for _, r := range text {
		switch {
		case r == '"' || r == '\\':
			quoted = append(quoted, '\\', byte(r))
		case !strconv.IsPrint(r) && r <= math.MaxUint16:
			quoted = fmt.Appendf(quoted, `\u%04x`, r)
		default:
			quoted = append(quoted, string(r)...)
		}
	}
	return string(append(quoted, '"'))
}

// appendPrefixes appends a condition for each further digit at which some of the sorted
// numbers part from the rest. They all share their first digits, up to a length.
func (f *field) appendPrefixes(listed []*condition, numbers []string, shared int) []*condition {
	for len(numbers) > 0 {
		if len(numbers[0]) == shared {
			numbers = numbers[1:]
			continue
		}
		end := 1
		for end < len(numbers) && numbers[end][shared] == numbers[0][shared] {
			end++
		}
		alike := numbers[:end]
		numbers = numbers[end:]
		if len(alike) == 1 {
			continue
		}
		common := shared + 1
		for common < len(alike[0]) && alike[0][common] == alike[end-1][common] {
			common++
		}
		// Any length up to the common one chooses the same, and people think of area codes and exchanges.
		const group = 3
		length := min(common, (shared/group+1)*group)
		listed = f.appendPrefixes(append(listed, f.prefixCondition(alike, alike[0][:length])), alike, common)
	}
	return listed
}

func (f *field) prefixCondition(numbers []string, prefix string) *condition {
	var all holders
	for _, number := range numbers {
		all.members, all.early = append(all.members, f.values[number].members...), all.early+f.values[number].early
	}
	all.settle()
	return &condition{test: opensWith, words: f.label() + " " + dissect.Printable(prefix) + "…",
		filter: f.def.Name + " matches " + quote("^"+regexp.QuoteMeta(prefix)), members: all.members, late: all.isLate()}
}
