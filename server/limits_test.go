package server

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"io"
	"math"
	"runtime"
	"strings"
	"testing"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	healthpb "google.golang.org/grpc/health/grpc_health_v1"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/known/durationpb"

	balflowv1 "github.com/balflow/balflow/gen/balflow/v1"
	"github.com/balflow/balflow/internal/fixtures"
	"github.com/balflow/balflow/internal/version"
	"github.com/balflow/balflow/internal/wire"
)

var compressions = []grpc.CallOption{grpc.EmptyCallOption{}, grpc.UseCompressor("gzip")}

func TestInfoStatesTheLimits(t *testing.T) {
	info, err := start(t, Config{}).stub.GetInfo(t.Context(), &balflowv1.GetInfoRequest{})
	must(t, err)
	want := &balflowv1.GetInfoResponse{Version: version.Version, Limits: &balflowv1.Limits{
		MaxRequestBytes: 512 << 20, MaxNodes: 5e6, MaxArcs: 5e6, MaxIdBytes: 1024, MaxNumberBytes: 1024, MaxFractionBits: 16384,
		MaxSolveTime: durationpb.New(time.Hour), MaxSolves: int32(runtime.GOMAXPROCS(0)), MaxQueue: 256,
	}}
	if !proto.Equal(info, want) {
		t.Errorf("got %v, want %v", info, want)
	}
}

func TestSizeLimitsAreExact(t *testing.T) {
	request := fixtures.Grid(4, 1)
	request.Network.Arcs = append(request.Network.Arcs, fixtures.Arc("0", "only an arc names this", 1))
	request.Network.Name = strings.Repeat("n", 200_000)
	for reason, set := range map[string]func(l *Limits, short int){
		"TOO_MANY_ARCS":     func(l *Limits, short int) { l.MaxArcs = 49 - short },
		"TOO_MANY_NODES":    func(l *Limits, short int) { l.MaxNodes = 17 - short },
		"REQUEST_TOO_LARGE": func(l *Limits, short int) { l.MaxRequestBytes = proto.Size(request) - short },
	} {
		enough, tooLittle := start(t, limited(func(l *Limits) { set(l, 0) })), start(t, limited(func(l *Limits) { set(l, 1) }))
		for _, method := range slotMethods {
			for _, compression := range compressions {
				must(t, statusOf(enough.call(method, request, compression)))
				wantFailure(t, statusOf(tooLittle.call(method, request, compression)), codes.ResourceExhausted, reason)
			}
		}
	}
}

func frame(compressed byte, length int) io.Reader {
	return bytes.NewReader(binary.BigEndian.AppendUint32([]byte{compressed}, uint32(length)))
}

func gzipped(t *testing.T, plain []byte) []byte {
	var compressed bytes.Buffer
	writer := gzip.NewWriter(&compressed)
	_, err := writer.Write(plain)
	must(t, err)
	must(t, writer.Close())
	return compressed.Bytes()
}

func TestCountlessEmptyElementsAreRefusedUnexpanded(t *testing.T) {
	const millions, requestBytes = 200, 200 * 2e6
	d := start(t, limited(func(l *Limits) { l.MaxArcs, l.MaxNodes = 500_000, 500_000 }))
	for tag, flag := range map[byte]string{byte(wire.NetworkArcs): "--max-arcs", byte(wire.NetworkNodes): "--max-nodes"} {
		head, million := binary.AppendUvarint([]byte{byte(wire.RequestNetwork)}, requestBytes), bytes.Repeat([]byte{tag, 0}, 1e6)
		for compressed, pieces := range [][2][]byte{{head, million}, {gzipped(t, head), gzipped(t, million)}} {
			for _, method := range slotMethods {
				body := []io.Reader{frame(byte(compressed), len(pieces[0])+millions*len(pieces[1])), bytes.NewReader(pieces[0])}
				for range millions {
					body = append(body, bytes.NewReader(pieces[1]))
				}
				var before, after runtime.MemStats
				runtime.ReadMemStats(&before)
				code, message := d.post(method, "gzip", io.MultiReader(body...))
				runtime.ReadMemStats(&after)
				if allocated := after.TotalAlloc - before.TotalAlloc; code != "8" || !strings.Contains(message, flag) || allocated > requestBytes/20 {
					t.Errorf("%s, compressed %d: got %s %q after allocating %d bytes", method, compressed, code, message, allocated)
				}
			}
		}
	}
}

func TestBrokenFramingIsMalformed(t *testing.T) {
	d := start(t, Config{})
	plain := encode(t, fixtures.TwoRoutes())
	compressed := gzipped(t, plain)
	framed := func(flag byte, length int, body []byte) io.Reader {
		return io.MultiReader(frame(flag, length), bytes.NewReader(body))
	}
	for _, method := range slotMethods {
		for name, body := range map[string]io.Reader{
			"no message":     strings.NewReader(""),
			"half a header":  strings.NewReader("\x00\x00"),
			"short message":  framed(0, len(plain)+1, plain),
			"two messages":   io.MultiReader(framed(0, len(plain), plain), framed(0, len(plain), plain)),
			"not gzip":       framed(1, len(plain), plain),
			"empty gzip":     framed(1, 0, nil),
			"truncated gzip": framed(1, len(compressed)-4, compressed[:len(compressed)-4]),
		} {
			if code, message := d.post(method, "gzip", body); code != "3" {
				t.Errorf("%s, %s: got %q %s", method, name, code, message)
			}
		}
	}
}

func TestSmallMethodsRefuseLargeRequests(t *testing.T) {
	d := start(t, Config{})
	large := &healthpb.HealthCheckRequest{Service: strings.Repeat("x", maxSmallRequestBytes)}
	for _, method := range append([]string{healthpb.Health_Check_FullMethodName, healthpb.Health_Watch_FullMethodName}, tokenMethods[2:]...) {
		for _, compression := range compressions {
			wantFailure(t, statusOf(d.call(method, large, compression)), codes.ResourceExhausted, "REQUEST_TOO_LARGE")
		}
	}
	_, err := healthpb.NewHealthClient(d.conn).Check(t.Context(), &healthpb.HealthCheckRequest{}, grpc.UseCompressor("gzip"))
	must(t, err)
}

func TestFractionLimit(t *testing.T) {
	request := fixtures.TwoRoutes()
	request.Options = &balflowv1.SolveOptions{Exact: true}
	request.Network.Nodes = []*balflowv1.Node{
		{Id: "well", ExactSupply: "1/" + strings.Repeat("7", 100)}, {Id: "town", ExactSupply: "-1/" + strings.Repeat("7", 100)},
	}
	must(t, statusOf(start(t, Config{}).call(solveMethod, request)))
	d := start(t, limited(func(l *Limits) { l.MaxFractionBits = 256 }))
	wantFailure(t, statusOf(d.call(solveMethod, request)), codes.ResourceExhausted, "FRACTION_TOO_LARGE")
}

func TestShorterTimeLimitHolds(t *testing.T) {
	for _, c := range []struct{ server, request time.Duration }{{1, 0}, {1, time.Hour}, {time.Hour, 1}, {0, 1}} {
		config, limit := limited(func(l *Limits) { l.MaxSolveTime = c.server }), durationpb.New(c.request)
		request := fixtures.Grid(10, 1)
		request.Options = &balflowv1.SolveOptions{TimeLimit: limit}
		responses := start(t, config).solve(request)
		if result := responses[len(responses)-1].GetResult(); result.GetStopReason() != balflowv1.StopReason_STOP_REASON_TIME_LIMIT {
			t.Errorf("%+v: got %v", c, result)
		}
		_, err := start(t, config, heldUntil(nil)).stub.Check(t.Context(), &balflowv1.CheckRequest{Network: request.Network, TimeLimit: limit})
		wantFailure(t, err, codes.DeadlineExceeded, "TIME_LIMIT")
	}
}

func TestNewRefusesBadSettings(t *testing.T) {
	for want, config := range map[string]Config{
		"max-solves":        limited(func(l *Limits) { l.MaxSolves = 0 }),
		"max-queue":         limited(func(l *Limits) { l.MaxQueue = -1 }),
		"max-fraction-bits": limited(func(l *Limits) { l.MaxFractionBits = math.MaxInt32 }),
		"max-stall-time":    limited(func(l *Limits) { l.MaxStallTime = -1 }),
		"token":             {Tokens: []string{""}},
	} {
		if _, err := New(config); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error about %s", err, want)
		}
	}
}
