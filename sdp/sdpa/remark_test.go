package sdpa_test

import (
	"strings"
	"testing"

	"github.com/sdpclust/sdpclust/sdp/sdpa"
)

func TestARemarkMayFollowAnEntryButNoNumber(t *testing.T) {
	for rest, read := range map[string]bool{
		" the cost of row 2": true, " # 7": true, "\t% x": true, " - a dash": true, " = F0": true, " end": true,
		",5": false, " 5": false, " -1 text": false, " .5": false, " e-3": false, " 0 1 1 1 4": false,
	} {
		p, _, err := sdpa.Read(strings.NewReader("1\n1\n2\n1\n0 1 2 2 7"+rest+"\n1 1 1 1 1\n"), sdpa.Settings{})
		if (err == nil) != read || read && p.Objective[0].Value != 7 {
			t.Errorf("after %q: %+v, %v", rest, p, err)
		}
	}
}
