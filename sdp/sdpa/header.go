package sdpa

import (
	"cmp"
	"fmt"
	"math"
	"strings"
)

// header hands take the count numbers of a part of the header, which starts on
// a new line and may run over several. Nothing is allocated for a declared count.
func (l *lines) header(what string, count int, take func(field string) error) error {
	for read := 0; read < count; {
		if !l.next() {
			return l.endedBefore(what, read, count)
		}
		for field, rest := cutField(l.text); field != ""; field, rest = cutField(rest) {
			field, _, labelled := strings.Cut(field, "=")
			if read == count {
				if _, err := number(field); err == nil {
					return l.fail("%s has more numbers than the %d expected", what, count)
				}
				break
			}
			if err := cmp.Or(l.keep(), take(field)); err != nil {
				return l.fail("%s (number %d of %d): %w", what, read+1, count, err)
			}
			read++
			if labelled {
				break
			}
		}
	}
	return nil
}

// endedBefore returns the reason why there is no next line.
func (l *lines) endedBefore(what string, read, count int) error {
	switch {
	case l.err != nil:
		return l.err
	case l.number == 0:
		return l.fail("the file is empty; it must start with %s", what)
	case read == 0:
		return l.fail("the file ends before %s", what)
	}
	return l.fail("the file ends before %s is complete (%d of %d numbers)", what, read, count)
}

func (l *lines) count(what string) (n int, err error) {
	err = l.header(what, 1, func(field string) (err error) {
		n, err = integer(field, 0, math.MaxInt32)
		return err
	})
	return n, err
}

// vector hands take the numbers of c or y, after which the entries follow.
//
// A vector that is too short runs on into them. So doubt is the fault that the
// file has if the first later line that could be an entry is one, and it is the
// error if the vector does not come out even.
func (l *lines) vector(what string, count int, shape layout, take func(float64)) (doubt *Error, err error) {
	read, line, numeric := 0, 0, true
	err = l.header(what, count, func(field string) error {
		if doubt == nil && read > 0 && l.number > line {
			if _, _, err := shape.parseEntry(l.text); err == nil {
				doubt = &Error{l.settings.Name, l.number, fmt.Errorf(
					"%s has only %d of its %d numbers, and this line looks like an entry; give one number for each constraint", what, read, count)}
			}
		}
		v, err := number(field)
		take(v)
		read, line, numeric = read+1, l.number, err == nil
		return err
	})
	if err != nil && doubt != nil && numeric && l.err == nil {
		return nil, doubt
	}
	return doubt, err
}
