// Package input turns paths into inputs: it walks folders, and takes off
// compression, archives, e-mail and text encodings as the data streams. It
// asks a [Recogniser] where the content must decide.
package input

import (
	"errors"
	"io"

	"github.com/cdrscope/cdrscope/analyze/input/internal/hextext"
	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/rules"
)

// ErrUnrecognised is why an input of no known format cannot be scanned. A
// better reason wraps it.
var ErrUnrecognised = errors.New("it is none of the formats that cdrscope reads (" + ourFormats + ")")

// Rules are those whose findings an [Input] may come with.
var Rules = []*rules.Rule{fileSequence}

// Opener turns paths into files.
type Opener struct {
	// Pipes gives, by path, what a pipe held when it was read before.
	Pipes    map[string]func() io.Reader
	Stdin    io.Reader              // what the path "-" reads; nil means os.Stdin
	Progress func(octets int)       // if set, is told of the octets read from each file
	Digest   bool                   // gives each input a Digester
	Format   dissect.Format         // what the user says the inputs are, if anything
	Live     bool                   // marks as Live what a pipe holds, unless that is an archive or Digest is set
	Stop     <-chan struct{}        // when it is closed, reading fails with dissect.ErrInterrupted
	Claims   func(head []byte) bool // if set, says which texts to hand on as they are
}

// Recogniser says what the formats that can be read make of some octets.
type Recogniser func(octets []byte) Recognition

// Recognition is the format that octets fit best.
type Recognition struct {
	Format     dissect.Format
	Confidence dissect.Confidence
	// Sense is the octets in sound records, less a point for each damaged record.
	Sense int
	// Summed says that they open with a record's header, as its checksum shows.
	Summed bool
}

// Input is one run of data, with any wrapping taken off.
type Input struct {
	Name     string
	Origin   string // the path, as it was given, under which it was found
	Data     io.Reader
	Err      error    // why there is no Data
	Listed   bool     // it was found in a folder or an archive
	Path     string   // set when Data is exactly the content of this regular file
	Wrapping []string // what was taken off, outermost first
	Live     bool     // its octets may be slow to come
	// Findings are about how the input came, rather than what it holds.
	Findings []rules.Finding
	Digester *Digester
	Texts    Texts

	inPlace   bool // it is all of a file that can be read at any position
	isBody    bool // it is the text of a message, whose prose is no input
	isDecoded bool // it was written as text
	lacksSIP  bool // its SIP messages have been taken out
}

// Texts are those that an input's octets are decoded from.
type Texts []*hextext.Reader

// Remarks tells what has been passed over in them so far.
func (texts Texts) Remarks() (remarks []string) {
	for _, text := range texts {
		remarks = append(remarks, text.Remarks()...)
	}
	return remarks
}
