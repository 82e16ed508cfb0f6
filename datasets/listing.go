package datasets

import (
	"errors"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/sdpclust/sdpclust/internal/output"
)

// mostFiles bounds the files that one table is looked for in.
const mostFiles = 100_000

// Files returns the files that [OpenAll] would read, in its order. It opens none.
func Files(names ...string) ([]string, error) {
	if len(names) == 1 && !isSeveral(names[0]) {
		return slices.Clone(names), nil
	}
	l, err := listFiles(names)
	if err != nil {
		return nil, err
	}
	return l.files, nil
}

// isSeveral reports whether a name is a folder or a pattern. A file's own name wins.
func isSeveral(name string) bool {
	if name == "-" || strings.HasPrefix(name, examplePrefix) {
		return false
	}
	if info, err := os.Stat(name); err == nil {
		return info.IsDir()
	}
	return hasWildcard(name) && !strings.Contains(name, "://")
}

func hasWildcard(name string) bool { return strings.ContainsAny(name, "*?[") }

// listing is the search for a table's files.
type listing struct {
	files []string
	// others are files that were passed over, though their names do not hide them.
	others []string
	// found holds the files of the name in hand, and walked its folders' real paths.
	found  []string
	walked map[string]bool
}

func listFiles(names []string) (*listing, error) {
	l := new(listing)
	for _, name := range names {
		if err := l.add(name); err != nil {
			return nil, readFault(name, err)
		}
	}
	slices.SortFunc(l.files, func(a, b string) int { return strings.Compare(filepath.ToSlash(a), filepath.ToSlash(b)) })
	seen := map[string]bool{}
	l.files = slices.DeleteFunc(l.files, func(file string) bool {
		path := realPath(file)
		twice := seen[path]
		seen[path] = true
		return twice
	})
	return l, nil
}

func realPath(path string) string {
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		return resolved
	}
	return path
}

func (l *listing) add(name string) error {
	if name == "-" || strings.HasPrefix(name, examplePrefix) {
		return fault(CodeBadOption, "", 0, "only files can be read as one table with others").fix("save it as a file, or give it alone")
	}
	_, err := os.Stat(name)
	if !isSeveral(name) {
		l.files = append(l.files, filepath.Clean(name))
		return err
	}
	l.found, l.walked = nil, map[string]bool{}
	if err == nil {
		if err := l.walk(name); err != nil {
			return err
		}
		return l.keepTables(maybeTable, "this folder holds no table")
	}
	root := filepath.Clean(name)
	var pattern []string
	for ; hasWildcard(root) && root != filepath.Dir(root); root = filepath.Dir(root) {
		pattern = slices.Insert(pattern, 0, filepath.Base(root))
	}
	if err := l.match(root, pattern); err != nil {
		return err
	}
	return l.keepTables(otherFile, "there is no such file, and no table matches it as a pattern")
}

// match finds what a pattern's elements match below a path. ** is any folders.
func (l *listing) match(path string, pattern []string) error {
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil
	case err != nil:
		return err
	case len(pattern) == 0 && info.IsDir():
		return l.walk(path)
	case len(pattern) == 0:
		return l.take(path)
	case !info.IsDir():
		return nil
	case !hasWildcard(pattern[0]):
		return l.match(filepath.Join(path, pattern[0]), pattern[1:])
	case pattern[0] == "**":
		if err := l.match(path, pattern[1:]); err != nil {
			return err
		}
	}
	return l.eachEntry(path, pattern[0], func(inner string, entry fs.DirEntry) error {
		if pattern[0] != "**" {
			return l.match(inner, pattern[1:])
		}
		if entry.IsDir() { // and no link, which could lead in a circle
			return l.match(inner, pattern)
		}
		return nil
	})
}

// walk finds the files in a folder and below it.
func (l *listing) walk(dir string) error {
	if l.walked[realPath(dir)] {
		return nil
	}
	l.walked[realPath(dir)] = true
	return l.eachEntry(dir, "*", func(path string, _ fs.DirEntry) error {
		info, err := os.Stat(path)
		switch {
		case err == nil && info.IsDir():
			return l.walk(path)
		case err == nil && !info.Mode().IsRegular():
			return nil
		}
		return l.take(path) // a broken link is an error once it is read
	})
}

// eachEntry visits what matches a pattern in a folder, except what is hidden, what
// Hadoop and Spark keep beside their data, and the files that --out saved.
func (l *listing) eachEntry(dir, pattern string, visit func(path string, entry fs.DirEntry) error) error {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return readFault(dir, err)
	}
	for _, entry := range entries {
		name := entry.Name()
		path := filepath.Join(dir, name)
		matches, err := filepath.Match(pattern, name)
		switch {
		case err != nil:
			return fault(CodeUnreadable, "", 0, "there is no such file, and it is no valid pattern").fix("check the path")
		case name == "_delta_log" && pattern == "*":
			return fault(CodeNotATable, dir, 0, "this is a Delta Lake table, whose files may hold deleted rows").fix("export it as Parquet")
		case !matches, strings.HasSuffix(name, ".crc"), strings.HasPrefix(name, "~$"), name[0] == '.' && pattern[0] != '.':
		case name[0] == '_' && pattern[0] != '_' && !strings.Contains(name, "="):
			if likelihood(name) == surelyTable {
				l.others = append(l.others, path)
			}
		case !output.Holds(dir, name):
			if err := visit(path, entry); err != nil {
				return err
			}
		}
	}
	return nil
}

func (l *listing) take(file string) error {
	l.found = append(l.found, file)
	if len(l.files)+len(l.found) > mostFiles {
		return fault(CodeTooLarge, "", 0, "there are more files than the limit of 100,000").fix("name a folder or pattern with fewer")
	}
	return nil
}

// What a file's name says about it, the likeliest table first.
const (
	surelyTable = iota
	maybeTable
	otherFile
)

func extension(file string) string {
	return filepath.Ext(strings.TrimSuffix(strings.ToLower(file), ".gz"))
}

func likelihood(file string) int {
	switch extension(file) {
	case ".csv", ".tsv", ".tab", ".psv", ".parquet", ".parq", ".pq", ".npy", ".xlsx", ".xlsm":
		return surelyTable
	case "", ".txt", ".dat", ".data":
		return maybeTable
	}
	return otherFile
}

// keepTables keeps those of the found files that are likeliest to be tables, so that a
// README.txt or a picture beside them does no harm.
func (l *listing) keepTables(worst int, none string) error {
	for _, file := range l.found {
		worst = min(worst, likelihood(file))
	}
	before := len(l.files)
	for _, file := range l.found {
		if likelihood(file) == worst {
			l.files = append(l.files, file)
		} else {
			l.others = append(l.others, file)
		}
	}
	if len(l.files) == before {
		return fault(CodeUnreadable, "", 0, "%s", none).fix("check the path, or name the files")
	}
	return nil
}

func (l *listing) notes() (notes []Note) {
	if len(l.others) > 0 {
		slices.Sort(l.others)
		notes = append(notes, note("other_files", "passed over %s; name a file to read it too", list(slices.Compact(l.others))))
	}
	// A file may lie beside its packed copy.
	kind := func(file string) string { return extension(file) + strings.ToLower(filepath.Ext(file)) }
	if other := slices.IndexFunc(l.files, func(file string) bool { return kind(file) != kind(l.files[0]) }); other >= 0 {
		notes = append(notes, note("mixed_files", "files of several kinds were read, such as %s and %s; if they hold the same rows, name one kind with a pattern",
			quote(l.files[0]), quote(l.files[other])))
	}
	return notes
}

// partitionKey is a folder named key=value, as Hive writes one for each value of a column.
type partitionKey struct{ name, value string }

// partitionKeys returns the keys in a file's path, the outermost first.
func partitionKeys(file string) (keys []partitionKey) {
	unescape := func(text string) string {
		if plain, err := url.PathUnescape(text); err == nil {
			text = plain
		}
		return strings.TrimSpace(strings.ToValidUTF8(text, "\ufffd"))
	}
	for folder := range strings.SplitSeq(filepath.ToSlash(filepath.Dir(file)), "/") {
		name, value, found := strings.Cut(folder, "=")
		if value == "__HIVE_DEFAULT_PARTITION__" {
			value = ""
		}
		if found && unescape(name) != "" {
			keys = append(keys, partitionKey{unescape(name), unescape(value)})
		}
	}
	return keys
}
