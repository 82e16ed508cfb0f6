package constrained

import "slices"

// cliqueSteps ends the look for a clique, which can take exponential time.
const cliqueSteps = 20_000_000

// LinkedSets numbers the sets of rows that links join, by their first rows. It
// returns the set of each row, and the number of sets.
func LinkedSets(rows int, links [][2]int) (set []int32, count int) {
	set = make([]int32, rows)
	for i := range set {
		set[i] = int32(i)
	}
	root := func(i int32) int32 {
		for set[i] != i {
			set[i] = set[set[i]]
			i = set[i]
		}
		return i
	}
	for _, link := range links {
		a, b := root(int32(link[0])), root(int32(link[1]))
		set[max(a, b)] = min(a, b)
	}
	// A row's parent comes before it, and so has its number already.
	for i, parent := range set {
		if int(parent) == i {
			set[i] = int32(count)
			count++
		} else {
			set[i] = set[parent]
		}
	}
	return set, count
}

// graph has the neighbours of each point, sorted and without repeats. It is nil
// where there are no links.
type graph [][]int32

func newGraph(points int, links [][2]int) graph {
	if len(links) == 0 {
		return nil
	}
	degrees, all := make([]int32, points), make([]int32, 2*len(links))
	for _, link := range links {
		degrees[link[0]]++
		degrees[link[1]]++
	}
	g := make(graph, points)
	for i, degree := range degrees {
		g[i], all = all[:0:degree], all[degree:]
	}
	for _, link := range links {
		g[link[0]] = append(g[link[0]], int32(link[1]))
		g[link[1]] = append(g[link[1]], int32(link[0]))
	}
	for i := range g {
		slices.Sort(g[i])
		g[i] = slices.Compact(g[i])
	}
	return g
}

func (g graph) of(point int) []int32 {
	if g == nil {
		return nil
	}
	return g[point]
}

// spread visits the points that root is connected with, nearest first. It sets their
// parents, which must be -1 until then, and returns them. The root is its own parent.
func (g graph) spread(root int32, parent []int32) []int32 {
	queue := []int32{root}
	parent[root] = root
	for at := 0; at < len(queue); at++ {
		for _, next := range g.of(int(queue[at])) {
			if parent[next] < 0 {
				parent[next], queue = queue[at], append(queue, next)
			}
		}
	}
	return queue
}

func pathToRoot(point int32, parent []int32) []int {
	path := []int{int(point)}
	for ; parent[point] != point; point = parent[point] {
		path = append(path, int(parent[point]))
	}
	return path
}

// Chain returns the rows on a shortest path of links from one row to another of
// its linked set, with both ends.
func Chain(rows int, links [][2]int, from, to int) []int {
	parent := slices.Repeat([]int32{-1}, rows)
	newGraph(rows, links).spread(int32(to), parent)
	return pathToRoot(int32(from), parent)
}

// Obstacle returns points that k clusters cannot keep apart: for k = 2 a cycle of
// odd length, in its order, and else k+1 points that are all linked. Nil shows
// nothing for k > 2, where the question is NP-hard.
func Obstacle(points int, apart [][2]int, k int) []int {
	g := newGraph(points, apart)
	if k == 2 {
		return g.oddCycle()
	}
	steps := cliqueSteps
	return g.clique(g.core(k), k+1, &steps)
}

func (g graph) oddCycle() []int {
	parent, odd := slices.Repeat([]int32{-1}, len(g)), make([]bool, len(g))
	for root := range g {
		if parent[root] >= 0 || len(g[root]) == 0 {
			continue
		}
		reached := g.spread(int32(root), parent)
		for _, a := range reached[1:] {
			odd[a] = !odd[parent[a]]
		}
		for _, a := range reached {
			at := slices.IndexFunc(g[a], func(b int32) bool { return odd[b] == odd[a] })
			if at < 0 {
				continue
			}
			// Both ends are equally far from the root, so their paths meet in step.
			up, down := pathToRoot(a, parent), pathToRoot(g[a][at], parent)
			meet := 0
			for up[meet] != down[meet] {
				meet++
			}
			slices.Reverse(up[:meet+1])
			return append(up[:meet+1], down[:meet]...)
		}
	}
	return nil
}

// core returns the points that are left when those with fewer than k neighbours,
// which always find a cluster, are peeled off.
func (g graph) core(k int) (left []int32) {
	degrees := make([]int, len(g))
	var peeled []int32
	for i := range g {
		degrees[i] = len(g[i])
		if degrees[i] < k {
			peeled = append(peeled, int32(i))
		}
	}
	for at := 0; at < len(peeled); at++ {
		for _, next := range g[peeled[at]] {
			degrees[next]--
			if degrees[next] == k-1 {
				peeled = append(peeled, next)
			}
		}
	}
	for i, degree := range degrees {
		if degree >= k {
			left = append(left, int32(i))
		}
	}
	return left
}

// clique returns that many of the sorted candidates that are all linked, or nil.
func (g graph) clique(candidates []int32, size int, steps *int) []int {
	if size == 0 {
		return []int{}
	}
	for at := 0; at+size <= len(candidates) && *steps > 0; at++ {
		a := candidates[at]
		var common []int32
		for _, b := range g[a] {
			if _, found := slices.BinarySearch(candidates[at+1:], b); found {
				common = append(common, b)
			}
		}
		*steps -= len(g[a])
		if rest := g.clique(common, size-1, steps); rest != nil {
			return slices.Insert(rest, 0, int(a))
		}
	}
	return nil
}
