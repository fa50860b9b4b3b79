package table

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
)

// What a cell that gives no time can be.
var (
	ErrNotATime    = errors.New("is no spelling of a date and time that cdrscope knows")
	ErrNoSuchTime  = errors.New("is not in the calendar")
	errEitherOrder = errors.New("say which with 'log: {date_order: …}' in a profile")
)

// CellError says why a column cannot be read, by one of its cells.
type CellError struct {
	Row  int // in the sample, from 0
	Text string
	Why  string
}

func (e *CellError) Error() string { return fmt.Sprintf("%q %s", e.Text, e.Why) }

const (
	day          = 24 * time.Hour
	longestStamp = 80
)

var dateOrders = []string{"ymd", "dmy", "mdy"}

// Times reads one column of times.
type Times struct {
	// Unzoned says that the times name no zone, and are taken for UTC.
	Unzoned bool

	zone   *time.Location
	orders []string      // of day, month and year, that the column may be in
	unit   time.Duration // if the times are counts: since 1970, or a spreadsheet's days
	last   map[string]timeLayout
}

// NewTimes settles how a column is written, from a sample of its cells. It refuses one
// that lacks seconds, unless the precision asked for is coarser. The error is a *[CellError].
func NewTimes(sample []string, layout Layout, precision time.Duration) (*Times, error) {
	t := &Times{zone: cmp.Or(layout.Zone, time.UTC), orders: dateOrders, last: map[string]timeLayout{}}
	if layout.DateOrder != "" {
		t.orders = []string{layout.DateOrder}
	}
	dates := t.settleOrder(sample)
	if counts := slices.DeleteFunc(slices.Clone(sample), func(text string) bool { return countDigits(text) == 0 }); len(counts) > 2*dates {
		t.unit = unitOfCounts(counts)
		return t, nil
	}
	var coarse []int
	for row, text := range sample {
		_, err := t.Read(text)
		if errors.Is(err, errEitherOrder) {
			return nil, &CellError{row, text, err.Error()}
		} else if err != nil {
			continue
		}
		plain, zone := respell(text)
		t.Unzoned = t.Unzoned || zone == nil && layout.Zone == nil
		if strings.Count(plain, ":") == 1 {
			coarse = append(coarse, row)
		}
	}
	if precision < time.Minute && 2*len(coarse) > dates {
		return nil, &CellError{coarse[0], sample[coarse[0]], "has no seconds, which a spreadsheet drops when it saves; use the file as it was first written"}
	}
	return t, nil
}

// settleOrder keeps the orders in which most of the dates exist, and returns how many do.
func (t *Times) settleOrder(sample []string) (most int) {
	plains, existing := make([]string, len(sample)), map[string]int{}
	for i, text := range sample {
		plains[i], _ = respell(text[:min(len(text), longestStamp)])
	}
	for _, order := range t.orders {
		existing[order] = Count(plains, func(plain string) bool {
			_, exists := t.parse(plain, order, time.UTC)
			return exists
		})
		most = max(most, existing[order])
	}
	t.orders = slices.DeleteFunc(slices.Clone(t.orders), func(order string) bool { return existing[order] < most })
	// If most dates exist in no order, they are wrong in any.
	if 2*most <= len(sample) && 2*most <= Count(sample, isSpelledAsTime) {
		t.orders = t.orders[:1]
	}
	return most
}

// parse tries first the layout that last served for the order.
func (t *Times) parse(plain, order string, zone *time.Location) (at time.Time, exists bool) {
	if last, known := t.last[order]; known {
		if at, err := time.ParseInLocation(last.text, plain, zone); err == nil {
			return at.UTC(), true
		}
	}
	if len(plain) < len("1 1 01 0:00") {
		return at, false
	}
	for _, layout := range timeLayouts() {
		if layout.order != "" && layout.order != order {
			continue
		}
		if at, err := time.ParseInLocation(layout.text, plain, zone); err == nil {
			t.last[order] = layout
			return at.UTC(), true
		}
	}
	return at, false
}

// Read returns a cell's time in UTC. The error is worded to follow the cell.
func (t *Times) Read(text string) (time.Time, error) {
	if len(text) > longestStamp {
		return time.Time{}, ErrNotATime
	} else if t.unit != 0 {
		return t.readCount(text)
	}
	plain, zone := respell(text)
	var found time.Time
	foundIn := ""
	for _, order := range t.orders {
		at, exists := t.parse(plain, order, cmp.Or(zone, t.zone))
		switch {
		case !exists:
		case t.last[order].order == "":
			return at, nil
		case foundIn != "" && !at.Equal(found):
			return time.Time{}, fmt.Errorf("could be in the order %s or %s; %w", foundIn, order, errEitherOrder)
		default:
			found, foundIn = at, order
		}
	}
	if foundIn != "" {
		return found, nil
	} else if isSpelledAsTime(text) {
		return found, ErrNoSuchTime
	}
	return found, ErrNotATime
}

// Readings returns the two moments that a cell, read as at, may mean where daylight
// saving repeats an hour. At any other time, or if the cell names its zone, both are at.
func (t *Times) Readings(text string, at time.Time) (earlier, later time.Time) {
	const nearChange = 2 * time.Hour
	_, before := at.Add(-nearChange).In(t.zone).Zone()
	_, after := at.Add(nearChange).In(t.zone).Zone()
	if before <= after || t.unit != 0 && t.unit != day {
		return at, at
	} else if _, zone := respell(text); zone != nil {
		return at, at
	}
	_, change := at.Add(-nearChange).In(t.zone).ZoneBounds()
	switch since, repeated := at.Sub(change), time.Duration(before-after)*time.Second; {
	case -repeated <= since && since < 0:
		return at, at.Add(repeated)
	case 0 <= since && since < repeated:
		return at.Add(-repeated), at
	}
	return at, at
}

// isSpelledAsTime reports whether a cell would be a date and time with other digits.
func isSpelledAsTime(text string) bool {
	plain, _ := respell(text[:min(len(text), longestStamp)])
	ones := strings.Map(func(r rune) rune {
		if isDigit(r) {
			return '1'
		}
		return r
	}, plain)
	return ones != plain && slices.ContainsFunc(timeLayouts(), func(layout timeLayout) bool {
		_, err := time.Parse(layout.text, ones)
		return err == nil
	})
}

// countDigits returns how many digits a number has before its point, or 0 for no number.
func countDigits(text string) int {
	whole, fraction, _ := strings.Cut(strings.Replace(strings.TrimPrefix(text, "-"), ",", ".", 1), ".")
	if !IsDecimal(whole) || !IsDecimal(fraction) {
		return 0
	}
	return len(whole)
}

// The digits that counts have in the years that matter.
const (
	dayDigits    = 5
	secondDigits = 10
	milliDigits  = 13
)

// unitOfCounts goes by the size of the middle one.
func unitOfCounts(counts []string) time.Duration {
	slices.SortFunc(counts, func(a, b string) int { return countDigits(a) - countDigits(b) })
	switch digits := countDigits(counts[len(counts)/2]); {
	case digits == dayDigits:
		return day
	case digits > secondDigits:
		return time.Millisecond
	}
	return time.Second
}

func (t *Times) readCount(text string) (time.Time, error) {
	const daysTo1970 = 25569
	n, _ := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64)
	switch digits := countDigits(text); {
	case digits == 0:
	case t.unit == day && digits == dayDigits:
		precision := time.Second
		if len(text) >= len("39417.38007130") { // eight places show a millisecond
			precision = time.Millisecond
		}
		wall := time.UnixMicro(int64((n - daysTo1970) * float64(day.Microseconds()))).Round(precision).UTC()
		at, err := time.ParseInLocation(time.DateTime, wall.Format(time.DateTime+".000"), t.zone)
		return at.UTC(), err
	case t.unit == time.Millisecond && digits <= milliDigits:
		return time.UnixMilli(int64(n)).UTC(), nil
	case t.unit == time.Second && digits <= secondDigits:
		return time.UnixMicro(int64(math.Round(n * 1e6))).UTC(), nil
	}
	return time.Time{}, ErrNotATime
}

// HasDateAndTime reports whether a cell holds both, and not just one of them.
func HasDateAndTime(text string) bool {
	isDayAndFraction := countDigits(text) == dayDigits && !IsDecimal(text)
	return countDigits(text) >= secondDigits-1 || isDayAndFraction || !IsMidnight(text) && isSpelledAsTime(text)
}

const midnight = " 00:00:00"

// IsMidnight reports whether a cell is how programs write a date that has no time.
func IsMidnight(text string) bool { return strings.HasSuffix(text, midnight) }

// JoinStamp makes one cell of a date and a time of day. It puts back the zeros
// that a spreadsheet takes off YYMMDD and HHMMSS.
func JoinStamp(date, clock string) string {
	if IsBlank(date) {
		return date
	}
	restore := func(text string) string {
		if text != "" && IsDecimal(text) {
			return fmt.Sprintf("%06s", text)
		}
		return text
	}
	return restore(strings.TrimSuffix(date, midnight)) + " " + restore(clock)
}
