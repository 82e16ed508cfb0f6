// Package chart draws the plots of a clustering or a presolve as PNG, SVG or PDF.
//
// A chart is a plain struct of numbers and names, and [Render] draws any of
// them. The package computes no statistics and draws no samples: it lays out
// what it is given. The same chart always gives the same bytes.
//
// Clusters and components are indexed from 0 in the structs, and shown to the
// reader numbered from 1. Names are given as they are; a chart shortens those
// that do not fit.
//
// Drawing has two stages. A chart first lays itself out as a figure: boxes,
// lines, marks and measured labels, in points from the top left corner. A
// painter for the format then writes those elements in order. So all formats
// show the same picture, and the layout is tested without reading pixels.
package chart
