package main

import (
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/balflow/balflow/internal/formats"
)

// inputFlags are the flags of every command that reads a network.
type inputFlags struct {
	formats.Options
}

func (f *inputFlags) register(flags *pflag.FlagSet) {
	flags.StringVar(&f.Format, "format", "", "read the network as `FORMAT`, whatever it looks like: "+strings.Join(formats.Names(), ", "))
	flags.StringVar(&f.Supplies, "supplies", "", "take the supplies from `FILE`: a node table, TNTP trips or a GasLib scenario")
	flags.StringVar(&f.DefaultCapacity, "default-capacity", "", "give capacity `X` (a number, or inf) to arcs that have none")
	flags.BoolVar(&f.Undirected, "undirected", false, "make every arc two-way")
	flags.StringVar(&f.Columns, "columns", "", "the `NAMES` that a table or JSON uses, such as tail=Start,capacity=Limit")
	flags.StringVar(&f.Origin, "origin", "", "take only the TNTP trips from `ZONE`")
	flags.StringVar(&f.Destination, "destination", "", "take only the TNTP trips to `ZONE`")
	flags.StringVar(&f.Decimal, "decimal", "", "the decimal `MARK` of tables, point or comma, where their numbers do not show it")
	flags.StringVar(&f.Encoding, "encoding", "", "the code `PAGE` of files that are not Unicode (default windows-1252)")
}

// read reads the network at path, where "-" is the command's standard input. The caller prints the warnings.
func (f *inputFlags) read(cmd *cobra.Command, path string) (*formats.Input, error) {
	options := f.Options
	options.Stdin = cmd.InOrStdin()
	return formats.Read(path, options)
}
