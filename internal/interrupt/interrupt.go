// Package interrupt lets Ctrl-C end the wait for work that cannot be cancelled, such as reading a pipe.
package interrupt

import "context"

// Await returns what work does, or leaves it running and returns the context's error.
func Await[Value any](ctx context.Context, work func() (Value, error)) (Value, error) {
	var value, none Value
	if err := ctx.Err(); err != nil {
		return none, err
	}
	done := make(chan error, 1)
	go func() {
		var err error
		value, err = work()
		done <- err
	}()
	select {
	case err := <-done:
		// Ctrl-C also ends the program that feeds a pipe, which makes the input look cut short.
		if err != nil && ctx.Err() != nil {
			return none, ctx.Err()
		}
		return value, err
	case <-ctx.Done():
		return none, ctx.Err()
	}
}
