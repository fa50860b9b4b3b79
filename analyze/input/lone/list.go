package lone

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"slices"

	"github.com/cdrscope/cdrscope/analyze/input/internal/flow"
	"github.com/cdrscope/cdrscope/dissect"
)

// A list is listMagic and the paste's layer, and then an entry for each message:
// its layer, whether that is a guess, its size in four octets, and the message. A
// layer is its position in the table. A list is never stored.
const (
	listMagic   = "\x89list of messages\x00"
	entryHeader = 6
)

var errBadList = errors.New("its list of messages is damaged")

// Message is one of a paste.
type Message struct {
	Octets []byte
	Format dissect.Format
	// Guessed says that it fits no layer, and has that of the others.
	Guessed bool

	confidence dissect.Confidence
}

// List returns the messages that next gives, up to its first error, as the octets that [NewReader] reads.
func List(format dissect.Format, next func() (Message, error)) io.Reader {
	return io.MultiReader(bytes.NewReader(append([]byte(listMagic), positionOf(format))), flow.Join(func() ([]byte, error) {
		m, err := next()
		if err != nil {
			return nil, err
		}
		header := []byte{positionOf(m.Format), 0}
		if m.Guessed {
			header[1] = 1
		}
		return append(binary.BigEndian.AppendUint32(header, uint32(len(m.Octets))), m.Octets...), nil
	}))
}

func positionOf(format dissect.Format) byte {
	return byte(slices.IndexFunc(layerTable, func(l layer) bool { return l.format == format }))
}

func formatAt(position byte) dissect.Format {
	if int(position) < len(layerTable) {
		return layerTable[position].format
	}
	return ""
}

// listHeader returns the layer of the list that opens some octets, if one does,
// and the size of its header.
func listHeader(head []byte) (dissect.Format, int) {
	if len(head) <= len(listMagic) || !bytes.HasPrefix(head, []byte(listMagic)) {
		return "", 0
	}
	return formatAt(head[len(listMagic)]), len(listMagic) + 1
}

// nextListed takes a message from a list. It is valid until the source is next used.
func nextListed(list *dissect.Source) (Message, error) {
	header := list.Peek(entryHeader)
	if len(header) == 0 {
		return Message{}, list.Err()
	} else if len(header) < entryHeader {
		return Message{}, errBadList
	}
	m := Message{Format: formatAt(header[0]), Guessed: header[1] != 0}
	size := entryHeader + int(min(binary.BigEndian.Uint32(header[2:]), maxMessage+1))
	entry := list.Peek(size)
	if m.Format == "" || len(entry) < size {
		return Message{}, errBadList
	}
	list.Skip(size)
	m.Octets = entry[entryHeader:size]
	return m, nil
}
