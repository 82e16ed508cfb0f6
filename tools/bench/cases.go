package main

import (
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"

	"github.com/sdpclust/sdpclust/datasets"
)

// knownCase is a clustering job with the best objective known for it.
type knownCase struct {
	path, scale, label, id     string
	rows, clusters, components int
	best                       float64
	// proven says that best is the optimum.
	proven bool
}

func (c knownCase) String() string {
	return fmt.Sprintf("%s, scale %s, K = %d", filepath.Base(c.path), c.scale, c.clusters)
}

// args returns the words by which a command reads the case.
func (c knownCase) args(command string) []string {
	return []string{command, c.path, "-k", strconv.Itoa(c.clusters), "--scale", c.scale, "--label", c.label, "--id", c.id, "--json"}
}

// readCases reads a list of cases whose best objective is in the named column.
func readCases(folder, file, objective string) ([]knownCase, error) {
	rows, err := readRows(filepath.Join(folder, file))
	if err != nil {
		return nil, err
	}
	cases := make([]knownCase, len(rows))
	for i, row := range rows {
		clusters, errK := strconv.Atoi(row["clusters"])
		components, errQ := strconv.Atoi(cmp.Or(row["components"], "0"))
		length, errRows := strconv.Atoi(cmp.Or(row["rows"], "0"))
		best, errBest := strconv.ParseFloat(row[objective], 64)
		if err := errors.Join(errK, errQ, errRows, errBest); err != nil {
			return nil, fmt.Errorf("%s:%d: %w", file, i+2, err)
		}
		cases[i] = knownCase{
			path: filepath.Join(folder, row["file"]), scale: row["scale"],
			label: cmp.Or(row["label_column"], datasets.None), id: cmp.Or(row["id_column"], datasets.None),
			rows: length, clusters: clusters, components: components, best: best, proven: row["status"] == "proven",
		}
	}
	return cases, nil
}

// readRows returns the rows of a CSV file, each keyed by column name.
func readRows(path string) ([]map[string]string, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	records, err := csv.NewReader(file).ReadAll()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	if len(records) < 2 {
		return nil, fmt.Errorf("%s lists no cases", path)
	}
	rows := make([]map[string]string, len(records)-1)
	for i, record := range records[1:] {
		rows[i] = map[string]string{}
		for j, name := range records[0] {
			rows[i][name] = record[j]
		}
	}
	return rows, nil
}
