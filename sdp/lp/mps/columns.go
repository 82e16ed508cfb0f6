package mps

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"github.com/sdpclust/sdpclust/sdp/lp"
)

const (
	markerWord     = "'MARKER'"
	codeUndeclared = "undeclared_column"
)

type column struct {
	name                    string
	line                    int
	cost                    float64
	lower, upper            given
	integer, semicontinuous bool
}

func (p *parser) readColumn(r record) error {
	if r[2] == markerWord || r[3] == markerWord {
		return p.readMarker(r)
	}
	if err := p.enterColumn(r[1]); err != nil {
		return err
	}
	j := len(p.columns) - 1
	c := &p.columns[j]
	return p.eachPair(r, func(to *row, value float64) error {
		switch {
		case to.lastColumn == j+1:
			return fmt.Errorf("column %.40q already has an entry in row %.40q, on line %d; give it once", c.name, to.name, to.lastLine)
		case math.IsInf(value, 0):
			return fmt.Errorf("the entry of column %.40q in row %.40q is infinite; it must be below 1e30 in size", c.name, to.name)
		case to.kind == objectiveKind:
			c.cost = value
			p.noteVast(value)
		case value != 0:
			to.terms = append(to.terms, lp.Term{Column: j, Value: value})
			p.terms++
		}
		to.lastColumn, to.lastLine = j+1, p.line
		return nil
	})
}

// enterColumn makes the named column the last. In fixed MPS an empty name repeats it.
func (p *parser) enterColumn(name string) error {
	if n := len(p.columns); n > 0 && (name == "" || name == p.columns[n-1].name) {
		return nil
	}
	if name == "" {
		return p.misshapen()
	}
	if j, ok := p.columnIndex[name]; ok {
		return fmt.Errorf("column %.40q already started on line %d; keep a column's lines together", name, p.columns[j].line)
	}
	p.addColumn(name, p.inIntegers)
	return nil
}

func (p *parser) addColumn(name string, integer bool) {
	name = strings.Clone(name)
	p.columnIndex[name] = len(p.columns)
	p.columns = append(p.columns, column{name: name, line: p.line, upper: given{value: math.Inf(1)}, integer: integer})
}

func (p *parser) readMarker(r record) error {
	switch kind := cmp.Or(r[5], r[4], r[3]); kind {
	case "'INTORG'", "'INTEND'":
		p.inIntegers = kind == "'INTORG'"
		return p.relax("the problem has integer columns")
	default:
		return fmt.Errorf("the marker is %.40q; it must be 'INTORG' or 'INTEND'", kind)
	}
}

func needsValue(kind string) bool {
	return kind != "FR" && kind != "MI" && kind != "PL" && kind != "BV"
}

// boundsOf returns the bounds that a line of BOUNDS sets, and NaN for one that it leaves.
func boundsOf(kind string, value float64) (lower, upper float64, known bool) {
	left, inf := math.NaN(), math.Inf(1)
	switch kind {
	case "LO", "LI":
		return value, left, true
	case "UP", "UI":
		return left, value, true
	case "SC":
		return left, cmp.Or(value, inf), true
	case "FX":
		return value, value, true
	case "FR":
		return -inf, inf, true
	case "MI":
		return -inf, left, true
	case "PL":
		return left, inf, true
	}
	return 0, 1, kind == "BV"
}

func (p *parser) readBound(r record) error {
	kind := strings.ToUpper(r[0])
	value, err := limit(cmp.Or(r[3], "0"))
	lower, upper, known := boundsOf(kind, value)
	switch {
	case !known:
		return fmt.Errorf("the bound's type is %.40q; it must be UP, LO, FX, FR, MI, PL, BV, LI, UI or SC", r[0])
	case r[2] == "" || r[3] == "" && needsValue(kind) || r[4] != "" || r[5] != "":
		return p.misshapen()
	case err != nil:
		return err
	case !p.inFirstSet(r[1]):
		return nil
	case math.IsInf(lower, 1) || math.IsInf(upper, -1):
		return fmt.Errorf("column %.40q cannot have this infinite bound; give one below 1e30 in size", r[2])
	}
	if _, declared := p.columnIndex[r[2]]; !declared {
		p.warn(codeUndeclared, p.line, "a column that BOUNDS names and COLUMNS does not, such as %.40q, is added with no cost and no entries; check its spelling", r[2])
		p.addColumn(r[2], false)
	}
	c := &p.columns[p.columnIndex[r[2]]]
	switch kind {
	case "BV", "LI", "UI":
		err = p.relax("the bound " + kind + " makes an integer column")
	case "SC":
		err = p.relax("the bound SC makes a semi-continuous column")
	}
	if p.setBounds(c, lower, upper) && kind == "SC" {
		c.semicontinuous = true
	}
	return err
}

// setBounds sets those that are not NaN, unless one of them was given before.
// It reports whether it did.
func (p *parser) setBounds(c *column, lower, upper float64) bool {
	changes := [...]struct {
		bound *given
		value float64
	}{{&c.lower, lower}, {&c.upper, upper}}
	for _, change := range changes {
		if !math.IsNaN(change.value) && change.bound.line > 0 {
			p.warn("repeated_bound", p.line, "a line that gives a column's bound again is ignored, like this one for %.40q after line %d; "+
				"other programs may take the later one, so give each bound once", c.name, change.bound.line)
			return false
		}
	}
	for _, change := range changes {
		if !math.IsNaN(change.value) {
			*change.bound = given{change.value, p.line}
			p.noteVast(change.value)
		}
	}
	return true
}

func (p *parser) finishColumns() {
	p.problem.Columns = make([]lp.Column, len(p.columns))
	for j, c := range p.columns {
		lower, upper := c.lower.value, c.upper.value
		switch {
		case c.lower.line > 0:
		case upper < 0:
			lower = math.Inf(-1)
			p.warn("negative_upper", c.upper.line, "a column with a negative upper bound and no lower one, such as %.40q, "+
				"is taken as unbounded below; some programs keep 0, so give it an MI or LO bound", c.name)
		case c.integer && c.upper.line == 0:
			upper = 1
			p.warn("integer_bounds", c.line, "an integer column with no bound, such as %.40q, is taken to lie in [0, 1]; give it a PL bound if it has no upper one", c.name)
		}
		if c.integer && c.lower.line > 0 && c.upper.line == 0 {
			p.warn("integer_upper", c.lower.line, "an integer column with only a lower bound, such as %.40q, is taken to have no upper one; "+
				"GLPK takes 1, so give it a PL or UP bound", c.name)
		}
		if c.semicontinuous {
			lower, upper = min(lower, 0), max(upper, 0)
		}
		p.problem.Columns[j] = lp.Column{Name: c.name, Cost: c.cost, Lower: lower, Upper: upper}
	}
}
