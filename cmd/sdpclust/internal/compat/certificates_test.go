package compat

import (
	"bytes"
	"math"
	"os"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/sdpclust/sdpclust/cluster"
)

// writeConstrainedCertificates shows the keys of format 2. A price and ballast need a
// table that is long enough to be dealt into groups.
func writeConstrainedCertificates(t *testing.T) {
	const rows = 600
	x, sizes := mat.NewDense(rows, 2, nil), make([]float64, rows)
	for i := range rows {
		x.SetRow(i, []float64{math.Sin(float64(i*i)) + float64(i%5/3*3), math.Cos(float64(i * i * i))})
		sizes[i] = 1
	}
	for name, c := range map[string]cluster.Constraints{
		"trimmed.cert": {Trim: 10, Sizes: sizes, Together: [][2]int{{0, 1}}, Apart: [][2]int{{0, 3}}},
		"limited.cert": {EqualSizes: true},
	} {
		var file bytes.Buffer
		_, err := cluster.Certify(t.Context(), x, cluster.CertifySettings{Clusters: 2, Restarts: 1, Gap: 0.2, Constraints: c, Certificate: &file})
		if err == nil {
			err = os.WriteFile(name, file.Bytes(), 0o600)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
}
