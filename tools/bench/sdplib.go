package main

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
)

// sdpCase is a problem of SDPLIB with what is known of it.
type sdpCase struct {
	name, path, size string
	// status is the one that sdpclust should give, or empty for an ill-posed problem.
	status             string
	optimum, tolerance float64
}

func readSDPCases(folder string) ([]sdpCase, error) {
	rows, err := readRows(filepath.Join(folder, "expected.csv"))
	if err != nil {
		return nil, err
	}
	statuses := map[string]string{"optimal": "optimal", "matrix_infeasible": "primal_infeasible", "lmi_infeasible": "dual_infeasible"}
	cases := make([]sdpCase, len(rows))
	for i, row := range rows {
		c := sdpCase{name: row["name"], path: filepath.Join(folder, row["file"]), size: row["m"] + ", " + row["n"], status: statuses[row["status"]]}
		if c.status == "optimal" {
			var errOptimum, errTolerance error
			c.optimum, errOptimum = strconv.ParseFloat(row["reference_optimum"], 64)
			c.tolerance, errTolerance = strconv.ParseFloat(row["tolerance"], 64)
			if err := errors.Join(errOptimum, errTolerance); err != nil {
				return nil, fmt.Errorf("expected.csv:%d: %w", i+2, err)
			}
		}
		cases[i] = c
	}
	return cases, nil
}

// text returns the problem's file unpacked, as the peers need it.
func (c sdpCase) text() ([]byte, error) {
	data, err := os.ReadFile(c.path)
	if err != nil || !strings.HasSuffix(c.path, ".gz") {
		return data, err
	}
	unpacked, err := gzip.NewReader(bytes.NewReader(data))
	if err != nil {
		return nil, err
	}
	return io.ReadAll(unpacked)
}

func (c sdpCase) near(value float64) bool {
	return math.Abs(value-c.optimum) <= c.tolerance*(1+math.Abs(c.optimum))
}

// judge tells whether what sdp solve printed is right. A wrong claim is an error.
func (c sdpCase) judge(output []byte) (status string, right bool, err error) {
	var a struct {
		Status string
		Value  *float64 `json:"primal_objective"`
	}
	if err := json.Unmarshal(output, &a); err != nil {
		return "", false, fmt.Errorf("%s: the output of sdp solve: %w", c.name, err)
	}
	infeasible, optimal := strings.HasSuffix(a.Status, "infeasible"), strings.HasSuffix(a.Status, "optimal")
	switch c.status {
	case "":
		right = !infeasible
	case "optimal":
		right = a.Value != nil && c.near(*a.Value)
	default:
		right = a.Status == c.status
	}
	if a.Status == "error" || !right && (infeasible || optimal) {
		return "", false, fmt.Errorf("%s: the reference is %s %v, but sdp solve printed %s", c.name, c.status, c.optimum, output)
	}
	return a.Status, right, nil
}

// peerValue finds the objective in the output of CSDP or SDPA.
var peerValue = regexp.MustCompile(`(?:Primal objective value:|objValPrimal +=) *(\S+)`)

// peerIsOff tells whether a peer that finished missed the optimum.
func (c sdpCase) peerIsOff(output []byte) bool {
	value := math.NaN()
	if match := peerValue.FindSubmatch(output); match != nil {
		if v, err := strconv.ParseFloat(string(match[1]), 64); err == nil {
			value = v
		}
	}
	return c.status == "optimal" && !c.near(value)
}
