package cli

import (
	"fmt"
	"regexp"
	"strings"
	"testing"
	"time"
)

// towns has three groups that lie ever further north-east, joined ever later and spend ever more.
func towns(delay int) string {
	table := [][]string{{"spend", "visits", "joined", "lat", "lon"}}
	for i := range 60 {
		g := i / 20
		table = append(table, []string{
			fmt.Sprint(10 + 50*g + i%3), fmt.Sprint(5 + i%4), time.Date(2020+g, 1, 1+i%5+delay, 0, 0, 0, 0, time.UTC).Format(time.DateOnly),
			fmt.Sprint(float64(g) + float64(i%2)/50), fmt.Sprint(20 + g),
		})
	}
	return csvText(table)
}

func TestDirectionsAreThoseOfTheTable(t *testing.T) {
	dir, dated := t.TempDir(), "-k 3 -q 1 --columns=spend,joined --transform=joined=days"
	for _, c := range []struct {
		flags string
		delay int
		want  string
	}{
		{dated + " --out " + dir, 0, `Component 1 \(>99%\): (spend, joined|joined, spend|-spend, -joined|-joined, -spend)\n`},
		{"--from " + dir, 30, `100% +joined +\+0\.10\n`},
		{"-k 3 --columns=lat,lon --geo=lat,lon", 0, `to the north-east, around 2\.010, 22\.000\n`},
		{"-k 3 --columns=lat,lon --geo=lat,lon", 0, `near the middle, around 1\.010, 21\.000\n`},
		{"-k 3 --columns=spend,visits --row-scale=share", 0, `compare the figures within a cluster`},
	} {
		r := run(t.Context(), towns(c.delay), append([]string{"cluster", "-", "--bound=none"}, strings.Fields(c.flags)...)...)
		if !regexp.MustCompile(c.want).MatchString(r.stdout) {
			t.Errorf("%s: no %s in\n%s%s", c.flags, c.want, r.stdout, r.stderr)
		}
	}
}
