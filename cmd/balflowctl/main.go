// Balflowctl computes, checks and verifies balanced flows of network files.
package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"

	"github.com/balflow/balflow/internal/collector"
)

// freeHeapBytes is enough to read a million arcs with no collection, which would be slow and free little.
const freeHeapBytes = 256 << 20

func main() {
	collector.Pace(freeHeapBytes)
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second signal ends the process at once
	os.Exit(run(ctx, os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}
