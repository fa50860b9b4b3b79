package datagram

import (
	"fmt"

	"github.com/cdrscope/cdrscope/dissect"
)

// Fields lists the fields of the framing.
var Fields dissect.Catalog

// The fields of the framing.
var (
	SyncField = Fields.Add(dissect.Def{Name: "datagram.sync", Label: "Sync", Role: dissect.Bookkeeping, Type: dissect.Uint, Size: 2, Hex: true,
		About: "The two octets 16 16 that open a datagram."})
	LengthField = Fields.Add(dissect.Def{Name: "datagram.length", Label: "Data length", Type: dissect.Uint, Role: dissect.Length, Size: 1,
		About: "How many octets of data follow the header, not counting their checksum."})
	HeaderSumField = Fields.Add(dissect.Def{Name: "datagram.header_checksum", Label: "Header checksum", Type: dissect.Uint, Role: dissect.Checksum, Size: 1,
		About: "The sum of the four octets before it, modulo 256.", Show: showChecksum(0)})
	DataField = Fields.Add(dissect.Def{Name: "datagram.data", Label: "Data, not recognised", Type: dissect.Undecoded,
		About: "Data that the message type has no place for."})
	DataSumField = Fields.Add(dissect.Def{Name: "datagram.data_checksum", Label: "Data checksum", Type: dissect.Uint, Role: dissect.Checksum, Size: 1,
		About: "The sum of the data, modulo 256. Absent when there is no data.", Show: showChecksum(HeaderSize)})
)

// TypeField defines datagram.type with one feed's names for its values.
func TypeField(names dissect.Names, wordings []dissect.Wording) dissect.Def {
	return dissect.Def{Name: "datagram.type", Label: "Message type", Role: dissect.Ending, Type: dissect.Uint, Size: 1, Names: names,
		About: "What the datagram carries.", Wordings: wordings}
}

// showChecksum words a checksum of the octets from first up to the field.
func showChecksum(first int) func(dissect.Field) string {
	return func(field dissect.Field) string {
		if due := Checksum(field.Record().Data[first:field.Start()]); uint64(due) != field.Uint() {
			return fmt.Sprintf("wrong, should be 0x%02x", due)
		}
		return "correct"
	}
}
