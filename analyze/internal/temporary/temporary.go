// Package temporary makes files for what does not fit in memory. They hold subscribers'
// numbers, so none may be left behind.
package temporary

import (
	"errors"
	"os"
)

// File is a temporary file, which closing removes.
type File struct {
	*os.File
	named bool
}

// Create returns an empty file. Where the system allows, it has no name, and so goes
// with the program however that ends.
func Create() (*File, error) {
	file, err := os.CreateTemp("", "cdrscope-*")
	if err != nil {
		return nil, err
	}
	return &File{file, os.Remove(file.Name()) != nil}, nil
}

// Close closes and removes the file.
func (f *File) Close() error {
	err := f.File.Close()
	if f.named {
		f.named, err = false, errors.Join(err, os.Remove(f.Name()))
	}
	return err
}
