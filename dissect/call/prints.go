package call

import "github.com/cdrscope/cdrscope/dissect/call/internal/recent"

// Prints remembers the last [Remembered] records by their octets, to know a copy.
//
// A copy has the time of its original. So where times rise, only the last few records
// can be one, and the table, which is too large for the processor's cache, is not searched.
type Prints struct {
	all *recent.Table[Ref]

	lastFew [32]printed
	added   uint
}

type printed struct {
	key    uint64
	latest Time // of this record and all before it
}

// NewPrints returns prints that remember nothing yet.
func NewPrints() *Prints { return &Prints{all: recent.New[Ref](Remembered)} }

// back returns the record so many before the next.
func (p *Prints) back(n uint) *printed { return &p.lastFew[(p.added-n)%uint(len(p.lastFew))] }

func (p *Prints) find(key uint64, at Time) *Ref {
	for n := uint(1); n <= uint(len(p.lastFew)) && p.back(n).key != key; n++ {
		if at > p.back(n).latest {
			return nil
		}
	}
	return p.all.Get(key)
}

// Add remembers a record by its [PrintOf] and its time. If it is a copy, Add returns
// the original instead.
func (p *Prints) Add(key uint64, at Time, ref Ref) (original Ref, isCopy bool) {
	if found := p.find(key, at); found != nil {
		return *found, true
	}
	*p.all.Add(key) = ref
	*p.back(0) = printed{key, max(at, p.back(1).latest)}
	p.added++
	return 0, false
}

// isCopy looks for a record's octets among those before it, and remembers them.
func (t *Tracker) isCopy(u *Update) bool {
	if u.Print != 0 {
		u.Original, u.Repeat = t.prints.Add(u.Print^u.Key.Scope, u.Time, u.Ref)
	}
	return u.Repeat
}
