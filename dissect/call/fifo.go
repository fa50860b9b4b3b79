package call

// fifo is a queue in a ring that grows. The zero fifo is empty.
type fifo[T any] struct {
	ring       []T // its length is a power of two
	head, tail int
}

func (q *fifo[T]) len() int { return q.tail - q.head }

func (q *fifo[T]) at(i int) *T { return &q.ring[(q.head+i)&(len(q.ring)-1)] }

func (q *fifo[T]) push(item T) { *q.add() = item }

// add returns the place of a new last item, which is not cleared.
func (q *fifo[T]) add() *T {
	if q.len() == len(q.ring) {
		q.grow()
	}
	q.tail++
	return q.at(q.len() - 1)
}

func (q *fifo[T]) grow() {
	ring := make([]T, max(4, 2*len(q.ring)))
	for i := range q.len() {
		ring[i] = *q.at(i)
	}
	q.ring, q.head, q.tail = ring, 0, q.len()
}

func (q *fifo[T]) pop() T {
	item := *q.at(0)
	q.head++
	return item
}
