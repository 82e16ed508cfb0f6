package compat

import (
	"fmt"
	"go/constant"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path"
	"slices"
	"strings"
	"testing"

	"github.com/sdpclust/sdpclust/internal/testenv"
)

const module = "github.com/sdpclust/sdpclust/"

func TestExportedNames(t *testing.T) {
	testenv.SkipUnderRace(t)
	paths := publicPackages(t)
	load := compiled(t, paths)
	var lines []string
	for _, path := range paths {
		pkg, err := load.Import(path)
		if err != nil {
			t.Fatal(err)
		}
		lines = append(lines, exported(pkg)...)
	}
	for _, line := range lines {
		if strings.Contains(line, "internal/") {
			t.Errorf("an internal type shows in the API: %s", line)
		}
	}
	hold(t, "api.txt", lines)
}

// publicPackages walks the tree itself, so that go test knows its result to
// depend on the packages' files.
func publicPackages(t *testing.T) []string {
	var paths []string
	err := fs.WalkDir(os.DirFS("../../../.."), ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil || name == ".":
			return err
		case entry.IsDir() && (slices.Contains([]string{"internal", "cmd", "tools", "testdata"}, entry.Name()) || strings.ContainsAny(entry.Name()[:1], "._")):
			return fs.SkipDir
		case path.Ext(name) == ".go":
			paths = append(paths, module+path.Dir(name))
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return without(paths, nil)
}

// compiled returns an importer of the compiler's own description of the packages.
func compiled(t *testing.T, paths []string) types.Importer {
	list := exec.CommandContext(t.Context(), "go", append([]string{"list", "-export", "-f", "{{.ImportPath}}={{.Export}}"}, paths...)...)
	list.Stderr = t.Output()
	text, err := list.Output()
	if err != nil {
		t.Fatal(err)
	}
	files := map[string]string{}
	for line := range strings.Lines(string(text)) {
		name, file, _ := strings.Cut(strings.TrimSpace(line), "=")
		files[name] = file
	}
	return importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) { return os.Open(files[path]) })
}

// lister describes the exported names of one package.
type lister struct {
	pkg   *types.Package
	lines []string
}

func exported(pkg *types.Package) []string {
	l := lister{pkg: pkg}
	for _, name := range pkg.Scope().Names() {
		if object := pkg.Scope().Lookup(name); object.Exported() {
			l.object(object)
		}
	}
	return l.lines
}

func (l *lister) add(name, description string) {
	l.lines = append(l.lines, fmt.Sprintf("%s.%s: %s", strings.TrimPrefix(l.pkg.Path(), module), name, description))
}

func (l *lister) object(object types.Object) {
	switch object := object.(type) {
	case *types.Const:
		// Words appear in JSON and in flags. Numbers are limits, which may rise.
		description := "const " + l.text(object.Type())
		if object.Val().Kind() == constant.String {
			description += " = " + object.Val().ExactString()
		}
		l.add(object.Name(), description)
	case *types.Var:
		l.add(object.Name(), "var "+l.text(object.Type()))
	case *types.TypeName:
		l.members(object.Name(), object.Type())
	default:
		l.add(object.Name(), l.text(object.Type()))
	}
}

func (l *lister) members(name string, t types.Type) {
	if fields, ok := t.Underlying().(*types.Struct); ok {
		l.add(name, "type struct")
		l.fields(name, fields)
	} else {
		l.add(name, "type "+l.text(t.Underlying()))
	}
	ofValue := types.NewMethodSet(t)
	for method := range types.NewMethodSet(types.NewPointer(t)).Methods() {
		if m := method.Obj(); m.Exported() {
			receiver := "pointer method "
			if ofValue.Lookup(m.Pkg(), m.Name()) != nil {
				receiver = "method "
			}
			l.add(name+"."+m.Name(), receiver+l.text(m.Type()))
		}
	}
}

func (l *lister) fields(name string, fields *types.Struct) {
	for i := range fields.NumFields() {
		field := fields.Field(i)
		inner, isStruct := field.Type().Underlying().(*types.Struct)
		switch {
		case field.Exported() && field.Embedded():
			l.add(name+"."+field.Name(), "embedded "+l.text(field.Type()))
		case field.Exported():
			l.add(name+"."+field.Name(), strings.TrimSpace("field "+l.text(field.Type())+" "+fields.Tag(i)))
		case field.Embedded() && isStruct:
			l.fields(name, inner)
		}
	}
}

func (l *lister) text(t types.Type) string {
	return types.TypeString(nameless(t), func(other *types.Package) string {
		if other == l.pkg {
			return ""
		}
		return strings.TrimPrefix(other.Path(), module)
	})
}

// nameless drops the names of a function's parameters, which are no promise.
func nameless(t types.Type) types.Type {
	f, ok := t.(*types.Signature)
	if !ok {
		return t
	}
	bare := func(list *types.Tuple) *types.Tuple {
		var variables []*types.Var
		for v := range list.Variables() {
			variables = append(variables, types.NewParam(token.NoPos, nil, "", nameless(v.Type())))
		}
		return types.NewTuple(variables...)
	}
	return types.NewSignatureType(nil, nil, nil, bare(f.Params()), bare(f.Results()), f.Variadic())
}
