// Package constrained minimises the within-cluster sum of squares under links
// between rows, a budget of outliers and limits on the clusters' sizes.
package constrained
