package input

import (
	"bytes"
	"io"
	"iter"
	"os"
	"syscall"

	"github.com/cdrscope/cdrscope/analyze/input/internal/unpack"
	"github.com/cdrscope/cdrscope/dissect"
)

// maxHeldPipe is the largest packed input from a pipe that is held in memory,
// so that it can be read like a file: a zip by its directory, a tar twice.
const maxHeldPipe = 8 << 20

// Inputs opens the file and yields what it holds: itself, or each member if it
// is an archive. Each input is open only until the next is yielded.
func (f File) Inputs(recognise Recogniser) iter.Seq[*Input] {
	if f.member != "" {
		return func(yield func(*Input) bool) { f.memberInputs(recognise, yield) }
	}
	return f.allInputs(recognise)
}

func (f File) allInputs(recognise Recogniser) iter.Seq[*Input] {
	return func(yield func(*Input) bool) {
		input := Input{Name: f.Name, Origin: f.Origin, Listed: f.listed, Findings: f.findings}
		source := &disk{progress: f.opener.Progress, stop: f.opener.Stop}
		var pipe io.Reader
		switch {
		case f.err != nil:
			input.Err = f.err
		case f.opener.Pipes[f.Name] != nil:
			pipe = f.opener.Pipes[f.Name]()
		case f.Name == stdinName && f.opener.Stdin != nil:
			pipe = f.opener.Stdin
		case f.Name == stdinName:
			pipe = os.Stdin
		default:
			file, err := f.open()
			input.Err = plainly(err)
			if err != nil {
				break
			}
			defer file.Close()
			if stored, ok := regular(file); ok {
				input.Path, source.stream, source.whole, source.size = f.Name, stored, stored, stored.size
			} else {
				pipe = file
			}
		}
		if input.Err != nil {
			yield(&input)
			return
		}
		if stored, ok := regular(pipe); ok {
			pipe = stored // it keeps nobody waiting
		} else if pipe != nil && (f.opener.Live || f.opener.Stop != nil) {
			arriving := dissect.NewLiveSource(pipe, dissect.Live{Stop: f.opener.Stop})
			source.stop = nil // a pipe first gives up what has come
			pipe, input.Live = arriving, f.opener.Live && !f.opener.Digest
			if input.Live && arrivesBare(arriving, recognise) {
				input.Data, source.stream = source, arriving
				yield(&input)
				return
			}
		}
		if pipe != nil {
			source.hold(pipe)
		}
		input.inPlace = source.whole != nil
		u := unwrapper{disk: source, root: input, format: f.opener.Format, digest: f.opener.Digest, recognise: recognise, claims: f.opener.Claims, yield: yield}
		u.held(input, source)
		source.finish()
	}
}

// Reopen opens a file again whose one input has proved to be the file itself, as
// [Input.Path] shows. It looks for no wrapping. Call done when that has been read.
func (f File) Reopen() (data io.Reader, digester *Digester, done func(), err error) {
	file, err := f.open()
	if err != nil {
		return nil, nil, func() {}, plainly(err)
	}
	stored := &storedFile{file: file, size: f.Size}
	source := &disk{stream: stored, whole: stored, size: f.Size, progress: f.opener.Progress, stop: f.opener.Stop}
	done = func() {
		source.finish()
		file.Close()
	}
	if !f.opener.Digest {
		return source, nil, done, nil
	}
	digester = newDigester(source)
	return digester, digester, done, nil
}

func (f File) open() (*os.File, error) {
	if f.Size == 0 {
		return os.Open(f.Name)
	}
	// This means nothing to a regular file, and spares Go four system calls to find that out.
	return os.OpenFile(f.Name, os.O_RDONLY|syscall.O_NONBLOCK, 0)
}

var errShrank = unpack.Errorf("it shrank while it was being read; read a copy, or wait until nothing else writes to it")

// storedFile is a regular file, whose end is an error if it comes too soon.
type storedFile struct {
	file *os.File
	size int64 // when it was opened
	read int64
}

func regular(data io.Reader) (*storedFile, bool) {
	file, ok := data.(*os.File)
	if !ok {
		return nil, false
	}
	info, err := file.Stat()
	if err != nil {
		return nil, false
	}
	return &storedFile{file: file, size: info.Size()}, info.Mode().IsRegular()
}

func (s *storedFile) Read(p []byte) (int, error) {
	n, err := s.file.Read(p)
	s.read += int64(n)
	if err == nil && n < len(p) && s.read >= s.size {
		return n, io.EOF // which spares asking again
	}
	if err != io.EOF || s.read >= s.size {
		return n, err
	}
	// Standard input need not have stood at its start.
	if end, err := s.file.Seek(0, io.SeekCurrent); err == nil && end < s.size {
		return n, errShrank
	}
	return n, io.EOF
}

func (s *storedFile) ReadAt(p []byte, offset int64) (int, error) {
	n, err := s.file.ReadAt(p, offset)
	if err == io.EOF && offset+int64(n) < s.size {
		return n, errShrank
	}
	return n, err
}

// disk is a file as it lies, with a count of what has been read of it.
type disk struct {
	stream   io.Reader
	whole    io.ReaderAt // nil if it can be read only once
	size     int64       // of whole
	read     int64
	progress func(int)
	stop     <-chan struct{}
}

// hold reads from a pipe.
func (d *disk) hold(pipe io.Reader) {
	ahead := peek(pipe, unpack.SniffSize)
	d.stream = ahead
	if unpack.Sniff(ahead.head) == "" {
		return
	}
	ahead.extend(maxHeldPipe)
	if ahead.err == io.EOF {
		d.whole, d.size = bytes.NewReader(ahead.head), int64(len(ahead.head))
	}
}

// again returns the file from its start, if it can be read twice.
func (d *disk) again() *disk {
	if d.whole == nil {
		return nil
	}
	return &disk{stream: io.NewSectionReader(d.whole, 0, d.size), whole: d.whole, size: d.size}
}

func (d *disk) Read(p []byte) (int, error) {
	if isClosed(d.stop) {
		return 0, dissect.ErrInterrupted
	}
	n, err := d.stream.Read(p)
	d.count(int64(n))
	return n, plainly(err)
}

func (d *disk) ReadAt(p []byte, offset int64) (int, error) {
	if isClosed(d.stop) {
		return 0, dissect.ErrInterrupted
	}
	n, err := d.whole.ReadAt(p, offset)
	d.count(int64(n))
	return n, plainly(err)
}

// count never goes past the size, although parts of a zip are read twice.
func (d *disk) count(n int64) {
	if d.whole != nil {
		n = min(n, d.size-d.read)
	}
	d.read += n
	if n > 0 && d.progress != nil {
		d.progress(int(n))
	}
}

// finish counts what was not read, so that progress adds up to the files' sizes.
func (d *disk) finish() {
	if d.whole != nil {
		d.count(max(0, d.size-d.read))
	}
}

// peeked is a stream whose start has been looked at.
type peeked struct {
	head []byte
	rest io.Reader
	err  error // that came after head
}

func peek(stream io.Reader, n int) *peeked {
	p := &peeked{rest: stream}
	p.extend(n)
	return p
}

// extend makes the head n octets long, unless the stream ends first.
func (p *peeked) extend(n int) {
	const growth = 8
	for len(p.head) < n && p.err == nil {
		if len(p.head) == cap(p.head) {
			p.head = append(make([]byte, 0, min(n, max(unpack.SniffSize, growth*len(p.head)))), p.head...)
		}
		var got int
		got, p.err = p.rest.Read(p.head[len(p.head):cap(p.head)])
		p.head = p.head[:len(p.head)+got]
	}
}

func (p *peeked) Read(into []byte) (n int, err error) {
	switch {
	case len(p.head) > 0:
		n = copy(into, p.head)
		p.head = p.head[n:]
		return n, nil
	case p.err == nil:
		n, p.err = p.rest.Read(into)
	}
	return n, p.err
}
