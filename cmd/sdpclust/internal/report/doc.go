// Package report presents the results of semidefinite and linear programs, and
// holds what all reports share: the terminal's layout, the writing of numbers,
// and JSON. It computes nothing, and neutralises all text for the terminal.
package report
