package cli_test

import (
	"context"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/sdpclust/sdpclust/cmd/sdpclust/internal/cli"
)

func ExampleRun() {
	args := []string{"cluster", "-", "-k", "2"}
	fmt.Println("exit code", cli.Run(context.Background(), args, strings.NewReader(""), io.Discard, os.Stdout))
	// Output:
	// sdpclust: standard input: the file is empty; give a table with a row for each thing to cluster
	// exit code 2
}
