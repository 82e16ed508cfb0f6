package proof

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"

	"github.com/sdpclust/sdpclust/cluster/internal/rules"
	"github.com/sdpclust/sdpclust/cluster/internal/source"
)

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

// recorded is how a header holds constraints.
type recorded struct {
	Together [][2]int `json:"together,omitempty"`
	Apart    [][2]int `json:"apart,omitempty"`
	Trim     float64  `json:"trim,omitempty"`
	MinSize  float64  `json:"min_size,omitempty"`
	MaxSize  float64  `json:"max_size,omitempty"`
	Sizes    string   `json:"sizes_sha256,omitempty"`
	rules.Sharing
}

// record returns nil if there are no constraints.
func (c Constraints) record(s rules.Sharing) *recorded {
	if rules.Constraints(c).IsZero() {
		return nil
	}
	return &recorded{c.Together, c.Apart, c.Trim, c.MinSize, c.MaxSize, hashSizes(c.Sizes), s}
}

func hashSizes(sizes []float64) string {
	if sizes == nil {
		return ""
	}
	hash := sha256.New()
	_ = binary.Write(hash, le, sizes) // a hash takes all
	return hex.EncodeToString(hash.Sum(nil))
}

// Constraints returns those that the claim is about, which nothing has checked yet.
// Their Sizes are nil: like weights, they come with the table, in [VerifySettings].
func (r *Reader) Constraints() Constraints {
	c := r.header.Constraints
	if c == nil {
		return Constraints{}
	}
	return Constraints{Together: c.Together, Apart: c.Apart, Trim: c.Trim, MinSize: c.MinSize, MaxSize: c.MaxSize}
}

// readRules returns the table under the certificate's constraints, which its
// partition meets, or nil if it has none.
func (r *Reader) readRules(x source.Rows, sizes []float64, clusters []int) (*rules.Table, error) {
	h, c := r.header, r.Constraints()
	if h.Constraints == nil {
		return nil, nil
	}
	if err := checkAll(x); err != nil {
		return nil, err
	}
	c.Sizes = sizes
	switch {
	case h.Constraints.Sizes != "" && sizes == nil:
		return nil, invalid("its constraints count each row's size, and no sizes were given")
	case h.Constraints.Sizes != hashSizes(sizes):
		return nil, invalid("it was made for other sizes of the rows")
	case rules.Constraints(c).IsZero():
		return nil, invalid("its constraints are empty")
	case h.Kind != KindGroups && !h.Constraints.IsZero():
		return nil, invalid("it has a price or ballast, but no groups")
	case h.Kind != KindGroups && c.Trim > 0:
		return nil, invalid("a bound of the kind %q does not hold where rows are left out", h.Kind)
	}
	table, err := rules.New(x, rules.Constraints(c))
	if err == nil {
		table, err = table.Shared(h.Constraints.Sharing)
	}
	if err != nil {
		return nil, invalid("%v", err)
	}
	if err := table.Check(clusters, h.Clusters); err != nil {
		return nil, invalid("its partition breaks its constraints: %v", err)
	}
	return table, nil
}
