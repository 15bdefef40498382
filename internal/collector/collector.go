// Package collector paces Go's garbage collector for the commands.
//
// The default pace suits neither end of their work. Among small solves the live heap is tiny, so a collection
// starts every few calls. In a large solve most of the heap is the network, which stays live to the end, so
// letting the heap double costs much memory.
package collector

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"sync/atomic"
)

const (
	// leastGrowthPercent is how much a large heap may grow between collections.
	leastGrowthPercent = 30
	// The runtime starts no collection below this size × the percentage / 100.
	smallestHeapBytes = 4 << 20
)

// allowance is the latest argument of Pace, or 0 before the first call.
var allowance atomic.Uint64

// Pace lets the heap grow to about freeBytes before each collection, and a larger one by 30%. A later call
// replaces the figure. It does nothing if the user has set GOGC.
func Pace(freeBytes uint64) {
	if os.Getenv("GOGC") != "" {
		return
	}
	if allowance.Swap(freeBytes) == 0 {
		paceAfterEachCollection()
	}
	pace()
}

func paceAfterEachCollection() {
	runtime.AddCleanup(new(*byte), func(struct{}) {
		pace()
		paceAfterEachCollection()
	}, struct{}{})
}

func pace() {
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	debug.SetGCPercent(growthPercent(allowance.Load(), live[0].Value.Uint64()))
}

func growthPercent(freeBytes, liveBytes uint64) int {
	return max(leastGrowthPercent, int(100*freeBytes/max(liveBytes, smallestHeapBytes))-100)
}
