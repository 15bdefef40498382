package server

import (
	"context"

	"google.golang.org/grpc/health"
	healthpb "google.golang.org/grpc/health/grpc_health_v1"

	balflowv1 "github.com/balflow/balflow/gen/balflow/v1"
)

// healthService is gRPC's health service, with watches that end at shutdown. Load balancers never end theirs,
// and would hold a server with nothing to do for its whole grace period.
type healthService struct {
	*health.Server
	serving     context.Context
	stopServing context.CancelFunc
}

func newHealthService() *healthService {
	h := &healthService{Server: health.NewServer()}
	h.serving, h.stopServing = context.WithCancel(context.Background())
	h.SetServingStatus(balflowv1.SolverService_ServiceDesc.ServiceName, healthpb.HealthCheckResponse_SERVING)
	return h
}

func (h *healthService) Watch(request *healthpb.HealthCheckRequest, stream healthpb.Health_WatchServer) error {
	ctx, cancel := context.WithCancel(stream.Context())
	defer cancel()
	defer context.AfterFunc(h.serving, cancel)()
	watch := &healthWatch{Health_WatchServer: stream, ctx: ctx}
	err := h.Server.Watch(request, watch)
	if h.serving.Err() == nil {
		return err
	}
	if watch.last != healthpb.HealthCheckResponse_NOT_SERVING { // the end overtook the news
		_ = stream.Send(&healthpb.HealthCheckResponse{Status: healthpb.HealthCheckResponse_NOT_SERVING})
	}
	return errShuttingDown
}

type healthWatch struct {
	healthpb.Health_WatchServer
	ctx  context.Context
	last healthpb.HealthCheckResponse_ServingStatus
}

func (w *healthWatch) Context() context.Context { return w.ctx }

func (w *healthWatch) Send(response *healthpb.HealthCheckResponse) error {
	w.last = response.GetStatus()
	return w.Health_WatchServer.Send(response)
}
