package day

import (
	"container/heap"
	"fmt"
	"io"
	"math/rand/v2"
	"time"

	"github.com/cdrscope/cdrscope/corpus/ss7"
	"github.com/cdrscope/cdrscope/dissect/mtp3"
)

// The switches: calls come from the first, by way of the tandem, to the last.
const (
	origin      = 1
	destination = 2
	tandem      = 5
)

// The causes of Q.850.
const (
	normalClearing    = 16
	userBusy          = 17
	noAnswer          = 19
	normalUnspecified = 31
	noCircuit         = 34
)

const (
	transit      = 20 * time.Millisecond // through the tandem
	confirmation = 40 * time.Millisecond // from REL to RLC
	tollFree     = "8005550142"
	callCentre   = "4165550123"
	pbx          = "6135550100"
	dialler      = "3435550100"
)

// call is a call as it happened, by the capture's clock and at the tandem's way in.
type call struct {
	sequence                      uint32
	calling, dialled, sent, name  string
	setup, alert, answer, release time.Time
	cause                         uint8
	in, out                       uint16 // circuits
	// failed is the circuit of a first route that was congested, or 0, and routed is
	// when the last route was tried.
	failed uint16
	routed time.Time
}

func (c *call) isAnswered() bool { return !c.answer.IsZero() }

func (c *call) duration() time.Duration { return c.release.Sub(c.answer) }

type simulation struct {
	Day
	*rand.Rand
	recorder recorder
	agenda   agenda
	serial   int
	send     func(ss7.Signal) bool
	stopped  bool

	sequence uint32
	in, out  trunks
	answered int
	faults   []Fault
}

func newSimulation(d Day, records io.Writer) *simulation {
	return &simulation{Day: d, Rand: rand.New(rand.NewPCG(d.Seed, 0)), recorder: recorder{Day: d, out: records}}
}

// signals runs the day, and yields what the probe sees.
func (s *simulation) signals(yield func(ss7.Signal) bool) {
	s.send = yield
	s.recorder.open()
	s.at(Opening, func() { s.arrive(Opening) })
	for len(s.agenda) > 0 && !s.stopped {
		heap.Pop(&s.agenda).(appointment).do()
	}
	s.recorder.close()
}

func (s *simulation) at(when time.Time, do func()) {
	s.serial++
	heap.Push(&s.agenda, appointment{when.Sub(Opening), s.serial, do})
}

func (s *simulation) between(least, most time.Duration) time.Duration {
	return (least + time.Duration(s.Int64N(int64(most-least)))).Round(time.Millisecond)
}

func (s *simulation) about(mean time.Duration) time.Duration {
	return time.Duration(s.ExpFloat64() * float64(mean)).Round(time.Millisecond)
}

func (s *simulation) percent(n int) bool { return s.IntN(100) < n }

func (s *simulation) number() string {
	areas := [...]string{"204", "306", "403", "416", "514", "604", "613", "705", "819", "905"}
	return fmt.Sprintf("%s55501%02d", areas[s.IntN(len(areas))], s.IntN(100))
}

// arrive places a new caller's call, and arranges for the next.
func (s *simulation) arrive(now time.Time) {
	if next := now.Add(s.about(time.Duration(float64(time.Second) / s.Rate))); next.Sub(Opening) < s.Length {
		s.at(next, func() { s.arrive(next) })
	}
	c := call{calling: s.number(), dialled: s.number()}
	if s.percent(10) {
		c.calling = pbx
	}
	c.name, c.sent = "CALLER "+c.calling[8:], c.dialled
	if s.percent(5) {
		c.calling, c.name = "", ""
	}
	switch {
	case s.percent(33):
		c.dialled, c.sent = tollFree, callCentre
	case s.Records == Advantage800:
		c.dialled = "888" + c.dialled[3:]
	case s.Records != CallManagement && s.percent(15):
		c.sent = "1" + c.dialled
	}
	if s.Dialler > 0 && s.percent(s.Dialler) {
		c = call{calling: dialler, name: "SURVEY", dialled: tollFree, sent: callCentre}
	}
	s.place(c, now)
}

// place takes a call's parties, and decides how it goes.
func (s *simulation) place(parties call, now time.Time) {
	s.sequence++
	c := parties
	c.sequence, c.setup, c.routed, c.cause, c.in = s.sequence, now, now, normalClearing, s.in.seize()
	if s.percent(3) {
		c.failed, c.routed = s.out.seize(), now.Add(s.between(200*time.Millisecond, 3*time.Second))
	}
	c.out = s.out.seize()
	reply := c.routed.Add(s.between(200*time.Millisecond, 1500*time.Millisecond))
	switch draw := s.IntN(100); {
	case draw < 10:
		c.release, c.cause = reply, userBusy
		if again := reply.Add(s.between(time.Second/2, 4*time.Second)); s.percent(60) && again.Sub(Opening) < s.Length {
			s.at(again, func() { s.place(parties, again) })
		}
	case draw < 20:
		c.alert, c.release = reply, reply.Add(s.between(time.Second, 25*time.Second))
	case draw < 25:
		c.alert, c.release, c.cause = reply, reply.Add(40*time.Second), noAnswer
	default:
		c.alert, c.answer = reply, reply.Add(s.between(time.Second, 15*time.Second))
		c.release = c.answer.Add(time.Second + s.about(time.Minute))
		if c.calling == dialler && s.Message != 0 {
			c.release = c.answer.Add(s.Message)
		}
	}
	s.signal(&c)
	for _, recorded := range s.plant(c) {
		if recorded.isAnswered() && (s.Records == Events || s.Records == Advantage800) {
			s.at(recorded.answer, func() { s.recorder.answered(&recorded) })
		}
		if recorded.failed != 0 && s.Records == Events {
			s.at(recorded.routed, func() { s.recorder.rerouted(&recorded) })
		}
		s.at(recorded.release, func() { s.recorder.released(&recorded) })
	}
}

// signal arranges the messages of a call's legs.
func (s *simulation) signal(c *call) {
	incoming := leg{s, origin, tandem, &s.in, s.Legs != Outgoing, ss7.Call{Variant: mtp3.ANSI, CIC: c.in, Calling: c.calling, Called: c.dialled, Name: c.name}}
	outgoing := leg{s, tandem, destination, &s.out, s.Legs != Incoming, incoming.Call}
	outgoing.CIC, outgoing.Called = c.out, c.sent
	incoming.signal(c, c.setup, 0)
	outgoing.signal(c, c.routed, transit)
	if c.failed != 0 {
		outgoing.CIC = c.failed
		outgoing.signal(&call{release: c.routed, cause: noCircuit}, c.setup, transit)
	}
}

type leg struct {
	*simulation
	from, to int
	trunks   *trunks
	captured bool
	ss7.Call
}

// signal sends forward messages late by the delay, and backward ones early.
func (l leg) signal(c *call, setup time.Time, delay time.Duration) {
	forward := func(at time.Time, m ss7.Message) { l.message(at.Add(delay), l.from, l.to, m) }
	backward := func(at time.Time, m ss7.Message) { l.message(at.Add(-delay), l.to, l.from, m) }
	forward(setup, l.IAM())
	if !c.alert.IsZero() {
		backward(c.alert, l.ACM())
	}
	if c.isAnswered() {
		backward(c.answer, l.ANM())
	}
	release, confirm := backward, forward
	if c.cause == normalClearing {
		release, confirm = forward, backward
	}
	free := c.release.Add(confirmation + 2*delay)
	release(c.release, l.REL(c.cause))
	confirm(free, l.RLC())
	l.at(free.Add(2*delay), func() { l.trunks.free = append(l.trunks.free, l.CIC) })
}

func (l leg) message(at time.Time, from, to int, m ss7.Message) {
	if since := at.Sub(Opening); l.captured && lateStart <= since && since <= l.Length {
		signal := ss7.Send(mtp3.ANSI, from, to, m)
		signal.Time = at
		l.at(at, func() { l.stopped = !l.send(signal) })
	}
}

// trunks are the circuits of a link.
type trunks struct {
	free  []uint16
	count uint16
}

func (t *trunks) seize() (circuit uint16) {
	if len(t.free) == 0 {
		t.count++
		return t.count
	}
	circuit, t.free = t.free[len(t.free)-1], t.free[:len(t.free)-1]
	return circuit
}

type appointment struct {
	due    time.Duration
	serial int
	do     func()
}

// agenda is a heap, with what is due first on top.
type agenda []appointment

func (a agenda) Len() int      { return len(a) }
func (a agenda) Swap(i, j int) { a[i], a[j] = a[j], a[i] }

func (a agenda) Less(i, j int) bool {
	return a[i].due < a[j].due || a[i].due == a[j].due && a[i].serial < a[j].serial
}

func (a *agenda) Push(next any) { *a = append(*a, next.(appointment)) }

func (a *agenda) Pop() any {
	last := (*a)[len(*a)-1]
	*a = (*a)[:len(*a)-1]
	return last
}
