package clustering

import (
	"strings"
	"testing"

	"github.com/sdpclust/sdpclust/cluster"
	"github.com/sdpclust/sdpclust/cluster/study"
)

func TestOnlyANarrowGapIsCalledOptimal(t *testing.T) {
	for _, c := range []struct {
		gap           float64
		proof, caveat string
	}{
		{0, "proven optimal: with 2 clusters, within 0.01% of the best possible", "not that the clusters are real"},
		{1e-4, "proven optimal", "not that the clusters are real"},
		{1.01e-4, "proven: with 2 clusters, none explains over 75.1%", ""},
		{0.82, "none explains over 95.6%", "though there may be none; to work longer on the proof:sdpclust certify"},
		{1, "no useful bound was proven", "uninformative"},
	} {
		s := &study.Study{Result: &cluster.Result{
			Method: cluster.KMeans, Sizes: []int{1, 1}, Total: 100, WSSD: 25, BCD: 75,
			Bound: &cluster.Bound{WSSDLower: 25 * (1 - c.gap), WSSDGap: c.gap},
		}}
		sentences, command := proofAccount(s, Commands{Certify: "sdpclust certify"})
		proof, caveat := sentences[0], strings.Join(sentences[1:], ". ")+command
		if !strings.Contains(proof, c.proof) || !strings.Contains(caveat, c.caveat) || (command != "") != (c.gap > 0.01) || strings.Contains(caveat, "Optimal") != (c.gap <= 1e-4) {
			t.Errorf("gap %v: %q, %q", c.gap, proof, caveat)
		}
	}
	if proof := qualityOf(&study.Study{Result: &cluster.Result{Method: cluster.KMeans, Total: 1}}).proofPhrase(); proof != "no bound was proven" {
		t.Errorf("without a bound: %q", proof)
	}
}
