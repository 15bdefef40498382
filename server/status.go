package server

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"google.golang.org/genproto/googleapis/rpc/errdetails"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/protoadapt"
	"google.golang.org/protobuf/types/known/durationpb"

	"github.com/balflow/balflow/solver"
)

const (
	errorDomain = "balflow"
	// maxErrorBytes keeps a status under 4 KiB, though its message travels once in percent-encoding and twice in base64.
	maxErrorBytes = 600
)

// A failure is an error of the API. gRPC sends it as its GRPCStatus.
type failure struct {
	code       codes.Code
	reason     string
	field      string
	message    string
	retryDelay time.Duration
}

var (
	errShuttingDown = fail(codes.Unavailable, "SHUTTING_DOWN", "the server is shutting down")
	errInternal     = fail(codes.Internal, "INTERNAL", "the server failed; its log has the cause")
	errMalformed    = fail(codes.InvalidArgument, "MALFORMED_REQUEST", "the request is not valid protobuf, or its text is not UTF-8")
)

func fail(code codes.Code, reason, format string, args ...any) *failure {
	return &failure{code: code, reason: reason, message: fmt.Sprintf(format, args...)}
}

func badInput(reason, field, format string, args ...any) *failure {
	f := fail(codes.InvalidArgument, reason, format, args...)
	f.field = field
	return f
}

func (f *failure) Error() string { return f.message }

func (f *failure) GRPCStatus() *status.Status {
	message := shorten(f.message)
	details := []protoadapt.MessageV1{&errdetails.ErrorInfo{Domain: errorDomain, Reason: f.reason}}
	if f.field != "" {
		violation := &errdetails.BadRequest_FieldViolation{Field: f.field, Description: message}
		details = append(details, &errdetails.BadRequest{FieldViolations: []*errdetails.BadRequest_FieldViolation{violation}})
	}
	if f.retryDelay > 0 {
		details = append(details, &errdetails.RetryInfo{RetryDelay: durationpb.New(f.retryDelay)})
	}
	plain := status.New(f.code, message)
	if detailed, err := plain.WithDetails(details...); err == nil {
		return detailed
	}
	return plain
}

// shorten drops the middle of a long message, since its start names the cause and its end the way out.
func shorten(message string) string {
	if len(message) > maxErrorBytes {
		message = message[:maxErrorBytes/2] + "..." + message[len(message)-maxErrorBytes/2:]
	}
	return strings.ToValidUTF8(message, "")
}

// statusError is the one place where errors become statuses. It logs an unexpected error and hides it from the client.
func (s *Server) statusError(ctx context.Context, err error) error {
	if _, ok := status.FromError(err); ok { // nil, a failure, or gRPC's own
		return err
	}
	if input, ok := errors.AsType[*solver.InputError](err); ok {
		return badInput(input.Reason, input.Field, "%s", input.Message)
	}
	if limit, ok := errors.AsType[*solver.LimitError](err); ok {
		return fail(codes.ResourceExhausted, limit.Reason, "%s", limit.Message)
	}
	if errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded) {
		return status.FromContextError(err).Err()
	}
	s.logger.ErrorContext(ctx, "internal error", "error", err)
	return errInternal
}

// reasonOf returns the reason of a failure, or "" for any other error.
func reasonOf(err error) string {
	if f, ok := errors.AsType[*failure](err); ok {
		return f.reason
	}
	return ""
}
