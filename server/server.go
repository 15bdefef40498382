// Package server serves balflow.v1.SolverService over gRPC, with health checks and reflection. It is balflowd
// without the flags, the listeners and the signals.
//
// A call passes the interceptors (metrics, log, recovery, token), waits for a slot, and only then is read,
// counted, decoded and solved.
package server

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"slices"
	"sync"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials"
	healthpb "google.golang.org/grpc/health/grpc_health_v1"
	"google.golang.org/grpc/keepalive"
	"google.golang.org/grpc/reflection"

	"github.com/balflow/balflow/internal/access"
	"github.com/balflow/balflow/solver"
)

// lastWords is how long Shutdown waits, twice at most, after the grace period: for the aborted calls' statuses
// to reach their clients, then for everything to stop.
const lastWords = time.Second

// Config describes a server. The zero Config has the default limits, lets everyone in and records only
// internal errors.
type Config struct {
	// Limits are DefaultLimits if left zero.
	Limits Limits
	// TLS, if set, secures every connection. Its ClientAuth and ClientCAs ask for mutual TLS.
	TLS *tls.Config
	// Tokens, if any, are the bearer tokens of which every call but a health check needs one.
	Tokens []string
	// Logger, if set, gets a line for each call but a health check, and the causes of internal errors.
	// Without it, those causes go to slog.Default.
	Logger *slog.Logger
	// Metrics, if set, gets the server's metrics.
	Metrics prometheus.Registerer

	pings keepalive.ServerParameters // tests shorten these
}

// defaultPings find the clients that have vanished.
var defaultPings = keepalive.ServerParameters{Time: 30 * time.Second, Timeout: 20 * time.Second}

// A Server answers calls on any number of listeners.
type Server struct {
	limits  Limits
	logger  *slog.Logger
	metrics *metrics
	gate    *gate
	health  *healthService
	grpc    *grpc.Server

	shutdown sync.Once
	aborted  chan struct{} // closed when the grace period is over

	// Tests replace these.
	startRun         func(context.Context, *solver.Network, solver.Options) (run, error)
	runCheck         func(context.Context, *solver.Network, solver.Balance) (*solver.CheckResult, error)
	heartbeatSilence time.Duration
}

// New returns a server that is ready to Serve.
func New(config Config) (*Server, error) {
	limits := cmp.Or(config.Limits, DefaultLimits())
	if err := limits.validate(); err != nil {
		return nil, err
	}
	if slices.ContainsFunc(config.Tokens, func(token string) bool { return !access.ValidToken(token) }) {
		return nil, errors.New("a token is printable ASCII with no spaces, and not empty")
	}
	s := &Server{
		limits:           limits,
		logger:           cmp.Or(config.Logger, slog.Default()),
		metrics:          newMetrics(),
		gate:             newGate(limits),
		health:           newHealthService(),
		aborted:          make(chan struct{}),
		startRun:         startRun,
		runCheck:         solver.Check,
		heartbeatSilence: time.Second,
	}
	s.grpc = grpc.NewServer(append(transportOptions(config, limits), s.interceptors(config)...)...)
	s.grpc.RegisterService(s.service(), nil)
	s.grpc.RegisterService(withGuardedMethods(healthpb.Health_ServiceDesc), s.health)
	reflection.Register(s.grpc)
	if config.Metrics != nil {
		s.metrics.grpc.InitializeMetrics(s.grpc)
		if err := s.metrics.register(config.Metrics, s.gate); err != nil {
			return nil, fmt.Errorf("registering the metrics: %w", err)
		}
	}
	return s, nil
}

func transportOptions(config Config, limits Limits) []grpc.ServerOption {
	options := []grpc.ServerOption{
		grpc.ForceServerCodecV2(codec{}),
		grpc.MaxRecvMsgSize(limits.MaxRequestBytes),
		grpc.MaxHeaderListSize(64 << 10),
		grpc.MaxConcurrentStreams(1024),
		grpc.ConnectionTimeout(10 * time.Second),
		// A waiting call holds one stream window of its request. Once it is read, gRPC opens the window to the
		// whole message, so a small one does not slow an upload.
		grpc.StaticStreamWindowSize(64 << 10),
		grpc.StaticConnWindowSize(16 << 20),
		grpc.KeepaliveParams(cmp.Or(config.pings, defaultPings)),
		// By default gRPC hangs up on clients that ping more often than every five minutes.
		grpc.KeepaliveEnforcementPolicy(keepalive.EnforcementPolicy{MinTime: 500 * time.Millisecond, PermitWithoutStream: true}),
	}
	if config.TLS != nil {
		options = append(options, grpc.Creds(credentials.NewTLS(config.TLS)))
	}
	return options
}

// Serve answers calls on listener, which it closes. It returns nil after Shutdown.
func (s *Server) Serve(listener net.Listener) error {
	if err := s.grpc.Serve(listener); !errors.Is(err, grpc.ErrServerStopped) {
		return err
	}
	return nil
}

// Shutdown stops the server. Health turns NOT_SERVING, and waiting and new calls fail with UNAVAILABLE.
// Running calls may go on until ctx is done, and then fail likewise. Whatever the clients do, Shutdown
// returns within two seconds of that.
func (s *Server) Shutdown(ctx context.Context) {
	s.shutdown.Do(func() {
		s.gate.close()
		s.health.Shutdown()
		stopped := make(chan struct{})
		go func() {
			defer close(stopped)
			s.gate.drain() // the listeners stay open meanwhile, so that probes see NOT_SERVING
			s.health.stopServing()
			s.grpc.GracefulStop()
		}()
		select {
		case <-stopped:
			return
		case <-ctx.Done():
		}
		close(s.aborted)
		// GracefulStop waits for ever on a client that does not read, and even Stop waits on a handshake.
		force := time.AfterFunc(lastWords, s.grpc.Stop)
		defer force.Stop()
		select {
		case <-stopped:
		case <-time.After(2 * lastWords):
		}
	})
}
