package clustering

import (
	"strings"
	"testing"

	"github.com/sdpclust/sdpclust/cluster"
	"github.com/sdpclust/sdpclust/cluster/study"
)

func TestOnlyUnstableClustersAreWarnedOff(t *testing.T) {
	s := &study.Study{Result: &cluster.Result{Sizes: []int{5, 5}}}
	for stability, want := range map[float64]string{0.9: "Every cluster", 0.7: "only in part when the rows are resampled: 2", 0.5: "do not lean on them: 2"} {
		f := &Findings{Study: s, Stability: []float64{1, stability}}
		if got := f.stabilitySentence(); !strings.Contains(got, want) {
			t.Errorf("%v: %s", stability, got)
		}
	}
}
