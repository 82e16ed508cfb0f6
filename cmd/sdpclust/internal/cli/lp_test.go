package cli

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/sdpclust/sdpclust/cmd/sdpclust/internal/report"
	"github.com/sdpclust/sdpclust/internal/testenv"
	"github.com/sdpclust/sdpclust/sdp/lp"
)

// wyndor is Hillier and Lieberman's example plus 10: the maximum is 46, at (2, 6).
const wyndor = `OBJSENSE MAX
ROWS
 N profit
 L plant1
 L plant2
 L plant3
COLUMNS
 doors profit 3 plant1 1
 doors plant3 3
 windows profit 5 plant2 2
 windows plant3 2
RHS
 plant1 4 plant2 12
 plant3 18 profit -10
ENDATA
`

type lpAnswer struct {
	Status    string
	Objective float64
	Output    *struct{ Fixed, Negated bool }
}

var glpkOptimum = regexp.MustCompile(`(?m)^s bas \d+ \d+ f f (\S+)`)

// glpsol returns the optimum that GLPK finds, if it finds one.
func glpsol(t *testing.T, format, file string) (value float64, optimal bool) {
	t.Helper()
	if _, err := exec.LookPath("glpsol"); err != nil {
		t.Skip("glpsol is not installed")
	}
	if output, err := exec.CommandContext(t.Context(), "glpsol", format, file, "--write", file+".sol").CombinedOutput(); err != nil {
		t.Fatalf("glpsol %s: %v\n%s", format, err, output)
	}
	match := glpkOptimum.FindStringSubmatch(readFile(file + ".sol"))
	if match == nil {
		return 0, false
	}
	return must(strconv.ParseFloat(match[1], 64)), true
}

func TestGLPKFindsTheSameValueInReducedNetlib(t *testing.T) {
	for _, c := range testenv.Cases(t, "netlib", "expected.csv") {
		for format, flag := range map[string]string{"--freemps": "--fixed=false", "--mps": "--fixed"} {
			file := filepath.Join(t.TempDir(), "reduced.mps")
			a := succeed[lpAnswer](t, "", "lp", "presolve", testenv.Path(t, "netlib", c["file"]), "--output", file, flag)
			value, optimal := 0.0, false
			if a.Output != nil {
				value, optimal = glpsol(t, format, file)
			}
			if optimal != (c["status"] == "optimal") {
				t.Errorf("%s %s: presolve says %s, and GLPK's optimal is %v", c["name"], format, a.Status, optimal)
			} else if optimal {
				near(t, c["name"]+" "+format, value, must(strconv.ParseFloat(c["objective"], 64)), 1e-8)
			}
		}
	}
}

func TestGLPKReadsConstantsMaximaAndEmptyProblems(t *testing.T) {
	for text, want := range map[string]float64{
		wyndor: 46,
		"ROWS\n N c\n G r\nCOLUMNS\n x c 2 r 1\nRHS\n r 3 c 1\nENDATA\n":       5,
		"OBJSENSE MAX\nROWS\n N c\nCOLUMNS\n x c 2\nBOUNDS\n UP x 4\nENDATA\n": 8,
		"ROWS\n N c\nENDATA\n": 0,
	} {
		file := filepath.Join(t.TempDir(), "reduced.mps")
		if a := succeed[lpAnswer](t, text, "lp", "presolve", "-", "--output", file); a.Output.Negated {
			want = -want
		}
		for _, format := range []string{"--freemps", "--mps"} {
			value, optimal := glpsol(t, format, file)
			near(t, text, value, want, 1e-12)
			if !optimal {
				t.Errorf("GLPK finds no optimum for %s", text)
			}
		}
	}
}

func TestTheSolutionFileHasTheTextbookValues(t *testing.T) {
	for _, flag := range []string{"--presolve=true", "--presolve=false"} {
		file := filepath.Join(t.TempDir(), "solution.csv")
		near(t, flag, succeed[lpAnswer](t, wyndor, "lp", "solve", "-", "--solution", file, flag).Objective, 46, 1e-8)
		got := parseCSV(readFile(file))
		for i, row := range parseCSV("kind,name,value,dual,reduced_cost\ncolumn,doors,2,,0\ncolumn,windows,6,,0\nrow,plant1,2,0,\nrow,plant2,12,1.5,\nrow,plant3,18,1,\n") {
			for j, cell := range row {
				if want, err := strconv.ParseFloat(cell, 64); err == nil {
					near(t, row[1], must(strconv.ParseFloat(got[i][j], 64)), want, 1e-7)
				} else if got[i][j] != cell {
					t.Errorf("line %d is %v, want %v", i+1, got[i], row)
				}
			}
		}
	}
}

func TestAnInterruptedLPReplacesNoFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "earlier.csv")
	must(0, os.WriteFile(path, []byte("earlier"), 0o600))
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for command, flag := range map[string]string{"solve": "--solution", "presolve": "--output"} {
		if r := run(ctx, wyndor, "lp", command, "-", flag, path, "--json"); r.exit != ExitInterrupted || !strings.Contains(r.stdout, `"status": "interrupted"`) {
			t.Errorf("%+v", r)
		}
	}
	a, file := new(app), new(fileFlag)
	cmd := a.lpCommand()
	file.add(cmd, "solution", "")
	must(0, cmd.Flags().Set("solution", path))
	must(0, file.open(cmd, "-"))
	s := &report.SolvedLP{LP: &report.LP{}, Solution: &lp.Solution{Status: lp.Interrupted}}
	if saved := must(a.saveLPSolution(file, s)); saved != "" || len(s.Warnings) != 1 || readFile(path) != "earlier" {
		t.Errorf("%q, %v, and the file has %q", saved, s.Warnings, readFile(path))
	}
}

func TestLPCommandsTellOfRounding(t *testing.T) {
	const text = "ROWS\n N c\n E level\n G need\nCOLUMNS\n x c 1 level 2\n y c 3 level 1.2e-16\n y need 1\nRHS\n need 2\nBOUNDS\n UP y 1.999999999\nENDATA\n"
	for _, args := range [][]string{{"solve"}, {"solve", "--presolve=false"}, {"presolve"}} {
		a := succeed[struct {
			Status   string
			Warnings []struct{ Code, Message string }
		}](t, text, append([]string{"lp", args[0], "-"}, args[1:]...)...)
		if a.Status == "infeasible" || len(a.Warnings) != 2 || !strings.Contains(a.Warnings[0].Message, `"level"`) || a.Warnings[1].Code != "nearly_feasible" {
			t.Errorf("%v: %+v", args, a)
		}
	}
}

func TestLPStepsAreCutInTextAlone(t *testing.T) {
	text := "ROWS\n N c\nCOLUMNS\n"
	for j := range 30 {
		text += " spare" + strconv.Itoa(j) + " c 1\n"
	}
	text += "ENDATA\n"
	short, long := run(t.Context(), text, "lp", "presolve", "-").stdout, run(t.Context(), text, "lp", "presolve", "-", "-v").stdout
	if !strings.Contains(short, "21 more steps") || !strings.Contains(long, "  20. ") {
		t.Errorf("%s\n%s", short, long)
	}
	steps := succeed[struct {
		Steps []struct{ Column, Text string }
	}](t, text, "lp", "presolve", "-").Steps
	if len(steps) != 30 || !strings.HasPrefix(steps[7].Column, "spare") || !strings.Contains(steps[7].Text, steps[7].Column) {
		t.Errorf("JSON has the steps %v", steps)
	}
}
