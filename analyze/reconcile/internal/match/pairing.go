package match

import (
	"cmp"
	"iter"
	"slices"
	"sort"
	"time"

	"github.com/cdrscope/cdrscope/analyze/reconcile/internal/ledger"
	"github.com/cdrscope/cdrscope/dissect/call"
)

// step is how far a window moves at a time, and how far each round stays behind the last.
const step = 15 * time.Second

// side is one of the two sides of a pairing.
type side uint8

const (
	left side = iota
	right
)

// stage is a point in the life of a call.
type stage uint8

const (
	setup stage = 1 << iota
	answer
	release
	anyStage = setup | answer | release
)

// moment is a second in which something reached a stage. Only things with moments close
// together are compared, so the cost of a call does not depend on the size of the window.
type moment struct {
	stage stage
	// key is the second, added to a hash of the stage and of whatever narrows it further.
	key uint64
}

func momentOf(s stage, at call.Time, place call.Node, caller ledger.Digits) moment {
	return moment{s, ledger.Hash(ledger.Hash(uint64(place), uint64(caller), uint64(s)), 0, uint64(at/call.Seconds(1)))}
}

// round is one way to be a pair.
type round[T any] struct {
	fits func(left, right T) bool
	// A pair that fits has a moment of one of the stages within so many seconds.
	stages  stage
	seconds int64
	// timed says that their durations must overlap too.
	timed bool
}

// durations are those that something may agree with.
type durations struct{ least, most time.Duration }

// candidate is a node in the index. Its durations stand beside it, as they rule out
// nearly all of a busy second's calls, even between the same two numbers.
type candidate[T any] struct {
	node *node[T]
	durations
}

// node is something that wants a partner from the other side.
type node[T any] struct {
	value     T
	side      side
	at        call.Time // when its turn comes
	moments   []moment
	durations durations
	// due says that the other side should have its partner. One that is not due gives way.
	due bool

	partner *node[T]
	round   int // in which it got its partner
	turns   int // how many rounds it has been through
	closed  bool
	// visited is the last search that reached it, and failed the last pass in which such a search failed.
	visited, failed int
}

// pairing pairs the nodes of two sides as they pass through a window. Its rounds go from
// the strictest to the loosest, and each leaves alone the pairs of those before. Within
// a round it pairs as many due nodes as can be.
type pairing[T any] struct {
	rounds []round[T]
	index  [2]map[uint64][]candidate[T]
	// waiting has the nodes before each round, then those to be closed, then those to be dropped.
	waiting          [][]*node[T]
	searches, passes int
	path             []visit[T]
	taken            []*node[T]
}

// visit is a node that a search has reached, and the index of the one that wants its partner.
type visit[T any] struct {
	*node[T]
	from int
}

func newPairing[T any](rounds []round[T]) *pairing[T] {
	return &pairing[T]{rounds: rounds, index: [2]map[uint64][]candidate[T]{{}, {}}, waiting: make([][]*node[T], len(rounds)+2)}
}

func (p *pairing[T]) add(n *node[T]) {
	for _, m := range n.moments {
		p.index[n.side][m.key] = append(p.index[n.side][m.key], candidate[T]{n, n.durations})
	}
	p.waiting[0] = append(p.waiting[0], n)
}

func (p *pairing[T]) remove(n *node[T]) {
	index := p.index[n.side]
	for _, m := range n.moments {
		at := slices.IndexFunc(index[m.key], func(c candidate[T]) bool { return c.node == n })
		index[m.key] = slices.Delete(index[m.key], at, at+1)
		if len(index[m.key]) == 0 {
			delete(index, m.key)
		}
	}
}

// closing returns the time before which nodes are closed, once the pairing has advanced to another.
func closing[T any](rounds []round[T], now call.Time) call.Time {
	return now.Add(-time.Duration(len(rounds)) * step)
}

// advance gives their turns to the nodes before a time. It returns those that are now
// closed: their partners will not change.
func (p *pairing[T]) advance(now call.Time) (closed []*node[T]) {
	slices.SortStableFunc(p.waiting[0], func(a, b *node[T]) int { return cmp.Compare(a.at, b.at) })
	for i := range p.rounds {
		p.passes++
		for _, n := range p.promote(i, now.Add(-time.Duration(i)*step)) {
			if n.partner == nil {
				p.seek(n, i)
			}
			n.turns++
		}
	}
	// A closed node stays for a while, as a lookalike of those that close after it.
	last, end := len(p.rounds), closing(p.rounds, now)
	for _, n := range p.take(last+1, end.Add(-2*step)) {
		p.remove(n)
	}
	closed = p.promote(last, end)
	for _, n := range closed {
		n.closed = true
	}
	return closed
}

// take removes from a queue the nodes before a time, and returns them in order.
func (p *pairing[T]) take(queue int, before call.Time) []*node[T] {
	nodes := p.waiting[queue]
	count := sort.Search(len(nodes), func(i int) bool { return nodes[i].at >= before })
	p.waiting[queue] = nodes[count:]
	return nodes[:count]
}

func (p *pairing[T]) promote(queue int, before call.Time) []*node[T] {
	taken := p.take(queue, before)
	p.waiting[queue+1] = append(p.waiting[queue+1], taken...)
	return taken
}

// near yields the nodes of the other side that may fit in a round, the nearest first.
// One may come more than once.
func (p *pairing[T]) near(n *node[T], r *round[T]) iter.Seq[*node[T]] {
	return func(yield func(*node[T]) bool) {
		for i := range 2*r.seconds + 1 {
			for _, m := range n.moments {
				if m.stage&r.stages == 0 {
					continue
				}
				apart := (i + 1) / 2 * (1 - i%2*2) // 0, -1, +1, -2, …
				for _, other := range p.index[right-n.side][m.key+uint64(apart)] {
					mayFit := !r.timed || other.least <= n.durations.most && n.durations.least <= other.most
					if mayFit && !yield(other.node) {
						return
					}
				}
			}
		}
	}
}

func (r *round[T]) pairs(a, b *node[T]) bool {
	if a.side == right {
		a, b = b, a
	}
	return r.fits(a.value, b.value)
}

// seek finds a node a partner. If it is due and all that fit are taken, their partners look for
// others in turn, breadth first, until one finds a free node or can do without: because
// it is not due, or has its turn still to come.
func (p *pairing[T]) seek(n *node[T], i int) {
	r := &p.rounds[i]
	p.searches++
	p.path = append(p.path[:0], visit[T]{n, -1})
	for at := 0; at < len(p.path); at++ {
		seeker := p.path[at].node
		p.taken = p.taken[:0]
		for other := range p.near(seeker, r) {
			isFree := other.partner == nil && !other.closed
			if isFree && r.pairs(seeker, other) {
				p.shift(at, other, i)
				return
			}
			if other.partner != nil && other.round == i && n.due {
				p.taken = append(p.taken, other)
			}
		}
		for _, other := range p.taken {
			if !p.mayMove(other.partner) || !r.pairs(seeker, other) {
				continue
			}
			holder := other.partner
			canDoWithout := !holder.due || holder.turns <= i
			if canDoWithout {
				holder.partner = nil
				p.shift(at, other, i)
				return
			}
			holder.visited, p.path = p.searches, append(p.path, visit[T]{holder, at})
		}
	}
	for _, v := range p.path {
		v.failed = p.passes
	}
}

// mayMove reports whether a node may yet take another partner, and is worth asking to.
func (p *pairing[T]) mayMove(n *node[T]) bool {
	isAsked := n.visited == p.searches || n.failed == p.passes
	return !isAsked && !n.closed && !n.partner.closed
}

// shift gives a node of the path a new partner, and its old one to the node that wanted it.
func (p *pairing[T]) shift(at int, partner *node[T], round int) {
	for ; at >= 0; at = p.path[at].from {
		n := p.path[at].node
		former := n.partner
		n.partner, n.round, partner.partner, partner.round = partner, round, n, round
		partner = former
	}
}
