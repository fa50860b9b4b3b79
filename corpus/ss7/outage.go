package ss7

import (
	"fmt"
	"time"

	"github.com/cdrscope/cdrscope/dissect/mtp3"
)

// Outage returns a capture with a call every 5 s for two minutes. From 30 s to 60 s a route
// is unavailable, and they fail.
func Outage() []byte {
	const temporaryFailure, duna, dava = 41, 1, 2
	var frames []Frame
	there := NewPath("192.0.2.1:2905", "192.0.2.2:2905")
	senders := map[int]*Sender{1: {Path: there}, 2: {Path: there.Reverse()}}
	for i := range 24 {
		at := Opening.Add(time.Duration(5*i) * time.Second)
		send := func(from int, message []byte) {
			frames = append(frames, senders[from].Frame(at, message))
			at = at.Add(500 * time.Millisecond)
		}
		signal := func(from int, m Message) { send(from, Send(mtp3.ANSI, from, 3-from, m).M3UA()) }
		if kind := map[int]byte{6: duna, 12: dava}[i]; kind != 0 {
			send(2, Sigtran(2, kind, Words(0x12, uint32(Switch(mtp3.ANSI, 9)))))
		}
		c := Call{Variant: mtp3.ANSI, CIC: uint16(1 + i), Called: "4165550142", Calling: fmt.Sprintf("61355501%02d", i)}
		signal(1, c.IAM())
		if 6 <= i && i < 12 {
			signal(2, c.REL(temporaryFailure))
			signal(1, c.RLC())
			continue
		}
		signal(2, c.ACM())
		signal(2, c.ANM())
		signal(1, c.REL(NormalClearing))
		signal(2, c.RLC())
	}
	return Pcap(frames...)
}
