// Package constrained minimises the within-cluster sum of squares under links
// between rows, a budget of outliers and limits on the clusters' sizes. It gives the
// population of package kmeans another descent.
//
// Rows that are together become one point, with their scatter as a constant. A point
// goes to a bin: a cluster, or one more bin for the outliers, which costs nothing and
// holds at most the budget.
//
// # A descent
//
// Lloyd's step under limits is a transportation problem. Its dual has a price for each
// bin, and a point goes to the least of cost + size * price. The prices of the last
// step are nearly right, so shortest paths over the bins repair the loads with few
// moves, and only points within a margin of a border are considered. If the prices
// drift by more, the margin grows. That is the exact optimum where all sizes are equal;
// otherwise it divides a few points, which are rounded.
//
// Apart links form a graph. A step grows a random induced forest, holds the other
// points, and assigns the forest exactly by dynamic programming. Under limits, points
// of which no two are linked then join the transport, barred from their neighbours'
// clusters.
//
// Exchanges finish, at their exact cost: single moves, swaps, and flips of a connected
// set between two clusters. While a constraint is broken they pay a penalty, which rises
// for that constraint alone. Packing and colouring are NP-hard, so this can fail
// although a solution exists.
//
// # Large tables
//
// The population breeds on a stratified sample without the apart links. Its best
// solutions race, with their prices, on samples four times as large each. There and on
// all points, most steps move only the points nearest to a border, with the rest of
// each cluster as one point.
//
// Budgets count work, and a descent depends only on its start and its generator, so
// the number of threads changes no result.
package constrained
