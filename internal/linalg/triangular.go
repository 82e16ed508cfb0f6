package linalg

import "github.com/sdpclust/sdpclust/internal/parallel"

// SolveLeft sets b = op(l)^-1 b. It reads only the lower triangle of l, and
// multiplies by the reciprocals of its diagonal, which must be finite.
func SolveLeft(op Op, l, b Matrix) { solve(op, l, NoTrans, b) }

// SolveRight sets b = b op(l)^-1, and treats l as SolveLeft does.
func SolveRight(op Op, l, b Matrix) { solve(!op, l, Trans, b) }

// SolveVector sets x = op(l)^-1 x. It reads only the lower triangle of l.
func SolveVector(op Op, l Matrix, x []float64) {
	if l.Rows != l.Cols || l.Rows != len(x) {
		panic("linalg: solve with shapes that do not fit")
	}
	if op == Trans {
		solveBackward(l, x)
	} else {
		solveForward(l, x)
	}
}

func solveForward(l Matrix, x []float64) {
	var s [4]float64
	i := 0
	for ; i+4 <= len(x); i += 4 {
		dotFour(l.Data[i*l.Stride:], l.Stride, x[:i], &s)
		l0, l1, l2, l3 := l.diagonalFour(i)
		y := (*[4]float64)(x[i:])
		y[0] = (y[0] - s[0]) / l0[0]
		y[1] = (y[1] - s[1] - l1[0]*y[0]) / l1[1]
		y[2] = (y[2] - s[2] - l2[0]*y[0] - l2[1]*y[1]) / l2[2]
		y[3] = (y[3] - s[3] - l3[0]*y[0] - l3[1]*y[1] - l3[2]*y[2]) / l3[3]
	}
	for ; i < len(x); i++ {
		x[i] = (x[i] - dot(x[:i], l.Row(i))) / l.At(i, i)
	}
}

func solveBackward(l Matrix, x []float64) {
	i := len(x)
	for i%4 != 0 {
		i--
		x[i] /= l.At(i, i)
		axpy(-x[i], l.Row(i)[:i], x)
	}
	for i -= 4; i >= 0; i -= 4 {
		l0, l1, l2, l3 := l.diagonalFour(i)
		y := (*[4]float64)(x[i:])
		y[3] /= l3[3]
		y[2] = (y[2] - l3[2]*y[3]) / l2[2]
		y[1] = (y[1] - l3[1]*y[3] - l2[1]*y[2]) / l1[1]
		y[0] = (y[0] - l3[0]*y[3] - l2[0]*y[2] - l1[0]*y[1]) / l0[0]
		axpyFour(l.Data[i*l.Stride:], l.Stride, x[:i], &[4]float64{-y[0], -y[1], -y[2], -y[3]})
	}
}

// diagonalFour returns the rows of the 4 x 4 block with corner (i, i).
func (a *Matrix) diagonalFour(i int) (r0, r1, r2, r3 *[4]float64) {
	d, s := a.Data[i*a.Stride+i:], a.Stride
	return (*[4]float64)(d), (*[4]float64)(d[s:]), (*[4]float64)(d[2*s:]), (*[4]float64)(d[3*s:])
}

const (
	// panelWidth is the number of right sides that are solved together.
	panelWidth = 24
	// panelOrder is the largest order whose panel fits the first-level cache.
	panelOrder = 168
	// panelStep is the number of unknowns found by plain substitution between
	// two products. Every kernel covers it without waste.
	panelStep = 12
)

// solve sets opB(b) = op(l)^-1 opB(b). The right sides are independent, so they
// can be shared among the cores in any way.
func solve(op Op, l Matrix, opB Op, b Matrix) {
	n, sides := opB.shape(b)
	if l.Rows != l.Cols || l.Rows != n {
		panic("linalg: solve with shapes that do not fit")
	}
	l.mustBeWhole()
	b.mustBeWhole()
	if n == 0 || sides == 0 {
		return
	}
	tasks := min(taskCount(n*n*sides/2), sides/blockRows)
	if tasks <= 1 {
		solveHalves(op, l, opB, b)
		return
	}
	width := evenPiece(sides, sides/tasks+1)
	parallel.For((sides+width-1)/width, func(task int) {
		first := task * width
		solveHalves(op, l, opB, opB.view(b, 0, first, n, min(width, sides-first)))
	})
}

// solveHalves solves for one half of the unknowns, subtracts their share by a
// matrix product and solves for the other half.
func solveHalves(op Op, l Matrix, opB Op, b Matrix) {
	n, sides := opB.shape(b)
	if n <= panelOrder {
		solvePanels(op, l, opB, b)
		return
	}
	h := roundUp(n/2, tileUnit)
	l1, b1 := l.View(0, 0, h, h), opB.view(b, 0, 0, h, sides)
	l2, b2 := l.View(h, h, n-h, n-h), opB.view(b, h, 0, n-h, sides)
	if op == Trans {
		l1, b1, l2, b2 = l2, b2, l1, b1
	}
	solveHalves(op, l1, opB, b1)
	corner := l.View(h, 0, n-h, h)
	update := product{opA: op, a: corner, b: b1, c: b2, alpha: -1, beta: 1}
	if opB == Trans {
		update.opA, update.a, update.opB, update.b = NoTrans, b1, !op, corner
	}
	update.runBlocks()
	solveHalves(op, l2, opB, b2)
}

// solvePanels copies the right sides into a panel, a few at a time, solves them
// there and copies them back.
func solvePanels(op Op, l Matrix, opB Op, b Matrix) {
	n, sides := opB.shape(b)
	buffer := newScratch(n * panelWidth)
	defer buffer.release()
	x := buffer.data
	for j := 0; j < sides; j += panelWidth {
		width := min(panelWidth, sides-j)
		if width < panelWidth {
			clear(x) // leftovers could be subnormal, which is slow
		}
		if opB == Trans {
			transpose(x, panelWidth, b.Data[j*b.Stride:], b.Stride, width, n)
			solvePanel(op, l, x, width)
			transpose(b.Data[j*b.Stride:], b.Stride, x, panelWidth, n, width)
		} else {
			copyBlock(x, panelWidth, b.Data[j:], b.Stride, n, width)
			solvePanel(op, l, x, width)
			copyBlock(b.Data[j:], b.Stride, x, panelWidth, n, width)
		}
	}
}

// solvePanel sets x = op(l)^-1 x in the first width columns of a panel.
func solvePanel(op Op, l Matrix, x []float64, width int) {
	n, s := l.Rows, l.Stride
	t := tile{aRow: s, aStep: 1, bStep: panelWidth, cRow: panelWidth, alpha: -1, beta: 1}
	if op == Trans {
		t.aRow, t.aStep = 1, s
	}
	for done := 0; done < n; done += panelStep {
		rows := min(panelStep, n-done)
		next, known := done, 0 // the first rows of the new and the finished unknowns
		if op == Trans {
			next, known = n-done-rows, n-done
		}
		t.depth = done
		if done > 0 {
			t.cover(l.Data[next*t.aRow+known*t.aStep:], panels{x[known*panelWidth:], 1}, x[next*panelWidth:], rows, width, width)
		}
		if op == Trans {
			last := known - 1
			substitute(l.Data, last*(s+1), -1, -s, x, last*panelWidth, -panelWidth, rows)
		} else {
			substitute(l.Data, next*(s+1), s, 1, x, next*panelWidth, panelWidth, rows)
		}
	}
}

// substituteGo solves a lower triangular system whose entry (i, j) is
// l[at+i*down+j*across], for the panel rows that start at x[first+i*step].
// Negative steps make that a back substitution.
func substituteGo(l []float64, at, down, across int, x []float64, first, step, rows int) {
	for i := range rows {
		row := (*[panelWidth]float64)(x[first+i*step:])
		for j := range i {
			factor, known := l[at+i*down+j*across], (*[panelWidth]float64)(x[first+j*step:])
			for c := range row {
				row[c] -= factor * known[c]
			}
		}
		scaleGo(1/l[at+i*(down+across)], row[:])
	}
}
