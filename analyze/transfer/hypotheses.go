package transfer

import (
	"bytes"
	"fmt"
	"math"
	"math/bits"
	"slices"

	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/rules"
)

// hypothesis is one kind of damage.
type hypothesis struct {
	rule  *rules.Rule
	claim string
	// screen reports whether the octets allow it at all.
	screen func(data []byte) bool
	added  []escape
	// loss is what it loses or, if it adds octets, what taking them out may lose.
	loss loss
}

// proof is the evidence for a hypothesis, and where the damage first shows.
type proof struct {
	evidence string
	at       int
	mended   int // records, by undoing it
}

var lf = []byte{'\n'}

const (
	crlf   = "\r\n"
	xonOff = "\x11\x13"
	iac    = 0xFF // with which telnet opens a command
	topBit = 0x80

	alteredSignature = "the capture's signature is altered in just that way"
)

// hypotheses has those that can be undone first, as their proof is the strongest.
var hypotheses = []hypothesis{
	// Some programs add no 0D where there is one already.
	{asciiMode, "a transfer in text mode put 0D before every 0A", hasOnlyCRLF, []escape{addedCR}, loss{octets: "\r", beforeLF: true}},
	{asciiMode, "two transfers in text mode each put 0D before every 0A", hasOnlyDoubledCR, []escape{addedCR, addedCR}, loss{}},
	{telnet, "telnet doubled every FF", hasOnlyDoubledFF, []escape{telnetEscape}, loss{}},
	{telnet, "telnet doubled every FF and put 00 after 0D", hasOnlyPaddedCR, []escape{telnetEscape, addedNUL}, loss{}},
	{sevenBit, "a 7-bit line cleared the top bit of every octet", isSevenBit, nil, loss{topBits: true}},
	{sevenBit, "a 7-bit line put parity in the top bit of every octet", hasParity, nil, loss{topBits: true}},
	{flowControl, "XON/XOFF flow control swallowed every 11 and 13", lacks(xonOff), nil, loss{octets: xonOff}},
	{asciiMode, "a transfer in text mode turned every 0D 0A into 0A", hasNoCRLF, nil, loss{octets: "\r", beforeLF: true}},
	{asciiMode, "a transfer in text mode removed every 0D", lacks("\r"), nil, loss{octets: "\r"}},
}

func hasOnlyCRLF(data []byte) bool {
	count := bytes.Count(data, []byte(crlf))
	return count > 0 && count == bytes.Count(data, []byte{'\n'})
}

func hasOnlyDoubledCR(data []byte) bool {
	return hasOnlyCRLF(data) && bytes.Count(data, []byte("\r"+crlf)) == bytes.Count(data, lf)
}

// hasNoCRLF passes over a signature, whose 0D 0D 0A would leave one.
func hasNoCRLF(data []byte) bool {
	const signature = 3
	return !bytes.Contains(data[min(signature, len(data)):], []byte(crlf))
}

func lacks(octets string) func([]byte) bool {
	return func(data []byte) bool { return !bytes.ContainsAny(data, octets) }
}

func isSevenBit(data []byte) bool {
	return !slices.ContainsFunc(data, func(octet byte) bool { return octet >= topBit })
}

func hasParity(data []byte) bool {
	const fewest = 32 // octets, so that chance is ruled out
	if len(data) < fewest || isSevenBit(data) {
		return false
	}
	odd := func(octet byte) bool { return bits.OnesCount8(octet)%2 == 1 }
	return !slices.ContainsFunc(data, func(octet byte) bool { return odd(octet) != odd(data[0]) }) ||
		!slices.ContainsFunc(data, func(octet byte) bool { return octet < topBit }) // mark parity
}

// hasOnlyDoubledFF asks for two pairs, as one is common in filler.
func hasOnlyDoubledFF(data []byte) bool {
	for pairs := 0; ; {
		_, rest, found := bytes.Cut(data, []byte{iac})
		switch size := telnetCommand(rest); {
		case !found || len(rest) == 0:
			return pairs > 1
		case rest[0] == iac:
			data, pairs = rest[1:], pairs+1
		case size > 0:
			data = rest[size:]
		default:
			return false
		}
	}
}

// hasOnlyPaddedCR heeds telnet's rule that a CR is followed by LF or NUL. In a feed
// that has no FF to double, only the number of those NULs tells of telnet.
func hasOnlyPaddedCR(data []byte) bool {
	const several = 5
	count := func(octets string) int { return bytes.Count(data[:max(0, len(data)-1)], []byte(octets)) }
	mayBeTelnet := hasOnlyDoubledFF(data) || bytes.IndexByte(data, iac) < 0 && count("\r\x00") >= several
	return mayBeTelnet && count("\r") <= count(crlf)+count("\r\x00")+1
}

func (h *hypothesis) test(f *dissect.Framing, s sample) (proof, bool) {
	switch {
	case h.added != nil:
		return testAdded(f, s, h.added)
	case h.loss.topBits:
		return testTopBits(f, s)
	}
	return testLoss(f, s, h.loss)
}

// testAdded tests damage that can be undone: most of the faults must go.
func testAdded(f *dissect.Framing, s sample, added []escape) (proof, bool) {
	plain := s.data
	for _, e := range added {
		plain, _ = e.remove(nil, plain, len(plain))
	}
	after := audit(f, sample{plain, s.complete}, loss{})
	if after.sound == 0 {
		return proof{}, false
	}
	before := audit(f, s, loss{})
	mended := max(after.sound-before.sound, before.unexplained-after.unexplained)
	isEnough := mended >= 1 && (after.unexplained == 0 || mended >= max(2, after.unexplained))
	if !isEnough || after.sound < before.sound {
		return proof{}, false
	}
	at := 0
	for at < len(plain) && plain[at] == s.data[at] {
		at++
	}
	return proof{fmt.Sprintf("taking out %s%s mends %s, and %s", dissect.Count(len(s.data)-len(plain), "octet"), s.extent(),
		dissect.Count(mended, f.Record), remaining(after.unexplained)), at, mended}, true
}

// testLoss tests the loss of certain octets.
func testLoss(f *dissect.Framing, s sample, l loss) (proof, bool) {
	if s.isSigned(f, l) {
		return proof{evidence: alteredSignature}, true
	}
	// Where no checksum shows which octets were lost, their absence must.
	const several = 3
	t := audit(f, s, l)
	proven := t.surprise >= convincing || !l.beforeLF && t.explained >= several && isConspicuous(s.data, l.octets)
	return proof{evidence: fmt.Sprintf("none is left%s, putting %d back would mend %s, and %s", s.extent(), t.lost,
		dissect.Count(t.explained, f.Record), remaining(t.unexplained)), at: t.first}, t.prevails() && proven
}

// isConspicuous reports whether so few other values are missing from the data
// that the absence of these means something.
func isConspicuous(data []byte, absent string) bool {
	const chance = 0.05
	var present [256]bool
	for _, octet := range data {
		present[octet] = true
	}
	missing := func(among []bool) (share float64) {
		for _, seen := range among {
			if !seen {
				share += 1 / float64(len(among))
			}
		}
		return share
	}
	// Small values are the commonest, so they are the fairer comparison in a short input.
	return math.Pow(min(missing(present[:]), missing(present[:' '])), float64(len(absent))) <= chance
}

func testTopBits(f *dissect.Framing, s sample) (proof, bool) {
	l, stripped, sign := loss{topBits: true}, s, "no octet is above 7F"
	withParity := !isSevenBit(s.data)
	if withParity {
		stripped.data, sign = l.inflict(s.data), "the top bit is always as parity would set it"
	}
	if stripped.isSigned(f, l) {
		return proof{evidence: alteredSignature}, true
	}
	t := audit(f, stripped, l)
	if withParity { // which is the proof; the audit need only find the format
		t.explained, t.surprise = t.explained+t.sound, decisive
	}
	return proof{evidence: fmt.Sprintf("%s%s, %s would be right but for top bits, and %s", sign, s.extent(),
		dissect.Count(t.explained, f.Record), remaining(t.unexplained)), at: t.first}, t.prevails() && t.surprise >= convincing
}

func (s sample) extent() string {
	if s.complete {
		return ""
	}
	return fmt.Sprintf(" in the first %d KiB", len(s.data)>>10)
}

func remaining(faults int) string {
	if faults == 0 {
		return "no framing fault remains"
	}
	return "it leaves " + dissect.Count(faults, "other framing fault")
}
