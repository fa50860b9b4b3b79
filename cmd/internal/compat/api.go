package compat

import (
	"fmt"
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"slices"
	"strings"

	"golang.org/x/exp/apidiff"
	"golang.org/x/tools/txtar"
)

const module = "github.com/cdrscope/cdrscope"

// build is a source tree as the compiler sees it.
type build struct {
	importer types.Importer
	public   []*types.Package
}

func isOurs(path string) bool { return strings.HasPrefix(path, module+"/") }

func isPublic(path string) bool {
	return isOurs(path) && !slices.Contains(strings.Split(path, "/"), "internal")
}

// load reads the types of the module in a folder from the build cache.
func load(tree string) (*build, error) {
	list := exec.Command("go", "list", "-pgo=off", "-export", "-deps", "-f", `{{if ne .Name "main"}}{{.ImportPath}} {{.Export}}{{end}}`, "./...")
	list.Dir, list.Stderr = tree, os.Stderr
	listing, err := list.Output()
	if err != nil {
		return nil, fmt.Errorf("go list in %s: %w", tree, err)
	}
	exports := map[string]string{}
	b := &build{importer: importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) {
		return os.Open(exports[path])
	})}
	for line := range strings.Lines(string(listing)) {
		path, export, _ := strings.Cut(strings.TrimSpace(line), " ")
		if exports[path] = export; isPublic(path) {
			pkg, err := b.importer.Import(path)
			if err != nil {
				return nil, err
			}
			b.public = append(b.public, pkg)
		}
	}
	return b, nil
}

// breaks returns apidiff's incompatible changes from a release to the build.
func (b *build) breaks(declarations *txtar.Archive) (broken []string, _ error) {
	released := release{declarations, b.importer, map[string]*types.Package{}}
	old := &apidiff.Module{Path: module}
	for _, file := range declarations.Files {
		if path := module + "/" + file.Name; isPublic(path) {
			pkg, err := released.Import(path)
			if err != nil {
				return nil, err
			}
			old.Packages = append(old.Packages, pkg)
		}
	}
	for _, change := range apidiff.ModuleChanges(old, &apidiff.Module{Path: module, Packages: b.public}).Changes {
		if !change.Compatible {
			broken = append(broken, change.Message)
		}
	}
	return broken, nil
}

// release imports our packages from their recorded declarations.
type release struct {
	declarations *txtar.Archive
	others       types.Importer
	checked      map[string]*types.Package
}

func (r release) Import(path string) (*types.Package, error) {
	i := slices.IndexFunc(r.declarations.Files, func(file txtar.File) bool { return module+"/"+file.Name == path })
	if i < 0 {
		return r.others.Import(path)
	}
	if pkg := r.checked[path]; pkg != nil {
		return pkg, nil
	}
	positions := token.NewFileSet()
	syntax, err := parser.ParseFile(positions, path, r.declarations.Files[i].Data, 0)
	if err != nil {
		return nil, err
	}
	config := types.Config{Importer: r, IgnoreFuncBodies: true}
	r.checked[path], err = config.Check(path, positions, []*ast.File{syntax}, nil)
	return r.checked[path], err
}
