package sdp_test

import (
	"testing"

	"github.com/sdpclust/sdpclust/internal/testenv"
	"github.com/sdpclust/sdpclust/presolve"
	"github.com/sdpclust/sdpclust/sdp"
	"github.com/sdpclust/sdpclust/sdp/sdpa"
)

// quickSeconds is the most that CSDP takes on a problem that is tested here.
const quickSeconds = 3

// passes reports whether the errors are those of an optimal point.
func passes(s *sdp.Solution) bool { return s.Status == sdp.Optimal || warned(s, "value_not_confirmed") }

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
				!passes(s) && (tolerance <= 1e-6 || s.Status != sdp.Inaccurate) {
				t.Errorf("%s: %s, %v and %v, want %v", name, s.Status, s.PrimalObjective, s.DualObjective, want)
			}
			if name[:3] == "gpp" && s.Status != sdp.Optimal {
				t.Errorf("%s: %s, although its balance shows the face", name, s.Status)
			}
			if irregular := row["note"] != "" || name[:4] == "hinf"; !irregular && len(s.Warnings) > 0 {
				t.Errorf("%s is regular, but has the warnings %v", name, s.Warnings)
			}
		case "optimal_ill_posed":
			if s.Status == sdp.Optimal || !warned(s, "no_primal_interior") || p.DIMACS(s.X, s.Y, s.Z) != s.DIMACS {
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
	if !passes(s) || !near(s.PrimalObjective, csdp, 1e-5) || !warned(s, "no_dual_interior") {
		t.Errorf("%s, %v, want %v; warnings %v", s.Status, s.PrimalObjective, csdp, s.Warnings)
	}
}
