package server

import (
	"context"
	"crypto/sha256"
	"crypto/subtle"
	"fmt"
	"log/slog"
	"runtime/debug"
	"time"

	"github.com/grpc-ecosystem/go-grpc-middleware/v2/interceptors"
	"github.com/grpc-ecosystem/go-grpc-middleware/v2/interceptors/auth"
	"github.com/grpc-ecosystem/go-grpc-middleware/v2/interceptors/logging"
	"github.com/grpc-ecosystem/go-grpc-middleware/v2/interceptors/recovery"
	"github.com/grpc-ecosystem/go-grpc-middleware/v2/interceptors/selector"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	healthpb "google.golang.org/grpc/health/grpc_health_v1"
)

// interceptors returns the chain, from the outside in. Metrics and logging come first, so that they see refused
// calls and the status that recovery makes of a panic. Both cost time for each message of a stream, so they
// are left out where nobody would look. Admission follows in the handlers, so only authenticated calls queue.
func (s *Server) interceptors(config Config) []grpc.ServerOption {
	var unary []grpc.UnaryServerInterceptor
	stream := []grpc.StreamServerInterceptor{withGuardedStream}
	exceptHealth := func(u grpc.UnaryServerInterceptor, st grpc.StreamServerInterceptor) {
		notHealth := selector.MatchFunc(func(_ context.Context, call interceptors.CallMeta) bool {
			return call.Service != healthpb.Health_ServiceDesc.ServiceName
		})
		unary = append(unary, selector.UnaryServerInterceptor(u, notHealth))
		stream = append(stream, selector.StreamServerInterceptor(st, notHealth))
	}
	if config.Metrics != nil {
		unary = append(unary, s.metrics.grpc.UnaryServerInterceptor())
		stream = append(stream, s.metrics.grpc.StreamServerInterceptor())
	}
	if config.Logger != nil {
		logger := logging.LoggerFunc(s.logCall)
		exceptHealth(logging.UnaryServerInterceptor(logger, logOptions...), logging.StreamServerInterceptor(logger, logOptions...))
	}
	onPanic := recovery.WithRecoveryHandlerContext(s.panicked)
	unary = append(unary, recovery.UnaryServerInterceptor(onPanic))
	stream = append(stream, recovery.StreamServerInterceptor(onPanic))
	if len(config.Tokens) > 0 {
		authenticate := requireToken(config.Tokens)
		exceptHealth(auth.UnaryServerInterceptor(authenticate), auth.StreamServerInterceptor(authenticate))
	}
	return []grpc.ServerOption{grpc.ChainUnaryInterceptor(unary...), grpc.ChainStreamInterceptor(stream...)}
}

var logOptions = []logging.Option{
	logging.WithLogOnEvents(logging.FinishCall),
	logging.WithDurationField(func(d time.Duration) logging.Fields { return logging.Fields{"seconds", d.Seconds()} }),
	logging.WithErrorFields(func(err error) logging.Fields { return logging.Fields{"reason", reasonOf(err)} }),
}

// logCall writes a call's line. It picks its fields by name, and so leaves out the error's message, which may
// quote the network.
func (s *Server) logCall(ctx context.Context, level logging.Level, message string, fields ...any) {
	kept := make([]slog.Attr, 0, len(fields)/2)
	for i := logging.Fields(fields).Iterator(); i.Next(); {
		switch key, value := i.At(); key {
		case "grpc.service", "grpc.method", "grpc.code", "peer.address", "seconds", "reason", "nodes", "arcs", "iterations", "outcome":
			if value != "" {
				kept = append(kept, slog.Any(key, value))
			}
		}
	}
	s.logger.LogAttrs(ctx, slog.Level(level), message, kept...)
}

// report gives the log and the metrics a call's summary, and returns its status.
func (s *Server) report(ctx context.Context, method string, known summary, err error) error {
	err = s.statusError(ctx, err)
	if err != nil {
		known.outcome = errorOutcome(err)
	}
	s.metrics.outcomes.WithLabelValues(method, known.outcome).Inc()
	fields := logging.Fields{"outcome", known.outcome}
	if known.nodes > 0 {
		fields = append(fields, "nodes", known.nodes, "arcs", known.arcs, "iterations", known.iterations)
	}
	logging.AddFields(ctx, fields)
	return err
}

func (s *Server) panicked(ctx context.Context, value any) error {
	return s.statusError(ctx, fmt.Errorf("panic: %v\n%s", value, debug.Stack()))
}

// requireToken compares digests, all of them, so that its time tells nothing of a token's bytes, length or place.
func requireToken(tokens []string) auth.AuthFunc {
	digests := make([][sha256.Size]byte, len(tokens))
	for i, token := range tokens {
		digests[i] = sha256.Sum256([]byte(token))
	}
	return func(ctx context.Context) (context.Context, error) {
		token, err := auth.AuthFromMD(ctx, "bearer")
		if err != nil {
			return nil, fail(codes.Unauthenticated, "MISSING_TOKEN", "the server needs a bearer token")
		}
		given, matches := sha256.Sum256([]byte(token)), 0
		for _, digest := range digests {
			matches |= subtle.ConstantTimeCompare(given[:], digest[:])
		}
		if matches == 0 {
			return nil, fail(codes.Unauthenticated, "INVALID_TOKEN", "the server does not accept this token")
		}
		return ctx, nil
	}
}
