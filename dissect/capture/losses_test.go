package capture_test

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/cdrscope/cdrscope/corpus/ss7"
	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/capture"
	"github.com/cdrscope/cdrscope/dissect/capture/capfile"
	"github.com/cdrscope/cdrscope/dissect/dissecttest"
	"github.com/cdrscope/cdrscope/dissect/isup"
	"github.com/cdrscope/cdrscope/dissect/mtp3"
)

// account is what became of the messages in a capture.
type account struct {
	judged            []string // the frame and the octets of each
	flawed            int
	unjudged, missing int64
}

func accountOf(t require.TestingT, file []byte) (a account) {
	reader := capture.NewReader(dissect.SourceOf(file), options)
	require.NoError(t, dissecttest.Each(reader, func(record *dissect.Record) error {
		a.unjudged += record.Unjudged.Records
		for _, m := range record.Content.(*capture.Frame).Messages {
			if m.Garbled || m.Cut {
				continue
			}
			a.judged = append(a.judged, inFrame(int(record.Number), m.Octets))
			if m.Flaw.Kind != isup.Sound {
				a.flawed++
			}
		}
		return nil
	}))
	a.missing, _ = reader.(interface{ Missing() (int64, int64) }).Missing()
	return a
}

func inFrame(number int, octets []byte) string { return fmt.Sprintf("%d: %x", number, octets) }

func TestEachLostMessageIsCountedOnce(t *testing.T) {
	sccp := []byte{0x83, 1, 2, 3, 4, 9, 0, 3, 5, 7, 2, 0x42, 6, 2, 0x42, 7, 1, 0}
	onSCTP := func(n int, payload uint32, data []byte) []byte {
		return path.SCTP(ss7.Data(ss7.Whole, uint32(n), payload, data))
	}
	for name, c := range map[string]struct {
		link    capture.LinkType
		encode  func(n int, s ss7.Signal) []byte
		missing int64
	}{
		"M3UA": {capture.LinkRaw, func(n int, s ss7.Signal) []byte { return onSCTP(n, ss7.PayloadM3UA, s.M3UA()) }, 40},
		"M2PA": {capture.LinkRaw, func(n int, s ss7.Signal) []byte {
			return onSCTP(2*n, 5, ss7.Sigtran(11, 1, []byte{0, 0, 0, 0, 0, 0, 0, byte(n), 0}, s.MTP3()))
		}, 40},
		"RUDP": {capture.LinkRaw, func(n int, s ss7.Signal) []byte { return path.UDP(ss7.RUDP(byte(n), s.MTP3())) }, 40},
		"MTP2": {capture.LinkMTP2, func(n int, s ss7.Signal) []byte {
			unit := ss7.MTP2(s.MTP3())
			unit[1] = byte(n % 128)
			return unit
		}, 40},
		"SCCP": {capture.LinkRaw, func(n int, _ ss7.Signal) []byte { return onSCTP(n, ss7.PayloadM2UA, ss7.M2UA(1, sccp)) }, 0},
	} {
		var frames [][]byte
		for n, signal := range calls(mtp3.ITU, 80)[:200] {
			if n%10 != 3 && n%10 != 4 {
				frames = append(frames, c.encode(n, signal))
			}
		}
		assert.Equal(t, c.missing, accountOf(t, onLink(c.link, frames...)).missing, name)
	}
}

func TestAMessageOnTCPComesInTheFrameThatMakesItWhole(t *testing.T) {
	signals := calls(mtp3.ANSI, 3)
	rapid.Check(t, func(t *rapid.T) {
		asSIP := rapid.Bool().Draw(t, "SIP")
		var stream []byte
		starts := []int{0}
		for i, s := range signals {
			if asSIP {
				stream = append(stream, s.SIP(i)...)
			} else {
				stream = append(stream, s.M3UA()...)
			}
			starts = append(starts, len(stream))
		}
		size := rapid.IntRange(len(stream)/40, len(stream)/4).Draw(t, "segment size")
		if asSIP && slices.ContainsFunc(starts, func(start int) bool { return size-start%size < len("INVITE") }) {
			t.Skip("what follows the start of a method reads as a message, and so comes sooner")
		}
		segments := path.Stream(1<<32-100, stream, size)
		// The first always comes, to tell what the stream is. The others may come late, twice or never.
		order := append([]int{0}, rapid.SliceOfN(rapid.IntRange(1, len(segments)-1), len(segments), 3*len(segments)).Draw(t, "order")...)
		var packets [][]byte
		for _, n := range order {
			packets = append(packets, segments[n])
		}
		var want []string
		lost := 0
		for i, s := range signals {
			frame, whole := 0, true
			for n := starts[i] / size; n <= (starts[i+1]-1)/size; n++ {
				frame, whole = max(frame, slices.Index(order, n)+1), whole && slices.Contains(order, n)
			}
			switch {
			case whole && asSIP:
				want = append(want, inFrame(frame, s.ISUP[2:]))
			case whole:
				want = append(want, inFrame(frame, s.ISUP))
			case starts[i]/size <= slices.Max(order):
				lost++
			}
		}
		got := accountOf(t, onIP(packets...))
		require.Subset(t, got.judged, want)
		require.Zero(t, got.flawed)
		require.Equal(t, lost > 0, got.unjudged > 0)
	})
}

func TestAHoleInAStreamCountsByItsSize(t *testing.T) {
	message := calls(mtp3.ANSI, 1)[0].M3UA()
	at := func(n int) uint32 { return uint32(n * len(message)) }
	got := accountOf(t, onIP(
		path.TCP(ss7.Segment{Data: message}), path.TCP(ss7.Segment{Sequence: at(50_001), Data: message}),
		path.TCP(ss7.Segment{Sequence: at(50_102), FIN: true})))
	assert.Len(t, got.judged, 2)
	assert.EqualValues(t, 50_100, got.unjudged)
}

func TestTheSameTestADayLaterIsReadAgain(t *testing.T) {
	signals := calls(mtp3.ANSI, 2)
	for _, c := range ss7.Carriers() {
		frames := c.Frames(signals)
		once := accountOf(t, ss7.Pcap(frames...))
		for _, frame := range frames {
			frame.Time = frame.Time.Add(24 * time.Hour)
			frames = append(frames, frame)
		}
		got := accountOf(t, ss7.Pcap(frames...))
		assert.Len(t, got.judged, 2*len(signals), c.Name)
		assert.Equal(t, 2*once.missing, got.missing, c.Name)
		assert.Zero(t, got.unjudged, c.Name)
	}
}

func TestAFrameFlaggedAsCorruptLeavesNoTrace(t *testing.T) {
	signals := calls(mtp3.ANSI, 2)
	for _, c := range ss7.Carriers() {
		var frames []ss7.Frame
		for _, frame := range c.Frames(signals) {
			corrupt := frame
			corrupt.Flags, frame.Flags = capfile.Outbound|capfile.CRCError, capfile.Outbound
			frames = append(frames, corrupt, frame)
		}
		got := accountOf(t, ss7.Pcapng(binary.BigEndian, frames...))
		assert.Len(t, got.judged, len(signals), c.Name)
		for _, message := range got.judged {
			assert.Regexp(t, `^\d*[02468]:`, message, c.Name)
		}
	}
}

func TestTheDirectionFlagsTellHopsApart(t *testing.T) {
	unit := calls(mtp3.ITU, 1)[0].MTP3()
	var frames []ss7.Frame
	for range 8 {
		frames = append(frames, ss7.Frame{Link: capture.LinkMTP3, Data: unit, Flags: capfile.Inbound})
	}
	frames[7].Flags = capfile.Outbound
	hops := eachFrame(t, ss7.Pcapng(binary.LittleEndian, frames...), func(_ *dissect.Record, f *capture.Frame) uint32 { return f.Messages[0].Hop })
	assert.Equal(t, hops[0], hops[6])
	assert.NotEqual(t, hops[0], hops[7])
}

func TestAnISUPBodyIsJudgedOrCounted(t *testing.T) {
	const acm, isupType = "\x06\x16\x14\x00", "Content-Type: application/isup\r\n"
	response := func(headers, body string) string {
		return fmt.Sprintf("SIP/2.0 180 Ringing\r\nCall-ID: a\r\n%sContent-Length: %d\r\n\r\n%s", headers, len(body), body)
	}
	multipart := func(boundary, opening, closing string) string {
		return response("Content-Type: multipart/mixed;"+boundary+"\r\n", "--"+opening+"\r\n"+isupType+"\r\n"+acm+"\r\n--"+closing+"--\r\n")
	}
	stripped := func(message string) string { return strings.ReplaceAll(message, "\x00", "") }
	sound, unjudged := account{judged: []string{inFrame(1, []byte(acm))}}, account{unjudged: 1}
	for message, want := range map[string]account{
		response("Content-Type: APPLICATION /\r\n ISUP\r\n", acm):               sound,
		multipart(`boundary="a;b"`, "a;b", "a;b"):                               sound,
		multipart(`x="\";boundary=no";boundary=b`, "b", "b"):                    sound,
		strings.Replace(multipart("boundary=b", "b", "b"), "t/m", "t / m", 1):   sound,
		strings.Replace(multipart("boundary=b", "b", "b"), "--\r\n", "--", 1):   sound,
		multipart("boundary=x", "b", "b"):                                       unjudged,
		multipart("boundary=b", "b", "x"):                                       unjudged,
		multipart("charset=x", "b", "b"):                                        sound,
		strings.Replace(multipart("boundary=b", "b", "b"), "multipart", "x", 1): unjudged,
		stripped(multipart("boundary=b", "b", "b")):                             unjudged,
		stripped(response(isupType, acm)):                                       unjudged,
		response(isupType, "") + acm:                                            unjudged,
		response(isupType, ""):                                                  {},
		response("Accept: application/isup\r\n", ""):                            {},
		response(isupType, acm[:3]):                                             {judged: []string{"1: 061614"}, flawed: 1},
		response(isupType, "\x07\x12\x16"):                                      {judged: []string{"1: 071216"}, flawed: 1},
		response(isupType, "\x06\x16\x17\x01\x01\x05"):                          {judged: []string{"1: 061617010105"}, flawed: 1},
	} {
		assert.Equal(t, want, accountOf(t, onIP(path.UDP([]byte(message)))), "%q", message)
	}
	short := []byte(stripped(response(isupType, acm)))
	assert.Equal(t, account{unjudged: 3}, accountOf(t, onIP(path.Stream(1, bytes.Repeat(short, 3), len(short))...)))
	afterKeepAlive := append(bytes.Repeat([]byte("\r\n"), 2), response(isupType, acm)...)
	assert.Equal(t, sound, accountOf(t, onIP(path.TCP(ss7.Segment{Data: afterKeepAlive}))))
}

func TestAMessageAfterOneStrippedOfNULsIsWholeWhereverASegmentEnds(t *testing.T) {
	const acm = "\x06\x16\x14\x00"
	message := func(startLine, body string) string {
		return fmt.Sprintf("%s\r\nCall-ID: a\r\nContent-Type: application/isup\r\nContent-Length: %d\r\n\r\n%s", startLine, len(body), body)
	}
	for _, nuls := range []int{1, 2, 5, 30} {
		stripped := strings.ReplaceAll(message("SIP/2.0 183 Progress", "\x06\x16\x14"+strings.Repeat("\x00", nuls)), "\x00", "")
		for _, startLine := range []string{"INVITE sip:a SIP/2.0", "SIP/2.0 180 Ringing"} {
			stream := []byte(stripped + message(startLine, acm))
			for cut := len(stripped) + 1; cut < len(stripped)+len(startLine); cut++ {
				file := onIP(path.Stream(1, stream, cut)...)
				assert.Equal(t, account{judged: []string{inFrame(2, []byte(acm))}, unjudged: 1}, accountOf(t, file), "%d NULs, %q", nuls, stream[len(stripped):cut])
				assert.NotContains(t, read(t, file).faults, capture.OddBody, "the rest of a word is taken for a new message")
			}
		}
	}
}
