package datasets

import "bytes"

// foreign lists files that people mistake for tables, by their first bytes.
var foreign = []struct{ magic, kind, remedy string }{
	{"\x89PNG", "a PNG picture", ""},
	{"\xff\xd8\xff", "a JPEG picture", ""},
	{"GIF87a", "a GIF picture", ""},
	{"GIF89a", "a GIF picture", ""},
	{"%PDF-", "a PDF document", ""},
	{`{\rtf`, "a rich-text document", "save it as plain text"},
	{"\xd0\xcf\x11\xe0", "an old (.xls) or password-protected Office file", "save it as .xlsx without a password, or as CSV"},
	{"\x1f\x8b", "gzipped twice", "unpack it once"},
	{"BZh91AY", "a bzip2 archive", "unpack it first"},
	{"\xfd7zXZ", "an xz archive", "unpack it first"},
	{"\x28\xb5\x2f\xfd", "a Zstandard archive", "unpack it first"},
	{"SQLite format 3", "an SQLite database", "export a table as CSV"},
	{"ARROW1\x00", "an Arrow file", "save it as Parquet or CSV"},
	{"\x80\x04\x95", "a Python pickle", "save it as Parquet or CSV"},
	{"\x80\x05\x95", "a Python pickle", "save it as Parquet or CSV"},
	{"<?xml", "an XML document", ""},
	{"<!DOCTYPE", "a web page", ""},
	{"<!doctype", "a web page", ""},
	{"<html", "a web page", ""},
	{`{"`, "JSON", ""},
	{"{\n", "JSON", ""},
	{"[{", "JSON", ""},
	{"[\n", "JSON", ""},
}

func refuseForeign(name string, head []byte, encoded bool) error {
	const remedy = "give a CSV, TSV, .xlsx, Parquet or .npy file"
	for _, f := range foreign {
		if bytes.HasPrefix(head, []byte(f.magic)) {
			err := fault(CodeNotATable, name, 0, "this is %s, not a table", f.kind)
			err.Remedy = f.remedy
			if f.remedy == "" {
				err.Remedy = remedy
			}
			return err
		}
	}
	if !encoded && isBinary(head) {
		return fault(CodeNotATable, name, 0, "this is binary data, not a table").fix(remedy)
	}
	return nil
}

// isBinary reports whether bytes hold more control characters than text does.
func isBinary(head []byte) bool {
	controls := 0
	for _, c := range head {
		if c == 0 || c > 1 && c < '\t' || c > '\r' && c < 0x1a {
			controls++
		}
	}
	return controls > 2+len(head)/100
}
