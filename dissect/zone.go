package dissect

import (
	"cmp"
	"sync/atomic"
	"time"
)

var zone atomic.Pointer[time.Location]

// SetZone sets the zone in which the whole program words times for people, as
// [time.Local] does for package time. Until then it is UTC. Values stay in UTC.
func SetZone(z *time.Location) { zone.Store(z) }

// Zone returns the zone of [SetZone].
func Zone() *time.Location { return cmp.Or(zone.Load(), time.UTC) }

// Local returns a time in [Zone].
func Local(t time.Time) time.Time { return t.In(Zone()) }

// AppendLocal is [Value.Append] with a time in [Zone]: 2007-12-01T04:16:40-05:00.
func (v Value) AppendLocal(text []byte) []byte {
	if v.Kind != TimeValue || Zone() == time.UTC {
		return v.Append(text)
	}
	t := Local(v.Time)
	return t.AppendFormat(AppendTime(text, t, 'T', v.Decimals), "Z07:00")
}

// Stamp words a time in [Zone] with so many decimals: 2007-12-01 04:16:40 EST.
func Stamp(t time.Time, decimals int) string {
	return string(AppendStamp(make([]byte, 0, 40), t, decimals))
}

// AppendStamp appends what [Stamp] gives.
func AppendStamp(text []byte, t time.Time, decimals int) []byte {
	t = Local(t)
	text = append(AppendTime(text, t, ' ', decimals), ' ')
	if name, _ := t.Zone(); name != "" {
		return append(text, name...)
	}
	return t.AppendFormat(text, "-0700")
}

// WhenClocksRead returns the first moment at which a zone's clocks have reached a
// reading, which is given as a time in UTC. Where daylight saving repeats the reading
// that is the earlier of the two, and where it skips it, the moment of the change.
func WhenClocksRead(reading time.Time, z *time.Location) time.Time {
	const beyondAnyOffset = 24 * time.Hour
	from := reading.Add(-beyondAnyOffset).In(z)
	for {
		_, offset := from.Zone()
		_, change := from.ZoneBounds()
		moment := reading.Add(-time.Duration(offset) * time.Second)
		if moment.Before(from) {
			return from.UTC()
		}
		if !change.After(from) || moment.Before(change) {
			return moment
		}
		from = change
	}
}
