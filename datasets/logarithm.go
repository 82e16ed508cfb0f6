package datasets

import "math"

// log1p returns ln(1 + x), or NaN for a negative x, with the same bits on every
// platform; math.Log1p's depend on whether the compiler fuses products. With
// 1 + x = m 2^k and s = (m - 1)/(m + 1), it is k ln 2 + 2 (s + s^3/3 + ...).
func log1p(x float64) float64 {
	if x < 0 {
		return math.NaN()
	}
	s, k := x/(2+x), 0
	if x > math.Sqrt2-1 {
		var m float64
		m, k = math.Frexp(1 + x)
		if m < math.Sqrt2/2 {
			m, k = m+m, k-1
		}
		s = (m - 1) / (m + 1)
	}
	square, series := float64(s*s), 0.0
	for _, c := range [...]float64{1. / 21, 1. / 19, 1. / 17, 1. / 15, 1. / 13, 1. / 11, 1. / 9, 1. / 7, 1. / 5, 1. / 3} {
		series = float64((series + c) * square)
	}
	half := s + float64(s*series)
	return float64(float64(k)*math.Ln2) + (half + half)
}
