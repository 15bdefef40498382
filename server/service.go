package server

import (
	"cmp"
	"context"
	"errors"
	"iter"
	"strings"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/encoding"

	balflowv1 "github.com/balflow/balflow/gen/balflow/v1"
	"github.com/balflow/balflow/internal/version"
	"github.com/balflow/balflow/solver"
)

// A run is a *solver.Run, or a test's stand-in.
type run interface {
	TotalSupply() solver.Number
	Warnings() []solver.Warning
	Iterations() iter.Seq[*solver.Iteration]
	Result() (*solver.Result, error)
}

func startRun(ctx context.Context, network *solver.Network, options solver.Options) (run, error) {
	return solver.Solve(ctx, network, options)
}

// service describes SolverService with handlers of its own, since the generated ones decode a request before
// it is admitted and, if it is unary, before it is authenticated.
func (s *Server) service() *grpc.ServiceDesc {
	service := balflowv1.SolverService_ServiceDesc
	service.Streams = []grpc.StreamDesc{{StreamName: "Solve", Handler: s.handleSolve, ServerStreams: true}}
	service.Methods = []grpc.MethodDesc{
		{MethodName: "Check", Handler: undecoded(s.handleCheck)},
		{MethodName: "GetInfo", Handler: undecoded(s.handleGetInfo)},
	}
	return &service
}

// undecoded runs the unary interceptors before the request is read, and leaves the reading to handle.
func undecoded(handle func(ctx context.Context, recvMsg func(any) error) (any, error)) grpc.MethodHandler {
	return func(_ any, ctx context.Context, recvMsg func(any) error, intercept grpc.UnaryServerInterceptor) (any, error) {
		method, _ := grpc.Method(ctx)
		return intercept(ctx, nil, &grpc.UnaryServerInfo{FullMethod: method}, func(ctx context.Context, _ any) (any, error) {
			return handle(ctx, guarded(ctx, recvMsg))
		})
	}
}

func (s *Server) handleSolve(_ any, stream grpc.ServerStream) error {
	ctx := stream.Context()
	return s.admit(ctx, "Solve", func(c *call) error {
		var request balflowv1.SolveRequest
		network, err := c.receive(ctx, stream.RecvMsg, &request)
		if err != nil {
			return err
		}
		if !request.GetOptions().GetOmitIterations() {
			// gRPC answers gzip with gzip, which only slows small messages. This fails only if the client is gone.
			_ = grpc.SetSendCompressor(ctx, encoding.Identity)
		}
		return s.solve(ctx, network, request.GetOptions(), &sender{stream: stream, call: c, silence: s.heartbeatSilence})
	})
}

func (s *Server) solve(ctx context.Context, network *solver.Network, given *balflowv1.SolveOptions, out *sender) error {
	options, err := solveOptions(given, s.limits)
	if err != nil {
		return err
	}
	began := time.Now()
	a, arcs := answer{nodes: network.Nodes, exact: options.Exact}, len(network.Arcs)
	run, err := s.startRun(ctx, network, options)
	if err != nil {
		return err
	}
	err = out.send(&balflowv1.SolveResponse{Event: &balflowv1.SolveResponse_Started{Started: &balflowv1.Started{
		NodeCount:   int32(len(a.nodes)),
		ArcCount:    int32(arcs),
		TotalSupply: run.TotalSupply().Float64(),
		Warnings:    warnings(run.Warnings()),
	}}})
	if err != nil {
		return err
	}
	out.startHeartbeats(began)
	defer out.stopHeartbeats()

	var table *flowTable
	if given.GetOmitIterations() {
		table = newFlowTable(a, arcs)
	}
	encoder, send := iterationEncoder{answer: a}, out.sendMsg
	for iteration := range run.Iterations() {
		out.call.summary.iterations++
		if table != nil {
			table.add(iteration)
		} else if err := encoder.encode(iteration, send); err != nil {
			return err
		}
	}
	result, err := run.Result()
	if err != nil {
		return err
	}
	return finish(out, a, a.result(result, time.Since(began)), result.FatalCut, table)
}

// finish sends what follows the iterations.
func finish(out *sender, a answer, result *balflowv1.Result, fatalCut *solver.Cut, table *flowTable) (err error) {
	out.stopHeartbeats()
	if fatalCut != nil {
		err = a.sendFatalCut(out, fatalCut)
	} else if table != nil {
		err = table.send(out)
	}
	if err != nil {
		return err
	}
	out.call.summary.outcome = strings.ToLower(strings.TrimPrefix(result.Outcome.String(), "OUTCOME_"))
	return out.send(&balflowv1.SolveResponse{Event: &balflowv1.SolveResponse_Result{Result: result}})
}

func (s *Server) handleCheck(ctx context.Context, recvMsg func(any) error) (any, error) {
	var response *balflowv1.CheckResponse
	err := s.admit(ctx, "Check", func(c *call) error {
		var request balflowv1.CheckRequest
		network, err := c.receive(ctx, recvMsg, &request)
		if err != nil {
			return err
		}
		response, err = s.check(ctx, network, &request)
		c.summary.outcome = "infeasible"
		if response.GetFeasible() {
			c.summary.outcome = "feasible"
		}
		return err
	})
	if err != nil {
		return nil, err // the work may still be running, so response is not to be read
	}
	return response, nil
}

func (s *Server) check(ctx context.Context, network *solver.Network, request *balflowv1.CheckRequest) (*balflowv1.CheckResponse, error) {
	mode, err := balance(request.GetBalance(), "balance")
	if err != nil {
		return nil, err
	}
	limit, err := timeLimit(request.GetTimeLimit(), "time_limit", s.limits)
	if err != nil {
		return nil, err
	}
	if limit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeoutCause(ctx, limit, fail(codes.DeadlineExceeded, "TIME_LIMIT", "the check reached its time limit of %v", limit))
		defer cancel()
	}
	result, err := s.runCheck(ctx, network, mode)
	if errors.Is(err, context.DeadlineExceeded) {
		return nil, cmp.Or(context.Cause(ctx), err)
	}
	if err != nil {
		return nil, err
	}
	return answer{nodes: network.Nodes, exact: request.GetExact()}.checkResponse(result)
}

func (s *Server) handleGetInfo(_ context.Context, recvMsg func(any) error) (any, error) {
	if err := recvMsg(&balflowv1.GetInfoRequest{}); err != nil {
		return nil, err
	}
	return &balflowv1.GetInfoResponse{Version: version.Version, Limits: s.limits.message()}, nil
}
