package call

import (
	"math"
	"time"
)

// sightings are a circuit's latest messages, by which one is known when it is seen
// again: beyond a transfer point, on a second probe, or sent again by the link.
type sightings struct {
	ring [16]sighting
	// prints has a bit for each print that was added, which settles most searches.
	prints uint64
	next   uint8
	// open counts the newest, which are of an exchange that has not been completed.
	open uint8
}

type sighting struct {
	print  uint32 // 0 for none
	hop    uint16
	tick   uint8 // its time, in a unit that wraps
	copies uint8
}

const (
	tick           = 250 * time.Millisecond
	quickestRedial = time.Second
	// longestTransfer is how long a transfer point may hold a message.
	longestTransfer = 2 * tick
	// learning is how many messages show on how many hops a relation's are seen.
	learning = 16
)

func sightingOf(e *Event, from side) sighting {
	return sighting{print: uint32(e.Print>>32)<<2 | uint32(from)<<1 | 1, hop: uint16(e.Hop ^ e.Hop>>16), tick: uint8(e.Time / Time(tick))}
}

func (s sighting) bit() uint64 { return 1 << (s.print >> 1 % 64) }

func (s *sighting) countCopy() { s.copies = min(s.copies+1, math.MaxInt8) }

// at returns the sighting at a place, the oldest being 0.
func (s *sightings) at(i int) *sighting { return &s.ring[(s.next+uint8(i))%uint8(len(s.ring))] }

func (s *sightings) newest() *sighting { return s.at(len(s.ring) - 1) }

// hasFrom reports whether a print is at a place or after it.
func (s *sightings) hasFrom(i int, print uint32) bool {
	for ; i < len(s.ring); i++ {
		if s.at(i).print == print {
			return true
		}
	}
	return false
}

func (s *sightings) add(this sighting) {
	*s.at(0) = this
	s.prints, s.next, s.open = s.prints|this.bit(), s.next+1, min(s.open+1, uint8(len(s.ring)))
}

// closeExchange says that from now on the same octets may be a new message.
func (s *sightings) closeExchange() { s.open = 0 }

// originalOf returns the sighting that an event's own is a copy of, or nil if it is new.
func (s *sightings) originalOf(this sighting, e *Event, r *relation) *sighting {
	if s.prints&this.bit() == 0 {
		return nil
	}
	for i := range s.ring {
		seen := s.at(i)
		if seen.print != this.print {
			continue
		}
		age, isOpen := (time.Duration(int8(this.tick-seen.tick)) * tick).Abs(), i >= len(s.ring)-int(s.open)
		switch {
		case age > skew:
		case e.Resent,
			seen.hop == this.hop && r.takesOnSameHop(seen, e, age, isOpen),
			seen.hop != this.hop && r.takesOnOtherHop(seen, e, age, isOpen, !s.hasFrom(i+1, this.print)):
			return seen
		}
	}
	return nil
}

// takesOnSameHop reports whether the same octets, seen again on what seems to be the
// same link, are a copy. If so it counts it.
func (r *relation) takesOnSameHop(seen *sighting, e *Event, age time.Duration, isOpen bool) (isCopy bool) {
	switch {
	case e.Kind == MoreDigits: // the same digit may well be dialled twice
	case !isOpen:
		// It may have crossed what closed its exchange.
		isCopy = r.echoes && seen.copies == 0 && age <= tick
	case e.Kind == Alerting, e.Kind == Answer, e.Kind == ReleaseComplete:
		// Where what it answers was seen only once, the switch has answered twice.
		isCopy = r.echoes || !e.OneLink && age <= longestTransfer
	default:
		isCopy, r.echoes = true, r.echoes || e.Kind == Setup || e.Kind == Release || e.Kind == Reset
	}
	if isCopy {
		seen.countCopy()
	}
	return isCopy
}

// takesOnOtherHop does the same for another link. There the same octets may also be
// a later call's, where links share the load. So it learns on how many hops the
// relation's messages are seen, and expects no more.
func (r *relation) takesOnOtherHop(seen *sighting, e *Event, age time.Duration, isOpen, isLatest bool) bool {
	switch isQuick := age <= quickestRedial; {
	case seen.copies < r.copies:
		seen.countCopy()
	case isLatest && (isOpen || e.Kind == Setup && isQuick):
		seen.countCopy()
		r.copies = seen.copies
	default:
		// There may have been no time to learn.
		return isQuick && (r.isNew(e) || r.messages < learning)
	}
	return true
}

// isOutOfOrder reports whether an event, new or the copy of an original, may be out of
// order with the circuit's last. That is so if the copies of the two are mingled.
func (s *sightings) isOutOfOrder(original *sighting, r *relation) bool {
	last := s.newest()
	if original != nil {
		return original != last
	}
	return last.print != 0 && last.copies < max(r.copies, 1)
}
