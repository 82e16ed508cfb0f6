package sdp_test

import (
	"math"
	"testing"

	"github.com/sdpclust/sdpclust/internal/testenv"
	"github.com/sdpclust/sdpclust/presolve"
	"github.com/sdpclust/sdpclust/sdp"
	"github.com/sdpclust/sdpclust/sdp/sdpa"
)

// quickSeconds is the most that CSDP takes on a problem that is tested here.
const quickSeconds = 3

func TestSDPLIB(t *testing.T) {
	testenv.SkipUnderRace(t)
	for _, row := range testenv.Cases(t, "sdplib", "expected.csv") {
		if !(testenv.Number(row["csdp_user_seconds"]) <= quickSeconds) {
			continue
		}
		name, p := row["name"], testenv.Problem(t, sdpa.Read, "sdplib", row["file"])
		s := mustSolve(t, p, sdp.Settings{})
		switch want, tolerance := testenv.Number(row["reference_optimum"]), testenv.Number(row["tolerance"]); row["status"] {
		case "optimal":
			if !near(s.PrimalObjective, want, tolerance) || !near(s.DualObjective, want, tolerance) ||
				s.Status != sdp.Optimal && (tolerance <= 1e-6 || s.Status != sdp.Inaccurate) {
				t.Errorf("%s: %s, %v and %v, want %v", name, s.Status, s.PrimalObjective, s.DualObjective, want)
			}
			if irregular := row["note"] != "" || name[:4] == "hinf"; !irregular && len(s.Warnings) > 0 {
				t.Errorf("%s is regular, but has the warnings %v", name, s.Warnings)
			}
		case "optimal_ill_posed":
			if !warned(s, "no_primal_interior") || p.DIMACS(s.X, s.Y, s.Z) != s.DIMACS {
				t.Errorf("%s: errors %g and warnings %v", name, s.DIMACS, s.Warnings)
			}
		default:
			want := map[string]sdp.Status{"matrix_infeasible": sdp.PrimalInfeasible, "lmi_infeasible": sdp.DualInfeasible}
			if s.Status != want[row["status"]] {
				t.Errorf("%s is %s, but the status is %s", name, row["status"], s.Status)
			}
			checkRay(t, name, p, s)
		}
	}
}

func TestPathologicalProblemsAfterTheSieve(t *testing.T) {
	testenv.SkipUnderRace(t)
	var right, wrong []string
	for _, row := range testenv.Cases(t, "pathological", "expected.csv") {
		if row["csdp_exit"] == "not run" {
			continue
		}
		reduction, err := presolve.Reduce(t.Context(), testenv.Problem(t, sdpa.Read, "pathological", row["file"]), presolve.Settings{})
		if err != nil {
			t.Fatal(err)
		}
		s := &sdp.Solution{Status: sdp.PrimalInfeasible}
		if reduction.Status != presolve.PrimalInfeasible {
			s = mustSolve(t, reduction.Problem, sdp.Settings{})
		}
		switch want := testenv.Number(row["matrix_optimum"]); {
		case s.Status == sdp.PrimalInfeasible && math.IsInf(want, -1),
			s.Status == sdp.Optimal && !math.IsInf(want, 0) && near(s.PrimalObjective, want, 1e-5):
			right = append(right, row["name"])
		case s.Status == sdp.Optimal, s.Status == sdp.PrimalInfeasible, s.Status == sdp.DualInfeasible:
			if wrong = append(wrong, row["name"]); !warned(s, "no_primal_interior") {
				t.Errorf("%s is wrongly %s, without a warning", row["name"], s.Status)
			}
		}
	}
	if len(right) < 93 || len(wrong) > 1 {
		t.Errorf("%d are right, and these wrong: %v", len(right), wrong)
	}
}

func TestFreeVariablesReachFullAccuracy(t *testing.T) {
	s := mustSolve(t, testenv.Problem(t, sdpa.Read, "pathological", "cprank_1.dat-s"), sdp.Settings{})
	if s.DIMACS.Worst() > 2e-8 || !near(s.PrimalObjective, 3, 1e-7) {
		t.Errorf("the value is %v, want 3; errors %g", s.PrimalObjective, s.DIMACS)
	}
}

// The dual of this moment problem has no interior. If its residual falls faster
// than the gap, X grows until the run stalls with one correct digit.
func TestDualWithoutInteriorIsSolved(t *testing.T) {
	testenv.SkipUnderRace(t)
	p := testenv.Problem(t, sdpa.Read, "pathological", "e_moment_stable_17_0.5_2_2.dat-s.gz")
	reduction, err := presolve.Reduce(t.Context(), p, presolve.Settings{})
	if err != nil {
		t.Fatal(err)
	}
	const csdp = 0.19843422
	s := mustSolve(t, reduction.Problem, sdp.Settings{})
	if s.Status != sdp.Optimal || !near(s.PrimalObjective, csdp, 1e-5) || !warned(s, "no_dual_interior") {
		t.Errorf("%s, %v, want %v; warnings %v", s.Status, s.PrimalObjective, csdp, s.Warnings)
	}
}
