// Package client calls a balflow daemon. Dial makes a Client; Client.Solve returns a whole Solution, and
// Client.Stream yields each iteration as the daemon proves it.
package client

import (
	"context"
	"errors"
	"io"
	"iter"
	"math/rand/v2"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/protobuf/proto"

	balflowv1 "github.com/balflow/balflow/gen/balflow/v1"
)

// The pause after BUSY starts at the daemon's retry delay, or firstPause, and doubles up to longestPause.
const (
	firstPause   = 50 * time.Millisecond
	longestPause = 5 * time.Second
)

// A Client calls one daemon or several. It is safe for concurrent use.
type Client struct {
	conn        *grpc.ClientConn
	busyTimeout time.Duration
}

// Close ends the calls in progress and the connections.
func (c *Client) Close() error { return c.conn.Close() }

// Solve returns the balanced flow. A fatal cut and a stopped solve are solutions too: see Solution.Result.
// Along with an error it returns what had been proved before it.
func (c *Client) Solve(ctx context.Context, request *balflowv1.SolveRequest) (*Solution, error) {
	solution := NewSolution(request.GetNetwork())
	for response, err := range c.stream(ctx, request, true) {
		if err == nil {
			err = solution.Add(response)
		}
		if err != nil {
			return solution, err
		}
	}
	return solution, nil
}

// Stream makes one call each time it is ranged over, and yields its messages, which the caller may keep.
// The last pair is either the result or an error: a stream that ends without a result is an error.
// Leaving the loop cancels the call.
func (c *Client) Stream(ctx context.Context, request *balflowv1.SolveRequest) iter.Seq2[*balflowv1.SolveResponse, error] {
	return c.stream(ctx, request, false)
}

// stream is Stream, whose iterations with reuse last only until the next message.
func (c *Client) stream(ctx context.Context, request *balflowv1.SolveRequest, reuse bool) iter.Seq2[*balflowv1.SolveResponse, error] {
	return func(yield func(*balflowv1.SolveResponse, error) bool) {
		ctx, cancel := context.WithCancel(ctx)
		defer cancel()
		messages := receiver{iterations: iterationDecoder{reuse: reuse}}
		var response *balflowv1.SolveResponse
		// BUSY comes before any message, so the call is tried again only up to the first.
		err := c.call(ctx, request, func(encoded encodedRequest) (err error) {
			if messages.stream, err = c.open(ctx, encoded); err == nil {
				response, err = messages.next()
			}
			return err
		})
		for err == nil && response.GetResult() == nil {
			if !yield(response, nil) {
				return
			}
			// Messages that have already arrived would otherwise outlast a cancellation.
			if err = ctx.Err(); err == nil {
				response, err = messages.next()
			}
		}
		if err != nil {
			yield(nil, c.callError(ctx, err))
			return
		}
		// The result is whole whatever follows. Reading on to the status lets the daemon count the call a success.
		_, _ = messages.next()
		yield(response, nil)
	}
}

func (c *Client) open(ctx context.Context, request encodedRequest) (grpc.ClientStream, error) {
	stream, err := c.conn.NewStream(ctx, &grpc.StreamDesc{ServerStreams: true},
		balflowv1.SolverService_Solve_FullMethodName, grpc.ForceCodecV2(codec{}))
	if err != nil {
		return nil, err
	}
	// After io.EOF here, receiving gives the daemon's reason for ending the call.
	if err := stream.SendMsg(request); err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	return stream, nil
}

// Check tells whether some flow fits the capacities.
func (c *Client) Check(ctx context.Context, request *balflowv1.CheckRequest) (*balflowv1.CheckResponse, error) {
	return unary[balflowv1.CheckResponse](ctx, c, balflowv1.SolverService_Check_FullMethodName, request)
}

// Info returns the daemon's version and limits.
func (c *Client) Info(ctx context.Context) (*balflowv1.GetInfoResponse, error) {
	return unary[balflowv1.GetInfoResponse](ctx, c, balflowv1.SolverService_GetInfo_FullMethodName, &balflowv1.GetInfoRequest{})
}

func unary[Response any](ctx context.Context, c *Client, method string, request proto.Message) (*Response, error) {
	response := new(Response)
	err := c.call(ctx, request, func(encoded encodedRequest) error {
		return c.conn.Invoke(ctx, method, encoded, response, grpc.ForceCodecV2(codec{}))
	})
	if err != nil {
		return nil, err
	}
	return response, nil
}

// call encodes a request once and tries it until the answer is not BUSY or the busy timeout has passed.
// gRPC's own retries will not do: they give up on requests over 256 KiB.
func (c *Client) call(ctx context.Context, request proto.Message, try func(encodedRequest) error) error {
	encoded, err := encodeRequest(request)
	if err != nil {
		return err
	}
	deadline := time.Now().Add(c.busyTimeout)
	for pause := firstPause; ; pause = min(2*pause, longestPause) {
		if err = try(encoded); err == nil {
			return nil
		}
		failure, left := c.callError(ctx, err), time.Until(deadline)
		if failure.Reason != reasonBusy || left <= 0 {
			return failure
		}
		pause = max(pause, failure.RetryDelay)
		select {
		case <-time.After(min(pause+rand.N(pause/2), left)): // the jitter keeps refused clients from returning together
		case <-ctx.Done():
			return contextError(ctx.Err())
		}
	}
}
