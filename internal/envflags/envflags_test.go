package envflags

import (
	"strings"
	"testing"

	"github.com/spf13/pflag"
)

func TestVariablesFillOnlyUnsetFlags(t *testing.T) {
	flags := pflag.NewFlagSet("test", pflag.ContinueOnError)
	given, filled, empty := flags.Int("given", 1, ""), flags.Int("max-solves", 1, ""), flags.Int("empty", 1, "")
	version := flags.Bool("version", false, "")
	t.Setenv("BALFLOW_GIVEN", "2")
	t.Setenv("BALFLOW_MAX_SOLVES", "3")
	t.Setenv("BALFLOW_EMPTY", "")
	t.Setenv("BALFLOW_VERSION", "v1.2.3")
	if err := flags.Parse([]string{"--given=7"}); err != nil {
		t.Fatal(err)
	}
	if err := Apply(flags); err != nil {
		t.Fatal(err)
	}
	if *given != 7 || *filled != 3 || *empty != 1 || *version {
		t.Errorf("got %d, %d, %d, %t; want 7, 3, 1, false", *given, *filled, *empty, *version)
	}
}

func TestBadValueNamesItsVariable(t *testing.T) {
	flags := pflag.NewFlagSet("test", pflag.ContinueOnError)
	flags.Int("max-solves", 1, "")
	t.Setenv("BALFLOW_MAX_SOLVES", "many")
	err := Apply(flags)
	if err == nil || !strings.Contains(err.Error(), "BALFLOW_MAX_SOLVES") || !strings.Contains(err.Error(), `"many"`) {
		t.Errorf("got %v", err)
	}
}
