package regularity

import (
	"context"
	"fmt"
	"math"

	"github.com/sdpclust/sdpclust/internal/linalg"
	"github.com/sdpclust/sdpclust/internal/memory"
	"github.com/sdpclust/sdpclust/presolve/internal/definite"
	"github.com/sdpclust/sdpclust/sdp"
)

// gramFloors are the lower bounds tried for the least eigenvalue of a Gram
// matrix whose diagonal is at least 1. Each costs a factorisation, and the
// distance bound loses at most a factor of 16 between two of them.
var gramFloors = [...]float64{0x1p-6, 0x1p-14, 0x1p-22, 0x1p-30, 0x1p-38, 0x1p-46}

// equations are the constraints of a problem, each scaled by a power of two to
// a largest entry in [1, 2), and linked where they share a place of X.
type equations struct {
	p          *sdp.Problem
	exponents  []int // constraint i is multiplied by 2^exponents[i]
	first      []int // its terms are terms[first[i]:first[i+1]]
	terms      []term
	components definite.Components
}

// term is a scaled entry of a constraint.
type term struct {
	value      float64
	copies     float64 // 1 on the diagonal and 2 off it
	constraint int
	earlier    int // the previous term at the same place, or -1
}

func newEquations(p *sdp.Problem) *equations {
	m, count := len(p.Constraints), 0
	for _, c := range p.Constraints {
		count += len(c.Entries)
	}
	s := &equations{
		p: p, exponents: make([]int, m), first: make([]int, m+1),
		terms: make([]term, 0, count), components: definite.NewComponents(m),
	}
	places := newPlaces(p.Blocks)
	latest := make([]int, places.count()) // one more than the last term at each place
	for i, c := range p.Constraints {
		s.exponents[i] = normalisingExponent(c.Entries)
		for _, e := range c.Entries {
			if e.Value == 0 {
				continue
			}
			place := places.of(e)
			t := term{value: s.scaled(i, e.Value), copies: copies(e), constraint: i, earlier: latest[place] - 1}
			if t.earlier >= 0 {
				s.components.Join(i, s.terms[t.earlier].constraint)
			}
			s.terms = append(s.terms, t)
			latest[place] = len(s.terms)
		}
		s.first[i+1] = len(s.terms)
	}
	return s
}

func normalisingExponent(entries []sdp.Entry) int {
	largest := 0.0
	for _, e := range entries {
		largest = max(largest, math.Abs(e.Value))
	}
	_, exponent := math.Frexp(largest)
	return 1 - exponent
}

// scaled applies the scaling of constraint i. It is exact, short of underflow.
func (s *equations) scaled(i int, v float64) float64 {
	if s.exponents[i] == 0 {
		return v
	}
	return math.Ldexp(v, s.exponents[i])
}

func copies(e sdp.Entry) float64 {
	if e.Row == e.Col {
		return 1
	}
	return 2
}

// residuals returns the norm of the unscaled residual at x, and an upper bound
// on the true magnitude of each scaled one. No entry of x exceeds largest.
func (s *equations) residuals(x sdp.Matrix, largest float64) (norm float64, bounds []float64) {
	// A coefficient that underflowed in scaling is off by far less than 2^-1000.
	lost := 0x1p-1000 * max(1, largest)
	bounds = make([]float64, len(s.p.Constraints))
	unscaled := make([]float64, len(bounds))
	for i, c := range s.p.Constraints {
		sum := -s.scaled(i, c.RHS)
		magnitude := math.Abs(sum)
		unscaled[i] = -c.RHS
		for _, e := range c.Entries {
			v := copies(e) * x.At(e.Block, e.Row, e.Col)
			product := s.scaled(i, e.Value) * v
			sum += product
			magnitude += math.Abs(product)
			unscaled[i] += e.Value * v
		}
		bounds[i] = math.Abs(sum) + definite.SumError(len(c.Entries)+1, magnitude) + float64(len(c.Entries))*lost
	}
	return linalg.Norm(unscaled), bounds
}

// distance bounds the Frobenius distance from a point to the solutions of the
// equations, given bounds on its scaled residuals r. With G the Gram matrix of
// the constraints, the squared distance is r'G⁻¹r, and G is block diagonal by
// components. Without a bound, obstacle says why.
func (s *equations) distance(ctx context.Context, bounds []float64) (distance float64, obstacle string) {
	squares := 0.0
	position := make([]int, len(bounds))
	for members := range s.components.All {
		i := members[0]
		floor := 1.0 // a lone constraint has an entry of at least 1
		switch {
		case s.first[i] == s.first[i+1] && s.p.Constraints[i].RHS != 0:
			return 0, fmt.Sprintf("constraint %d is empty but does not equal 0", i+1)
		case len(members) > definite.MaxOrder:
			return 0, fmt.Sprintf("constraint %d is linked to %d others, too many to prove them independent", i+1, len(members)-1)
		case len(members) > 1 && !fits(2*len(members)*len(members)):
			return 0, fmt.Sprintf("constraint %d is linked to %d others, too many for the memory", i+1, len(members)-1)
		case len(members) > 1:
			floor = s.gramFloor(ctx, members, position)
			if floor == 0 {
				return 0, fmt.Sprintf("constraint %d and those linked to it are linearly dependent, or nearly so", i+1)
			}
		}
		for _, i := range members {
			// The least square is kept clear of underflow, which floor would enlarge.
			bound := max(bounds[i], 0x1p-500)
			squares += bound * bound / floor
		}
	}
	// Eight more terms pay for the roundings in each bound and in the root.
	distance = math.Nextafter(math.Sqrt(squares+definite.SumError(len(bounds)+8, squares)), math.Inf(1))
	if !(distance <= math.MaxFloat64) {
		return 0, "the residuals of the point overflow"
	}
	return distance, ""
}

// fits reports whether so many float64 can be allocated. Asking costs more than a few do.
func fits(words int) bool { return words < 1e6 || memory.Fits(8*float64(words)) }

// gramFloor returns a proven lower bound on the least eigenvalue of a component's
// Gram matrix, or 0 if it finds none or ctx ends. Position is scratch space.
func (s *equations) gramFloor(ctx context.Context, members, position []int) float64 {
	gram := linalg.New(len(members), len(members))
	trace, longest := 0.0, 0
	for k, i := range members {
		if ctx.Err() != nil {
			return 0
		}
		position[i] = k
		row := gram.Row(k)
		for at := s.first[i]; at < s.first[i+1]; at++ {
			weighted := s.terms[at].copies * s.terms[at].value
			for other := at; other >= 0; other = s.terms[other].earlier {
				row[position[s.terms[other].constraint]] += weighted * s.terms[other].value
			}
		}
		trace += row[k]
		longest = max(longest, s.first[i+1]-s.first[i])
	}
	// Entry (i, j) is off by a rounding error relative to |Fi||Fj|, and the matrix
	// of those products has norm tr(G). The factor 2 covers the rounding of the trace.
	rounding := 2 * definite.SumError(longest, trace)
	work := linalg.New(len(members), len(members))
	for _, floor := range gramFloors {
		work.CopyFrom(gram)
		if _, ok := definite.ProveUntil(ctx, work, math.Nextafter(floor+rounding, math.Inf(1))); ok {
			return floor
		}
		if ctx.Err() != nil {
			break
		}
	}
	return 0
}

// places numbers the entries of the blocks' upper triangles.
type places struct{ blocks, starts []int }

func newPlaces(blocks []int) places {
	starts := make([]int, len(blocks)+1)
	for b, size := range blocks {
		if size < 0 {
			starts[b+1] = starts[b] - size
		} else {
			starts[b+1] = starts[b] + size*(size+1)/2
		}
	}
	return places{blocks, starts}
}

func (p places) count() int { return p.starts[len(p.blocks)] }

func (p places) of(e sdp.Entry) int {
	i, j := min(e.Row, e.Col), max(e.Row, e.Col)
	if p.blocks[e.Block] < 0 {
		return p.starts[e.Block] + i
	}
	return p.starts[e.Block] + j*(j+1)/2 + i
}
