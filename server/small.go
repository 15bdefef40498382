package server

// gRPC has one limit on the size of requests for a whole server. It has to be large for Solve, whose calls are
// authenticated and few at a time. Health checks are neither, so their requests, and the others that take no
// slot, are read here under a small limit.

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"io"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/encoding"
	"google.golang.org/grpc/mem"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"

	balflowv1 "github.com/balflow/balflow/gen/balflow/v1"
)

const maxSmallRequestBytes = 16 << 10

var errSmallRequestTooLarge = fail(codes.ResourceExhausted, "REQUEST_TOO_LARGE", "a request to this method has at most %d bytes", maxSmallRequestBytes)

// A frameReader is what grpc-go's transport stream offers beyond grpc.ServerTransportStream. That is not a
// promised API: without it gRPC's own limit applies, and TestSmallMethodsRefuseLargeRequests fails.
type frameReader interface {
	ReadMessageHeader(header []byte) error
	Read(n int) (mem.BufferSlice, error)
	RecvCompress() string
}

// receiveSmall stands in for recvMsg.
func receiveSmall(ctx context.Context, recvMsg func(any) error, message any) error {
	frames, ok := grpc.ServerTransportStreamFromContext(ctx).(frameReader)
	if !ok {
		return recvMsg(message)
	}
	request, err := readSmall(frames)
	if _, isStatus := status.FromError(err); !isStatus && !errors.Is(err, io.EOF) {
		return errMalformed
	}
	if err == nil && proto.Unmarshal(request, message.(proto.Message)) != nil {
		return errMalformed
	}
	return err
}

func readSmall(frames frameReader) ([]byte, error) {
	var header [5]byte // whether the message is compressed, and its length
	if err := frames.ReadMessageHeader(header[:]); err != nil {
		return nil, err
	}
	length := binary.BigEndian.Uint32(header[1:])
	if length > maxSmallRequestBytes {
		return nil, errSmallRequestTooLarge
	}
	data, err := frames.Read(int(length))
	if err != nil {
		return nil, err
	}
	defer data.Free()
	if header[0] == 0 {
		return data.Materialize(), nil
	}
	return decompressSmall(encoding.GetCompressor(frames.RecvCompress()), data.Materialize())
}

func decompressSmall(compressor encoding.Compressor, compressed []byte) ([]byte, error) {
	if compressor == nil {
		return nil, errMalformed
	}
	plain, err := compressor.Decompress(bytes.NewReader(compressed))
	if err != nil {
		return nil, errMalformed
	}
	request, err := io.ReadAll(io.LimitReader(plain, maxSmallRequestBytes+1))
	if len(request) > maxSmallRequestBytes {
		return nil, errSmallRequestTooLarge
	}
	return request, err
}

// withSmallRequests returns a generated service whose unary methods use receiveSmall.
func withSmallRequests(service grpc.ServiceDesc) *grpc.ServiceDesc {
	generated := service.Methods
	service.Methods = nil
	for _, method := range generated {
		handle := method.Handler
		method.Handler = func(server any, ctx context.Context, recvMsg func(any) error, intercept grpc.UnaryServerInterceptor) (any, error) {
			return handle(server, ctx, func(message any) error { return receiveSmall(ctx, recvMsg, message) }, intercept)
		}
		service.Methods = append(service.Methods, method)
	}
	return &service
}

// limitSmallStreams is an interceptor that makes every stream but Solve use receiveSmall.
func limitSmallStreams(server any, stream grpc.ServerStream, info *grpc.StreamServerInfo, handle grpc.StreamHandler) error {
	if info.FullMethod != balflowv1.SolverService_Solve_FullMethodName {
		stream = smallStream{stream}
	}
	return handle(server, stream)
}

type smallStream struct{ grpc.ServerStream }

func (s smallStream) RecvMsg(message any) error {
	return receiveSmall(s.Context(), s.ServerStream.RecvMsg, message)
}
