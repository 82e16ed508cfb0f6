package chart

import (
	"math"
	"slices"
	"strconv"
)

const (
	// gutter is the width of the band that holds points beyond an axis's end.
	gutter = 20.0
	// mostTicks keeps a long axis from being cluttered.
	mostTicks = 10
)

// span is the range of values that an axis shows.
type span struct {
	lo, hi float64
	// below and above say that some values lie past that end.
	below, above bool
}

// spanOf returns the range of the finite values, with some air at both ends.
func spanOf(values []float64) span {
	lo, hi := math.Inf(1), math.Inf(-1)
	for _, v := range values {
		if finite(v) {
			lo, hi = min(lo, v), max(hi, v)
		}
	}
	if lo > hi {
		return span{lo: 0, hi: 1}
	}
	air := 0.06*hi - 0.06*lo
	// Below these widths, ticks could not be told apart in float64.
	if size := max(-lo, hi); air <= 1e-14*size || air < 1e-300 {
		air = size / 10
		if air < 1e-300 {
			air = 1
		}
	}
	return span{lo: max(lo-air, -math.MaxFloat64), hi: min(hi+air, math.MaxFloat64)}
}

// bulkSpan is spanOf without the few values that lie so far out that they
// would squeeze all the others into a corner.
func bulkSpan(values []float64) span {
	const (
		fewest = 12  // a smaller sample has no bulk to speak of
		tail   = 50  // one value in this many, at each end, may be far
		reach  = 3.0 // far is this many widths of the bulk away from it
	)
	sorted := slices.DeleteFunc(slices.Clone(values), func(v float64) bool { return !finite(v) })
	if len(sorted) < fewest {
		return spanOf(sorted)
	}
	slices.Sort(sorted)
	// A lone outlier counts twice: as a row and as its cluster's centre.
	skip := max(2, len(sorted)/tail)
	lo, hi := sorted[skip], sorted[len(sorted)-1-skip]
	if hi-lo <= 1e-9*max(-lo, hi) {
		return spanOf(sorted)
	}
	near := slices.DeleteFunc(slices.Clone(sorted), func(v float64) bool {
		return v < lo-reach*(hi-lo) || v > hi+reach*(hi-lo)
	})
	s := spanOf(near)
	s.below, s.above = sorted[0] < s.lo, sorted[len(sorted)-1] > s.hi
	return s
}

func (s span) excludes(v float64) bool { return v < s.lo || v > s.hi }

type tick struct {
	value float64
	text  string
}

// axis is a span with its name and ticks.
type axis struct {
	span
	name string
	// whole keeps the ticks to integers.
	whole bool
	// strips makes an axis of cluster numbers, which runs from the top down.
	strips bool
}

// scale places an axis between two coordinates of the figure.
type scale struct {
	axis
	from, to float64
}

// inner returns the coordinates of lo and hi, which lie inside the gutters.
func (s scale) inner() (from, to float64) {
	from, to = s.from, s.to
	step := math.Copysign(gutter, to-from)
	if s.below {
		from += step
	}
	if s.above {
		to -= step
	}
	return from, to
}

// at returns the coordinate of v, or of the middle of its gutter.
func (s scale) at(v float64) float64 {
	from, to := s.inner()
	switch {
	case v < s.lo:
		return (s.from + from) / 2
	case v > s.hi:
		return (s.to + to) / 2
	}
	// Halving keeps the differences finite.
	return from + (to-from)*((v/2-s.lo/2)/(s.hi/2-s.lo/2))
}

// ticks returns the densest ticks, at multiples of 1, 2 or 5 times a power of
// ten, that are as far apart as room asks for them.
func (s scale) ticks(room func([]tick) float64) []tick {
	from, to := s.inner()
	half := s.hi/2 - s.lo/2
	power := exponent(half) - 2
	if s.whole {
		power = max(power, 0)
	}
	var last []tick
	for ; ; power++ {
		for _, digit := range []float64{1, 2, 5} {
			step := digit * math.Pow10(power)
			ticks := s.multiples(step, power)
			if len(ticks) == 0 {
				return last[:min(len(last), 1)]
			}
			if len(ticks) == 1 || math.Abs(to-from)*(step/2/half) >= room(ticks) {
				return ticks
			}
			last = ticks
		}
	}
}

// multiples labels the multiples of a step, whose digit is at that power of ten.
func (s span) multiples(step float64, power int) []tick {
	if !finite(step) {
		return nil
	}
	size := max(-s.lo, s.hi)
	// Where the ticks differ only in late digits, an exponent saves nothing.
	plain := !needsExponent(size) || exponent(size) > 0 && power < 3
	var ticks []tick
	for i := math.Ceil(s.lo / step); i <= math.Floor(s.hi/step); i++ {
		t := tick{value: min(max(i*step, s.lo), s.hi)}
		if plain {
			t.text = decimal(t.value, -power)
		} else {
			t.text = scientific(t.value, exponent(t.value)-power+1)
		}
		ticks = append(ticks, t)
	}
	return ticks
}

func widestTick(ticks []tick) float64 {
	w := 0.0
	for _, t := range ticks {
		w = max(w, tickFont.width(t.text))
	}
	return w
}

func (s scale) horizontalTicks() []tick {
	return s.ticks(func(ticks []tick) float64 {
		if s.whole {
			return widestTick(ticks) + 8
		}
		return max(widestTick(ticks)+12, 24, math.Abs(s.to-s.from)/mostTicks)
	})
}

func (s scale) verticalTicks() []tick {
	return s.ticks(func([]tick) float64 {
		if s.strips {
			return tickFont.size + 1
		}
		return max(20, math.Abs(s.to-s.from)/mostTicks)
	})
}

// clusterNumber is how the reader knows the cluster at an index.
func clusterNumber(cluster int) string { return strconv.Itoa(cluster + 1) }
