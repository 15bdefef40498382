// Balflowd computes balanced flows for clients over gRPC.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/balflow/balflow/internal/collector"
	"github.com/balflow/balflow/internal/envflags"
	"github.com/balflow/balflow/internal/safetext"
	"github.com/balflow/balflow/internal/version"
)

const (
	exitFailure = 1
	exitUsage   = 2
)

// freeHeapBytes is room for the garbage of some hundreds of small solves.
const freeHeapBytes = 64 << 20

func main() {
	collector.Pace(freeHeapBytes)
	signals := make(chan os.Signal, 2)
	signal.Notify(signals, syscall.SIGTERM, os.Interrupt)
	os.Exit(run(os.Args[1:], signals, os.Stdout, os.Stderr))
}

// A serveError is a failure with sound settings, such as a port in use.
type serveError struct{ error }

// run serves until the first signal, and cuts the grace period short at the second.
func run(args []string, signals <-chan os.Signal, stdout, stderr io.Writer) (exitCode int) {
	var s settings
	command := &cobra.Command{
		Use:   "balflowd",
		Short: "Serve balanced flows over gRPC",
		Long: `balflowd computes balanced flows for clients over gRPC. With no flags it serves this machine only.

Each flag can also be set by a variable: --max-solves by BALFLOW_MAX_SOLVES. A time limit of 0 means none.`,
		Example: `  balflowd
  balflowd --listen unix:/run/balflow/balflowd.sock --metrics-listen 127.0.0.1:7469
  balflowd --listen :7468 --tls-cert server.crt --tls-key server.key --token-file tokens`,
		Version:       version.Version,
		Args:          cobra.NoArgs,
		SilenceUsage:  true,
		SilenceErrors: true,
		RunE: func(command *cobra.Command, _ []string) error {
			if err := envflags.Apply(command.Flags()); err != nil {
				return err
			}
			if err := refuseEmpty(command.Flags()); err != nil {
				return err
			}
			return serve(command.Context(), s, signals, stderr)
		},
	}
	command.CompletionOptions.DisableDefaultCmd = true
	s.bind(command.Flags())
	command.SetArgs(args)
	command.SetOut(stdout)
	command.SetErr(stderr)

	err := command.ExecuteContext(context.Background())
	if err == nil {
		return 0
	}
	for line := range strings.SplitSeq(err.Error(), "\n") {
		fmt.Fprintln(stderr, "balflowd:", safetext.Terminal(line))
	}
	if _, ok := errors.AsType[serveError](err); ok {
		return exitFailure
	}
	return exitUsage
}
