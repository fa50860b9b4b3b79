package input

import (
	"fmt"
	"io"
	"iter"
	"path"
	"slices"
	"strings"

	"github.com/cdrscope/cdrscope/analyze/input/internal/flow"
	"github.com/cdrscope/cdrscope/analyze/input/internal/unpack"
	"github.com/cdrscope/cdrscope/dissect"
	"github.com/cdrscope/cdrscope/dissect/table/workbook"
)

// The limits on what one file may unwrap to.
const (
	maxNesting = 8
	// A file may expand to freeExpansion, and maxRatio times its own size more.
	// The first allows for zero-filled tails, which compress to almost nothing.
	freeExpansion = 512 << 20
	maxRatio      = 200
	// memberCost is the expansion that each member of an archive counts for.
	memberCost = 16 << 10
)

var (
	errTooDeep = unpack.Errorf("it is wrapped more than %d times over, which is the limit; unpack it first", maxNesting)
	errTooBig  = unpack.Errorf("it expands past the limit of %d MiB plus %d times its size; if it is genuine, unpack it first",
		freeExpansion>>20, maxRatio)
	errNoMembers = unpack.Errorf("the archive holds no files")
)

// unwrapper takes the wrappings off one file. Its methods report whether the
// consumer wants more.
type unwrapper struct {
	disk      *disk
	root      Input
	digest    bool
	format    dissect.Format
	recognise Recogniser
	claims    func(head []byte) bool // or nil
	yield     func(*Input) bool

	expanded int64
	yielded  int
	// told is the last error that reached the consumer. The archives around a
	// member fail in the same way, and need not say so again.
	told error

	breaks breaks
	// note, if set, makes this a pass that only collects billing files.
	note func(name string, member unpack.Member)
}

// held unwraps something that a user could hold: a file, or an archive's member.
func (u *unwrapper) held(input Input, data io.Reader) bool {
	if u.digest {
		input.Digester = newDigester(data)
		data = input.Digester
	}
	return u.unwrap(input, data)
}

// own unwraps a part of something, which keeps the whole's digest if it keeps its name.
func (u *unwrapper) own(input Input, data io.Reader) bool {
	if input.Digester == nil {
		return u.held(input, data)
	}
	return u.unwrap(input, data)
}

func (u *unwrapper) unwrap(input Input, data io.Reader) bool {
	if len(input.Wrapping) > maxNesting {
		return u.fail(input, errTooDeep)
	}
	ahead := peek(data, unpack.SniffSize)
	kind := unpack.Sniff(ahead.head)
	if kind == "" {
		return u.unwrapText(input, ahead)
	}
	if kind == unpack.Zip && workbook.MayBe(ahead.head) {
		ahead.extend(dissect.HeadSize)
	}
	switch isWorkbook := kind == unpack.Zip && workbook.Is(ahead.head); {
	case isWorkbook && u.claims == nil:
		return u.fail(input, errWorkbook)
	case isWorkbook:
		return u.archive(input.under(workbook.Wrapping), sheetsOf(ahead))
	}
	inPlace := input.inPlace
	input = input.under(string(kind))
	switch {
	case kind.IsStream():
		decoding := newDecoding(ahead, input.Live)
		defer decoding.stop()
		return u.unwrap(input, u.metered(decoding.by(unpack.Decompress(kind, flow.Func(decoding.feed)))))
	case kind == unpack.Tar:
		return u.archive(input, unpack.TarMembers(ahead))
	case kind == unpack.Zip && inPlace:
		return u.archive(input, unpack.ZipMembers(u.disk, u.disk.size))
	case kind == unpack.Zip:
		return u.archive(input, unpack.ZipStreamMembers(ahead))
	}
	return u.fail(input, fmt.Errorf("it is packed with %s, which cdrscope cannot unpack; unpack it first", kind))
}

// sheetsOf yields a workbook's sheets as the members of an archive.
func sheetsOf(data io.Reader) iter.Seq[unpack.Member] {
	return func(yield func(unpack.Member) bool) {
		book, err := workbook.Open(data)
		if err != nil {
			yield(unpack.Member{Err: err})
			return
		}
		defer book.Close()
		for name, text := range book.Sheets() {
			if !yield(unpack.Member{Name: name, Data: text, Expands: true}) {
				return
			}
		}
	}
}

// under returns the input with one more wrapping taken off.
func (in Input) under(wrapping string) Input {
	in.Path, in.inPlace, in.Wrapping = "", false, append(slices.Clip(in.Wrapping), wrapping)
	return in
}

// named returns an input that lies within this one.
func (in Input) named(name string) Input {
	in.Name += "/" + dissect.Printable(strings.TrimPrefix(path.Clean(name), "/"))
	in.Listed, in.Digester, in.isBody, in.isDecoded, in.lacksSIP = true, nil, false, false, false
	return in
}

func (u *unwrapper) archive(outer Input, members iter.Seq[unpack.Member]) bool {
	empty := true
	for member := range members {
		empty = false
		if member.Name == "" {
			if member.Err != u.told && !u.fail(outer, member.Err) {
				return false
			}
			continue
		}
		if !u.afford() {
			return u.told == errTooBig || u.fail(outer, errTooBig)
		}
		if !u.member(outer, member) {
			return false
		}
		outer.Findings = nil // they went with the first member
	}
	return !empty || u.fail(outer, errNoMembers)
}

func (u *unwrapper) member(input Input, member unpack.Member) bool {
	input, u.told = input.named(member.Name), nil
	if _, ok := parseBillingName(input.Name); ok && u.note != nil {
		u.note(input.Name, member)
		return true
	} else if ok {
		input.Findings = append(slices.Clip(input.Findings), u.sequenceBreaks().take(input.Name)...)
	}
	switch {
	case member.Err != nil:
		return u.fail(input, member.Err)
	case member.Expands:
		return u.held(input, u.metered(member.Data))
	}
	return u.held(input, member.Data)
}

// sequenceBreaks lists the billing files in a pass of its own, since a tar has
// no directory and need not be in order.
func (u *unwrapper) sequenceBreaks() breaks {
	if u.breaks == nil {
		var names []string
		hosts := map[string]string{}
		note := func(name string, member unpack.Member) {
			names = append(names, name)
			if member.Err == nil {
				hosts[name] = hostIn(member.Data)
			}
		}
		if again := u.disk.again(); again != nil {
			lister := unwrapper{disk: again, format: u.format, recognise: u.recognise, yield: func(*Input) bool { return true }, note: note}
			lister.unwrap(u.root, again)
		}
		u.breaks = sequenceBreaks(names, func(name string) string { return hosts[name] })
	}
	return u.breaks
}

func (u *unwrapper) fail(input Input, err error) bool {
	input.Err, input.Digester, u.told = err, nil, err
	u.yielded++
	return u.yield(&input)
}

func (u *unwrapper) deliver(input Input, data io.Reader) bool {
	input.Data = flow.Func(func(p []byte) (int, error) {
		n, err := data.Read(p)
		if err != nil && err != io.EOF {
			u.told = err
		}
		return n, err
	})
	u.yielded++
	return u.yield(&input)
}

// afford counts one more member, and reports whether the limit allows it.
func (u *unwrapper) afford() bool {
	u.expanded += memberCost
	return !u.exhausted()
}

func (u *unwrapper) exhausted() bool { return u.expanded > freeExpansion+maxRatio*u.disk.read }

func (u *unwrapper) metered(expansion io.Reader) io.Reader {
	return flow.Func(func(p []byte) (int, error) {
		if u.exhausted() {
			return 0, errTooBig
		}
		n, err := expansion.Read(p)
		u.expanded += int64(n)
		return n, err
	})
}
