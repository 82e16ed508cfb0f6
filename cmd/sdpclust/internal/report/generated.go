package report

import (
	"fmt"
	"io"

	"github.com/sdpclust/sdpclust/cluster"
	"github.com/sdpclust/sdpclust/presolve/regularity"
)

// Generated lists nonregular problems and the files that hold them.
type Generated struct {
	Source
	Instances []regularity.Instance
	Paths     []string
}

// InstanceComments returns the lines that say what a generated problem is.
func InstanceComments(in regularity.Instance) []string {
	return []string{
		fmt.Sprintf("Irregularity degree %d: the dual is feasible, but not strictly. Its value is 0, at y = 0.", in.Degree),
		fmt.Sprintf("sdpclust sdp generate --variables %d --order %d --degree %d --seed %d", in.Variables, in.Order, in.Degree, in.Seed),
	}
}

// JSON writes the JSON of sdp generate.
func (g *Generated) JSON(out io.Writer) error {
	type problem struct {
		File      string `json:"file"`
		Variables int    `json:"variables"`
		Order     int    `json:"order"`
		Degree    int    `json:"degree"`
		Seed      uint64 `json:"seed"`
	}
	problems := make([]problem, len(g.Instances))
	for i, in := range g.Instances {
		problems[i] = problem{g.Paths[i], in.Variables, in.Order, in.Degree, in.Seed}
	}
	return JSON(out, struct {
		Header
		Problems []problem `json:"problems"`
	}{NewHeader(string(cluster.Done), g.Warnings), problems})
}

// Text returns the report of sdp generate.
func (g *Generated) Text(t Terminal) string {
	out := &Screen{Width: t.Width}
	if len(g.Instances) == 1 {
		out.Line("%s", InstanceComments(g.Instances[0])[0])
	} else {
		out.Line("%s whose duals are feasible, but not strictly. Each has the value 0; its first line gives its irregularity degree.",
			Counted(len(g.Instances), "problem"))
	}
	return Closed(out, t)
}
