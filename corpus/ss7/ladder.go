package ss7

import (
	"fmt"
	"slices"
	"time"

	"github.com/cdrscope/cdrscope/corpus/scenario"
	"github.com/cdrscope/cdrscope/dissect/capture"
	"github.com/cdrscope/cdrscope/dissect/isup"
	"github.com/cdrscope/cdrscope/dissect/mtp3"
)

// The numbers of a step's IAM, unless it has others.
const Calling, Called = "6135550164", "4165550107"

// Ladder is what some ANSI switches send one another, in the order that a probe sees it.
type Ladder []Step

// Step is a message from one [Switch] to another. Its methods return changed copies.
type Step struct {
	Seconds  float64 // from [Opening]
	From, To int
	Link     int  // which of the links between the two
	IsLost   bool // it was sent, but not captured

	CIC      uint16
	Type     isup.Type
	Settings scenario.Settings
	// SIP, if it is not nil, goes on UDP in place of an ISUP message.
	SIP []byte
}

// Between returns a function that makes steps from one switch to another, on circuit 1.
func Between(from, to int) func(seconds float64, kind isup.Type) Step {
	return func(seconds float64, kind isup.Type) Step {
		step := Step{Seconds: seconds, From: from, To: to, CIC: 1, Type: kind}
		if kind == isup.IAM {
			return step.With(CallingField, Calling)
		}
		return step
	}
}

// On returns the step on another circuit.
func (s Step) On(cic uint16) Step {
	s.CIC = cic
	return s
}

// Via returns the step on another link.
func (s Step) Via(link int) Step {
	s.Link = link
	return s
}

// Lost returns the step as one that the probe missed.
func (s Step) Lost() Step {
	s.IsLost = true
	return s
}

// With gives a field a value, as a scenario would.
func (s Step) With(field, value string) Step {
	s.Settings = append(s.Without(field).Settings, set(field, value))
	return s
}

// Without takes back the value that a field was given.
func (s Step) Without(field string) Step {
	_, s.Settings = s.Settings.Split(field)
	return s
}

// Message returns the step's ISUP message.
func (s Step) Message() Message { return Compose(mtp3.ANSI, s.CIC, s.Type, s.Settings...) }

// Then returns the ladder with more steps.
func (l Ladder) Then(steps ...Step) Ladder { return slices.Concat(l, steps) }

// Frames returns a frame for each step that is not lost. Switch 2 is 10.0.1.2 on link 1.
func (l Ladder) Frames() (frames []Frame) {
	senders := map[[3]int]*Sender{}
	for _, s := range l {
		at := Opening.Add(time.Duration(s.Seconds*1e3+0.5) * time.Millisecond)
		var frame Frame
		if way := [3]int{s.Link, s.From, s.To}; s.SIP == nil {
			if senders[way] == nil {
				senders[way] = &Sender{Path: s.path(m3uaPort)}
			}
			frame = senders[way].Frame(at, Send(mtp3.ANSI, s.From, s.To, s.Message()).M3UA())
		} else {
			frame = Frame{Time: at, Link: capture.LinkEthernet, Data: Ethernet(s.path(sipPort).UDP(s.SIP))}
		}
		if !s.IsLost {
			frames = append(frames, frame)
		}
	}
	return frames
}

func (s Step) path(port int) Path {
	return NewPath(fmt.Sprintf("10.0.%d.%d:%d", s.Link, s.From, port), fmt.Sprintf("10.0.%d.%d:%d", s.Link, s.To, port))
}

// Pcap encodes a pcap file of the ladder's frames.
func (l Ladder) Pcap() []byte { return Pcap(l.Frames()...) }
