package datasets

import (
	"context"
	"math"
	"slices"

	"github.com/sdpclust/sdpclust/internal/parallel"
)

// Transform names a change to the values of single columns.
type Transform string

// The transforms. A column takes one, or a kind of days and then one of the others.
const (
	// TransformLog gives sign(x) ln(1 + |x|).
	TransformLog Transform = "log"
	// TransformRank gives the share of the fitted rows that lie below x.
	TransformRank Transform = "rank"
	// TransformClip cuts at the 1st and 99th percentiles of the fitted rows.
	TransformClip Transform = "clip"
	// TransformDays clusters on a date, as the days before the latest fitted one.
	TransformDays Transform = "days"
	// TransformDaysDMY and TransformDaysMDY are TransformDays for a column whose
	// cells do not show whether 03/04/2024 has the day or the month first.
	TransformDaysDMY Transform = "days-dmy"
	TransformDaysMDY Transform = "days-mdy"
)

func (k Transform) reshapes() bool {
	return k == TransformLog || k == TransformRank || k == TransformClip
}

func (k Transform) readsDates() bool {
	return k == TransformDays || k == TransformDaysDMY || k == TransformDaysMDY
}

// ColumnTransform gives some columns a transform.
type ColumnTransform struct {
	Columns []string
	Kind    Transform
}

// ColumnWeight multiplies the squared distances in some columns by a positive Weight.
type ColumnWeight struct {
	Columns []string
	Weight  float64
}

// Ranks is what [TransformRank] knows of the fitted rows: Shares[i] of them lie at
// or below Values[i]. Both ascend. Of over 10,000 distinct values only so many are
// kept that no rank is too low by 0.0001.
type Ranks struct {
	Values []float64 `json:"values"`
	Shares []float64 `json:"shares"`
}

const (
	// mostRanks keeps a model small, however many rows it was fitted on.
	mostRanks = 10_000
	// clipShare is the share of the rows that is clipped at each end.
	clipShare = 0.01
)

func (r Ranks) below(x float64) float64 {
	if at, _ := slices.BinarySearch(r.Values, x); at > 0 {
		return r.Shares[at-1]
	}
	return 0
}

func (r Ranks) equal(other Ranks) bool {
	return slices.Equal(r.Values, other.Values) && slices.Equal(r.Shares, other.Shares)
}

func (r Ranks) valid() bool {
	n := len(r.Values)
	return n > 0 && len(r.Shares) == n && slices.IsSorted(r.Values) && slices.IsSorted(r.Shares) && r.Shares[0] >= 0 && r.Shares[n-1] <= 1
}

// ranks sorts the sample and returns its distribution.
func (s *sample) ranks() Ranks {
	slices.Sort(s.values)
	var all Ranks
	total := 0.0
	for i, x := range s.values {
		if len(s.weighted) > 0 {
			total += s.weighted[i].weight
		} else {
			total++
		}
		if i+1 == len(s.values) || s.values[i+1] != x {
			all.Values, all.Shares = append(all.Values, x), append(all.Shares, total)
		}
	}
	var kept Ranks
	last := 0.0
	for i, x := range all.Values {
		share := all.Shares[i] / total
		if len(all.Values) <= mostRanks || share-last >= 1.0/mostRanks || i+1 == len(all.Values) {
			kept.Values, kept.Shares, last = append(kept.Values, x), append(kept.Shares, share), share
		}
	}
	return kept
}

func signedLog(x float64) float64 { return math.Copysign(log1p(math.Abs(x)), x) }

// reshaper returns what is done to a numeric feature's values before any scaling,
// or nil for nothing.
func (r *Recipe) reshaper(f Feature) func(float64) float64 {
	switch {
	case f.Transform == TransformLog:
		return signedLog
	case f.Transform == TransformRank:
		return r.Ranks[f.Column].below
	case f.Transform == TransformClip:
		return func(x float64) float64 { return min(max(x, f.Low), f.High) }
	case r.Log && !f.Days:
		return log1p
	}
	return nil
}

// chooseTransforms fits the transforms that depend on the rows.
func (f *fitting) chooseTransforms(ctx context.Context) error {
	features := f.Recipe.Features
	ranks := make([]Ranks, len(f.inputs.numeric))
	parallel.ForChunks(len(ranks), 1, func(_, lo, hi int) {
		var filled sample
		for j := lo; j < hi && ctx.Err() == nil; j++ {
			switch features[j].Transform {
			case TransformRank:
				filled.gather(f.Prepared, func(i int) float64 { return f.number(i, j) })
				ranks[j] = filled.ranks()
			case TransformClip:
				filled.gather(f.Prepared, func(i int) float64 { return f.number(i, j) })
				features[j].Low, features[j].High = filled.quantile(clipShare), filled.quantile(1-clipShare)
			default:
			}
		}
	})
	f.Recipe.Ranks = nil
	for j, r := range ranks {
		if r.Values != nil {
			f.Recipe.Ranks = with(f.Recipe.Ranks, features[j].Column, r)
		}
	}
	return ctx.Err()
}

// with adds an entry to a map that stays nil while it is empty.
func with[K comparable, V any](entries map[K]V, key K, value V) map[K]V {
	if entries == nil {
		entries = map[K]V{}
	}
	entries[key] = value
	return entries
}
