package vectors

import (
	"fmt"
	"slices"
	"strings"

	"github.com/cdrscope/cdrscope/corpus/ss7"
	"github.com/cdrscope/cdrscope/dissect/isup"
	"github.com/cdrscope/cdrscope/dissect/mtp3"
	"github.com/cdrscope/cdrscope/rules"
)

const (
	cicColumn          = "isup.cic"
	callingColumn      = "isup.calling"
	calledColumn       = "isup.called"
	partyNameColumn    = "isup.party_info.name"
	presentationColumn = "isup.address_presentation_restricted_indicator"

	readsPresentation rules.ID = "terminal.presentation"
	parameterOrder    rules.ID = "terminal.parameter-order"
	unknownParameter  rules.ID = "terminal.unknown-parameter"
	nameInData        rules.ID = "terminal.name-in-data"
)

// isupSuite is for a terminating switch: calls on M3UA, each an IAM and its release.
// BID-0017 says nothing of what a switch does with a faulty parameter, so none is sent.
func isupSuite(o Options) *suite {
	return &suite{
		version: 3, document: "BID-0017",
		duties: append(rowDuties("§2.0"), []Requirement{
			{parameterOrder, "§3.0", "Party Information is found wherever it stands among the optional parameters."},
			{unknownParameter, "§3.0", "An optional parameter that is not recognised is passed over by its length."},
			{nameInData, "§3.0", "The octet FC inside another parameter is not taken for Party Information."},
			similarDuty("§2.0"),
		}...),
		delivery: fmt.Sprintf(`stimulus.bin is a capture in pcap form, of %s ISUP on M3UA from point code %s to
%s. Replaying its packets will not work, as an SCTP association is not set up that
way. Load its ISUP messages into an SS7 tester or a signalling gateway that has a live
link to the switch, and give them that link's point codes. The switch must have the
circuits that they name. A probe or an analyser that reads captures can read it as it is.

The log may leave out a calling number whose presentation is restricted. It may drop,
escape or replace the control characters in a name.`,
			strings.ToUpper(o.Variant.String()), ss7.Switch(o.Variant, 1).Text(o.Variant), ss7.Switch(o.Variant, 2).Text(o.Variant)),
		columns: []field{
			logs(isup.TypeFieldName, Integer, "message type", "§3.0").under(reads(typeColumn)).harmless(decimal(isup.REL), decimal(isup.RLC), decimal(isup.ACM), decimal(isup.ANM)),
			logs(cicColumn, Integer, "circuit identification code", "§3.0").key(),
			logs(callingColumn, Digits, "calling number", "§3.0").under(readsCalling).key(),
			logs(calledColumn, Digits, "called number", "§3.0").under(readsCalled).key(),
			logs(partyNameColumn, Text, "calling name", "§3.0").under(readsName),
			logs(presentationColumn, Integer, "presentation", "§2.0").under(readsPresentation),
		},
		build: func(b *builder) {
			s := &terminatingSwitch{builder: b, cic: uint16(300 + b.IntN(500)), sender: ss7.Sender{Path: ss7.NewPath("192.0.2.1:2905", "192.0.2.2:2905")}}
			b.send(ss7.Pcap())
			s.ordinary()
			s.names()
			s.numbers()
			s.restrictions()
			s.circuits()
			s.similarCalls()
			s.structure()
			s.release()
		},
	}
}

// terminatingSwitch builds the cases of a capture.
type terminatingSwitch struct {
	*builder
	sender ss7.Sender
	cic    uint16
	last   *ss7.Call // the call that is still up
}

func (s *terminatingSwitch) signal(m ss7.Message) {
	frame := s.sender.Frame(s.tick(), ss7.Send(s.set.Options.Variant, 1, 2, m).M3UA())
	s.send(ss7.Pcap(frame)[len(ss7.Pcap()):])
}

func (s *terminatingSwitch) release() {
	if s.last != nil {
		s.signal(s.last.REL(ss7.NormalClearing))
	}
}

// offer plays a call. Change alters its values and arrange its IAM; either may be nil.
func (s *terminatingSwitch) offer(requirement rules.ID, about string, change func(*ss7.Call), arrange func(*ss7.Message)) {
	s.release()
	s.cic++
	c := ss7.Call{Variant: s.set.Options.Variant, CIC: s.cic, Calling: s.subscriber(), Called: s.subscriber(), Name: s.name()}
	if change != nil {
		change(&c)
	}
	iam := c.IAM()
	if arrange != nil {
		arrange(&iam)
	}
	s.signal(iam)
	s.last = &c
	offered := Case{Outcome: Accept, Requirement: requirement, About: about, Values: Values{isup.TypeFieldName: decimal(isup.IAM),
		cicColumn: decimal(c.CIC), callingColumn: c.Calling, calledColumn: c.Called, partyNameColumn: c.Name, presentationColumn: "0"}}
	if c.Restricted {
		offered.Values[presentationColumn], offered.Also = "1", Values{callingColumn: ""}
	} else if c.Calling == "" {
		offered.Values[presentationColumn], offered.Also = "", Values{presentationColumn: "0"}
	}
	s.add(offered)
}

func (s *terminatingSwitch) ordinary() { s.offer(MissingRow, "an ordinary call", nil, nil) }

func (s *terminatingSwitch) names() {
	s.offer(readsName, "a call with no name, after one that had a name", func(c *ss7.Call) { c.Name = "" }, nil)
	for _, name := range slices.Concat(namesOfEachLength(), graphicNames(), controlNames()) {
		s.offer(readsName, fmt.Sprintf("a call with the name %q", name), func(c *ss7.Call) { c.Name = name }, nil)
	}
}

// numbers has each digit in each place of the longest number of E.164, and each length up to it.
func (s *terminatingSwitch) numbers() {
	const shortest, longest = 3, 15
	s.offer(readsCalling, "a call with no optional parameter", func(c *ss7.Call) { c.Calling, c.Name = "", "" }, nil)
	s.offer(readsCalling, "a call with a name and no calling number", func(c *ss7.Call) { c.Calling = "" }, nil)
	for first := range 10 {
		s.offer(readsCalling, fmt.Sprint("a call whose calling number opens with ", first), func(c *ss7.Call) {
			c.Calling, c.Called = digitRun(first, longest), digitRun((first+3)%10, longest)
		}, nil)
	}
	for length := shortest; length < longest; length++ {
		s.offer(readsCalled, fmt.Sprintf("a call whose numbers have %d digits and end in 0", length), func(c *ss7.Call) {
			c.Calling, c.Called = digitRun(2, length-1)+"0", digitRun(5, length-1)+"0"
		}, nil)
	}
}

// restrictions sends no name with a restricted number, as §2.0 has it. The screening
// indicator shares an octet with the presentation.
func (s *terminatingSwitch) restrictions() {
	const indicatorsAt, screeningMask, userProvided, networkProvided = 3, 0x03, 1, 3
	for _, screening := range []byte{userProvided, networkProvided} {
		screen := func(iam *ss7.Message) {
			calling := iam.Optional[0]
			calling[indicatorsAt] = calling[indicatorsAt]&^screeningMask | screening
		}
		s.offer(readsPresentation, fmt.Sprint("a call from a restricted number, with screening ", screening),
			func(c *ss7.Call) { c.Restricted, c.Name = true, "" }, screen)
		s.offer(readsPresentation, fmt.Sprint("the call after a restricted one, with screening ", screening), nil, screen)
	}
}

func (s *terminatingSwitch) circuits() {
	bits := 14
	if s.set.Options.Variant == mtp3.ITU {
		bits = 12
	}
	for _, cic := range append(bitPatterns(bits), 1, 256, 1<<bits-1) {
		s.offer(reads(cicColumn), fmt.Sprint("the call on circuit ", cic), func(c *ss7.Call) { c.CIC = uint16(cic) }, nil)
	}
}

func (s *terminatingSwitch) similarCalls() {
	s.ordinary()
	for _, difference := range []struct {
		what   string
		change func(*ss7.Call)
	}{
		{"circuit", func(c *ss7.Call) { c.CIC = s.cic }},
		{"caller", func(c *ss7.Call) { c.Calling = s.subscriber() }},
		{"called number", func(c *ss7.Call) { c.Called = s.subscriber() }},
		{"name", func(c *ss7.Call) { c.Name = "NIGHT DESK" }},
	} {
		s.offer(similarMessages, "a call that differs from the one before it only in its "+difference.what, func(c *ss7.Call) {
			*c = *s.last
			difference.change(c)
		}, nil)
	}
}

func (s *terminatingSwitch) structure() {
	const (
		spareCode         isup.Code = 0xA7 // in neither Q.763 nor T1.113
		redirectingNumber isup.Code = 0x0B
	)
	survives := func(requirement rules.ID, about string, change func(*ss7.Call), arrange func(*ss7.Message)) {
		s.offer(requirement, about, change, arrange)
		s.trap(partyNameColumn)
		s.ordinary()
	}
	around := func(parameter []byte, before bool) func(*ss7.Message) {
		return func(iam *ss7.Message) {
			if before {
				iam.Optional = slices.Insert(iam.Optional, 0, parameter)
			} else {
				iam.Optional = append(iam.Optional, parameter)
			}
		}
	}
	decoy := ss7.Parameter(spareCode, ss7.PartyInformation("NOT A NAME")...)
	survives(parameterOrder, "a call with Party Information as its first optional parameter", nil, func(iam *ss7.Message) { slices.Reverse(iam.Optional) })
	survives(unknownParameter, "a call with an unknown parameter that holds zeros", nil, around(ss7.Parameter(spareCode, 0, 0, 0), true))
	survives(unknownParameter, "a call with an unknown parameter of 160 octets", nil, around(ss7.Parameter(spareCode, slices.Repeat([]byte{0xA5}, 160)...), true))
	survives(nameInData, "a call with no name, and a parameter that quotes one", func(c *ss7.Call) { c.Name = "" }, around(decoy, true))
	for _, before := range []bool{true, false} {
		survives(nameInData, "a call with a name, and a parameter that quotes another", nil, around(decoy, before))
		s.offer(readsCalling, "a call with a redirecting number", nil, around(ss7.Parameter(redirectingNumber, ss7.Number(s.subscriber())...), before))
	}
	if s.set.Options.Variant == mtp3.ANSI {
		unrestrictedDigital := []byte{0x88, 0x90}
		s.offer(readsCalled, "a data call, whose user service information is shorter", nil, func(iam *ss7.Message) { iam.Variable[0] = unrestrictedDigital })
	}
}
