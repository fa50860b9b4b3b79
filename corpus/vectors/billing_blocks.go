package vectors

import (
	"slices"
	"time"

	"github.com/cdrscope/cdrscope/corpus/billing"
	"github.com/cdrscope/cdrscope/dissect/cdb"
	"github.com/cdrscope/cdrscope/dissect/mtp3"
	"github.com/cdrscope/cdrscope/rules"
)

// longCallTime is how often a controller writes a 1060, unless it is set otherwise.
const longCallTime = 6 * time.Hour

// mediation builds the cases of a billing file.
type mediation struct {
	*builder
	Options
	sequence uint32
	blocks   int
}

// parties are a call's numbers. No two are the same, so that a log shows which it took.
type parties struct{ calling, charged, outgoingCalling, dialed, called, name string }

// billedCall is a case, and what its blocks say.
type billedCall struct {
	Case
	parties
	began    time.Time // the time in its reference
	sequence uint32

	// setup, alert and answer are when each message was received; the last two may be zero.
	setup, alert, answer, release time.Time
	// transit is how much later each was sent on, which may be in another second.
	transit time.Duration

	cause, location uint8
	in, out         billing.Circuit
	tried           []billing.Circuit // the circuits that were given up

	interim, interrupted, queried bool
	// arrange, if not nil, changes the elements of each block.
	arrange func([]billing.Element) []billing.Element
}

// call draws an ordinary answered call.
func (m *mediation) call(requirement rules.ID, about string) *billedCall {
	const locations = 6 // of Q.850, from the user to the remote private network
	between := func(least, most int) time.Duration {
		return time.Duration(1000*least+m.IntN(1000*(most-least))) * time.Millisecond
	}
	circuit := func(firstGroup int) billing.Circuit {
		return billing.Circuit{Group: uint16(firstGroup + m.IntN(100)), Member: uint16(1 + m.IntN(23))}
	}
	m.sequence++
	c := &billedCall{Case: Case{Outcome: Accept, Requirement: requirement, About: about}, began: m.tick(), sequence: m.sequence,
		parties: parties{m.subscriber(), m.subscriber(), m.subscriber(), m.tollFree(), m.subscriber(), m.name()},
		cause:   normalClearing, location: uint8(m.IntN(locations)), in: circuit(1100), out: circuit(2200), transit: between(0, 1)}
	c.setup = c.began.Add(between(0, 2))
	c.alert = c.setup.Add(between(4, 5))
	c.answer = c.alert.Add(between(2, 20))
	c.talk(between(3, 200))
	return c
}

func (c *billedCall) talk(duration time.Duration) { c.release = c.answer.Add(duration) }

// fail ends the call where it would have been answered.
func (c *billedCall) fail(cause uint8) {
	c.answer, c.release, c.cause = time.Time{}, c.answer, cause
	if cause != normalClearing && cause != noAnswer {
		c.alert = time.Time{}
	}
}

// interrupt ends the call with no release. A crash timepoint is in whole seconds.
func (c *billedCall) interrupt() { c.interrupted, c.release = true, c.release.Truncate(time.Second) }

func (m *mediation) reroute(c *billedCall, tries int) {
	c.Trap = routeOutColumn
	for range tries {
		c.tried = append(c.tried, billing.Circuit{Group: uint16(3300 + m.IntN(100)), Member: 1})
	}
}

// describe gives a call's case its values, as exact as the timepoints are.
func (m *mediation) describe(c *billedCall) Case {
	unit, layout := time.Millisecond, "2006-01-02T15:04:05.000Z"
	if m.Timepoints == Seconds {
		unit, layout = time.Second, time.RFC3339
	}
	described := c.Case
	described.Joined = slices.Contains([]rules.ID{longCall, interimBlock, deselected, otherBlocks}, c.Requirement)
	described.Values = Values{startColumn: c.setup.Format(layout), answerColumn: "", endColumn: c.release.Format(layout), talkColumn: "",
		callerColumn: c.calling, dialedAsColumn: c.dialed, calleeColumn: c.called, nameColumn: c.name,
		reasonColumn: decimal(c.cause), routeInColumn: decimal(c.in.Group), routeOutColumn: decimal(c.out.Group)}
	if c.interrupted {
		described.Values[reasonColumn] = ""
	}
	if c.answer.IsZero() {
		described.Also = Values{talkColumn: "0"}
		return described
	}
	// The guide does not say how a duration is rounded.
	talk := c.release.Truncate(unit).Sub(c.answer.Truncate(unit))
	nearest := int(talk.Round(time.Second) / time.Second)
	described.Values[answerColumn], described.Values[talkColumn] = c.answer.Format(layout), decimal(nearest)
	if rest := talk - talk.Round(time.Second); rest > 0 {
		described.Also = Values{talkColumn: decimal(nearest + 1)}
	} else if rest < 0 {
		described.Also = Values{talkColumn: decimal(nearest - 1)}
	}
	return described
}

// timedBlock is a block, and when the controller made it.
type timedBlock struct {
	billing.Block
	made time.Time
	ends *billedCall // if it is that call's last
}

// playCalls sends the calls' blocks in order of time. A case is its call's last
// block, with all that came since the case before.
func (m *mediation) playCalls(calls ...*billedCall) {
	var blocks []timedBlock
	for _, c := range calls {
		blocks = append(blocks, m.blocksOf(c)...)
	}
	slices.SortStableFunc(blocks, func(a, b timedBlock) int { return a.made.Compare(b.made) })
	for _, b := range blocks {
		m.sendBlock(b.Block)
		if b.ends != nil {
			m.add(m.describe(b.ends))
		}
		m.now = b.made.Truncate(time.Second)
	}
}

func (m *mediation) sendBlock(block billing.Block) {
	m.send(billing.Encode(block))
	m.blocks++
}

// blocksOf returns what the controller writes of a call, in order.
func (m *mediation) blocksOf(c *billedCall) (blocks []timedBlock) {
	const delay = 4 * time.Second // from an event to its block
	write := func(kind cdb.BlockType, event time.Time, elements ...[]billing.Element) {
		blocks = append(blocks, c.block(kind, event.Add(delay), slices.Concat(elements...)...))
	}
	setup, pulses := m.setupOf(c), []billing.Element{billing.Integer(cdb.PulsesReceived, 12), billing.Integer(cdb.PulsesSent, 9)}
	last, ongoing, summary := cdb.EndOfCall, slices.Concat(m.legsOf(c), pulses), setup
	if m.Mode == Events {
		last, ongoing = cdb.Aborted, pulses
	}
	if c.queried {
		const queryStart, queryEnd = 4041, 4042
		write(cdb.ExternalAccess, c.setup, []billing.Element{billing.Time(queryStart, c.setup), billing.Time(queryEnd, c.setup.Add(c.transit))})
	}
	for i, circuit := range c.tried {
		refused := c.setup.Add(time.Duration(i+1) * time.Second)
		write(cdb.Deselected, refused, m.timepoint(cdb.SetupTime, cdb.IAMReceived, c.setup, c.transit), circuits(c.in, circuit),
			m.timepoint(cdb.ReleaseTime, cdb.FirstREL, refused, 0)[:1], m.reason(c.location, noCircuit))
	}
	if m.Mode == Events && !c.answer.IsZero() {
		write(cdb.Answered, c.answer, setup)
		last, summary = cdb.Released, nil
	}
	for at := c.answer.Add(longCallTime); !c.answer.IsZero() && at.Before(c.release); at = at.Add(longCallTime) {
		write(cdb.Ongoing, at, ongoing)
	}
	release := slices.Concat(m.timepoint(cdb.ReleaseTime, cdb.FirstREL, c.release, c.transit),
		m.timepoint(cdb.ReleaseCompleteTime, cdb.RLCReceived, c.release.Add(c.transit+time.Second), c.transit/4))
	// The guide does not say whether an interim block or the last one prevails, so they agree where both speak.
	if c.interim {
		write(last, c.release, summary, release, []billing.Element{billing.Octets(cdb.Interim, 1)})
	}
	if c.interrupted {
		write(cdb.Interrupted, c.release, []billing.Element{billing.Time(cdb.CrashTime, c.release)})
	} else {
		write(last, c.release, summary, release, m.reason(c.location, c.cause), []billing.Element{billing.Octets(cdb.ReleaseSource, byte(c.sequence%2))})
	}
	blocks[len(blocks)-1].ends = c
	return blocks
}

// block opens with the mandatory elements. The correlator holds the reference, so
// that a system may join blocks by either.
func (c *billedCall) block(kind cdb.BlockType, made time.Time, elements ...billing.Element) timedBlock {
	const restOfGUID = "\x80\x00\x02\x00\x5e\x00\x53\x01" // a locally assigned node
	reference := billing.Reference(c.began, c.sequence)
	block := billing.Opening(kind, made, reference, billing.Text(cdb.Correlator, string(reference.Value)+restOfGUID)).Plus(elements...)
	if c.arrange != nil {
		block.Elements = c.arrange(block.Elements)
	}
	return timedBlock{Block: block, made: made}
}

// timepoint gives when a message was received and, in milliseconds, when it was sent on.
func (m *mediation) timepoint(seconds, received cdb.Tag, at time.Time, transit time.Duration) []billing.Element {
	if m.Timepoints == Seconds && !at.IsZero() {
		return []billing.Element{billing.Time(seconds, at)}
	}
	return billing.AppendRelay(nil, received, at, transit)
}

func circuits(in, out billing.Circuit) []billing.Element {
	return []billing.Element{
		billing.Integer(cdb.OriginatingTrunkGroup, uint64(in.Group)), billing.Integer(cdb.OriginatingMember, uint64(in.Member)),
		billing.Integer(cdb.TerminatingTrunkGroup, uint64(out.Group)), billing.Integer(cdb.TerminatingMember, uint64(out.Member)),
	}
}

// legsOf returns the part of a call's setup that a 1060 may repeat.
func (m *mediation) legsOf(c *billedCall) []billing.Element {
	elements := slices.Concat(m.timepoint(cdb.SetupTime, cdb.IAMReceived, c.setup, c.transit), m.timepoint(cdb.AlertTime, cdb.ACMReceived, c.alert, c.transit),
		m.timepoint(cdb.AnswerTime, cdb.ANMReceived, c.answer, c.transit), circuits(c.in, c.out))
	if c.calling != "" {
		elements = append(elements, billing.Text(cdb.CallingNumber, c.calling))
	}
	return append(elements, billing.Text(cdb.DialedNumber, c.dialed), billing.Text(cdb.CalledNumber, c.called))
}

func (m *mediation) setupOf(c *billedCall) []billing.Element {
	const category, outgoingCalling, ordinarySubscriber = 2000, 4084, 10
	elements := append(m.legsOf(c), billing.Text(cdb.ChargedNumber, c.charged), billing.Octets(category, ordinarySubscriber).In(m.Variant == mtp3.ITU))
	if c.calling != "" {
		elements = append(elements, billing.Text(outgoingCalling, c.outgoingCalling))
	}
	if c.name != "" {
		elements = append(elements, billing.Text(cdb.CallingName, c.name))
	}
	return elements
}

func (m *mediation) reason(location, cause uint8) []billing.Element {
	return []billing.Element{billing.Reason(location, cause).In(m.Variant == mtp3.ITU)}
}

// maintenance returns a block that says that a circuit was blocked.
func (m *mediation) maintenance() billing.Block {
	const trunkGroup, member, kind, blocked = 4017, 4018, 4032, 1
	c := m.call(otherBlocks, "")
	return c.block(cdb.Maintenance, c.began,
		billing.Integer(trunkGroup, uint64(c.out.Group)), billing.Integer(member, uint64(c.out.Member)), billing.Octets(kind, blocked)).Block
}
