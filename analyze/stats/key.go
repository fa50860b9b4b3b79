package stats

import (
	"cmp"
	"encoding/binary"
	"strings"
	"time"

	"github.com/cdrscope/cdrscope/dissect"
)

// groupKey is a group's source, the start of its interval and its values, packed so that
// a million groups take little room. Packed values sort as the values do, text by its
// length first, which puts digits in the order of numbers.
type groupKey string

const (
	// headSize is that of a packed value without its text: its kind, a number and its decimals.
	headSize = 1 + 8 + 1
	// valuesFrom is where a key's values start, after its source and its interval.
	valuesFrom = 1 + headSize
	signBit    = 1 << 63
)

func beginKey(key []byte, source Source, start dissect.Value) []byte {
	return appendKey(append(key, byte(source)), &start)
}

func appendKey(key []byte, v *dissect.Value) []byte {
	number := v.Int
	switch v.Kind {
	case dissect.StringValue:
		number = int64(len(v.Text))
	case dissect.TimeValue:
		number = v.Time.UnixNano()
	}
	key = binary.BigEndian.AppendUint64(append(key, byte(v.Kind)), uint64(number)^signBit)
	return append(append(key, byte(v.Decimals)), v.Text...)
}

// cut returns the first of some packed values, and the rest.
func (k groupKey) cut() (dissect.Value, groupKey) {
	number, rest := int64(binary.BigEndian.Uint64([]byte(k[1:headSize]))^signBit), k[headSize:]
	switch dissect.Kind(k[0]) {
	case dissect.IntValue:
		return dissect.OfInt(number), rest
	case dissect.StringValue:
		return dissect.OfString(string(rest[:number])), rest[number:]
	case dissect.TimeValue:
		return dissect.OfTime(time.Unix(0, number), int(k[headSize-1])), rest
	}
	return dissect.Value{}, rest
}

// compare orders keys by their values, and then by time.
func (k groupKey) compare(other groupKey) int {
	return cmp.Or(strings.Compare(string(k[valuesFrom:]), string(other[valuesFrom:])), strings.Compare(string(k), string(other)))
}

// Source returns where the group's calls are known from.
func (g *Group) Source() Source { return Source(g.key[0]) }

// Start returns that of the group's interval. It is zero if there are no intervals, and
// for the calls that have no time.
func (g *Group) Start() time.Time {
	if start, _ := g.key[1:].cut(); start.Kind != dissect.NoValue {
		return time.Unix(start.Int, 0).UTC()
	}
	return time.Time{}
}

// Values returns the group's value of each field. Calls that lack a field have no value.
func (g *Group) Values() (values []dissect.Value) {
	for rest := g.key[valuesFrom:]; rest != ""; {
		var value dissect.Value
		value, rest = rest.cut()
		values = append(values, value)
	}
	return values
}
