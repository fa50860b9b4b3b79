package vectors

import (
	"fmt"
	"math"
	"time"

	"github.com/cdrscope/cdrscope/dissect/cms"
)

func (t *callManagement) combinations() {
	const callTypes = 8
	for _, code := range []int32{directDistanceDial, inwats, outwats} {
		for kind := range cms.CallType(callTypes) {
			t.accepts(callTypeColumn, fmt.Sprintf("a message with call code %d and call type %d", code, kind), func(m *detail) { m.Code, m.Type = code, kind })
		}
	}
	flags := []cms.Flag{cms.No, cms.Yes, cms.Unknown}
	for _, answered := range flags {
		for _, overseas := range flags {
			t.accepts(answeredColumn, fmt.Sprintf("a call whose answered flag is %02X and overseas flag %02X", uint8(answered), uint8(overseas)), func(m *detail) {
				m.Answered, m.Overseas = answered, overseas
				if answered == cms.No {
					m.Elapsed = m.Ring
				}
			})
		}
	}
}

func (t *callManagement) everyBit() {
	const positiveBits = 31
	for _, pattern := range bitPatterns(positiveBits) {
		at, seconds := time.Unix(int64(pattern), 0).UTC(), int32(pattern)
		t.accepts(connectColumn, "the call placed at "+timeValue(at), func(m *detail) { m.Connect = at })
		t.accepts(elapsedColumn, fmt.Sprintf("a call of %d s", seconds), func(m *detail) { m.Elapsed = seconds })
		t.accepts(ringColumn, fmt.Sprintf("a call that rang for %d s", seconds), func(m *detail) { m.Elapsed, m.Ring = math.MaxInt32, seconds })
	}
}

// everyDigit gives each number each length that an overseas one can have, and each digit in each place.
func (t *callManagement) everyDigit() {
	const shortest = 11
	overseas := func(first, length int) {
		t.accepts(cmsOriginatingColumn, fmt.Sprintf("an overseas call whose numbers have %d digits", length), func(m *detail) {
			m.Overseas, m.Padding = cms.Yes, " \x00"[length%2]
			m.Originating, m.Dialed, m.Terminating = digitRun(first, length), digitRun((first+3)%10, length), digitRun((first+6)%10, length)
		})
	}
	for length := shortest; length < cms.NumberSize; length++ {
		overseas((cms.NumberSize-length)%10, length)
	}
	for first := range 10 {
		overseas(first, cms.NumberSize)
	}
	t.accepts(cmsDialedColumn, "an overseas call whose numbers open with 011 or 00", func(m *detail) {
		m.Overseas, m.Originating, m.Dialed, m.Terminating = cms.Yes, "00442079460100", "011442079460200", "011442079460300"
	})
	t.accepts(cmsOriginatingColumn, "a message with an originating number of 6 digits and spaces", func(m *detail) {
		m.Originating, m.Padding = "250200", ' '
	})
}

func (t *callManagement) twins() {
	t.twin("connect time", func(m *detail) { m.Connect = m.Connect.Add(time.Second) })
	t.twin("caller", func(m *detail) { m.Originating = t.subscriber() })
	t.twin("terminating number", func(m *detail) { m.Terminating = t.subscriber() })
	t.twin("call type", func(m *detail) { m.Type = cms.OriginatingCall })
	t.twin("elapsed time", func(m *detail) { m.Elapsed++ })
	t.twin("ring time", func(m *detail) { m.Ring-- })
	t.twin("dialed number", func(m *detail) { m.Dialed = "8005550234" })
	t.twin("call code", func(m *detail) { m.Code = inwats })
	t.twin("answered flag", func(m *detail) { m.Answered = cms.Unknown })
	t.twin("overseas flag", func(m *detail) { m.Overseas = cms.Unknown })
}
