package datasets

import (
	"math"
	"slices"
	"strings"
)

// Validate checks a recipe that was loaded from a file. Apply calls it.
func (r Recipe) Validate() error {
	bad := func(cause string, args ...any) error {
		return fault(CodeBadRecipe, "", 0, "the stored recipe "+cause, args...).fix("make the file that holds it again")
	}
	switch {
	case len(r.Features) == 0:
		return bad("has no columns")
	case !r.Scale.valid():
		return bad("has the unknown scaling %s", quote(string(r.Scale)))
	case !r.Missing.valid():
		return bad("has the unknown policy %s for missing cells", quote(string(r.Missing)))
	case !r.RowScale.valid():
		return bad("has the unknown scaling of rows %s", quote(string(r.RowScale)))
	}
	for _, kind := range r.Dates {
		if !kind.readsDates() {
			return bad("has the unknown kind of dates %s", quote(string(kind)))
		}
	}
	for _, unit := range r.Durations {
		if unitSeconds[unit] == 0 {
			return bad("has the unknown unit of time %s", quote(unit))
		}
	}
	features, columns := map[[2]string]bool{}, map[string]bool{}
	var previous Feature
	for _, f := range r.Features {
		continues := f.Column == previous.Column && (previous.Category != "" || previous.Axis != "" && f.Axis != "")
		switch {
		case f.Column == "":
			return bad("has a column without a name")
		case features[[2]string{f.Column, f.Category + f.Axis}], columns[f.Column] && !continues:
			return bad("has column %s twice", quote(f.Name()))
		case f.Category == "" && previous.Category != "":
			return bad("has column %s after a one-hot column", quote(f.Name()))
		case !finite(f.Fill), !finite(f.Centre), !finite(f.Offset), !finite(f.Divisor), f.Divisor <= 0:
			return bad("has an impossible fill, centre or divisor for column %s", quote(f.Name()))
		case !r.validSteps(f), continues && f.asked() != previous.asked():
			return bad("has an impossible fill, transform or weight for column %s", quote(f.Name()))
		}
		features[[2]string{f.Column, f.Category + f.Axis}], columns[f.Column], previous = true, true, f
	}
	if !r.validOrder() {
		return bad("lacks the columns that its coordinates or its scaling of rows need")
	}
	return nil
}

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

// validSteps reports whether a feature's steps suit its kind, and have what they need.
func (r Recipe) validSteps(f Feature) bool {
	switch {
	case f.Weight != 0 && !validWeight(f.Weight), !finite(f.Latest), f.Days != (r.Dates[f.Column] != ""):
		return false
	case f.Vector != "" && (r.Vectors[f.Vector] < 1 || !isEntry(f.Column, f.Vector)):
		return false
	case f.Category != "" || f.Axis != "":
		return f.Transform == "" && !f.Days && f.Vector == "" && (f.Axis == "" || f.Category == "" && !f.Unscaled)
	case f.Unscaled:
		return false
	case f.Transform == TransformRank:
		return r.Ranks[f.Column].valid()
	case f.Transform == TransformClip:
		return finite(f.Low) && finite(f.High) && f.Low <= f.High
	}
	return f.Transform == TransformLog || f.Transform == "" && (f.Fill >= 0 || !r.Log || f.Days)
}

// isEntry reports whether a column is named as an entry of a vector is.
func isEntry(column, vector string) bool {
	return strings.HasPrefix(column, vector+"[") && strings.HasSuffix(column, "]")
}

// validOrder reports whether the axes of Geo, and no others, follow the numbers,
// and whether RowScale has numbers to scale.
func (r Recipe) validOrder() bool {
	rest := r.Features
	for len(rest) > 0 && rest[0].Category == "" && rest[0].Axis == "" {
		rest = rest[1:]
	}
	if r.RowScale != "" && len(r.Features)-len(rest) < 2 {
		return false
	}
	if r.Geo != nil {
		for _, axis := range geoAxes {
			if len(rest) == 0 || rest[0].Axis != axis || rest[0].Column != r.Geo.Latitude {
				return false
			}
			rest = rest[1:]
		}
	}
	return !slices.ContainsFunc(rest, func(f Feature) bool { return f.Axis != "" || f.Category == "" })
}
