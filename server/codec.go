package server

import (
	"google.golang.org/grpc/encoding"
	_ "google.golang.org/grpc/encoding/gzip" // clients may compress
	protocodec "google.golang.org/grpc/encoding/proto"
	"google.golang.org/grpc/mem"
)

// A rawMessage is a message in protobuf's wire format.
type rawMessage []byte

// codec is gRPC's protobuf codec, except that it copies a *rawMessage and a *rawRequest as they are.
type codec struct{}

var standardCodec = encoding.GetCodecV2(protocodec.Name)

func (codec) Name() string { return protocodec.Name }

func (codec) Marshal(message any) (mem.BufferSlice, error) {
	if raw, ok := message.(*rawMessage); ok {
		return mem.BufferSlice{mem.Copy(*raw, mem.DefaultBufferPool())}, nil
	}
	return standardCodec.Marshal(message)
}

func (codec) Unmarshal(data mem.BufferSlice, message any) error {
	if raw, ok := message.(*rawRequest); ok {
		raw.bytes = data.Materialize()
		return nil
	}
	return standardCodec.Unmarshal(data, message)
}
