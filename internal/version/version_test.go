package version

import (
	"runtime/debug"
	"testing"
)

func TestFromBuildInfo(t *testing.T) {
	embedding := &debug.BuildInfo{
		Main: debug.Module{Path: "example.com/other", Version: "v9.0.0"},
		Deps: []*debug.Module{{Path: module, Version: "v1.1.0"}},
	}
	for info, want := range map[*debug.BuildInfo]string{
		nil: "devel",
		{Main: debug.Module{Path: module, Version: "(devel)"}}: "devel",
		{Main: debug.Module{Path: module, Version: "v1.2.3"}}:  "v1.2.3",
		embedding: "v1.1.0",
	} {
		if got := fromBuildInfo(info); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
