package datasets

import (
	"bytes"
	"compress/gzip"
	"embed"
	"io"
	"strings"
)

//go:embed examples/*.csv.gz
var exampleFiles embed.FS

// ExampleTable describes a table that is built in. [Open] reads it as
// "example:" followed by its name.
type ExampleTable struct {
	Name        string `json:"name"`
	Description string `json:"description"`
	// Credit names those who made the data.
	Credit string `json:"credit"`
	// Licence is that of the package from which this copy comes.
	Licence string `json:"licence"`
	// Rows and Columns count the rows and the numeric columns, the label aside.
	Rows    int `json:"rows"`
	Columns int `json:"columns"`
	// Classes is the number of known classes, or 0 for a table without a label.
	Classes int `json:"classes"`
}

// Examples returns the built-in tables.
func Examples() []ExampleTable {
	return []ExampleTable{
		{"iris", "Sepal and petal sizes of three iris species", "E. Anderson; R. A. Fisher (1936)", "BSD-3-Clause", 150, 4, 3},
		{"wine", "Chemical analyses of wines from three cultivars", "M. Forina et al.", "BSD-3-Clause", 178, 13, 3},
		{"breast_cancer", "Cytology scores of Wisconsin breast biopsies", "W. H. Wolberg", "GPL-2", 683, 9, 2},
		{"wdbc", "Shapes of cell nuclei in breast tumours", "W. H. Wolberg, W. N. Street, O. L. Mangasarian", "BSD-3-Clause", 569, 30, 2},
		{"glass", "Refraction and oxide content of forensic glass", "B. German", "GPL-2", 214, 9, 6},
		{"leukemia", "Gene expression in two kinds of acute leukemia", "T. R. Golub et al. (1999)", "LGPL", 38, 3051, 2},
		{"ruspini", "Four groups of points in the plane", "E. Ruspini (1970)", "GPL-2+", 75, 2, 0},
		{"oecd_example28", "Economic indicators of 20 countries in 1999, as z-scores", "M. Vichi and H. Kiers (2001)", "not stated", 20, 6, 0},
		{"example27", "Synthetic points from Example 27 of Macedo's thesis", "E. Macedo", "not stated", 11, 3, 0},
		{"customers", "Invented shoppers, with skewed amounts, categories and a date", "invented for sdpclust", "this project's", 600, 4, 0},
	}
}

// ExampleCSV returns the built-in table of that name as CSV text.
func ExampleCSV(name string) ([]byte, error) {
	packed, err := exampleFiles.ReadFile("examples/" + strings.ToLower(name) + ".csv.gz")
	if err != nil {
		var names []string
		for _, example := range Examples() {
			names = append(names, example.Name)
		}
		return nil, fault(CodeUnreadable, "", 0, "there is no example table %s", quote(name)).
			fix("the examples are %s", strings.Join(names, ", "))
	}
	text, err := gzip.NewReader(bytes.NewReader(packed))
	if err != nil {
		return nil, readFault(examplePrefix+name, err)
	}
	return io.ReadAll(text)
}
