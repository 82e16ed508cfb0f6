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

	"github.com/sdpclust/sdpclust/cluster/study"
	"github.com/sdpclust/sdpclust/cmd/sdpclust/internal/report"
	"github.com/sdpclust/sdpclust/internal/testenv"
	"github.com/sdpclust/sdpclust/sdp"
	"github.com/sdpclust/sdpclust/sdp/sdpa"
)

// reducible maximises 2 X12 + X33 subject to X11 = 1, X22 = 4 and X33 = 0.
const reducible = "3\n1\n3\n1 4 0\n0 1 1 2 1\n0 1 3 3 1\n1 1 1 1 1\n2 1 2 2 1\n3 1 3 3 1\n"

type solveSummary struct {
	Status string
	Value  float64 `json:"primal_objective"`
}

var csdpValue = regexp.MustCompile(`Primal objective value: (\S+)`)

// csdp returns the value that CSDP finds, and all that it prints.
func csdp(t *testing.T, args ...string) (float64, string) {
	t.Helper()
	if _, err := exec.LookPath("csdp"); err != nil {
		t.Skip("csdp is not installed")
	}
	output, err := exec.CommandContext(t.Context(), "csdp", args...).CombinedOutput()
	match := csdpValue.FindSubmatch(output)
	if err != nil || match == nil {
		t.Fatalf("csdp %v: %v\n%s", args, err, output)
	}
	return must(strconv.ParseFloat(string(match[1]), 64)), string(output)
}

func TestCSDPFindsTheSameValueInWhatPresolveWrites(t *testing.T) {
	for name, c := range map[string]struct {
		text  string
		value float64
	}{
		"reduced":        {reducible, 4},
		"unchanged":      {"1\n1\n-2\n3\n0 1 2 2 2\n1 1 1 1 1\n1 1 2 2 1\n", 6},
		"no constraints": {"1\n1\n2\n0\n0 1 1 1 1\n0 1 2 2 -1\n1 1 1 1 1\n", 0},
		"no rows":        {"1\n1\n2\n0\n0 1 1 2 1\n1 1 1 1 1\n1 1 2 2 1\n", 0},
	} {
		file := filepath.Join(t.TempDir(), "reduced.dat-s")
		succeed[study.Header](t, c.text, "sdp", "presolve", "-", "--output", file)
		value, _ := csdp(t, file)
		near(t, name+", by CSDP", value, c.value, 1e-6)
		near(t, name, succeed[solveSummary](t, c.text, "sdp", "solve", "-").Value, c.value, 1e-6)
	}
}

func TestCSDPFindsTheSameValueInReducedPublishedProblems(t *testing.T) {
	for _, c := range [][]string{{"pathological", "ex4.2_order6.dat-s", "sieve"}, {"sdplib", "gpp100.dat-s", "psd"}} {
		input, file := testenv.Path(t, c[0], c[1]), filepath.Join(t.TempDir(), "reduced.dat-s")
		if status := succeed[study.Header](t, "", "sdp", "presolve", input, "--presolve", c[2], "--output", file).Status; status != "reduced" {
			t.Fatalf("%s is %s", c[1], status)
		}
		value, _ := csdp(t, file)
		near(t, c[1], succeed[solveSummary](t, "", "sdp", "solve", input, "--presolve", c[2]).Value, value, 1e-5)
	}
}

func TestCSDPFindsTheSameValueInWhatExportWrites(t *testing.T) {
	table := blobs(24, 4, 3, 2)
	file := filepath.Join(t.TempDir(), "export.dat-s")
	fit := succeed[study.Summary](t, table, "cluster", "-", "-k", "3", "--bound", "spectral")
	for _, relaxation := range []string{"spectral", "peng-wei"} {
		total := succeed[struct{ Total float64 }](t, table, "sdp", "export", "-", "-k", "3", "--relaxation", relaxation, "--output", file).Total
		value, _ := csdp(t, file)
		near(t, "total", total, 24*4, 1e-12)
		near(t, relaxation, succeed[solveSummary](t, "", "sdp", "solve", file).Value, value, 1e-6)
		if relaxation == "spectral" {
			near(t, "the spectral bound", total-value, float64(fit.Bound.WSSDLower), 1e-6)
		}
	}
}

func TestSolutionFilesPassBetweenUsAndCSDP(t *testing.T) {
	const text = "2\n2\n2 -1\n1 4\n0 1 1 2 1\n0 2 1 1 -1\n1 1 1 1 1\n2 1 2 2 1\n2 2 1 1 1\n"
	dir := t.TempDir()
	input, ours, theirs := filepath.Join(dir, "p.dat-s"), filepath.Join(dir, "ours.sol"), filepath.Join(dir, "theirs.sol")
	must(0, os.WriteFile(input, []byte(text), 0o600))
	succeed[solveSummary](t, "", "sdp", "solve", input, "--solution", ours)
	_, cold := csdp(t, input, theirs)
	value, warm := csdp(t, input, filepath.Join(dir, "warm.sol"), ours)
	near(t, "the value from our start", value, 4, 1e-6)
	if strings.Count(warm, "Iter:") >= strings.Count(cold, "Iter:") {
		t.Errorf("our solution saved CSDP no step:\n%s", warm)
	}
	p, _, err := sdpa.Read(strings.NewReader(text), sdpa.Settings{})
	must(0, err)
	for _, file := range []string{ours, theirs} {
		s := must(sdpa.ReadSolution(strings.NewReader(readFile(file)), p, sdpa.Settings{}))
		near(t, file+": X12", s.X.At(0, 0, 1), 2, 1e-3)
		near(t, file+": y1", s.Y[0], 2, 1e-3)
		near(t, file+": Z22", s.Z.At(0, 1, 1), 0.5, 1e-3)
	}
}

func TestAnInterruptedSolveReplacesNoFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "earlier.sol")
	must(0, os.WriteFile(path, []byte("earlier"), 0o600))
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if r := run(ctx, reducible, "sdp", "solve", "-", "--solution", path, "--json"); r.exit != ExitInterrupted || !strings.Contains(r.stdout, `"status": "interrupted"`) {
		t.Errorf("%+v", r)
	}
	a, file := new(app), new(fileFlag)
	cmd := a.sdpCommand()
	file.add(cmd, "solution", "")
	must(0, cmd.Flags().Set("solution", path))
	must(0, file.open(cmd, "-"))
	p := &report.Problem{Problem: &sdp.Problem{}}
	if saved := must(a.saveSolution(file, p, &sdp.Solution{Status: sdp.Interrupted})); saved != "" || len(p.Warnings) != 1 || readFile(path) != "earlier" {
		t.Errorf("%q, %v, and the file has %q", saved, p.Warnings, readFile(path))
	}
}

func TestALongListOfStepsIsCutInTextAlone(t *testing.T) {
	text := "30\n1\n-30\n" + strings.Repeat("0 ", 30) + "\n"
	for i := 1; i <= 30; i++ {
		n := strconv.Itoa(i)
		text += n + " 1 " + n + " " + n + " 1\n"
	}
	short, long := run(t.Context(), text, "sdp", "presolve", "-").stdout, run(t.Context(), text, "sdp", "presolve", "-", "-v").stdout
	if strings.Count(short, "definite form") != 9 || !strings.Contains(short, "21 more steps") || strings.Count(long, "definite form") != 30 {
		t.Errorf("%s\n%s", short, long)
	}
	if steps := succeed[struct{ Steps []struct{ Text string } }](t, text, "sdp", "presolve", "-").Steps; len(steps) != 30 {
		t.Errorf("JSON has %d steps", len(steps))
	}
}

func TestAProblemTooLargeForMemoryIsRefusedWithTheEstimate(t *testing.T) {
	const order = 200_000 // one chain of entries links all rows into a block of 320 GB
	var text strings.Builder
	text.WriteString("1\n1\n200000\n1\n1 1 1 1 1\n")
	for i := 1; i < order; i++ {
		text.WriteString("0 1 " + strconv.Itoa(i) + " " + strconv.Itoa(i+1) + " 1\n")
	}
	r := run(t.Context(), text.String(), "sdp", "solve", "-", "--json")
	if r.exit != exitBadInput || !strings.Contains(r.stdout, `"code": "too_large"`) || !strings.Contains(r.stderr, "TB of memory") {
		t.Errorf("%+v", r)
	}
}
