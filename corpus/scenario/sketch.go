package scenario

import (
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/cdrscope/cdrscope/dissect"
)

// Sketch is a record or a part of one, to which settings are applied.
type Sketch struct {
	dissect.Draft
	Options *Options
	// What names it in a message: "a CALL ANSWERED".
	What string
	// Usual has, by name, the values that fields take until they are set.
	Usual map[string]int64
}

// farthest is how many octets a sketch may grow by to reach a field.
const farthest = 32

// Apply writes the settings. Those whose fields are not there yet wait for the others,
// which may change the layout, and then the sketch grows until they appear.
func (k *Sketch) Apply(settings Settings) error {
	var waiting Settings
	for _, s := range settings {
		if field := k.Find(s.Name); !field.Exists() {
			waiting = append(waiting, s)
		} else if err := k.put(field, s); err != nil {
			return err
		}
	}
	for _, s := range waiting {
		field := k.Find(s.Name)
		for grown := 0; !field.Exists() && grown < farthest; grown++ {
			k.Extend(0)
			field = k.Find(s.Name)
		}
		if !field.Exists() {
			return s.Errorf("%s has no place in %s", s.Name, k.What)
		}
		if err := k.put(field, s); err != nil {
			return err
		}
	}
	return nil
}

// ApplyMeasured is [Sketch.Apply], after which the lengths that reached the sketch's end still do.
func (k *Sketch) ApplyMeasured(settings Settings) error {
	type length struct {
		def        *dissect.Def
		start, end int
	}
	if len(settings) == 0 {
		return nil
	}
	var lengths []length
	for field := range k.Read().All() {
		if start, end := field.Extent(); field.Def().Role == dissect.Length && int(field.Uint()) == len(k.Octets)-end {
			lengths = append(lengths, length{field.Def(), start, end})
		}
	}
	if err := k.Apply(settings); err != nil {
		return err
	}
	for _, l := range lengths {
		if l.end > len(k.Octets) {
			break
		}
		octets, err := l.def.Encode(k.Octets[l.start:l.end], dissect.OfInt(int64(len(k.Octets)-l.end)))
		if err != nil {
			return settings[0].Errorf("%s is too long for %s: %v", k.What, l.def.Name, err)
		}
		copy(k.Octets[l.start:], octets)
	}
	return nil
}

func (k *Sketch) put(field dissect.Field, s Setting) error {
	def := field.Def()
	switch start, end := field.Extent(); {
	case s.Form == Absent && def.Mask != 0:
		return s.Errorf("%s shares its octet, and cannot be left out", s.Name)
	case s.Form == Absent:
		k.Octets = slices.Delete(k.Octets, start, end)
		return nil
	case s.Form == Raw:
		octets := []byte(s.Text)
		if def.Privacy == dissect.NumberText { // where it has a size, a number of characters is padded
			octets = append(octets, make([]byte, max(0, def.Size-len(octets)))...)
		}
		k.Octets = slices.Replace(k.Octets, start, end, octets...)
		return nil
	}
	if def.Type == dissect.Undefined && strings.IndexFunc(s.Text, unicode.IsLetter) == 0 {
		return s.Errorf("%s is %s in this record, so its values have no names", s.Name, field.Display())
	}
	value, err := k.Options.Value(s, def)
	if err != nil {
		return err
	}
	if err := k.Put(field, value); err != nil {
		return s.Misfit(err)
	}
	return nil
}

// Confirm refuses digits that do not read back as they were given, as when nothing in the
// sketch can say that their number is odd.
func (k *Sketch) Confirm(settings Settings) error {
	for _, s := range settings {
		field := k.Find(s.Name)
		if !field.Exists() || field.Def().Type != dissect.Digits || s.Form > Quoted {
			continue
		}
		if given, _ := k.Options.Value(s, field.Def()); !strings.EqualFold(given.Text, field.Value().Text) {
			return s.Errorf("%s would read as %q here, not as %q; set the indicators before it, or give its octets as {hex: …}",
				s.Name, field.Value().Text, s.Text)
		}
	}
	return nil
}

// Set gives a field a value that is known to fit, if the sketch has the field.
func (k *Sketch) Set(name string, value dissect.Value) {
	if field := k.Find(name); field.Exists() {
		_ = k.Put(field, value)
	}
}

// Extend appends octets, and gives each integer in them its usual value, or else the least
// that has a name.
func (k *Sketch) Extend(octets ...byte) {
	from := len(k.Octets)
	k.Octets = append(k.Octets, octets...)
	for i := 0; ; i++ {
		fields := slices.Collect(k.Read().All()) // each value may change what follows it
		if i >= len(fields) {
			return
		}
		field, def := fields[i], fields[i].Def()
		if field.Start()+field.Len() <= from || def.Type != dissect.Uint && def.Type != dissect.Flag {
			continue
		}
		if usual, has := k.Usual[def.Name]; has {
			_ = k.Put(field, dissect.OfInt(usual))
		} else if len(def.Names) > 0 && def.Names[field.Value().Int] == "" {
			_ = k.Put(field, dissect.OfInt(slices.Min(slices.Collect(maps.Keys(def.Names)))))
		}
	}
}
