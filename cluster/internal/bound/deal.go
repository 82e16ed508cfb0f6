package bound

import (
	"cmp"
	"context"
	"slices"

	"github.com/sdpclust/sdpclust/cluster/internal/source"
	"github.com/sdpclust/sdpclust/cluster/proof"
	"github.com/sdpclust/sdpclust/internal/linalg"
	"github.com/sdpclust/sdpclust/internal/parallel"
)

const (
	// maxDealt is the most groups that are dealt at once, since a deal is
	// quadratic in their number. More are dealt in stages.
	maxDealt = 64
	// dealPasses go over the leaves of a cluster.
	dealPasses = 3
	// piecesPerGroup is about how many pieces of a small cluster each group gets.
	piecesPerGroup = 8
)

// dealer cuts a clustered table into groups that each look like the whole. The
// sum of the groups' optima falls short of the table's when their centroids
// stray from its own, or when chance lets them cluster better in another way.
// So neighbouring rows go to different groups, in the way that balances each
// group's residuals.
type dealer struct {
	data    source.Rows
	labels  []int32
	centres linalg.Matrix
	// apart lists the rows that each is kept apart from.
	apart map[int][]int
}

// member is a working row, with the share of its weight that a group has.
type member = proof.Member

func everyRow(data source.Rows) []member {
	members := make([]member, data.Len)
	for i := range members {
		members[i] = member{Row: i, Share: proof.WholeRow}
	}
	return members
}

func shareOf(m member) float64 { return float64(m.Share) / proof.WholeRow }

func weightOf(data source.Rows, m member) float64 { return data.Weight(m.Row) * shareOf(m) }

// share returns a view of the members' rows, with the weights of their shares.
func share(data source.Rows, members []member) source.Rows {
	rows, weights := make([]int, len(members)), make([]float64, len(members))
	for at, m := range members {
		rows[at], weights[at] = m.Row, weightOf(data, m)
	}
	return source.Of(data.Subset(rows), weights)
}

// deal returns about count groups of the members, or nil if ctx ends.
func (d dealer) deal(ctx context.Context, members []member, count int) [][]member {
	if count <= maxDealt {
		return d.dealOnce(ctx, members, count)
	}
	stage := min(maxDealt, (count+maxDealt-1)/maxDealt)
	blocks := d.dealOnce(ctx, members, stage)
	parts := make([][][]member, len(blocks))
	parallel.For(len(blocks), func(i int) { parts[i] = d.deal(ctx, blocks[i], (count+stage/2)/stage) })
	if ctx.Err() != nil {
		return nil
	}
	return slices.Concat(parts...)
}

func (d dealer) dealOnce(ctx context.Context, members []member, count int) [][]member {
	if count == 1 {
		return [][]member{members}
	}
	bundles, loose := d.bundles(members, max(1, len(members)/count))
	groups, sums := d.dealBundles(bundles, count)
	clusters := make([][]member, d.centres.Rows)
	for _, m := range loose {
		clusters[d.labels[m.Row]] = append(clusters[d.labels[m.Row]], m)
	}
	wholes, starts := make([]int, len(clusters)), make([]int, len(clusters)+1)
	for c := range clusters {
		whole, pieces := d.divide(clusters[c], count)
		clusters[c], wholes[c] = append(whole, pieces...), len(whole)
		starts[c+1] = (starts[c] + len(clusters[c])) % count
	}
	parallel.For(len(clusters), func(c int) {
		whole, pieces := clusters[c][:wholes[c]], clusters[c][wholes[c]:]
		turned := make([]int, count) // the groups, in the order that this cluster is dealt to them
		for h := range turned {
			turned[h] = (starts[c] + h) % count
		}
		d.arrange(ctx, whole, count)
		d.balance(ctx, whole, pieces, sums[c].Pick(turned))
	})
	if ctx.Err() != nil {
		return nil
	}
	// Each cluster starts where the last one ended, so the sizes differ by one at most.
	for at, m := range slices.Concat(clusters...) {
		groups[at%count] = append(groups[at%count], m)
	}
	return slices.DeleteFunc(groups, func(g []member) bool { return len(g) == 0 && len(bundles) > 0 })
}

// divide cuts into pieces the rows that are too large a part of their cluster to
// be dealt evenly. Otherwise most groups would lack a small cluster, and spend its
// centre on the others. A row's pieces follow each other, and so go to different groups.
func (d dealer) divide(cluster []member, count int) (whole, pieces []member) {
	var weight float64
	for _, m := range cluster {
		weight += weightOf(d.data, m)
	}
	for _, m := range cluster {
		cuts := min(int(min(weightOf(d.data, m)/weight*piecesPerGroup, 1)*float64(count)), int(m.Share))
		if cuts < 2 {
			whole = append(whole, m)
			continue
		}
		m.Share /= uint32(cuts)
		pieces = append(pieces, slices.Repeat([]member{m}, cuts)...)
	}
	return whole, pieces
}

// arrange orders the rows so that each run of leaf rows lies close together, by
// halving them again and again across their first principal axis.
func (d dealer) arrange(ctx context.Context, rows []member, leaf int) {
	type keyed struct {
		key float64
		row member
	}
	keys := make([]keyed, len(rows))
	var halve func(rows []member)
	halve = func(rows []member) {
		if len(rows) <= leaf || len(rows) > 1000 && ctx.Err() != nil {
			return
		}
		axis := d.longAxis(rows)
		for at, i := range rows {
			keys[at] = keyed{linalg.Dot(axis, d.data.Row(i.Row)), i}
		}
		slices.SortFunc(keys[:len(rows)], func(a, b keyed) int { return cmp.Compare(a.key, b.key) })
		for at := range rows {
			rows[at] = keys[at].row
		}
		middle := (len(rows) + leaf - 1) / leaf / 2 * leaf
		halve(rows[:middle])
		halve(rows[middle:])
	}
	halve(rows)
}

// longAxis returns about the first principal axis, by power steps on some rows.
func (d dealer) longAxis(rows []member) []float64 {
	const sampleRows, steps = 200, 4
	sample := make([]int, min(len(rows), sampleRows))
	for at := range sample {
		sample[at] = rows[at*len(rows)/len(sample)].Row
	}
	x := d.data.Pick(sample).Matrix()
	mean, _ := source.Hold(x, nil).Centroids(nil, 1)
	along := make([]float64, x.Rows)
	for i := range x.Rows {
		linalg.Axpy(-1, mean.Row(0), x.Row(i))
		along[i] = linalg.Dot(x.Row(i), x.Row(i))
	}
	axis := slices.Clone(x.Row(slices.Index(along, slices.Max(along))))
	for range steps {
		norm := linalg.Norm(axis)
		if norm < 1e-100 {
			break
		}
		linalg.Gemv(linalg.NoTrans, 1/norm, x, axis, 0, along)
		linalg.Gemv(linalg.Trans, 1, x, along, 0, axis)
	}
	return axis
}

// balance permutes each leaf, whose row h goes to group h, so that the weighted
// residuals of every group add up to nearly nothing. The pieces follow the rows.
// sums has what each group's add up to so far.
func (d dealer) balance(ctx context.Context, rows, pieces []member, sums linalg.Matrix) {
	count := sums.Rows
	residuals, costs := linalg.New(count, sums.Cols), linalg.New(count, count)
	for at, m := range pieces {
		d.setResidual(residuals.Row(0), m)
		linalg.Axpy(1, residuals.Row(0), sums.Row((len(rows)+at)%count))
	}
	for pass := 0; pass < dealPasses && ctx.Err() == nil; pass++ {
		for leaf := range slices.Chunk(rows, count) {
			size := len(leaf)
			for h, m := range leaf {
				d.setResidual(residuals.Row(h), m)
				if pass > 0 {
					linalg.Axpy(-1, residuals.Row(h), sums.Row(h))
				}
			}
			overlaps := costs.View(0, 0, size, size)
			linalg.Gemm(linalg.NoTrans, linalg.Trans, 1, residuals.RowRange(0, size), sums.RowRange(0, size), 0, overlaps)
			before := slices.Clone(leaf)
			for h, from := range cheapAssignment(overlaps) {
				leaf[h] = before[from]
				linalg.Axpy(1, residuals.Row(from), sums.Row(h))
			}
		}
	}
}

func (d dealer) setResidual(residual []float64, m member) {
	copy(residual, d.data.Row(m.Row))
	linalg.Axpy(-1, d.centres.Row(int(d.labels[m.Row])), residual)
	linalg.Scale(weightOf(d.data, m), residual)
}

// cheapAssignment gives each column of costs a row. It starts from the diagonal
// and exchanges two rows while that saves something.
func cheapAssignment(costs linalg.Matrix) []int {
	const sweeps = 3
	rowOf := make([]int, costs.Cols)
	for h := range rowOf {
		rowOf[h] = h
	}
	for sweep, changed := 0, true; changed && sweep < sweeps; sweep++ {
		changed = false
		for h := range rowOf {
			best, most, own := h, 0.0, costs.Row(rowOf[h])
			for other, row := range rowOf {
				theirs := costs.Data[row*costs.Stride:]
				if saving := own[h] + theirs[other] - own[other] - theirs[h]; saving > most {
					best, most = other, saving
				}
			}
			rowOf[h], rowOf[best], changed = rowOf[best], rowOf[h], changed || best != h
		}
	}
	return rowOf
}
