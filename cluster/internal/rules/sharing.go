package rules

import (
	"errors"
	"math"
)

// Sharing tells how groups of rows share what only the whole table can meet. Any
// values give a valid bound, and the zero value suits a lone group.
type Sharing struct {
	// Price is what a group pays for each unit of size that it leaves out. The groups
	// of one clustering pay at most Price times the budget together.
	Price float64 `json:"price,omitempty"`
	// Ballast is a point v, at which each cluster gets one more row, of the weight
	// b = Theta l / (1 - Theta), where l is the least that a cluster can weigh. A cluster
	// of weight W >= l and centroid c then costs Wb/(W+b) |c - v|^2 more, which is at
	// most Theta W |c - v|^2. Summed over the clusters that is Theta (Q - wssd), where Q is
	// the table's sum of squares about v. So the optimum F of the enlarged table, which
	// needs no limits and can be dealt into groups, gives
	//
	//	wssd >= (F - Theta Q) / (1 - Theta).
	Ballast []float64 `json:"ballast,omitempty"`
	Theta   float64   `json:"theta,omitempty"`
}

// IsZero reports whether nothing is shared.
func (s Sharing) IsZero() bool { return s.Price == 0 && len(s.Ballast) == 0 && s.Theta == 0 }

// Shared returns the whole table t with this sharing.
func (t *Table) Shared(s Sharing) (*Table, error) {
	shared := *t
	shared.Sharing = s
	switch {
	case !(s.Price >= 0) || s.Price > 0 && t.Trim == 0:
		return nil, errors.New("the price of outliers is negative, or none may be left out")
	case s.Price > 0:
		shared.offset = s.Price*t.Trim*(1+Roundoff) + Underflow
	}
	if len(s.Ballast) > 0 || s.Theta != 0 {
		if len(s.Ballast) != t.Cols || !(s.Theta > 0 && s.Theta < 1) || t.Trim > 0 {
			return nil, errors.New("the ballast does not fit the table, or rows may be left out")
		}
		shared.ballastShare = s.Theta / (1 - s.Theta) * t.LeastShare()
		if shared.ballastShare < Underflow {
			return nil, errors.New("the ballast weighs nothing")
		}
		shared.offset = s.Theta*t.squaresAbout(s.Ballast) + Underflow
	}
	if !(shared.offset <= math.MaxFloat64 && shared.ballastShare <= math.MaxFloat64) {
		return nil, errors.New("the price or the ballast overflows")
	}
	return &shared, nil
}

// LeastShare returns at most the share of the table's weight that MinSize demands
// of each cluster.
func (t *Table) LeastShare() float64 {
	var weight, bulkiest float64
	for i := range t.Len {
		if w := t.Weight(i); w > 0 {
			weight, bulkiest = weight+w, max(bulkiest, t.Size(i)/w)
		}
	}
	if bulkiest < Underflow || t.MinSize/bulkiest < Underflow || t.MinSize/bulkiest/weight < Underflow {
		return 0
	}
	return t.MinSize / bulkiest / weight * (1 - Roundoff*float64(t.Len+3))
}

// squaresAbout returns at least the sum of squares about a point, underflow aside, with
// a rounding to spare.
func (t *Table) squaresAbout(point []float64) (sum float64) {
	for first, block := range t.Blocks(0, t.Len) {
		for i, w := range t.WeightsOf(first, block.Rows) {
			// The weight goes in before the square, which could underflow.
			root, squares := math.Sqrt(w), 0.0
			for j := 0; j < len(point) && w > 0; j++ {
				residual := root * (block.At(i, j) - point[j])
				squares += residual * residual
			}
			sum += squares
		}
	}
	return sum * (1 + Roundoff*float64(t.Len+t.Cols+8))
}

// BallastWeight returns what each row of ballast weighs in a group whose members
// count with these weights. It is rounded down, also for the roundings of ballastShare,
// so all groups have at most b together.
func (t *Table) BallastWeight(weights []float64) float64 {
	var sum float64
	for _, w := range weights {
		sum += w
	}
	return max(0, sum*t.ballastShare*(1-Roundoff*float64(len(weights)+4))-Underflow)
}

// Net returns the bound on wssd that follows from a sum of the groups' bounds. t may be nil.
// An offset is at least Underflow, so no difference from it is too small to store.
func (t *Table) Net(sum float64) float64 {
	if t == nil || t.offset == 0 {
		return sum
	}
	return max(0, (sum-t.offset)/(1-t.Theta)*(1-2*Roundoff))
}
