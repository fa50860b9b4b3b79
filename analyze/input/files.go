package input

import (
	"errors"
	"io/fs"
	"iter"
	"os"
	"path/filepath"

	"github.com/cdrscope/cdrscope/rules"
)

const stdinName = "-"

// File is a file that has been found but not opened. Different files may be
// read on different goroutines.
type File struct {
	Name string // its path, or "-" for standard input
	// Origin is the path, as it was given, under which the file was found.
	Origin string
	Size   int64 // on disk; 0 if that is not known, as for a pipe

	opener   *Opener
	listed   bool
	member   string // the name of all that is wanted of it, if that is not the whole
	err      error
	findings []rules.Finding
}

// Files yields the files at the paths, with those of a folder and its
// subfolders in name order. A path that cannot be used yields a file whose one
// input has Err set.
func (o Opener) Files(paths ...string) iter.Seq[File] {
	return func(yield func(File) bool) {
		breaks := sequenceBreaks(paths, hostOfFile)
		for _, path := range paths {
			file := File{Name: path, Origin: path, opener: &o, findings: breaks.take(path)}
			if path != stdinName && file.stat() {
				w := walk{origin: file, yield: yield, visited: map[string]bool{}}
				if !w.folder(path) {
					return
				}
				if w.found {
					continue
				}
				file.err = errors.New("the folder holds no files")
			} else if file.err != nil {
				file.seekHolder()
			}
			if !yield(file) {
				return
			}
		}
	}
}

// stat fills in what the file system knows, and reports whether it is a folder.
func (f *File) stat() (isFolder bool) {
	info, err := os.Stat(f.Name)
	switch {
	case err != nil:
		f.err = plainly(err)
	case info.Mode().IsRegular():
		f.Size = info.Size()
	case info.IsDir():
		return true
	case f.listed:
		// Opening a pipe or a device could wait for ever.
		f.err = foreignError("it is a pipe, a socket or a device; name it on the command line to read it")
	}
	return false
}

// walk is one pass over a folder.
type walk struct {
	origin File
	yield  func(File) bool
	// visited holds real paths, so that links lead into no folder twice.
	visited map[string]bool
	found   bool
}

func (w *walk) folder(path string) (more bool) {
	if absolute, err := filepath.Abs(path); err == nil {
		if target, err := filepath.EvalSymlinks(absolute); err == nil {
			if w.visited[target] {
				return true
			}
			w.visited[target] = true
		}
	}
	entries, err := os.ReadDir(path)
	if err != nil && !w.emit(File{Name: path, err: plainly(err)}) {
		return false
	}
	names := make([]string, len(entries))
	for i, entry := range entries {
		names[i] = filepath.Join(path, entry.Name())
	}
	breaks := sequenceBreaks(names, hostOfFile)
	for _, name := range names {
		if name == stdinName {
			name = "." + string(filepath.Separator) + name
		}
		file := File{Name: name, listed: true, findings: breaks.take(name)}
		if file.stat() {
			more = w.folder(name)
		} else {
			more = w.emit(file)
		}
		if !more {
			return false
		}
	}
	return true
}

func (w *walk) emit(file File) bool {
	file.Origin, file.opener, w.found = w.origin.Origin, w.origin.opener, true
	return w.yield(file)
}

// fileError is the file system's error, without the path and with advice.
type fileError struct {
	text  string
	cause error
}

func (e fileError) Error() string { return e.text }

func (e fileError) Unwrap() error { return e.cause }

func plainly(err error) error {
	failure, ok := errors.AsType[*fs.PathError](err)
	switch {
	case !ok:
		return err
	case errors.Is(err, fs.ErrNotExist):
		return fileError{"there is no such file or folder; check the path", err}
	case errors.Is(err, fs.ErrPermission):
		return fileError{"permission to read it is denied; check its owner and mode", err}
	}
	return fileError{"it cannot be read: " + failure.Err.Error(), err}
}

// foreignError is [ErrUnrecognised] with a better reason.
func foreignError(text string) error { return fileError{text, ErrUnrecognised} }
