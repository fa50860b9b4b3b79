package billing

import (
	"bufio"
	"fmt"
	"io"
	"iter"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/cdrscope/cdrscope/dissect/cdb"
)

var opening = time.Date(2008, time.March, 11, 14, 0, 0, 0, time.UTC)

// Call is one call, which can be written in either way of recording.
type Call struct {
	Sequence        uint32 // makes its identifiers
	Calling, Called string
	Name            string // may be empty
	// Alert and Answer are zero for a call that did not get so far.
	Setup, Alert, Answer, Release time.Time

	Cause                    uint8 // from Q.850
	CalledReleased           bool  // rather than the caller
	Originating, Terminating Circuit
	// ITU chooses the ITU signalling elements rather than the ANSI ones.
	ITU bool
}

// Circuit is a trunk group and a member of it.
type Circuit struct{ Group, Member uint16 }

// The Q.850 causes of the generated calls.
const (
	unallocatedNumber = 1
	normalClearing    = 16
	userBusy          = 17
	noAnswer          = 19
	noCircuit         = 34
)

// Calls yields conformant ANSI calls without end: most of them answered, the
// others abandoned, unanswered, busy or refused.
func Calls(seed uint64) iter.Seq[Call] {
	return func(yield func(Call) bool) {
		random, now := rand.New(rand.NewPCG(seed, 0)), opening
		for sequence := 1 + random.Uint32N(1<<16); ; sequence++ {
			now = now.Add(upTo(random, 8*time.Second))
			if !yield(drawCall(random, sequence, now)) {
				return
			}
		}
	}
}

func upTo(random *rand.Rand, most time.Duration) time.Duration {
	return time.Duration(random.Int64N(most.Milliseconds())) * time.Millisecond
}

func drawCall(random *rand.Rand, sequence uint32, setup time.Time) Call {
	pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
	number := func() string { return fmt.Sprintf("%s55501%02d", pick("416", "514", "613", "905"), random.IntN(100)) }
	circuit := func(firstGroup int) Circuit {
		return Circuit{uint16(firstGroup + random.IntN(4)), uint16(1 + random.IntN(24))}
	}
	call := Call{
		Sequence: sequence, Calling: number(), Called: number(), Name: pick("FRONT DESK", "MAPLE BAKERY", "CITY LIBRARY", "WIRELESS CALLER"),
		Setup: setup, Cause: normalClearing, Originating: circuit(1100), Terminating: circuit(2200),
	}
	reply := setup.Add(200*time.Millisecond + upTo(random, time.Second))
	switch random.IntN(10) {
	case 0:
		call.Release, call.CalledReleased = reply, true
		call.Cause = []uint8{userBusy, userBusy, unallocatedNumber, noCircuit}[random.IntN(4)]
	case 1:
		call.Alert, call.Release = reply, reply.Add(time.Second+upTo(random, 30*time.Second))
	case 2:
		call.Alert, call.Release, call.Cause, call.CalledReleased = reply, reply.Add(2*time.Minute), noAnswer, true
	default:
		call.Alert, call.Answer = reply, reply.Add(time.Second+upTo(random, 15*time.Second))
		call.Release, call.CalledReleased = call.Answer.Add(time.Second+upTo(random, 5*time.Minute)), random.IntN(3) == 0
	}
	return call
}

// Block returns a block of the call with only the mandatory elements, made at
// the given time.
func (c Call) Block(kind cdb.BlockType, made time.Time) Block {
	const restOfGUID = "\xef\x73\x11\xdc\x80\x00\x02\x00\x5e\x00\x53\x01" // version 1, and a locally assigned node
	return Opening(kind, made, Reference(c.Setup, c.Sequence), Octets(cdb.Correlator, append(be.AppendUint32(nil, c.Sequence), restOfGUID...)...))
}

// endOfCallElements is how many elements a generated end-of-call block has.
const endOfCallElements = 30

// EndOfCall returns the call as one block. If the call has a name, the block
// has 30 elements: routing details stand in for timepoints that it never reached.
func (c Call) EndOfCall() Block {
	b := c.Block(cdb.EndOfCall, c.Release)
	b.Elements = c.appendRelease(c.appendSetup(slices.Grow(b.Elements, endOfCallElements)))
	for _, detail := range []Element{
		Text(cdb.ChargedNumber, c.Calling), Text(4095, "rl-metro"), Text(4096, "rt-metro-1"),
		Integer(4068, uint64(c.Originating.Member)), Integer(4072, uint64(c.Terminating.Member)),
	} {
		if len(b.Elements) < endOfCallElements {
			b.Elements = append(b.Elements, detail)
		}
	}
	return b
}

// Events returns the call as a controller that records events writes it: 1010
// and 1040 if it was answered, and otherwise 1030.
func (c Call) Events() []Block {
	if c.Answer.IsZero() {
		return []Block{c.Block(cdb.Aborted, c.Release).Plus(c.appendRelease(c.appendSetup(nil))...)}
	}
	return []Block{
		c.Block(cdb.Answered, c.Answer).Plus(c.appendSetup(nil)...),
		c.Block(cdb.Released, c.Release).Plus(c.appendRelease(nil)...),
	}
}

// transit is how long a message takes through the switch.
const transit = 4 * time.Millisecond

func (c Call) appendSetup(elements []Element) []Element {
	const ordinarySubscriber, nationalNumber = 10, 3
	companding, pointCode := byte(0xA2), uint64(245<<16|16<<8|1) // mu-law, 245-16-1
	if c.ITU {
		companding, pointCode = 0xA3, 2<<11|16<<3|1 // A-law, 2-16-1
	}
	elements = AppendRelay(elements, cdb.IAMReceived, c.Setup, transit)
	elements = AppendRelay(elements, cdb.ACMReceived, c.Alert, transit)
	elements = AppendRelay(elements, cdb.ANMReceived, c.Answer, transit)
	elements = append(elements,
		Integer(cdb.OriginatingTrunkGroup, uint64(c.Originating.Group)), Integer(cdb.OriginatingMember, uint64(c.Originating.Member)),
		Text(cdb.CallingNumber, c.Calling), Text(cdb.DialedNumber, c.Called), Text(cdb.CalledNumber, c.Called),
		Integer(cdb.TerminatingTrunkGroup, uint64(c.Terminating.Group)), Integer(cdb.TerminatingMember, uint64(c.Terminating.Member)),
		Integer(4034, pointCode),
		Octets(2000, ordinarySubscriber).In(c.ITU), Octets(2001, 0x80, 0x90, companding).In(c.ITU),
		Octets(2003, nationalNumber).In(c.ITU), Octets(2007, nationalNumber).In(c.ITU))
	if c.Name != "" {
		elements = append(elements, Text(cdb.CallingName, c.Name))
	}
	return elements
}

func (c Call) appendRelease(elements []Element) []Element {
	const confirmation = 60 * time.Millisecond
	source := byte(0)
	if c.CalledReleased {
		source = 1
	}
	elements = AppendRelay(elements, cdb.FirstREL, c.Release, transit)
	elements = AppendRelay(elements, cdb.RLCReceived, c.Release.Add(confirmation), transit)
	return append(elements, Octets(cdb.ReleaseSource, source), Reason(0, c.Cause).In(c.ITU))
}

// Write writes a conformant file: a header, so many end-of-call blocks of 30
// elements each, and a footer.
func Write(w io.Writer, seed uint64, calls int) error {
	out := bufio.NewWriter(w) // it keeps the first error for Flush
	out.Write(Encode(Header(opening)))
	closed, written := opening, 0
	for call := range Calls(seed) {
		if written == calls {
			break
		}
		if _, err := out.Write(call.EndOfCall().AppendTo(out.AvailableBuffer())); err != nil {
			return err
		}
		written++
		if call.Release.After(closed) {
			closed = call.Release
		}
	}
	out.Write(Encode(Footer(closed.Add(time.Second), calls+2)))
	return out.Flush()
}

// Take returns the first calls that a seed gives.
func Take(seed uint64, count int) []Call {
	calls := make([]Call, 0, count)
	for call := range Calls(seed) {
		if len(calls) == count {
			break
		}
		calls = append(calls, call)
	}
	return calls
}

// Upgrade returns the file of a quarter of an hour, in which one trunk group begins to send long names.
func Upgrade() []byte {
	const seed, calls, upgradedGroup = 6, 240, 1102
	var blocks []Block
	for _, call := range Take(seed, calls) {
		if call.Originating.Group == upgradedGroup && call.Setup.After(opening.Add(8*time.Minute)) && call.Name != "FRONT DESK" {
			call.Name += " OF OTTAWA"
		}
		blocks = append(blocks, call.EndOfCall().Without(cdb.ChargedNumber, 4095, 4096, 4068, 4072))
	}
	return File(blocks...)
}
