package main

import (
	"errors"
	"fmt"

	"google.golang.org/grpc/codes"

	"github.com/balflow/balflow/client"
	"github.com/balflow/balflow/internal/formats"
)

const (
	exitOK          = 0
	exitFailure     = 1
	exitUsage       = 2
	exitFatalCut    = 3
	exitNo          = 4
	exitUnavailable = 5
	exitStopped     = 6
	exitInterrupted = 130
)

// An exitError ends a command with a chosen code. Its message is empty where the output has said it all.
type exitError struct {
	code    int
	message string
}

func (e *exitError) Error() string { return e.message }

func exitf(code int, format string, args ...any) error {
	return &exitError{code, fmt.Sprintf(format, args...)}
}

// exitCode is the one place where a command's error becomes an exit code.
func exitCode(err error) int {
	if exit, ok := errors.AsType[*exitError](err); ok {
		return exit.code
	}
	if _, ok := errors.AsType[*formats.Error](err); ok {
		return exitUsage
	}
	call, ok := errors.AsType[*client.Error](err)
	if !ok {
		return exitFailure
	}
	if call.Retryable() {
		return exitUnavailable
	}
	// Its code, DEADLINE_EXCEEDED, also ends a slow upload and a stalled stream, after which nothing is printed.
	if call.Reason == "TIME_LIMIT" {
		return exitStopped
	}
	switch call.Code {
	case codes.InvalidArgument, codes.ResourceExhausted:
		return exitUsage
	case codes.Unauthenticated, codes.PermissionDenied, codes.Unimplemented:
		return exitUnavailable
	default:
		return exitFailure
	}
}
