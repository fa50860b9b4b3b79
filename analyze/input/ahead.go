package input

import (
	"bufio"
	"io"

	"github.com/cdrscope/cdrscope/analyze/input/internal/flow"
)

const (
	// chunkSize is how much passes between the two goroutines at a time.
	chunkSize   = 64 << 10
	chunksAhead = 4
	// decodedInline is how much is decoded before a goroutine pays for itself.
	decodedInline = 1 << 20
)

// decoding decodes a long input on one core while it is dissected on another. What is
// encoded is still read on the consumer's goroutine, so archives, digests and counts need no lock.
type decoding struct {
	isLive           bool // so that to fill a chunk would hold back records that have come
	encoded, decoder io.Reader
	inline           int // octets decoded before the goroutine

	asked        *bufio.Reader
	wanted       chan []byte // the decoder's buffer, to be filled
	fed, decoded chan chunk
	stopped      chan struct{}
	current      chunk
}

// chunk is some octets, and the error that came after them.
type chunk struct {
	octets []byte
	err    error
}

func newDecoding(encoded io.Reader, isLive bool) *decoding {
	return &decoding{encoded: encoded, isLive: isLive, stopped: make(chan struct{})}
}

// by takes the decoder, which reads from [decoding.feed], and returns its output.
func (d *decoding) by(decoder io.Reader) io.Reader {
	d.decoder = decoder
	return d
}

func (d *decoding) stop() { close(d.stopped) }

func (d *decoding) Read(p []byte) (int, error) {
	if d.inline < decodedInline || d.isLive {
		n, err := d.decoder.Read(p)
		d.inline += n
		return n, err
	}
	if d.decoded == nil {
		d.wanted, d.fed, d.decoded = make(chan []byte), make(chan chunk, 1), make(chan chunk, chunksAhead)
		d.asked = bufio.NewReaderSize(flow.Func(d.ask), chunksAhead*chunkSize)
		go d.run()
	}
	for len(d.current.octets) == 0 && d.current.err == nil {
		select {
		case buffer := <-d.wanted:
			n, err := d.encoded.Read(buffer)
			d.fed <- chunk{buffer[:n], err}
		case d.current = <-d.decoded:
		case <-d.stopped:
			return 0, io.ErrClosedPipe
		}
	}
	if len(d.current.octets) == 0 {
		return 0, d.current.err
	}
	n := copy(p, d.current.octets)
	d.current.octets = d.current.octets[n:]
	return n, nil
}

// feed is the decoder's input.
func (d *decoding) feed(p []byte) (int, error) {
	if d.wanted == nil {
		return d.encoded.Read(p)
	}
	return d.asked.Read(p)
}

// ask has the consumer read.
func (d *decoding) ask(p []byte) (int, error) {
	select {
	case d.wanted <- p:
		got := <-d.fed
		return len(got.octets), got.err
	case <-d.stopped:
		return 0, io.ErrClosedPipe
	}
}

func (d *decoding) run() {
	var buffers [chunksAhead + 2][chunkSize]byte // one more is being filled, and one read
	for i := 0; ; i++ {
		next := peeked{head: buffers[i%len(buffers)][:0], rest: d.decoder}
		next.extend(chunkSize)
		select {
		case d.decoded <- chunk{next.head, next.err}:
		case <-d.stopped:
			return
		}
		if next.err != nil {
			return
		}
	}
}
