package server

import (
	"google.golang.org/protobuf/encoding/protowire"

	"github.com/balflow/balflow/internal/wire"
)

// A rawRequest is a SolveRequest or a CheckRequest that is not yet decoded. Its nodes and arcs are counted while
// it arrives, so that one with too many is refused before the rest is read or decompressed.
type rawRequest struct {
	limits Limits
	bytes  []byte

	nodes, arcs int
	counted     int // the bytes that nodes and arcs cover
	networkLeft int // the bytes of the network that follow those
}

// count goes on counting in a longer start of the request. It stops at a field that is unfinished, or
// malformed, which the decoder then reports.
func (r *rawRequest) count(arrived []byte) error {
	for more := true; more; {
		if rest := arrived[r.counted:]; r.networkLeft > 0 {
			more = r.countInNetwork(rest[:min(len(rest), r.networkLeft)])
		} else {
			more = r.skipOrEnter(rest)
		}
	}
	switch {
	case r.arcs > r.limits.MaxArcs:
		return r.limits.tooManyArcs()
	case r.nodes > r.limits.MaxNodes:
		return r.limits.tooManyNodes()
	}
	return nil
}

func (r *rawRequest) countInNetwork(network []byte) (finished bool) {
	fields := wire.Reader{Rest: network}
	for fields.Next() {
		switch fields.Tag {
		case wire.NetworkNodes:
			r.nodes++
		case wire.NetworkArcs:
			r.arcs++
		}
	}
	passed := len(network) - len(fields.Rest)
	r.counted, r.networkLeft = r.counted+passed, r.networkLeft-passed
	return r.networkLeft == 0
}

// skipOrEnter passes one field of the request, or only its tag and length if it is the network.
func (r *rawRequest) skipOrEnter(request []byte) (moved bool) {
	if tag, tagBytes := protowire.ConsumeVarint(request); wire.Tag(tag) == wire.RequestNetwork {
		length, lengthBytes := protowire.ConsumeVarint(request[tagBytes:])
		if lengthBytes < 0 {
			return false
		}
		r.counted, r.networkLeft = r.counted+tagBytes+lengthBytes, int(min(length, uint64(r.limits.MaxRequestBytes)))
		return true
	}
	fields := wire.Reader{Rest: request}
	moved = fields.Next()
	r.counted += len(request) - len(fields.Rest)
	return moved
}
