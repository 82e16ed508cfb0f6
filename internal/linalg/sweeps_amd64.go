//go:build !noasm

package linalg

//go:noescape
func splitSignsAVX2(t, z, w *float64, n int, keep float64)

//go:noescape
func maxDifferenceAVX2(a, b *float32, n int) float32

//go:noescape
func argMaxDifferenceAVX2(a, b, c *float32, n int) (at int, most float32)

// transposeStripAVX2 copies tiles of 4 x 4 that lie one below the other at from
// to their mirror images, side by side at to.
//
//go:noescape
func transposeStripAVX2(from, to *float64, stride, tiles int)

// splitSigns returns how many entries it did.
func splitSigns(t, z, w []float64, keep float64) (done int) {
	done = len(t) / lanes * lanes
	if !hasAVX2 || done == 0 {
		return 0
	}
	splitSignsAVX2(&t[0], &z[0], &w[0], done, keep)
	return done
}

func maxDifference(a, b []float32) float32 {
	if !hasAVX2 {
		return maxDifferenceGo(a, b)
	}
	return maxDifferenceAVX2(&a[0], &b[0], len(a))
}

func argMaxDifference(a, b, c []float32) (int, float32) {
	if !hasAVX2 {
		return argMaxDifferenceGo(a, b, c)
	}
	return argMaxDifferenceAVX2(&a[0], &b[0], &c[0], len(a))
}

// mirrorTiles mirrors the whole tiles below the diagonal, and returns the number
// of rows that they cover. It reads a band of rows at a time, which stays in cache.
func mirrorTiles(a Matrix) (rows int) {
	const band = 32
	if !hasAVX2 {
		return 0
	}
	rows = a.Rows / lanes * lanes
	for top := 0; top < rows; top += band {
		bottom := min(top+band, rows)
		for j := 0; j+lanes < bottom; j += lanes {
			i := max(top, j+lanes)
			transposeStripAVX2(&a.Data[i*a.Stride+j], &a.Data[j*a.Stride+i], a.Stride, (bottom-i)/lanes)
		}
	}
	return rows
}
