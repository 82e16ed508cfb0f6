package convert_test

import (
	"bytes"
	"context"
	"fmt"
	"log"

	"github.com/parquet-go/parquet-go"

	"github.com/sdpclust/sdpclust/datasets/internal/convert"
)

type inMemory struct{ *bytes.Reader }

func (inMemory) Close() error { return nil }

func ExampleParquet() {
	type shop struct {
		Town   string  `parquet:"town"`
		Basket float64 `parquet:"basket"`
	}
	var file bytes.Buffer
	if err := parquet.Write(&file, []shop{{"Aveiro", 12.5}, {"Porto", 9}}); err != nil {
		log.Fatal(err)
	}
	table, err := convert.Parquet(func() (convert.File, error) { return inMemory{bytes.NewReader(file.Bytes())}, nil }, int64(file.Len()))
	if err != nil {
		log.Fatal(err)
	}
	err = table.Each(context.Background(), 0, 2, func(batch *convert.Batch) error {
		fmt.Printf("%s %v\n", batch.Vectors[0].Append(nil, 1), batch.Vectors[1].Numbers)
		return nil
	})
	if err != nil {
		log.Fatal(err)
	}
	// Output: Porto [12.5 9]
}
