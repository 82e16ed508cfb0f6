package chart_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/sdpclust/sdpclust/cmd/sdpclust/internal/report/chart"
)

func ExampleRender() {
	plot := chart.Selection{Title: "Shops", Recommended: 3, Candidates: []chart.Candidate{
		{Clusters: 2, WSSD: 90, Silhouette: 0.4}, {Clusters: 3, WSSD: 40, Silhouette: 0.6}, {Clusters: 4, WSSD: 35, Silhouette: 0.5},
	}}
	var svg strings.Builder
	if _, err := chart.Render(&svg, plot, chart.SVG); err != nil {
		log.Fatal(err)
	}
	fmt.Println("the title is text:", strings.Contains(svg.String(), ">Shops</text>"))
	// Output: the title is text: true
}
