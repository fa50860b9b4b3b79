package ss7

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/binary"
	"io"
	"iter"
	"net/netip"
	"slices"
	"time"

	"github.com/cdrscope/cdrscope/dissect/capture"
	"github.com/cdrscope/cdrscope/dissect/capture/capfile"
	"github.com/cdrscope/cdrscope/dissect/mtp3"
)

// Frame is a captured frame.
type Frame struct {
	Time time.Time
	Link capture.LinkType
	Data []byte
	// Lost counts the octets that the snap length cut from its end.
	Lost  int
	Flags capfile.Flags
}

// Snapped returns the frame as a capture with that snap length holds it.
func (f Frame) Snapped(length int) Frame {
	kept := min(length, len(f.Data))
	f.Data, f.Lost = f.Data[:kept], f.Lost+len(f.Data)-kept
	return f
}

// Frames returns frames of one link type, a millisecond apart from [Opening].
func Frames(link capture.LinkType, data ...[]byte) []Frame {
	frames := make([]Frame, len(data))
	for i := range data {
		frames[i] = Frame{Time: Opening.Add(time.Duration(i) * time.Millisecond), Link: link, Data: data[i]}
	}
	return frames
}

// Pcap encodes a pcap file of frames that are all of one link type.
func Pcap(frames ...Frame) []byte {
	var file bytes.Buffer
	must(WriteFrames(&file, slices.Values(frames)))
	return file.Bytes()
}

// Pcapng encodes one section of a pcapng file, with an interface for each link
// type and times in nanoseconds. Sections may be joined end to end.
func Pcapng(order binary.AppendByteOrder, frames ...Frame) []byte {
	var file bytes.Buffer
	must(writeAll(capfile.NewWriterInOrder(&file, capfile.Pcapng, order), slices.Values(frames), true))
	return file.Bytes()
}

// OnM3UA yields a frame for each signal: M3UA, SCTP, IPv4 and Ethernet, with an
// association for each pair of point codes.
func OnM3UA(signals iter.Seq[Signal]) iter.Seq[Frame] {
	return func(yield func(Frame) bool) {
		network := newNetwork()
		for s := range signals {
			if !yield(network.frame(s.Time, s.label(), s.ISUP)) {
				return
			}
		}
	}
}

const m3uaPort, sipPort = 2905, 5060

// Sender is one end of an SCTP association, which numbers the chunks that it sends.
type Sender struct {
	Path Path
	tsn  uint32
}

// Frame returns the next frame, with a message of M3UA in it.
func (s *Sender) Frame(at time.Time, message []byte) Frame {
	s.tsn++
	return Frame{Time: at, Link: capture.LinkEthernet, Data: Ethernet(s.Path.SCTP(Data(Whole, s.tsn, PayloadM3UA, message)))}
}

// network gives each point code a host, and each pair of them an association.
type network struct {
	hosts   map[netip.Addr]mtp3.PointCode
	senders map[[2]mtp3.PointCode]*Sender
}

func newNetwork() *network {
	return &network{map[netip.Addr]mtp3.PointCode{}, map[[2]mtp3.PointCode]*Sender{}}
}

// host has an address that is set aside for examples, unless another point code has taken it.
func (n *network) host(code mtp3.PointCode) string {
	address := netip.AddrFrom4([4]byte{192, 0, 2, byte(1 + code%254)})
	if owner, isTaken := n.hosts[address]; isTaken && owner != code {
		address = netip.AddrFrom4([4]byte{10, byte(code >> 16), byte(code >> 8), byte(code)})
	}
	n.hosts[address] = code
	return netip.AddrPortFrom(address, m3uaPort).String()
}

func (n *network) frame(at time.Time, label mtp3.Label, message []byte) Frame {
	ends := [2]mtp3.PointCode{label.OPC, label.DPC}
	if n.senders[ends] == nil {
		n.senders[ends] = &Sender{Path: NewPath(n.host(label.OPC), n.host(label.DPC))}
	}
	return n.senders[ends].Frame(at, m3ua(label, message))
}

// Capture encodes a pcap file of the signals [OnM3UA].
func Capture(signals ...Signal) []byte {
	return Pcap(slices.Collect(OnM3UA(slices.Values(signals)))...)
}

// Write writes a pcap file of so many [Calls] in ANSI, of five frames each.
func Write(w io.Writer, seed uint64, calls int) error {
	return WriteFrames(w, OnM3UA(Calls(seed, mtp3.ANSI, calls)))
}

// WriteFrames writes a pcap file of frames that are all of one link type.
func WriteFrames(w io.Writer, frames iter.Seq[Frame]) error {
	buffered := bufio.NewWriter(w)
	err := writeAll(capfile.NewWriter(buffered, capfile.Pcap), frames, false)
	return cmp.Or(err, buffered.Flush())
}

// writeAll writes a whole file, whose times are in nanoseconds if it is fine.
func writeAll(file *capfile.Writer, frames iter.Seq[Frame], fine bool) error {
	for f := range frames {
		packet := capfile.Packet{Interface: capfile.Interface{LinkType: uint16(f.Link), Fine: fine},
			Nanoseconds: f.Time.UnixNano(), Length: len(f.Data) + f.Lost, Data: f.Data, Flags: f.Flags}
		if err := file.Write(packet); err != nil {
			return err
		}
	}
	return file.Close()
}
