package vectors

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/cdrscope/cdrscope/corpus/billing"
	"github.com/cdrscope/cdrscope/dissect/cdb"
	"github.com/cdrscope/cdrscope/dissect/mtp3"
	"github.com/cdrscope/cdrscope/rules"
)

// A mediation system's log has a row for each call.
const (
	startColumn    = "call.start"
	answerColumn   = "call.answer"
	endColumn      = "call.end"
	talkColumn     = "call.duration"
	callerColumn   = "call.calling"
	dialedAsColumn = "call.dialed"
	calleeColumn   = "call.called"
	nameColumn     = "call.name"
	reasonColumn   = "call.cause"
	routeInColumn  = "call.route_in"
	routeOutColumn = "call.route_out"
)

// The requirements that a mediation system and a switch share.
const (
	readsCalling rules.ID = "terminal.calling-number"
	readsCalled  rules.ID = "terminal.called-number"
	readsName    rules.ID = "terminal.calling-name"
)

const (
	readsStart    rules.ID = "terminal.iam-received"
	readsAnswer   rules.ID = "terminal.anm-received"
	readsEnd      rules.ID = "terminal.first-rel"
	readsRouteIn  rules.ID = "terminal.originating-trunk-group"
	readsRouteOut rules.ID = "terminal.terminating-trunk-group"

	elementOrder   rules.ID = "terminal.element-order"
	unknownElement rules.ID = "terminal.unknown-element"
	unknownBlock   rules.ID = "terminal.unknown-block"
	joinsBlocks    rules.ID = "terminal.call-reference"
	unansweredCall rules.ID = "terminal.unanswered"
	longCall       rules.ID = "terminal.long-call"
	interimBlock   rules.ID = "terminal.interim"
	deselected     rules.ID = "terminal.deselected"
	interrupted    rules.ID = "terminal.interrupted"
	otherBlocks    rules.ID = "terminal.other-blocks"

	customerBlock cdb.BlockType = 1950
	customerTag   cdb.Tag       = 5950
)

// The causes of Q.850 that the calls end with.
const unallocatedNumber, normalClearing, userBusy, noAnswer, noCircuit, interworking = 1, 16, 17, 19, 34, 127

// billingSuite is for a mediation system. The guide says nothing of what one does
// with a damaged file, so the stimulus is a sound one. Nor does it order the calls.
func billingSuite(o Options) *suite {
	tag := func(seconds, milliseconds cdb.Tag) string {
		if o.Timepoints == Seconds {
			return tagClause(seconds)
		}
		return tagClause(milliseconds)
	}
	duties := slices.DeleteFunc(rowDuties("CDB Message Format"), func(r Requirement) bool { return r.ID == RowOrder })
	duties = append(duties, []Requirement{
		similarDuty("CDB Message Format"),
		{elementOrder, "CDB Message Format", "Elements are found by their tags, in whatever order they come."},
		{unknownElement, "Tag Values", "A customer's element is passed over by its length, and its block is kept."},
		{unknownBlock, "Tag Values", "A customer's block is passed over by its length."},
		{joinsBlocks, tagClause(cdb.CallReference), "Blocks are of one call if the whole of their reference is the same, however calls overlap."},
		{unansweredCall, "Table 1-1", "A call that was never answered is kept, with no talk time."},
		{longCall, "Table 1-11", "A 1060 neither ends its call nor is another."},
		{interimBlock, tagClause(cdb.Interim), "An interim block does not end its call, which is kept once."},
	}...)
	if o.Mode == Events {
		duties = append(duties, []Requirement{
			{deselected, "Table 1-7", "A 1020 neither ends its call nor gives it its route or its cause."},
			{interrupted, "Table 1-10", "A 1050 ends its call, at the crash timepoint."},
			{otherBlocks, "Table 1-1", "A maintenance block or a query's is no call, and changes none."},
		}...)
	}
	return &suite{
		version: 3, document: "Cisco Billing Guide,", duties: duties, delivery: billingDelivery(o),
		columns: []field{
			logs(startColumn, Time, "time of the IAM", tag(cdb.SetupTime, cdb.IAMReceived)).under(readsStart).key(),
			logs(answerColumn, Time, "time of the answer", tag(cdb.AnswerTime, cdb.ANMReceived)).under(readsAnswer).key(),
			logs(endColumn, Time, "time of the release", tag(cdb.ReleaseTime, cdb.FirstREL)).under(readsEnd).key(),
			logs(talkColumn, Integer, "duration", tagClause(cdb.AnswerTime)),
			logs(callerColumn, Digits, "calling number", tagClause(cdb.CallingNumber)).under(readsCalling).key(),
			logs(dialedAsColumn, Digits, "dialed number", tagClause(cdb.DialedNumber)).key(),
			logs(calleeColumn, Digits, "called number", tagClause(cdb.CalledNumber)).under(readsCalled).key(),
			logs(nameColumn, Text, "calling name", tagClause(cdb.CallingName)).under(readsName),
			logs(reasonColumn, Integer, "cause", tagClause(billing.Reason(0, 0).In(o.Variant == mtp3.ITU).Tag)),
			logs(routeInColumn, Integer, "originating trunk group", tagClause(cdb.OriginatingTrunkGroup)).under(readsRouteIn),
			logs(routeOutColumn, Integer, "terminating trunk group", tagClause(cdb.TerminatingTrunkGroup)).under(readsRouteOut),
		},
		build: buildBilling,
	}
}

func tagClause(tag cdb.Tag) string { return fmt.Sprintf("description of tag %d", uint16(tag)) }

func billingDelivery(o Options) string {
	blocks := "1060 and 1110"
	if o.Mode == Events {
		blocks = "1010 to 1080"
	}
	return fmt.Sprintf(`stimulus.bin is a whole billing file, with its header and footer. Nothing plays it
down a line: copy it, in binary mode, to where the mediation system collects the
controller's files, under a name of the form that the system expects.

The controller writes blocks %s, %s elements and timepoints in %s.
Join each call's blocks, and log one row for the call, answered or not, in any order.
Its duration is from the answer to the release, in whole seconds, rounded either way.`, blocks, strings.ToUpper(o.Variant.String()), o.Timepoints)
}

func buildBilling(b *builder) {
	b.now = b.now.AddDate(8, 0, 0) // when the release in the header was current
	m := &mediation{builder: b, Options: b.set.Options, sequence: b.Uint32N(1 << 16)}
	m.sendBlock(billing.Header(b.now))
	m.ordinary()
	m.numbers()
	m.names()
	m.routesAndCauses()
	m.similarCalls()
	m.overlappingCalls()
	if m.Mode == Events {
		m.events()
	}
	m.structure()
	m.times()
	m.ordinary()
	m.sendBlock(billing.Footer(b.tick(), m.blocks+1))
}

// accepts plays an ordinary call that has been changed.
func (m *mediation) accepts(requirement rules.ID, about string, change func(*billedCall)) {
	c := m.call(requirement, about)
	change(c)
	m.playCalls(c)
}

func (m *mediation) ordinary() { m.playCalls(m.call(MissingRow, "an ordinary call")) }

func (m *mediation) numbers() {
	const longest = 96
	m.accepts(readsCalling, "a call with no calling number", func(c *billedCall) { c.calling, c.name = "", "" })
	m.accepts(readsCalled, "a call to 611", func(c *billedCall) { c.dialed = "611" })
	m.accepts(readsCalled, "a call whose numbers have 1 digit", func(c *billedCall) { c.calling, c.dialed, c.called = "7", "0", "9" })
	for first := range 10 {
		for _, length := range []int{8 + 2*first, longest} {
			m.accepts(readsCalling, fmt.Sprintf("a call whose calling number has %d digits and opens with %d", length, first), func(c *billedCall) {
				c.calling, c.dialed, c.called = digitRun(first, length), digitRun((first+3)%10, length), digitRun((first+6)%10, length)
			})
		}
	}
}

func (m *mediation) names() {
	m.accepts(readsName, "a call with no name", func(c *billedCall) { c.name = "" })
	for _, name := range slices.Concat(namesOfEachLength(), graphicNames()) {
		m.accepts(readsName, fmt.Sprintf("a call with the name %q", name), func(c *billedCall) { c.name = name })
	}
}

func (m *mediation) routesAndCauses() {
	groupBits := 14
	if m.Variant == mtp3.ITU {
		groupBits = 12
	}
	groups := append(bitPatterns(groupBits), 1, 256, 1<<groupBits)
	for i, group := range groups {
		onward := groups[(i+1)%len(groups)]
		m.accepts(readsRouteIn, fmt.Sprintf("a call from trunk group %d to %d", group, onward), func(c *billedCall) {
			c.in.Group, c.out.Group = uint16(group), uint16(onward)
		})
	}
	// These causes of Q.850 set and reset each bit, and tell any two bits apart.
	for _, cause := range []uint8{27, 42, 57, 79, 85, 102, interworking} {
		m.accepts(reads(reasonColumn), fmt.Sprint("a call with cause ", cause), func(c *billedCall) { c.cause = cause })
	}
	for _, cause := range []uint8{unallocatedNumber, normalClearing, userBusy, noAnswer, noCircuit, interworking} {
		m.accepts(unansweredCall, fmt.Sprint("a call that was never answered, with cause ", cause), func(c *billedCall) { c.fail(cause) })
	}
}

// similarCalls defeats any way of spotting duplicates that does not go by the reference.
func (m *mediation) similarCalls() {
	first := m.call(MissingRow, "an ordinary call")
	m.playCalls(first)
	m.accepts(similarMessages, "a second call between the same numbers", func(again *billedCall) {
		again.parties, again.in, again.out = first.parties, first.in, first.out
		again.talk(first.release.Sub(first.answer))
	})
	for _, difference := range []struct {
		what   string
		change func(*billedCall)
	}{
		{"caller", func(c *billedCall) { c.calling = m.subscriber() }},
		{"number dialed", func(c *billedCall) { c.dialed, c.called = m.subscriber(), m.subscriber() }},
		{"release", func(c *billedCall) { c.release = c.release.Add(7 * time.Second) }},
		{"trunk groups", func(c *billedCall) { c.in.Group, c.out.Group = c.in.Group+1, c.out.Group+1 }},
	} {
		about := " of two calls at the same instant that differ only in their " + difference.what
		one := m.call(similarMessages, "the first"+about)
		other := *one
		m.sequence++
		other.About, other.sequence, other.in.Member, other.out.Member = "the second"+about, m.sequence, one.in.Member+1, one.out.Member+1
		difference.change(&other)
		m.playCalls(one, &other)
	}
}

// overlappingCalls has pairs that are up at once, with references that differ in one place.
func (m *mediation) overlappingCalls() {
	pair := func(difference string, nested bool, change func(one, other *billedCall)) {
		about := " of two calls that are up at once, whose references differ only in " + difference
		one := m.call(joinsBlocks, "the first"+about)
		other := m.call(joinsBlocks, "the second"+about)
		one.talk(10 * time.Minute)
		if nested {
			other.talk(5 * time.Minute)
		} else {
			other.talk(15 * time.Minute)
		}
		change(one, other)
		m.playCalls(one, other)
	}
	for octet := range 4 {
		pair(fmt.Sprint("octet ", 8-octet), octet%2 == 0, func(one, other *billedCall) {
			m.sequence = one.sequence + 1<<(octetBits*octet)
			other.began, other.sequence = one.began, m.sequence
		})
	}
	pair("their time", false, func(one, other *billedCall) { other.sequence = one.sequence })
	m.accepts(interimBlock, "a call with an interim block", func(c *billedCall) { c.interim = true })
}

func (m *mediation) events() {
	for tries := 1; tries <= 2; tries++ {
		m.accepts(deselected, fmt.Sprintf("a call that was answered on route %d", tries+1), func(c *billedCall) { m.reroute(c, tries) })
		m.accepts(deselected, fmt.Sprintf("a call that met a busy line on route %d", tries+1), func(c *billedCall) {
			c.fail(userBusy)
			m.reroute(c, tries)
		})
	}
	m.accepts(interrupted, "a call that was interrupted", func(c *billedCall) { c.interrupt() })
	m.accepts(interrupted, "a long call that was interrupted", func(c *billedCall) {
		c.talk(longCallTime + time.Hour)
		c.interrupt()
	})
	m.accepts(otherBlocks, "a call that made a query", func(c *billedCall) { c.queried = true })
	m.sendBlock(m.maintenance())
	m.accepts(otherBlocks, "the call after a maintenance block", func(*billedCall) {})
}

func (m *mediation) structure() {
	const opening, long = 4, 300 // the mandatory elements, and a length that needs both its octets
	rearranged := func(requirement rules.ID, about string, arrange func([]billing.Element) []billing.Element) {
		m.accepts(requirement, about, func(c *billedCall) { c.arrange, c.Trap = arrange, callerColumn })
		m.ordinary()
	}
	rearranged(elementOrder, "a call with its optional elements in reverse order", func(e []billing.Element) []billing.Element {
		slices.Reverse(e[opening:])
		return e
	})
	rearranged(elementOrder, "a call whose blocks open with element 5000", func(e []billing.Element) []billing.Element {
		return slices.Concat(e[opening-1:opening], e[:opening-1], e[opening:])
	})
	rearranged(unknownElement, "a call with a customer's element of 300 octets", func(e []billing.Element) []billing.Element {
		return slices.Insert(e, opening, billing.Octets(customerTag, slices.Repeat([]byte{0xA5}, long)...))
	})
	rearranged(unknownElement, "a call with customers' elements that quote a calling number", func(e []billing.Element) []billing.Element {
		quoted := billing.Encode(billing.Block{Elements: []billing.Element{billing.Text(cdb.CallingNumber, m.subscriber())}})[cdb.HeaderSize:]
		return append(slices.Insert(e, opening, billing.Octets(customerTag, quoted...)), billing.Octets(customerTag+1, quoted...))
	})

	quoted := m.call(unknownBlock, "a call that was only quoted inside a customer's block")
	var content []byte
	for _, b := range m.blocksOf(quoted) {
		content = b.AppendTo(content)
	}
	m.now = quoted.release
	m.sendBlock(m.call(unknownBlock, "").block(customerBlock, m.now, billing.Octets(customerTag, content...)).Block)
	quoted.Outcome = Drop
	m.add(m.describe(quoted))
	m.accepts(unknownBlock, "the call after a customer's block", func(*billedCall) {})
}

// times runs on from December into March of a leap year.
func (m *mediation) times() {
	const durationBits = 18
	for _, milliseconds := range append(bitPatterns(9), 0, 512, 999) {
		fraction := time.Duration(milliseconds) * time.Millisecond
		m.accepts(readsStart, fmt.Sprintf("a call whose times are %d ms past a second", milliseconds), func(c *billedCall) {
			for _, at := range []*time.Time{&c.setup, &c.answer, &c.release} {
				*at = at.Truncate(time.Second).Add(fraction)
			}
		})
	}
	for _, seconds := range append(bitPatterns(durationBits), 0, 1) {
		m.accepts(reads(talkColumn), fmt.Sprintf("a call of %d s", seconds), func(c *billedCall) { c.talk(time.Duration(seconds) * time.Second) })
	}
	m.accepts(longCall, "a call of more than twice the long-call time", func(c *billedCall) { c.talk(2*longCallTime + time.Minute) })
	m.accepts(reads(talkColumn), "a call that rang for five minutes", func(c *billedCall) {
		c.answer, c.release = c.answer.Add(5*time.Minute), c.release.Add(5*time.Minute)
	})
	for _, midnight := range []time.Time{time.Date(2008, time.February, 29, 0, 0, 0, 0, time.UTC), time.Date(2008, time.March, 1, 0, 0, 0, 0, time.UTC)} {
		m.now = midnight.Add(-2 * time.Minute)
		m.accepts(reads(talkColumn), "a call that goes on into "+midnight.Format("2 January"), func(c *billedCall) { c.talk(4 * time.Minute) })
	}
}
