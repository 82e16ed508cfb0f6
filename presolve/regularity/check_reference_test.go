package regularity_test

import (
	"math"
	"strconv"
	"strings"
	"testing"

	"github.com/sdpclust/sdpclust/internal/testenv"
	"github.com/sdpclust/sdpclust/presolve/regularity"
	"github.com/sdpclust/sdpclust/sdp/sdpa"
)

func TestVerdictsAndMarginsOfSDPLIB(t *testing.T) {
	testenv.SkipUnderRace(t)
	for _, c := range testenv.Cases(t, "sdplib", "regularity.csv") {
		t.Run(c["name"], func(t *testing.T) {
			r := examine(t, testenv.Problem(t, sdpa.Read, "sdplib", c["name"]+".dat-s"))
			compareSide(t, r.Dual, c["lmi_slater"], c["lmi_margin"])
			if strings.Contains(c["note"], "all acceptable") {
				if r.Primal.Slater == regularity.Infeasible || r.Primal.Certificate != nil && r.Primal.Certificate.Exact {
					t.Errorf("a side that has an interior point is refuted exactly: %s", r.Primal.Evidence)
				}
				return
			}
			compareSide(t, r.Primal, c["matrix_slater"], c["matrix_margin"])
			if strings.HasPrefix(c["name"], "gpp") || strings.HasPrefix(c["name"], "qap") {
				if got := strconv.Itoa(r.Primal.Degree); got != c["matrix_certificate_rank"] || !r.Primal.DegreeExact {
					t.Errorf("primal degree %s (exact: %v), want %s", got, r.Primal.DegreeExact, c["matrix_certificate_rank"])
				}
			}
		})
	}
}

func compareSide(t *testing.T, got regularity.SideReport, verdict, margin string) {
	t.Helper()
	want, err := strconv.ParseFloat(margin, 64)
	if err != nil {
		t.Fatal(err)
	}
	// The reference is rounded to three digits.
	half := 0.51 * math.Pow(10, math.Floor(math.Log10(want))-2)
	if string(got.Slater) != verdict || !(math.Abs(got.Margin-want) <= half) {
		t.Errorf("%s with margin %g (%s), want %s with %g", got.Slater, got.Margin, got.Evidence, verdict, want)
	}
}

func TestPathologicalDegreesAndStatuses(t *testing.T) {
	testenv.SkipUnderRace(t)
	// The larger problems take seconds to minutes, and have no known degree.
	const mostConstraints = 220
	for _, c := range testenv.Cases(t, "pathological", "expected.csv") {
		size, _, _ := strings.Cut(strings.TrimPrefix(c["size_before"], "m="), ";")
		if m, _ := strconv.Atoi(size); m > mostConstraints && c["lmi_degree"] == "" {
			continue
		}
		t.Run(c["name"], func(t *testing.T) {
			r := examine(t, testenv.Problem(t, sdpa.Read, "pathological", c["name"]+".dat-s"))
			compareStatus(t, r.Primal, c["matrix_status"])
			compareStatus(t, r.Dual, c["lmi_status"])
			if want := c["lmi_degree"]; want != "" && (strconv.Itoa(r.Dual.Degree) != want || !r.Dual.DegreeExact) {
				t.Errorf("dual degree %d (exact: %v), want %s", r.Dual.Degree, r.Dual.DegreeExact, want)
			}
		})
	}
}

func compareStatus(t *testing.T, got regularity.SideReport, status string) {
	t.Helper()
	if infeasible := strings.HasSuffix(status, "infeasible"); status != "" && infeasible != (got.Slater == regularity.Infeasible) {
		t.Errorf("the side is %s, but the verdict is %s: %s", status, got.Slater, got.Evidence)
	}
}

func BenchmarkCheck(b *testing.B) {
	for _, name := range []string{"control3", "qap10", "maxG11"} {
		b.Run(name, func(b *testing.B) {
			p := testenv.Problem(b, sdpa.Read, "sdplib", name+".dat-s")
			for b.Loop() {
				if _, err := regularity.Check(b.Context(), p, regularity.Settings{}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
