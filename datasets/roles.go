package datasets

import (
	"context"
	"math"
	"regexp"
	"slices"
	"strconv"

	"github.com/sdpclust/sdpclust/datasets/internal/cell"
)

// role is what a column is used for. Those that a caller gives are named by
// their flags.
type role string

const (
	undecided     role = ""
	roleLabel     role = "--label"
	roleID        role = "--id"
	roleWeights   role = "--weights"
	rolePartition role = "--assignments"
	roleOneHot    role = "--one-hot"
	roleDescribe  role = "--describe"
	roleExclude   role = "--exclude"
	roleCluster   role = "--columns"
	roleSkipped   role = "skipped"

	roleUnpacked   role = "its entries"
	roleCategories role = "--categories"
	roleGeo        role = "--geo"
	// These two name their flags in messages, and no column has them.
	roleTransform    role = "--transform"
	roleColumnWeight role = "--column-weight"
)

// The reasons for skipping a column.
const (
	reasonExcluded    = "excluded"
	reasonNotChosen   = "not chosen"
	reasonText        = "text"
	reasonDates       = "dates"
	reasonTimes       = "times of day"
	reasonKey         = "a key or row counter"
	reasonFolder      = "a folder's name"
	reasonConstant    = "constant"
	reasonEmpty       = "empty"
	reasonLowVariance = "low variance"
	reasonVector      = "a vector"
	reasonClipped     = "constant once clipped"
	reasonResult      = "an earlier result"
)

// roles holds the role of each column of a table.
type roles struct {
	table   *Table
	of      []role
	reasons []string // for skipping
	hints   []hint
	notes   []Note
	// described is apart from of, since a label or weight may be described too.
	described []int
	// someMeasured says that not every number is written as a code, as all are
	// in a file of fixed widths.
	someMeasured bool
	// durations holds the units of the text columns that were read as numbers.
	durations map[string]string
	// dates holds the kinds of days of the columns that were read as dates.
	dates map[string]Transform
	// geo holds the latitude and the longitude, or is nil.
	geo []int
	// steps holds what was asked for each column, in the fields of its features.
	steps []Feature
	// maybeIndex and maybeDates list columns that were taken for data in doubt.
	maybeIndex, maybeDates []int
}

func (r *roles) skip(j int, reason string) { r.of[j], r.reasons[j] = roleSkipped, reason }

// holder returns the column that has a role, or -1.
func (r *roles) holder(wanted role) int { return slices.Index(r.of, wanted) }

func (r *roles) name(wanted role) string {
	if j := r.holder(wanted); j >= 0 {
		return r.table.columns[j].name
	}
	return ""
}

// assignRoles takes the caller's roles and detects the others. A vector is used if
// Options.Columns has it, or if nothing else is numeric.
func assignRoles(ctx context.Context, t *Table, options Options) (*roles, error) {
	lists := t.listsIn(options.Columns)
	if len(options.Columns) == 0 && len(t.Vectors()) > 0 {
		// These two may name a vector, and so must wait for its entries.
		trial := options
		trial.ColumnWeights = nil
		trial.Transforms = slices.DeleteFunc(slices.Clone(options.Transforms), func(c ColumnTransform) bool { return c.Kind.reshapes() })
		r, err := rolesIn(ctx, t, trial)
		if err != nil {
			return nil, err
		}
		lists = r.lastResort()
	}
	t, err := t.withVectors(ctx, lists)
	if err != nil {
		return nil, err
	}
	return rolesIn(ctx, t, options)
}

func rolesIn(ctx context.Context, t *Table, options Options) (*roles, error) {
	n := len(t.columns)
	r := &roles{table: t, of: make([]role, n), reasons: make([]string, n), hints: make([]hint, n)}
	if err := r.take(options); err != nil {
		return nil, err
	}
	var err error
	r.table, r.dates, err = t.withDates(r.dates)
	if err != nil {
		return nil, err
	}
	r.durations = r.findDurations(options)
	t, err = r.table.withDurations(r.durations)
	if err != nil {
		return nil, err
	}
	r.table = t
	for j := range t.columns {
		if c := &t.columns[j]; c.vector == "" && !c.list {
			r.hints[j] = hintOf(c.name)
		}
	}
	r.someMeasured = slices.ContainsFunc(t.columns, func(c column) bool { return c.numeric() && !c.serial })
	r.skipResults()
	if options.Label == "" {
		if err := r.detectLabel(ctx); err != nil {
			return nil, err
		}
	}
	for j := range t.columns {
		if r.of[j] == undecided {
			r.classify(j)
		}
	}
	if options.ID == "" {
		r.detectID()
	}
	for j := range t.columns {
		if r.of[j] == undecided && len(options.Columns) > 0 {
			r.skip(j, reasonNotChosen)
		} else if r.of[j] == undecided {
			r.of[j] = roleCluster
		}
	}
	return r, r.chooseSteps(options)
}

// lastResort returns the vectors that were skipped, if nothing else is numeric.
func (r *roles) lastResort() (lists map[string]int) {
	t := r.table
	for j := range t.columns {
		switch c := &t.columns[j]; {
		case r.of[j] == roleGeo, r.of[j] == roleCluster && (c.fault != nil || t.variety(c, nil) > 1):
			return nil
		case r.reasons[j] == reasonVector:
			lists = with(lists, c.name, 0)
		}
	}
	return lists
}

// take records the roles that the caller gave: those by name, and then those by
// pattern, for the columns that are left.
func (r *roles) take(o Options) error {
	find := r.table.finder()
	if err := r.takeSingles(find, o); err != nil {
		return err
	}
	type match struct {
		column int
		role   role
	}
	var matched []match
	for _, given := range []struct {
		role    role
		entries []string
	}{{roleOneHot, o.OneHot}, {roleCategories, o.Categories}, {roleDescribe, o.Describe}, {roleExclude, o.Exclude}, {roleCluster, o.Columns}} {
		for _, entry := range given.entries {
			columns, isPattern, err := find.expand(entry)
			if err != nil {
				return err
			}
			for _, j := range columns {
				if isPattern {
					matched = append(matched, match{j, given.role})
				} else if err := r.give(j, given.role); err != nil {
					return err
				}
			}
		}
	}
	for _, m := range matched {
		if m.role == roleDescribe {
			r.describe(m.column)
		}
		if r.of[m.column] == undecided && (m.role != roleCluster || r.table.columns[m.column].numeric()) {
			r.of[m.column] = m.role
		}
	}
	return r.takeDates(find, o.Transforms)
}

// takeSingles records the roles that one column has.
func (r *roles) takeSingles(find *finder, o Options) error {
	type single struct {
		role role
		name string
	}
	singles := []single{{roleLabel, o.Label}, {roleID, o.ID}, {roleWeights, o.Weights}, {rolePartition, o.Partition}}
	if o.Geo != nil {
		singles = append(singles, single{roleGeo, o.Geo.Latitude}, single{roleGeo, o.Geo.Longitude})
	}
	for _, given := range singles {
		if given.name == "" && given.role != roleGeo || given.name == None && (given.role == roleLabel || given.role == roleID) {
			continue
		}
		j, err := find.find(given.name)
		if err != nil {
			return err
		}
		if err := r.give(j, given.role); err != nil {
			return err
		}
		if given.role == roleGeo {
			r.geo = append(r.geo, j)
		}
	}
	if r.geo != nil && r.geo[0] == r.geo[1] {
		return fault(CodeBadOption, r.table.Name(), 0, "--geo names %s twice", quote(o.Geo.Latitude)).fix("name the latitude and then the longitude")
	}
	return nil
}

func (r *roles) describe(j int) {
	if !slices.Contains(r.described, j) {
		r.described = append(r.described, j)
	}
}

func (r *roles) give(j int, wanted role) error {
	held := r.of[j]
	if wanted == roleDescribe {
		r.describe(j)
	}
	encoded := held == roleOneHot || held == roleCategories
	switch {
	case held == undecided:
		r.of[j] = wanted
	case held == wanted, wanted == roleDescribe && !encoded, wanted == roleExclude && !encoded && held != roleGeo:
	case wanted == roleCluster && (encoded || held == roleExclude || held == roleGeo):
	default:
		return r.conflict(j, wanted)
	}
	return nil
}

func (r *roles) conflict(j int, wanted role) error {
	name := r.table.columns[j].name
	return fault(CodeBadOption, r.table.Name(), 0, "column %s is given to both %s and %s", quote(name), r.of[j], wanted).in(name).fix("give it to one")
}

var (
	resultCluster  = regexp.MustCompile(`^cluster(_\d+)?$`)
	resultDistance = regexp.MustCompile(`^distance(_\d+)?$`)
	// resultSequel matches what compare and predict write after the distance.
	resultSequel = regexp.MustCompile(`^(outlier|trimmed|second_cluster|margin|cluster_(name|twostep|kmeans|als|peng-wei))(_\d+)?$`)
)

// skipResults skips the columns that an assignments.csv adds to a table, though
// its owner may have added more after them.
func (r *roles) skipResults() {
	t := r.table
	for j := 1; j+1 < len(r.of); j++ {
		c := &t.columns[j]
		if !resultCluster.MatchString(c.name) || !resultDistance.MatchString(t.columns[j+1].name) || !c.numeric() || !t.isWhole(c) {
			continue
		}
		for k := j; k < len(r.of) && (k < j+2 || resultSequel.MatchString(t.columns[k].name)); k++ {
			if r.of[k] == undecided {
				r.skip(k, reasonResult)
			}
		}
	}
}

// detectLabel takes the first column that is named like a label and whose values
// can be classes.
func (r *roles) detectLabel(ctx context.Context) error {
	const mostNumericClasses = 100
	t := r.table
	for _, wanted := range []hint{hintClass, hintCategory} {
		for j := range t.columns {
			c := &t.columns[j]
			if r.of[j] != undecided || r.hints[j] != wanted || c.numeric() && (wanted == hintCategory || !t.isWhole(c)) {
				continue
			}
			classes, err := t.categorize(ctx, j)
			if err != nil {
				return err
			}
			n, rows := len(classes.categories), t.dataRows()
			if n == 0 || n == rows && rows > 3 || c.numeric() && (n > mostNumericClasses || rows > 20 && 2*n > rows) {
				continue
			}
			r.of[j] = roleLabel
			r.notes = append(r.notes, note("label_column", "column %s holds known classes and is not clustered on; --label none turns that off", quote(c.name)))
			return nil
		}
	}
	return nil
}

// classify skips a column that is not a measurement.
func (r *roles) classify(j int) {
	t, c := r.table, &r.table.columns[j]
	switch {
	case c.vector != "":
	case c.list && t.entriesOf(j) != nil:
		r.of[j] = roleUnpacked
	case c.list:
		r.skip(j, reasonVector)
	case !c.numeric() && t.holdsDates(c):
		r.skip(j, reasonDates)
	case !c.numeric():
		r.skip(j, reasonText)
	case c.missing >= t.rows && c.fault == nil:
		r.skip(j, reasonEmpty)
	case c.folder:
		r.skip(j, reasonFolder)
	case c.unit != "":
	case r.isKey(j):
		r.skip(j, reasonKey)
	default:
		switch t.numberDates(c, r.hints[j]) {
		case surelyDates:
			r.skip(j, reasonDates)
		case maybeDates:
			r.maybeDates = append(r.maybeDates, j)
		}
	}
}

// mayNameRows reports whether a numeric column j is likely to be a label or key.
func (c *column) mayNameRows(j int) bool {
	h := hintOf(c.name)
	return h == hintClass || h == hintKey || h == hintSerial || h == hintNumbered || j == 0 && c.unnamed
}

// isKey reports whether a numeric column names rows. Its values alone decide
// only for codes and for a leading column that counts the rows; otherwise its name must say so.
func (r *roles) isKey(j int) bool {
	t, c := r.table, &r.table.columns[j]
	switch {
	case c.declared.Index, j == 0 && t.layout.RowNames:
		return true
	case r.hints[j] == hintKey, c.serial && r.someMeasured:
		return t.isWhole(c)
	case r.hints[j] == hintNumbered:
		return t.isWhole(c) && (t.isDistinct(c) || t.hasOneLongLength(c))
	case (r.hints[j] == hintSerial || c.unnamed && r.isFirst(j)) && t.isWhole(c) && t.isDistinct(c):
		return true
	}
	return r.isIndex(j)
}

// hasOneLongLength reports whether all numbers have the same five digits or more,
// as account and telephone numbers do and counts do not.
func (t *Table) hasOneLongLength(c *column) bool {
	least := 0.0
	return t.all(c, func(_ int, x float64) bool {
		if least == 0 {
			least = math.Pow10(max(4, len(strconv.FormatFloat(x, 'f', 0, 64))-1))
		}
		return x >= least && x < 10*least
	})
}

// detectID takes a skipped column in which no two rows agree: one that is named
// like a key, or else text, or else a counter.
func (r *roles) detectID() {
	t := r.table
	for _, suits := range []func(j int) bool{
		func(j int) bool { return r.hints[j] == hintKey && !isSavedIndex(t.columns[j].name) },
		func(j int) bool { return r.reasons[j] == reasonText },
		func(j int) bool { return r.reasons[j] == reasonKey },
	} {
		for j := range t.columns {
			if (r.reasons[j] == reasonKey || r.reasons[j] == reasonText) && suits(j) && t.isDistinct(&t.columns[j]) {
				r.of[j], r.reasons[j] = roleID, ""
				r.notes = append(r.notes, note("id_column", "column %s identifies the rows and is not clustered on", quote(t.columns[j].name)))
				return
			}
		}
	}
}

// all reports whether every number of a column passes a test.
func (t *Table) all(c *column, test func(row int, x float64) bool) bool {
	for row := range t.dataRows() {
		if x := t.value(row, c); !math.IsNaN(x) && !test(row, x) {
			return false
		}
	}
	return true
}

func (t *Table) isWhole(c *column) bool {
	return t.all(c, func(_ int, x float64) bool { return x == math.Trunc(x) })
}

// holdsDates looks at the first cells of a text column, which is skipped in
// either case.
func (t *Table) holdsDates(c *column) bool {
	dates, others := 0, 0
	for row := range min(t.dataRows(), 20) {
		if text := c.cells.at(row); cell.IsDate(text) {
			dates++
		} else if text != "" {
			others++
		}
	}
	return dates > others
}

// isDistinct reports whether a column has a different value in every row.
func (t *Table) isDistinct(c *column) bool {
	rows := t.dataRows()
	if c.numeric() && c.missing == 0 && t.all(c, func(row int, x float64) bool { return row == 0 || x > t.value(row-1, c) }) {
		return true
	}
	if c.cells != nil {
		return c.cells.isDistinct(rows)
	}
	values := make([]float64, rows)
	for row := range values {
		values[row] = t.value(row, c)
	}
	slices.Sort(values)
	return !math.IsNaN(values[0]) && len(slices.Compact(values)) == rows
}
