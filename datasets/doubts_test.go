package datasets_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/sdpclust/sdpclust/datasets"
)

// beside makes a table of a column, whose cells are parted by "/", and a measurement y.
func beside(name, cells string) string {
	text := name + ",y\n"
	for i, cell := range strings.Split(cells, "/") {
		text += fmt.Sprintf("%s,%d.5\n", cell, 7*i%11)
	}
	return text
}

// runs joins counts from first of the given lengths.
func runs(first int, lengths ...int) string {
	var cells []string
	for _, length := range lengths {
		for i := range length {
			cells = append(cells, fmt.Sprint(first+i))
		}
	}
	return strings.Join(cells, "/")
}

const (
	ages       = "31/45/52/28/39/61/47/33"
	dayNumbers = "45012/44871/45233/44950/45101/45307/44799/45164"
	pivotRows  = "a,1.5,2.5,30.5,31\nb,2.5,3.5,20.5,21\nc,7,8.5,10.5,11\n"
	pivot      = ": 1.5 2.5 30.5 31 / 2.5 3.5 20.5 21 / 7 8.5 10.5 11"
)

// doubtful holds tables that can be read in two ways, and their innocent likenesses.
// Each gives a matrix whose text starts with want, and exactly the listed notes,
// those on identifiers and names aside.
var doubtful = []struct {
	name, text, want, notes, mentions string
	options                           options
	format                            format
}{
	{name: "two names over blanks", text: "age size\n31 172\n45 180\n28 166\n", want: "age size: 31 172 /", notes: "blank_in_number"},
	{name: "three names over blanks", text: "r g b\n31 172 200.5\n45 180 210\n28 166 190\n", want: "r g b: 31 172 200.5 /", notes: "blank_in_number"},
	{name: "groups with zeros", text: "net pay\n31 072\n45 180\n28 166\n", want: "net pay: 31072 /"},
	{name: "groups in some rows", text: "net pay\n950\n1 180\n870\n2 166\n", want: "net pay: 950 / 1180 /"},
	{name: "groups under one word", text: "pay\n31 172\n45 180\n28 166\n", want: "pay: 31172 /"},
	{name: "groups under a unit", text: "pay (kr)\n31 172\n45 180\n28 166\n", want: "pay (kr): 31172 /", notes: "blank_in_number"},
	{name: "blanks that cannot group", text: "age size\n31 72\n45 80\n28 66\n", want: "age size: 31 72 /"},

	{name: "quote over rows", text: "n,x\na,1\n\"b,2\nc,3\n9\",4\ne,7\n", want: "x: 1 / 4 / 7", notes: "stray_quote", mentions: "line 3"},
	{name: "ditto marks", text: "x;n\n1;a\n2;\"\n3;\"\n7;b\n", want: "x: 1 / 2 / 7", notes: "stray_quote"},
	{name: "address", text: "n,x\n\"1 High St, Leeds\nYorks, UK\nEarth\",1\nb,2\nc,7\n", want: "x: 1 / 2 / 7"},
	{name: "short header", text: "n,x\na,1,25\nb,2,50\nc,7,75\n", want: "n x: 1 25 /", notes: "short_header"},
	{name: "quoted decimal commas", text: "\"mass, kg\"\n\"1,5\"\n\"2,5\"\n\"7,25\"\n", want: "mass, kg: 1.5 /"},

	{name: "level of years", text: ",a,a,b,b\nyear,2019,2020,2019,2020\n" + pivotRows, want: "a a_2 b b_2" + pivot, notes: "second_header"},
	{name: "level of months", text: ",a,a,a,a\nmonth,1,2,3,4\nshop,,,,\n" + pivotRows, want: "a a_2 a_3 a_4" + pivot, notes: "second_header"},
	{name: "level of doses", text: "n,a,a,b,b\n,5,10,5,10\n" + pivotRows + "d,4.5,5,6,7\ne,5.5,6,15,17\nf,3.5,4,9,8\nx,1.5,2,3,4\ny,1.5,2,3,4\n", want: "a a_2 b b_2" + pivot, notes: "second_header"},
	{name: "level of words", text: ",a,a,b,b\n,min,max,min,max\nshop,,,,\n" + pivotRows, want: "a a_2 b b_2" + pivot, notes: "second_header"},
	{name: "years under merged names", text: ",a,,b,\nn,2019,2020,2019,2020\n" + pivotRows, want: "2019 2020 2019_2 2020_2" + pivot, notes: "title_lines numeric_header"},
	{name: "years under distinct names", text: "n,a,b,c,d\n,2019,2019,2020,2021\n" + pivotRows, want: "a b c d" + pivot, notes: "second_header"},
	{name: "two levels of numbers", text: "year,2019,2019,2020,2020\nhalf,1,2,1,2\nshop,,,,\n" + pivotRows, want: "2019 2019_2 2020 2020_2" + pivot, notes: "second_header numeric_header"},
	{name: "two levels of rows", text: ",,a,a\nyear,,2019,2020\nshop,half,,\nu,1,1.5,20\nu,2,2.5,10\nv,1,7,30\nv,2,8,40\n", want: "a a_2: 1.5 20 /", notes: "second_header text_columns key_columns"},
	{name: "a large first row", text: "n,a,b,c,d\nbig,2019,1900,2020,1850\n" + pivotRows, want: "a b c d: 2019 1900"},
	{name: "data under repeated names", text: "n,a,a,b,b\nz,1,2,3,4\n" + pivotRows, want: "a a_2 b b_2: 1 2 3 4 /"},
	{name: "one unit", text: "n,x,y\n,-,$\na,1.5,20\nb,2.5,10\nc,7,30\n", want: xy, notes: "second_header"},

	{name: "stacked index", text: beside("", runs(0, 4, 3, 5)), want: "y:", notes: "key_columns"},
	{name: "stacked and filtered", text: beside("", "3/5/6/9/12/2/5/6/8/11/14"), want: "y:", notes: "key_columns"},
	{name: "exploded index", text: beside("", "0/0/1/2/2/2/3/4/4/5"), want: "y:", notes: "key_columns"},
	{name: "drawn index", text: beside("", "17/2/9/2/21/0/14/9/6/11/19/4"), want: "y:", notes: "key_columns"},
	{name: "stacked index with a name", text: beside("index", runs(1, 6, 6)), want: "y:", notes: "key_columns"},
	{name: "uneven counts", text: beside("X", runs(1, 14, 11, 13)), want: "y:", notes: "key_columns"},
	{name: "index of two levels", text: ",,y\na,0,1.5\na,1,2\na,2,7\nb,0,3\nb,1,4\n", want: "y:", notes: "text_columns key_columns"},
	{name: "even counts", text: beside("x", runs(0, 10, 10)), want: "x y:", notes: "maybe_index"},
	{name: "months", text: beside("m", runs(1, 12, 12, 5)), want: "m y:"},
	{name: "days", text: beside("d", runs(1, 31, 28, 31)), want: "d y:"},
	{name: "ages without a name", text: beside("", ages+"/45/31"), want: "column_1 y:", notes: "maybe_index"},
	{name: "price index", text: beside("index", "100/102/101/104/102/107/109/108/111/115"), want: "index y:"},

	{name: "sum of shares", text: beside("x", "1/0.9999999999999999/1.0000000000000002"), want: "y:", notes: "constant_columns"},
	{name: "fifteen digits", text: beside("x", "100/99.9999999999999/100.000000000001"), want: "y:", notes: "constant_columns"},
	{name: "a third", text: beside("x", "0.3333333333333333/0.33333333333333337/0.3333333333333333"), want: "y:", notes: "constant_columns"},
	{name: "single precision", text: beside("x", "1/0.99999994/1.0000001"), want: "y:", notes: "constant_columns"},
	{name: "residues", text: beside("x", "0/5.551115123125783e-17/-1.11022302462516E-16"), want: "y:", notes: "constant_columns"},
	{name: "charges", text: beside("x", "0/1.6e-19/3.2e-19"), want: "x y:"},
	{name: "large whole numbers", text: beside("x", "4000000000000000/4000000000000001/4000000000000002"), want: "x y:"},
	{name: "fine measurements", text: beside("x", "1.00000001/1.00000002/1.00000004"), want: "x y:"},

	{name: "any repeated value", text: beside("x", ages+"/5000/5000"), want: "x y:", notes: "suspect_code", mentions: "--na=x=5000 "},
	{name: "fill value", text: beside("x", ages+"/1e8/1e8"), want: "x y:", notes: "suspect_code", mentions: "100000000"},
	{name: "two codes", text: beside("x", ages+"/-666666666/-999999999/-666666666"), want: "x y:", notes: "suspect_code", mentions: "--na=-999999999,-666666666 "},
	{name: "two codes of any digits", text: beside("x", ages+"/-2222/-3333/-2222/-3333"), want: "x y:", notes: "suspect_code", mentions: "--na=-3333,-2222 "},
	{name: "a code beside a lone far value", text: beside("x", ages+"/-1234/-700.5/-1234"), want: "x y:", notes: "suspect_code", mentions: "-1234"},
	{name: "a code beside two levels", text: beside("x", "0/1/1/0/1/0/-4444/-4444"), want: "x y:", notes: "suspect_code", mentions: "-4444"},
	{name: "survey codes", text: beside("x", "1/2/3/4/5/97/98/99/99"), want: "x y:", notes: "suspect_code", mentions: "--na=97,98,99 "},
	{name: "codes at both ends", text: beside("x", ages+"/-999/999.9"), want: "x y:", notes: "suspect_code", mentions: "--na=-999,999.9 "},
	{name: "minus one", text: beside("x", ages+"/-1/-1/29/30/32"), want: "x y:", notes: "suspect_code"},
	{name: "a scale from minus one", text: beside("x", "-1/-1/0/1/2/3/4/5"), want: "x y:"},
	{name: "one outlier", text: beside("x", ages+"/5000"), want: "x y:"},
	{name: "a flag", text: beside("x", "0/0/0/0/0/0/100/100"), want: "x y:"},
	{name: "two groups", text: beside("x", "1/2/3/1/2/3/101/102/103/101/102/103"), want: "x y:"},

	{name: "or earlier", text: beside("x", "1940-/1975/1990/2004"), want: "x y: -1940", notes: "trailing_minus"},
	{name: "or less", text: beside("x", "2500-/31000/90000/12000"), want: "x y: -2500", notes: "trailing_minus"},
	{name: "no cents", text: beside("x", "52.-/48.-/61.–"), want: "x y: -52", notes: "trailing_minus", mentions: "no cents"},
	{name: "no cents in francs", text: beside("x", "52.- CHF/48.50 CHF/61.- CHF/12.- CHF"), want: "x y: -52", notes: "trailing_minus", mentions: "no cents"},
	{name: "credits", text: beside("x", "120-/75/990/14-/300"), want: "x y: -120"},

	{name: "a pivot table's means", text: "n,x,y\na,1.5,20\nb,2.5,10\nc,8,36\nAll,4,22\n", want: "x y: 1.5 20 /", notes: "totals_row"},
	{name: "means of unequal groups", text: "n,x,y\na,1.5,20\nb,2.5,10\nc,8,36\nAll,3.1,19\n", want: "x y: 1.5 20 /", notes: "totals_kept"},
	{name: "a class called ALL", text: "n,x,y\nAML,1.5,20\nALL,2.5,10\nAML,8,36\nALL,4.01,22\n", want: "x y: 1.5 20 /", notes: "text_columns"},

	{name: "padded dash", text: beside("x", " -   / 12.00 / 7.50 "), want: "x y: 0 0.5 / 12", notes: "accounting_zero"},
	{name: "dash without decimals", text: beside("x", " - / 12 / 7 "), want: "x y: 0 0.5 / 12", notes: "accounting_zero"},
	{name: "mostly currency dashes", text: beside("x", "$-/ $ -   /$7.50/$-"), want: "x y: 0 0.5 / 0 7.5 / 7.5", notes: "accounting_zero"},
	{name: "euro dash", text: "x;y\n -   € ;1\n 2,50 € ;2\n", want: "x y: 0 1 / 2.5 2", notes: "accounting_zero"},
	{name: "dash as a code", text: beside("x", " -   / 12.00 / 7.50 "), format: format{NA: []string{"-"}}, want: "x y: 12", notes: "missing_rows"},
	{name: "bare dash", text: beside("x", "-/ -/12/7"), want: "x y: 12", notes: "missing_rows"},
	{name: "dash between spaced delimiters", text: "x , y , z\n1 , - , 3\n2 , 5 , 4\n7 , 6 , 9\n", want: "x y z: 2 5 4 /", notes: "missing_rows"},
	{name: "dash between pipes", text: " x | y \n 1 | - \n 2 | 5 \n 7 | 6 \n", want: "x y: 2 5 /", notes: "missing_rows"},

	{name: "amount to date", text: beside("paid to date", dayNumbers), want: "paid to date y:", notes: "maybe_dates"},
	{name: "revenue to date", text: beside("revenue_to_date", dayNumbers), want: "revenue_to_date y:"},
	{name: "salaries", text: beside("salary", dayNumbers), want: "salary y:"},
	{name: "round amounts", text: beside("x", "41200/44500/39900/45100/42750/43000/40100/44440"), want: "x y:"},
	{name: "amounts with cents", text: beside("billed", "45012.25/44871.1/45233.99"), want: "billed y:"},
	{name: "day numbers of an event", text: beside("hired", "33012/44871/45233.375"), want: "hired y:", notes: "maybe_dates"},
	{name: "day numbers of any name", text: beside("Eintritt", dayNumbers), want: "Eintritt y:", notes: "maybe_dates"},
	{name: "day numbers named so", text: beside("sales date", dayNumbers), want: "y:", notes: "date_columns"},
	{name: "Unix times", text: beside("seen_at", "1700000001/1700400002/1710000003"), want: "seen_at y:", notes: "maybe_dates"},
	{name: "digits of dates", text: beside("x", "20240131/20231105/20240229/20220704/20240101/20231231/20230615/20240310"), want: "y:", notes: "date_columns"},

	{name: "hours past a day", text: beside("x", "37:30/8:15/40:00"), want: "x y: 37.5 0.5 / 8.25", notes: "durations", mentions: "in hours"},
	{name: "hours by name", text: beside("worked", "7:30:00/8:15:00/NA"), want: "worked y: 7.5 0.5 / 8.25", notes: "durations missing_rows"},
	{name: "hours by request", text: beside("x", "7:30:00/8:15:00"), options: options{Columns: []string{"x"}}, want: "x: 7.5 / 8.25", notes: "durations"},
	{name: "times of day", text: beside("x", "07:30:00/18:15:00/24:00:00"), want: "y:", notes: "time_columns"},
	{name: "pandas", text: beside("x", "1 days 02:00:00/-1 days +22:00:00/0 days 00:30:00"), want: "x y: 26 0.5 / -2 7.5 / 0.5", notes: "durations"},
	{name: "Python", text: beside("x", "\"5 days, 12:00:00\"/6:00:00/3 days"), want: "x y: 5.5 0.5 / 0.25 7.5 / 3", notes: "durations", mentions: "in days"},
	{name: "race", text: beside("x", "59:30/1:02:15/48:00"), want: "x y: 59.5 0.5 / 62.25", notes: "durations", mentions: "in minutes"},
	{name: "shifts", text: beside("x", "37:30/38:15:00/-1:30"), want: "x y: 37.5 0.5 / 38.25 7.5 / -1.5", notes: "durations"},
	{name: "laps", text: beside("x", "1:23.5/1:19.25"), want: "x y: 83.5 0.5 / 79.25", notes: "durations", mentions: "in seconds"},
	{name: "letters", text: beside("x", "PT1H30M/2h 15m/45 min/1.02:00:00/3h"), want: "x y: 1.5 0.5 / 2.25 7.5 / 0.75 3.5 / 26 10.5 / 3", notes: "durations"},
	{name: "durations without a header", text: "37:30\n8:15\n40:00\n", want: "column_1: 37.5 / 8.25 / 40", notes: "no_header durations"},
	{name: "decades", text: beside("x", "1980s/1990s/1990s"), want: "y:", notes: "text_columns"},
	{name: "metres", text: beside("x", "100m/400m/100m"), want: "y:", notes: "text_columns"},
	{name: "dilutions", text: beside("x", "1:10/1:100/1:100"), want: "y:", notes: "date_columns"},

	{name: "formula", text: beside("x", `="12"/="013"/="7.5"`), want: "x y: 12 0.5 / 13"},
	{name: "code like a formula", text: beside("x", "=NA()/3/7"), format: format{NA: []string{"=NA()"}}, want: "x y: 3", notes: "missing_rows"},
}

func TestDoubtfulTables(t *testing.T) {
	for _, c := range doubtful {
		t.Run(c.name, func(t *testing.T) {
			c.options.Missing = datasets.MissingDrop
			p, err := prepareText(t, c.text, c.format, c.options)
			if err != nil {
				t.Fatal(err)
			}
			var codes []string
			for _, note := range p.Notes {
				if note.Code != "id_column" && note.Code != "renamed_columns" {
					codes = append(codes, note.Code)
				}
			}
			if !strings.HasPrefix(shown(p), c.want) || !slices.Equal(codes, strings.Fields(c.notes)) || !strings.Contains(notesOf(p), c.mentions) {
				t.Fatalf("got %s\nwant %s with the notes %q and %q\n%s", shown(p), c.want, c.notes, c.mentions, notesOf(p))
			}
			checkReplay(t, c.text, p)
			checkAssignments(t, p, format{})
		})
	}
}

// checkAssignments wants the same matrix from the table as it is written with results.
func checkAssignments(t *testing.T, p *datasets.Prepared, f format) {
	t.Helper()
	one := func(dst []byte, _ int) []byte { return append(dst, '1') }
	var written strings.Builder
	if err := p.Table.WriteCSV(t.Context(), &written, datasets.Extra{Name: "cluster", Append: one}, datasets.Extra{Name: "distance", Append: one}); err != nil {
		t.Fatal(err)
	}
	table, err := readText(t, written.String(), f)
	if err != nil {
		t.Fatalf("%q: %v", &written, err)
	}
	if back, err := p.Recipe.Apply(t.Context(), table); err != nil || back.Hash() != p.Hash() {
		t.Errorf("%q does not read back: %v", &written, err)
	}
}

func TestEveryReadableTableReadsBackWithItsResults(t *testing.T) {
	for _, c := range readable {
		t.Run(c.name, func(t *testing.T) {
			p, err := prepareText(t, c.text, c.format, options{Missing: datasets.MissingDrop})
			if err != nil {
				t.Fatal(err)
			}
			checkAssignments(t, p, format{Transpose: c.format.Transpose})
		})
	}
}

func TestQuotedLinesAreNamed(t *testing.T) {
	for text, line := range map[string]int{
		"\"x;y\"\n\"1;2\"\n\"3;5\"\n":                               1,
		"\"age,size\"\n\"31,172\"\n\"45,180\"\n":                    1,
		"n,x\n\"\"\"a\"\",1\"\n\"b,2\"\n\"c,7\"\n":                  2,
		"\"n,x\";\n\"a,1\";\n\"b,2\";\n":                            1,
		"n,x,y\na,1,2\n\"\"\"b, c\"\",3,4\"\nd,5,6\ne,7,8\nf,9,1\n": 3,
	} {
		_, err := readText(t, text, format{})
		checkFault(t, err, datasets.CodeBadRow, line, "whole line")
	}
}

func TestAdviceRepeatsNoGivenFlag(t *testing.T) {
	for _, c := range []struct {
		text, flag string
		format     format
		options    options
	}{
		{text: "x;y\n1;2\n3;5\n", flag: "--delimiter", format: format{Delimiter: "tab"}},
		{text: "x,y\n1,2\n3,5,6\n4,1\n", flag: "--delimiter", format: format{Delimiter: ","}},
		{text: "x,y,z\n1,2\n3,5\n4,1\n", flag: "--delimiter", format: format{Delimiter: ","}},
		{text: "x,y\n,2\n,5\n", flag: "--columns", options: options{Columns: []string{"x"}}},
		{text: "x,w\n1,\n3,\n", flag: "--missing", options: options{Weights: "w", Missing: "mean"}},
	} {
		if _, err := prepareText(t, c.text, c.format, c.options); err == nil || strings.Contains(datasets.WithFlags(err.Error()), c.flag) {
			t.Errorf("%q with %s gives %v", c.text, c.flag, err)
		}
	}
}

func TestARecipeKeepsItsUnitOfTime(t *testing.T) {
	fitted := mustPrepare(t, beside("x", "59:30/1:02:15/48:00"), options{})
	table, _ := readText(t, beside("x", "50:30/45:15"), format{})
	if p, err := fitted.Recipe.Apply(t.Context(), table); err != nil || shown(p) != "x y: 50.5 0.5 / 45.25 7.5" {
		t.Errorf("%+v, %v", p, err)
	}
	_, err := prepareText(t, beside("x", "7:30/7:75/8:00"), format{}, options{Columns: []string{"x"}})
	checkFault(t, err, datasets.CodeNotANumber, 3, `"7:75", which is not a duration`)
}

func TestAnEarlierLayoutKeepsItsDashesMissing(t *testing.T) {
	stored := storedFormat(t, `{"delimiter": ",", "decimal": ".", "layout": {"header_line": 1, "data_line": 2, "columns": 2, "cells": 2}}`)
	p, err := prepareText(t, beside("x", " - /12/7"), stored, options{Missing: datasets.MissingDrop})
	if err != nil || shown(p) != "x y: 12 7.5 / 7 3.5" || p.Revision() != 1 {
		t.Errorf("%+v, %v", p, err)
	}
}

func TestRowsLostToAConstantCategoryStayLost(t *testing.T) {
	const text = "kind,x\n,1\na,2\na,7\nb,\n"
	p := mustPrepare(t, text, options{OneHot: []string{"kind"}, Missing: datasets.MissingDrop})
	if shown(p) != "x: 2 / 7" {
		t.Error(shown(p))
	}
	checkReplay(t, text, p)
}
