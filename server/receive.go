package server

// Requests are read here and not by gRPC, for two reasons. gRPC holds a whole request, decompressed, before
// anything can look at it. And it has one limit on size for a whole server, which must be large for Solve, whose
// calls are authenticated and few at a time, while health checks are neither.

import (
	"bufio"
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"io"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/encoding"
	"google.golang.org/grpc/mem"
	"google.golang.org/protobuf/proto"
)

const (
	// maxSmallRequestBytes is the limit of the methods that take no slot.
	maxSmallRequestBytes = 16 << 10
	// readBytes is the most that is asked of the transport at once. Each such read waits for a round trip.
	readBytes = 4 << 20
	// A request's buffer grows by this factor, so that its size follows what has arrived and not what is claimed.
	bufferGrowth = 4
)

// A frameReader is what grpc-go's transport stream offers beyond grpc.ServerTransportStream. That is not a
// promised API: without it gRPC reads the requests after all, and the tests of the limits fail.
type frameReader interface {
	ReadMessageHeader(header []byte) error
	Read(n int) (mem.BufferSlice, error)
	RecvCompress() string
}

// guarded returns what stands in for a call's recvMsg. It reads a *rawRequest, or a small generated message.
func guarded(ctx context.Context, recvMsg func(any) error) func(any) error {
	frames, ok := grpc.ServerTransportStreamFromContext(ctx).(frameReader)
	if !ok {
		return recvMsg
	}
	return func(message any) (err error) {
		if raw, ok := message.(*rawRequest); ok {
			err = readRaw(frames, raw)
		} else {
			err = readSmall(frames, message.(proto.Message))
		}
		if err == nil || reasonOf(err) != "" {
			return err
		}
		if errors.Is(err, io.EOF) { // the end of a client's stream
			return cmp.Or(ctx.Err(), io.EOF)
		}
		return cmp.Or(ctx.Err(), error(errMalformed))
	}
}

func readRaw(frames frameReader, raw *rawRequest) (err error) {
	raw.bytes, err = readMessage(frames, raw.limits.MaxRequestBytes, " (--max-request-bytes)", raw.count)
	if errors.Is(err, io.EOF) {
		return errMalformed
	}
	if err == nil && !errors.Is(frames.ReadMessageHeader(make([]byte, 1)), io.EOF) {
		return io.ErrUnexpectedEOF // a second request, or the end of the call
	}
	return err
}

func readSmall(frames frameReader, message proto.Message) error {
	request, err := readMessage(frames, maxSmallRequestBytes, " for this method", func([]byte) error { return nil })
	if err != nil {
		return err
	}
	return proto.Unmarshal(request, message)
}

// readMessage returns the next message, decompressed. It shows inspect what it has before it makes room for more.
func readMessage(frames frameReader, limit int, limitName string, inspect func([]byte) error) ([]byte, error) {
	tooLarge := func() error {
		return fail(codes.ResourceExhausted, "REQUEST_TOO_LARGE", "the request has more bytes than the server's limit of %d%s", limit, limitName)
	}
	var header [5]byte // whether the message is compressed, and its length
	if err := frames.ReadMessageHeader(header[:]); err != nil {
		return nil, err
	}
	length := int64(binary.BigEndian.Uint32(header[1:]))
	if length > int64(limit) {
		return nil, tooLarge()
	}
	body := &messageBody{frames: frames, left: int(length)}
	if header[0] == 0 {
		return readUpTo(body, length+1, inspect)
	}
	compressor := encoding.GetCompressor(frames.RecvCompress())
	if compressor == nil {
		return nil, errMalformed
	}
	plain, err := compressor.Decompress(bufio.NewReaderSize(body, min(body.left, readBytes/4)))
	if err != nil {
		return nil, io.ErrUnexpectedEOF
	}
	if pooled, ok := plain.(io.Closer); ok {
		defer pooled.Close()
	}
	message, err := readUpTo(plain, int64(limit)+1, inspect)
	if len(message) > limit {
		return nil, tooLarge()
	}
	return message, err
}

// readUpTo reads to the end of source, or until it has the most bytes allowed.
func readUpTo(source io.Reader, most int64, inspect func([]byte) error) ([]byte, error) {
	divisor := int64(1)
	for most/divisor > 64<<10 {
		divisor *= bufferGrowth
	}
	var message []byte
	for ; divisor > 0; divisor /= bufferGrowth {
		if err := inspect(message); err != nil {
			return nil, err
		}
		message = append(make([]byte, 0, most/divisor), message...)
		for len(message) < cap(message) {
			n, err := source.Read(message[len(message):cap(message)])
			if message = message[:len(message)+n]; errors.Is(err, io.EOF) {
				return message, nil
			} else if err != nil {
				return nil, err
			}
		}
	}
	return message, nil
}

// A messageBody reads the bytes of one message.
type messageBody struct {
	frames frameReader
	left   int
}

func (b *messageBody) Read(p []byte) (int, error) {
	if b.left == 0 {
		return 0, io.EOF
	}
	data, err := b.frames.Read(min(len(p), b.left, readBytes))
	if err != nil {
		return 0, io.ErrUnexpectedEOF
	}
	defer data.Free()
	b.left -= data.Len()
	return data.CopyTo(p), nil
}

// withGuardedMethods returns a generated service whose unary methods read their requests here.
func withGuardedMethods(service grpc.ServiceDesc) *grpc.ServiceDesc {
	generated := service.Methods
	service.Methods = nil
	for _, method := range generated {
		handle := method.Handler
		method.Handler = func(server any, ctx context.Context, recvMsg func(any) error, intercept grpc.UnaryServerInterceptor) (any, error) {
			return handle(server, ctx, guarded(ctx, recvMsg), intercept)
		}
		service.Methods = append(service.Methods, method)
	}
	return &service
}

// withGuardedStream is an interceptor that makes every stream read its requests here.
func withGuardedStream(server any, stream grpc.ServerStream, _ *grpc.StreamServerInfo, handle grpc.StreamHandler) error {
	return handle(server, guardedStream{stream, guarded(stream.Context(), stream.RecvMsg)})
}

type guardedStream struct {
	grpc.ServerStream
	recvMsg func(any) error
}

func (s guardedStream) RecvMsg(message any) error { return s.recvMsg(message) }
