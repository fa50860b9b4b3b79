package call

import (
	"cmp"
	"slices"
)

// bookkeeping is a call's place in its store.
type bookkeeping struct {
	next    *Call  // with the same bucket in the index
	serial  uint64 // from 1, in the order that calls began; 0 once it is given out
	touched uint64 // the newest serial when it last had an event
	slot    uint32
	indexed bool
}

// handle points to a call for as long as it is held.
type handle struct {
	call   *Call
	serial uint64
}

func handleOf(c *Call) handle { return handle{c, c.serial} }

func (h handle) get() *Call {
	if h.call == nil || h.call.serial != h.serial {
		return nil
	}
	return h.call
}

// store holds calls, and gives each out once no more is expected of it.
//
// A call waits in a queue while so many others begin. That lets late records find
// it, and gives calls out in the order that they began. One that is still up then
// steps aside, so that memory follows the calls that are up.
type store struct {
	emit     func(*Call)
	window   int // how long the queue grows
	limit    int // how many calls may be up
	isOver   func(*Call) bool
	overflow bool // a call that was up had to be given out

	serial uint64
	queue  fifo[*Call]
	aside  fifo[*Call]
	free   []*Call // the last is the likeliest to be in the cache
	slots  uint32

	buckets []*Call
	indexed int
}

const (
	// grace is how many calls may begin between two records of one that has ended.
	grace = 1 << 10
	// visits is how many calls aside are looked at for each that leaves the queue.
	// Fewer will do while they are too few for their memory to matter.
	visits, visitsToFew, few = 6, 2, 1 << 12
)

// begin returns a new call.
func (s *store) begin() *Call {
	if len(s.free) == 0 {
		calls := make([]Call, chunk)
		for i := range calls {
			calls[i].slot = s.slots
			s.slots++
			s.free = append(s.free, &calls[i])
		}
	}
	c := s.free[len(s.free)-1]
	s.free = s.free[:len(s.free)-1]
	slot, legs, blocks := c.slot, c.legs, c.blocks
	*c = Call{}
	s.serial++
	c.slot, c.legs, c.blocks, c.serial, c.touched = slot, legs, blocks, s.serial, s.serial
	s.queue.push(c)
	return c
}

// giveOutDue gives out the calls that are due. From a long queue they go some dozens at
// a time, as they have left the processor's cache, and neighbours come back to it together.
func (s *store) giveOutDue() {
	const share = 1 << 8
	if s.queue.len() <= s.window+s.window/share {
		return
	}
	for s.queue.len() > s.window {
		s.dequeue()
	}
}

// dequeue takes the oldest call from the queue, and visits some of those aside.
func (s *store) dequeue() {
	s.review(s.queue.pop())
	for range s.visitsDue() {
		s.review(s.aside.pop())
	}
	if s.aside.len() > s.limit {
		s.makeRoom()
	}
}

func (s *store) review(c *Call) {
	if s.isDue(c) {
		s.giveOut(c)
	} else {
		s.aside.push(c)
	}
}

func (s *store) visitsDue() int {
	if s.aside.len() < few {
		return min(visitsToFew, s.aside.len())
	}
	return visits
}

func (s *store) isDue(c *Call) bool {
	return s.serial-c.touched >= uint64(min(grace, s.window)) && s.isOver(c)
}

// makeRoom gives out every call aside that is over, or failing that the oldest
// sixteenth of those that are up.
func (s *store) makeRoom() {
	calls := s.takeAside()
	calls = slices.DeleteFunc(calls, func(c *Call) bool {
		over := s.isOver(c)
		if over {
			s.giveOut(c)
		}
		return over
	})
	if len(calls) > s.limit {
		s.overflow = true
		for _, c := range calls[:len(calls)/16+1] {
			s.giveOut(c)
		}
		calls = calls[len(calls)/16+1:]
	}
	for _, c := range calls {
		s.aside.push(c)
	}
}

// takeAside empties the calls aside, and returns them in the order they began.
func (s *store) takeAside() []*Call {
	calls := make([]*Call, s.aside.len())
	for i := range calls {
		calls[i] = s.aside.pop()
	}
	slices.SortFunc(calls, func(a, b *Call) int { return cmp.Compare(a.serial, b.serial) })
	return calls
}

func (s *store) close() {
	for _, c := range s.takeAside() {
		s.giveOut(c)
	}
	for s.queue.len() > 0 {
		s.giveOut(s.queue.pop())
	}
}

func (s *store) giveOut(c *Call) {
	s.unlist(c)
	if s.emit != nil {
		s.emit(c)
	}
	c.serial = 0
	s.free = append(s.free, c)
}

// bucket returns the head of a key's chain. Keys that count up, as identifiers
// do, get buckets side by side.
func (s *store) bucket(key Key) **Call {
	const runBits = 10
	return &s.buckets[(key.ID+(key.ID>>runBits^key.Scope)*spread>>32)&uint64(len(s.buckets)-1)]
}

// find returns the latest call that has an event's key. [Call.earlier] gives the others.
func (s *store) find(e *Event) *Call {
	if s.indexed == 0 {
		return nil
	}
	return firstWith(e.Style, e.Key, *s.bucket(e.Key))
}

func (c *Call) earlier() *Call { return firstWith(c.Style, c.Key, c.next) }

func firstWith(style Style, key Key, c *Call) *Call {
	for c != nil && (c.Key != key || c.Style != style) {
		c = c.next
	}
	return c
}

// list lets a call be found by its key.
func (s *store) list(c *Call) {
	if s.indexed >= len(s.buckets)/2 {
		s.grow()
	}
	head := s.bucket(c.Key)
	c.next, *head, c.indexed = *head, c, true
	s.indexed++

	// Only a damaged input gives so many calls one key, and it must not make finding slow.
	const mostAlike = 16
	for alike := 0; c != nil; c, alike = c.earlier(), alike+1 {
		if alike == mostAlike {
			s.unlist(c)
			break
		}
	}
}

func (s *store) unlist(c *Call) {
	if !c.indexed {
		return
	}
	link := s.bucket(c.Key)
	for *link != c {
		link = &(*link).next
	}
	*link, c.next, c.indexed = c.next, nil, false
	s.indexed--
}

func (s *store) grow() {
	old := s.buckets
	s.buckets = make([]*Call, max(chunk, 4*len(old)))
	for _, c := range old {
		for c != nil {
			link := s.bucket(c.Key)
			for *link != nil {
				link = &(*link).next
			}
			*link, c.next, c = c, nil, c.next
		}
	}
}
