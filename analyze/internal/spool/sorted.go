package spool

import (
	"cmp"
	"iter"
	"math"
	"slices"
	"sort"
	"unsafe"
)

const (
	runOctets  = 2 << 20
	readOctets = 16 << 10
)

// Sorted holds more values than memory should, in the order of their keys, and those with
// equal keys in the order they came. It spools them in sorted runs, which it merges when
// they are first read. They are written as they lie in memory, so T must hold no pointer,
// string or slice.
type Sorted[T any] struct {
	key     func(*T) int64
	runSize int
	pending []T
	spool   *Spool
	runs    []int64 // where each begins, counted in values
	count   int64
	err     error
}

// NewSorted returns an empty Sorted. Close it when done.
func NewSorted[T any](key func(*T) int64) *Sorted[T] {
	return &Sorted[T]{key: key, runSize: runOctets / sizeOf[T](), spool: new(Spool)}
}

func sizeOf[T any]() int { return int(unsafe.Sizeof(*new(T))) }

func octetsOf[T any](first *T, count int) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(first)), count*sizeOf[T]())
}

// Add takes a copy of a value. It must not be called while a cursor is in use.
func (s *Sorted[T]) Add(value *T) {
	s.pending, s.count = append(s.pending, *value), s.count+1
	if len(s.pending) == s.runSize {
		s.writeRun()
	}
}

// Len returns how many values there are.
func (s *Sorted[T]) Len() int64 { return s.count }

// Err returns why values may be missing.
func (s *Sorted[T]) Err() error { return s.err }

// Close removes the temporary file.
func (s *Sorted[T]) Close() { s.spool.Close() }

func (s *Sorted[T]) write(to *Spool, value *T) {
	if s.err == nil {
		_, s.err = to.Append(octetsOf(value, 1))
	}
}

func (s *Sorted[T]) writeRun() {
	order := make([]*T, len(s.pending))
	for i := range order {
		order[i] = &s.pending[i]
	}
	slices.SortStableFunc(order, func(a, b *T) int { return cmp.Compare(s.key(a), s.key(b)) })
	for _, value := range order {
		s.write(s.spool, value)
	}
	s.runs, s.pending = append(s.runs, s.count-int64(len(order))), s.pending[:0]
}

// merge leaves all the values in one run.
func (s *Sorted[T]) merge() {
	if len(s.pending) > 0 {
		s.writeRun()
		s.pending = nil
	}
	if len(s.runs) <= 1 {
		return
	}
	var queue []*Cursor[T] // the last has the value that is due
	enqueue := func(run *Cursor[T]) {
		if run.Value() == nil {
			return
		}
		at, _ := slices.BinarySearchFunc(queue, s.key(run.Value()), func(other *Cursor[T], key int64) int {
			return cmp.Or(cmp.Compare(key, s.key(other.Value())), cmp.Compare(run.end, other.end))
		})
		queue = slices.Insert(queue, at, run)
	}
	for i, end := range append(s.runs[1:], s.count) {
		enqueue(&Cursor[T]{sorted: s, unread: s.runs[i], end: end})
	}
	merged := new(Spool)
	for len(queue) > 0 {
		run := queue[len(queue)-1]
		queue = queue[:len(queue)-1]
		s.write(merged, run.Value())
		run.Next()
		enqueue(run)
	}
	s.spool.Close()
	s.spool, s.runs = merged, s.runs[:1]
}

func (s *Sorted[T]) read(values []T, at int64) bool {
	if s.err == nil {
		_, s.err = s.spool.ReadAt(octetsOf(&values[0], len(values)), at*int64(sizeOf[T]()))
	}
	return s.err == nil
}

// All yields the values in order. Each is valid until the next.
func (s *Sorted[T]) All() iter.Seq[*T] { return s.Between(math.MinInt64, math.MaxInt64) }

// Between is [Sorted.All] for the keys from one to another, both included.
func (s *Sorted[T]) Between(from, to int64) iter.Seq[*T] {
	return func(yield func(*T) bool) {
		c, probe := s.Cursor(), make([]T, 1)
		c.unread = int64(sort.Search(int(s.count), func(i int) bool { return s.read(probe, int64(i)) && s.key(&probe[0]) >= from }))
		for c.Value() != nil && s.key(c.Value()) <= to && yield(c.Value()) {
			c.Next()
		}
	}
}

// Cursor is a place among sorted values.
type Cursor[T any] struct {
	sorted         *Sorted[T]
	buffer, values []T
	unread, end    int64
}

// Cursor returns a cursor at the first value.
func (s *Sorted[T]) Cursor() *Cursor[T] {
	s.merge()
	return &Cursor[T]{sorted: s, end: s.count}
}

// Value returns the value at the cursor, valid until Next, or nil at the end.
func (c *Cursor[T]) Value() *T {
	if len(c.values) == 0 {
		count := int(min(c.end-c.unread, int64(readOctets/sizeOf[T]()+1)))
		c.buffer = slices.Grow(c.buffer[:0], count)[:count]
		if count == 0 || !c.sorted.read(c.buffer, c.unread) {
			return nil
		}
		c.values, c.unread = c.buffer, c.unread+int64(count)
	}
	return &c.values[0]
}

// Next moves past the value that Value returned.
func (c *Cursor[T]) Next() { c.values = c.values[1:] }
