package diff

import (
	"hash/maphash"
	"slices"
	"strings"

	"github.com/cdrscope/cdrscope/analyze"
	"github.com/cdrscope/cdrscope/dissect"
)

// role is how a field takes part in a comparison.
type role uint8

const (
	compared role = iota + 1
	structural
	ignored
	positional // it says where the record is, not what
)

// scope says which of a record's fields a comparison takes in.
type scope struct {
	ignore  []string
	roles   map[*dissect.Def]role
	seed    maphash.Seed
	scratch snapshot
	keeps   bool // the readings of the record that is being read
	recent  dissect.Memo[recalled]
}

func newScope(ignore []string) *scope {
	c := &scope{ignore: slices.Clone(ignore), roles: map[*dissect.Def]role{}, seed: maphash.MakeSeed()}
	// A field that restates others stands or falls with them.
	for _, def := range analyze.Fields() {
		if slices.ContainsFunc(def.Sources, c.ignores) {
			c.roles[def] = ignored
		} else if c.ignores(def) {
			for _, source := range def.Sources {
				c.roles[source] = ignored
			}
		}
	}
	return c
}

func (c *scope) ignores(def *dissect.Def) bool {
	return slices.ContainsFunc(c.ignore, func(name string) bool {
		return def.Name == name || def.Alias == name || strings.HasPrefix(def.Name, name+".")
	})
}

func (c *scope) roleOf(def *dissect.Def) role {
	r, known := c.roles[def]
	switch {
	case known:
		return r
	case def.Role == dissect.Position:
		r = positional
	case c.ignores(def):
		r = ignored
	case def.Role.IsStructure():
		r = structural
	default:
		r = compared
	}
	c.roles[def] = r
	return r
}
