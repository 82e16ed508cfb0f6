package cluster

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/sdpclust/sdpclust/cluster/internal/bound"
	"github.com/sdpclust/sdpclust/cluster/internal/kmeans"
	"github.com/sdpclust/sdpclust/cluster/proof"
)

// DefaultGap is the share of WSSD within which a clustering is called optimal.
const DefaultGap = 1e-4

// Prove sets the Bound of results that [Fit] found for x, all with the same
// number of clusters, as Fit would with these settings. The work is done once, so
// methods that are compared can be fitted with [BoundNone] and share it. It reads
// the Weights, Seed, Bound and Progress of the settings.
func Prove(ctx context.Context, x mat.Matrix, s Settings, results ...*Result) error {
	if len(results) == 0 {
		return nil
	}
	t, err := newTable(x, s.Weights)
	if err != nil {
		return err
	}
	s = Settings{Clusters: len(results[0].Sizes), Seed: s.Seed, Bound: s.Bound, Progress: s.Progress}
	for _, r := range results {
		if err := t.checkFitted(r, s.Clusters); err != nil {
			return err
		}
	}
	s, err = s.resolve(t)
	if err != nil {
		return err
	}
	return t.prove(ctx, s, 0, results...)
}

// checkFitted makes sure that r is a clustering of this table, with these weights.
func (t *table) checkFitted(r *Result, clusters int) error {
	const agreement = 1e-6
	wssd, err := proof.WSSD(t.input, t.input.Weights, r.Assignments)
	if err != nil || len(r.Sizes) != clusters || slices.Max(r.Assignments) >= clusters || math.Abs(wssd-r.WSSD) > agreement*wssd {
		return inputError(CodeWrongRows, "a result is not one of %d clusters for these %d rows and their weights", clusters, t.input.Len)
	}
	return nil
}

// lowerBound is a proven bound on wssd.
type lowerBound struct {
	kind   proof.Kind
	value  float64
	groups int
}

func (b *lowerBound) raise(other lowerBound) {
	if other.value > b.value {
		*b = other
	}
}

// prove sets the results' bounds. If ctx ends, they get what was verified by then.
// relaxed is a bound that the whole table's relaxation has verified already.
func (t *table) prove(ctx context.Context, s Settings, relaxed float64, results ...*Result) error {
	// A bound without constraints holds under links and limits, but not with rows left out.
	if s.Bound == BoundNone || t.constraints.Trim > 0 {
		return nil
	}
	s.report("proving", 0)
	spectra, lower, best := map[int]proof.SpectralBounds{}, lowerBound{kind: proof.KindSpectral}, results[0]
	for _, r := range results {
		if _, known := spectra[r.components()]; !known {
			spectral, err := t.spectral(ctx, s.Clusters, r.components())
			if err != nil {
				return err
			}
			spectra[r.components()] = spectral
			lower.raise(lowerBound{kind: proof.KindSpectral, value: spectral.WSSDLower})
		}
		if r.WSSD < best.WSSD {
			best = r
		}
	}
	if s.Bound == BoundAuto && !t.isConstrained() {
		lower.raise(lowerBound{proof.KindGroups, relaxed, 1})
		if err := t.raiseQuickly(ctx, s, best, &lower); err != nil && ctx.Err() == nil {
			return err
		}
	}
	for _, r := range results {
		r.setBound(lower, spectra[r.components()])
	}
	return nil
}

func (r *Result) components() int {
	if r.Components == nil {
		return 0
	}
	return len(r.Components.Explained)
}

func (t *table) spectral(ctx context.Context, clusters, components int) (proof.SpectralBounds, error) {
	if err := ctx.Err(); err != nil {
		return proof.SpectralBounds{}, err
	}
	return proof.Spectral(ctx, t.input, t.input.Weights, clusters, components)
}

func (t *table) forBound() bound.Table {
	return bound.Table{Input: t.input, Working: t.working, Place: t.place, Unit: t.squares(1)}
}

// oneColumnWork is the cost of the exact method for one column.
func (t *table) oneColumnWork(clusters int) float64 {
	const stepWork = 4
	rows := float64(t.input.Len)
	return stepWork * float64(clusters+2) * rows * math.Log2(rows)
}

// raiseQuickly spends a fixed amount of work on a better bound than the one given.
func (t *table) raiseQuickly(ctx context.Context, s Settings, best *Result, lower *lowerBound) error {
	switch {
	case gap(lower.value, best.WSSD) <= DefaultGap:
		return nil
	case t.input.Cols == 1 && t.oneColumnWork(s.Clusters) <= bound.QuickWork:
		value, _, err := proof.OneColumn(ctx, t.input.Matrix().Gonum().RawMatrix().Data, t.input.Weights, s.Clusters)
		lower.raise(lowerBound{kind: proof.KindOneColumn, value: value})
		return err
	case !bound.Affordable(t.working, s.Clusters, bound.QuickWork):
		return nil
	}
	incumbent := kmeans.Evaluate(t.working, t.workingLabels(best.Assignments), s.Clusters)
	if best.Method.Objective() != WSSD {
		incumbent, _ = kmeans.Search(ctx, t.working, s.Clusters, kmeans.Settings{Seed: s.Seed, Start: incumbent.Centres, Work: kmeans.DefaultWork / 4})
	}
	found, err := bound.Prove(ctx, t.forBound(), incumbent, bound.Settings{
		Gap: DefaultGap, Seed: s.Seed, Work: bound.QuickWork, Progress: func(p bound.Progress) { s.report("proving", p.Spent) },
	})
	if err != nil {
		return fmt.Errorf("cluster: %w", err)
	}
	defer found.Close()
	lower.raise(lowerBound{proof.KindGroups, found.Lower, found.Count})
	return nil
}

// setBound states what follows from a bound on wssd. Loadings are orthonormal, so
// bcdr <= bcd = total - wssd.
func (r *Result) setBound(lower lowerBound, spectral proof.SpectralBounds) {
	value := proof.Discount(lower.value, spectral.TotalUpper)
	r.Bound = &Bound{Kind: lower.kind, Groups: lower.groups, WSSDLower: value, WSSDGap: gap(value, r.WSSD)}
	if r.Components != nil {
		r.Bound.BCDRUpper = min(spectral.BCDRUpper, spectral.TotalUpper-value)
		r.Bound.BCDRGap = gap(r.Components.BCDR, r.Bound.BCDRUpper)
	}
}

// gap returns the share of upper by which lower falls short.
func gap(lower, upper float64) float64 { return proof.Claim{WSSD: upper, WSSDLower: lower}.Gap() }
