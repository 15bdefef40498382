package server_test

import (
	"context"
	"fmt"
	"log"
	"net"
	"time"

	"github.com/balflow/balflow/client"
	"github.com/balflow/balflow/server"
)

// A program can serve the API itself, with limits and tokens of its own.
func Example() {
	limits := server.DefaultLimits()
	limits.MaxArcs = 100_000
	daemon, err := server.New(server.Config{Limits: limits, Tokens: []string{"a-long-random-token"}})
	if err != nil {
		log.Fatal(err)
	}
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		log.Fatal(err)
	}
	go func() {
		if err := daemon.Serve(listener); err != nil {
			log.Fatal(err)
		}
	}()

	c, err := client.Dial(listener.Addr().String(), client.Options{Token: "a-long-random-token"})
	if err != nil {
		log.Fatal(err)
	}
	defer c.Close()
	info, err := c.Info(context.Background())
	fmt.Println(info.GetLimits().GetMaxArcs(), err)

	grace, cancel := context.WithTimeout(context.Background(), 20*time.Second)
	defer cancel()
	daemon.Shutdown(grace)
	// Output: 100000 <nil>
}
