package chart

import (
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"
)

func TestAlike(t *testing.T) {
	for want, values := range map[string][]float64{
		"3.76 4.34 1.46":          {3.758, 4.339, 1.462},
		"0.00 −1.20 0.85 1.10":    {-1e-17, -1.2, 0.85, 1.1},
		"2,019.6 2,018.9 2,020.4": {2019.6, 2018.9, 2020.4},
		"0.500 0.600 1,234,567":   {0.5, 0.6, 1234567},
		"1.23e12 4e12":            {1.234e12, 4e12},
		"1.5e−9 −2e−9":            {1.5e-9, -2e-9},
		"7.00 7.00":               {7, 7 + 1e-15},
		"0.00 –":                  {0, math.NaN()},
	} {
		if got := strings.Join(alike(values, 3), " "); got != want {
			t.Errorf("alike(%v) = %q, want %q", values, got, want)
		}
	}
}

func TestPercent(t *testing.T) {
	for v, want := range map[float64]string{
		0: "0.0%", 1e-5: "<0.1%", 0.8667: "86.7%", 0.99999: ">99.9%", 1: "100.0%",
		0.0625 - 1e-15: "6.3%", 0.0625 + 1e-15: "6.3%",
	} {
		if got := percent(v); got != want {
			t.Errorf("percent(%v) = %q, want %q", v, got, want)
		}
	}
}

func TestTickLabelsReadBackAsTheirValues(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for i := range 1500 {
		unit := math.Pow10(rng.IntN(30) - 15)
		if i%3 == 0 {
			unit = math.Pow10(rng.IntN(580) - 290)
		}
		lo := unit * rng.NormFloat64() * math.Pow10(rng.IntN(12))
		s := scale{axis{span: spanOf([]float64{lo, lo + unit*(1+9*rng.Float64())})}, 0, 300}
		ticks := s.verticalTicks()
		if len(ticks) < 3 || len(ticks) > mostTicks+1 {
			t.Fatalf("%+v has ticks %v", s.span, ticks)
		}
		for _, tick := range ticks {
			v, err := strconv.ParseFloat(strings.NewReplacer(",", "", "−", "-").Replace(tick.text), 64)
			if err != nil || math.Abs(v-tick.value) > 1e-3*(s.hi-s.lo) || len(tick.text) > 26 {
				t.Fatalf("%+v labels %v as %q", s.span, tick.value, tick.text)
			}
		}
	}
}
