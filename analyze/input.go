package analyze

import (
	"crypto/sha256"
	"errors"
	"io"
	"iter"
	"slices"

	"github.com/cdrscope/cdrscope/analyze/input"
	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/rules"
)

// Input is one run of data to analyse, with any wrapping already taken off. A
// program that has its own reader needs to set only Name and Data.
type Input struct {
	Name string // as findings give it: "ticket.zip/night/feed.bin"
	// Origin is the path, as it was given, under which the input was found.
	Origin string
	Data   io.Reader
	// Err says why there is no Data. It does not repeat the name.
	Err error
	// Listed says that the input was found in a folder or an archive, so that
	// it is no failure for it to be none of our formats.
	Listed bool
	// Path is set when Data is exactly the content of this regular file, which
	// can then be opened again and read at any position.
	Path string
	// Wrapping names what was taken off, outermost first: "gzip", "hex dump".
	Wrapping []string
	// Live says that Data may be slow to come, as on a pipe or a serial line. A
	// scan then gives each record within a second, having looked less far ahead.
	// It reads Data from another goroutine, which rules out [Input.Digest].
	Live bool
	// Waiting, if set, is called before the scan of a live input waits for octets:
	// the time to flush any output.
	Waiting func()

	// content is what Open saw in a listed input that it refused.
	content content
	// findings are about how the input came, rather than what it holds.
	findings []rules.Finding
	digester *input.Digester
	digest   *Digest                // of an input whose data was kept, in place of its digester
	claims   func(head []byte) bool // its opener's
	texts    input.Texts
}

// Digest identifies what a user holds: a file as it lies on disk, compressed or
// not, or a member of an archive.
type Digest struct {
	Size   int64
	SHA256 [sha256.Size]byte
}

// Digest reads whatever remains of the input, and so comes after its scan and
// before the next input. It needs [Opener.Digest].
func (in *Input) Digest() (Digest, error) {
	if in.digest != nil {
		return *in.digest, nil
	} else if in.digester == nil {
		return Digest{}, errors.New("no digest was taken of it")
	}
	size, sum, err := in.digester.Finish()
	return Digest{Size: size, SHA256: sum}, err
}

// Opener turns paths into inputs. The zero Opener is ready to use.
type Opener struct {
	// Stdin is what the path "-" reads. Nil means os.Stdin.
	Stdin io.Reader
	// Progress, if set, is told of the octets read from each [File], on the
	// goroutine that reads them.
	Progress func(octets int)
	// Digest makes [Input.Digest] available, at the cost of hashing.
	Digest bool
	// Format is that of [Options], if one is named. It settles whether the lines
	// of a paste are messages or one stream.
	Format dissect.Format
	// Live marks what a pipe or a device holds as [Input.Live], unless that is an
	// archive or Digest is set.
	Live bool
	// Stop, when it is closed, ends whatever is being read, even a pipe that is
	// silent, with [dissect.ErrInterrupted].
	Stop <-chan struct{}
	// Claims, if set, is shown the head of each text, and may take it for the caller's
	// own. It is then given whole, in UTF-8, and not searched for hex.
	Claims func(head []byte) bool

	pipes map[string]func() io.Reader // see [Opener.KeepPipes]
}

// Inputs yields the inputs at the paths, in order. Each is open only until the
// next is yielded. What cannot be read yields an input with Err set.
func (o Opener) Inputs(paths ...string) iter.Seq[*Input] {
	return func(yield func(*Input) bool) {
		for file := range o.Files(paths...) {
			for input := range file.Inputs() {
				if !yield(input) {
					return
				}
			}
		}
	}
}

// Files yields the files at the paths, with those of a folder and its
// subfolders in name order. A path that cannot be used yields a file whose one
// input has Err set.
func (o Opener) Files(paths ...string) iter.Seq[File] {
	opener := input.Opener{Stdin: o.Stdin, Pipes: o.pipes, Progress: o.Progress, Digest: o.Digest, Format: o.Format, Live: o.Live, Stop: o.Stop, Claims: o.Claims}
	return func(yield func(File) bool) {
		for found := range opener.Files(paths...) {
			if !yield(File{found, o.Claims}) {
				return
			}
		}
	}
}

// File is a file that has been found but not opened. Different files may be
// read on different goroutines.
type File struct {
	input.File

	claims func(head []byte) bool
}

// Inputs opens the file and yields what it holds: itself, or each member if it
// is an archive. Each input is open only until the next is yielded. A regular
// file may be opened any number of times.
func (f File) Inputs() iter.Seq[*Input] {
	return func(yield func(*Input) bool) {
		for in := range f.File.Inputs(recognise) {
			opened := Input{Name: in.Name, Origin: in.Origin, Data: in.Data, Err: in.Err, Listed: in.Listed,
				Path: in.Path, Wrapping: in.Wrapping, Live: in.Live && !in.Listed, findings: in.Findings, digester: in.Digester, claims: f.claims, texts: in.Texts}
			if !yield(&opened) {
				return
			}
		}
	}
}

// recognise is the [input.Recogniser] of our formats.
func recognise(octets []byte) (found input.Recognition) {
	found.Summed = slices.ContainsFunc(framings(), func(f *dissect.Framing) bool { return f.Summed && f.Announced(octets) > 0 })
	f, confidence := detectFormat(octets)
	if f == nil {
		return found
	}
	found.Format, found.Confidence = f.Name, confidence
	for reader := f.Open(dissect.SourceOf(octets), Options{}); ; {
		record, err := reader.Next()
		switch {
		case err != nil:
			return found
		case record.Damaged:
			found.Sense--
		default:
			found.Sense += len(record.Data)
		}
	}
}
