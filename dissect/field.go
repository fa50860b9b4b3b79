package dissect

import (
	"encoding/hex"
	"math/bits"
	"net"
	"net/netip"
	"strconv"
	"time"
)

// Field is one field of a record. It is a handle, valid as long as the record
// is; the zero Field is no field.
type Field struct {
	record *Record
	index  int32
}

func (f Field) entry() *entry { return &f.record.entries[f.index] }

// Exists reports whether f is a field, rather than the result of a search that
// found none.
func (f Field) Exists() bool { return f.record != nil }

// Record returns the record that holds the field.
func (f Field) Record() *Record { return f.record }

// Def returns the field's definition.
func (f Field) Def() *Def { return f.entry().def }

// Start returns where the field begins in the record's Data, or in its Buffer.
func (f Field) Start() int { return int(f.entry().start) }

// Offset returns where the field begins as users count: see [Record.Offset].
func (f Field) Offset() int64 {
	if f.entry().buffer != ownData {
		return int64(f.Start())
	}
	return f.record.Offset + int64(f.Start())
}

// Len returns how many octets the field covers; a derived field covers none.
func (f Field) Len() int { return int(f.entry().length) }

// Buffer returns the reassembled data that the field lies in, or nil if it
// lies in the record's own octets.
func (f Field) Buffer() *Buffer {
	if n := f.entry().buffer; n != ownData {
		return &f.record.Buffers[n-1]
	}
	return nil
}

// Part returns the bundled part that the field belongs to.
func (f Field) Part() Part { return f.entry().part }

// Octets returns the octets that the field covers.
func (f Field) Octets() []byte {
	e := f.entry()
	return f.record.octets(e.buffer)[e.start : e.start+e.length]
}

// Uint reads the field as an unsigned integer, heeding its byte order and
// mask. For a derived field it is the number that was derived.
func (f Field) Uint() uint64 {
	e := f.entry()
	if e.isDerived() {
		return uint64(e.number)
	}
	n := f.Word()
	if mask := e.def.Mask; mask != 0 {
		return n & uint64(mask) >> bits.TrailingZeros32(mask)
	}
	return n
}

// Word reads all of the field's octets as one integer, before any mask.
func (f Field) Word() (word uint64) {
	octets := f.Octets()
	if len(octets) > 1 && f.Def().LittleEndian {
		for i, octet := range octets {
			word |= uint64(octet) << (8 * i)
		}
		return word
	}
	for _, octet := range octets {
		word = word<<8 | uint64(octet)
	}
	return word
}

// Value works out the field's content.
func (f Field) Value() Value {
	e := f.entry()
	if e.def.Read != nil {
		return e.def.Read(f)
	}
	switch e.def.Type {
	case Uint, Flag:
		return OfInt(int64(f.Uint()))
	case Int:
		spare := 0
		if !e.isDerived() {
			spare = max(0, 64-8*f.Len())
		}
		return OfInt(int64(f.Uint()) << spare >> spare)
	case Text, Digits:
		return OfString(Latin1(f.Octets()))
	case Octets:
		return OfString(hex.EncodeToString(f.Octets()))
	case Time:
		if e.isDerived() {
			return OfTime(time.Unix(0, e.number), 0)
		}
		return OfTime(time.Unix(int64(f.Uint()), 0), 0)
	case Seconds:
		return OfSeconds(time.Duration(e.number))
	case Address:
		if address, ok := netip.AddrFromSlice(f.Octets()); ok {
			return OfString(address.String())
		}
		return OfString(net.HardwareAddr(f.Octets()).String())
	}
	return Value{}
}

// Display words the field's content for people. It is safe on a terminal.
func (f Field) Display() string { return string(f.AppendDisplay(make([]byte, 0, 64))) }

// AppendDisplay appends what [Field.Display] gives.
func (f Field) AppendDisplay(text []byte) []byte {
	def := f.Def()
	switch {
	case def.Show != nil:
		return AppendPrintable(text, def.Show(f))
	case def.Caption != "":
		return AppendPrintable(text, def.Caption)
	case def.Type == Undefined:
		return append(text, "undefined"...)
	case def.Type == Undecoded:
		return append(text, Count(f.Len(), "octet")...)
	}
	switch value := f.Value(); {
	case value.Kind == IntValue:
		return f.appendInt(text, value.Int)
	case value.Kind == TimeValue:
		return AppendStamp(text, value.Time, value.Decimals)
	case value.Kind == StringValue && def.Type == Text:
		return append(AppendPrintable(append(text, '"'), value.Text), '"')
	default:
		return AppendPrintable(text, value.Text)
	}
}

func (f Field) appendInt(text []byte, n int64) []byte {
	def := f.Def()
	name, named := def.Names[n]
	switch {
	case named && def.Type == Flag:
		return append(text, name...)
	case named:
		text = append(append(text, name...), " ("...)
		return append(f.appendNumber(text, n), ')')
	case def.Type == Flag && n != 0:
		return append(text, "set"...)
	case def.Type == Flag:
		return append(text, "reset"...)
	case def.Unit != "":
		return append(append(f.appendNumber(text, n), ' '), def.Unit...)
	}
	return f.appendNumber(text, n)
}

func (f Field) appendNumber(text []byte, n int64) []byte {
	if !f.Def().Hex {
		return strconv.AppendInt(text, n, 10)
	}
	text = append(text, "0x"...)
	digits := (bits.Len64(uint64(n)|1) + 3) / 4
	for range 2*f.Len() - digits {
		text = append(text, '0')
	}
	return strconv.AppendUint(text, uint64(n), 16)
}

// Bits draws a bit field in its octets, as in "1... ....", and gives "" for
// any other field.
func (f Field) Bits() string { return string(f.AppendBits(make([]byte, 0, 40))) }

// AppendBits appends what [Field.Bits] gives.
func (f Field) AppendBits(picture []byte) []byte {
	mask := uint64(f.Def().Mask)
	if mask == 0 {
		return picture
	}
	word := f.Word()
	for bit := 8*f.Len() - 1; bit >= 0; bit-- {
		if mask>>bit&1 == 0 {
			picture = append(picture, '.')
		} else {
			picture = append(picture, '0'+byte(word>>bit&1))
		}
		if bit%4 == 0 && bit > 0 {
			picture = append(picture, ' ')
		}
	}
	return picture
}
