package reassembly

import (
	"hash/crc32"
	"hash/maphash"
	"maps"
)

// The limits of [Repeats].
const (
	// Window is how many sequence numbers back a repeat is recognised.
	Window = 4096
	// MaxSenders is how many senders are remembered at once.
	MaxSenders = 4096

	pageSize = 128
	maxPages = 4096 // 4 MiB
)

// Repeats recognises retransmissions: the same octets under the same sequence
// number from the same sender. As it compares the octets too, a new message is
// never taken for an old one because a tag or a number was used again.
//
// A clone shares its memory until either side writes, so it is cheap to take
// one often. The zero Repeats is empty.
type Repeats struct {
	// Forgot says that a repeat may have gone unnoticed because of the limits.
	Forgot bool

	senders map[uint64]*history
	pages   int
	owner   *owner // marks what may be written in place; nil for nothing
	// latest saves a look in the map for the two ends of an association.
	latest [2]*history
}

type owner struct{ _ byte }

type history struct {
	owner   *owner
	sender  uint64
	highest uint32
	// rewound says that highest has gone back, so that numbers beyond it have been seen.
	rewound bool
	pages   [Window / pageSize]*page
}

// page holds the last two fingerprints under each sequence number.
type page struct {
	owner *owner
	slots [pageSize][2]uint32
}

// Senders returns how many senders are remembered.
func (r *Repeats) Senders() int { return len(r.senders) }

// Clone returns a copy that goes its own way from here.
func (r *Repeats) Clone() Repeats {
	if r.owner != nil {
		r.owner, r.latest = nil, [2]*history{}
	}
	clone := *r
	clone.senders = maps.Clone(r.senders)
	return clone
}

// Order is where a message stands among those of its sender.
type Order uint8

// The orders.
const (
	InTurn   Order = iota // the next, or one that was awaited
	AfterGap              // beyond the next
	Repeated              // seen before
)

// Sequenced notes a message, and says where it stands.
func (r *Repeats) Sequenced(sender uint64, sequence uint32, message []byte) Order {
	return r.sequenced(r.historyOf(sender, sequence), sequence, message)
}

func (r *Repeats) sequenced(h *history, sequence uint32, message []byte) Order {
	ahead := int32(sequence - h.highest)
	if ahead > 0 {
		h.highest = sequence
	} else if ahead <= -Window {
		h.highest, h.rewound, r.Forgot = sequence, true, true
	}
	switch {
	case r.note(h, sequence, uint32(maphash.Bytes(seed, message))^sequence) && (ahead <= 0 || h.rewound):
		return Repeated
	case ahead > 1:
		return AfterGap
	}
	return InTurn
}

// Beyond is [Repeats.Sequenced] for a message whose number shows that it is new, whatever
// its octets. It notes no other, and reports whether this was one.
func (r *Repeats) Beyond(sender uint64, sequence uint32, message []byte) (order Order, isNew bool) {
	h := r.latestOf(sender)
	known := h
	if h == nil {
		known = r.senders[sender]
	}
	if known == nil || known.rewound || int32(sequence-known.highest) <= 0 {
		return InTurn, false
	}
	if h == nil {
		h = r.lookUp(sender, sequence)
	}
	return r.sequenced(h, sequence, message), true
}

// Outruns reports whether a sender acknowledges a message that was not seen. Its peer
// is not named, so it goes by the two senders that were last looked up.
func (r *Repeats) Outruns(sender uint64, acknowledged uint32) bool {
	for _, h := range r.latest {
		if h != nil && h.sender != sender && acknowledged-h.highest-1 < mostMissed {
			return true
		}
	}
	return false
}

// Unsequenced notes a message that never recurs by right, and reports whether it
// has been seen before.
func (r *Repeats) Unsequenced(sender uint64, message []byte) bool {
	// The place must be the same in every run, as it decides what is forgotten.
	return r.note(r.historyOf(sender, 0), crc32.ChecksumIEEE(message), uint32(maphash.Bytes(seed, message)))
}

func (r *Repeats) historyOf(sender uint64, sequence uint32) *history {
	if h := r.latestOf(sender); h != nil {
		return h
	}
	return r.lookUp(sender, sequence)
}

func (r *Repeats) latestOf(sender uint64) *history {
	for _, h := range &r.latest {
		if h != nil && h.sender == sender {
			return h
		}
	}
	return nil
}

// lookUp returns a history that may be written to.
func (r *Repeats) lookUp(sender uint64, sequence uint32) *history {
	h := r.senders[sender]
	if h == nil && len(r.senders) == MaxSenders || r.pages >= maxPages {
		h, *r = nil, Repeats{Forgot: true}
	}
	if r.senders == nil {
		r.senders = map[uint64]*history{}
	}
	if r.owner == nil {
		r.owner = new(owner)
	}
	if h == nil || h.owner != r.owner {
		own := history{sender: sender, highest: sequence}
		if h != nil {
			own = *h
		}
		h, own.owner = &own, r.owner
		r.senders[sender] = h
	}
	r.latest[0], r.latest[1] = h, r.latest[0]
	return h
}

func (r *Repeats) note(h *history, place, fingerprint uint32) bool {
	fingerprint = max(fingerprint, 1) // 0 is an empty slot
	p := &h.pages[place%Window/pageSize]
	if *p == nil {
		*p, r.pages = &page{owner: r.owner}, r.pages+1
	} else if (*p).owner != r.owner {
		*p = &page{owner: r.owner, slots: (*p).slots}
	}
	slot := &(*p).slots[place%pageSize]
	if slot[0] == fingerprint || slot[1] == fingerprint {
		return true
	}
	slot[0], slot[1] = fingerprint, slot[0]
	return false
}
