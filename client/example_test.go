package client_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"net"

	"google.golang.org/protobuf/proto"

	"github.com/balflow/balflow/client"
	balflowv1 "github.com/balflow/balflow/gen/balflow/v1"
	"github.com/balflow/balflow/server"
)

// connect stands in for client.Dial("127.0.0.1:7468", client.Options{}) and a running balflowd.
func connect() (c *client.Client, stop func()) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		log.Fatal(err)
	}
	daemon, err := server.New(server.Config{})
	if err != nil {
		log.Fatal(err)
	}
	go func() { _ = daemon.Serve(listener) }()
	if c, err = client.Dial(listener.Addr().String(), client.Options{}); err != nil {
		log.Fatal(err)
	}
	return c, func() {
		c.Close()
		daemon.Shutdown(context.Background())
	}
}

func waterworks() *balflowv1.Network {
	return &balflowv1.Network{
		Nodes: []*balflowv1.Node{{Id: "well", Supply: 6}, {Id: "town", Supply: -6}},
		Arcs: []*balflowv1.Arc{
			{Tail: "well", Head: "tower", Capacity: proto.Float64(5)},
			{Tail: "tower", Head: "town", Capacity: proto.Float64(4)},
			{Tail: "tower", Head: "town", Capacity: proto.Float64(8)},
		},
	}
}

func ExampleClient_Solve() {
	c, stop := connect()
	defer stop()

	solution, err := c.Solve(context.Background(), &balflowv1.SolveRequest{
		Network: waterworks(),
		Options: &balflowv1.SolveOptions{OmitIterations: true},
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("fits: %t, flows: %.3g, ratios: %.3g\n", solution.Result.GetFeasible(), solution.Flows, solution.Ratios)
	// Output: fits: false, flows: [6 2 4], ratios: [1.2 0.5 0.5]
}

func ExampleClient_Stream() {
	c, stop := connect()
	defer stop()

	request := &balflowv1.SolveRequest{Network: waterworks(), Options: &balflowv1.SolveOptions{Exact: true}}
	for response, err := range c.Stream(context.Background(), request) {
		if err != nil {
			log.Fatal(err)
		}
		if iteration := response.GetIteration(); iteration != nil {
			fmt.Println("ratio", iteration.ExactRatio, "leaves", iteration.FreeArcCount, "arcs free")
		}
	}
	// Output:
	// ratio 6/5 leaves 2 arcs free
	// ratio 1/2 leaves 0 arcs free
}

func ExampleClient_Check() {
	c, stop := connect()
	defer stop()

	answer, err := c.Check(context.Background(), &balflowv1.CheckRequest{Network: waterworks()})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("short by", answer.Shortfall, "at", answer.Cut.GetNodes())
	// Output: short by 1 at [well]
}

func ExampleError() {
	c, stop := connect()
	defer stop()

	network := waterworks()
	network.Arcs[1].Capacity = nil
	_, err := c.Solve(context.Background(), &balflowv1.SolveRequest{Network: network})
	if failure, ok := errors.AsType[*client.Error](err); ok {
		fmt.Println(failure.Code, failure.Reason, failure.Field, failure.Retryable())
	}
	// Output: InvalidArgument INVALID_CAPACITY network.arcs[1].capacity false
}
