package study_test

import (
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/sdpclust/sdpclust/cluster"
	"github.com/sdpclust/sdpclust/cluster/study"
	"github.com/sdpclust/sdpclust/datasets"
)

func textReader(t testing.TB, text string) study.TableReader {
	return func(format datasets.Format) (*datasets.Table, error) {
		return datasets.Read(t.Context(), strings.NewReader(text), datasets.ReadOptions{Format: format})
	}
}

// gappyTable has missing cells, weights, categories and a large offset.
func gappyTable() string {
	rng := rand.New(rand.NewPCG(5, 5))
	text := "a,b,c,w,colour,part\n"
	for i := range 24 {
		cells := []string{
			fmt.Sprint(100 * rng.Float64()), fmt.Sprint(1e9 + rng.Float64()), fmt.Sprint(rng.Float64()),
			fmt.Sprint(i % 5), []string{"red", "blue", "red"}[i%3], []string{"x", "y"}[i%2],
		}
		if i < len(cells) {
			cells[(i+5)%len(cells)] = ""
		}
		text += strings.Join(cells, ",") + "\n"
	}
	return text
}

// certified returns a study and its certificate. Forge may change the recipe first.
func certified(t testing.TB, text string, options datasets.Options, forge func(*datasets.Recipe)) (*study.Study, []byte) {
	t.Helper()
	table := must(textReader(t, text)(datasets.Format{}))
	data := must(datasets.Prepare(t.Context(), table, options))
	if forge != nil {
		forge(&data.Recipe)
		data = must(data.Recipe.Apply(t.Context(), table))
	}
	var certificate bytes.Buffer
	s := must(study.Certify(t.Context(), data, cluster.CertifySettings{Clusters: 2, Restarts: 2, Gap: 0.01, Certificate: &certificate}))
	return s, certificate.Bytes()
}

func TestEveryPreparationIsReplayed(t *testing.T) {
	text := gappyTable()
	for _, scale := range []datasets.Scale{datasets.ScaleStandard, datasets.ScaleNone, datasets.ScaleMinMax, datasets.ScaleRobust} {
		for _, missing := range []datasets.Missing{datasets.MissingDrop, datasets.MissingMean, datasets.MissingMedian} {
			for _, options := range []datasets.Options{
				{Weights: "w", OneHot: []string{"colour"}}, {Log: true, Partition: "part"}, {TopVariance: 1},
			} {
				options.Scale, options.Missing = scale, missing
				s, certificate := certified(t, text, options, nil)
				v := must(study.Verify(t.Context(), textReader(t, text), bytes.NewReader(certificate), study.VerifySettings{}))
				if !v.Valid || v.Claim.WSSD != s.Result.WSSD || v.Claim.WSSDLower != s.Result.Bound.WSSDLower {
					t.Errorf("%+v: %s: %+v, want %+v", options, v.Reason, v.Claim, s.Result.Bound)
				}
			}
		}
	}
}

// Each of these certificates has a sound proof, about a matrix that is not the one it names.
func TestMisnamedScalingIsRejected(t *testing.T) {
	text := gappyTable()
	for reason, forge := range map[string]func(*datasets.Recipe){
		"--scale standard gives":  func(r *datasets.Recipe) { r.Features[0].Divisor *= 1.000001 },
		"--scale none gives":      func(r *datasets.Recipe) { r.Scale = datasets.ScaleNone },
		"--scale robust gives":    func(r *datasets.Recipe) { r.Scale = datasets.ScaleRobust },
		"its mean is":             func(r *datasets.Recipe) { r.Features[1].Offset += 0.001 },
		"--missing mean gives":    func(r *datasets.Recipe) { r.Features[1].Fill += 0.001 },
		"--missing median gives":  func(r *datasets.Recipe) { r.Missing = datasets.MissingMedian },
		`"colour=blue" is filled`: func(r *datasets.Recipe) { r.Features[4].Fill = 1 },
		`needs the column "size"`: func(r *datasets.Recipe) { r.Weights = "size" },
	} {
		_, certificate := certified(t, text, datasets.Options{Missing: datasets.MissingMean, OneHot: []string{"colour"}}, forge)
		if v := must(study.Verify(t.Context(), textReader(t, text), bytes.NewReader(certificate), study.VerifySettings{})); v.Valid || !strings.Contains(datasets.WithFlags(v.Reason), reason) {
			t.Errorf("valid %v with the reason %q, want %q", v.Valid, v.Reason, reason)
		}
	}
}

func TestDamageIsAVerdictAndANewerSourceAnError(t *testing.T) {
	text := gappyTable()
	_, certificate := certified(t, text, datasets.Options{}, nil)
	replaced := func(old, with string) []byte { return bytes.Replace(certificate, []byte(old), []byte(with), 1) }
	for reason, damaged := range map[string][]byte{
		"cut off": certificate[:len(certificate)-9], "proves only": replaced(`"wssd_lower":`, `"wssd_lower":9`),
		"damaged": replaced(`"scale":"standard"`, `"scale":1`), "unknown scaling": replaced("standard", "best"),
	} {
		if v := must(study.Verify(t.Context(), textReader(t, text), bytes.NewReader(damaged), study.VerifySettings{})); v.Valid || !strings.Contains(v.Reason, reason) {
			t.Errorf("valid %v with the reason %q, want %q", v.Valid, v.Reason, reason)
		}
	}
	_, err := study.Verify(t.Context(), textReader(t, text), bytes.NewReader(replaced(`"format":1`, `"format":2`)), study.VerifySettings{})
	if e, ok := errors.AsType[*study.FileError](err); !ok || e.Code != "newer_format" {
		t.Errorf("a newer source gives %v", err)
	}
}

func TestNoTableIsAnErrorAndNoVerdict(t *testing.T) {
	for text, code := range map[string]datasets.ErrorCode{"": datasets.CodeEmpty, "\x1f\x8b\x08": datasets.CodeDamaged, "\x89PNG": datasets.CodeNotATable} {
		_, err := study.Verify(t.Context(), textReader(t, text), bytes.NewReader(sample("groups.cert")), study.VerifySettings{})
		if e, ok := errors.AsType[*datasets.Error](err); !ok || e.Code != code {
			t.Errorf("%q gives %v", text, err)
		}
	}
}

// These files were written by release 0.1.0. They must never be made again.
func TestFormat1CertificatesStillVerify(t *testing.T) {
	text := string(sample("plots.csv"))
	for kind, lower := range map[string]float64{"groups": 38.66679203260554, "spectral": 96.97380883129043, "exact1d": 143328.3717856312} {
		certificate := sample(kind + ".cert")
		v := must(study.Verify(t.Context(), textReader(t, text), bytes.NewReader(certificate), study.VerifySettings{}))
		if !v.Valid || string(v.Claim.Kind) != kind || v.Claim.WSSDLower > lower || v.Claim.WSSDLower < lower*(1-1e-9) {
			t.Errorf("%s: %s: %+v, want a bound of %v", kind, v.Reason, v.Claim, lower)
		}
		exact := must(study.Verify(t.Context(), textReader(t, text), bytes.NewReader(certificate), study.VerifySettings{Exact: true}))
		if !exact.Valid || exact.Claim.WSSDLower != v.Claim.WSSDLower {
			t.Errorf("%s, in exact arithmetic: %s: %+v", kind, exact.Reason, exact.Claim)
		}
		if hasWarning(v.Warnings, "saved_differently", "") || !hasWarning(v.Warnings, "late_start", "from line 4 on") {
			t.Errorf("%s: the stored layout no longer fits its own table, or hides the titles: %v", kind, v.Warnings)
		}
	}
}
