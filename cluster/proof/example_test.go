package proof_test

import (
	"bytes"
	"context"
	"fmt"
	"log"

	"gonum.org/v1/gonum/mat"

	"github.com/sdpclust/sdpclust/cluster"
	"github.com/sdpclust/sdpclust/cluster/proof"
)

func Example() {
	ctx := context.Background()
	x := mat.NewDense(6, 2, []float64{0, 0, 0, 1, 1, 0, 5, 5, 5, 6, 7, 5})
	var certificate bytes.Buffer
	if _, err := cluster.Certify(ctx, x, cluster.CertifySettings{Clusters: 2, Certificate: &certificate}); err != nil {
		log.Fatal(err)
	}

	reader, err := proof.Open(&certificate)
	if err != nil {
		log.Fatal(err)
	}
	claim, err := reader.Verify(ctx, x, proof.VerifySettings{Exact: true})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%d clusters with wssd %.3f, within 0.01%% of the best: %v\n", claim.Clusters, claim.WSSD, claim.Gap() <= 1e-4)
	// Output: 2 clusters with wssd 4.667, within 0.01% of the best: true
}

// A prover's part, by hand, for the corners of a 5 x 1 rectangle. A short side
// has the least cost, c. With every cost capped at c, Y = c and Tau = -c leave
// S = 0, and a Tau that is a trace lower makes it definite.
func ExampleAtoms_Check() {
	corners := mat.NewDense(4, 2, []float64{0, 0, 0, 1, 5, 0, 5, 1})
	var group []proof.Member
	for row := range 4 {
		group = append(group, proof.Member{Row: row, Share: proof.WholeRow})
	}
	atoms, err := proof.NewAtoms(corners, nil, group, 2)
	if err != nil {
		log.Fatal(err)
	}
	c := atoms.Cost(0, 1)
	lower, err := atoms.Check(&proof.Proof{Unit: c, Caps: []float32{1, 1, 1, 1, 1, 1}, Y: []float64{c, c, c, c}, Tau: -c * (1 + 1e-9)})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("no two clusters have a wssd below %.6f\n", lower)
	// Output: no two clusters have a wssd below 1.000000
}

func ExampleSpectral() {
	corners := mat.NewDense(4, 2, []float64{0, 0, 0, 1, 5, 0, 5, 1})
	bounds, err := proof.Spectral(context.Background(), corners, nil, 2, 0)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("no two clusters have a wssd below %.6f\n", bounds.WSSDLower)
	// Output: no two clusters have a wssd below 1.000000
}
