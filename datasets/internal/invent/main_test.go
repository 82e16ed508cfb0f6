package main

import (
	"testing"

	"github.com/sdpclust/sdpclust/datasets"
)

func TestTheBuiltInTableIsTheGeneratedOne(t *testing.T) {
	if stored, err := datasets.ExampleCSV("customers"); err != nil || string(stored) != table() {
		t.Errorf("the tables differ (%v); the package's comment has the command that writes it", err)
	}
}
