//go:build !unix

package main

import "os"

// These figures are not taken here; the tables show a dash for them.

func peakBytes(*os.ProcessState) float64 { return 0 }

func ownCPU() float64 { return 0 }
