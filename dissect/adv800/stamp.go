package adv800

import (
	"fmt"
	"strconv"
	"time"

	"github.com/cdrscope/cdrscope/dissect"
)

// Stamp is the date and time at which a message was created, in UTC.
type Stamp struct {
	Date      Date
	TimeOfDay TimeOfDay
}

// Date is six nibbles, YYMMDD (§4.2.2).
type Date uint32

// TimeOfDay is six nibbles, HHMMSS (§4.2.3).
type TimeOfDay uint32

const (
	pairsSize = 3
	// firstYear opens the century that two digits of a year span.
	firstYear = 1969
	// leapSecond is the only time of day at which a leap second falls.
	leapSecond TimeOfDay = 0x235960
)

// The days in each month, and before it, outside a leap year.
var (
	daysIn     = [...]int{1: 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31}
	daysBefore = [...]int{1: 0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334}
)

func stampIn(octets []byte) Stamp {
	return Stamp{Date(uint24(octets)), TimeOfDay(uint24(octets[pairsSize:]))}
}

// take annotates one of a message's fields. The timestamp follows the time.
func take(c *dissect.Cursor, def *dissect.Def) {
	c.Take(def, def.Size)
	if def == TimeField && !c.Short() {
		c.Derive(timestampField, 0)
	}
}

func readTimestamp(field dissect.Field) dissect.Value {
	if t, ok := stampIn(field.Record().Data[field.Start()-2*pairsSize:]).time(); ok {
		return dissect.OfTime(t, 0)
	}
	return dissect.Value{}
}

// TimeExists reports whether the time of day exists, on the stamp's date.
func (s Stamp) TimeExists() bool {
	if s.TimeOfDay == leapSecond {
		monthAndDay := s.Date & 0xFFFF
		return monthAndDay == 0x0630 || monthAndDay == 0x1231
	}
	hour, minute, second := pairs(uint32(s.TimeOfDay))
	return s.TimeOfDay.IsBCD() && hour < 24 && minute < 60 && second < 60
}

func (s Stamp) time() (time.Time, bool) {
	unix, exists := s.unix()
	if !exists {
		return time.Time{}, false
	}
	return time.Unix(unix, 0).UTC(), true
}

// unix returns the moment in seconds since 1970, if it exists.
func (s Stamp) unix() (seconds int64, exists bool) {
	year, month, day := s.Date.parts()
	hour, minute, second := pairs(uint32(s.TimeOfDay))
	// Only a leap day or a leap second needs a closer look.
	isUsual := aboveNine(uint64(s.Date)<<32|uint64(s.TimeOfDay)) == 0 && 1 <= month && month < len(daysIn) &&
		1 <= day && day <= daysIn[month] && hour < 24 && minute < 60 && second < 60
	if !isUsual && !(s.Date.Exists() && s.TimeExists()) {
		return 0, false
	}
	return midnight(year, month, day) + int64(hour*3600+minute*60+second), true
}

// pairs reads three octets of two digits each.
func pairs(nibbles uint32) (first, second, third int) {
	octets := nibbles>>4&0x0F0F0F*10 + nibbles&0x0F0F0F
	return int(octets >> 16), int(octets >> 8 & 0xFF), int(octets & 0xFF)
}

// IsBCD reports whether every nibble is a digit.
func (d Date) IsBCD() bool { return aboveNine(uint64(d)) == 0 }

func (d Date) parts() (year, month, day int) {
	year, month, day = pairs(uint32(d))
	year += 1900
	if year < firstYear {
		year += 100
	}
	return year, month, day
}

// Exists reports whether the date is in the calendar.
func (d Date) Exists() bool {
	year, month, day := d.parts()
	if !d.IsBCD() || month < 1 || month >= len(daysIn) || day < 1 {
		return false
	}
	return day <= daysIn[month] || month == 2 && day == 29 && year%4 == 0
}

// Unix returns the midnight that opens a date that exists, in seconds since 1970.
func (d Date) Unix() int64 { return midnight(d.parts()) }

func midnight(year, month, day int) int64 {
	// In the century that dates span, every fourth year is a leap year.
	days := 365*(year-1970) + (year-firstYear)>>2 + daysBefore[min(month, len(daysBefore)-1)] + day - 1
	if month > 2 && year%4 == 0 {
		days++
	}
	return int64(days) * 24 * 60 * 60
}

// String gives the date as 1995-10-04, or its nibbles if they are not digits.
func (d Date) String() string {
	if !d.IsBCD() {
		return fmt.Sprintf("%02X-%02X-%02X", uint8(d>>16), uint8(d>>8), uint8(d))
	}
	year, month, day := d.parts()
	return fmt.Sprintf("%d-%02d-%02d", year, month, day)
}

// IsBCD reports whether every nibble is a digit.
func (t TimeOfDay) IsBCD() bool { return aboveNine(uint64(t)) == 0 }

// Seconds returns the seconds since midnight.
func (t TimeOfDay) Seconds() int64 {
	hour, minute, second := pairs(uint32(t))
	return int64(hour*3600 + minute*60 + second)
}

// String gives the time as 19:53:27.
func (t TimeOfDay) String() string {
	return fmt.Sprintf("%02X:%02X:%02X", uint8(t>>16), uint8(t>>8), uint8(t))
}

func writeTimestamp(_ []byte, v dissect.Value) ([]byte, error) {
	octets, _ := dissect.PackNibbles(v.Time.UTC().Format("060102150405"))
	return octets, dissect.CheckTime(v.Time, time.Second, midnight(firstYear, 1, 1), midnight(firstYear+100, 1, 1)-1)
}

// writeDate takes a date with its century too, as it is shown.
func writeDate(old []byte, v dissect.Value) ([]byte, error) {
	if year, err := strconv.Atoi(v.Text[:max(0, len(v.Text)-4)]); err == nil && firstYear <= year && year < firstYear+100 {
		v.Text = v.Text[2:]
	}
	return writePairs(old, v)
}

func writePairs(_ []byte, v dissect.Value) ([]byte, error) {
	if len(v.Text) != 2*pairsSize {
		return nil, fmt.Errorf("it has %d digits", 2*pairsSize)
	}
	return dissect.PackNibbles(v.Text)
}
