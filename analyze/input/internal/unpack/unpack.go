// Package unpack opens compressed streams and archives, known by their content.
// Everything is read in place and in one pass, and what comes before any damage
// is delivered before the error.
package unpack

import (
	"archive/zip"
	"bufio"
	"bytes"
	"cmp"
	"compress/bzip2"
	"errors"
	"fmt"
	"io"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/mikelolasagasti/xz"
)

// Kind is a way of packing. The zero Kind is none.
type Kind string

// The kinds that can be opened.
const (
	Gzip     Kind = "gzip"
	Zstd     Kind = "zstd"
	Bzip2    Kind = "bzip2"
	Xz       Kind = "xz"
	Compress Kind = "compress"
	Zip      Kind = "zip"
	Tar      Kind = "tar"
)

const (
	// SniffSize is how many octets [Sniff] needs.
	SniffSize = tarBlock
	// MaxWindow is the most history that a zstd or xz stream may ask its decoder
	// to keep. It admits zstd --ultra -22 and --long, and xz -9.
	MaxWindow = 128 << 20

	bufferSize = 32 << 10
)

var signatures = []struct {
	magic string
	kind  Kind
}{
	{"\x1f\x8b\x08", Gzip}, {"\x28\xb5\x2f\xfd", Zstd}, {"\xfd7zXZ\x00", Xz},
	{localSignature, Zip}, {endSignature, Zip}, {"PK\x07\x08" + localSignature, Zip},
	{"7z\xbc\xaf\x27\x1c", "7z"}, {"Rar!\x1a\x07", "RAR"}, {"\x04\x22\x4d\x18", "LZ4"},
}

// Sniff tells from its first octets how something is packed.
func Sniff(head []byte) Kind {
	if isTar(head) {
		return Tar
	}
	for _, s := range signatures {
		if len(head) >= len(s.magic) && string(head[:len(s.magic)]) == s.magic {
			return s.kind
		}
	}
	switch {
	case len(head) < lzwHeaderSize:
	case head[0] == 0x1f && head[1] == 0x9d && isLZWMode(head[2]):
		return Compress
	case len(head) >= 10 && string(head[:3]) == "BZh" && (string(head[4:10]) == "1AY&SY" || string(head[4:10]) == "\x17rE8P\x90"):
		return Bzip2
	case len(head) >= 8 && head[0]&0xF0 == 0x50 && string(head[1:4]) == "\x2a\x4d\x18":
		return Zstd // a skippable frame, with which pzstd opens
	}
	return ""
}

// IsStream reports whether the kind is one that [Decompress] opens.
func (k Kind) IsStream() bool {
	return k == Gzip || k == Zstd || k == Bzip2 || k == Xz || k == Compress
}

// Error says in plain words why something cannot be unpacked to its end. It
// passes unchanged through the layers inside the one at fault.
type Error struct{ Text string }

func (e Error) Error() string { return e.Text }

// Errorf returns an [Error].
func Errorf(format string, args ...any) error { return Error{fmt.Sprintf(format, args...)} }

func cutShort(kind Kind) error {
	return Errorf("the %s data ends too soon; ask for the file again, and compare its size with the original's", kind)
}

func damaged(kind Kind, how string) error {
	return Errorf("the %s data is damaged (%s); ask for the file again, sent in binary mode", kind, how)
}

func windowTooLarge(kind Kind) error {
	return Errorf("the %s data needs a window above the limit of %d MiB; unpack it with %[1]s -d first", kind, MaxWindow>>20)
}

// explain rewords a decoder's error.
func explain(kind Kind, err error) error {
	if plain, ok := errors.AsType[Error](err); ok {
		return plain
	}
	switch {
	case err == nil, err == io.EOF:
		return err
	case errors.Is(err, io.ErrUnexpectedEOF), errors.Is(err, xz.ErrBuf):
		return cutShort(kind)
	case errors.Is(err, zstd.ErrWindowSizeExceeded), errors.Is(err, zstd.ErrDecoderSizeExceeded), errors.Is(err, xz.ErrMemlimit):
		return windowTooLarge(kind)
	case errors.Is(err, gzip.ErrChecksum), errors.Is(err, zip.ErrChecksum), errors.Is(err, zstd.ErrCRCMismatch):
		return damaged(kind, "its checksum fails, so what was read may be wrong")
	}
	return damaged(kind, "it cannot be decoded to its end")
}

// Decompress returns a reader of what a stream of the kind holds.
func Decompress(kind Kind, packed io.Reader) io.Reader {
	source := &watched{Reader: packed}
	buffered := bufio.NewReaderSize(source, bufferSize)
	var plain io.Reader
	var err error
	switch kind {
	case Gzip:
		plain = &gzipReader{packed: buffered}
	case Zstd:
		// With a concurrency of 1 the decoder starts no goroutine, and needs no closing.
		plain, err = zstd.NewReader(buffered, zstd.WithDecoderConcurrency(1), zstd.WithDecoderLowmem(true),
			zstd.WithDecoderMaxWindow(MaxWindow), zstd.WithDecoderMaxMemory(MaxWindow))
	case Bzip2:
		plain = bzip2.NewReader(buffered)
	case Xz:
		plain, err = xz.NewReader(buffered, MaxWindow)
	case Compress:
		plain, err = newLZWReader(buffered)
	default:
		err = Errorf("%s is not a compressed stream", kind)
	}
	return &explained{Reader: plain, kind: kind, source: source, err: eofAsCut(err)}
}

// watched remembers why a reader failed, since decoders reword or wrap it.
type watched struct {
	io.Reader
	failure error
	ended   bool // it has been asked for more than it had
}

func (w *watched) Read(p []byte) (int, error) {
	n, err := w.Reader.Read(p)
	w.ended = n == 0 && err == io.EOF
	if err != nil && err != io.EOF {
		w.failure = err
	}
	return n, err
}

// blame returns the reader's own failure if it had one, since that lies behind
// whatever the decoder on it then said.
func (w *watched) blame(kind Kind, err error) error { return cmp.Or(w.failure, explain(kind, err)) }

// explained gives a decoder's errors in plain words, and gives them again.
type explained struct {
	io.Reader
	kind   Kind
	source *watched
	err    error
}

func (e *explained) Read(p []byte) (n int, _ error) {
	if e.err == nil {
		n, e.err = e.Reader.Read(p)
	}
	if e.err == nil || e.err == io.EOF {
		return n, e.err
	}
	return n, e.source.blame(e.kind, e.err)
}

// gzipReader reads gzip members one after another, and allows the zeros with
// which a tape or a block device pads the last.
type gzipReader struct {
	packed *bufio.Reader
	member gzip.Reader
	inside bool
}

func (g *gzipReader) Read(p []byte) (n int, err error) {
	for n == 0 && err == nil && len(p) > 0 {
		if !g.inside {
			err = g.nextMember()
			continue
		}
		n, err = g.member.Read(p)
		if err == io.EOF {
			g.inside, err = false, nil
		}
	}
	return n, err
}

func (g *gzipReader) nextMember() error {
	for {
		ahead, err := g.packed.Peek(max(1, g.packed.Buffered()))
		if err != nil {
			return err
		}
		rest := bytes.TrimLeft(ahead, "\x00")
		g.packed.Discard(len(ahead) - len(rest))
		if len(rest) > 0 && rest[0] != 0x1f {
			return damaged(Gzip, "something else follows it")
		} else if len(rest) > 0 {
			break
		}
	}
	err := g.member.Reset(g.packed)
	g.member.Multistream(false)
	g.inside = true
	return eofAsCut(err)
}
