package convert

import "strings"

// listSuffixes are what writers put below a list's name, besides the standard's
// list.element: Arrow before version 13, Avro, Hive and Pig.
var listSuffixes = []string{".list.item", ".array", ".bag.array_element", ".bag.array"}

// markList tells whether a column is a list of numbers, and gives it the list's name.
func (l *leaf) markList(c *Column) {
	c.List = l.maxRepetition == 1 && l.codec.numbers != nil && l.codec.width > 0 && !strings.Contains(c.Name, ".key_value.")
	for _, suffix := range listSuffixes {
		if name, found := strings.CutSuffix(c.Name, suffix); found && c.List {
			c.Name, c.Path = name, c.Name
			return
		}
	}
}

// weight counts some columns, a list as the numbers that its bytes could hold.
func (p *parquetTable) weight(lo, hi int) int {
	const numberBytes = 4
	weight := hi - lo
	for j := lo; j < hi && len(p.groups) > 0; j++ {
		if g := &p.groups[0]; p.columns[j].List {
			weight += g.chunks[j].size / g.rows / numberBytes / listShare
		}
	}
	return weight
}

// listShare makes a batch of lists larger than others, so that it is worth sharing
// among the cores.
const listShare = 8

// listEntries implements Vector.Entries.
func (r *columnReader) listEntries(dst []float64, row int) int {
	from, to := r.starts[row], r.starts[row+1]
	n := to - from
	if n == 1 && len(r.places) > 0 && r.places[from] < 0 {
		return 0
	}
	if n != len(dst) {
		return n
	}
	if len(r.places) == 0 {
		r.codec.convert(dst, r.held.data[from*r.codec.width:])
		return n
	}
	places := r.places[from:to]
	if first := places[0]; first >= 0 && places[n-1] == first+n-1 { // no null lies between
		r.codec.convert(dst, r.held.data[first*r.codec.width:])
		return n
	}
	for k, at := range places {
		dst[k] = notStored
		if at >= 0 {
			r.codec.convert(dst[k:k+1], r.held.value(at))
		}
	}
	return n
}

// convert fills dst from the values of a fixed width that start data.
func (c *valueCodec) convert(dst []float64, data []byte) {
	c.numbers(dst, &values{textList{data: data}, c.width})
}
