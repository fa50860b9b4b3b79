package input

import "io"

const (
	// chunkSize is how much passes between the two goroutines at a time.
	chunkSize   = 64 << 10
	chunksAhead = 4
	// decodedInline is how much is decoded before a goroutine pays for itself.
	decodedInline = 1 << 20
)

// decoded unwraps what a decoder makes of some data. A long input is decoded on
// one core while it is dissected on another.
func (u *unwrapper) decoded(input Input, encoded io.Reader, decode func(io.Reader) io.Reader) bool {
	if input.Live { // to fill a chunk would hold back records that have come
		return u.unwrap(input, u.metered(decode(encoded)))
	}
	ahead := &decodeAhead{encoded: encoded, stop: make(chan struct{})}
	ahead.decoder = decode(readerFunc(ahead.feed))
	defer close(ahead.stop)
	return u.unwrap(input, u.metered(ahead))
}

// decodeAhead runs a decoder on a goroutine of its own. Its input is still read on the
// consumer's, so that archives, digests and counts need no lock.
type decodeAhead struct {
	encoded, decoder io.Reader
	inline           int // octets decoded before the goroutine

	wanted       chan []byte // the decoder's buffer, to be filled
	fed, decoded chan chunk
	stop         chan struct{}
	current      chunk
}

// chunk is some octets, and the error that came after them.
type chunk struct {
	octets []byte
	err    error
}

func (d *decodeAhead) Read(p []byte) (int, error) {
	if d.inline < decodedInline {
		n, err := d.decoder.Read(p)
		d.inline += n
		return n, err
	}
	if d.decoded == nil {
		d.wanted, d.fed, d.decoded = make(chan []byte), make(chan chunk, 1), make(chan chunk, chunksAhead)
		go d.run()
	}
	for len(d.current.octets) == 0 && d.current.err == nil {
		select {
		case buffer := <-d.wanted:
			n, err := d.encoded.Read(buffer)
			d.fed <- chunk{buffer[:n], err}
		case d.current = <-d.decoded:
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
func (d *decodeAhead) feed(p []byte) (int, error) {
	if d.wanted == nil {
		return d.encoded.Read(p)
	}
	select {
	case d.wanted <- p:
		got := <-d.fed
		return len(got.octets), got.err
	case <-d.stop:
		return 0, io.ErrClosedPipe
	}
}

func (d *decodeAhead) run() {
	var buffers [chunksAhead + 2][chunkSize]byte // one more is being filled, and one read
	for i := 0; ; i++ {
		next := peeked{head: buffers[i%len(buffers)][:0], rest: d.decoder}
		next.extend(chunkSize)
		select {
		case d.decoded <- chunk{next.head, next.err}:
		case <-d.stop:
			return
		}
		if next.err != nil {
			return
		}
	}
}
