package cli

import (
	"context"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/sdpclust/sdpclust/cmd/sdpclust/internal/report"
	"github.com/sdpclust/sdpclust/sdp/lp/mps"
)

func (a *app) lpCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "lp",
		Short: "Solve and presolve linear programs",
		Long: `Work with linear programs in the MPS format, fixed or free. A FILE is a path or -
for standard input, plain or gzipped. It states

  minimize or maximize  c'x + constant  subject to  L <= Ax <= U,  l <= x <= u

An output file whose name ends in .gz is compressed.`,
		Example: `  sdpclust lp solve afiro.mps --solution afiro.csv
  sdpclust lp presolve model.mps.gz --output reduced.mps`,
	}
	cmd.AddCommand(a.lpSolveCommand(), a.lpPresolveCommand())
	return cmd
}

// addMPSFlags adds the flags that say how a file becomes a linear program.
func addMPSFlags(cmd *cobra.Command, s *mps.Settings) {
	cmd.Args = arguments("FILE")
	cmd.Flags().BoolVar(&s.Relax, "relax", false, "read integer and semi-continuous columns as continuous and ignore an SOS section; such files are otherwise refused")
	addChoice(cmd, &s.Format, "mps", "read FILE as %s MPS (default: told from the file)", mps.Fixed, mps.Free)
}

func (a *app) readLP(ctx context.Context, input string, settings mps.Settings) (*report.LP, error) {
	if strings.HasPrefix(input, examplePrefix) {
		return nil, usage("%s is a table; FILE is a linear program in the MPS format", input)
	}
	var l report.LP
	err := a.readProblemFile(ctx, input, "FILE is a linear program in the MPS format", func(file io.Reader, name string) error {
		settings.Name = name
		problem, warnings, err := mps.Read(file, settings)
		l.Name, l.Problem = name, problem
		l.Adopt(warnings)
		return err
	})
	return &l, err
}
