package server

import (
	"errors"
	"time"

	grpcprometheus "github.com/grpc-ecosystem/go-grpc-middleware/providers/prometheus"
	"github.com/prometheus/client_golang/prometheus"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/balflow/balflow/internal/version"
)

// secondsBuckets run from a millisecond to over an hour.
var secondsBuckets = prometheus.ExponentialBuckets(0.001, 4, 12)

type metrics struct {
	grpc       *grpcprometheus.ServerMetrics
	seconds    *prometheus.HistogramVec
	iterations prometheus.Counter
	outcomes   *prometheus.CounterVec
}

func newMetrics() *metrics {
	return &metrics{
		grpc: grpcprometheus.NewServerMetrics(
			grpcprometheus.WithServerHandlingTimeHistogram(grpcprometheus.WithHistogramBuckets(secondsBuckets))),
		seconds: prometheus.NewHistogramVec(prometheus.HistogramOpts{
			Name: "balflow_solve_duration_seconds", Help: "How long calls held a slot.", Buckets: secondsBuckets,
		}, []string{"method"}),
		iterations: prometheus.NewCounter(prometheus.CounterOpts{
			Name: "balflow_iterations_total", Help: "The iterations made by solves that have ended.",
		}),
		outcomes: prometheus.NewCounterVec(prometheus.CounterOpts{
			Name: "balflow_outcomes_total", Help: "Authenticated calls to Solve and Check, by how they ended.",
		}, []string{"method", "outcome"}),
	}
}

func (m *metrics) register(registry prometheus.Registerer, g *gate) error {
	// A series that starts at 0 lets rate() see its first event.
	for method, answers := range map[string][]string{"Solve": {"balanced", "stopped", "fatal_cut"}, "Check": {"feasible", "infeasible"}} {
		m.seconds.WithLabelValues(method)
		for _, outcome := range append(answers, "invalid", "over_limit", "busy", "canceled", "timeout", "shutdown", "error") {
			m.outcomes.WithLabelValues(method, outcome)
		}
	}
	gauge := func(name, help string, labels prometheus.Labels, value func() int) error {
		options := prometheus.GaugeOpts{Name: name, Help: help, ConstLabels: labels}
		return registry.Register(prometheus.NewGaugeFunc(options, func() float64 { return float64(value()) }))
	}
	return errors.Join(
		registry.Register(m.grpc), registry.Register(m.seconds), registry.Register(m.iterations), registry.Register(m.outcomes),
		gauge("balflow_solves_running", "The calls that hold a slot.", nil, g.running),
		gauge("balflow_solves_queued", "The calls that wait for a slot.", nil, func() int { return int(g.queued.Load()) }),
		gauge("balflow_solves_max", "The number of slots.", nil, func() int { return g.limits.MaxSolves }),
		gauge("balflow_build_info", "Always 1.", prometheus.Labels{"version": version.Version}, func() int { return 1 }),
	)
}

func (m *metrics) finished(method string, known summary, held time.Duration) {
	m.seconds.WithLabelValues(method).Observe(held.Seconds())
	m.iterations.Add(float64(known.iterations))
}

// errorOutcome sorts the statuses into a few outcomes.
func errorOutcome(err error) string {
	switch code := status.Code(err); {
	case errors.Is(err, errShuttingDown):
		return "shutdown"
	case reasonOf(err) == "BUSY":
		return "busy"
	case code == codes.InvalidArgument:
		return "invalid"
	case code == codes.ResourceExhausted:
		return "over_limit"
	case code == codes.Canceled || code == codes.Unavailable: // the latter is a lost connection
		return "canceled"
	case code == codes.DeadlineExceeded:
		return "timeout"
	}
	return "error"
}
