package server

import (
	"context"
	"sync/atomic"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/protobuf/proto"

	"github.com/balflow/balflow/solver"
)

// stallChecks is how often in each MaxStallTime a call looks for a stall.
const stallChecks = 10

// A call is one admitted Solve or Check.
type call struct {
	limits   Limits
	began    time.Time
	uploaded atomic.Bool
	// sends counts both the beginnings and the ends of sending, so it is odd while a message is on its way out.
	sends   atomic.Int64
	summary summary // the worker's alone, until it ends
}

// A summary is what the log and the metrics learn of a call. It has nothing of the network but its size.
type summary struct {
	nodes, arcs, iterations int
	outcome                 string
}

// admit runs work in a slot, and returns the call's status.
//
// Nothing interrupts gRPC's RecvMsg and SendMsg but the end of the call. So work runs in a goroutine of its own,
// and the handler stays free to return when the client stalls or the server stops. That ends the call and its
// context, and so the work, which keeps its slot until it has let go of its memory.
func (s *Server) admit(ctx context.Context, method string, work func(*call) error) error {
	if err := s.gate.enter(ctx); err != nil {
		return s.report(ctx, method, summary{}, err)
	}
	c := &call{limits: s.limits, began: time.Now()}
	done := make(chan error, 1)
	go func() {
		var err error
		defer func() {
			if value := recover(); value != nil {
				err = s.panicked(ctx, value)
			}
			s.metrics.finished(method, c.summary, time.Since(c.began))
			s.gate.leave()
			done <- err
		}()
		err = work(c)
	}()
	known, err := c.watch(done, s.aborted)
	return s.report(ctx, method, known, err)
}

// watch waits for the work to end, or for a reason to end it.
func (c *call) watch(done <-chan error, aborted <-chan struct{}) (summary, error) {
	uploadEnds := expiry(c.limits.MaxUploadTime)
	stallCheck := time.Tick((c.limits.MaxStallTime + stallChecks - 1) / stallChecks) // nil for no limit
	var sends int64
	for stalledChecks := 0; stalledChecks < stallChecks; {
		select {
		case err := <-done:
			return c.summary, err
		case <-aborted:
			return summary{}, errShuttingDown
		case <-uploadEnds:
			if !c.uploaded.Load() {
				return summary{}, fail(codes.DeadlineExceeded, "UPLOAD_TIMEOUT",
					"the request did not arrive within %v (--max-upload-time)", c.limits.MaxUploadTime)
			}
		case <-stallCheck:
			if now := c.sends.Load(); now == sends && now%2 == 1 {
				stalledChecks++
			} else {
				sends, stalledChecks = now, 0
			}
		}
	}
	return summary{}, fail(codes.DeadlineExceeded, "CLIENT_STALLED",
		"the client left the stream unread for %v (--max-stall-time)", c.limits.MaxStallTime)
}

// receive reads the request, returns its network and decodes its other fields into rest.
func (c *call) receive(ctx context.Context, recvMsg func(any) error, rest proto.Message) (*solver.Network, error) {
	raw := rawRequest{limits: c.limits}
	if err := recvMsg(&raw); err != nil {
		return nil, err
	}
	c.uploaded.Store(true)
	network, err := decodeRequest(ctx, &raw, rest)
	if err != nil {
		return nil, err
	}
	c.summary.nodes, c.summary.arcs = len(network.Nodes), len(network.Arcs)
	return network, nil
}
