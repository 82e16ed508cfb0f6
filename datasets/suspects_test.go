package datasets_test

import (
	"bytes"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/sdpclust/sdpclust/datasets"
)

func TestEarlierResultsAreSkipped(t *testing.T) {
	for added, cells := range map[string]string{
		"cluster,distance,cluster_kmeans,cluster_als":                 "1,0.5,1,2/2,0.1,2,1/1,0.7,2,2",
		"cluster,distance,outlier":                                    "1,0.5,false/,,/2,0.7,true",
		"cluster,distance,outlier,cluster_2,distance_2":               "1,0.5,0,1,3/2,0.1,1,1,4/1,0.7,0,2,5",
		"cluster,distance,outlier,second_cluster,margin,cluster_name": "1,0.5,false,2,0.3,7/2,0.1,true,1,0.9,8/1,0.7,false,2,0.2,7",
		"cluster,distance,cluster_name":                               "1,0.5,Loyal/2,0.1,New/1,0.7,Loyal",
		"cluster,distance,remark":                                     "1,0.5,a/2,0.1,b/1,0.7,a",
	} {
		rows := strings.Split(cells, "/")
		p := mustPrepare(t, "x,y,"+added+"\n1.5,20,"+rows[0]+"\n2.5,10,"+rows[1]+"\n7,30,"+rows[2]+"\n", options{})
		if shown(p) != xy || p.Recipe.Label != "" {
			t.Errorf("%s gives %s with the label %q", added, shown(p), p.Recipe.Label)
		}
	}
	stars := mustPrepare(t, "mass,cluster,distance\n1.5,Hyades,47\n2,Pleiades,136\n3,Hyades,46\n", options{})
	if !slices.Equal(stars.Columns, []string{"mass", "distance"}) {
		t.Errorf("a table's own distance is lost: %v", stars.Columns)
	}
}

func TestNamesOfKeys(t *testing.T) {
	for name, isKey := range map[string]bool{
		"Kundennummer": true, "Art.-Nr.": true, "klantnr": true, "InvoiceNo": true, "store_code": true, "code_postal": true, "Postleitzahl": true,
		"PSNR": false, "nr": false, "nr_children": false, "mean NO": false, "student_number": false, "postal_cost": false,
	} {
		p := mustPrepare(t, "x,"+name+"\n1.5,4711\n2.5,4711\n7,5200\n", options{})
		if slices.Contains(p.Columns, name) == isKey {
			t.Errorf("%s: clustered on %v", name, p.Columns)
		}
	}
}

func TestLinesBelowTheHeader(t *testing.T) {
	for name, text := range map[string]string{
		"survey":   "x,y\nHow old are you?,Your pay\n\"{\"\"ImportId\"\":\"\"Q1\"\"}\",\"{\"\"ImportId\"\":\"\"Q2\"\"}\"\n1.5,20\n2.5,10\n7,30\n",
		"psql":     "  x  | y\n-----+----\n 1.5 | 20\n 2.5 | 10\n   7 | 30\n(3 rows)\n",
		"markdown": "| x | y |\n|---|---|\n| 1.5 | 20 |\n| 2.5 | 10 |\n| 7 | 30 |\n",
		"sqlite":   "x    y\n---  ---\n1.5  20\n2.5  10\n7    30\n",
	} {
		if p, err := prepareText(t, text, format{}, options{}); err != nil {
			t.Errorf("%s: %v", name, err)
		} else if shown(p) != xy || len(p.SkippedRows) > 0 {
			t.Errorf("%s gives %s and skips %v", name, shown(p), p.SkippedRows)
		}
	}
	words := "x,y\n" + strings.Repeat("low,high\n", 5) + strings.Repeat("1,2\n3,5\n", 5)
	if _, err := prepareText(t, words, format{}, options{}); err == nil {
		t.Error("five rows of words were passed over as headings")
	}
	for _, kind := range []string{"lncRNA", "coding"} {
		genes := "gene,symbol,kind,a,b,c\nx,TP53,coding,1.5,2.5,7\ny,XIST," + kind + ",20,10,30\n"
		if p, err := prepareText(t, genes, format{Transpose: true}, options{}); err != nil || shown(p) != xy {
			t.Errorf("genes annotated coding and %s are misread: %v", kind, err)
		}
	}
}

func TestSuspectValuesAreNoted(t *testing.T) {
	for _, c := range []struct {
		text    string
		options options
		note    string
	}{
		{text: "x\n31\n-999\n45\n52\n", note: "--na=-999"},
		{text: "x\n0\n-9\n450\n52\n", note: "--na=-9 "},
		{text: "x\n1\n99\n5\n3\n", note: "--na=99 "},
		{text: "x\n1\n999\n5\n3\n", options: options{Log: true}, note: "--na=999 "},
		{text: "x\n20\n99\n75\n3\n"},
		{text: "x\n-5\n-9\n7\n3\n"},
		{text: "n,x\na,1\nb,2\nc,6\nAverage,3\nMax,6\n", note: `"Average" on line 5 was kept`},
		{text: "n,x\nAnn,1\nMax,2\nSD,6\n"},
	} {
		notes := notesOf(mustPrepare(t, c.text, c.options))
		warned := strings.Contains(notes, "suspect_code") || strings.Contains(notes, "totals_kept")
		if warned != (c.note != "") || !strings.Contains(notes, c.note) {
			t.Errorf("%q has the notes %s", c.text, notes)
		}
	}
}

func TestUncomputedFormulasAreNoted(t *testing.T) {
	book := excelize.NewFile()
	for at, row := range map[string][]string{"A1": {"x", "twice"}, "A2": {"1"}, "A3": {"5"}, "A4": {"2"}} {
		if err := book.SetSheetRow("Sheet1", at, &row); err != nil {
			t.Fatal(err)
		}
	}
	if err := book.SetCellFormula("Sheet1", "B2", "A2*2"); err != nil {
		t.Fatal(err)
	}
	saved, err := book.WriteToBuffer()
	if err != nil {
		t.Fatal(err)
	}
	if notes := notesOf(mustPrepare(t, saved.String(), options{})); !strings.Contains(notes, `stores no values for "twice"`) {
		t.Error(notes)
	}
}

func TestDefusedTextReadsBack(t *testing.T) {
	fitted := mustPrepare(t, "+/- days,test\n1,+ve\n2,-ve\n7,+ve\n", options{OneHot: []string{"test"}})
	var written bytes.Buffer
	if err := fitted.Table.WriteCSV(t.Context(), &written); err != nil {
		t.Fatal(err)
	}
	table, err := readText(t, written.String(), format{})
	if err != nil {
		t.Fatal(err)
	}
	again, err := fitted.Recipe.Apply(t.Context(), table)
	if err != nil {
		t.Fatal(err)
	}
	if shown(again) != shown(fitted) {
		t.Errorf("%q gives %s", written.String(), shown(again))
	}
}

func TestKeysByTheirCells(t *testing.T) {
	for text, want := range map[string]string{
		"branch,x\n10417,1.5\n00020,2\n00977,7\n":                                        "x",
		"post,x\n1234567890123456789,1\n1934567890123456789,2\n1534567890123456789,7\n":  "x",
		"...1,x\n3,1.5\n1,2\n2,7\n":                                                      "x",
		"bearing,x\n270,1.5\n090,2\n005,7\n":                                             "bearing x",
		"x,y\n0015,0200\n0025,0100\n0070,0300\n":                                         "x y",
		",X,x\n1,1,5\n2,2,3\n3,3,8\n4,4,1\n5,5,5\n6,6,2\n7,7,9\n8,8,4\n9,9,4\n10,10,6\n": "x",
	} {
		if got := strings.Join(mustPrepare(t, text, options{}).Columns, " "); got != want {
			t.Errorf("%q is clustered on %s", text, got)
		}
	}
}

func TestPointsThatMayGroupThousands(t *testing.T) {
	const grouped = "pay\tage\n950\t31\n1.020\t45\n870\t28\n"
	if _, err := prepareText(t, grouped, format{}, options{}); err == nil || !strings.Contains(datasets.WithFlags(err.Error()), "--decimal") {
		t.Errorf("1.020 beside 950 gives %v", err)
	}
	if p, err := prepareText(t, grouped, format{Decimal: ","}, options{}); err != nil || shown(p) != "pay age: 950 31 / 1020 45 / 870 28" {
		t.Errorf("the flag does not settle it: %v", err)
	}
	if p := mustPrepare(t, "x\ty\n950\t2\n871.125\t1.375\n", options{}); shown(p) != "x y: 950 2 / 871.125 1.375" {
		t.Error(shown(p))
	}
}

func TestDatesInAnyFormat(t *testing.T) {
	for code, isDate := range map[string]bool{
		"dddd": true, `yyyy"年"m"月"d"日"`: true, "dd.mm.": true, "mm/yyyy": true, "yyyymmdd": true, "d/m": true, "[$-40C]d mmmm yyyy": true,
		`0 "days"`: false, "0.0;[Red]-0.0": false, `#,##0\ \d`: false, `General" yd"`: false,
	} {
		book := excelize.NewFile()
		style, err := book.NewStyle(&excelize.Style{CustomNumFmt: &code})
		err = errors.Join(err, book.SetSheetRow("Sheet1", "A1", &[]string{"x", "when"}),
			book.SetSheetCol("Sheet1", "A2", &[]int{1, 5, 2}), book.SetSheetCol("Sheet1", "B2", &[]int{45000, 45040, 45100}),
			book.SetCellStyle("Sheet1", "B2", "B4", style))
		var saved bytes.Buffer
		if err := errors.Join(err, book.Write(&saved)); err != nil {
			t.Fatal(err)
		}
		p := mustPrepare(t, saved.String(), options{})
		var written bytes.Buffer
		if err := p.Table.WriteCSV(t.Context(), &written); err != nil {
			t.Fatal(err)
		}
		if slices.Contains(p.Columns, "when") == isDate || strings.Contains(written.String(), "2023-03-15") != isDate {
			t.Errorf("%s is clustered on %v and reads as %q", code, p.Columns, written.String())
		}
	}
}

func TestNAIsMissingWithANoteOrElseACategory(t *testing.T) {
	const text = "x,region\n1,EU\n2,NA\n3,\n4,NA\n"
	for _, o := range []options{{Describe: []string{"region"}}, {Label: "region"}} {
		if notes := notesOf(mustPrepare(t, text, o)); !strings.Contains(notes, `has "NA" in 2 rows`) {
			t.Errorf("%+v: %s", o, notes)
		}
	}
	p, err := prepareText(t, text, format{NA: []string{"region="}}, options{Label: "region"})
	if err != nil || !slices.Equal(p.Classes, []string{"EU", "NA"}) || !slices.Equal(p.Labels, []int{0, 1, -1, 1}) || strings.Contains(notesOf(p), "missing") {
		t.Fatalf("%+v, %v", p, err)
	}
	p, err = prepareText(t, text, format{NA: []string{"region="}}, options{OneHot: []string{"region"}, Missing: "drop"})
	if err != nil {
		t.Fatal(err)
	}
	plain, _ := readText(t, text, format{})
	if again, err := p.Recipe.Apply(t.Context(), plain); err != nil || !slices.Equal(again.Rows, []int{0, 1, 3}) {
		t.Errorf("the recipe forgets that NA is a category: %+v, %v", again, err)
	}
}

func TestLongNumbersUnderANameForThemAreKeys(t *testing.T) {
	for _, name := range []string{"Account Number", "mobile_no"} {
		for cells, isKey := range map[[3]string]bool{{"471100", "471100", "520913"}: true, {"4", "4", "120000"}: false} {
			p := mustPrepare(t, "x,"+name+"\n1.5,"+cells[0]+"\n2.5,"+cells[1]+"\n7,"+cells[2]+"\n", options{})
			if slices.Contains(p.Columns, name) == isKey {
				t.Errorf("%s with %v: clustered on %v", name, cells, p.Columns)
			}
		}
	}
}

func TestAStoredNumberBesideTypedDecimalCommasIsAmbiguous(t *testing.T) {
	table, err := datasets.FromRecords([][]string{{"x"}, {"1.234"}, {"0,5"}})
	if err == nil {
		_, err = datasets.Prepare(t.Context(), table, options{})
	}
	if e, ok := errors.AsType[*datasets.Error](err); !ok || e.Code != datasets.CodeAmbiguous {
		t.Errorf("got %v", err)
	}
}
