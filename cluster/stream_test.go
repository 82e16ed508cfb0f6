package cluster_test

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/sdpclust/sdpclust/cluster"
	"github.com/sdpclust/sdpclust/cluster/internal/source"
	"github.com/sdpclust/sdpclust/cluster/proof"
	"github.com/sdpclust/sdpclust/internal/linalg"
	"github.com/sdpclust/sdpclust/internal/testenv"
)

// madeUp returns rows around four centres, each computed anew whenever it is read.
// largest is the most entries of any array that rows were read into.
func madeUp(t *testing.T, rows, cols int) (stream source.Rows, largest *atomic.Int64) {
	largest = new(atomic.Int64)
	return source.Stream(rows, cols, nil, func(first int, block linalg.Matrix) {
		if block.Rows > source.BlockRows {
			t.Errorf("%d rows are asked for at once", block.Rows)
		}
		if size := int64(cap(block.Data)); size > largest.Load() {
			largest.Store(size)
		}
		for at := range block.Rows {
			var rng rand.PCG
			rng.Seed(uint64(first+at), 1)
			for j := range cols {
				block.Set(at, j, 100+float64(rng.Uint64()>>11)*0x1p-53+float64((first+at)%4*j%5))
			}
		}
	}), largest
}

func TestFitFromAStreamThatKeepsNoRows(t *testing.T) {
	testenv.SkipUnderRace(t)
	const rows, cols = 150_000, 40
	stream, _ := madeUp(t, rows, cols)
	held := stream.Matrix().Gonum()
	weights := make([]float64, rows)
	for i := range weights {
		weights[i] = float64(i % 7)
	}
	for _, s := range []cluster.Settings{{Method: cluster.KMeans}, {Method: cluster.TwoStep, Components: 2, Weights: weights}} {
		s.Clusters, s.Restarts = 4, 2
		stream, largest := madeUp(t, rows, cols)
		got, err := cluster.Fit(t.Context(), stream, s)
		if err != nil {
			t.Fatal(err)
		}
		want, err := cluster.Fit(t.Context(), held, s)
		if err != nil {
			t.Fatal(err)
		}
		if !slices.Equal(got.Assignments, want.Assignments) || got.WSSD != want.WSSD || *got.Bound != *want.Bound {
			t.Errorf("%s: the stream gives %v and %+v, and the matrix %v and %+v", s.Method, got.WSSD, got.Bound, want.WSSD, want.Bound)
		}
		if largest.Load() > rows*cols/4 {
			t.Errorf("%s: %d of the table's %d entries were held at once", s.Method, largest.Load(), rows*cols)
		}
	}
}

func TestProveAndVerifyFromAStream(t *testing.T) {
	stream, _ := madeUp(t, 600, 3)
	var certificate bytes.Buffer
	found, err := cluster.Certify(t.Context(), stream, cluster.CertifySettings{Clusters: 3, Gap: 0.01, Certificate: &certificate})
	if err != nil || found.Status != cluster.Optimal || found.Bound.Kind != proof.KindGroups {
		t.Fatalf("%+v, %v", found, err)
	}
	for _, x := range []source.Rows{stream, source.Hold(stream.Matrix(), nil)} {
		reader, err := proof.Open(bytes.NewReader(certificate.Bytes()))
		if err != nil {
			t.Fatal(err)
		}
		if claim, err := reader.Verify(t.Context(), x, proof.VerifySettings{}); err != nil || claim.Gap() > 0.01 {
			t.Errorf("held %v: %+v, %v", x.Held(), claim, err)
		}
	}
}
