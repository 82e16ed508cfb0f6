package convert

import "slices"

// formulas finds those that were never computed. A script that writes a formula
// stores no value, or stores 0 and asks for all to be computed on opening.
type formulas struct {
	// zeros lists for each column the rows whose formula has the value 0, and
	// valued tells the columns in which some formula has another.
	zeros  map[int][]int
	valued map[int]bool
	// arrays holds for each column the rows that its latest array formula fills,
	// whose cells do not repeat the formula.
	arrays map[int]span
}

func (f *formulas) seeArray(e *element) error {
	if e.attribute("t") != "array" || e.attribute("ref") == "" {
		return nil
	}
	cells, err := parseSpan(e.attribute("ref"))
	if f.arrays == nil {
		f.arrays = map[int]span{}
	}
	for j := cells.first.column; j <= cells.last.column; j++ {
		f.arrays[j] = cells
	}
	return err
}

func (f *formulas) inArray(at place) bool {
	cells, ok := f.arrays[at.column]
	return ok && at.row >= cells.first.row && at.row <= cells.last.row
}

// see records a formula of a workbook that asks to be computed.
func (f *formulas) see(at place, zero bool) {
	if f.zeros == nil {
		f.zeros, f.valued = map[int][]int{}, map[int]bool{}
	}
	if zero {
		f.zeros[at.column] = append(f.zeros[at.column], at.row)
	} else {
		f.valued[at.column] = true
	}
}

// settle empties the zeros of each column in which no formula has another value.
func (f *formulas) settle(g *Grid) {
	for j, rows := range f.zeros {
		if f.valued[j] {
			g.columns[j].DoubtfulZeros = true
			continue
		}
		g.columns[j].Uncomputed = true
		for _, i := range rows {
			if k, found := findCell(g.rows[i], j); found {
				g.rows[i] = slices.Delete(g.rows[i], k, k+1)
			}
		}
	}
}
