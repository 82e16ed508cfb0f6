package face

import (
	"math"
	"slices"

	"github.com/sdpclust/sdpclust/internal/linalg"
	"github.com/sdpclust/sdpclust/internal/memory"
	"github.com/sdpclust/sdpclust/presolve/internal/definite"
)

// quickOrder is the order up to which a matrix is allocated without asking.
const quickOrder = 1000

// form is a sparse symmetric matrix with a positive diagonal.
type form struct {
	rows     []int // the rows of X that it stands on
	diagonal []float64
	links    []link
}

// link is an entry of a form off its diagonal.
type link struct {
	i, j  int32
	value float64
}

// failure says why a form was not proven definite.
type failure struct {
	rows     []int // of X; another try is pointless until one of them dies
	tooLarge bool
}

// components returns the connected components of the form's pattern.
func (f form) components() definite.Components {
	components := definite.NewComponents(len(f.rows))
	for _, l := range f.links {
		components.Join(int(l.i), int(l.j))
	}
	return components
}

// factor reports whether each component of the form is diagonally dominant or
// passes a test. The test may overwrite the lower triangle that it is given, and
// returns the order of the leading submatrix at which it failed.
func (f form) factor(test func(linalg.Matrix) (minor int, ok bool)) (failure, bool) {
	components := f.components()
	links := f.linksByRoot(components)
	dominant := f.dominantRows()
	position := make([]int, len(f.rows))
	for members := range components.All {
		if !slices.ContainsFunc(members, func(i int) bool { return !dominant[i] }) {
			continue
		}
		if n := float64(len(members)); n > definite.MaxOrder || n > quickOrder && !memory.Fits(8*n*n) {
			return failure{rows: f.rowsOf(members), tooLarge: true}, false
		}
		a := linalg.New(len(members), len(members))
		for k, i := range members {
			position[i] = k
			a.Set(k, k, f.diagonal[i])
		}
		for _, l := range links[members[0]] {
			a.Set(position[max(l.i, l.j)], position[min(l.i, l.j)], l.value)
		}
		if minor, ok := test(a); !ok {
			return failure{rows: f.rowsOf(members[:minor])}, false
		}
	}
	return failure{}, true
}

// linksByRoot sorts the links by the root of their component.
func (f form) linksByRoot(components definite.Components) [][]link {
	links := make([][]link, len(f.rows))
	if !slices.ContainsFunc(f.links, func(l link) bool { return components.Root(int(l.i)) != 0 }) {
		links[0] = f.links
		return links
	}
	for _, l := range f.links {
		root := components.Root(int(l.i))
		links[root] = append(links[root], l)
	}
	return links
}

// dominantRows marks the rows whose diagonal entry certainly exceeds the sum of
// the others' magnitudes. A component of such rows needs no factorisation.
func (f form) dominantRows() []bool {
	sums := make([]float64, len(f.rows))
	for _, l := range f.links {
		sums[l.i] += math.Abs(l.value)
		sums[l.j] += math.Abs(l.value)
	}
	dominant := make([]bool, len(f.rows))
	for i, sum := range sums {
		dominant[i] = f.diagonal[i] > sum+2*definite.SumError(len(f.rows), sum)
	}
	return dominant
}

func (f form) rowsOf(members []int) []int {
	rows := make([]int, len(members))
	for k, i := range members {
		rows[k] = f.rows[i]
	}
	return rows
}
