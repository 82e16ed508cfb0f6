package study_test

import (
	"bytes"
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/sdpclust/sdpclust/cluster"
	"github.com/sdpclust/sdpclust/cluster/study"
	"github.com/sdpclust/sdpclust/datasets"
)

func tableOf(t *testing.T, text string) *datasets.Table {
	return must(textReader(t, text)(datasets.Format{Header: "yes"}))
}

func unscaled(t *testing.T, text string, options datasets.Options) *datasets.Prepared {
	options.Scale = datasets.ScaleNone
	return must(datasets.Prepare(t.Context(), tableOf(t, text), options))
}

// Links and a column's values must hold as if the skipped rows were still there: the
// result is the best partition of all rows, where those count for nothing.
func TestLinksThroughSkippedRowsAgainstBruteForce(t *testing.T) {
	const rows = 8
	rng := rand.New(rand.NewPCG(3, 3))
	for trial := range 60 {
		var x, w [rows]float64
		var together, apart [][2]int
		table, links, last := "x,w,home\n", "first,second,link\n", map[string]int{}
		for i := range rows {
			x[i], w[i] = float64(10*i+rng.IntN(9)), 1
			if i%3 == trial%3 {
				w[i] = 0
			}
			home := []string{"", "", "", "p", "q"}[rng.IntN(5)]
			if before, seen := last[home]; seen && home != "" {
				together = append(together, [2]int{before, i})
			}
			last[home] = i
			table += text(x[i]) + "," + text(w[i]) + "," + home + "\n"
		}
		for _, kind := range []string{"together", "together", "apart"} {
			link := [2]int(rng.Perm(rows))
			links += strconv.Itoa(link[0]+1) + "," + strconv.Itoa(link[1]+1) + "," + kind + "\n"
			if kind == "apart" {
				apart = append(apart, link)
			} else {
				together = append(together, link)
			}
		}
		best := math.Inf(1)
		for sides := range 1 << rows {
			split := func(link [2]int) bool { return sides>>link[0]&1 != sides>>link[1]&1 }
			var count, sum, squares [2]float64
			for i := range rows {
				c := sides >> i & 1
				count[c], sum[c], squares[c] = count[c]+w[i], sum[c]+w[i]*x[i], squares[c]+w[i]*x[i]*x[i]
			}
			if !slices.ContainsFunc(together, split) && split(apart[0]) && count[0]*count[1] > 0 {
				best = min(best, squares[0]+squares[1]-sum[0]*sum[0]/count[0]-sum[1]*sum[1]/count[1])
			}
		}
		data := unscaled(t, table, datasets.Options{Weights: "w", Exclude: []string{"home"}})
		s, err := study.Constraints{Together: "home", Links: tableOf(t, links)}.Fit(t.Context(), data, cluster.Settings{Clusters: 2, Method: cluster.KMeans, Bound: cluster.BoundNone})
		switch {
		case math.IsInf(best, 1): // unless only skipped rows clash, there is an error
		case err != nil:
			t.Errorf("trial %d: %v, but a partition has %g", trial, err, best)
		default:
			near(t, "wssd of trial "+strconv.Itoa(trial), s.Result.WSSD, best, 1e-9)
		}
	}
}

const strayRows = "x,y\n1e12,-1e12\n0,0\n1,0\n0,1\n90,90\n91,90\n90,91\n"

func TestTrimmedRowsCountInNothing(t *testing.T) {
	c := must(study.Constraints{Trim: study.Amount{Value: 15, Percent: true}}.Compare(t.Context(), unscaled(t, strayRows, datasets.Options{}), cluster.Settings{Clusters: 2}))
	for _, s := range c.Studies {
		near(t, "the mean of x", s.Profiles[0].Overall, 272.0/6, 1e-9)
		near(t, "the share of x between the clusters", s.Profiles[0].Explained, 1, 1e-3)
		summary := s.Summary()
		if summary.Format != 2 || summary.Assignments[0] != 0 || len(summary.Trimmed) != 1 || summary.Trimmed[0].Line != 2 || summary.Constraints.Trim != 1 {
			t.Errorf("%s: the summary is %+v", s.Result.Method, summary)
		}
		if p := must(s.Model().Predict(t.Context(), tableOf(t, "x,y\n500,500\n"))); !p.Outliers[0] {
			t.Errorf("%s: the row that was left out widens the model's reach", s.Result.Method)
		}
	}
}

func TestPricesSurviveStoringAndRefitting(t *testing.T) {
	const line = "x\n0\n1\n2\n3\n4\n5\n20\n21\n"
	equal := study.Constraints{EqualSizes: true}
	s := must(equal.Fit(t.Context(), unscaled(t, line, datasets.Options{}), cluster.Settings{Clusters: 2, Method: cluster.KMeans}))
	near(t, "the free wssd", s.Unconstrained(), 18, 1e-9)
	model := must(study.ReadModel(bytes.NewReader(stored(s.Model()))))
	for _, s := range []*study.Study{s, must(equal.Refit(t.Context(), model, tableOf(t, "x\n-20\n-19\n0\n1\n2\n3\n4\n5\n"), cluster.Settings{}))} {
		model := must(study.ReadModel(bytes.NewReader(stored(s.Model()))))
		if sizes := must(model.Predict(t.Context(), s.Data.Table)).Sizes; slices.Max(sizes) != 4 {
			t.Errorf("the model gives its own rows the sizes %v", sizes)
		}
	}
}

func TestStoredFilesWithConstraintsOpen(t *testing.T) {
	file := func(name string) *bytes.Reader {
		return bytes.NewReader(must(os.ReadFile("testdata/constrained/" + name)))
	}
	table := string(must(os.ReadFile("testdata/constrained/homes.csv")))
	summary := must(study.ReadSummary(file("result.json")))
	if c := summary.Constraints; c.TogetherColumn != "home" || c.SizeColumn != "load" || c.MaxSize != 4 || len(summary.Trimmed) != 1 {
		t.Errorf("the result has %+v, and leaves out %v", c, summary.Trimmed)
	}
	if p := must(must(study.ReadModel(file("model.json"))).Predict(t.Context(), tableOf(t, "x\n0\n5\n21\n"))); p.Assignments[0] == p.Assignments[1] || p.Assignments[1] != p.Assignments[2] {
		t.Errorf("the model, whose prices put 5 with 21, gives %v", p.Assignments)
	}
	v := must(study.Verify(t.Context(), textReader(t, table), file("homes.cert"), study.VerifySettings{Exact: true}))
	if !v.Valid || v.Constraints.TogetherColumn != "home" {
		t.Errorf("the verdict is %+v", v)
	}
	near(t, "wssd", v.Claim.WSSD, 262, 1e-9)
}

func TestVerifyHoldsAGivenPartitionToItsConstraints(t *testing.T) {
	const table = "x,part\n0,a\n0,a\n0,b\n9,b\n"
	var certificate bytes.Buffer
	links := study.Constraints{Links: tableOf(t, "first,second,link\n3,4,together\n")}
	must(links.Certify(t.Context(), unscaled(t, table, datasets.Options{Partition: "part"}), cluster.CertifySettings{Certificate: &certificate}))
	verify := func(text string) *study.Verification {
		return must(study.Verify(t.Context(), textReader(t, text), bytes.NewReader(certificate.Bytes()), study.VerifySettings{Exact: true}))
	}
	if v := verify(table); !v.Valid || !slices.Equal(v.Constraints.Together, [][2]int{{3, 4}}) {
		t.Errorf("the verdict is %+v", v)
	}
	// This one has the same wssd.
	if v := verify("x,part\n0,a\n0,b\n0,a\n9,b\n"); v.Valid || !strings.Contains(v.Reason, "breaks its constraints") {
		t.Errorf("the verdict on a partition that parts the link is %+v", v)
	}
}

func TestSelectLooksPastOutliersAndLimits(t *testing.T) {
	rng, table := rand.New(rand.NewPCG(5, 5)), "x,y\n4000,0\n0,-9000\n"
	for i := range 90 {
		table += text(float64(i%3*20)+rng.NormFloat64()) + "," + text(float64(i%3/2*20)+rng.NormFloat64()) + "\n"
	}
	c := study.Constraints{Trim: study.Amount{Value: 2}, MinSize: study.Amount{Value: 14}}
	s := must(c.Select(t.Context(), unscaled(t, table, datasets.Options{}), cluster.SelectSettings{Max: 8}))
	if s.Result.Recommended != 3 || len(s.Result.Candidates) != 5 || !hasWarning(s.Warnings, "passed_over", "7 and 8") {
		t.Fatalf("the selection is %+v", s.Result)
	}
	if err := s.Fit(t.Context(), cluster.Settings{Method: cluster.KMeans, Bound: cluster.BoundNone}); err != nil || !slices.Equal(s.Study.Result.Trimmed, []int{0, 1}) {
		t.Errorf("the fit does not keep the constraints: %v", err)
	}
}

func TestBadLinksNameTheirLine(t *testing.T) {
	data := unscaled(t, "id,x\na,1\nb,2\nb,3\nc,4\n", datasets.Options{ID: "id"})
	for _, c := range []struct {
		byID       bool
		line, want string
	}{
		{false, "0,2,apart", "no row 0"}, {false, "1,5,apart", "no row 5"}, {false, "1,2.5,apart", "not a row's number"},
		{false, "1,2,near", "together or apart"}, {true, "a,b,apart", "several rows"}, {true, "a,z,apart", `identifier "z"`},
	} {
		_, err := study.Constraints{Links: tableOf(t, "first,second,link\n"+c.line+"\n"), LinksByID: c.byID}.Resolve(t.Context(), data)
		if e, ok := errors.AsType[*datasets.Error](err); !ok || e.Line != 2 || !strings.Contains(e.Error(), c.want) {
			t.Errorf("%s: the error is %v, want line 2 and %q", c.line, err, c.want)
		}
	}
}

func TestLinksAreCountedOnce(t *testing.T) {
	data := unscaled(t, "x,w,home\n0,0,p\n1,1,p\n2,1,p\n3,1,\n4,1,\n9,1,\n", datasets.Options{Weights: "w", Exclude: []string{"home"}})
	links := tableOf(t, "first,second,link\n4,5,together\n5,4,together\n6,6,together\n4,6,apart\n6,4,apart\n")
	s := must(study.Constraints{Together: "home", Links: links}.Fit(t.Context(), data, cluster.Settings{Clusters: 2, Bound: cluster.BoundNone}))
	if c := s.Constraints(); !slices.Equal(c.Together, [][2]int{{4, 5}}) || !slices.Equal(c.Apart, [][2]int{{4, 6}}) {
		t.Errorf("the constraints are %+v", c)
	}
	if !hasWarning(s.Warnings, "nothing_linked", "row 6 together with itself") {
		t.Errorf("the warnings are %v", s.Warnings)
	}
}

func TestAClashNamesTheSkippedRow(t *testing.T) {
	data := unscaled(t, "x,w\n0,0\n1,1\n2,1\n3,1\n", datasets.Options{Weights: "w"})
	for _, links := range []string{"1,2,together\n1,2,apart", "1,2,together\n1,3,together\n2,3,apart"} {
		_, err := study.Constraints{Links: tableOf(t, "first,second,link\n"+links+"\n")}.Fit(t.Context(), data, cluster.Settings{Clusters: 2})
		if err == nil || !strings.Contains(err.Error(), "2 (which is together with the skipped row 1,") {
			t.Errorf("%q: the error is %v", links, err)
		}
	}
}

func TestPredictTellsOfACategoryInAnotherCase(t *testing.T) {
	data := unscaled(t, "x,area\n0,North\n1,North\n8,South\n9,South\n", datasets.Options{Categories: []string{"area"}})
	model := must(study.Fit(t.Context(), data, cluster.Settings{Clusters: 2, Bound: cluster.BoundNone})).Model()
	for area, want := range map[string]bool{"SOUTH": true, "West": false} {
		p := must(model.Predict(t.Context(), tableOf(t, "x,area\n0,North\n9,"+area+"\n")))
		if p.Assignments[1] != -1 || hasWarning(p.Warnings, "unseen_category", `" only by case`) != want {
			t.Errorf("%s: the clusters are %v, with the warnings %v", area, p.Assignments, p.Warnings)
		}
	}
}
