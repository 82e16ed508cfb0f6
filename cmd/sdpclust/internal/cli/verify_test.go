package cli

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"
)

func TestVerifyExactAddsOneSentence(t *testing.T) {
	path := filepath.Join(t.TempDir(), "ruspini.cert")
	run(t.Context(), "", "certify", "example:ruspini", "-k", "4", "--certificate", path)
	plain, exact := run(t.Context(), "", "verify", "example:ruspini", path), run(t.Context(), "", "verify", "example:ruspini", path, "--exact")
	before, rest, found := strings.Cut(exact.stdout, "The check was exact")
	if _, after, _ := strings.Cut(rest, "\n"); !found || exact.exit != 0 || before+after != plain.stdout {
		t.Errorf("verify: %+v\nwith --exact: %+v", plain, exact)
	}
	if other := run(t.Context(), "", "verify", "example:iris", path, "--exact"); other.exit != exitFailed || strings.Contains(other.stdout, "was exact") {
		t.Errorf("another table gives %+v", other)
	}
}

func TestVerifyExactRefusesALargeTable(t *testing.T) {
	path, table := filepath.Join(t.TempDir(), "long.cert"), "x\n"
	for i := range 2001 {
		table += fmt.Sprintln(float64(i*i%997) / 8)
	}
	run(t.Context(), table, "certify", "-", "-k", "2", "--certificate", path)
	if got := run(t.Context(), table, "verify", "-", path, "--exact"); got.exit != exitBadInput || !strings.Contains(got.stderr, "too large for an exact check") {
		t.Errorf("got %+v", got)
	}
}
