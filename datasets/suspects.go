package datasets

// noteUncomputed explains a named column of a workbook that reads as empty: a
// script that writes formulas stores no values for them.
func (f *fitting) noteUncomputed() {
	if f.Table.format.Sheet == "" {
		return
	}
	var names []string
	for j, c := range f.Table.columns {
		if f.roles.reasons[j] == reasonEmpty && !c.unnamed {
			names = append(names, c.name)
		}
	}
	if names != nil {
		f.Notes = append(f.Notes, note("no_stored_values",
			"the workbook stores no values for %s; if there are formulas, open it in a spreadsheet program and save it", list(names)))
	}
}
