package compat

// These jobs show the keys of a model and a certificate of format 2.
func init() {
	jobs = append(jobs,
		job{"cluster", "cluster accounts.csv -k 2 --method kmeans --out accounts --plot-format svg"},
		job{"certify", "certify accounts.csv -k 2 --certificate accounts.cert"},
	)
}
