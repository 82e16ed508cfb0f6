package main

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// grid is a Markdown table. Its first column names the rows.
type grid struct{ strings.Builder }

func newGrid(headings ...string) *grid {
	g := &grid{}
	g.add(headings...)
	g.WriteString("|---" + strings.Repeat("|--:", len(headings)-1) + "|\n")
	return g
}

func (g *grid) add(cells ...string) { g.WriteString("| " + strings.Join(cells, " | ") + " |\n") }

// figure writes a measurement to three digits, or a dash if it was not taken.
func figure(v float64) string {
	if !(v > 0) || math.IsInf(v, 0) {
		return "-"
	}
	return strconv.FormatFloat(v, 'f', max(0, 2-int(math.Floor(math.Log10(v)))), 64)
}

func megabytes(bytes float64) string { return figure(bytes / 1e6) }

// thousands writes a count with its digits in groups.
func thousands(n int) string {
	if n < 1000 {
		return strconv.Itoa(n)
	}
	return fmt.Sprintf("%s,%03d", thousands(n/1000), n%1000)
}

// excess writes by how much value is above base, as a signed percentage.
func excess(value, base float64) string {
	const rounding = 1e-11 // of sums over millions of rows
	share := value/base - 1
	if math.Abs(share) < rounding {
		return "0"
	}
	sign := "+"
	if share < 0 {
		sign = "-"
	}
	return sign + figure(100*math.Abs(share)) + "%"
}

// share writes a fraction as a percentage. One that is not above 0 is written as 0.
func share(v float64) string {
	if v <= 0 {
		return "0"
	}
	return figure(100*v) + "%"
}
