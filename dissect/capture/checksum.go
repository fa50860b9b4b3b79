package capture

import (
	"bytes"
	"crypto/subtle"
	"encoding/hex"
	"fmt"
	"slices"

	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/capture/internal/checksum"
)

// ChecksumKind says which protocol's checksum it is.
type ChecksumKind uint8

// The kinds of checksum.
const (
	IPv4Checksum       = ChecksumKind(checksum.IPv4)
	UDPChecksum        = ChecksumKind(checksum.UDP)
	TCPChecksum        = ChecksumKind(checksum.TCP)
	SCTPChecksum       = ChecksumKind(checksum.SCTP) // CRC32c, or Adler-32 in stacks from before RFC 3309
	FrameCheckSequence = ChecksumKind(checksum.FCS)
)

func (k ChecksumKind) String() string {
	return [...]string{"IPv4 header checksum", "UDP checksum", "TCP checksum", "SCTP checksum", "MTP2 frame check sequence"}[k]
}

// Checksum is one of a frame's checksums. Its positions count in the record's
// Data, or in one of its Buffers.
type Checksum struct {
	Kind ChecksumKind
	// Buffer is the reassembled data that it lies in, or nil.
	Buffer *dissect.Buffer
	// At and Size are its place.
	At, Size int
	// Holds says that it is right, and Zero that it was left as zeros.
	Holds, Zero bool

	place  checksum.Place
	record *dissect.Record
	adler  bool
	// unseen is what the octets that were not captured add to a partial check sequence.
	unseen [checksum.FCSSize]byte
}

// Checksums lists the checksums whose octets were all captured, the innermost
// first, which is the order to set them in.
func (f *Frame) Checksums() []Checksum {
	places := f.outcome().Checksums
	list := make([]Checksum, 0, len(places))
	for _, place := range slices.Backward(places) {
		list = append(list, f.resolve(place))
	}
	return list
}

// FailedChecksums lists the IPv4 and SCTP checksums and the frame check sequences
// that do not hold. Those of UDP and TCP are left out: the sending host's network
// card fills them in, after the capture has been taken.
func (f *Frame) FailedChecksums() (failed []Checksum) {
	places := f.outcome().Checksums
	for i := range places {
		if place := &places[i]; !isLeftToTheCard(place) && !f.isPlainlyRight(place) {
			if resolved := f.resolve(*place); !resolved.Holds {
				failed = append(failed, resolved)
			}
		}
	}
	return failed
}

// HasZeroChecksum reports whether a checksum was left as zeros. It computes none.
func (f *Frame) HasZeroChecksum() bool {
	places := f.outcome().Checksums
	for i := range places {
		if place := &places[i]; place.IsZero(f.octetsOf(place)) {
			return true
		}
	}
	return false
}

// ChecksumVerdict returns [Checksum.Verdict] of the checksum in a field, or "" if
// the field is none that can be checked.
func (f *Frame) ChecksumVerdict(field dissect.Field) string {
	places := f.outcome().Checksums
	for i := range places {
		switch place := &places[i]; {
		case int(place.At) != field.Start() || f.bufferOf(place) != field.Buffer():
		case f.isPlainlyRight(place):
			return correct(f.octetsOf(place)[place.At:][:place.Kind.Size()])
		default:
			c := f.resolve(*place)
			return c.Verdict()
		}
	}
	return ""
}

// isPlainlyRight passes most checksums far sooner than [Frame.resolve] does.
func (f *Frame) isPlainlyRight(place *checksum.Place) bool {
	return place.Verified || !isLeftToTheCard(place) && f.verifier.Holds(place, f.octetsOf(place))
}

func isLeftToTheCard(place *checksum.Place) bool {
	return place.Kind == checksum.UDP || place.Kind == checksum.TCP
}

func (f *Frame) bufferOf(place *checksum.Place) *dissect.Buffer {
	if place.Buffer == 0 {
		return nil
	}
	return &f.record.Buffers[place.Buffer-1]
}

func (f *Frame) octetsOf(place *checksum.Place) []byte {
	if place.Buffer == 0 {
		return f.record.Data
	}
	return f.record.Buffers[place.Buffer-1].Data
}

func (f *Frame) resolve(place checksum.Place) Checksum {
	c := Checksum{Kind: ChecksumKind(place.Kind), Buffer: f.bufferOf(&place), At: int(place.At), Size: place.Kind.Size(), place: place, record: f.record}
	octets := f.octetsOf(&place)
	stored := octets[c.At:][:c.Size]
	c.Holds, c.Zero = bytes.Equal(c.Due(octets), stored), place.IsZero(octets)
	if !c.Holds && c.Kind == SCTPChecksum && bytes.Equal(place.Due(octets, true), stored) {
		c.Holds, c.adler = true, true
	}
	if place.Partial {
		subtle.XORBytes(c.unseen[:], c.Due(octets), stored)
	}
	return c
}

// Due returns what the checksum's octets should be in a copy of the record's
// Data, or of its Buffer, that may have been changed.
func (c *Checksum) Due(octets []byte) []byte { return c.place.Due(octets, c.adler) }

// Field returns the checksum's field in its record.
func (c *Checksum) Field() dissect.Field {
	for field := range c.record.All() {
		if field.Buffer() == c.Buffer && field.Start() == c.At && field.Len() == c.Size {
			return field
		}
	}
	return dissect.Field{}
}

// Verdict words whether the checksum holds: "correct", or what was due.
func (c *Checksum) Verdict() string {
	octets := c.record.Data
	if c.Buffer != nil {
		octets = c.Buffer.Data
	}
	switch stored := octets[c.At:][:c.Size]; {
	case c.Holds && c.adler:
		return correct(stored) + " (Adler-32)"
	case c.Holds:
		return correct(stored)
	case c.Zero:
		return "zero, not filled in"
	default:
		return fmt.Sprintf("0x%x, should be 0x%x", stored, c.Due(octets))
	}
}

func correct(stored []byte) string {
	return string(append(hex.AppendEncode(append(make([]byte, 0, 32), "0x"...), stored), ", correct"...))
}
