// Package compat has only tests. They hold the product to what earlier releases
// promised: testdata lists every exported name, command, flag and JSON key, one
// a line, and a test fails if one is gone or has changed.
//
// It also fails for a new one until that is listed, so that no promise is made
// by accident. To list it:
//
//	go test ./cmd/sdpclust/internal/compat -record
//
// That only adds lines. A line that has been released is never removed.
package compat
