// Package inprocess runs the daemon's server inside this process, reached through gRPC in memory.
package inprocess

import (
	"cmp"
	"context"
	"math"
	"net"

	"google.golang.org/grpc"
	"google.golang.org/grpc/test/bufconn"

	"github.com/balflow/balflow/client"
	"github.com/balflow/balflow/server"
)

const pipeBytes = 256 << 10

// Start returns a client of a new server, and a function that ends both. The server runs maxSolves calls at
// once, or one for each core if that is 0, and the others wait for as long as it takes: it is never BUSY.
// Having only its own user to serve, it has no limits on time and only the protocol's on size.
func Start(maxSolves int) (c *client.Client, stop func(), err error) {
	defaults := server.DefaultLimits()
	s, err := server.New(server.Config{Limits: server.Limits{
		MaxRequestBytes: math.MaxInt32,
		MaxNodes:        math.MaxInt32,
		MaxArcs:         math.MaxInt32,
		MaxFractionBits: defaults.MaxFractionBits,
		MaxSolves:       cmp.Or(maxSolves, defaults.MaxSolves),
		MaxQueue:        math.MaxInt32,
	}})
	if err != nil {
		return nil, nil, err
	}
	listener := bufconn.Listen(pipeBytes)
	dial := func(ctx context.Context, _ string) (net.Conn, error) { return listener.DialContext(ctx) }
	c, err = client.Dial("localhost", client.Options{DialOptions: []grpc.DialOption{grpc.WithContextDialer(dial)}})
	if err != nil {
		return nil, nil, err
	}
	go s.Serve(listener) //nolint:errcheck // a listener in memory fails only by being closed
	return c, func() {
		c.Close()
		noGrace, cancel := context.WithCancel(context.Background())
		cancel()
		s.Shutdown(noGrace)
	}, nil
}
