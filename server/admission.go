package server

import (
	"context"
	"strconv"
	"sync/atomic"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/metadata"
)

const busyRetryDelay = 250 * time.Millisecond

// A gate lets MaxSolves calls run, and queues others in their order of arrival.
type gate struct {
	limits Limits
	slots  chan struct{} // holds a value for each running call
	left   chan struct{} // wakes drain
	queued atomic.Int64
	closed <-chan struct{}
	close  func() // turns away the queue and all later calls
}

func newGate(limits Limits) *gate {
	open, closeGate := context.WithCancel(context.Background())
	return &gate{
		limits: limits,
		slots:  make(chan struct{}, limits.MaxSolves),
		left:   make(chan struct{}, 1),
		closed: open.Done(),
		close:  closeGate,
	}
}

// enter waits for a slot, which leave gives back.
func (g *gate) enter(ctx context.Context) error {
	select {
	case g.slots <- struct{}{}:
	default:
		if err := g.wait(ctx); err != nil {
			return err
		}
	}
	select {
	case <-g.closed:
		g.leave()
		return errShuttingDown
	default:
		return nil
	}
}

func (g *gate) leave() {
	<-g.slots
	select {
	case g.left <- struct{}{}:
	default:
	}
}

func (g *gate) running() int { return len(g.slots) }

func (g *gate) wait(ctx context.Context) error {
	if !g.joinQueue() {
		return g.refuse(ctx, "its queue is full")
	}
	defer g.queued.Add(-1)
	select {
	case g.slots <- struct{}{}:
		return nil
	case <-expiry(g.limits.MaxQueueWait):
		return g.refuse(ctx, "no slot came free in "+g.limits.MaxQueueWait.String())
	case <-g.closed:
		return errShuttingDown
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (g *gate) joinQueue() bool {
	for {
		length := g.queued.Load()
		if length >= int64(g.limits.MaxQueue) {
			return false
		}
		if g.queued.CompareAndSwap(length, length+1) {
			return true
		}
	}
}

func (g *gate) refuse(ctx context.Context, why string) error {
	select {
	case <-g.closed: // waiting for this server would be in vain
		return errShuttingDown
	default:
	}
	// gRPC's own retries read this trailer and ignore RetryInfo. Setting it fails only if the client is gone.
	_ = grpc.SetTrailer(ctx, metadata.Pairs("grpc-retry-pushback-ms", strconv.FormatInt(busyRetryDelay.Milliseconds(), 10)))
	busy := fail(codes.ResourceExhausted, "BUSY", "the server is busy: %s", why)
	busy.retryDelay = busyRetryDelay
	return busy
}

// drain closes the gate, and returns once the running calls have left.
func (g *gate) drain() {
	g.close()
	for g.running() > 0 {
		<-g.left
	}
}
