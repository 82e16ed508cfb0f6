// Package convert reads Excel workbooks and Parquet files as typed columns, a
// batch of rows at a time. A stored number stays a number; its text is made only
// where it is shown.
package convert
