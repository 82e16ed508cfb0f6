package main

import (
	"context"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
)

// selectTables of each kind are drawn.
const selectTables = 60

// choice is what sdpclust select says of a table. No recommendation reads as 0.
type choice struct {
	Recommended int   `json:"recommended"`
	RunnersUp   []int `json:"runners_up"`
}

// selectSuite counts how often the number of clusters is found.
func selectSuite(ctx context.Context, h *harness) (string, error) {
	if err := h.usePeers(ctx, "scikit-learn"); err != nil {
		return "", err
	}
	d := drawer{rand.New(rand.NewPCG(2, 0))}
	g := newGrid("right, of "+strconv.Itoa(selectTables), "sdpclust", "with runners-up", "best silhouette")
	for _, kind := range plantedKinds {
		h.say(kind)
		var right, named, peerRight int
		files, planted := make([]string, selectTables), make([]int, selectTables)
		for i := range files {
			table, k := d.planted(kind)
			files[i], planted[i] = h.path(fmt.Sprintf("table%d.csv", i)), k
			c, err := h.choose(ctx, files[i], table)
			if err != nil {
				return "", err
			}
			if c.Recommended == k {
				right++
			}
			if c.Recommended == k || slices.Contains(c.RunnersUp, k) {
				named++
			}
		}
		peaks, _, err := decode[[]int](ctx, h, h.peer(1, "silhouette.py", files...))
		if err != nil {
			return "", err
		}
		for i, k := range peaks {
			if k == planted[i] {
				peerRight++
			}
		}
		g.add(kind, strconv.Itoa(right), strconv.Itoa(named), strconv.Itoa(peerRight))
	}
	for _, kind := range noiseKinds {
		h.say(kind.name)
		right := 0
		for variant := range selectTables {
			c, err := h.choose(ctx, h.path("noise.csv"), d.noise(variant, kind.of))
			if err != nil {
				return "", err
			}
			if c.Recommended == 0 {
				right++
			}
		}
		g.add(kind.name+" noise", strconv.Itoa(right), "-", "-")
	}
	return g.String(), nil
}

// choose saves a table and runs select on it.
func (h *harness) choose(ctx context.Context, file string, table [][]float64) (choice, error) {
	var text []byte
	for _, row := range table {
		for _, v := range row {
			text = append(strconv.AppendFloat(text, v, 'f', 5, 64), ',')
		}
		text[len(text)-1] = '\n'
	}
	if err := os.WriteFile(file, text, 0o600); err != nil {
		return choice{}, err
	}
	c, _, err := decode[choice](ctx, h, h.ours("select", file, "--header", "no", "--json"))
	return c, err
}
