package day

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/cdrscope/cdrscope/corpus/billing"
	"github.com/cdrscope/cdrscope/corpus/feed"
	"github.com/cdrscope/cdrscope/corpus/ss7"
	"github.com/cdrscope/cdrscope/dissect/adv800"
	"github.com/cdrscope/cdrscope/dissect/cdb"
	"github.com/cdrscope/cdrscope/dissect/cms"
	"github.com/cdrscope/cdrscope/dissect/mtp3"
)

// recorder writes the switch's records, by its own clock.
type recorder struct {
	Day
	out    io.Writer
	blocks int
	latest time.Time
}

func (r *recorder) isBilling() bool { return r.Records == EndOfCall || r.Records == Events }

func (r *recorder) open() {
	r.latest = r.clock(Opening, Opening)
	switch {
	case r.isBilling():
		r.write(billing.Header(r.latest))
	case r.Records == Table:
		fmt.Fprintln(r.out, "Start time,A number,B number,Caller name,Disposition,Duration (s),Release cause")
	default:
		r.out.Write(feed.Heartbeats(3))
	}
}

func (r *recorder) close() {
	if r.isBilling() {
		r.write(billing.Footer(r.latest.Add(time.Second), r.blocks+1))
	}
}

func (r *recorder) write(block billing.Block) {
	block.Elements = slices.DeleteFunc(block.Elements, func(e billing.Element) bool { return len(e.Value) == 0 })
	r.out.Write(billing.Encode(block))
	r.blocks++
}

// timed returns a call as the switch's clock has it.
func (r *recorder) timed(c *call) *call {
	own := *c
	for _, at := range []*time.Time{&own.setup, &own.routed, &own.alert, &own.answer, &own.release} {
		*at = r.clock(*at, c.setup)
	}
	if own.release.After(r.latest) {
		r.latest = own.release
	}
	return &own
}

func (r *recorder) rerouted(c *call) {
	c = r.timed(c)
	r.write(billed(c).Block(cdb.Deselected, c.routed).Plus(pointCodes()...).
		Plus(billing.Time(cdb.IAMReceived, c.setup), billing.Time(cdb.FirstREL, c.routed), billing.Reason(0, noCircuit)))
}

func (r *recorder) answered(c *call) {
	c = r.timed(c)
	if r.Records == Events {
		r.write(billed(c).Events()[0].With(r.legs(c)...))
		return
	}
	m := progress(c)
	m.Type, m.Time, m.Duration = adv800.CallAnswered, c.answer, uint16(wholeSeconds(c.alert, c.answer))
	r.out.Write(m.Datagram())
}

func (r *recorder) released(c *call) {
	c = r.timed(c)
	switch {
	case r.Records == EndOfCall:
		r.write(billed(c).EndOfCall().With(r.legs(c)...))
	case r.Records == Events && c.isAnswered():
		r.write(billed(c).Events()[1])
	case r.Records == Events:
		r.write(billed(c).Events()[0].With(r.legs(c)...))
	case r.Records == Table:
		r.writeRow(c)
	case r.Records == Advantage800:
		r.out.Write(lastProgress(c).Datagram())
	default:
		r.out.Write(detail(c).Datagram())
	}
}

func billed(c *call) billing.Call {
	return billing.Call{
		Sequence: c.sequence, Calling: c.calling, Called: c.dialled, Name: c.name,
		Setup: c.setup, Alert: c.alert, Answer: c.answer, Release: c.release, Cause: c.cause, CalledReleased: c.cause != normalClearing,
		Originating: billing.Circuit{Group: 1100, Member: c.in}, Terminating: billing.Circuit{Group: 2200, Member: c.out},
	}
}

func pointCodes() (elements []billing.Element) {
	const ingressOPC cdb.Tag = 4034 // then its DPC, and the same two for the egress
	for i, node := range []int{origin, tandem, tandem, destination} {
		elements = append(elements, billing.Integer(ingressOPC+cdb.Tag(i), uint64(ss7.Switch(mtp3.ANSI, node))))
	}
	return elements
}

func (r *recorder) legs(c *call) []billing.Element {
	const ingressChannel, egressChannel, perSpan = 4068, 4072, 24
	in, out := uint64(c.in), uint64(c.out)
	if r.OwnChannels {
		in, out = 1+(in+5)%perSpan, 1+(out+5)%perSpan
	}
	return append(pointCodes(), billing.Integer(ingressChannel, in), billing.Integer(egressChannel, out), billing.Text(cdb.CalledNumber, c.sent))
}

// wholeSeconds is how a switch that counts only seconds times an interval.
func wholeSeconds(from, to time.Time) int64 { return to.Unix() - from.Unix() }

func (r *recorder) writeRow(c *call) {
	disposition, seconds := "NO ANSWER", int64(0)
	if c.isAnswered() {
		disposition, seconds = "ANSWERED", wholeSeconds(c.answer, c.release)
	} else if c.cause == userBusy {
		disposition = "BUSY"
	}
	calling := "anonymous"
	if c.calling != "" {
		calling = "+1" + c.calling
	}
	fmt.Fprintf(r.out, "%s,%s,+1%s,%s,%s,%d,%d\n", c.setup.Format(time.DateTime), calling, c.dialled, c.name, disposition, seconds, c.cause)
}

func progress(c *call) feed.CallProgress {
	return feed.CallProgress{CIN: c.sequence, Dialed: c.dialled, Originating: cmp.Or(c.calling, "613"), Conversion: c.sent, Flags: adv800.DurationValid}
}

func lastProgress(c *call) feed.CallProgress {
	m := progress(c)
	m.Time = c.release
	switch {
	case c.isAnswered():
		m.Type, m.Duration = adv800.CallReleased, uint16(wholeSeconds(c.answer, c.release))
	case c.alert.IsZero():
		m.Type, m.Flags = adv800.CallIncomplete, 0
	default:
		m.Type, m.Duration = adv800.CallNotAnswered, uint16(wholeSeconds(c.alert, c.release))
	}
	return m
}

func detail(c *call) feed.CallDetail {
	const directDistanceDial = 6
	m := feed.CallDetail{Code: directDistanceDial, Type: cms.TerminatingCall, Connect: c.setup, Originating: c.calling, Dialed: c.dialled, Terminating: c.sent}
	m.Elapsed = int32(wholeSeconds(c.setup, c.release))
	m.Ring = m.Elapsed
	if c.isAnswered() {
		m.Answered, m.Ring = cms.Yes, int32(wholeSeconds(c.setup, c.answer))
	}
	return m
}
