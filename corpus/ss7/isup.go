// Package ss7 encodes ISUP messages and all that carries them, up to the capture
// file, and generates seeded calls.
//
// Each layer is a function from octets to octets, so a test can put a fault in
// any of them. [Capture] and [Write] give the common case: M3UA on Ethernet.
package ss7

import (
	"cmp"
	"slices"
	"strconv"
	"sync"

	"github.com/cdrscope/cdrscope/corpus/scenario"
	"github.com/cdrscope/cdrscope/dissect/isup"
	"github.com/cdrscope/cdrscope/dissect/mtp3"
)

// Message is an ISUP message by its parts.
type Message = isup.Parts

// The fields that say most about a call.
const (
	CalledField  = "isup.called"
	CallingField = "isup.calling"
	NameField    = "isup.party_info.name"
	CauseField   = "isup.cause_indicator"
	GenericField = "isup.generic_name"
)

// The writers that [Compose] and [valueOf] share, by variant.
var (
	shared     writers
	sharedLock sync.Mutex
)

// Compose returns the message that a scenario's record gives. It panics on a setting that does not fit.
func Compose(variant mtp3.Variant, cic uint16, kind isup.Type, settings ...scenario.Setting) Message {
	sharedLock.Lock()
	defer sharedLock.Unlock()
	m := Message{CIC: cic, Type: kind}
	must(shared.of(scenario.Options{Variant: cmp.Or(variant, mtp3.ITU)}).fill(&m, settings, false))
	return m
}

// valueOf returns a parameter's value, with one field set.
func valueOf(code isup.Code, setting scenario.Setting) []byte {
	sharedLock.Lock()
	defer sharedLock.Unlock()
	value, err := shared.of(scenario.Options{Variant: mtp3.ANSI}).parameter(isup.IAM, code, scenario.Settings{setting})
	must(err)
	return value
}

// Parameter encodes an optional parameter.
func Parameter(code isup.Code, value ...byte) []byte {
	return append([]byte{byte(code), byte(len(value))}, value...)
}

// PartyInformation encodes the parameter of BID-0017, even with a name that it does not allow.
func PartyInformation(name string) []byte {
	return Parameter(isup.PartyInformation, valueOf(isup.PartyInformation, scenario.Setting{Name: NameField, Form: scenario.Raw, Text: name})...)
}

// GenericName encodes a calling name that may be presented.
func GenericName(name string) []byte {
	return Parameter(isup.GenericName, valueOf(isup.GenericName, scenario.Setting{Name: GenericField, Form: scenario.Raw, Text: name})...)
}

// Number encodes the value of a national number. Its digits are hexadecimal.
func Number(digits string) []byte { return valueOf(isup.CalledNumber, set(CalledField, digits)) }

func set(field, value string) scenario.Setting { return scenario.Setting{Name: field, Text: value} }

// Call is what the messages of one call say.
type Call struct {
	Variant         mtp3.Variant
	CIC             uint16
	Called, Calling string
	Restricted      bool   // the calling number may not be presented
	Name            string // sent as Party Information, unless it is empty
}

// IAM returns the call's initial address message.
func (c Call) IAM() Message {
	settings := scenario.Settings{set("isup.forw_call_preferences_indicator", "not required all the way"),
		set("isup.forw_call_isdn_access_indicator", "ISDN"), set(CalledField, c.Called)}
	if c.Variant != mtp3.ANSI {
		settings = append(settings, set("isup.transmission_medium_requirement", "3.1 kHz audio"))
	}
	if c.Calling != "" {
		settings = append(settings, set(CallingField, c.Calling))
	}
	if c.Calling != "" && c.Restricted {
		settings = append(settings, set("isup.address_presentation_restricted_indicator", "restricted"))
	}
	if c.Name != "" {
		settings = append(settings, scenario.Setting{Name: NameField, Form: scenario.Raw, Text: c.Name})
	}
	return Compose(c.Variant, c.CIC, isup.IAM, settings...)
}

// ACM returns the message that says that the called line is free and ringing.
func (c Call) ACM() Message {
	return Message{CIC: c.CIC, Type: isup.ACM, Fixed: slices.Clone(ringing().Fixed)}
}

// ringing is made once, as it is the same for every call.
var ringing = sync.OnceValue(func() Message {
	return Compose(mtp3.ITU, 0, isup.ACM, set("isup.charge_indicator", "charge"),
		set("isup.called_partys_category_indicator", "ordinary subscriber"), set("isup.backw_call_isdn_access_indicator", "ISDN"))
})

// ANM returns the call's answer message.
func (c Call) ANM() Message { return Compose(c.Variant, c.CIC, isup.ANM) }

// REL returns a release with a cause of Q.850.
func (c Call) REL(cause uint8) Message {
	return Compose(c.Variant, c.CIC, isup.REL, set(CauseField, strconv.Itoa(int(cause))))
}

// RLC returns the message that completes a release.
func (c Call) RLC() Message { return Compose(c.Variant, c.CIC, isup.RLC) }
