package study_test

import (
	"bytes"
	"encoding/json"
	"slices"
	"strings"
	"testing"

	"github.com/sdpclust/sdpclust/cluster"
	"github.com/sdpclust/sdpclust/cluster/study"
	"github.com/sdpclust/sdpclust/datasets"
)

func TestOnlyARevisedReadingRaisesTheFormat(t *testing.T) {
	for text, want := range map[string]int{
		"x,y\n1,2\n2,1\n8,9\n9,7\n":                        1,
		"x,y,at\n1,2,7:30\n2,1,8:00\n8,9,9:00\n9,7,9:30\n": 1,
		"x,y\n1:00,2\n2:30,1\n38:00,9\n39:15,7\n":          2,
		"x,y\n -   ,2\n 2.00 ,1\n 8.00 ,9\n 9.00 ,7\n":     2,
	} {
		s, certificate := certified(t, text, datasets.Options{}, nil)
		if _, err := study.Verify(t.Context(), textReader(t, text), bytes.NewReader(certificate), study.VerifySettings{}); err != nil {
			t.Errorf("%q: %v", text, err)
		}
		var model bytes.Buffer
		if err := s.Model().Write(&model); err != nil {
			t.Fatal(err)
		}
		var head struct {
			Format int
			Source struct{ Format int }
		}
		for _, stored := range [][]byte{bytes.Split(certificate, []byte("\n"))[1], model.Bytes()} {
			if err := json.Unmarshal(stored, &head); err != nil {
				t.Fatal(err)
			}
		}
		if head.Format != want || head.Source.Format != want {
			t.Errorf("%q is stored as %+v, want %d", text, head, want)
		}
		p := must(must(study.ReadModel(&model)).Predict(t.Context(), must(textReader(t, text)(datasets.Format{}))))
		if p.Sizes[0] != 2 || p.Sizes[1] != 2 {
			t.Errorf("%q is predicted as %v", text, p.Sizes)
		}
	}
}

func TestATransposedModelPredictsTheTableThatWasWritten(t *testing.T) {
	turned := datasets.Format{Transpose: true}
	table := must(textReader(t, "gene,a,b,c,d,e\nx,1,2,8,9,7\ny,2,1,9,7,8\n")(turned))
	s := must(study.Certify(t.Context(), must(datasets.Prepare(t.Context(), table, datasets.Options{})), cluster.CertifySettings{Clusters: 2}))
	var written strings.Builder
	if err := table.WriteCSV(t.Context(), &written); err != nil {
		t.Fatal(err)
	}
	p := must(s.Model().Predict(t.Context(), must(textReader(t, written.String())(s.Model().Format()))))
	if !slices.Equal(p.Assignments, s.Assignments()) || len(p.Outliers) != 5 {
		t.Errorf("got %v and %v, want %v", p.Assignments, p.Outliers, s.Assignments())
	}
}
