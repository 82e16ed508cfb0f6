package clustering

import "github.com/sdpclust/sdpclust/datasets"

const (
	// numberText is the length of a number with all its digits.
	numberText, skippedText = 21, 60
	// JSON is built whole, in buffers that grow, so a byte of it takes several of
	// memory.
	resultGrowth = 5
	// A model has baselineNumbers for each column, and a prediction's drift the text of driftNumbers.
	baselineNumbers, driftNumbers = 7, 4
	// rowBytes covers a row's cluster and distance, as each file lists them.
	rowBytes = 32
)

// Size is what decides the memory that writing a run's files takes.
type Size struct {
	Data *datasets.Prepared
	// Clusters is the number in each of so many Results.
	Clusters, Results int
	// Predicted says that the result has a distance and a flag for each row, and no centroids.
	Predicted bool
}

// Size returns the size of the findings.
func (f *Findings) Size() Size {
	size := Size{Data: f.data(), Results: 1}
	if f.Study != nil {
		size.Clusters = len(f.Study.Result.Sizes)
	}
	if f.Comparison != nil {
		size.Results = len(f.Comparison.Studies)
	}
	return size
}

// JSONMemory estimates the bytes that writing the JSON takes.
func (s Size) JSONMemory() float64 {
	text := s.columnText(s.Clusters+1) + float64(3*s.Data.Table.Len()+skippedText*len(s.Data.SkippedRows))
	if s.Predicted {
		text += float64((numberText+len("false,"))*s.Data.Table.Len()) + s.columnText(driftNumbers)
	}
	for _, id := range s.Data.IDs {
		text += float64(len(id) + 3)
	}
	return float64(s.Results) * (resultGrowth*text + rowBytes*float64(s.Data.Table.Len()))
}

// FileMemory estimates the bytes that writing the largest of the files takes.
func (s Size) FileMemory() float64 {
	if s.Predicted {
		return s.JSONMemory()
	}
	// A wide model is written a key at a time. Only its centroids grow with the clusters, as the result's do.
	return max(s.JSONMemory(), resultGrowth*s.columnText(baselineNumbers))
}

// columnText returns the length of the columns' names with so many numbers each.
func (s Size) columnText(numbers int) float64 {
	text := 0.0
	for _, name := range s.Data.Columns {
		text += float64(len(name) + 3 + numberText*numbers)
	}
	return text
}
