package rules

import (
	"cmp"
	"slices"
)

// Book is sets of rules, and the tables by which engines run them. Those take longer to
// work out than a small input does to judge, so the engines of many inputs share a
// book. They must all run on one goroutine.
type Book struct {
	profile *Profile
	sets    []*Set
	// listed is how many rules the sets have. Theirs are the first counters, in order.
	listed      int
	counters    []counting
	ofRule      map[*Rule]counter
	dispatchers []any // a *dispatcher for each list of checks, whatever its subject
}

// counter is a place in a pass's counts of the subjects that rules applied to.
type counter int

// counting is what a counter counts for: one rule, or several at once by their own counters.
type counting struct {
	rule    *Rule
	several []counter
}

// NewBook returns a book of some sets and a profile's own rules. The profile may be nil.
func NewBook(profile *Profile, sets ...*Set) *Book {
	b := &Book{profile: cmp.Or(profile, &Profile{}), ofRule: map[*Rule]counter{}}
	b.sets = slices.Concat(sets, b.profile.sets())
	for _, set := range b.sets {
		for _, rule := range set.Rules {
			b.ofRule[rule] = b.add(counting{rule: rule})
		}
	}
	b.listed = len(b.counters)
	return b
}

func (b *Book) counterOf(rule *Rule) counter {
	c, known := b.ofRule[rule]
	if !known {
		c = b.add(counting{rule: rule})
		b.ofRule[rule] = c
	}
	return c
}

func (b *Book) counterFor(several []counter) counter { return b.add(counting{several: several}) }

func (b *Book) add(c counting) counter {
	b.counters = append(b.counters, c)
	return counter(len(b.counters) - 1)
}
