package unpack

import (
	"bufio"
	"io"

	"github.com/cdrscope/cdrscope/analyze/input/internal/flow"
)

// The format of compress(1). The standard library's LZW stops at 12-bit codes,
// and knows nothing of the padding that this one has.
const (
	lzwHeaderSize = 3
	lzwBlockMode  = 0x80 // the code lzwClear empties the table
	lzwWidthBits  = 0x1F
	lzwMinWidth   = 9
	lzwMaxWidth   = 16
	lzwLiterals   = 256
	lzwClear      = 256
	// Codes are written in groups of eight; a change of width abandons the group.
	lzwGroup = 8
)

func isLZWMode(mode byte) bool {
	width := mode &^ lzwBlockMode
	return lzwMinWidth <= width && width <= lzwMaxWidth
}

type lzwReader struct {
	packed    *bufio.Reader
	maxWidth  int
	blockMode bool

	width     int
	group     [lzwMaxWidth + 2]byte // with room to load three octets anywhere
	bit, bits int                   // used and held in group

	// An entry's string is that of its prefix, then its suffix.
	prefix   [1 << lzwMaxWidth]uint16
	suffix   [1 << lzwMaxWidth]byte
	free     int // the next entry
	previous int // the code before, or -1
	initial  byte

	stack [1 << lzwMaxWidth]byte
}

func newLZWReader(packed *bufio.Reader) (io.Reader, error) {
	var header [lzwHeaderSize]byte
	if _, err := io.ReadFull(packed, header[:]); err != nil {
		return nil, err
	}
	mode := header[2]
	if !isLZWMode(mode) {
		return nil, damaged(Compress, "its header is wrong")
	}
	z := &lzwReader{packed: packed, maxWidth: int(mode & lzwWidthBits), blockMode: mode&lzwBlockMode != 0}
	z.clear()
	return flow.Join(z.decode), nil
}

func (z *lzwReader) clear() {
	z.width, z.free, z.previous, z.bits = lzwMinWidth, lzwLiterals, -1, 0
	if z.blockMode {
		z.free++
	}
}

func (z *lzwReader) nextCode() (int, error) {
	if z.free >= 1<<z.width && z.width < z.maxWidth {
		z.width, z.bits = z.width+1, 0
	}
	if z.bit+z.width > z.bits {
		// The format has no length and no checksum. A whole octet that is part of
		// no code is the only sign that it was cut.
		if z.bits-z.bit >= 8 {
			return 0, io.ErrUnexpectedEOF
		}
		n, err := io.ReadFull(z.packed, z.group[:z.width*lzwGroup/8])
		z.bit, z.bits = 0, 8*n
		if z.bits < z.width {
			return 0, err
		}
	}
	at := z.group[z.bit/8:]
	code := (int(at[0]) | int(at[1])<<8 | int(at[2])<<16) >> (z.bit % 8) & (1<<z.width - 1)
	z.bit += z.width
	return code, nil
}

// decode returns the string of the next code.
func (z *lzwReader) decode() ([]byte, error) {
	code, err := z.nextCode()
	switch {
	case err != nil:
		return nil, err
	case code == lzwClear && z.blockMode:
		z.clear()
		return nil, nil
	case code > z.free, z.previous < 0 && code >= lzwLiterals:
		return nil, damaged(Compress, "it uses a code before defining it")
	}
	top, link := len(z.stack), code
	if code == z.free { // the entry that is about to be made
		top, link = top-1, z.previous
		z.stack[top] = z.initial
	}
	for ; link >= lzwLiterals; link = int(z.prefix[link]) {
		top--
		z.stack[top] = z.suffix[link]
	}
	z.initial = byte(link)
	z.stack[top-1] = z.initial
	if z.previous >= 0 && z.free < 1<<z.maxWidth {
		z.prefix[z.free], z.suffix[z.free] = uint16(z.previous), z.initial
		z.free++
	}
	z.previous = code
	return z.stack[top-1:], nil
}
