package datasets

import (
	"math"
	"slices"
)

// Geo names the columns of latitude and longitude, in degrees. They give three
// features: a point on a sphere of radius 6,371 km, whose distances are chords in km.
type Geo struct {
	Latitude  string `json:"latitude"`
	Longitude string `json:"longitude"`
}

const earthRadius = 6371 // km

// geoAxes are the values of Feature.Axis, in the features' order.
var geoAxes = [3]string{"x", "y", "z"}

// Degrees returns the place on the sphere that lies over a point, such as a row of
// [Prepared.Values] or a mean of some. Without Geo it returns NaN.
func (r Recipe) Degrees(values []float64) (latitude, longitude float64) {
	j := slices.IndexFunc(r.Features, func(f Feature) bool { return f.Axis != "" })
	if j < 0 {
		return math.NaN(), math.NaN()
	}
	x, y, z := values[j], values[j+1], values[j+2]
	return math.Atan2(z, math.Hypot(x, y)) * 180 / math.Pi, math.Atan2(y, x) * 180 / math.Pi
}

// point returns the place of a row of the table, or NaNs if a coordinate is missing.
func (p *Prepared) point(row int) [3]float64 {
	latitude, longitude := p.Table.value(row, p.inputs.geo[0]), p.Table.value(row, p.inputs.geo[1])
	if math.IsNaN(latitude + longitude) {
		return [3]float64{math.NaN(), math.NaN(), math.NaN()}
	}
	up, out := sinCos(latitude)
	east, front := sinCos(longitude)
	out = float64(earthRadius * out)
	return [3]float64{float64(out * front), float64(out * east), float64(earthRadius * up)}
}

// sinCos returns the sine and cosine of an angle in degrees, with the same bits on
// every platform: Taylor's series about the nearest right angle.
func sinCos(degrees float64) (sin, cos float64) {
	quarters := math.Round(degrees / 90)
	x := float64((degrees - float64(90*quarters)) * (math.Pi / 180))
	square := float64(x * x)
	sin, cos = 1, 1
	for n := 18.0; n > 0; n -= 2 {
		sin, cos = 1-float64(square*sin)/float64(n*(n+1)), 1-float64(square*cos)/float64(n*(n-1))
	}
	sin = float64(sin * x)
	for range int(quarters) & 3 {
		sin, cos = cos, -sin
	}
	return sin, cos
}

// bindGeo takes two columns as coordinates.
func (p *Prepared) bindGeo(latitude, longitude *column) error {
	p.inputs.geo = []*column{latitude, longitude}
	for _, c := range p.inputs.geo {
		if c.fault != nil {
			return c.fault.withRemedyFor(c.name)
		}
	}
	return nil
}

// coordinates has the ranges of the two. Some files count longitude east up to 360.
var coordinates = [2]struct {
	name      string
	low, high float64
}{{"latitude", -90, 90}, {"longitude", -180, 360}}

// checkCoordinates refuses a used row that is no place on the sphere.
func (p *Prepared) checkCoordinates() error {
	for k, c := range p.inputs.geo {
		for _, row := range p.Rows {
			if x, want := p.Table.value(row, c), coordinates[k]; x < want.low || x > want.high {
				return p.Table.rowFault(CodeBadValue, row, c.name, "column %s has %g, but a %s lies between %g and %g degrees",
					quote(c.name), x, want.name, want.low, want.high).
					fix("fix the cell, pass --na %s if it means missing, or check that --geo names the latitude first", argument(c.name+"="+plainNumber(x)))
			}
		}
	}
	return nil
}

// scaleAsOne gives the three axes one divisor, so that no direction is stretched.
// Together they then vary as much as one column.
func scaleAsOne(axes []Feature) {
	squares := 0.0
	for _, f := range axes {
		squares += float64(f.Divisor * f.Divisor)
	}
	for j := range axes {
		axes[j].Divisor = math.Sqrt(squares)
	}
}
