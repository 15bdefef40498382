// Package version tells which version of balflow a program was built from.
package version

import "runtime/debug"

const module = "github.com/balflow/balflow"

// Version is set in a release build by -ldflags "-X github.com/balflow/balflow/internal/version.Version=v1.2.3".
// Otherwise it is the module's version as the go command recorded it, or "devel".
var Version string

func init() {
	if Version == "" {
		info, _ := debug.ReadBuildInfo()
		Version = fromBuildInfo(info)
	}
}

func fromBuildInfo(info *debug.BuildInfo) string {
	if info != nil {
		// A program that embeds the server has balflow among its dependencies.
		for _, m := range append([]*debug.Module{&info.Main}, info.Deps...) {
			if m.Path == module && m.Version != "" && m.Version != "(devel)" {
				return m.Version
			}
		}
	}
	return "devel"
}
