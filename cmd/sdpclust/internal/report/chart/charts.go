package chart

// Map is a scatter plot of rows, coloured by cluster.
type Map struct {
	// Title heads the chart; empty gives a general one. So in every chart.
	Title string
	// XLabel and YLabel name the axes, such as
	// "Component 1 (69%): petal_length, petal_width".
	XLabel, YLabel string
	// X and Y place the rows to draw: a sample of at most about 5,000. With a
	// nil Y the map has one axis, and each cluster gets a strip along it.
	X, Y []float64
	// Aspect, if not 0, is the length of a unit of X over that of a unit of Y.
	Aspect float64
	// Cluster is each point's cluster.
	Cluster []int
	// Names optionally names each point. They are written beside the points
	// of a small table, wherever there is room.
	Names []string
	// CentroidX and CentroidY place each cluster's centre. CentroidY is nil
	// when Y is.
	CentroidX, CentroidY []float64
	// Sizes is the number of rows of each cluster in the whole table; its
	// length is the number of clusters. Where the sizes add up to more than
	// len(X), the chart says how many of the rows it shows.
	Sizes []int
	// ClusterNames is nil, or has each cluster's name or "". So in every chart.
	ClusterNames []string
	// Trimmed counts the rows that were left out as outliers, which are not drawn.
	Trimmed int
}

// Profiles is a table of each cluster's mean of each column, shaded by how
// far that is from the overall mean.
type Profiles struct {
	Title string
	// Columns are the columns to show, from the top: at most 20 are drawn.
	Columns []ColumnProfile
	// TotalColumns is the number of columns that Columns were chosen from.
	// Where it is larger than the number drawn, the chart says so.
	TotalColumns int
	// Sizes is the number of rows of each cluster.
	Sizes        []int
	ClusterNames []string
	// RowScaled says that the Deviations are those of rows that were each scaled.
	RowScaled bool
}

// ColumnProfile is one line of [Profiles]. NaN marks an unknown figure.
type ColumnProfile struct {
	Name string
	// Overall is the mean over all rows, in the user's units.
	Overall float64
	// Means is each cluster's mean, in the user's units.
	Means []float64
	// Deviations is each cluster's (mean - Overall) / standard deviation.
	Deviations []float64
	// Texts, if not nil, is written in place of Overall and then Means.
	Texts []string
}

// Loadings shows which columns make up each of the disjoint components. Give
// it every column: of a wide table it draws the largest loadings, and says so.
type Loadings struct {
	Title string
	// Columns names the columns.
	Columns []string
	// Component is the component that each column belongs to, or -1 for none.
	Component []int
	// Loading is each column's loading on its component.
	Loading []float64
	// Shares is the fraction of the variance that each component explains.
	Shares []float64
}

// Confusion is the table of known classes against clusters.
type Confusion struct {
	Title string
	// Label names the column that holds the classes; it may be empty.
	Label string
	// Classes names the classes.
	Classes []string
	// Counts[class][cluster] is the number, or the weight, of the rows in both.
	Counts [][]float64
	// Matching is the cluster matched to each class, or -1 for none.
	Matching []int
	// Accuracy is the fraction of rows in matched cells, and Baseline that of
	// the largest class. A zero Baseline is not shown.
	Accuracy, Baseline float64
	ClusterNames       []string
}

// Comparison sets the maps and the figures of several methods side by side.
type Comparison struct {
	Title string
	// XLabel and YLabel name the axes that all the maps share.
	XLabel, YLabel string
	Methods        []Method
}

// Method is one panel of a [Comparison].
type Method struct {
	Name string
	// Map holds the method's clusters on the shared axes. Its title, axis
	// labels and row names are not used.
	Map Map
	// WSSD, BCDR, Silhouette, Accuracy (a fraction) and Seconds are the
	// method's figures. NaN marks one that it does not have.
	WSSD, BCDR, Silhouette, Accuracy, Seconds float64
}

// Selection plots the quality of a clustering against the number of clusters.
type Selection struct {
	Title string
	// Candidates are in order of rising Clusters.
	Candidates []Candidate
	// Recommended is the recommended number of clusters, or 0 where the table
	// shows none.
	Recommended int
	// RunnersUp are other numbers that suit the table.
	RunnersUp []int
	// Rule optionally says, as a footnote, how the recommendation was reached:
	// it need not be the silhouette's peak.
	Rule string
}

// Candidate is one number of clusters in a [Selection]. NaN marks an unknown
// figure, such as the silhouette of a single cluster.
type Candidate struct {
	Clusters         int
	WSSD, Silhouette float64
}
