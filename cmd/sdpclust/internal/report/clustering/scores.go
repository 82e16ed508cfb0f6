package clustering

import (
	"context"
	"encoding/csv"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/sdpclust/sdpclust/cluster/study"
	"github.com/sdpclust/sdpclust/cmd/sdpclust/internal/report"
	"github.com/sdpclust/sdpclust/datasets"
	"github.com/sdpclust/sdpclust/internal/parallel"
)

// scoreBlock rows are projected and formatted at a time, so that no table of
// all the scores exists.
const scoreBlock = 4096

// writeScores writes a line for each row of the table, empty where it was skipped.
func writeScores(ctx context.Context, w io.Writer, s *study.Study) error {
	key := keyName(s.Data)
	ours := append([]string{"cluster"}, numberedNames("component", len(s.Result.Components.Explained))...)
	if s.Names != nil {
		ours = append(ours, nameHeading)
	}
	if err := csv.NewWriter(w).WriteAll([][]string{append([]string{datasets.Defuse(key)}, header(ours, []string{key})...)}); err != nil {
		return err
	}
	rows := s.Data.Table.Len()
	texts := make([][]byte, 2*parallel.Workers())
	for first := 0; first < rows && ctx.Err() == nil; first += len(texts) * scoreBlock {
		parallel.For(len(texts), func(b int) {
			lo := min(rows, first+b*scoreBlock)
			texts[b] = appendScores(texts[b][:0], s, lo, min(rows, lo+scoreBlock))
		})
		for _, text := range texts {
			if _, err := w.Write(text); err != nil {
				return err
			}
		}
	}
	return ctx.Err()
}

// appendScores formats rows lo to hi-1 of the table.
func appendScores(text []byte, s *study.Study, lo, hi int) []byte {
	first, _ := slices.BinarySearch(s.Data.Rows, lo)
	end, _ := slices.BinarySearch(s.Data.Rows, hi)
	scores := s.Scores(first, end)
	empty, names := strings.Repeat(",", 1+len(s.Result.Components.Explained)), savedNames(s.Names)
	if names != nil {
		empty += ","
	}
	for row, i := lo, first; row < hi; row++ {
		text = appendCell(text, datasets.Defuse(rowKey(s.Data, row)))
		if i == end || s.Data.Rows[i] != row {
			text = append(append(text, empty...), '\n')
			continue
		}
		text = append(text, ',')
		if c := s.Result.Assignments[i]; c >= 0 {
			text = strconv.AppendInt(text, int64(c+1), 10)
		}
		for _, score := range scores.RawRowView(i - first) {
			text = report.AppendNumber(append(text, ','), score)
		}
		if c := s.Result.Assignments[i]; names != nil && c >= 0 {
			text = appendCell(append(text, ','), datasets.Defuse(names[c]))
		} else if names != nil {
			text = append(text, ',')
		}
		text = append(text, '\n')
		i++
	}
	return text
}

func appendCell(text []byte, cell string) []byte {
	if strings.ContainsAny(cell, ",\"\r\n") {
		cell = `"` + strings.ReplaceAll(cell, `"`, `""`) + `"`
	}
	return append(text, cell...)
}
