package input

import (
	"bytes"
	"errors"
	"fmt"
	"strings"

	"github.com/cdrscope/cdrscope/analyze/input/lone"
	"github.com/cdrscope/cdrscope/corpus/scenario"
	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/lazy"
	"github.com/cdrscope/cdrscope/dissect/table"
	"github.com/cdrscope/cdrscope/dissect/table/calltable"
)

const ourFormats = "an Advantage 800 or Call Management feed, a Cisco billing file, a capture, an SS7 or SIP message"

// documents are what people send instead of the data.
var documents = []struct{ signature, what string }{
	{"\x89PNG", "a picture"}, {"\xff\xd8\xff", "a picture"}, {"GIF8", "a picture"}, {"%PDF", "a PDF document"},
	{`{\rtf`, "a document in rich text"}, {"\xd0\xcf\x11\xe0", "an Office document"},
}

// Refusal is [ErrUnrecognised] for an input with this head and this wrapping, in
// words that say what was seen and what to try.
func Refusal(head []byte, complete bool, wrapping []string) error {
	seen, try := describe(head, complete)
	if len(wrapping) > 0 {
		seen = fmt.Sprintf("inside the %s, %s", wrapping[len(wrapping)-1], seen)
	}
	return foreignError(fmt.Sprintf("it is none of the formats that cdrscope reads: %s; %s", seen, try))
}

func describe(head []byte, complete bool) (seen, try string) {
	const shown = 8
	for _, d := range documents {
		if bytes.HasPrefix(head, []byte(d.signature)) {
			return "it is " + d.what, "copy any hex in it into a plain text file, or ask for the file itself"
		}
	}
	size := dissect.Count(len(head), "octet")
	if !complete {
		size = "at least " + size
	}
	opening := fmt.Sprintf("it has %s, beginning % x", size, head[:min(len(head), shown)])
	switch {
	case len(bytes.Trim(head, "\x00")) == 0:
		return fmt.Sprintf("it has %s, all zero", size), "ask for the file again, as it was never written or its transfer failed"
	case IsText(head) && scenario.Is(head):
		return "it looks like a scenario", "write its records to a file with `cdrscope build`, and give that"
	case IsText(head) && len(head) > shown:
		return describeText(head)
	case !complete:
		return opening, "if a feed or a billing file starts further on, name it with --as adv800, cms or cdb"
	}
	if layer := lone.NearLayer(head); layer != "" {
		return opening, fmt.Sprintf("it may be one message, very short or with a check sequence; to read it so, give --as %s", layer)
	}
	return opening, "it holds no record, and no SS7 message whose lengths add up; if it was copied from a log, that may leave out the first octets, so ask for the capture or the file itself"
}

func describeText(head []byte) (seen, try string) {
	const shown = 40
	if _, err := calltable.Open(bytes.NewReader(head), table.Layout{}); errors.Unwrap(err) == calltable.ErrNoTable {
		seen, try, _ = strings.Cut(err.Error(), "; ")
		return seen, try
	}
	first, _, _ := strings.Cut(strings.TrimSpace(strings.TrimPrefix(string(head[:min(len(head), 4*shown)]), "\ufeff")), "\n")
	seen = fmt.Sprintf(`it is text, beginning "%s"`, dissect.Printable(strings.TrimSpace(first[:min(len(first), shown)])))
	return seen + ", with no hex or base64 that can be read", "if it prints records in words, ask for the file itself, or for a dump of it made with xxd"
}

var errBillingTable = foreignError("it is a Cisco billing file in its comma-separated form, whose columns the billing guide does not give; " +
	"ask for the .bin file of the same name, or for calls, stats, explain and reconcile number its columns under 'columns' in a profile")

var errCallTable = foreignError("it is a table of calls, which has no octets to judge or show; calls, stats, explain and reconcile read it")

var errWorkbook = foreignError("it is a workbook, which has no octets to judge or show; calls, stats, explain and reconcile read a table of calls in it")

func isCallTable(head []byte) bool {
	_, err := calltable.Open(bytes.NewReader(head), table.Layout{})
	return err == nil
}

// billingRows are each led by the tag of a record, such as 1110.
var billingRows = lazy.Regexp(`^\x{feff}?\s*"?1[0-2]\d0"?(?:[,;][^,;\r\n]*){3}`)

func isBillingTable(head []byte) bool {
	const opening = 256
	return billingRows().Match(head[:min(len(head), opening)])
}
