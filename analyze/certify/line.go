package certify

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/cdrscope/cdrscope/analyze"
	"github.com/cdrscope/cdrscope/analyze/certify/internal/align"
	"github.com/cdrscope/cdrscope/analyze/transfer"
	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/rules"
)

// badLine is a way in which a line can damage a stimulus before the terminal has it.
type badLine struct {
	rule         rules.ID
	does, remedy string
	pass         func(octets []byte) []byte
}

const (
	noFlowControl = "turn software flow control off (stty -ixon -ixoff) in every port, modem and PAD on the way"
	rawLine       = "set every port on the way to pass octets as they are (stty raw)"
	noTelnet      = "use the terminal server's raw TCP port"
)

var badLines = []badLine{
	{"transfer.flow-control", "swallows 11 and 13 (XON/XOFF flow control)", noFlowControl, replacing("\x11", "", "\x13", "")},
	{"transfer.seven-bit", "carries only seven bits", "set the line to 8 data bits and no parity (stty cs8 -parenb -istrip)", withoutTopBits},
	{"transfer.ascii-mode", "puts 0D before every 0A", rawLine, replacing("\n", "\r\n")},
	{"transfer.ascii-mode", "turns 0D into 0A", rawLine, replacing("\r", "\n")},
	{"transfer.ascii-mode", "removes every 0D", rawLine, replacing("\r", "")},
	{"transfer.flow-control", "swallows 11 and 13 and turns 0D into 0A, as a serial port does until it is set raw", rawLine, replacing("\x11", "", "\x13", "", "\r", "\n")},
	{"transfer.telnet", "doubles FF, or takes it for a command, as telnet does", noTelnet, replacing("\xff", "\xff\xff")},
}

// replacing takes pairs of what is found and what is put in its place.
func replacing(pairs ...string) func([]byte) []byte {
	return func(octets []byte) []byte {
		for pair := range slices.Chunk(pairs, 2) {
			octets = bytes.ReplaceAll(octets, []byte(pair[0]), []byte(pair[1]))
		}
		return octets
	}
}

func withoutTopBits(octets []byte) []byte {
	stripped := slices.Clone(octets)
	for i := range stripped {
		stripped[i] &= 0x7F
	}
	return stripped
}

// opensIntact reports whether a receiver would find the checksums right.
func opensIntact(framing *dissect.Framing, octets []byte) bool {
	size := framing.Announced(octets)
	return size > 0 && size <= len(octets) && framing.Holds(octets[:size])
}

// lineFit is how well a bad line explains the rows that a log lacks.
type lineFit struct {
	badLine
	// Of the messages that were due: those that the line would destroy and that are
	// missing, those that it would destroy but are there, and the other missing ones.
	explained, spared, unexplained int
	// Of those that it would let through, altered or not: all, and those that are there.
	passable, passed int
	// spoiled has, for each case, whether the terminal would not have got it as sent.
	spoiled []bool
}

func (t *terminal) fit(line badLine, framing *dissect.Framing, fates []align.Fate) lineFit {
	fit := lineFit{badLine: line, spoiled: make([]bool, len(fates))}
	inWake := false // a terminal may still be waiting out the length of a datagram that was cut
	for i, c := range t.Vectors.Cases {
		sent := t.Vectors.Stimulus[c.Offset:][:c.Length]
		fit.spoiled[i] = !bytes.Equal(line.pass(sent), sent)
		if fates[i] == align.NotDue {
			continue
		}
		own := t.places[i].octets
		arrived := line.pass(own)
		destroyed, lost := !bytes.Equal(arrived, own) && !opensIntact(framing, arrived), fates[i] == align.Lost
		switch {
		case destroyed && lost:
			fit.explained++
		case destroyed:
			fit.spared++
		case lost && !inWake && !fit.spoiled[i]:
			fit.unexplained++
		}
		if !destroyed && !inWake {
			fit.passable++
			if !lost {
				fit.passed++
			}
		}
		inWake = destroyed
	}
	return fit
}

// isConvincing leaves room for a checksum that holds by chance, and for a terminal
// that has a small fault of its own as well. One that loses nearly everything would
// fit any line, so most of what the line lets through must be there.
func (f lineFit) isConvincing() bool {
	const fewest = 2
	return f.explained >= fewest && 10*f.spared <= f.explained && 3*f.unexplained <= f.explained && 2*f.passed > f.passable
}

// diagnoseLine returns the bad line that best explains a terminal's losses. Only
// where records have checksums does damage lose them.
func (t *terminal) diagnoseLine(fates []align.Fate) (best lineFit, found bool) {
	format := analyze.Describe(t.Vectors.Format)
	if format == nil || format.Framing == nil || !format.Framing.Summed || !slices.Contains(fates, align.Lost) {
		return best, false
	}
	for _, line := range badLines {
		if fit := t.fit(line, format.Framing, fates); fit.isConvincing() && (!found || fit.explained-fit.spared > best.explained-best.spared) {
			best, found = fit, true
		}
	}
	return best, found
}

func (f lineFit) finding() rules.Finding {
	rule := transfer.Rules[slices.IndexFunc(transfer.Rules, func(rule *rules.Rule) bool { return rule.ID == f.rule })]
	return rules.Finding{Rule: rule, Severity: rule.Severity, Spec: rule.Spec,
		Message: fmt.Sprintf("the log is what a terminal would write behind a line that %s: it lacks %d of the %s that such a line destroys",
			f.does, f.explained, dissect.Count(f.explained+f.spared, "message")),
		Hint: f.remedy + ", and play the stimulus again; the damaged cases say nothing of the terminal"}
}
