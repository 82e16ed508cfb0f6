package bound

import "math"

// Work is counted in about nanoseconds of one core with AVX-512, by formulas
// fitted to profiles. It decides only how effort is shared out, and depends on
// sizes alone, so that results do not depend on the machine's speed.

const (
	// QuickWork is about a second.
	QuickWork = 1e9
	// workSeconds is a cautious guess at one unit on an unknown machine.
	workSeconds = 1.5e-9
	// kmeansWorkUnit converts the work of package kmeans.
	kmeansWorkUnit = 0.12
)

// pace is what the groups so far tell about those to come.
type pace struct {
	// prior is the seconds that a unit of work is taken to need, until some is done.
	prior         float64
	work, elapsed float64
	// Groups of size rows tracked block vectors. That differs tenfold between
	// tables, and with it the work.
	size, block float64
}

// observe takes in what a batch of groups did in so many seconds, and returns its work.
func (p *pace) observe(batch []effort, seconds float64) (work float64) {
	var rows, blocks, count float64
	for _, e := range batch {
		if e.work > 0 {
			work, rows, blocks, count = work+e.work, rows+e.rows, blocks+e.block, count+1
		}
	}
	if count > 0 {
		const memory = 0.9 // other programs come and go
		p.work, p.elapsed = memory*p.work+work, memory*p.elapsed+seconds
		p.size, p.block = rows/count, blocks/count
	}
	return work
}

func (p pace) seconds(work float64) float64 {
	if p.work == 0 {
		return p.prior * work
	}
	return work * p.elapsed / p.work
}

func (p pace) expectedBlock(size, k int) int {
	if p.size == 0 {
		return k + k/2 + 8
	}
	return int(p.block * math.Pow(float64(size)/p.size, 0.6))
}

// productWork is one multiplication and addition within a matrix product.
const productWork = 0.027

// eigenWork is count eigenpairs of a dense matrix.
func eigenWork(n, count int) float64 {
	order := float64(n)
	return order * order * (8 + 0.03*order + min(float64(count)*(0.1+200/order), 40+0.1*order))
}

// ritzWork is orthonormalising size vectors and finding count Ritz pairs in them.
func ritzWork(n, size, count int) float64 {
	return float64(n*size)*(3+0.15*float64(size)) + eigenWork(size, count)
}

func expandWork(n, size, count int) float64 {
	if fillsSpace(n, size) {
		return eigenWork(n, count)
	}
	return float64(n*n)*(0.4+productWork*float64(size)) + ritzWork(n, size, count)
}

func filterWork(n, block int) float64 {
	return (filterDegree+1)*float64(n*n)*(0.2+productWork*float64(block)) + ritzWork(n, block, block)
}

// roundWork is a round on n atoms and its search for cuts, less its eigenvectors.
func roundWork(n, k, rank, cuts int) float64 {
	order := float64(n)
	iteration := order*order*(0.5+productWork/2*float64(rank)) + 25*float64(cuts)
	return roundIterations*iteration + order*order*(12+0.08*min(maxCandidates, 1.5*order/float64(k))) + 3000*order
}

// proofWork is making and checking one proof.
func proofWork(n, k int) float64 {
	order := float64(n)
	return order*order*(25+0.035*order) + 300*order*float64(k)
}

// setupWork is dealing a group, clustering it and measuring its distances.
func setupWork(n, k, columns int) float64 {
	order := float64(n)
	return order*order*(12+0.06*float64(columns)) + order*(3000+20*float64(columns)) + groupSearchWork(n, k, columns)*kmeansWorkUnit
}

// groupSearchWork is the budget, in package kmeans' unit, for a group's own best
// partition: about ten descents.
func groupSearchWork(n, k, columns int) float64 {
	return 60 * float64(n) * float64(k) * float64(min(n, columns)+8)
}

// tuningWork is choosing the ballast on n rows.
func tuningWork(n, k, columns int) float64 {
	return 20 * tuningRounds * float64(n) * float64(k) * (6 + 0.2*float64(columns))
}

// expectedWork is a group's rounds with a block of that many vectors, and the
// proof after them.
func expectedWork(n, k, block, rounds int) float64 {
	block = min(block, n-1)
	expand := expandWork(n, 3*block, block)
	step := expand
	if block >= filterBlock {
		step = filterWork(n, block)
	}
	return float64(rounds)*(roundWork(n, k, block, 15*n)+2*expand+(roundIterations-1)*step) + proofWork(n, k)
}
