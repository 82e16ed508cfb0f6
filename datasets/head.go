package datasets

import "github.com/sdpclust/sdpclust/datasets/internal/scan"

// noteHead tells how the first lines were read, where there is another way.
func (r *reader) noteHead(found scan.Layout) {
	switch lines := found.Headings; {
	case len(lines) > 0 && r.format.Transpose:
		r.note("second_header", "passed over %s of further headings, starting with column %d", count(len(lines), "column"), lines[0])
	case len(lines) == 1:
		r.note("second_header", "line %d was passed over as a second row of headings", lines[0])
	case len(lines) > 1:
		r.note("second_header", "lines %d to %d were passed over as further headings", lines[0], lines[len(lines)-1])
	}
	if names := r.sample.Record(found.HeaderLine); found.RowNames && len(names) > 0 {
		r.note("short_header", "line %d has %s for %d cells, so each row's first cell was read as its name, as R writes it, and %s as the second column; "+
			"if that is wrong, add the missing name or quote the cells that hold the delimiter",
			found.HeaderLine, count(found.Columns-1, "name"), found.Columns, quote(names[0]))
	}
	switch example := r.sample.GroupedByBlank(found); {
	case example == "" || r.asked.Delimiter != "":
	case found.Columns > 1:
		r.note("blank_in_number", "a line such as %s was read as %d numbers; pass --delimiter none if the blank groups thousands", quote(example), found.Columns)
	default:
		r.note("blank_in_number", "a line such as %s was read as one number; pass --delimiter space if the blank parts two columns", quote(example))
	}
}
