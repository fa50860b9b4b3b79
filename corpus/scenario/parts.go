package scenario

import (
	"slices"

	"github.com/cdrscope/cdrscope/dissect"
)

// Part is one of the tagged parts of a record: an element, or a parameter.
type Part struct {
	Code     int
	Settings Settings
	// Listed says that it stands in the record's list, and not among its keys.
	Listed bool
}

// Tagging is how a format's records hold parts.
type Tagging struct {
	// List names the key under which parts may be listed, each with its own settings.
	List string
	// Code is the field of a part's code, up to MaxCode, and Length that of its length.
	Code, Length *dissect.Def
	MaxCode      int64
	// Holders returns the codes of the parts that have a field, the likeliest first.
	Holders func(name string) []int
}

// Deal shares a record's settings among parts, of which it must have the mandatory ones.
// A field that several parts have goes to the nearest before it that has it, or else to
// any in the record. So does a length, which every part has.
func (t *Tagging) Deal(o *Options, settings Settings, mandatory []int) ([]Part, error) {
	parts := make([]Part, 0, len(mandatory)+len(settings))
	for _, code := range mandatory {
		parts = append(parts, Part{Code: code})
	}
	lists, keys := settings.Split(t.List)
	// own has the part that each key names, if it names just one.
	own := make([]int, len(keys))
	partFor := func(codes []int) int {
		if i := slices.IndexFunc(parts, func(p Part) bool { return slices.Contains(codes, p.Code) }); i >= 0 {
			return i
		}
		parts = append(parts, Part{Code: codes[0]})
		return len(parts) - 1
	}
	for i, s := range keys {
		own[i] = -1
		switch holders := t.Holders(s.Name); {
		case len(holders) == 1:
			own[i] = partFor(holders)
		case len(holders) == 0 && s.Name != t.Length.Name:
			return nil, s.Errorf("%s cannot be set here, as scenarios work it out or leave it out; to give a part by its %s, list it under %s", s.Name, t.Code.Name, t.List)
		}
	}
	for i, s := range keys {
		holders := t.Holders(s.Name)
		for before := i - 1; own[i] < 0 && before >= 0; before-- {
			if holders == nil || slices.Contains(holders, parts[own[before]].Code) {
				own[i] = own[before]
			}
		}
		if own[i] < 0 && holders == nil {
			return nil, s.Errorf("%s must follow a field of the part that it measures", s.Name)
		} else if own[i] < 0 {
			own[i] = partFor(holders)
		}
		parts[own[i]].Settings = append(parts[own[i]].Settings, s)
	}
	for _, list := range lists {
		if list.Form != Listed {
			return nil, list.Errorf("%s is a list, with a dash before each part", t.List)
		}
		for _, item := range list.List {
			part, err := t.listed(o, item)
			if err != nil {
				return nil, err
			}
			isAwaited := func(p Part) bool { return p.Code == part.Code && p.Settings == nil }
			if i := slices.IndexFunc(parts[:len(mandatory)], isAwaited); i >= 0 {
				parts[i] = part
			} else {
				parts = append(parts, part)
			}
		}
	}
	return parts, nil
}

func (t *Tagging) listed(o *Options, item Settings) (Part, error) {
	codes, settings := item.Split(t.Code.Name)
	if codes != nil {
		code, err := o.Integer(codes[0], t.Code, t.MaxCode)
		return Part{int(code), settings, true}, err
	}
	var fewest []int
	for _, s := range settings {
		if holders := t.Holders(s.Name); holders != nil && (fewest == nil || len(holders) < len(fewest)) {
			fewest = holders
		}
	}
	if fewest == nil {
		return Part{}, item[0].Errorf("no field says which part this is; give its %s", t.Code.Name)
	}
	return Part{fewest[0], settings, true}, nil
}

// Arrange returns a record's settings in the plainest form that builds it: its own, and then
// its parts as keys for as long as that will do, and the others listed. It is nil if none does.
func (t *Tagging) Arrange(own Settings, parts []Part, builds func(Settings) bool) Settings {
	flat, keys := 0, slices.Clone(own)
	for _, part := range parts {
		isTaken := func(s Setting) bool { return keys.Has(s.Name) || s.Name == Hex }
		if part.Listed || len(keys)+len(part.Settings) >= mostKeys || slices.ContainsFunc(part.Settings, isTaken) {
			break
		}
		flat, keys = flat+1, append(keys, part.Settings...)
	}
	if all := t.withList(keys, parts[flat:]); builds(all) {
		return all
	}
	if all := t.withList(own, parts); builds(all) {
		return all
	}
	return nil
}

func (t *Tagging) withList(keys Settings, parts []Part) Settings {
	if len(parts) == 0 {
		return keys
	}
	list := Setting{Name: t.List, Form: Listed}
	for _, part := range parts {
		item := part.Settings
		if len(item) == 0 || !slices.Equal(t.Holders(item[0].Name), []int{part.Code}) {
			item = append(Settings{OfInteger(t.Code, int64(part.Code))}, item...)
		}
		list.List = append(list.List, item)
	}
	return append(slices.Clip(keys), list)
}
