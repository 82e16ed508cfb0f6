package study

import (
	"context"
	"slices"

	"github.com/sdpclust/sdpclust/cluster"
	"github.com/sdpclust/sdpclust/cluster/proof"
	"github.com/sdpclust/sdpclust/datasets"
)

// ConstraintsSummary states the constraints that a result or a certificate is about.
type ConstraintsSummary struct {
	// Rows with the same value in TogetherColumn share a cluster.
	TogetherColumn string `json:"together_column,omitempty"`
	// Together and Apart are the other links, as rows of the table from 1.
	Together [][2]int `json:"together,omitempty"`
	Apart    [][2]int `json:"apart,omitempty"`
	// These count rows, or the sum of SizeColumn. A certificate has equal sizes as limits.
	Trim       float64 `json:"trim,omitempty"`
	MinSize    float64 `json:"min_size,omitempty"`
	MaxSize    float64 `json:"max_size,omitempty"`
	EqualSizes bool    `json:"equal_sizes,omitempty"`
	SizeColumn string  `json:"size_column,omitempty"`
}

func describeConstraints(data *datasets.Prepared, c cluster.Constraints, columns constraintColumns) *ConstraintsSummary {
	if c.IsZero() {
		return nil
	}
	numbers := func(links [][2]int) (rows [][2]int) {
		for _, link := range links {
			rows = append(rows, [2]int{data.Rows[link[0]] + 1, data.Rows[link[1]] + 1})
		}
		return rows
	}
	return &ConstraintsSummary{
		TogetherColumn: columns.Together, Together: numbers(c.Together[columns.joined:]), Apart: numbers(c.Apart),
		Trim: c.Trim, MinSize: c.MinSize, MaxSize: c.MaxSize, EqualSizes: c.EqualSizes, SizeColumn: columns.Sizes,
	}
}

// Constraints returns those that the study meets, or nil if it has none.
func (s *Study) Constraints() *ConstraintsSummary {
	return describeConstraints(s.Data, s.Settings.Constraints, s.columns)
}

// Constraints returns those that the candidates meet, or nil if there are none.
func (s *Selection) Constraints() *ConstraintsSummary {
	return describeConstraints(s.Data, s.Settings.Constraints, s.columns)
}

// Unconstrained is [cluster.Result.Unconstrained], also where the partition was judged or
// the constraints rule nothing out.
func (s *Study) Unconstrained() float64 {
	r, c := s.Result, s.Settings.Constraints
	if s.Judged() {
		r = s.Certification.Own
	}
	if c.MaxSize >= totalSize(c.Sizes, len(s.Data.Rows)) {
		c.MaxSize = 0
	}
	switch {
	case !c.IsZero():
		return r.Unconstrained
	case r.Components != nil:
		return r.Components.BCDR
	}
	return r.WSSD
}

// SizeSums returns each cluster's sum of the constraints' sizes, or nil if they count rows.
func (s *Study) SizeSums() []float64 {
	if s.Settings.Constraints.Sizes == nil {
		return nil
	}
	sums := make([]float64, len(s.Result.Sizes))
	for i, c := range s.Result.Assignments {
		if c >= 0 {
			sums[c] += s.Settings.Constraints.Sizes[i]
		}
	}
	return sums
}

func (s *Study) summarizeConstraints(summary *Summary) {
	if s.Settings.Constraints.IsZero() {
		return
	}
	summary.Format, summary.Revision = revisedFormat, constraintsRevision
	summary.Constraints, summary.Unconstrained, summary.SizeSums = s.Constraints(), new(Figure(s.Unconstrained())), s.SizeSums()
	for _, i := range s.Result.Trimmed {
		summary.Trimmed = append(summary.Trimmed, s.describeRow(i))
	}
}

// firstKept returns the first row that has a cluster.
func (s *Study) firstKept() int {
	return slices.IndexFunc(s.Result.Assignments, func(c int) bool { return c >= 0 })
}

// keptWeights returns the rows' weights, with 0 for those that are left out.
func keptWeights(data *datasets.Prepared, clusters []int) []float64 {
	if !slices.Contains(clusters, -1) {
		return data.Weights
	}
	weights := slices.Repeat([]float64{1}, len(clusters))
	copy(weights, data.Weights)
	for i, c := range clusters {
		if c < 0 {
			weights[i] = 0
		}
	}
	return weights
}

// bindCertificate returns a certificate's constraints, with the table's sizes. The links
// that it ascribes to a column must be that column's.
func bindCertificate(ctx context.Context, data *datasets.Prepared, columns constraintColumns, c proof.Constraints) (*binding, error) {
	b := &binding{data: data}
	if err := b.readColumns(ctx, columns.Together, columns.Sizes); err != nil {
		return nil, asInvalid("its constraints do not fit the table", err)
	}
	if joined := b.columns.joined; len(c.Together) < joined || !slices.Equal(c.Together[:joined], b.rules.Together) {
		return nil, invalid("%s: column %q joins other rows", anotherTable, columns.Together)
	}
	b.rules = cluster.Constraints{Together: c.Together, Apart: c.Apart, Trim: c.Trim, MinSize: c.MinSize, MaxSize: c.MaxSize, Sizes: b.rules.Sizes}
	return b, nil
}

// checkGivenMeets makes sure that a column's partition, as it is now, meets the
// constraints of a verified certificate.
func checkGivenMeets(data *datasets.Prepared, c cluster.Constraints) error {
	if data.PartOf == nil {
		return nil
	}
	part, broken := data.PartOf, false
	for _, link := range c.Together {
		broken = broken || part[link[0]] != part[link[1]]
	}
	for _, link := range c.Apart {
		broken = broken || part[link[0]] == part[link[1]] && part[link[0]] >= 0
	}
	sums := make([]float64, 1+len(data.Parts))
	for i, p := range slices.Backward(part) { // in the order in which Certify adds them
		size := 1.0
		if c.Sizes != nil {
			size = c.Sizes[i]
		}
		sums[1+p] += size
	}
	if broken || sums[0] > c.Trim || c.Trim == 0 && slices.Contains(part, -1) || slices.Min(sums[1:]) < c.MinSize || c.MaxSize > 0 && slices.Max(sums[1:]) > c.MaxSize {
		return invalid("the partition in column %q breaks its constraints", data.Recipe.Partition)
	}
	return nil
}
