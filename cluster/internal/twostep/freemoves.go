package twostep

import (
	"cmp"
	"math"
	"slices"

	"github.com/sdpclust/sdpclust/cluster/internal/kmeans"
	"github.com/sdpclust/sdpclust/internal/linalg"
)

const (
	// maxFreeMoves is how many row moves are tried with free loadings, and
	// freeMoveWork cuts that number down where each is dear.
	maxFreeMoves = 256
	freeMoveWork = 4e6
	// powerSteps underestimate a top eigenvalue, so an accepted move truly gains.
	powerSteps = 3
)

// rowMove takes a row to another cluster, at a loss if the loadings stay.
type rowMove struct {
	row, to int
	loss    float64
}

// moveFreely returns the labels after the best row move that gains once the
// loadings follow, or nil if it finds none. On a wide table the loadings fit
// the partition so closely that no row wants to leave while they are fixed.
// The scores must be current.
func (c *climber) moveFreely() []int32 {
	each := float64(c.k*c.data.Cols + (powerSteps+1)*len(c.components)*c.k*(c.k+16))
	moves := c.cheapestMoves(min(maxFreeMoves, 1+int(freeMoveWork/each)))
	c.cost += 2 * each * float64(len(moves))
	trial := c.newMoveTrial()
	best, most := rowMove{row: -1}, (1+kmeans.MinGain)*c.value()
	for _, move := range moves {
		if value := trial.value(move); value > most {
			best, most = move, value
		}
	}
	if best.row < 0 {
		return nil
	}
	labels := slices.Clone(c.labels)
	labels[best.row] = int32(best.to)
	return labels
}

// cheapestMoves returns the moves that lose least on the scores, by row.
func (c *climber) cheapestMoves(count int) []rowMove {
	centres := linalg.New(c.k, len(c.components))
	c.solution().score(c.centroids, centres)
	panel := linalg.NewPanel(centres)
	squared := panel.NewOutput(c.data.Len)
	panel.Distances(c.scores.Matrix(), squared)
	c.cost += float64(len(squared.Data) * (centres.Cols + 24))

	var moves []rowMove
	worst := math.Inf(1)
	trim := func() {
		slices.SortStableFunc(moves, func(a, b rowMove) int { return cmp.Compare(a.loss, b.loss) })
		moves = moves[:count]
		worst = moves[count-1].loss
	}
	for i, from := range c.labels {
		w, own := c.data.Weight(i), c.weights[from]
		if own-w <= 1e-9*own { // the row is all of its cluster
			continue
		}
		saved := own / (own - w) * squared.At(i, int(from))
		for to, target := range c.weights {
			if loss := w * (target/(target+w)*squared.At(i, to) - saved); loss < worst && to != int(from) {
				moves = append(moves, rowMove{i, to, loss})
			}
		}
		if len(moves) >= 2*count {
			trim()
		}
	}
	if len(moves) > count {
		trim()
	}
	slices.SortStableFunc(moves, func(a, b rowMove) int { return cmp.Compare(a.row, b.row) })
	return moves
}

// moveTrial estimates bcdr after a row move. In each component the move turns
// M into E M + f x', where x is the row, E is diagonal and f has two entries.
// So G becomes E G E + E p f' + f p' E + |x|^2 f f', with p = M x.
type moveTrial struct {
	*climber
	grams []linalg.Matrix
	// packed is M with each component's columns side by side.
	packed linalg.Matrix
	// row is the one for which p, a row a component, and |x|^2 are known.
	row            int
	x, squares     []float64
	p              linalg.Matrix
	vector, scaled []float64
}

func (c *climber) newMoveTrial() *moveTrial {
	n, q := c.data.Cols, len(c.components)
	t := &moveTrial{
		climber: c, row: -1, packed: linalg.New(c.k, n), x: make([]float64, n), squares: make([]float64, q), p: linalg.New(q, c.k),
		vector: make([]float64, c.k), scaled: make([]float64, c.k),
	}
	left := 0
	for _, component := range c.components {
		part := t.packed.View(0, left, c.k, len(component.columns))
		part.CopyFrom(c.gather(component.columns).Transposed())
		gram := linalg.New(c.k, c.k)
		linalg.Syrk(linalg.NoTrans, 1, part, 0, gram)
		gram.MirrorLower()
		t.grams, left = append(t.grams, gram), left+part.Cols
	}
	return t
}

func (t *moveTrial) setRow(row int) {
	t.row = row
	cells, left := t.data.Row(row), 0
	for q, component := range t.components {
		x := t.x[:len(component.columns)]
		for at, j := range component.columns {
			x[at] = cells[j]
		}
		linalg.Gemv(linalg.NoTrans, 1, t.packed.View(0, left, t.k, len(x)), x, 0, t.p.Row(q))
		t.squares[q], left = linalg.Dot(x, x), left+len(x)
	}
}

// value returns a lower bound on bcdr after the move.
func (t *moveTrial) value(move rowMove) (sum float64) {
	if move.row != t.row {
		t.setRow(move.row)
	}
	a, b, w := int(t.labels[move.row]), move.to, t.data.Weight(move.row)
	rootA, rootB := math.Sqrt(t.weights[a]-w), math.Sqrt(t.weights[b]+w)
	ea, eb := math.Sqrt(t.weights[a])/rootA, math.Sqrt(t.weights[b])/rootB
	fa, fb := -w/rootA, w/rootB
	for q, component := range t.components {
		copy(t.vector, component.direction)
		var norm float64
		for range powerSteps {
			copy(t.scaled, t.vector)
			t.scaled[a], t.scaled[b] = ea*t.vector[a], eb*t.vector[b]
			along := fa*t.vector[a] + fb*t.vector[b]
			across := linalg.Dot(t.p.Row(q), t.scaled) + t.squares[q]*along
			linalg.Gemv(linalg.NoTrans, 1, t.grams[q], t.scaled, 0, t.vector)
			linalg.Axpy(along, t.p.Row(q), t.vector)
			t.vector[a], t.vector[b] = ea*t.vector[a]+fa*across, eb*t.vector[b]+fb*across
			norm = math.Sqrt(linalg.Dot(t.vector, t.vector))
			if norm == 0 {
				break
			}
			linalg.Scale(1/norm, t.vector)
		}
		sum += norm
	}
	return sum
}
