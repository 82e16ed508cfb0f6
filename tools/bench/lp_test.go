package main

import (
	"bytes"
	"math"
	"testing"

	"github.com/sdpclust/sdpclust/presolve/linear"
	"github.com/sdpclust/sdpclust/sdp/lp/mps"
)

func TestLPAnswersAreJudged(t *testing.T) {
	for _, c := range []struct {
		answer       lpAnswer
		wrong, fatal bool
	}{
		{lpAnswer{Status: "optimal", Objective: 100 + 1e-7}, false, false},
		{lpAnswer{Status: "optimal", Objective: 100 + 1e-5}, true, false},
		{lpAnswer{Status: "optimal", Objective: math.NaN()}, true, false},
		{lpAnswer{Status: "stalled", Objective: 100}, true, false},
		{lpAnswer{Status: "infeasible"}, true, true},
	} {
		known := lpCase{want: lpAnswer{Status: "optimal", Objective: 100}}
		if err := known.judge(c.answer); known.wrong != c.wrong || (err != nil) != c.fatal {
			t.Errorf("%+v: wrong %v, error %v", c.answer, known.wrong, err)
		}
	}
}

func BenchmarkReduceAMillionNonzeros(b *testing.B) {
	p := reducibleLP(1_000_000)
	for b.Loop() {
		if _, err := linear.Reduce(b.Context(), p, linear.Settings{}); err != nil {
			b.Fatal(err)
		}
	}
}

func BenchmarkReadAMillionNonzeros(b *testing.B) {
	var file bytes.Buffer
	if _, err := mps.Write(&file, reducibleLP(1_000_000), mps.WriteSettings{}); err != nil {
		b.Fatal(err)
	}
	b.SetBytes(int64(file.Len()))
	for b.Loop() {
		if _, _, err := mps.Read(bytes.NewReader(file.Bytes()), mps.Settings{}); err != nil {
			b.Fatal(err)
		}
	}
}
