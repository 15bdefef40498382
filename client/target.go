package client

import (
	"fmt"
	"net"
	"net/netip"
	"strconv"
	"strings"

	"google.golang.org/grpc"
	"google.golang.org/grpc/balancer/leastrequest"
	_ "google.golang.org/grpc/health" // lets the balancer watch each daemon's health
	"google.golang.org/grpc/resolver"
	"google.golang.org/grpc/resolver/manual"

	"github.com/balflow/balflow/internal/access"
)

const (
	defaultPort = "7468"
	listScheme  = "balflow"

	// Solves differ widely in length, so counting calls in progress spreads them better than taking turns.
	// The balancer compares choiceCount random daemons; 10 is the most it allows.
	balancedConfig = `{
		"loadBalancingConfig": [{"` + leastrequest.Name + `": {"choiceCount": 10}}],
		"healthCheckConfig": {"serviceName": ""}
	}`
)

// A target is an address as gRPC needs it.
type target struct {
	url       string
	endpoints []resolver.Endpoint // nil where DNS gives them
	local     bool                // every daemon is on this machine
}

func parseTarget(addr string) (target, error) {
	if name, ok := strings.CutPrefix(addr, "dns:///"); ok {
		address, local, err := parseHostPort(name)
		return target{url: "dns:///" + address.Addr, local: local}, err
	}
	t := target{url: listScheme + ":///daemons", local: true}
	for item := range strings.SplitSeq(addr, ",") {
		address, local, err := parseAddress(strings.TrimSpace(item))
		if err != nil {
			return target{}, err
		}
		t.endpoints = append(t.endpoints, resolver.Endpoint{Addresses: []resolver.Address{address}})
		t.local = t.local && local
	}
	return t, nil
}

func parseAddress(text string) (address resolver.Address, local bool, err error) {
	if path, ok := access.SocketPath(text); ok && path != "" {
		return resolver.Address{Addr: "unix:" + path, ServerName: "localhost"}, true, nil
	}
	return parseHostPort(text)
}

func parseHostPort(text string) (address resolver.Address, local bool, err error) {
	host, port, err := net.SplitHostPort(text)
	if err != nil {
		host, port = strings.Trim(text, "[]"), defaultPort
	} else if host == "" {
		host = "localhost"
	}
	_, notIP := netip.ParseAddr(host)
	_, notPort := strconv.ParseUint(port, 10, 16)
	if host == "" || notPort != nil || notIP != nil && strings.ContainsAny(host, ":/, ") {
		return address, false, fmt.Errorf("%q is not an address; write host:port, unix:PATH or dns:///name:port", text)
	}
	joined := net.JoinHostPort(host, port)
	return resolver.Address{Addr: joined, ServerName: joined}, access.IsLoopback(host), nil
}

func (t target) dialOptions() []grpc.DialOption {
	options := []grpc.DialOption{grpc.WithDisableServiceConfig()} // DNS gives addresses, not settings
	if t.endpoints != nil {
		list := manual.NewBuilderWithScheme(listScheme)
		list.InitialState(resolver.State{Endpoints: t.endpoints})
		options = append(options, grpc.WithResolvers(list))
	}
	if t.local {
		options = append(options, grpc.WithNoProxy())
	}
	if len(t.endpoints) != 1 {
		options = append(options, grpc.WithDefaultServiceConfig(balancedConfig))
	}
	return options
}
