package main

import (
	"io"

	"github.com/spf13/cobra"

	balflowv1 "github.com/balflow/balflow/gen/balflow/v1"
	"github.com/balflow/balflow/internal/formats"
	"github.com/balflow/balflow/internal/render"
)

// viewFlags choose what shows a solve besides its output.
type viewFlags struct {
	progress string
}

func (f *viewFlags) register(cmd *cobra.Command) {
	registerChoice(cmd, &f.progress, "progress", "show progress on standard error in this `STYLE`", "auto", "tty", "plain", "none")
}

// open returns the views of one solve, which also print the stream's warnings. They are closed before the output
// is written, except that jsonl is written all along.
func (f *viewFlags) open(cmd *cobra.Command, _ *formats.Input, _ string, _ render.Format) (render.View, error) {
	views := render.Views{warningsView{cmd.ErrOrStderr()}}
	if f.progress != "none" {
		views = append(views, render.NewPlain(cmd.ErrOrStderr()))
	}
	return views, nil
}

type warningsView struct{ out io.Writer }

func (v warningsView) Add(message *balflowv1.SolveResponse) error {
	printWarnings(v.out, message.GetStarted().GetWarnings())
	printWarnings(v.out, message.GetResult().GetWarnings())
	return nil
}

func (warningsView) Close() error { return nil }
