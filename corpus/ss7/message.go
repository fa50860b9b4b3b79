package ss7

import (
	"bytes"
	"cmp"
	"math"
	"slices"
	"strings"
	"sync"

	"github.com/cdrscope/cdrscope/corpus/scenario"
	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/capture"
	"github.com/cdrscope/cdrscope/dissect/isup"
	"github.com/cdrscope/cdrscope/dissect/mtp3"
)

// The fields of a message's structure.
const (
	cicField, listField, codeField, lengthField = "isup.cic", "isup.parameter", "isup.parameter_type", "isup.parameter_length"
	pointerField, optionalPointerField          = "isup.mandatory_variable_parameter_pointer", "isup.optional_parameter_part_pointer"
	endField                                    = "isup.end_of_optional_parameters"
)

// The fields that have a bearing on others.
const (
	oddField                                  = "isup.isdn_odd_even_indicator"
	rangeField, statusField, supervisionField = "isup.range", "isup.status", "isup.cgs_message_type"
)

// definitions has the first definition of each name in a capture.
var definitions = sync.OnceValue(func() map[string]*dissect.Def {
	first := map[string]*dissect.Def{}
	for _, def := range slices.Concat(capture.Fields()...) {
		first[def.Name] = cmp.Or(first[def.Name], def)
	}
	return first
})

// usualValues are those of an ordinary call between national ISDN numbers.
var usualValues = map[string]int64{
	"isup.extension": 1, "isup.extension_ind": 1, "isup.numbering_plan_indicator": 1, "isup.screening_indicator": 3,
	"isup.called_party_nature_of_address_indicator": 3, "isup.calling_party_nature_of_address_indicator": 3,
	"isup.forw_call_isdn_user_part_indicator": 1, "isup.backw_call_isdn_user_part_indicator": 1, "isup.called_partys_status_indicator": 1,
	"isup.calling_partys_category": 10, "isup.information_transfer_rate": 16, "isup.layer_identification": 1, "isup.uil1": 2,
	CauseField: NormalClearing, "isup.continuity_indicator": 1, "isup.hop_counter": 20, rangeField: 1,
}

// usualParameters are the values that are more than the usual fields in the fewest octets.
var usualParameters = examples{
	isup.CalledNumber: "03 10 1456551070", isup.CallingNumber: "03 13 1653551046", // 416-555-0107 and 613-555-0164
	isup.SubsequentNumber: "80 01", isup.PartyInformation: "fe 03 01 01 41",
	0x1D:                 "80 90 a2", // user service information: speech at 64 kbit/s, in µ-law
	isup.AccessTransport: "28 01 41", // a Display element
	// The least that pivot routing or redirect information holds is a tag and a length.
	0x88: "01 00", 0x89: "01 00", 0x8B: "01 00", 0x8C: "01 00",
}

// messageWriter makes the ISUP messages of one variant from settings.
type messageWriter struct {
	options      *scenario.Options
	tagging      scenario.Tagging
	typeField    *dissect.Def
	value, whole scenario.Sketch
	blanks       map[isup.Code][]byte
	circuits     int // in the latest range
}

func newMessageWriter(options scenario.Options) *messageWriter {
	w := &messageWriter{options: &options, blanks: map[isup.Code][]byte{}}
	for code, value := range usualParameters {
		w.blanks[code] = unhex(value)
	}
	holders := map[string][]int{}
	for code := range math.MaxUint8 + 1 {
		for def := range isup.Code(code).FactsIn(options.Variant).Fields() {
			for _, name := range []string{def.Name, def.Alias} {
				if name != "" && !def.Unlisted && !slices.Contains(holders[name], code) {
					holders[name] = append(holders[name], code)
				}
			}
		}
	}
	framing := isup.Framing{Variant: options.Variant, HasCIC: true}
	w.typeField = framing.TypeField()
	w.tagging = scenario.Tagging{List: listField, Code: framing.CodeField(), Length: field(lengthField), MaxCode: math.MaxUint8,
		Holders: func(name string) []int { return holders[name] }}
	w.value = scenario.Sketch{Options: w.options, Usual: usualValues}
	w.whole = scenario.Sketch{Options: w.options, What: "this message"}
	w.whole.Annotate = func(c *dissect.Cursor) { c.Rest(framing.Field()) }
	return w
}

// writers has a writer for each variant that has been asked for.
type writers [mtp3.China + 1]*messageWriter

func (all *writers) of(options scenario.Options) *messageWriter {
	if all[options.Variant] == nil {
		all[options.Variant] = newMessageWriter(options)
	}
	return all[options.Variant]
}

// build returns a message. Unless it says otherwise, an IAM takes the next circuit, and any
// other message the latest.
func (w *messageWriter) build(settings scenario.Settings, latest, next uint16) ([]byte, error) {
	if len(settings) == 1 && settings[0].Name == scenario.Hex && len(settings[0].Text) <= longestMessage {
		return []byte(settings[0].Text), nil
	}
	own, keys := settings.Split(isup.TypeFieldName, scenario.Hex)
	structure, keys := keys.Split(cicField, pointerField, optionalPointerField, endField)
	m := Message{CIC: latest, Type: isup.IAM}
	if s, given := own.Get(isup.TypeFieldName); given {
		kind, err := w.options.Integer(s, w.typeField, math.MaxUint8)
		if err != nil {
			return nil, err
		}
		m.Type = isup.Type(kind)
	}
	if structure.Has(cicField) {
		m.CIC = 0
	} else if m.Type == isup.IAM {
		m.CIC = next
	}
	if raw, given := own.Get(scenario.Hex); given && len(keys) > 0 {
		return nil, keys[0].Errorf("hex gives all of a message's parameters; for the octets of one, list it under %s", listField)
	} else if given {
		m.Fixed, m.Closed = []byte(raw.Text), true
	} else if err := w.fill(&m, keys, structure.Has(optionalPointerField)); err != nil {
		return nil, err
	}
	var err error
	if w.whole.Octets, err = m.Encode(); err != nil {
		return nil, settings[0].Errorf("%v", err)
	}
	if len(w.whole.Octets) > longestMessage {
		return nil, settings[0].Errorf("a message has at most %d octets", longestMessage)
	}
	// From the end back, as a wrong pointer hides what lies after it.
	for _, name := range []string{endField, optionalPointerField, pointerField, cicField} {
		if s, given := structure.Get(name); given {
			if err := w.whole.Apply(scenario.Settings{s}); err != nil {
				return nil, err
			}
		}
	}
	return w.whole.Octets, nil
}

// longestMessage leaves room for the headers in one IP packet.
const longestMessage = 65000

func (w *messageWriter) fill(m *Message, keys scenario.Settings, hasPointer bool) error {
	fixed, variable, mayHaveOthers, always := m.Type.Layout(w.options.Variant)
	var mandatory []int
	for _, code := range slices.Concat(fixed, variable) {
		mandatory = append(mandatory, int(code))
	}
	parts, err := w.tagging.Deal(w.options, keys, mandatory)
	if err != nil {
		return err
	}
	if len(parts) > len(mandatory) && !mayHaveOthers {
		return keys[len(keys)-1].Errorf("%s has no optional part, and so no place for %s", m.Type.Acronym(w.options.Variant),
			isup.Code(parts[len(mandatory)].Code).Name(w.options.Variant))
	}
	m.LengthErrors = map[int]int{}
	for i, part := range parts {
		lengths, settings := part.Settings.Split(lengthField)
		value, err := w.parameter(m.Type, isup.Code(part.Code), settings)
		if err != nil {
			return err
		}
		length := int64(len(value))
		for _, s := range lengths {
			if i < len(fixed) {
				return s.Errorf("a parameter of the fixed part has no length")
			}
			if length, err = w.options.Integer(s, w.tagging.Length, isup.MaxValueSize); err != nil {
				return err
			}
		}
		switch {
		case i < len(fixed):
			m.Fixed = append(m.Fixed, value...)
		case i < len(mandatory):
			m.LengthErrors[len(m.Variable)] = int(length) - len(value)
			m.Variable = append(m.Variable, value)
		default:
			m.Optional = append(m.Optional, append([]byte{byte(part.Code), byte(length)}, value...))
		}
	}
	m.Closed = !always && m.Optional == nil && !(hasPointer && mayHaveOthers)
	return nil
}

// parameter returns a parameter's value.
func (w *messageWriter) parameter(kind isup.Type, code isup.Code, settings scenario.Settings) ([]byte, error) {
	k, facts := &w.value, code.FactsIn(w.options.Variant)
	k.Annotate, k.What, k.Octets = facts.AnnotateValue, facts.Name, nil
	raw, settings := settings.Split(scenario.Hex)
	switch {
	case raw != nil:
		k.Octets = append(k.Octets, raw[0].Text...)
	case w.blanks[code] != nil:
		k.Octets = append(k.Octets, w.blanks[code]...)
	default:
		k.Extend(make([]byte, facts.Least)...)
		w.blanks[code] = bytes.Clone(k.Octets)
	}
	var derived, values scenario.Settings
	for _, s := range settings {
		if def := field(s.Name); s.Name == oddField || def != nil && def.Role == dissect.Length {
			derived = append(derived, s)
		} else {
			values = append(values, s)
		}
	}
	if err := k.ApplyMeasured(values); err != nil {
		return nil, err
	}
	if raw == nil {
		w.derive(kind, code, values)
	}
	if err := k.Confirm(values); err != nil {
		return nil, err
	}
	if err := k.Apply(derived); err != nil {
		return nil, err
	}
	if err := isup.CheckSize(k.Octets); err != nil {
		return nil, append(settings, raw...)[0].Errorf("%v", err)
	}
	return k.Octets, nil
}

// derive sets the fields that follow from the values that were given.
func (w *messageWriter) derive(kind isup.Type, code isup.Code, values scenario.Settings) {
	k := &w.value
	for _, s := range values {
		if f := k.Find(s.Name); f.Exists() && f.Def().Type == dissect.Digits && s.Form != scenario.Raw {
			digits, _ := w.options.Value(s, f.Def())
			k.Set(oddField, dissect.OfInt(int64(len(digits.Text)%2)))
		}
	}
	if code == isup.RangeAndStatus && len(k.Octets) > 0 {
		w.circuits = int(k.Octets[0]) + 1
	}
	hasStatus := kind != isup.GRS && kind != isup.CQM && kind != isup.CQR
	switch {
	case code == isup.CircuitState:
		k.Octets = slices.Repeat(k.Octets, max(1, w.circuits/max(1, len(k.Octets))))
	case code == isup.RangeAndStatus && len(k.Octets) == 1 && hasStatus && !values.Has(statusField):
		// A request is about every circuit in its range, and a reset leaves none blocked.
		k.Octets = append(k.Octets, make([]byte, (w.circuits+7)/8)...)
		for i := 0; i < w.circuits && kind != isup.GRA; i++ {
			k.Octets[1+i/8] |= 1 << (i % 8)
		}
	}
}

// describe returns the settings of a message, with its type first if it has one.
func (w *messageWriter) describe(octets []byte) scenario.Settings {
	var m isup.Message
	m.Parse(octets, isup.Framing{Variant: w.options.Variant, HasCIC: true})
	body := m.TypeAt() + 1
	if len(octets) < body {
		return scenario.Settings{scenario.OfHex(octets)}
	}
	own := scenario.Settings{scenario.OfInteger(w.typeField, int64(m.Type)), scenario.OfInteger(field(cicField), int64(m.CIC))}
	builds := func(settings scenario.Settings) bool {
		built, err := w.build(settings, 0, 0)
		return err == nil && bytes.Equal(built, octets)
	}
	var parts []scenario.Part
	for _, p := range m.Parameters {
		part := w.describeParameter(&m, p)
		if claimed := int64(octets[p.At()+max(0, int(p.Placement)-1)]); p.Placement != isup.Fixed && claimed != int64(len(m.Value(p))) {
			part.Settings = append(part.Settings, scenario.OfInteger(w.tagging.Length, claimed))
		}
		if len(part.Settings) > 0 || p.Placement == isup.Optional {
			parts = append(parts, part)
		}
	}
	for _, oddity := range []scenario.Settings{nil, {{Name: optionalPointerField, Text: "0"}}, {{Name: endField, Form: scenario.Absent}}} {
		if settings := w.tagging.Arrange(slices.Concat(own, oddity), parts, builds); settings != nil {
			return settings
		}
	}
	if settings := append(own, scenario.OfHex(octets[body:])); builds(settings) {
		return settings
	}
	return scenario.Settings{scenario.OfHex(octets)}
}

// describeParameter gives a parameter's numbers, names and cause, and what else is not usual.
func (w *messageWriter) describeParameter(m *isup.Message, p isup.Parameter) scenario.Part {
	facts := m.FactsOf(p)
	draft := dissect.Draft{Octets: m.Value(p), Annotate: facts.AnnotateValue}
	target := draft.Read()
	var stated, first scenario.Settings
	for f := range target.All() {
		def := f.Def()
		isMain := def.Type == dissect.Digits || def.Type == dissect.Text || strings.HasSuffix(def.Name, ".cause_indicator") || def.Name == rangeField
		switch {
		case isMain && !stated.Has(def.Name):
			stated = append(stated, scenario.Of(f))
		case first == nil && p.Placement == isup.Optional && len(w.tagging.Holders(def.Name)) == 1:
			first = scenario.Settings{scenario.Of(f)}
		}
	}
	if stated == nil {
		stated = first
	}
	settings, exact := scenario.Refine(target, stated, func(settings scenario.Settings) ([]byte, error) { return w.parameter(m.Type, p.Code, settings) })
	isForeign := func(s scenario.Setting) bool { return !slices.Contains(w.tagging.Holders(s.Name), int(p.Code)) }
	if !exact || slices.ContainsFunc(settings, isForeign) || facts != p.Code.FactsIn(m.Variant) {
		settings = scenario.Settings{scenario.OfHex(m.Value(p))}
	}
	return scenario.Part{Code: int(p.Code), Settings: settings, Listed: len(settings) == 0}
}
