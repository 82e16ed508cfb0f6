// Package source is where search, prover and verifier get their rows.
//
// [Rows] are weighted rows that can be read again and again, a block at a time. A
// matrix in memory is the simplest source, and its blocks are views. Code that goes
// over a whole table takes [Rows.Blocks], and copies only samples and groups, so it
// also runs on a source that keeps no rows. Both give the same bits, since every
// sum is cut by the table's size alone and joined in order.
package source
