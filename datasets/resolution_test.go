package datasets_test

import (
	"strings"
	"testing"

	"github.com/sdpclust/sdpclust/datasets"
)

func TestAValueThatDrownsAllOthersIsRefused(t *testing.T) {
	const text = "a,b\n1,1\n2,1\n3,2\n7,7\n1e20,1e20\n8,9\n9,7\n"
	prepare := func(na ...string) (*datasets.Prepared, error) {
		table, err := datasets.Read(t.Context(), strings.NewReader(text), datasets.ReadOptions{Format: datasets.Format{NA: na}})
		if err != nil {
			t.Fatal(err)
		}
		return datasets.Prepare(t.Context(), table, datasets.Options{})
	}
	if _, err := prepare(); err == nil || !strings.Contains(err.Error(), `:6: column "a" has 1e+20`) || !strings.Contains(datasets.WithFlags(err.Error()), "--na 1e+20") {
		t.Errorf("got %v", err)
	}
	if data, err := prepare("1e+20"); err != nil || len(data.Rows) != 6 {
		t.Errorf("the way out gives %+v, %v", data, err)
	}
}
