package convert

import (
	"bytes"
	"encoding/base64"
	"os"
	"slices"
	"testing"
)

func TestADamagedArrowSchemaStaysSmall(t *testing.T) {
	file, err := os.ReadFile("../../testdata/groups.parquet")
	if err != nil {
		t.Fatal(err)
	}
	encoded := file[bytes.LastIndex(file, []byte("/////")):]
	schema, _ := base64.StdEncoding.AppendDecode(nil, encoded) // it ends where other bytes follow
	leaves := func(schema []byte) int {
		return len(slices.Concat(readArrow(base64.StdEncoding.AppendEncode(nil, schema))...))
	}
	if n := leaves(schema); n != 6 {
		t.Fatalf("the schema has %d leaves", n)
	}
	for at := range schema {
		for _, b := range []byte{0, 4, 0x7f, 0x80, 0xff} {
			changed := slices.Clone(schema)
			changed[at] = b
			if n := leaves(changed); n > len(schema)/4 {
				t.Errorf("byte %d as %d gives %d leaves", at, b, n)
			}
		}
	}
}
