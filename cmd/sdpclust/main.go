package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"

	"github.com/sdpclust/sdpclust/cmd/sdpclust/internal/cli"
)

func main() {
	os.Exit(cli.Run(interruptible(), os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}

// interruptible returns a context that the first Ctrl-C ends. The second ends
// the process.
func interruptible() context.Context {
	ctx, cancel := context.WithCancel(context.Background())
	signals := make(chan os.Signal, 2)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	go func() {
		<-signals
		cancel()
		<-signals
		os.Exit(cli.ExitInterrupted)
	}()
	return ctx
}
