package convert

import (
	"bytes"
	"cmp"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"
)

// Parquet has no type for an index, a duration or a period, and stores them as
// integers. Arrow, pandas and Spark each tell what they are in a property of the
// file. One that cannot be read is passed over, as other readers do.
func (p *parquetTable) annotate(properties map[string][]byte) {
	types := map[string]logicalType{}
	indexes := readPandas(properties["pandas"], types)
	readSpark(properties["org.apache.spark.sql.parquet.row.metadata"], "", types)
	arrow := readArrow(properties["ARROW:schema"])
	for j := range p.leaves {
		l, c := &p.leaves[j], &p.columns[j]
		c.Index = indexes[c.Name]
		told := types[c.Name]
		if l.field < len(arrow) && len(arrow[l.field]) > 0 {
			told, arrow[l.field] = cmp.Or(arrow[l.field][0], told), arrow[l.field][1:]
		}
		switch {
		case told.kind == logicalNone, l.physical != physicalInt64:
		case l.logical.kind == logicalNone:
			l.logical, l.annotated = told, true
		case l.logical.kind == logicalClock && told.kind == logicalDuration: // as fastparquet writes it
			l.logical.kind = logicalDuration
		}
	}
}

// WithIntegers returns a Parquet table in which the durations and periods outside the
// columns of text are the integers that it stores, as the first release read them, and
// their names. Any other table stays as it is.
func WithIntegers(table Table, text []int) (_ Table, names []string) {
	p, isParquet := table.(*parquetTable)
	if !isParquet {
		return table, nil
	}
	plain := *p
	plain.leaves, plain.columns = slices.Clone(p.leaves), slices.Clone(p.columns)
	text = slices.Sorted(slices.Values(text))
	for j := range plain.leaves {
		l, c := &plain.leaves[j], &plain.columns[j]
		if _, isText := slices.BinarySearch(text, j); l.annotated && !isText && l.maxRepetition == 0 {
			l.logical, names = logicalType{}, append(names, c.Name)
			_ = l.describe(c) // every integer has a codec
		}
	}
	return &plain, names
}

// notATime is pandas' missing duration or period.
const notATime = math.MinInt64

// timeScales holds the digits of a second that pandas' units keep.
var timeScales = map[string]int{"s": 0, "ms": 3, "us": 6, "ns": 9, "S": 0, "L": 3, "U": 6, "N": 9}

// readPandas adds the types of durations and periods, and returns the columns of
// the index.
func readPandas(text []byte, types map[string]logicalType) map[string]bool {
	var frame struct {
		Index   []json.RawMessage `json:"index_columns"`
		Columns []struct {
			Field string `json:"field_name"`
			Type  string `json:"numpy_type"`
		}
	}
	_ = json.Unmarshal(text, &frame) // it keeps the parts that have the right type
	for _, c := range frame.Columns {
		name, unit, _ := strings.Cut(strings.TrimSuffix(strings.TrimSuffix(c.Type, "[pyarrow]"), "]"), "[")
		if scale, known := timeScales[unit]; known && (name == "timedelta64" || name == "duration") {
			types[c.Field] = logicalType{kind: logicalDuration, scale: scale}
		} else if name == "period" {
			types[c.Field] = logicalType{kind: logicalPeriod, period: unit}
		}
	}
	indexes := map[string]bool{}
	for _, entry := range frame.Index {
		var name string
		if json.Unmarshal(entry, &name) == nil { // a range is described here, and has no column
			indexes[name] = true
		}
	}
	return indexes
}

// readSpark adds the types of intervals of days to seconds, which count microseconds.
// path names the group that text describes.
func readSpark(text []byte, path string, types map[string]logicalType) {
	var group struct {
		Fields []struct {
			Name string
			Type json.RawMessage
		}
	}
	_ = json.Unmarshal(text, &group) // it keeps the parts that have the right type
	for _, f := range group.Fields {
		if bytes.HasPrefix(f.Type, []byte(`"interval `)) {
			types[path+f.Name] = logicalType{kind: logicalDuration, scale: 6}
		} else if len(path) < longestPath {
			readSpark(f.Type, path+f.Name+".", types)
		}
	}
}

// longestPath bounds how deep readSpark looks, since each level reads its text again.
const longestPath = 200

// readArrow returns for each field the types of its leaves, of which it knows durations.
// The schema is a FlatBuffer in Arrow's Message.fbs and Schema.fbs, whose slots are named here.
func readArrow(encoded []byte) [][]logicalType {
	const messageHeader, schemaFields, fieldChildren = 2, 1, 5
	message, err := base64.StdEncoding.AppendDecode(nil, encoded)
	if err != nil || len(message) < 8 {
		return nil
	}
	b := flatBuffer(message[4:]) // after its length
	if string(message[:4]) == "\xff\xff\xff\xff" {
		b = b[4:]
	}
	// Each field takes an offset of 4 bytes, unless a damaged schema shares them.
	room := len(b) / 4
	listed := func(table, slot int) (fields []int) {
		list := b.follow(b.slot(table, slot))
		for i := 0; list != 0 && i < b.number(list, 4) && room > 0; i++ {
			fields, room = append(fields, b.follow(list+4+4*i)), room-1
		}
		return fields
	}
	var types [][]logicalType
	for _, field := range listed(b.follow(b.slot(b.number(0, 4), messageHeader)), schemaFields) {
		var leaves []logicalType
		for waiting := []int{field}; len(waiting) > 0; {
			next := waiting[len(waiting)-1]
			children := listed(next, fieldChildren)
			if children == nil {
				leaves = append(leaves, b.durationOf(next))
			}
			slices.Reverse(children)
			waiting = append(waiting[:len(waiting)-1], children...)
		}
		types = append(types, leaves)
	}
	return types
}

// durationOf returns the type of one of Arrow's fields, if that is a duration.
func (b flatBuffer) durationOf(field int) logicalType {
	const (
		fieldKind, fieldType, durationUnit  = 2, 3, 0
		duration, milliseconds, nanoseconds = 18, 1, 3
	)
	if kind := b.slot(field, fieldKind); kind == 0 || b.number(kind, 1) != duration {
		return logicalType{}
	}
	unit := milliseconds
	if at := b.slot(b.follow(b.slot(field, fieldType)), durationUnit); at != 0 {
		unit = min(b.number(at, 2), nanoseconds)
	}
	return logicalType{kind: logicalDuration, scale: 3 * unit}
}

// flatBuffer is read by places in it, of which 0 stands for none.
type flatBuffer []byte

func (b flatBuffer) number(at, bytes int) int {
	c := cursor{rest: b}
	c.take(at)
	return int(c.little(bytes))
}

// follow returns the place that an offset points to.
func (b flatBuffer) follow(at int) int {
	if at == 0 {
		return 0
	}
	return at + b.number(at, 4)
}

// slot returns the place of a table's field.
func (b flatBuffer) slot(table, slot int) int {
	slots, entry := table-int(int32(b.number(table, 4))), 4+2*slot
	if offset := b.number(slots+entry, 2); table != 0 && entry < b.number(slots, 2) && offset != 0 {
		return table + offset
	}
	return 0
}

var weekdays = []string{"SUN", "MON", "TUE", "WED", "THU", "FRI", "SAT"}

// appendPeriod appends one of pandas' periods, which count from that of 1 January
// 1970, so that it cannot be taken for a number. A week is shown by its last day.
func appendPeriod(dst []byte, n int64, frequency string) []byte {
	unit, anchor, _ := strings.Cut(strings.TrimLeft(frequency, "0123456789"), "-")
	seconds := map[string]int64{"D": secondsPerDay, "h": secondsPerHour, "H": secondsPerHour, "min": 60, "T": 60}[unit]
	switch scale, fine := timeScales[unit]; {
	case n == notATime:
		return dst
	case fine:
		return appendTime(dst, instant(n, scale))
	case seconds > 0:
		return appendTime(dst, time.Unix(n*seconds, 0))
	case unit == "W":
		return appendTime(dst, time.Unix((7*n-4+int64(max(0, slices.Index(weekdays, anchor))))*secondsPerDay, 0))
	case unit == "M":
		return time.Date(1970, time.Month(n+1), 1, 0, 0, 0, 0, time.UTC).AppendFormat(dst, "2006-01")
	case unit == "Q":
		return fmt.Appendf(dst, "%dQ%d", 1970+n>>2, 1+n&3)
	case unit == "Y", unit == "A":
		return fmt.Appendf(dst, "year %d", 1970+n)
	}
	return fmt.Appendf(dst, "period %d", n)
}
