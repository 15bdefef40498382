package client

import (
	"errors"
	"io"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/encoding"
	protocodec "google.golang.org/grpc/encoding/proto"
	"google.golang.org/grpc/mem"
	"google.golang.org/protobuf/proto"

	balflowv1 "github.com/balflow/balflow/gen/balflow/v1"
)

// codec is gRPC's protobuf codec for requests that are already encoded, and for a *receiver.
type codec struct{}

var standardCodec = encoding.GetCodecV2(protocodec.Name)

func (codec) Name() string { return protocodec.Name }

func (codec) Marshal(message any) (mem.BufferSlice, error) {
	if encoded, ok := message.(encodedRequest); ok {
		return mem.BufferSlice(encoded), nil
	}
	return standardCodec.Marshal(message)
}

func (codec) Unmarshal(data mem.BufferSlice, message any) error {
	r, ok := message.(*receiver)
	if !ok {
		return standardCodec.Unmarshal(data, message)
	}
	r.encoded = r.encoded[:0]
	for _, piece := range data {
		r.encoded = append(r.encoded, piece.ReadOnlyData()...)
	}
	if r.response = r.iterations.decode(r.encoded); r.response != nil {
		return nil
	}
	r.response = new(balflowv1.SolveResponse)
	return proto.Unmarshal(r.encoded, r.response)
}

// A receiver reads the messages of one stream.
type receiver struct {
	stream     grpc.ClientStream
	iterations iterationDecoder
	encoded    []byte
	response   *balflowv1.SolveResponse // set by the codec
}

func (r *receiver) next() (*balflowv1.SolveResponse, error) {
	err := r.stream.RecvMsg(r)
	if errors.Is(err, io.EOF) {
		return nil, &Error{Code: codes.Unavailable, Reason: reasonIncomplete, Message: "the stream ended without a result"}
	}
	return r.response, err
}
