//go:build !linux

package formats

func preferHugePages[T any]([]T) {}
