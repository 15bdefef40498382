package main

import (
	"crypto/tls"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/spf13/pflag"
	"google.golang.org/grpc/codes"

	"github.com/balflow/balflow/client"
	"github.com/balflow/balflow/internal/inprocess"
)

// connectionFlags are the flags of every command that calls the service.
type connectionFlags struct {
	addr    string
	useTLS  bool
	options client.Options
}

func (f *connectionFlags) register(flags *pflag.FlagSet) {
	flags.StringVar(&f.addr, "addr", "", "use the daemon at `ADDRESS` (host:port, unix:PATH, a,b,c or dns:///name:port), not this process")
	flags.StringVar(&f.options.TokenFile, "token-file", "", "send the daemon the bearer token in `FILE`")
	flags.BoolVar(&f.useTLS, "tls", false, "use TLS, and trust the system's authorities")
	flags.StringVar(&f.options.CAFile, "tls-ca", "", "use TLS, and trust the authorities in `FILE`")
	flags.StringVar(&f.options.CertFile, "tls-cert", "", "use TLS, and present the client certificate in `FILE`")
	flags.StringVar(&f.options.KeyFile, "tls-key", "", "the `FILE` with the key of --tls-cert")
	flags.BoolVar(&f.options.AllowClearToken, "insecure", false, "send the token to another machine even without TLS")
	flags.DurationVar(&f.options.BusyTimeout, "busy-timeout", 10*time.Second, "keep trying a busy daemon for this `TIME`")
}

// connect returns a client of the daemon, or else of a server in this process that runs maxSolves calls at once
// (0 for one on each core). The function ends both.
func (f *connectionFlags) connect(maxSolves int) (*client.Client, func(), error) {
	if f.addr == "" {
		return inprocess.Start(maxSolves)
	}
	options := f.options
	if f.useTLS {
		options.TLS = &tls.Config{}
	}
	if options.BusyTimeout == 0 {
		options.BusyTimeout = -1 // to the client, 0 means its default
	}
	daemon, err := client.Dial(f.addr, options)
	switch {
	case errors.Is(err, client.ErrClearToken):
		return nil, nil, exitf(exitUsage, "the token would travel in clear to %s; use --tls or --tls-ca, or allow it with --insecure", f.addr)
	case err != nil:
		return nil, nil, exitf(exitUsage, "%v", err)
	}
	return daemon, func() { daemon.Close() }, nil
}

// explain adds to a call's error what it is about, which is the input or the daemon, and the way out.
func (f *connectionFlags) explain(err error, input string) error {
	call, ok := errors.AsType[*client.Error](err)
	switch {
	case !ok:
		return err
	case exitCode(err) == exitUsage:
		return fmt.Errorf("%s: %w", input, err)
	case f.addr == "":
		return err
	case call.Code == codes.Unauthenticated:
		return fmt.Errorf("the daemon at %s refuses the credentials (see --token-file): %w", f.addr, err)
	case call.Code == codes.Unavailable && strings.Contains(call.Message, "server preface"):
		return fmt.Errorf("the daemon at %s hung up, as it does if it needs TLS (--tls-ca) or a client certificate (--tls-cert): %w", f.addr, err)
	case call.Code == codes.Unavailable && strings.Contains(call.Message, "does not look like a TLS handshake"):
		return fmt.Errorf("the daemon at %s does not speak TLS; leave out the --tls flags: %w", f.addr, err)
	case call.Code == codes.Unavailable && call.Reason == "":
		return fmt.Errorf("the daemon at %s is unreachable: %w", f.addr, err)
	}
	return fmt.Errorf("the daemon at %s: %w", f.addr, err)
}
