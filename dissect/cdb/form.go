package cdb

import (
	"bytes"
	"fmt"
	"maps"
	"slices"
	"time"
	"unicode/utf8"

	"github.com/cdrscope/cdrscope/dissect"
)

// form is how an element's value is written, and which values it may have.
type form struct {
	shortest, longest int
	step              int // what the length grows by, if not by one
	content           content
	values            bounds // of bounded content
	// stray finds a value outside a list that is no simple range.
	stray func(value []byte) (Stray, bool)
	def   dissect.Def
}

// content says what, beyond its length, can be told of a value.
type content uint8

const (
	anyContent content = iota
	boundedContent
	textContent
	digitContent
	secondContent
	millisecondContent
)

// bounds is a closed range of integers.
type bounds struct{ least, most uint32 }

func (b bounds) hold(n uint64) bool { return uint64(b.least) <= n && n <= uint64(b.most) }

func (b bounds) String() string {
	switch b.most - b.least {
	case 0:
		return fmt.Sprint(b.least)
	case 1:
		return fmt.Sprintf("%d or %d", b.least, b.most)
	}
	return fmt.Sprintf("%d to %d", b.least, b.most)
}

// boundsOf returns the least and the greatest value of a list.
func boundsOf(names dissect.Names) bounds {
	values := slices.Sorted(maps.Keys(names))
	return bounds{uint32(values[0]), uint32(values[len(values)-1])}
}

// Fits reports whether the element may have a value of so many octets.
func (f *form) Fits(length int) bool {
	return length == f.shortest || f.shortest < length && length <= f.longest && (f.step == 0 || (length-f.shortest)%f.step == 0)
}

// Length returns the fewest and the most octets that the value may have.
func (f *form) Length() (shortest, longest int) { return f.shortest, f.longest }

// Lengths words the lengths that the value may have: "1 to 96 octets".
func (f *form) Lengths() string {
	switch {
	case f.shortest == f.longest:
		return dissect.Count(f.shortest, "octet")
	case f.longest == MaxLength:
		return dissect.Count(f.shortest, "octet") + " or more"
	case f.step != 0:
		return fmt.Sprintf("%d to %d octets, in steps of %d", f.shortest, f.longest, f.step)
	}
	return bounds{uint32(f.shortest), uint32(f.longest)}.String() + " octets"
}

// MayShow reports whether a value of the right length can still have the flaw.
func (f *form) MayShow(flaw Flaw) bool {
	switch flaw {
	case NotIA5:
		return f.content == textContent || f.content == digitContent
	case NotDigits:
		return f.content == digitContent
	case BadMilliseconds:
		return f.content == millisecondContent
	case OutOfRange:
		return f.content == boundedContent || f.stray != nil
	}
	return false
}

func sized(shortest, longest int, def dissect.Def) form {
	return form{shortest: shortest, longest: longest, def: def}
}

// integer is an unsigned big-endian integer.
func integer(size int) form { return named(size, nil) }

// named is an integer with some values that have names. Others are allowed.
func named(size int, names dissect.Names) form {
	return sized(size, size, dissect.Def{Type: dissect.Uint, Size: size, Names: names})
}

// listed is an integer that must have one of the named values.
func listed(size int, names dissect.Names) form {
	values := boundsOf(names)
	return named(size, names).within(values.least, values.most)
}

// choice is one octet that counts through the names, from first.
func choice(first int64, names ...string) form { return listed(1, enumerate(first, names...)) }

func enumerate(first int64, names ...string) dissect.Names {
	numbered := dissect.Names{}
	for i, name := range names {
		numbered[first+int64(i)] = name
	}
	return numbered
}

func (f form) within(least, most uint32) form {
	f.content, f.values = boundedContent, bounds{least, most}
	return f
}

func (f form) unless(stray func([]byte) (Stray, bool)) form {
	f.stray = stray
	return f
}

func (f form) shown(show func(dissect.Field) string) form {
	f.def.Show = show
	return f
}

func (f form) as(role dissect.FieldRole) form {
	f.def.Role = role
	return f
}

// opened gives a value sub-fields, whose names are under the given ones.
func (f form) opened(parts func(*dissect.Cursor), holds ...string) form {
	f.def.Parts, f.def.Holds = parts, holds
	return f
}

// text is IA5 characters.
func text(shortest, longest int) form {
	f := sized(shortest, longest, dissect.Def{Type: dissect.Text})
	f.content = textContent
	return f
}

// personal is text that may name a subscriber, or hold a number.
func personal(shortest, longest int) form {
	f := text(shortest, longest)
	f.def.Privacy = dissect.PersonalText
	return f
}

// keywords is text that a machine makes of fixed words and small numbers.
func (f form) keywords() form {
	f.def.Privacy = dissect.Keywords
	return f
}

// padded is text that NULs may fill out.
func padded(shortest, longest int) form {
	f := text(shortest, longest)
	f.def.Read = func(f dissect.Field) dissect.Value { return dissect.OfString(unpadded(f.Octets())) }
	f.def.Write = func(_ []byte, v dissect.Value) ([]byte, error) {
		return dissect.WritePadded(make([]byte, max(longest, utf8.RuneCountInString(v.Text))), v)
	}
	return f
}

func unpadded(octets []byte) string { return dissect.Latin1(bytes.TrimRight(octets, "\x00")) }

// digits is all or part of a telephone number, in IA5.
func digits(shortest, longest int) form {
	f := sized(shortest, longest, dissect.Def{Type: dissect.Digits, Privacy: dissect.NumberText, Show: showPhone})
	f.content = digitContent
	return f
}

func showPhone(f dissect.Field) string {
	if block, isBlock := f.Record().Content.(*Block); isBlock && block.isNorthAmerican() {
		return dissect.Phone(f.Value().Text)
	}
	return f.Value().Text
}

// numeral is digits that are no telephone number.
func numeral(shortest, longest int) form {
	f := digits(shortest, longest)
	f.def = dissect.Def{Type: dissect.Digits, Privacy: dissect.Harmless}
	return f
}

// octets is a value that reads as a hexadecimal string.
func octets(shortest, longest int) form {
	return sized(shortest, longest, dissect.Def{Type: dissect.Octets, Privacy: dissect.Harmless})
}

const (
	secondsSize      = 4
	millisecondsSize = 6
)

// The two forms of timepoint.
var (
	seconds      = form{shortest: secondsSize, longest: secondsSize, content: secondContent, def: dissect.Def{Type: dissect.Time}}
	milliseconds = form{shortest: millisecondsSize, longest: millisecondsSize, content: millisecondContent,
		def: dissect.Def{Type: dissect.Time, Read: readTimepoint, Write: writeTimepoint, Show: showMilliseconds, Alone: true}}
)

func readTimepoint(f dissect.Field) dissect.Value {
	unixMilli, valid := timepoint(f.Octets())
	switch {
	case !valid:
		return dissect.Value{}
	case f.Len() == secondsSize:
		return dissect.OfTime(time.UnixMilli(unixMilli), 0)
	}
	return dissect.OfTime(time.UnixMilli(unixMilli), 3)
}

func showMilliseconds(f dissect.Field) string {
	if unixMilli, valid := timepoint(f.Octets()); valid {
		return dissect.Stamp(time.UnixMilli(unixMilli), 3)
	}
	whole, fraction := be.Uint32(f.Octets()), be.Uint16(f.Octets()[secondsSize:])
	return fmt.Sprintf("%s and %d ms", dissect.Stamp(time.Unix(int64(whole), 0), 0), fraction)
}

// timepoint reads either form as milliseconds since 1970.
func timepoint(value []byte) (unixMilli int64, valid bool) {
	switch len(value) {
	case secondsSize:
		return 1000 * int64(be.Uint32(value)), true
	case millisecondsSize:
		fraction := be.Uint16(value[secondsSize:])
		return 1000*int64(be.Uint32(value)) + int64(fraction), fraction < 1000
	}
	return 0, false
}

func bigEndian(value []byte) (n uint64) {
	for _, octet := range value {
		n = n<<8 | uint64(octet)
	}
	return n
}
