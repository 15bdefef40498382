// Package envflags fills command-line flags from BALFLOW_* environment variables.
package envflags

import (
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/pflag"
)

// Variable returns the name of a flag's variable: BALFLOW_MAX_SOLVES for max-solves.
func Variable(flag string) string {
	return "BALFLOW_" + strings.ToUpper(strings.ReplaceAll(flag, "-", "_"))
}

// Apply sets each flag that the command line left alone from its variable, after which the flag counts as
// changed. Call it after parsing. An empty variable counts as unset. --help and --version have no variable,
// since BALFLOW_VERSION is a natural name for something else in an install script or an image.
func Apply(flags *pflag.FlagSet) error {
	var problems []error
	flags.VisitAll(func(flag *pflag.Flag) {
		name := Variable(flag.Name)
		value := os.Getenv(name)
		if value == "" || flag.Changed || flag.Name == "help" || flag.Name == "version" {
			return
		}
		if err := flags.Set(flag.Name, value); err != nil {
			problems = append(problems, fmt.Errorf("the environment variable %s: %w", name, err))
		}
	})
	return errors.Join(problems...)
}
