package cli

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/sdpclust/sdpclust/cluster"
	"github.com/sdpclust/sdpclust/cluster/study"
	"github.com/sdpclust/sdpclust/datasets"
)

// maxLinksMiB is the size of the largest file of links that is read.
const maxLinksMiB = 128

// constraintFlags are the conditions that a clustering must meet.
type constraintFlags struct {
	study.Constraints
	linksFile string
	// typed has the flags that were given, as they could be typed.
	typed []string
}

func (c *constraintFlags) addTogether(cmd *cobra.Command, table *tableFlags, help string) {
	cmd.Flags().StringVar(&c.Together, "together", "", help)
	complete(cmd, "together", table.completeColumn)
}

func (c *constraintFlags) add(cmd *cobra.Command, table *tableFlags) {
	flags := cmd.Flags()
	groupFlags(flags, "Flags that constrain the clusters", func() {
		c.addTogether(cmd, table, "rows with the same value in `COLUMN` share a cluster")
		flags.StringVar(&c.linksFile, "links", "", "`FILE` of first,second,link: two rows, from 1 or by --id, and together or apart")
		flags.Var((*amountFlag)(&c.Trim), "trim", "leave out the N rows that fit worst; any N may be a percentage, such as 2%")
		flags.Var((*amountFlag)(&c.MinSize), "min-size", "each cluster has at least N rows")
		flags.Var((*amountFlag)(&c.MaxSize), "max-size", "each cluster has at most N rows")
		flags.BoolVar(&c.EqualSizes, "equal-sizes", false, "make the clusters equally large")
		flags.StringVar(&c.SizeColumn, "size-column", "", "the sizes and --trim count the sum of `COLUMN`, not rows")
	})
	complete(cmd, "size-column", table.completeColumn)
}

// settle checks the flags, and tells the table's flags what follows from them.
func (c *constraintFlags) settle(cmd *cobra.Command, table *tableFlags) error {
	for _, name := range []string{"together", "links", "trim", "min-size", "max-size", "equal-sizes", "size-column"} {
		if flag := cmd.Flag(name); flag != nil && flag.Changed {
			value := flag.Value.String()
			switch {
			case value == "" || name == "links" && isNoPath(value):
				return usage("--%s needs a name", name)
			case name == "max-size" && c.MaxSize.Value == 0:
				return usage("--max-size must be above 0")
			}
			c.typed = append(c.typed, flagWords(flag, value))
		}
	}
	if c.SizeColumn != "" && c.Trim.Value+c.MinSize.Value+c.MaxSize.Value == 0 && !c.EqualSizes {
		return usage("--size-column needs --equal-sizes, --min-size, --max-size or --trim")
	}
	table.together = c.Together
	table.options.KeepUnassigned = c.Trim.Value > 0 && table.options.Partition != ""
	c.LinksByID = len(c.typed) > 0 && table.options.ID != "" && table.options.ID != datasets.None
	return nil
}

// files lists what no output may replace.
func (c *constraintFlags) files() []string {
	if c.linksFile == "" {
		return nil
	}
	return tableInput{c.linksFile}.files()
}

func (c *constraintFlags) readLinks(ctx context.Context) (err error) {
	if c.linksFile == "" {
		return nil
	}
	if info, err := os.Stat(c.linksFile); err == nil && info.Size() > maxLinksMiB<<20 {
		return &failure{codeTooLarge, exitBadInput, fmt.Sprintf("%s: a file of links may take at most %d MiB; join large sets of rows with --together", c.linksFile, maxLinksMiB)}
	}
	c.Links, err = datasets.Open(ctx, c.linksFile, datasets.ReadOptions{Format: datasets.Format{Header: "yes"}})
	if e, ok := errors.AsType[*datasets.Error](err); ok && e.Code == datasets.CodeEmpty {
		e.Remedy = "give the line first,second,link and then a line for each link, or leave out --links"
	}
	return err
}

// withFlags puts the flags into an error about the constraints.
func (c *constraintFlags) withFlags(err error) error {
	f, ok := errors.AsType[*failure](err)
	if !ok {
		return err
	}
	switch cluster.ErrorCode(f.code) {
	case cluster.CodeBadConstraints, cluster.CodeInfeasibleConstraints, cluster.CodeConstraintsUnmet:
	default:
		return err
	}
	lower, raise := "lower --min-size", "raise --max-size"
	if c.EqualSizes && c.MinSize.Value == 0 {
		lower = "leave out --equal-sizes"
	}
	if c.EqualSizes && c.MaxSize.Value == 0 {
		raise = "leave out --equal-sizes"
	}
	message := strings.NewReplacer("lower the least size", lower, "raise the most size", raise, "more restarts or another seed", "more --restarts or another --seed").Replace(f.message)
	return &failure{f.code, f.exit, fmt.Sprintf("%s (under %s)", message, strings.Join(c.typed, " "))}
}

// amountFlag is a flag that takes a size or a percentage.
type amountFlag study.Amount

func (a *amountFlag) Type() string { return "N" }

func (a *amountFlag) String() string {
	text := strconv.FormatFloat(a.Value, 'f', -1, 64)
	if a.Percent {
		text += "%"
	}
	return text
}

func (a *amountFlag) Set(text string) error {
	number, percent := strings.CutSuffix(text, "%")
	value, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
	if err != nil || !(value >= 0) || math.IsInf(value, 0) || percent && value > 100 {
		return errors.New("give a number from 0 up, such as 20, or a percentage up to 100, such as 5%")
	}
	*a = amountFlag{value, percent}
	return nil
}
