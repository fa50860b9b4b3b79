package container

import (
	"encoding/binary"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestAnUncutHeaderIsMeasuredAsAnyOther(t *testing.T) {
	values := []uint32{0, 1, 60, 256, microseconds - 1, microseconds, nanosPerSecond, MaxPacket, MaxPacket + 1, 1<<32 - 1}
	for _, order := range []binary.AppendByteOrder{binary.LittleEndian, binary.BigEndian} {
		for _, kind := range []uint32{pcapMicroseconds, pcapNanoseconds, pcapModified} {
			head := append(order.AppendUint32(nil, kind), make([]byte, pcapHeaderSize)...)
			magic, _ := pcapMagicOf(head)
			s, uncut := pcap{}.stateOf(magic, head), 0
			for _, fraction := range values {
				for _, captured := range values {
					for _, length := range values {
						var record []byte
						for _, word := range []uint32{year1980, fraction, captured, length, 0, 0} {
							record = order.AppendUint32(record, word)
						}
						plain, quick := pcap{}.measure(s, record), pcap{}.measureUncut(s, record, 0)
						require.Equal(t, plain.fits && captured == length, quick.fits, "% x", record)
						if quick.fits {
							require.Equal(t, plain, quick)
							require.False(t, pcap{}.measureUncut(s, record[:s.headerSize-1], 0).fits)
							uncut++
						}
					}
				}
			}
			require.NotZero(t, uncut)
		}
	}
}
