package adv800

import (
	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/datagram"
)

// Framing is that of the datagrams. It serves Call Management too, whose types are among these.
var Framing = func() *dissect.Framing {
	f := datagram.Framing(Feed)
	f.Telltale, f.Telltales = lacksTollFreeEight, 2
	return f
}()

// lacksTollFreeEight returns a call progress message whose dialed number opens with 0,
// as 800 and 888 do without the top bit.
func lacksTollFreeEight(record []byte) []byte {
	isProgress := len(record) == datagram.HeaderSize+CallProgressSize+1 && isCallProgress(datagram.Type(record[datagram.TypeAt]))
	if isProgress && record[datagram.HeaderSize+dialedAt]>>4 == 0 {
		return record
	}
	return nil
}
