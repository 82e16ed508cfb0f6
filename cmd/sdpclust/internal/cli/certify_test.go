package cli

import (
	"bytes"
	"context"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/sdpclust/sdpclust/cluster"
	"github.com/sdpclust/sdpclust/cluster/study"
	"github.com/sdpclust/sdpclust/datasets"
)

func TestVerifyPrintsTheBoundOfCertify(t *testing.T) {
	path := filepath.Join(t.TempDir(), "iris.cert")
	certified := run(t.Context(), "", "certify", "example:iris", "--scale", "none", "--certificate", path)
	verified := run(t.Context(), "", "verify", "example:iris", path)
	// 78.8514 is the published optimum.
	_, figures, found := strings.Cut(certified.stdout, "Its wssd is 78.8514")
	figures, _, _ = strings.Cut(figures, "\n")
	if !found || verified.exit != 0 || !strings.Contains(verified.stdout, figures+"\n") {
		t.Errorf("certify: %+v\nverify: %+v", certified, verified)
	}
}

func TestInterruptedCertificateIsValidAndReplacesNothing(t *testing.T) {
	path := filepath.Join(t.TempDir(), "wine.cert")
	interrupted := func(clusters int) *study.Study {
		cmd := (&app{}).certifyCommand()
		must(0, cmd.Flags().Set("certificate", path))
		file := certificateFile{cmd: cmd, out: new(outFlag), fileFlag: fileFlag{name: "certificate", path: path}}
		must(0, file.open([]string{"example:wine"}))
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		data := must(datasets.Prepare(ctx, must(datasets.Open(ctx, "example:wine", datasets.ReadOptions{})), datasets.Options{}))
		return must(file.certify(ctx, data, study.Constraints{}, cluster.CertifySettings{Clusters: clusters, Restarts: 1, Progress: func(p cluster.Progress) {
			if p.Groups > 0 {
				cancel()
			}
		}})).Study
	}
	first := interrupted(3).Summary()
	v := succeed[study.VerificationSummary](t, "", "verify", "example:wine", path)
	if first.Status != "interrupted" || v.WSSDLower <= 0 || v.WSSDLower != first.Bound.WSSDLower || v.WSSDGap != first.Bound.WSSDGap {
		t.Errorf("%s with %+v, but verify gives %+v", first.Status, first.Bound, v)
	}
	before := must(os.ReadFile(path))
	if warnings := interrupted(4).Warnings; !bytes.Equal(must(os.ReadFile(path)), before) || warnings[len(warnings)-1].Code != codeOutput {
		t.Errorf("the earlier certificate was replaced, or no note says that it was not: %v", warnings)
	}
}

func TestSizeOfALargeCertificateIsToldOnce(t *testing.T) {
	var stderr bytes.Buffer
	show := (&app{stderr: &stderr}).proofProgress(true)
	for _, p := range []cluster.Progress{{}, {Groups: 9, Bytes: 1e6}, {Groups: 80, Bytes: 30e6}, {Groups: 80, Bytes: 30e6}, {Groups: 40, Bytes: 55e6}} {
		show(p)
	}
	if notes := stderr.String(); strings.Count(notes, "\n") != 2 || !strings.Contains(notes, "30 MB") || !strings.Contains(notes, "55 MB") {
		t.Errorf("the notes are %q", notes)
	}
}
