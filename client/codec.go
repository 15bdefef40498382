package client

import (
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/encoding"
	protocodec "google.golang.org/grpc/encoding/proto"
	"google.golang.org/grpc/mem"
	"google.golang.org/protobuf/proto"
)

// An encodedRequest is a request in protobuf's wire format.
type encodedRequest []byte

// encodeRequest runs ahead of the call, because gRPC would report text that is not UTF-8 as an internal error.
func encodeRequest(request proto.Message) (encodedRequest, error) {
	encoded, err := proto.Marshal(request)
	if err != nil {
		return nil, &Error{Code: codes.InvalidArgument, Reason: "MALFORMED_REQUEST", Message: "the request cannot be encoded: " + err.Error()}
	}
	return encoded, nil
}

// codec is gRPC's protobuf codec for requests that are already encoded.
type codec struct{}

var standardCodec = encoding.GetCodecV2(protocodec.Name)

func (codec) Name() string { return protocodec.Name }

func (codec) Marshal(message any) (mem.BufferSlice, error) {
	if encoded, ok := message.(encodedRequest); ok {
		return mem.BufferSlice{mem.SliceBuffer(encoded)}, nil
	}
	return standardCodec.Marshal(message)
}

func (codec) Unmarshal(data mem.BufferSlice, message any) error {
	return standardCodec.Unmarshal(data, message)
}
