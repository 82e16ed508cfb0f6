// Package clustering presents what was found in a table: as terminal text, JSON,
// CSV files, plots and one self-contained HTML page.
//
// It computes no statistics. The terminal and the page share their sentences,
// so that they cannot disagree about what was found or proven. Text from the
// user's table is never trusted: it is neutralised for the terminal, escaped in
// HTML and defused in CSV.
package clustering
