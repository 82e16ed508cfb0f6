package proof

import (
	"errors"
	"fmt"
	"math"

	"github.com/sdpclust/sdpclust/cluster/internal/rules"
	"github.com/sdpclust/sdpclust/cluster/internal/source"
	"github.com/sdpclust/sdpclust/internal/linalg"
)

const roundoff, underflow = rules.Roundoff, rules.Underflow

var errOverflow = errors.New("the bound overflows")

// finite is false for NaN too.
func finite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }

func checkTable(x source.Rows) error {
	if x.Len == 0 || x.Cols == 0 {
		return errors.New("proof: the table is empty")
	}
	if x.Weights != nil && len(x.Weights) != x.Len {
		return fmt.Errorf("proof: %d weights for %d rows", len(x.Weights), x.Len)
	}
	return nil
}

// checkAll is checkTable with a look at every weight.
func checkAll(x source.Rows) error {
	for i, w := range x.Weights {
		if err := checkWeight(i, w); err != nil {
			return err
		}
	}
	return checkTable(x)
}

// weightsOf returns the weight with which each member counts, rounded down.
func weightsOf(x source.Rows, members []Member) ([]float64, error) {
	counted := make([]float64, len(members))
	for at, m := range members {
		counted[at] = x.Weight(m.Row)
		if err := checkWeight(m.Row, counted[at]); err != nil {
			return nil, err
		}
		if m.Share != WholeRow {
			counted[at] = math.Nextafter(counted[at]*(float64(m.Share)/WholeRow), 0)
		}
	}
	return counted, nil
}

// makeExact divides the weights by 2^exponent, so that the largest is from 1 to
// 2, and rounds them down so that every sum of them is exact. Less weight can only
// lower the optimum, so a bound for these holds for the true ones.
func makeExact(scaled []float64) (exponent int) {
	var largest, sum float64
	for _, w := range scaled {
		largest = max(largest, w)
	}
	_, exponent = math.Frexp(largest)
	exponent--
	for at, w := range scaled {
		scaled[at] = math.Ldexp(w, -exponent)
		sum += scaled[at]
	}
	// Three bits of 53 are spare, which more than covers the rounding in sum.
	_, bits := math.Frexp(sum)
	step := math.Ldexp(1, bits-50)
	for at, w := range scaled {
		scaled[at] = math.Floor(w/step) * step
	}
	return exponent
}

func checkWeight(row int, w float64) error {
	if w < 0 || !finite(w) {
		return fmt.Errorf("proof: row %d has the weight %v", row+1, w)
	}
	return nil
}

// exactRows returns the listed rows over 2^exponent, such that no two differ by
// more than 1 in any column. A constant column, which adds to no distance but
// could overflow, becomes zero.
func exactRows(x source.Rows, rows []int) (scaled linalg.Matrix, exponent int, err error) {
	scaled = x.Pick(rows).Matrix()
	if len(rows) == 0 {
		return scaled, 0, nil
	}
	spans, widest := make([]float64, x.Cols), 0.0
	for i := range scaled.Rows {
		for j, v := range scaled.Row(i) {
			spans[j] = max(spans[j], math.Abs(v-scaled.Data[j]))
			widest = max(widest, 2*spans[j])
		}
	}
	if !finite(widest) {
		return scaled, 0, errors.New("proof: the table holds a number that is not finite, or differences that are not")
	}
	_, exponent = math.Frexp(widest)
	exponent = max(exponent, -1000) // keeps the factor finite
	factor := math.Ldexp(1, -exponent)
	for i := range scaled.Rows {
		for j, v := range scaled.Row(i) {
			scaled.Set(i, j, 0)
			if spans[j] > 0 {
				scaled.Set(i, j, v*factor)
			}
		}
	}
	return scaled, exponent, nil
}

// unscale returns a lower bound times 2^exponent, and at least 0.
func unscale(bound float64, exponent int) (float64, error) {
	if !finite(bound) {
		return 0, errOverflow
	}
	bound = math.Ldexp(max(0, bound), exponent)
	switch {
	case !finite(bound):
		return 0, errOverflow
	case bound < underflow: // Ldexp may have rounded up
		return 0, nil
	}
	return bound, nil
}

// Sum adds up the bounds of groups, which are not negative, rounding down.
func Sum(bounds []float64) float64 {
	var sum float64
	for _, bound := range bounds {
		sum += bound
	}
	return sum * (1 - roundoff*float64(len(bounds)))
}

// Discount lowers a bound on the wssd of a centred matrix so that it also holds
// for the table that the matrix was rounded from. total is the matrix's sum of
// squares. A few roundings of each entry move the root of any wssd by at most as
// many times the root of that, which shows only beside a row that is about 1e10
// times as far out as the others.
func Discount(lower, total float64) float64 {
	return max(0, lower-8*roundoff*math.Sqrt(lower)*math.Sqrt(total))
}
