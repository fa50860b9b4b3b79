package mend

import (
	"bytes"
	"slices"
	"unicode/utf8"

	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/cdb"
	"github.com/cdrscope/cdrscope/rules"
)

// forBilling are the elements, besides the numbers and the times, that are never left out.
var forBilling = cdb.SetOf(
	// What a block or a file is.
	cdb.Version, cdb.CallReference, cdb.Correlator, 4228, cdb.Host, cdb.BlockCount, cdb.SoftwareVersion, cdb.Interim,
	// How the call went, and where.
	cdb.ANSICause, cdb.ITUCause, cdb.OriginatingTrunkGroup, cdb.TerminatingTrunkGroup,
	// Its charges.
	4030, 4061, 4062, 4078, 4079, 4082, 4083, cdb.PulsesReceived, cdb.PulsesSent, 4215, 4216, 4217, 4218, 4223, 4224, 4225, 6102, 6103, 6104,
)

func isNeeded(tag cdb.Tag) bool {
	known, set := tag.Type(), cdb.SetOf(tag)
	return known != nil && (known.Field.Type == dissect.Time || known.MayShow(cdb.NotDigits) || set.Meets(&forBilling))
}

// errorOf returns the rule by which a flaw fails a file, if it does.
func errorOf(m cdb.Misfit) (rule rules.ID, isError bool) {
	const originatingDSP, terminatingDSP cdb.Tag = 4098, 4099
	switch {
	case m.Flaw == cdb.WrongLength && m.Tag == cdb.CallingName:
		return "cdb.name-length", true
	case m.Flaw == cdb.WrongLength:
		return "cdb.element-length", m.Tag != originatingDSP && m.Tag != terminatingDSP
	}
	return "cdb.ia5", m.Flaw == cdb.NotIA5 && m.Tag != cdb.CallingName
}

// mendValues deals with the elements that would fail the file, as far as that changes no call.
func (m *billing) mendValues(d *draft, at place) {
	var edits []edit
	var octets []byte
	copied := 0
	for _, misfit := range d.Misfits {
		rule, isError := errorOf(misfit)
		if !isError || m.excuses(rule) {
			continue
		}
		old, end := misfit.Value, misfit.Start+cdb.HeaderSize+len(misfit.Value)
		value := refit(misfit.Element)
		switch {
		case misfit.Tag == cdb.CallingName:
			value = cutName(old)
			edits = append(edits, edit{at.mended(rule, "cut the calling name from %d octets to %d", len(old), len(value)), old[len(value):]})
		case value != nil:
			change := at.mended(rule, "wrote the same value of element %s in %s, not %d", misfit.Tag, dissect.Count(len(value), "octet"), len(old))
			change.Added = int64(max(0, len(value)-len(old)))
			edits = append(edits, edit{change, make([]byte, max(0, len(old)-len(value)))})
		case !isNeeded(misfit.Tag) && !m.requires(d.Type, misfit.Tag):
			edits = append(edits, edit{at.mended(rule, "left out element %s, which billing does not need", misfit.Tag), d.octets[misfit.Start:end]})
		default:
			continue
		}
		octets, copied = append(slices.Grow(octets, len(d.octets)-copied), d.octets[copied:misfit.Start]...), end
		if value != nil {
			octets = append(cdb.AppendHeader(octets, misfit.Tag, len(value)), value...)
		}
	}
	if edits == nil {
		return
	}
	octets = append(octets, d.octets[copied:]...)
	if length := len(octets) - cdb.HeaderSize; length <= cdb.MaxLength {
		cdb.PutLength(octets, length)
		d.octets, d.edits = octets, append(d.edits, edits...)
	}
}

func (m *billing) requires(kind cdb.BlockType, tag cdb.Tag) bool {
	return m.Profile != nil && slices.ContainsFunc(m.Profile.Required, func(r rules.RequiredElements) bool {
		return r.Block == uint16(kind) && slices.Contains(r.Tags, uint16(tag))
	})
}

// cutName does not cut through a character of UTF-8.
func cutName(name []byte) []byte {
	_, end := cdb.CallingName.Type().Length()
	for isUTF8 := utf8.Valid(name); isUTF8 && !utf8.RuneStart(name[end]); {
		end--
	}
	return name[:end]
}

// refit returns a value at its due length, if only zeros need come or go: those before
// an integer, or after the release's name. Otherwise it returns nil.
func refit(e cdb.Element) []byte {
	known := e.Tag.Type()
	size, longest := known.Length()
	isCause := e.Tag == cdb.ANSICause || e.Tag == cdb.ITUCause
	isSpeltOut := len(bytes.Trim(e.Value, "0123456789")) == 0
	value := make([]byte, size)
	switch integer, text := bytes.TrimLeft(e.Value, "\x00"), bytes.TrimRight(e.Value, "\x00"); {
	case e.Tag == cdb.SoftwareVersion && len(text) <= size:
		copy(value, text)
	case known.Field.Type == dissect.Uint && size == longest && !isCause && !isSpeltOut && len(integer) <= size:
		copy(value[size-len(integer):], integer)
	default:
		return nil
	}
	if !known.Accepts(value) {
		return nil
	}
	return value
}
