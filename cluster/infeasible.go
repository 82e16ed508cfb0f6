package cluster

import (
	"cmp"
	"math"
	"slices"

	"github.com/sdpclust/sdpclust/cluster/internal/constrained"
)

// checkSums refuses limits that the total size rules out.
func (t *table) checkSums(sizes sizeSums, k int) error {
	c, clusters := t.constraints, float64(k)
	total := "there are %.10g rows"
	if c.Sizes != nil {
		total = "the rows' sizes add up to %.10g"
	}
	switch {
	case c.MinSize*clusters > sizes.total:
		return inputError(CodeInfeasibleConstraints, "%d clusters of at least %.8g need %.8g, but "+total+"; lower the least size or ask for fewer clusters",
			k, c.MinSize, clusters*c.MinSize, sizes.total)
	case c.MaxSize > 0 && c.MaxSize*clusters < sizes.total-c.Trim && c.Trim > 0:
		return inputError(CodeInfeasibleConstraints, "%d clusters of at most %.8g hold %.8g and %.8g may be left out, but "+total+"; raise the most size or ask for more clusters",
			k, c.MaxSize, clusters*c.MaxSize, c.Trim, sizes.total)
	case c.MaxSize > 0 && c.MaxSize*clusters < sizes.total-c.Trim:
		return inputError(CodeInfeasibleConstraints, "%d clusters of at most %.8g hold %.8g, but "+total+"; raise the most size or ask for more clusters",
			k, c.MaxSize, clusters*c.MaxSize, sizes.total)
	case c.MaxSize > 0 && c.MinSize > c.MaxSize:
		return inputError(CodeInfeasibleConstraints, "a cluster's size must be at least %.8g and at most %.8g; widen the limits", c.MinSize, c.MaxSize)
	}
	return nil
}

// linkedSets are the sets of rows that together links join, single rows among them.
type linkedSets struct {
	of []int32
	// first has each set's first row, rows their number and size their size. Rows of
	// weight 0 count for none of them.
	first, rows []int
	size        []float64
}

func (t *table) linkedSets(together [][2]int) linkedSets {
	of, count := constrained.LinkedSets(t.input.Len, together)
	sets := linkedSets{of, make([]int, count), make([]int, count), make([]float64, count)}
	for i, s := range slices.Backward(of) {
		if t.workingRow(i) >= 0 {
			sets.first[s] = i
			sets.rows[s]++
			sets.size[s] += t.sizeOf(i)
		}
	}
	return sets
}

func (t *table) sizeOf(row int) float64 {
	if t.constraints.Sizes == nil {
		return 1
	}
	return t.constraints.Sizes[row]
}

// checkLinks refuses the links and single sizes for which it can show a reason. It
// takes the links as they were given, to name the caller's own.
func (t *table) checkLinks(given Constraints, k int) error {
	if len(given.Together)+len(given.Apart) == 0 && given.Sizes == nil {
		return nil
	}
	sets := t.linkedSets(given.Together)
	return cmp.Or(t.checkChains(sets, given), t.checkSets(sets, k), t.checkColours(sets, k))
}

// mustStay reports whether a linked set is too large to be left out.
func (t *table) mustStay(sets linkedSets, set int32) bool {
	return sets.rows[set] > 0 && (t.constraints.Trim == 0 || sets.size[set] > t.constraints.Trim)
}

// checkChains refuses rows that are both together and apart, even if they could be
// left out: that is a mistake in the links, and no reason to call them outliers.
func (t *table) checkChains(sets linkedSets, given Constraints) error {
	for _, link := range given.Apart {
		a, b := link[0], link[1]
		if sets.of[a] != sets.of[b] || sets.rows[sets.of[a]] == 0 {
			continue
		}
		code := CodeInfeasibleConstraints
		if !t.mustStay(sets, sets.of[a]) {
			code = CodeBadConstraints
		}
		switch chain := constrained.Chain(t.input.Len, given.Together, a, b); len(chain) {
		case 1:
			return rowsError(code, "row %v must be apart from itself; remove that link", rowList{a})
		case 2:
			return rowsError(code, "rows %v must be both together and apart; remove one of the two links", rowList{a, b})
		case 3:
			return rowsError(code, "rows %v must be apart, but together links join them through row %v; remove one of these links", rowList{a, b}, rowList{chain[1]})
		default:
			return rowsError(code, "rows %v must be apart, but together links join them through rows %v; remove one of these links", rowList{a, b}, rowList(chain[1:len(chain)-1]))
		}
	}
	return nil
}

// checkSets refuses fewer linked sets than clusters, and a set that fits in none.
func (t *table) checkSets(sets linkedSets, k int) error {
	c, count := t.constraints, 0
	most := cmp.Or(c.MaxSize, math.Inf(1))
	for set, size := range sets.size {
		count += min(1, sets.rows[set])
		switch row := (rowList{sets.first[set]}); {
		case size <= most || !t.mustStay(sets, int32(set)):
		case sets.rows[set] == 1:
			return rowsError(CodeInfeasibleConstraints, "row %v has the size %.8g, but a cluster holds at most %.8g; raise the most size", row, size, most)
		default:
			return rowsError(CodeInfeasibleConstraints, "the %d rows that are together with row %v, itself among them, have the size %.8g, but a cluster holds at most %.8g; raise the most size or remove links",
				sets.rows[set], row, size, most)
		}
	}
	if count < k {
		return inputError(CodeInfeasibleConstraints, "%d clusters were asked for, but the together links leave only %d separate sets of rows; ask for fewer clusters or remove links", k, count)
	}
	return nil
}

// checkColours looks for apart links that need more than k clusters.
func (t *table) checkColours(sets linkedSets, k int) error {
	var links [][2]int
	for _, link := range t.constraints.Apart {
		if a, b := sets.of[link[0]], sets.of[link[1]]; a != b && t.mustStay(sets, a) && t.mustStay(sets, b) {
			links = append(links, [2]int{int(a), int(b)})
		}
	}
	rows, counting := rowList(constrained.Obstacle(len(sets.rows), links, k)), ""
	for at, set := range rows {
		rows[at] = sets.first[set]
		if sets.rows[set] > 1 {
			counting = ", counting the rows that are together with them"
		}
	}
	switch {
	case len(rows) == 0:
		return nil
	case len(rows) == k+1:
		return rowsError(CodeInfeasibleConstraints, "rows %v must all be apart from each other%s, which takes %d clusters, not %d; ask for more clusters or remove one of these links",
			rows, counting, k+1, k)
	}
	return rowsError(CodeInfeasibleConstraints, "each of rows %v must be apart from the next, and the last from the first%s; two clusters cannot alternate around an odd number of rows, so ask for more or remove one of these links",
		rows, counting)
}
