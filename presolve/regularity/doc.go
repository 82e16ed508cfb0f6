// Package regularity tells whether a semidefinite program meets Slater's
// condition: whether it has a feasible point that is positive definite. If the
// primal has one and its value is finite, the dual attains the same value, and
// small residuals mean a nearly optimal answer.
//
// [Check] tests both sides, each with a checked point or certificate, and finds the
// irregularity degree where the condition fails. Four further tests take its [Report]:
//
//   - [Behaviour] says whether the failure can cause a duality gap.
//   - [Bounds] proves bounds on the optimal values.
//   - [Condition] brackets Renegar's condition number.
//   - [CheckOptimality] tests a dual point without assuming Slater's condition.
//
// [CheckInterior] proves the primal side regular from a point that the caller
// offers. [LeastSquares] is an older test, kept for comparison. [Generate] and
// [Collection] make problems that are not regular.
//
// A proof rests on exact arithmetic or on bounds for all rounding errors, not on
// a tolerance, and concerns the problem's numbers exactly as they are stored.
//
// # Departures from Macedo (2016)
//
// What it prints, what is done here, and why:
//
//   - Algorithm 5 (SDPreg): Slater's condition fails if a least-squares residual is
//     below 1e-4. Here: a verdict needs a checked point or certificate; --least-squares
//     reports the residual beside it. Reason: the residual moves with the scale of the
//     data, which explains the hinf verdicts.
//   - Algorithm 5 (SDPreg): one side is tested, and taken to be feasible. Here: both
//     sides, and either may be found infeasible. Reason: a solver can be misled by
//     either.
//   - Problem (4.4): Approach II is a nonconvex program. Here: the same minimum, from a
//     convex one. Reason: no start can end in a local minimum.
//   - Algorithm 2 (DIIS): each round solves quadratic equations for the immobile
//     vectors. Here: each round is an SDP in the sum of their outer products. Reason:
//     it is convex, and has a certificate when there is no solution.
//   - Theorem 19: the multipliers come from the null space of the slack. Here:
//     complementarity is one more equation. Reason: no threshold has to decide the
//     slack's rank.
//   - Section 3.3.2: no procedure tests for good behaviour. Here: --behaviour does.
//     Reason: with the immobile basis known, Theorem 22 is one SDP and a comparison of
//     ranks.
//   - Appendix D: NONREGSDP is a set of 100 files. Here: sdp generate --collection has
//     their sizes and degrees, but other entries. Reason: the thesis does not print the
//     entries.
package regularity
