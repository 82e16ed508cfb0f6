// Package stoppable has the factorisations that can take minutes, in a form that
// heeds a context between panels. The results are those of package linalg.
package stoppable
