// Package linear shrinks a linear program before it is solved, or finds that it
// has no optimum, and carries the primal and dual solutions back.
//
// [Reduce] applies the reductions of Andersen and Andersen (1995) to
//
//	minimise c'x  subject to  L <= Ax <= U,  l <= x <= u,
//
// with duals y and reduced costs z = c - A'y. A maximisation is handled as the
// minimisation of -c'x. Each reduction pushes a [Step] on one stack, and
// [Reduction.Postsolve] undoes them from the top. No undo needs a vertex, so
// the solution may come from an interior-point method. The time is linear in the
// size of the problem.
//
// [Solve] presolves, solves and postsolves, and gives a status only after
// checking it on the original problem.
//
// # Departures from Muthukumar's proposal
//
// What it prints, what is done here, and why:
//
//   - Section 3.1: all rows are equations. Here: a row has a range. Reason: MPS files
//     have inequalities, which then need no slack columns.
//   - Section 3.1: no reduction changes an entry of A. Here: any equation in two
//     columns may be used to substitute one. Reason: that removes a row and a column,
//     and the number of nonzeros still falls.
//   - Section 3.3: passes over all rows and columns, in a fixed order. Here: queues of
//     those that changed, and a budget for the searches. Reason: the time is linear.
package linear
