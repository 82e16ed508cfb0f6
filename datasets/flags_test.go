package datasets_test

import (
	"strings"
	"testing"

	"github.com/sdpclust/sdpclust/datasets"
)

func TestMessagesNameOptionsAndLeaveQuotedTextAlone(t *testing.T) {
	_, err := prepareText(t, "x,a --log Options.Geo\n1,\n2,\n3,4\n5,6\n", format{}, options{})
	if err == nil {
		t.Fatal("half of the rows were dropped")
	}
	for text, want := range map[string]string{
		err.Error():                     `pass Options.Missing drop to skip those rows, Options.Missing mean or Options.Missing median to fill the cells, or Options.Exclude "a --log Options.Geo"`,
		datasets.WithFlags(err.Error()): `pass --missing drop to skip those rows, --missing mean or --missing median to fill the cells, or --exclude "a --log Options.Geo"`,
	} {
		if !strings.HasSuffix(text, want) {
			t.Errorf("got %s\nwant %s", text, want)
		}
	}
	if note := mustPrepare(t, "x,kind of\n1,a\n2,a\n", options{}).Notes[0].Message; !strings.HasSuffix(note, "; Options.Categories adds a column") {
		t.Errorf("the note is %s", note)
	}
}
