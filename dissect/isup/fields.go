package isup

import (
	"slices"
	"strings"

	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/isup/internal/form"
	"github.com/cdrscope/cdrscope/dissect/mtp3"
)

// Fields lists the fields of ISUP.
var Fields dissect.Catalog

// TypeFieldName is the name of the message type's field in every variant.
const TypeFieldName = "isup.message_type"

const cicFieldName = "isup.cic"

// The fields of a message's structure.
var (
	pointerField = Fields.Add(dissect.Def{Name: "isup.mandatory_variable_parameter_pointer", Label: "Pointer to parameter", Role: dissect.Pointer,
		Type: dissect.Uint, Size: 1, About: "How many octets further on a mandatory parameter's length stands."})
	optionalPointerField = Fields.Add(dissect.Def{Name: "isup.optional_parameter_part_pointer", Label: "Pointer to optional part", Role: dissect.Pointer,
		Type: dissect.Uint, Size: 1, Names: dissect.Names{0: "no optional part"}, About: "How many octets further on the optional parameters begin."})
	lengthField = Fields.Add(dissect.Def{Name: "isup.parameter_length", Label: "Parameter length", Type: dissect.Uint, Role: dissect.Length, Size: 1,
		About: "How many octets the parameter's value has."})
	endField = Fields.Add(dissect.Def{Name: "isup.end_of_optional_parameters", Alias: "isup.parameter_type", Label: "End of optional parameters", Role: dissect.Bookkeeping,
		Type: dissect.Uint, Size: 1, About: "The zero octet that closes the optional part."})
	undecodedBody = Fields.Add(dissect.Def{Name: "isup.undecoded", Label: "Content, not decoded", Type: dissect.Undecoded,
		About: "The content of a message whose layout is unknown or a national matter."})
)

// Wireshark's remarks on a message's structure.
var (
	unknownType     = Fields.Add(*form.Remark("isup.message_type.unknown", "The message type is not defined"))
	nationalLayout  = Fields.Add(*form.Remark("isup.format_national_matter", "The layout is a national matter"))
	noOptionalPart  = Fields.Add(*form.Remark("isup.message_type.no_optional_parameters", "The message type has no optional part"))
	optionalOverrun = Fields.Add(*form.Remark("isup.opt_par_length_err", "An optional parameter overruns the message"))
)

// listValueFields adds the fields of every parameter's value to [Fields]. One that has no
// description of its own is described by the parameters that have it.
func listValueFields() {
	Fields = append(Fields, unknownParameter.group, form.Undecoded, partyGroup)
	first, listed, walked, holders := len(Fields), map[*dissect.Def]bool{}, map[*form.Step]bool{}, map[string][]string{}
	list := func(step *form.Step, holder string) {
		for def := range step.Fields() {
			if !listed[def] {
				Fields, listed[def] = append(Fields, def), true
			}
			if known := holders[def.Name]; len(known) <= mostHoldersNamed && !slices.Contains(known, holder) {
				holders[def.Name] = append(known, holder)
			}
		}
	}
	for _, variant := range []mtp3.Variant{mtp3.ITU, mtp3.ANSI, mtp3.Japan, mtp3.China} {
		for f := range AllFacts(variant) {
			if walked[f.form] && variant != mtp3.ITU {
				continue
			}
			walked[f.form] = true
			list(f.form, f.Name)
		}
	}
	for _, f := range formats[mtp3.ITU] {
		if f != nil && f.head != nil {
			list(f.head, "the "+f.title()+" message")
		}
	}
	for _, def := range Fields[first:] {
		if names := holders[def.Name]; def.About == "" && len(names) > mostHoldersNamed {
			def.About = "In " + names[0] + ", and others."
		} else if def.About == "" {
			def.About = "In " + strings.Join(names, "; ") + "."
		}
	}
}

const mostHoldersNamed = 3
