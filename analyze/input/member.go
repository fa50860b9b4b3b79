package input

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

var errNoMember = fileError{"the file holds nothing of that name; \"cdrscope check\" on it lists what it holds", fs.ErrNotExist}

// Holder returns the file that a path lies within, as ticket.zip/feed.bin does, or else the path.
func Holder(path string) string {
	for end := len(path); end > 0; end = strings.LastIndexAny(path[:end], "/"+string(filepath.Separator)) {
		info, err := os.Stat(path[:end])
		if err == nil && info.Mode().IsRegular() {
			return path[:end]
		}
		if err == nil {
			break
		}
	}
	return path
}

// seekHolder takes a name that no file has for that of a member, if some file may hold it.
func (f *File) seekHolder() {
	if holder := Holder(f.Name); holder != f.Name {
		f.Name, f.member, f.err = holder, holder+filepath.ToSlash(strings.TrimRight(f.Name[len(holder):], "/")), nil
		f.stat()
	}
}

// memberInputs yields the file's member, or all in it if it is a folder or an archive itself.
func (f File) memberInputs(recognise Recogniser, yield func(*Input) bool) {
	found, why := false, error(errNoMember)
	for input := range f.allInputs(recognise) {
		switch {
		case input.Name == f.member || strings.HasPrefix(input.Name, f.member+"/"):
			input.Listed, found = input.Name != f.member, true
			if !yield(input) {
				return
			}
		case input.Err != nil && !errors.Is(input.Err, ErrUnrecognised) && strings.HasPrefix(f.member, input.Name+"/"):
			why = input.Err // the damage may have hidden it
		}
	}
	if !found {
		yield(&Input{Name: f.member, Origin: f.Origin, Err: why})
	}
}
