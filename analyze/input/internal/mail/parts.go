package mail

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/base64"
	"errors"
	"io"
	"iter"
	"math"
	"mime"
	"strings"
	"unicode/utf8"

	"github.com/emersion/go-message"
	"github.com/emersion/go-message/textproto"
	"golang.org/x/net/html/charset"
	"golang.org/x/text/encoding/charmap"

	"github.com/cdrscope/cdrscope/analyze/input/internal/flow"
	"github.com/cdrscope/cdrscope/analyze/input/internal/unpack"
	"github.com/cdrscope/cdrscope/analyze/internal/text"
	"github.com/cdrscope/cdrscope/dissect/lazy"
)

const (
	// MaxHeader is the size of the longest header, of a message or of a part.
	MaxHeader = 256 << 10
	// MaxDepth is how many multiparts may stand inside one another.
	MaxDepth = 16
)

var (
	errLongHeader = unpack.Errorf("a header in the e-mail is longer than the limit of %d KiB; save the attachments as files", MaxHeader>>10)
	errTooDeep    = unpack.Errorf("the e-mail has parts within parts more than %d deep, which is the limit; save the attachments as files", MaxDepth)
	errCutShort   = unpack.Errorf("the e-mail ends too soon, so an attachment may be cut or missing; save it again, whole")
	errBadBase64  = unpack.Errorf("its base64 in the e-mail is damaged; save the e-mail again, or save the attachment as a file")
	errBadHeader  = unpack.Errorf("a header in the e-mail cannot be read; save the e-mail again, or save the attachments as files")
	errNoParts    = unpack.Errorf("the e-mail's header names a boundary that no part has; save the e-mail again, or save the attachments as files")
	errEncrypted  = unpack.Errorf("it is encrypted or signed in a way that hides its content; open it in a mailer, and save the attachments as files")
	errPartial    = unpack.Errorf("it is one piece of an e-mail that was sent in several; join them in a mailer, and save the attachments as files")
)

// Role is what a part is to the reader of an e-mail.
type Role uint8

// The roles.
const (
	Attachment Role = iota
	Forwarded       // an attachment that is a message
	Plain           // text of the message itself
	HTML
)

// Part is a part of a message, valid until the next is yielded. One with Err set
// and no Data is damage to the message itself.
type Part struct {
	Role Role
	Name string // of a file, if the sender gave one
	// Alternative says that the part belongs to one of several forms of the same text.
	Alternative bool
	Data        io.Reader
	Err         error

	flowed, deleteSpace bool
}

// WriteText writes a [Plain] or [HTML] part as plain text in whole lines.
func (p Part) WriteText(to io.Writer) error {
	plain, err := text.NewReader(p.Data)
	if err != nil {
		return err
	}
	if p.Role == HTML {
		return WriteHTMLText(to, plain)
	}
	if !p.flowed {
		_, err := io.Copy(to, plain)
		return err
	}
	out := bufio.NewWriter(to)
	return cmp.Or(unflow(out, plain, p.deleteSpace), out.Flush())
}

// Parts yields the parts of a message, decoded, in the order stored.
func Parts(saved io.Reader) iter.Seq[Part] {
	return func(yield func(Part) bool) {
		w := walker{yield: yield, more: true}
		if err := w.entity(withLineFeeds(saved), false, 0); err != nil && w.more {
			yield(Part{Err: explain(err)})
		}
	}
}

type walker struct {
	yield func(Part) bool
	more  bool
}

func (w *walker) give(p Part) {
	source := p.Data
	p.Data = flow.Func(func(into []byte) (int, error) {
		n, err := source.Read(into)
		return n, explain(err)
	})
	w.more = w.more && w.yield(p)
}

// readHeader returns a header and the body after it.
func readHeader(entity io.Reader) (message.Header, io.Reader, error) {
	limited := &io.LimitedReader{R: entity, N: MaxHeader}
	ahead := bufio.NewReader(limited)
	fields, err := textproto.ReadHeader(ahead)
	switch {
	case limited.N == 0:
		err = errLongHeader
	case err == io.EOF:
		err = nil
	case err != nil:
		_, failure := io.Copy(io.Discard, entity) // a cut, which the library takes for a bad line
		err = cmp.Or(failure, errBadHeader)
	}
	limited.N = math.MaxInt64
	return message.Header{Header: fields}, ahead, err
}

func (w *walker) entity(saved io.Reader, alternative bool, depth int) error {
	header, body, err := readHeader(saved)
	if err != nil {
		return err
	}
	mediaType, parameters, _ := header.ContentType()
	mediaType, _, _ = strings.Cut(strings.ToLower(mediaType), ";") // all of the field, if its parameters are malformed
	disposition, _, _ := header.ContentDisposition()
	part := Part{Name: cmp.Or(nameIn(header.Get("Content-Disposition"), "filename"), nameIn(header.Get("Content-Type"), "name")), Alternative: alternative}
	isInline := part.Name == "" && !strings.HasPrefix(strings.ToLower(disposition), "attachment")
	mediaType = strings.TrimSpace(mediaType)
	switch {
	case mediaType == "multipart/encrypted", strings.HasSuffix(mediaType, "pkcs7-mime"):
		part.Err = errEncrypted
	case mediaType == "message/partial":
		part.Err = errPartial
	case strings.HasPrefix(mediaType, "multipart/"):
		return w.multipart(body, Boundary(header.Get("Content-Type")), alternative, alternative || mediaType == "multipart/alternative", depth)
	case mediaType == "message/rfc822", mediaType == "message/global":
		part.Role = Forwarded
	case mediaType == "text/plain" && isInline:
		part.Role = Plain
		part.flowed, part.deleteSpace = strings.EqualFold(parameters["format"], "flowed"), strings.EqualFold(parameters["delsp"], "yes")
	case mediaType == "text/html" && isInline:
		part.Role = HTML
	}
	// The character set stays as it is: a mailer may call a binary file text. A
	// transfer encoding that is not known, such as x-uuencode, is found in the text.
	header.Del("Content-Type")
	decoded, _ := message.New(header, body)
	part.Data = decoded.Body
	w.give(part)
	return nil
}

// latinLabel opens a parameter of RFC 2231 in a character set that package mime would drop.
var latinLabel = lazy.Regexp(`(?i)\*=(?:windows-1252|cp1252|iso-8859-1)'`)

// nameIn returns the file name in a field's parameter. Octets that are not UTF-8
// are those of Windows-1252.
func nameIn(field, key string) string {
	_, parameters, _ := mime.ParseMediaType(latinLabel().ReplaceAllString(field, "*=utf-8'"))
	name := parameters[key]
	words := mime.WordDecoder{CharsetReader: charset.NewReaderLabel}
	if decoded, err := words.DecodeHeader(name); err == nil {
		name = decoded
	}
	if !utf8.ValidString(name) {
		name, _ = charmap.Windows1252.NewDecoder().String(name)
	}
	return name
}

// Boundary returns that of a multipart body, even one that needs quotes and has none.
func Boundary(contentType string) string {
	if _, parameters, err := mime.ParseMediaType(contentType); err == nil {
		return parameters["boundary"]
	}
	for parameter := range strings.SplitSeq(contentType, ";") {
		if key, value, _ := strings.Cut(parameter, "="); strings.EqualFold(strings.TrimSpace(key), "boundary") {
			return strings.Trim(value, "\" \t")
		}
	}
	return ""
}

// multipart gives the text around the parts too. A mailer hides it, but it is
// where a paste lands that is added to a saved message.
func (w *walker) multipart(body io.Reader, boundary string, inAlternative, alternative bool, depth int) error {
	if depth == MaxDepth {
		return errTooDeep
	}
	from, delimiter := bufio.NewReader(body), "--"+boundary
	isDelimiter := func(ahead []byte) bool {
		line, _ := cutLine(ahead)
		rest, opens := bytes.CutPrefix(bytes.TrimRight(line, " \t"), []byte(delimiter))
		return opens && (len(rest) == 0 || string(rest) == "--")
	}
	part := section(from, isDelimiter, io.EOF)
	w.give(Part{Role: Plain, Alternative: inAlternative, Data: part})
	for w.more {
		if _, err := io.Copy(io.Discard, part); err != nil {
			return err
		}
		switch line, _ := from.ReadString('\n'); strings.TrimSpace(line) {
		case "":
			return errNoParts
		case delimiter + "--":
			w.give(Part{Role: Plain, Alternative: inAlternative, Data: from})
			return nil
		}
		part = section(from, isDelimiter, errCutShort)
		if err := w.entity(part, alternative, depth+1); err != nil {
			return err
		}
	}
	return nil
}

// explain rewords the library's errors.
func explain(err error) error {
	if plain, ok := errors.AsType[unpack.Error](err); ok {
		return plain
	}
	if _, ok := errors.AsType[base64.CorruptInputError](err); ok {
		return errBadBase64
	}
	switch {
	case errors.Is(err, io.ErrUnexpectedEOF):
		return errCutShort
	case err != nil && strings.HasPrefix(err.Error(), "quotedprintable:"):
		return unpack.Errorf("its quoted-printable text in the e-mail is damaged; save the e-mail again")
	}
	return err
}
