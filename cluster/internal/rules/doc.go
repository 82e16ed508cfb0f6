// Package rules states a clustering's constraints as proofs use them. It is part
// of the verifier, and as trusted as package proof. It stands apart so that our
// prover can use its names without their being promised to everyone.
//
//	table.go    the constraints on a table, and whether a partition meets them
//	sharing.go  how groups of rows share a budget of outliers, or a least size
//	case.go     what the constraints say about the atoms of one case
//	cuts.go     the inequalities that follow from size limits
//	encoding.go their multipliers in a certificate
package rules
