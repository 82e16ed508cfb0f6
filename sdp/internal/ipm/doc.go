// Package ipm is the primal-dual interior-point method behind sdp.Solve:
// infeasible path following with the direction of Helmberg, Rendl, Vanderbei and
// Wolkowicz (1996), Kojima, Shindoh and Hara (1997) and Monteiro (1997), and
// Mehrotra's corrector.
//
// In the comments A(X) is the vector of tr(Fi X), A'y is sum yi Fi, Zi is the
// inverse of Z and sym(T) is (T + T')/2. The residuals are rp = c - A(X) and
// Rd = A'y - F0 - Z.
//
// A slot is a place where some Fi, or the identity, is not zero. The slots of
// all blocks, then the nonnegative scalars, then the free variables are numbered
// in one sequence, and a vector over them holds one of two things:
//
//   - the entries of a matrix that is zero elsewhere, such as Z, Rd or A'y;
//   - the reading of any matrix T: Tpp on the diagonal and Tpq + Tqp off it.
//
// The trace of a product is then the dot product of entries with a reading.
//
// Each block is first split into the connected components of the joint pattern of
// F0..Fm. Components of order 1 are scalars, and two scalars with opposite columns
// and costs become one free variable. The first Schur matrix is the Gram matrix of
// the Fi, so its factorisation finds the dependent constraints.
//
// An iteration builds the dense Schur matrix Mij = tr(Fi Zi Fj X), factors it, predicts
// and corrects with that one factor, refines the direction by conjugate gradients,
// and goes 90% to 98% of the way to the boundary. It costs m³/3 flops, the Schur
// matrix, and 5.3 b³ for a sparse block of order b or up to 13.3 b³ for a dense one.
//
// What this package concludes is advice: its caller checks it on the original data.
package ipm
