// Package presolve shrinks a semidefinite program before it is solved, or
// proves it infeasible, and carries the solution back.
//
// [Reduce] runs Sieve-SDP (Zhu, Pataki and Tran-Dinh 2019). If a constraint
// tr(Fi X) = ci has an Fi that is positive definite on some rows and zero
// elsewhere, then ci < 0 is infeasible, and ci = 0 forces those rows and columns
// of X to zero; likewise for -Fi. Deleting them may expose another such
// constraint, and so on.
//
// The sieve is exact. It changes no number, compares right-hand sides with zero
// without a tolerance, and takes a matrix for definite only with a proof that
// allows for rounding. The reduced problem has the same feasible points, less
// their zero rows, and the same primal value. Its dual may have a better value
// than the original's.
//
// The method [PSD] adds the rule for an Fi that is semidefinite but singular:
// ci = 0 then confines X to the null space of Fi, which is found in rational
// arithmetic.
//
// The methods [D], [DD], [SDD] and [FactorWidth] are partial facial reduction
// (Permenter and Parrilo 2018), on either [Side]: they search a cone for a
// certificate of maximum rank, restrict the problem, and repeat. [Full] searches
// the whole semidefinite cone. A [Step] says whether it was proven.
//
// [Solve] presolves, solves the reduced problem and carries the solution back.
// After primal steps X comes back. A dual solution of the original may not exist;
// if none is recovered and checked there, the status is [sdp.PrimalOptimal]. Dual
// steps mirror this. Whatever the method, a value for which the solver saw no
// strictly feasible point is claimed only once it is confirmed.
package presolve
