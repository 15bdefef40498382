package main

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/balflow/balflow/internal/batch"
)

// jobFlags are the flags that a line of a manifest may set for its own job.
type jobFlags struct {
	solve solveFlags
	input inputFlags
}

func (f *jobFlags) register(cmd *cobra.Command) {
	f.solve.register(cmd)
	f.input.register(cmd.Flags())
}

func (f *jobFlags) settings() batch.Settings {
	return batch.Settings{Input: f.input.Options, Solve: f.solve.options()}
}

// lineParser returns a function that parses a line's flags on top of these.
func (f *jobFlags) lineParser() func([]string) (batch.Settings, error) {
	var line jobFlags
	var holder cobra.Command // one for all lines, since cobra never forgets a flag that has a completion
	line.register(&holder)
	flags := holder.Flags()
	flags.SetOutput(io.Discard)
	return func(args []string) (batch.Settings, error) {
		line = *f
		err := flags.Parse(args)
		if err == nil && len(args) > 0 && flags.NArg() > 0 {
			err = fmt.Errorf("%q is not a flag", flags.Arg(0))
		}
		if err != nil {
			return batch.Settings{}, fmt.Errorf("%w; a job takes a name, a network, and the input and solve flags of batch --help", err)
		}
		return line.settings(), nil
	}
}
