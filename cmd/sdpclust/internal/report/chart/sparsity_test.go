package chart

import (
	"io"
	"slices"
	"testing"
)

func TestSparsityMirrorsEntriesAndKeepsARemovedRowVisible(t *testing.T) {
	for _, order := range []int{2, 1_000_000} {
		places := []Place{{0, order - 1, InRemovedRow}, {0, order - 1, InConstraint}}
		c := Sparsity{Before: Pattern{Blocks: []int{order}, Places: slices.Values(places)}}
		var removed []box
		for _, e := range c.layOut().elements {
			if p, ok := e.(patch); ok && p.color == placeStyles[InRemovedRow].color {
				removed = append(removed, p.box)
			} else if ok && p.color == placeStyles[InConstraint].color {
				t.Errorf("order %d: a hidden kind is drawn", order)
			}
		}
		// The third is the legend's.
		if len(removed) != 3 || removed[0].left <= removed[1].left || removed[0].top >= removed[1].top {
			t.Errorf("order %d: the spots are %v", order, removed)
		}
	}
	outside := Sparsity{After: Pattern{Blocks: []int{-2}, Places: slices.Values([]Place{{2, 2, InObjective}})}}
	if _, err := Render(io.Discard, outside, SVG); err == nil {
		t.Error("a place outside the blocks was accepted")
	}
}
