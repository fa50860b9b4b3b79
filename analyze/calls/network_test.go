package calls_test

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/cdrscope/cdrscope/analyze"
	"github.com/cdrscope/cdrscope/analyze/calls"
	"github.com/cdrscope/cdrscope/corpus/scenario"
	"github.com/cdrscope/cdrscope/corpus/ss7"
	"github.com/cdrscope/cdrscope/dissect/isup"
	"github.com/cdrscope/cdrscope/rules"
)

// simulation is a network of switches, and the calls that were truly made on it.
type simulation struct {
	random   *rand.Rand
	messages []simulated
	want     []string
	callers  int
}

type simulated struct {
	at int // in milliseconds
	ss7.Step
}

// trunk is one circuit, and the time that it has reached.
type trunk struct {
	*simulation
	cic, now int
}

func (c *trunk) after(shortest, longest, from, to int, kind isup.Type, settings ...scenario.Setting) {
	c.now += shortest + c.random.IntN(longest-shortest+1)
	c.messages = append(c.messages, simulated{c.now, ss7.Step{From: from, To: to, CIC: uint16(c.cic), Type: kind, Settings: settings}})
}

func (c *trunk) soon(from, to int, kind isup.Type, settings ...scenario.Setting) {
	c.after(20, 200, from, to, kind, settings...)
}

// seize sends an IAM, and returns how the call is known.
func (c *trunk) seize(a, b int) (parties string) {
	c.callers++
	calling, name := scenario.Setting{Name: ss7.CallingField, Text: fmt.Sprintf("613555%04d", c.callers)}, fmt.Sprint("N", c.callers)
	if c.random.IntN(4) > 0 {
		c.soon(a, b, isup.IAM, calling, scenario.Setting{Name: ss7.NameField, Text: name})
	} else {
		c.soon(a, b, isup.IAM, calling)
		c.after(1, 5, a, b, isup.SGM, scenario.Setting{Name: ss7.GenericField, Text: name})
	}
	return " from " + calling.Text + " " + name
}

// block takes the circuit out of service, for longer than a message is under way.
func (c *trunk) block(a, b int) {
	c.soon(a, b, isup.BLO)
	c.soon(b, a, isup.BLA)
	c.after(1000, 5000, a, b, isup.UBL)
	c.soon(b, a, isup.UBA)
}

// call makes one call from a to b, and leaves the circuit idle.
func (c *trunk) call(a, b int) {
	parties := c.seize(a, b)
	switch c.random.IntN(8) {
	case 0:
		c.soon(b, a, isup.REL, scenario.Setting{Name: ss7.CauseField, Text: "user busy"})
		c.soon(a, b, isup.RLC)
		c.want = append(c.want, "failed"+parties)
		return
	case 1: // a dual seizure: the lower point code controls an odd circuit
		loser := c.seize(b, a)
		if b < a {
			a, b, parties, loser = b, a, loser, parties
		}
		c.want = append(c.want, "failed"+loser)
	}
	c.soon(b, a, isup.ACM)
	if c.random.IntN(4) == 0 {
		c.after(500, 60_000, a, b, isup.REL)
		c.soon(b, a, isup.RLC)
		c.want = append(c.want, "unanswered"+parties)
		return
	}
	c.after(100, 9000, b, a, isup.ANM)
	seconds := 1 + c.random.IntN(1<<c.random.IntN(9))
	c.want = append(c.want, fmt.Sprintf("answered %ds%s", seconds, parties))
	if c.random.IntN(2) == 0 {
		a, b = b, a
	}
	end := func(kind isup.Type) { c.after(1000*seconds, 1000*seconds, a, b, kind) }
	switch c.random.IntN(8) {
	case 0:
		end(isup.RSC)
	case 1:
		end(isup.REL)
		c.after(1, 10, b, a, isup.REL)
		c.soon(a, b, isup.RLC)
	case 2:
		end(isup.REL)
		c.after(15_000, 60_000, a, b, isup.REL)
	case 3:
		end(isup.GRS)
		c.soon(b, a, isup.GRA)
		return
	default:
		end(isup.REL)
	}
	c.soon(b, a, isup.RLC)
}

func simulate(seed uint64) *simulation {
	s := &simulation{random: rand.New(rand.NewPCG(seed, 0))}
	for _, ends := range [][2]int{{1, 2}, {2, 3}} {
		for circuit := range 4 {
			c := trunk{simulation: s, cic: 1 + 2*circuit} // a group reset takes the next one too
			for range 6 {
				a := s.random.IntN(2)
				c.now += s.random.IntN(1 << s.random.IntN(16))
				if s.random.IntN(8) == 0 {
					c.block(ends[a], ends[1-a])
				}
				c.call(ends[a], ends[1-a])
			}
		}
	}
	return s
}

// probe returns what is captured if each message is seen on several hops, each later
// than the last, and which of so many separate captures each frame goes to.
func (s *simulation) probe(hops, delay int, captureOf func(m simulated, hop int) int) (frames []ss7.Frame, captures []int) {
	var seen []simulated
	for _, m := range s.messages {
		for hop := range hops {
			seen = append(seen, simulated{m.at + hop*delay, m.Via(hop)})
		}
	}
	slices.SortStableFunc(seen, func(a, b simulated) int { return cmp.Compare(a.at, b.at) })
	var ladder ss7.Ladder
	for _, m := range seen {
		m.Seconds = float64(m.at) / 1000
		ladder, captures = append(ladder, m.Step), append(captures, captureOf(m, m.Link))
	}
	return ladder.Frames(), captures
}

func TestASimulatedNetworkGivesItsCallsBack(t *testing.T) {
	root := t.TempDir()
	rapid.Check(t, func(t *rapid.T) {
		s := simulate(rapid.Uint64().Draw(t, "seed"))
		hops, delay := rapid.IntRange(1, 3).Draw(t, "hops"), rapid.SampledFrom([]int{0, 2, 15, 300}).Draw(t, "delay")
		byDirection, byHop := rapid.Bool().Draw(t, "a file for each direction"), rapid.Bool().Draw(t, "a file for each hop")
		frames, captures := s.probe(hops, delay, func(m simulated, hop int) (capture int) {
			if byHop {
				capture = 2 * hop
			}
			if byDirection && m.From > m.To {
				capture++
			}
			return capture
		})

		// Each capture is rotated, under names that do not sort by time.
		perFile, files := rapid.IntRange(20, 1000).Draw(t, "frames to a file"), map[string][]ss7.Frame{}
		for i, frame := range frames {
			name := fmt.Sprintf("t%d.pcap%d", captures[i], 8+i/perFile)
			files[name] = append(files[name], frame)
		}
		folder, err := os.MkdirTemp(root, "")
		require.NoError(t, err)
		for name, frames := range files {
			require.NoError(t, os.WriteFile(filepath.Join(folder, name), ss7.Pcap(frames...), 0o600))
		}

		var got, faults []string
		noteFaults := func(findings []rules.Finding) {
			for _, finding := range findings {
				if finding.Severity > rules.Note {
					faults = append(faults, finding.Message)
				}
			}
		}
		joiner := calls.NewJoiner(func(call *calls.Call) {
			duration := ""
			if call.HasDuration {
				duration = fmt.Sprintf(" %ds", call.Seconds())
			}
			got = append(got, fmt.Sprintf("%s%s from %s %s", call.Outcome, duration, call.Calling, call.Name))
		})
		merger := analyze.Merger{Options: analyze.Options{Calls: joiner.Tracker()}}
		for scan := range merger.Records(analyze.Opener{}, []string{folder}, func(_ *analyze.Input, err error) { require.NoError(t, err) }) {
			joiner.Add(scan)
			noteFaults(scan.Findings())
		}
		joiner.Close()
		assert.ElementsMatch(t, s.want, got)
		assert.Empty(t, faults, "all the files together")
		assert.Empty(t, calls.Remarks(joiner.Tracker()))

		faults = nil
		for result := range analyze.Check(analyze.Opener{}, []string{folder}, analyze.Options{}) {
			noteFaults(result.Findings)
		}
		assert.Empty(t, faults, "each file by itself")
	})
}
