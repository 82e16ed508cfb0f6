package datasets

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
)

// sample is the values of one column that are not missing.
type sample struct {
	values []float64
	// weighted holds them in order with their weights, if there are weights.
	weighted []weightedValue
}

type weightedValue struct{ value, weight float64 }

// gather takes the value of each used row, reusing the sample's space.
func (s *sample) gather(p *Prepared, value func(i int) float64) {
	s.values, s.weighted = slices.Grow(s.values[:0], len(p.Rows)), s.weighted[:0]
	for i := range p.Rows {
		x := value(i)
		if math.IsNaN(x) {
			continue
		}
		s.values = append(s.values, x)
		if p.Weights != nil {
			s.weighted = append(s.weighted, weightedValue{x, p.Weights[i]})
		}
	}
	slices.SortFunc(s.weighted, func(a, b weightedValue) int { return cmp.Compare(a.value, b.value) })
}

// fill returns what a policy puts in a missing cell.
func (s *sample) fill(policy Missing) float64 {
	if len(s.values) == 0 {
		return 0 // the column is then constant, and is dropped
	}
	if policy == MissingMedian {
		return s.quantile(0.5)
	}
	origin, sum, total := slices.Min(s.values), 0.0, float64(len(s.values))
	if len(s.weighted) == 0 {
		for _, x := range s.values {
			sum += x - origin
		}
		return origin + sum/total
	}
	total = 0
	for _, v := range s.weighted {
		sum, total = sum+float64(v.weight*(v.value-origin)), total+v.weight
	}
	return origin + sum/total
}

// quantile interpolates linearly between order statistics: definition 7 of
// Hyndman and Fan (1996), the default of R and NumPy.
func (s *sample) quantile(q float64) float64 {
	if len(s.weighted) > 0 {
		return s.weightedQuantile(q)
	}
	place := float64(q * float64(len(s.values)-1))
	k := int(place)
	selectKth(s.values, k)
	if float64(k) == place {
		return s.values[k]
	}
	return s.values[k] + float64((place-float64(k))*(slices.Min(s.values[k+1:])-s.values[k]))
}

// weightedQuantile lays the values end to end, each as long as its weight, and
// averages them over a window one copy wide. For whole weights that equals the
// quantile of the repeated values. Where a weight is below 1, the least weight
// counts as one copy.
func (s *sample) weightedQuantile(q float64) float64 {
	total, width := 0.0, 1.0
	for _, v := range s.weighted {
		total, width = total+v.weight, min(width, v.weight)
	}
	from := float64(q * (total - width))
	k, end := 0, s.weighted[0].weight
	for ; end <= from && k+1 < len(s.weighted); k++ {
		end += s.weighted[k+1].weight
	}
	low := s.weighted[k].value
	if beyond := width - (end - from); beyond > 0 && k+1 < len(s.weighted) { // no value is shorter than the window
		return low + float64(min(1, beyond/width)*(s.weighted[k+1].value-low))
	}
	return low
}

// selectKth reorders values so that none before place k is greater than the one
// there and none after it is less.
func selectKth(values []float64, k int) {
	for tries := 2 * bits.Len(uint(len(values))); len(values) > 16 && tries > 0; tries-- {
		a, b, c := values[0], values[len(values)/2], values[len(values)-1]
		pivot := max(min(a, b), min(max(a, b), c))
		less := partition(values, pivot)
		if k < less {
			values = values[:less]
			continue
		}
		if less == 0 { // the pivot is the least: set its copies aside
			less = partition(values, math.Nextafter(pivot, math.Inf(1)))
			if k < less {
				return
			}
		}
		values, k = values[less:], k-less
	}
	slices.Sort(values)
}

// partition moves the values below a bound to the front and counts them.
func partition(values []float64, bound float64) int {
	n := 0
	for i, x := range values {
		values[i], values[n] = values[n], x
		below := 0
		if x < bound {
			below = 1
		}
		n += below
	}
	return n
}
