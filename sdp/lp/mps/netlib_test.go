package mps_test

import (
	"fmt"
	"testing"

	"github.com/sdpclust/sdpclust/internal/testenv"
	"github.com/sdpclust/sdpclust/sdp/lp/mps"
)

func TestNetlibSizes(t *testing.T) {
	for _, c := range testenv.Cases(t, "netlib", "expected.csv") {
		p, nonzeros := testenv.Problem(t, mps.Read, "netlib", c["file"]), 0
		for _, r := range p.Rows {
			nonzeros += len(r.Terms)
		}
		got := fmt.Sprintf("%d %d %d %v", len(p.Rows), len(p.Columns), nonzeros, p.Offset)
		if want := c["rows"] + " " + c["cols"] + " " + c["nonzeros"] + " " + c["objective_constant"]; got != want {
			t.Errorf("%s: rows, columns, nonzeros and constant are %s, want %s", c["name"], got, want)
		}
	}
}
