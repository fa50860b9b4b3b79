package input

import (
	"cmp"
	"io"

	"github.com/cdrscope/cdrscope/analyze/input/internal/siptext"
	"github.com/cdrscope/cdrscope/analyze/input/lone"
	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/capture"
)

var errPlainSIP = foreignError("it is text with SIP in it, but no ISUP body")

// sip reads a text with SIP messages in it. They bear its name, unless there is
// hex or a file beside them.
func (u *unwrapper) sip(input Input, text *io.SectionReader) bool {
	hasISUP := false
	messages := siptext.NewReader(again(text))
	for m, err := messages.Next(); err == nil && !hasISUP; m, err = messages.Next() {
		hasISUP = m.HasISUP
	}
	before, rest := u.yielded, input
	rest.Listed, rest.isBody, rest.lacksSIP, rest.inPlace, rest.Path = true, true, true, false, ""
	if !u.unwrapText(rest, peek(blanked(text, sipSpans(text)), dissect.HeadSize)) {
		return false
	}
	switch {
	case !hasISUP && (u.yielded > before || input.isBody):
		return true // the SIP is only quoted
	case !hasISUP && input.Listed:
		return u.fail(input, errPlainSIP)
	case u.yielded > before:
		input = input.named("sip")
	}
	input = input.under("SIP text")
	input.Listed = false
	if u.digest && input.Digester == nil {
		input.Digester = newDigester(again(text))
	}
	return u.deliver(input, u.metered(lone.List(capture.FormatSIP, soundMessages(text))))
}

// soundMessages passes over those that cannot be restored, and ends with the first's fault.
func soundMessages(text *io.SectionReader) func() (lone.Message, error) {
	var fault error
	messages := siptext.NewReader(again(text))
	return func() (lone.Message, error) {
		for {
			m, err := messages.Next()
			switch {
			case err != nil:
				return lone.Message{}, cmp.Or(fault, err)
			case m.Fault == nil:
				return lone.Message{Octets: m.Octets, Format: capture.FormatSIP}, nil
			}
			fault = cmp.Or(fault, m.Fault)
		}
	}
}

func sipSpans(text *io.SectionReader) spans {
	messages := siptext.NewReader(again(text))
	return func() (span, bool) {
		m, err := messages.Next()
		return span{m.Start, m.End}, err == nil
	}
}
