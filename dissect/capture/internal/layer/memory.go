package layer

import (
	"maps"

	"github.com/cdrscope/cdrscope/dissect/capture/internal/reassembly"
)

// MaxMemos is how many things the carriers may remember at once.
const MaxMemos = 4096

// Memory is what is carried from one frame to the next. The zero Memory is empty.
type Memory struct {
	Fragments reassembly.Pool
	Repeats   reassembly.Repeats
	Census    Census

	memos     map[uint64]memo
	latestKey uint64
	latest    memo // saves a look in the map
	forgot    bool
	forgotten reassembly.Tally // of the links that were dropped at the limit
	said      uint32           // a bit for each kind of fault that is reported only once
}

// Clone returns a memory that goes its own way from here.
func (m *Memory) Clone() Memory {
	clone := *m
	clone.Fragments, clone.Repeats, clone.Census, clone.memos = m.Fragments.Clone(), m.Repeats.Clone(), m.Census.Clone(), maps.Clone(m.memos)
	clone.latest = nil
	for key, shared := range clone.memos {
		clone.memos[key] = shared.clone()
	}
	return clone
}

// Size returns the most things of one kind that a clone would copy.
func (m *Memory) Size() int { return max(m.Repeats.Senders(), m.Fragments.Len(), len(m.memos)) }

// Forgot reports whether a repeat may have gone unnoticed because of the limits.
func (m *Memory) Forgot() bool { return m.forgot || m.Repeats.Forgot }

// Tally counts the numbered messages of the associations and links that carry ISUP.
func (m *Memory) Tally() reassembly.Tally {
	all := m.linkTally()
	all.Add(m.Repeats.Tally())
	return all
}

func (m *Memory) linkTally() reassembly.Tally {
	all := m.forgotten
	for _, kept := range m.memos {
		if link, isLink := kept.(*memoOf[reassembly.Link]); isLink {
			all.Add(link.value.Tally())
		}
	}
	return all
}

// Once reports whether it is the first time that it is asked about the kind.
func (m *Memory) Once(kind FaultKind) bool {
	first := m.said&(1<<kind) == 0
	m.said |= 1 << kind
	return first
}

type memo interface{ clone() memo }

type memoOf[T comparable] struct{ value T }

func (m *memoOf[T]) clone() memo { return &memoOf[T]{m.value} }

// Recall returns what a carrier keeps under a key, which is zero at first. It
// is copied by assignment, so it must hold no pointer to anything that changes.
func Recall[T comparable](m *Memory, key uint64) *T {
	if m.latestKey != key || m.latest == nil {
		m.latestKey, m.latest = key, m.memos[key]
	}
	if kept, found := m.latest.(*memoOf[T]); found {
		return &kept.value
	}
	if m.memos == nil || len(m.memos) >= MaxMemos {
		m.forgotten = m.linkTally()
		m.memos, m.forgot = map[uint64]memo{}, m.memos != nil
	}
	kept := new(memoOf[T])
	m.memos[key], m.latest = kept, kept
	return &kept.value
}

// Remembers reports whether [Recall] would find something kept.
func Remembers[T comparable](m *Memory, key uint64) bool {
	_, found := m.memos[key].(*memoOf[T])
	return found
}

// Scratch returns the walk's one value of a type, for a carrier to decode into
// without allocating.
func Scratch[T any](w *Walk) *T {
	for _, kept := range w.scratch {
		if value, found := kept.(*T); found {
			return value
		}
	}
	value := new(T)
	w.scratch = append(w.scratch, value)
	return value
}

// Message returns the rest of the payload, with the time of its frame.
func (p *Payload) Message() reassembly.Message {
	return reassembly.Message{Octets: p.Peek(), Time: p.Walk.Packet.Time}
}
