package proof

// Constraints narrow the clusterings that a bound is about. The zero value allows
// all. A row of weight 0 is in no cluster and no link, and counts for no size.
type Constraints struct {
	// Together and Apart are pairs of rows, from 0. Rows that are together share a
	// cluster or are both left out; rows that are apart share no cluster.
	Together, Apart [][2]int
	// Trim is the most size that is left out.
	Trim float64
	// MinSize and MaxSize limit the size of each cluster. Zero means no limit.
	MinSize, MaxSize float64
	// Sizes has what each row counts for in Trim and the limits. Nil means 1 for
	// every row, whatever its weight.
	Sizes []float64
}
