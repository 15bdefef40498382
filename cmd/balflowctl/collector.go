package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"sync/atomic"
)

// Most of the heap is the network, which is slow to scan, so collecting early costs much and frees little. The heap
// may grow to freeHeapBytes with no collection at all, which is enough to read and send a million arcs. A large one
// may grow by leastGrowthPercent between collections, which is less than Go's default.
const (
	batchFreeHeapBytes = 48 << 20 // a batch's jobs leave garbage, which is cheaper to reuse than fresh pages are
	freeHeapBytes      = 384 << 20
	leastGrowthPercent = 50
	// The runtime starts no collection below this size × the percentage / 100.
	smallestHeapBytes = 4 << 20
)

// collectSooner puts batchFreeHeapBytes in the place of freeHeapBytes.
var collectSooner atomic.Bool

// tuneCollector paces the garbage collector, unless the user has.
func tuneCollector() {
	if os.Getenv("GOGC") == "" {
		paceCollector(0)
	}
}

// paceCollector sets the pace for a live heap of this size, and runs again after the next collection.
func paceCollector(liveBytes uint64) {
	debug.SetGCPercent(growthPercent(liveBytes))
	runtime.AddCleanup(new(*byte), func(struct{}) {
		live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
		metrics.Read(live)
		paceCollector(live[0].Value.Uint64())
	}, struct{}{})
}

func growthPercent(liveBytes uint64) int {
	free := uint64(freeHeapBytes)
	if collectSooner.Load() {
		free = batchFreeHeapBytes
	}
	return max(leastGrowthPercent, int(100*free/max(liveBytes, smallestHeapBytes))-100)
}
