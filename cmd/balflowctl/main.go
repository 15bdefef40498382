// Command balflowctl computes balanced flows of network files.
package main

import (
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	balflowv1 "github.com/balflow/balflow/gen/balflow/v1"
	"github.com/balflow/balflow/internal/safetext"
)

func main() {
	root := &cobra.Command{Use: "balflowctl", SilenceUsage: true}
	root.AddCommand(newConvertCommand(), newGenerateCommand())
	if root.Execute() != nil {
		os.Exit(2)
	}
}

func printWarnings(w io.Writer, warnings []*balflowv1.Warning) {
	for _, warning := range warnings {
		fmt.Fprintln(w, "warning:", safetext.Terminal(warning.GetMessage()))
	}
}
