package study

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/sdpclust/sdpclust/cluster/internal/constrained"
	"github.com/sdpclust/sdpclust/datasets"
)

// maxLinks is the most rows of a table of links.
const maxLinks = 1_000_000

// repeatedID stands for the row of an identifier that several have.
const repeatedID = -1

// addLinks adds a table's links to the rules. A skipped row passes its links on to a
// used row that it is together with, if there is one.
func (b *binding) addLinks(ctx context.Context, links *datasets.Table) error {
	together, apart, err := b.readLinks(ctx, links)
	if err != nil {
		return err
	}
	rows := b.data.Table.Len()
	ofColumn := joinEqual(len(b.values), len(b.valueOf), func(row int) int { return b.valueOf[row] })
	set, count := constrained.LinkedSets(rows, slices.Concat(ofColumn, together))
	place, heir := slices.Repeat([]int{-1}, rows), slices.Repeat([]int{-1}, count)
	for i, row := range slices.Backward(b.data.Rows) {
		place[row], heir[set[row]] = i, i
	}
	skipped := 0
	b.heirOf = map[int]int{}
	onUsedRows := func(links [][2]int) (used [][2]int) {
		for _, link := range links {
			if place[link[0]] < 0 || place[link[1]] < 0 {
				skipped++
			}
			for end, row := range link {
				link[end] = place[row]
				if place[row] < 0 {
					link[end] = heir[set[row]]
					b.heirOf[link[end]] = row
				}
			}
			if min(link[0], link[1]) >= 0 {
				used = append(used, link)
			}
		}
		return used
	}
	if at := slices.IndexFunc(together, isLoop); at >= 0 {
		b.note("nothing_linked", "%s puts row %s together with itself, which links nothing", links.Name(), b.rowName(together[at][0]))
	}
	b.rules.Together = append(b.rules.Together, distinctLinks(slices.DeleteFunc(onUsedRows(together), isLoop))...)
	b.rules.Apart = distinctLinks(onUsedRows(apart))
	// A skipped row may also be all that joins its value's used rows to the rest of its set.
	joined, count := constrained.LinkedSets(len(b.data.Rows), b.rules.Together)
	bridged := make([]bool, count)
	for i, row := range b.data.Rows {
		if first := heir[set[row]]; joined[i] != joined[first] && !bridged[joined[i]] {
			b.rules.Together, bridged[joined[i]] = append(b.rules.Together, [2]int{first, i}), true
		}
	}
	if skipped > 0 {
		b.note("skipped_links", "skipped rows are named in %d of the links; such a link holds only for the rows that are together with the skipped one", skipped)
	}
	return nil
}

func isLoop(link [2]int) bool { return link[0] == link[1] }

// distinctLinks drops each link that repeats an earlier one, in either order.
func distinctLinks(links [][2]int) [][2]int {
	seen := make(map[[2]int]bool, len(links))
	return slices.DeleteFunc(links, func(link [2]int) bool {
		pair := [2]int{min(link[0], link[1]), max(link[0], link[1])}
		repeated := seen[pair]
		seen[pair] = true
		return repeated
	})
}

// readLinks returns pairs of rows of the table, from 0.
func (b *binding) readLinks(ctx context.Context, links *datasets.Table) (together, apart [][2]int, err error) {
	if links.Len() > maxLinks {
		return nil, nil, &datasets.Error{Code: datasets.CodeTooLarge, File: links.Name(),
			Cause: fmt.Sprintf("there are %d links, and at most %d are read", links.Len(), maxLinks), Remedy: "join large sets of rows by a column of the table"}
	}
	var columns [3]int
	for at, name := range []string{"first", "second", "link"} {
		columns[at], err = links.Find(name)
		if err != nil {
			return nil, nil, &datasets.Error{Code: datasets.CodeUnknownColumn, File: links.Name(), Column: name,
				Cause: fmt.Sprintf("the links have no column %q", name), Remedy: "start the file with the line first,second,link"}
		}
	}
	find := b.rowFinder()
	err = links.EachRow(ctx, func(row int, cells []string) error {
		refuse := func(column int, cause, remedy string) error {
			return &datasets.Error{Code: datasets.CodeBadValue, File: cmp.Or(links.File(row), links.Name()), Line: links.Line(row),
				Column: links.Names()[column], Cause: cause, Remedy: remedy}
		}
		var link [2]int
		for end := range link {
			found, cause, remedy := find(strings.TrimSpace(cells[columns[end]]))
			if cause != "" {
				return refuse(columns[end], cause, remedy)
			}
			link[end] = found
		}
		switch kind := strings.TrimSpace(cells[columns[2]]); strings.ToLower(kind) {
		case "together":
			together = append(together, link)
		case "apart":
			apart = append(apart, link)
		default:
			return refuse(columns[2], fmt.Sprintf("the link is %.40q", kind), "write together or apart")
		}
		return nil
	})
	return together, apart, err
}

// rowFinder returns a function that gives the row of the table that a cell names, or
// else why it names none.
func (b *binding) rowFinder() func(cell string) (row int, cause, remedy string) {
	table := b.data.Table
	if !b.byID {
		return func(cell string) (int, string, string) {
			number, err := strconv.ParseFloat(cell, 64)
			switch {
			case err != nil || isFraction(number):
				return 0, fmt.Sprintf("%.40q is not a row's number", cell), "count the rows from 1, or name the column of identifiers with --id"
			case number < 1 || number > float64(table.Len()):
				return 0, fmt.Sprintf("there is no row %.40s, as %s has rows 1 to %d", cell, table.Name(), table.Len()),
					"count the rows from 1 without the header, or name the column of identifiers with --id"
			}
			return int(number) - 1, "", ""
		}
	}
	rows := make(map[string]int, len(b.data.IDs))
	for row, id := range b.data.IDs {
		if _, taken := rows[id]; taken {
			row = repeatedID
		}
		rows[id] = row
	}
	return func(cell string) (int, string, string) {
		switch row, known := rows[cell]; {
		case !known || cell == "":
			return 0, fmt.Sprintf("no row of %s has the identifier %.40q", table.Name(), cell), fmt.Sprintf("write it as column %q does", b.data.Recipe.ID)
		case row == repeatedID:
			return 0, fmt.Sprintf("several rows of %s have the identifier %.40q", table.Name(), cell), "make the identifiers distinct, or link by row numbers"
		default:
			return row, "", ""
		}
	}
}
