package rules

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"go.yaml.in/yaml/v3"

	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/lazy"
)

// The sizes of a profile's own fields, in octets.
const (
	longestInteger   = 8
	secondsSize      = 4
	millisecondsSize = 6
)

// form is the rule that holds a field which a profile defines to its type, its length and its values.
type form struct {
	Rule
	field             string
	kind              dissect.Type
	shortest, longest int
	values            []string // as canonical gives them; nil if any will do
	// padded says that NULs or spaces may fill the field out, as it has one size.
	padded bool
}

var (
	lengthRange = lazy.Regexp(`^(\d+)(?:\s*(?:-|to|\.\.)\s*(\d+))?$`)
	typeWords   = map[dissect.Type]string{dissect.Uint: "an integer", dissect.Text: "IA5 text", dissect.Digits: "digits", dissect.Time: "a time", dissect.Octets: "a value"}
)

// readForm reads the keys type, length and values. A fixed field always takes up its whole length.
func (p *profileReader) readForm(field string, e entry, fixed bool) *form {
	f := &form{field: field, kind: p.elementType(e["type"]), shortest: 1, longest: math.MaxUint16}
	switch f.kind {
	case dissect.Text, dissect.Digits:
		f.padded = fixed
	case dissect.Uint:
		f.longest = longestInteger
	case dissect.Time:
		f.shortest, f.longest = secondsSize, millisecondsSize
	}
	if e["length"] != nil {
		p.readLength(f, e["length"])
	}
	if f.kind == dissect.Time && e["values"] != nil {
		p.fail(e["values"], "a time takes no list of values; a rule of your own can limit it")
		return f
	}
	for _, item := range p.items(e["values"]) {
		value, isOfType := f.parse(p.text(item))
		if !isOfType {
			p.fail(item, "%q is not %s, and so could never come", item.Value, f.describe())
		}
		f.values = append(f.values, value)
	}
	return f
}

func (p *profileReader) readLength(f *form, node *yaml.Node) {
	bounds := lengthRange().FindStringSubmatch(p.text(node))
	if bounds == nil {
		p.fail(node, "%q is not a length; give a number of octets or a range, as in 6 or 4-8", node.Value)
		return
	}
	shortest, _ := strconv.Atoi(bounds[1])
	longest := shortest
	if bounds[2] != "" {
		longest, _ = strconv.Atoi(bounds[2])
	}
	if shortest > longest || !f.fits(shortest) || !f.fits(longest) {
		p.fail(node, "%q cannot be the length of %s, which has %s", node.Value, typeWords[f.kind], f.lengths())
		return
	}
	f.shortest, f.longest = shortest, longest
}

// addForm makes a rule of a form, unless any value would keep to it.
func (p *profileReader) addForm(f *form, label string) {
	if f.kind == dissect.Octets && f.values == nil && f.shortest == 1 && f.longest == math.MaxUint16 {
		return
	}
	requirement := fmt.Sprintf("%s (%s) is %s", label, f.field, f.describe())
	if f.values != nil {
		requirement += ", and one of " + f.listValues()
	}
	f.Rule = Rule{
		ID: ID("profile." + f.field), Severity: Error, Spec: dissect.Printable("Profile " + p.profile.Name),
		Requirement: dissect.Printable(requirement + "."),
		Causes:      "The sender does not write the field as the profile describes it.",
		Exercise:    "A record with the field " + f.field + ".",
	}
	p.profile.forms = append(p.profile.forms, f)
}

func (f *form) fits(length int) bool {
	return f.shortest <= length && length <= f.longest && (f.kind != dissect.Time || length == secondsSize || length == millisecondsSize)
}

func (f *form) lengths() string {
	switch {
	case f.shortest == f.longest:
		return dissect.Count(f.shortest, "octet")
	case f.kind == dissect.Time:
		return fmt.Sprintf("%d or %d octets", f.shortest, f.longest)
	case f.longest == math.MaxUint16:
		return dissect.Count(f.shortest, "octet") + " or more"
	}
	return fmt.Sprintf("%d to %d octets", f.shortest, f.longest)
}

func (f *form) describe() string { return typeWords[f.kind] + " in " + f.lengths() }

func (f *form) listValues() string {
	const most = 10
	if len(f.values) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(f.values[:most], ", "), len(f.values)-most)
	}
	return strings.Join(f.values, ", ")
}

// parse returns a value in the profile as canonical would give it, and whether the field can hold it.
func (f *form) parse(text string) (string, bool) {
	digits, isHex := strings.CutPrefix(strings.ToLower(text), "0x")
	octets := []byte(text)
	switch f.kind {
	case dissect.Uint:
		base := 10 // leading zeros do not make it octal
		if isHex {
			base = 16
		}
		n, err := strconv.ParseUint(digits, base, 8*f.longest)
		return strconv.FormatUint(n, 10), err == nil
	case dissect.Octets:
		var err error
		octets, err = hex.DecodeString(strings.NewReplacer(" ", "", ":", "").Replace(digits))
		if err != nil {
			return "", false
		}
	}
	return f.canonical(octets), f.misfit(octets) == "" && (f.fits(len(octets)) || f.padded && len(octets) < f.longest)
}

func (f *form) canonical(octets []byte) string {
	switch f.kind {
	case dissect.Uint:
		return strconv.FormatUint(binary.BigEndian.Uint64(append(make([]byte, longestInteger-len(octets)), octets...)), 10)
	case dissect.Octets:
		return hex.EncodeToString(octets)
	}
	return string(octets)
}

// misfit words what in a value is not of the type, or gives "".
func (f *form) misfit(octets []byte) string {
	for i, octet := range octets {
		switch {
		case f.kind == dissect.Digits && (octet < '0' || octet > '9'):
			return fmt.Sprintf("has %q as its octet %d, where a digit is due", octet, i+1)
		case f.kind == dissect.Text && octet > unicode.MaxASCII:
			return fmt.Sprintf("has 0x%02X as its octet %d; IA5 ends at 0x7F", octet, i+1)
		}
	}
	if f.kind == dissect.Time && len(octets) == millisecondsSize && binary.BigEndian.Uint16(octets[secondsSize:]) >= 1000 {
		return "has 1000 milliseconds or more; they end at 999"
	}
	return ""
}

// fault words what is wrong with a field, or gives "".
func (f *form) fault(octets []byte) string {
	if !f.fits(len(octets)) {
		return fmt.Sprintf("has %s; it must have %s", dissect.Count(len(octets), "octet"), f.lengths())
	}
	if f.padded {
		octets = unpadded(octets)
	}
	if misfit := f.misfit(octets); misfit != "" {
		return misfit
	}
	if f.values != nil && !slices.Contains(f.values, f.canonical(octets)) {
		return fmt.Sprintf("is %q; due is one of %s", f.canonical(octets), f.listValues())
	}
	return ""
}

func unpadded(octets []byte) []byte { return bytes.Trim(octets, "\x00 ") }

func setOfForms(forms []*form) *Set {
	checks := make(Checks[dissect.Field], len(forms))
	for i, f := range forms {
		checks[i] = &Check[dissect.Field]{Rule: f.Rule, Judge: func(p *Pass, field dissect.Field) {
			if fault := f.fault(field.Octets()); fault != "" {
				p.Report(field, "%s %s", f.field, fault)
			}
		}}
	}
	return &Set{Rules: checks.Rules(), SkipsFrames: true, Start: func(pass *Pass) Checker { return startForms(pass, forms, checks) }}
}

func startForms(pass *Pass, forms []*form, checks Checks[dissect.Field]) Checker {
	judges := make([]func(dissect.Field), len(forms))
	for i := range checks {
		judges[i] = checks[i : i+1].BindStateless(pass)
	}
	return func(record *dissect.Record) {
		if record.Damaged {
			return
		}
		for i, f := range forms {
			for field := range record.Whole().Named(f.field) {
				judges[i](field)
			}
		}
	}
}
