package chart

import (
	"image/color"
	"math"
	"testing"
)

// visions maps linear RGB to what is seen: Machado, Oliveira and Fernandes
// (2009), at full severity.
var visions = map[string][3][3]float64{
	"normal":       {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}},
	"protanopia":   {{0.152286, 1.052583, -0.204868}, {0.114503, 0.786281, 0.099216}, {-0.003882, -0.048116, 1.051998}},
	"deuteranopia": {{0.367322, 0.860646, -0.227968}, {0.280085, 0.672501, 0.047413}, {-0.011820, 0.042940, 0.968881}},
	"tritanopia":   {{1.255528, -0.076749, -0.178779}, {-0.078411, 0.930809, 0.147602}, {0.004733, 0.691367, 0.303900}},
}

// seenAs returns the CIELAB coordinates of a colour under a kind of vision.
func seenAs(vision [3][3]float64, c color.NRGBA) [3]float64 {
	var v [3]float64
	for i, channel := range []uint8{c.R, c.G, c.B} {
		v[i] = math.Pow(float64(channel)/255, 2.2)
	}
	toXYZ := [3][3]float64{{0.4339, 0.3762, 0.1899}, {0.2126, 0.7152, 0.0722}, {0.0177, 0.1095, 0.8728}}
	for _, m := range [][3][3]float64{vision, toXYZ} {
		var next [3]float64
		for i, row := range m {
			next[i] = min(max(row[0]*v[0]+row[1]*v[1]+row[2]*v[2], 0), 1)
		}
		v = next
	}
	x, y, z := math.Cbrt(v[0]), math.Cbrt(v[1]), math.Cbrt(v[2])
	return [3]float64{116*y - 16, 500 * (x - y), 200 * (y - z)}
}

func TestClusterColorsStayApartForColorBlindReaders(t *testing.T) {
	colors := append([]color.NRGBA{white}, clusterColors...)
	for name, vision := range visions {
		for i, c := range colors {
			// A difference of 2.3 can just be noticed. Thirty colours cannot
			// be as far apart as ten, so the later ones lean on their shapes.
			apart := 12.0
			if i > 10 {
				apart = 9
			}
			for _, d := range colors[:i] {
				a, b := seenAs(vision, c), seenAs(vision, d)
				if distance := math.Hypot(math.Hypot(a[0]-b[0], a[1]-b[1]), a[2]-b[2]); distance < apart {
					t.Errorf("%s: %s and %s are %.1f apart", name, hex(c), hex(d), distance)
				}
			}
		}
	}
}

func TestTwoHundredClustersHaveTheirOwnSymbols(t *testing.T) {
	seen := map[symbol]bool{}
	for c := range 200 {
		seen[clusterSymbol(c, 1)] = true
	}
	if len(seen) != 200 {
		t.Errorf("there are %d symbols", len(seen))
	}
	if got := ClusterColor(1); got != "#e69f00" {
		t.Errorf("the second colour is %s", got)
	}
}
