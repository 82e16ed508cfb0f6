package datasets

// Note reports something that was passed over or assumed. Users' text in the
// message is quoted, with control characters escaped.
type Note struct {
	// Code is stable across releases; docs/input.md lists the codes.
	Code    string `json:"code"`
	Message string `json:"message"`
}

func note(code, format string, args ...any) Note {
	return Note{Code: code, Message: message(format, args...)}
}

func (t *Table) note(code, format string, args ...any) {
	t.notes = append(t.notes, note(code, format, args...))
}
