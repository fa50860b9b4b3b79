package ledger

// Tally counts how often something was matched, and how often it was missed.
type Tally struct{ Matched, Missed int64 }

// With returns the tally and one more.
func (t Tally) With(matched bool) Tally {
	if matched {
		return Tally{t.Matched + 1, t.Missed}
	}
	return Tally{t.Matched, t.Missed + 1}
}

// All returns how many were counted.
func (t Tally) All() int64 { return t.Matched + t.Missed }

// MostKeys bounds whatever is kept by number or by route.
const MostKeys = 1 << 16

// Tallies has a tally for each of up to [MostKeys] keys.
type Tallies[Key comparable] map[Key]Tally

// Count adds to a key's tally.
func (t Tallies[Key]) Count(key Key, matched bool) {
	if tally, isKnown := t[key]; isKnown || len(t) < MostKeys {
		t[key] = tally.With(matched)
	}
}

// Sample keeps fewer than Most values, spread evenly over all that it is given.
type Sample[T any] struct {
	Most         int
	Values       []T
	seen, halved int
}

// Add offers a value.
func (s *Sample[T]) Add(value *T) {
	if s.seen%(1<<s.halved) == 0 {
		s.Values = append(s.Values, *value)
	}
	s.seen++
	if len(s.Values) == s.Most {
		for i := range s.Most / 2 {
			s.Values[i] = s.Values[2*i]
		}
		s.Values, s.halved = s.Values[:s.Most/2], s.halved+1
	}
}
