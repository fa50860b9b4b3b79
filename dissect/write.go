package dissect

import (
	"encoding/hex"
	"errors"
	"fmt"
	"math"
	"math/bits"
	"net"
	"net/netip"
	"slices"
	"time"
	"unicode"
)

// Draft is octets that are being written. The function that annotates them says where
// each field lies, so a layout is described once, for reading and writing alike.
type Draft struct {
	Octets   []byte
	Annotate func(*Cursor)
	record   Record
}

// Read dissects the octets as they now stand. Its fields last until the next call.
func (d *Draft) Read() *Record {
	d.record.Reset("", d.Octets)
	d.record.Defer(d.Annotate)
	return &d.record
}

// Find returns the first field that has a name or an alias.
func (d *Draft) Find(name string) Field {
	for field := range d.Read().All() {
		if def := field.Def(); def.Name == name || def.Alias == name {
			return field
		}
	}
	return Field{}
}

// Extent returns where a field's octets lie, or those of the fields that it restates.
func (f Field) Extent() (start, end int) {
	first, last := f, f
	if sources := f.Def().Sources; sources != nil && f.Len() == 0 {
		first, last = f.record.Find(sources[0]), f.record.Find(sources[len(sources)-1])
	}
	return first.Start(), last.Start() + last.Len()
}

// Put gives one of the draft's fields a value. Only the last field may change its size.
func (d *Draft) Put(field Field, v Value) error {
	start, end := field.Extent()
	octets, err := field.Def().Encode(d.Octets[start:end], v)
	if err != nil {
		return err
	}
	if len(octets) != end-start && end < len(d.Octets) {
		return fmt.Errorf("it has %s", Count(end-start, "octet"))
	}
	d.Octets = slices.Replace(d.Octets, start, end, octets...)
	return nil
}

// Table is a layout whose fields follow one another, each of its [Def.Size]. It says where to
// read them, how to annotate them and where to write them.
type Table []*Def

// At returns where one of the table's fields begins.
func (t Table) At(field *Def) int { return t[:slices.Index(t, field)].Size() }

// Size returns how many octets the fields have together.
func (t Table) Size() (size int) {
	for _, def := range t {
		size += def.Size
	}
	return size
}

// Fill returns octets in which each field that is given has its value. It panics on one that does not fit.
func (t Table) Fill(values ...Filling) []byte {
	octets := make([]byte, t.Size())
	for _, f := range values {
		place := octets[t.At(f.Def):][:f.Def.Size]
		encoded, err := f.Def.Encode(place, f.Value)
		if err != nil {
			panic(fmt.Sprintf("%s can never be %q: %v", f.Def.Name, f.Value, err))
		}
		copy(place, encoded)
	}
	return octets
}

// Filling is a field with the value that [Table.Fill] is to give it.
type Filling struct {
	Def   *Def
	Value Value
}

// Is pairs the field with a value.
func (d *Def) Is(v Value) Filling { return Filling{d, v} }

// Encode returns the octets that hold a value, in place of those that the field has now.
// They keep their number, unless they are text or a string of octets.
func (d *Def) Encode(old []byte, v Value) ([]byte, error) {
	if d.Write != nil {
		return d.Write(old, v)
	}
	switch d.Type {
	case Uint, Flag, Int, Undefined:
		return d.encodeInteger(old, v.Int)
	case Text, Digits:
		return FromLatin1(v.Text)
	case Time:
		return EncodeSeconds(v.Time, 0, math.MaxUint32)
	case Address:
		if address, err := netip.ParseAddr(v.Text); err == nil {
			return address.AsSlice(), nil
		}
		return net.ParseMAC(v.Text)
	}
	return hex.DecodeString(v.Text)
}

func (d *Def) encodeInteger(old []byte, n int64) ([]byte, error) {
	mask := uint64(d.Mask)
	if mask == 0 {
		mask = 1<<(8*len(old)) - 1
	}
	shift := bits.TrailingZeros64(mask)
	least, most := int64(0), int64(min(mask>>shift, math.MaxInt64))
	if d.Type == Int {
		least, most = -most/2-1, most/2
	}
	if n < least || n > most {
		return nil, fmt.Errorf("it holds %d to %d", least, most)
	}
	octets := slices.Clone(old)
	for i := range octets {
		place := 8 * (len(octets) - 1 - i)
		if d.LittleEndian {
			place = 8 * i
		}
		octets[i] = octets[i]&^byte(mask>>place) | byte(uint64(n)<<shift&mask>>place)
	}
	return octets, nil
}

// CheckTime refuses a time that is finer than a unit, or outside a span of seconds since 1970.
func CheckTime(t time.Time, unit time.Duration, first, last int64) error {
	if t.Unix() < first || t.Unix() > last {
		return fmt.Errorf("it holds %s to %s", OfTime(time.Unix(first, 0), 0), OfTime(time.Unix(last, 0), 0))
	}
	if t.Nanosecond()%int(unit) != 0 {
		return fmt.Errorf("it holds nothing finer than %s", unit)
	}
	return nil
}

// EncodeSeconds gives a time as four octets of seconds since 1970, within a span.
func EncodeSeconds(t time.Time, first, last int64) ([]byte, error) {
	n := t.Unix()
	return []byte{byte(n >> 24), byte(n >> 16), byte(n >> 8), byte(n)}, CheckTime(t, time.Second, first, last)
}

// FromLatin1 undoes [Latin1].
func FromLatin1(text string) ([]byte, error) {
	octets := make([]byte, 0, len(text))
	for _, r := range text {
		if r > unicode.MaxLatin1 {
			return nil, fmt.Errorf("no octet stands for %q", r)
		}
		octets = append(octets, byte(r))
	}
	return octets, nil
}

// WritePadded is the [Def.Write] of text that NULs fill out to its field's size.
func WritePadded(old []byte, v Value) ([]byte, error) {
	octets, err := FromLatin1(v.Text)
	if len(octets) > len(old) {
		return nil, fmt.Errorf("it has at most %d characters", len(old))
	}
	return append(octets, make([]byte, len(old)-len(octets))...), err
}

// PackNibbles packs hexadecimal digits, the first in the high half of its octet. An odd
// number of them ends in a zero.
func PackNibbles(digits string) ([]byte, error) {
	if len(digits)%2 == 1 {
		digits += "0"
	}
	octets, err := hex.DecodeString(digits)
	if err != nil {
		return nil, errors.New("its digits are 0 to 9 and A to F")
	}
	return octets, nil
}

// WriteSwapped is the [Def.Write] of digits that are packed with the first in the low half.
func WriteSwapped(_ []byte, v Value) ([]byte, error) {
	octets, err := PackNibbles(v.Text)
	for i, octet := range octets {
		octets[i] = bits.RotateLeft8(octet, 4)
	}
	return octets, err
}
