package collector

import (
	"runtime"
	"runtime/metrics"
	"testing"

	"github.com/balflow/balflow/internal/fixtures"
)

func TestPaceFollowsTheLiveHeap(t *testing.T) {
	awaitPercent := func(want uint64) {
		fixtures.Await(t, "the pace", func() bool {
			runtime.GC()
			percent := []metrics.Sample{{Name: "/gc/gogc:percent"}}
			metrics.Read(percent)
			return percent[0].Value.Uint64() == want
		})
	}
	t.Setenv("GOGC", "")
	Pace(32 << 20)
	awaitPercent(700)
	network := make([]byte, 64<<20)
	awaitPercent(30)
	runtime.KeepAlive(network)
	awaitPercent(700)
	Pace(16 << 20)
	awaitPercent(300)
}
