package clustering

import (
	"encoding/csv"
	"io"
	"strconv"

	"gonum.org/v1/gonum/mat"

	"github.com/sdpclust/sdpclust/cluster/study"
	"github.com/sdpclust/sdpclust/cmd/sdpclust/internal/report"
	"github.com/sdpclust/sdpclust/datasets"
)

// numberedNames returns prefix_1 to prefix_n.
func numberedNames(prefix string, n int) []string {
	names := clusterNumbers(n)
	for i := range names {
		names[i] = prefix + "_" + names[i]
	}
	return names
}

// header returns a CSV header in which our own names give way to the user's.
func header(ours []string, users []string) []string {
	taken := map[string]bool{}
	for _, name := range users {
		taken[name] = true
	}
	var names []string
	for _, name := range ours {
		free := name
		for n := 2; taken[free]; n++ {
			free = name + "_" + strconv.Itoa(n)
		}
		names = append(names, free)
	}
	return names
}

// writeCentroids gives a place by its latitude and longitude, after the other columns.
func writeCentroids(w io.Writer, s *study.Study) error {
	var names []string
	var means [][]float64
	for j, p := range s.Profiles {
		if s.Data.Recipe.Features[j].Axis == "" {
			names, means = append(names, p.Name), append(means, p.Means)
		}
	}
	if geo := s.Data.Recipe.Geo; geo != nil {
		var latitudes, longitudes []float64
		for _, place := range s.Places() {
			latitudes, longitudes = append(latitudes, float64(place.Latitude)), append(longitudes, float64(place.Longitude))
		}
		names, means = append(names, geo.Latitude, geo.Longitude), append(means, latitudes, longitudes)
	}
	rows := [][]string{header([]string{"cluster", "rows"}, names)}
	for _, name := range names {
		rows[0] = append(rows[0], datasets.Defuse(name))
	}
	for c, size := range s.Result.Sizes {
		row := []string{strconv.Itoa(c + 1), strconv.Itoa(size)}
		for _, column := range means {
			row = append(row, report.Number(column[c]))
		}
		rows = append(rows, row)
	}
	if s.Names != nil {
		for i, name := range append(header([]string{nameHeading}, s.Data.Columns), savedNames(s.Names)...) {
			rows[i] = append(rows[i], datasets.Defuse(name))
		}
	}
	return csv.NewWriter(w).WriteAll(rows)
}

func writeLoadings(w io.Writer, s *study.Study) error {
	components := s.Result.Components
	rows := [][]string{append([]string{"column"}, numberedNames("component", len(components.Explained))...)}
	for j, name := range s.Data.Columns {
		rows = append(rows, rowOf(datasets.Defuse(name), components.Loadings.RawRowView(j), report.Number))
	}
	return csv.NewWriter(w).WriteAll(rows)
}

// relaxationRows returns Peng-Wei's Z, with the keys of the rows along both sides.
func relaxationRows(s *study.Study, corner string, text func(float64) string) [][]string {
	rows := [][]string{rowOf(corner, s.Data.Rows, func(row int) string { return datasets.Defuse(rowKey(s.Data, row)) })}
	for i, key := range rows[0][1:] {
		rows = append(rows, rowOf(key, mat.Row(nil, i, s.Result.Z), text))
	}
	return rows
}

func writeRelaxation(w io.Writer, s *study.Study) error {
	return csv.NewWriter(w).WriteAll(relaxationRows(s, datasets.Defuse(keyName(s.Data)), report.Number))
}

func writeConfusionCSV(w io.Writer, s *study.Study) error {
	rows := [][]string{append([]string{"class"}, numberedNames("cluster", len(s.Result.Sizes))...)}
	for class, counts := range s.Confusion.Counts {
		rows = append(rows, rowOf(datasets.Defuse(s.Data.Classes[class]), counts, report.Number))
	}
	return csv.NewWriter(w).WriteAll(rows)
}
