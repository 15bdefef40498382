package main

import (
	"bufio"
	"io"
	"net"
	"net/http"
	"os"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"go.uber.org/goleak"

	"github.com/balflow/balflow/client"
	"github.com/balflow/balflow/internal/fixtures"
)

// beDaemon is set where the tests' own program runs as balflowd.
const beDaemon = "TEST_AS_BALFLOWD"

func TestMain(m *testing.M) {
	if os.Getenv(beDaemon) != "" {
		main()
	}
	goleak.VerifyTestMain(m)
}

var must = fixtures.Must

// A process is a real balflowd on a free loopback port.
type process struct {
	t       *testing.T
	command *exec.Cmd
	log     fixtures.Log
	addr    string
	exited  chan struct{}
}

func start(t *testing.T, args ...string) *process {
	t.Helper()
	p := &process{t: t, exited: make(chan struct{})}
	p.command = exec.CommandContext(t.Context(), os.Args[0], append([]string{"--listen", "127.0.0.1:0"}, args...)...)
	p.command.Env, p.command.Stderr = append(os.Environ(), beDaemon+"=1", "GORACE=atexit_sleep_ms=0"), &p.log
	must(t, p.command.Start())
	go func() {
		_ = p.command.Wait() // exitCode tells
		close(p.exited)
	}()
	t.Cleanup(func() { <-p.exited })
	p.addr = p.awaitLog(`msg=listening address=(\S+)`)
	return p
}

// awaitLog returns the last group of the pattern's first match in the log.
func (p *process) awaitLog(pattern string) string {
	p.t.Helper()
	var match []string
	expression := regexp.MustCompile(pattern)
	fixtures.Await(p.t, pattern, func() bool {
		log := p.log.String()
		if strings.HasPrefix(log, "balflowd:") {
			p.t.Fatal(log)
		}
		match = expression.FindStringSubmatch(log)
		return match != nil
	})
	return match[len(match)-1]
}

func (p *process) signal(signal os.Signal) { must(p.t, p.command.Process.Signal(signal)) }

func (p *process) exitCode() int {
	<-p.exited
	return p.command.ProcessState.ExitCode()
}

func (p *process) client(options client.Options) *client.Client {
	c, err := client.Dial(p.addr, options)
	must(p.t, err)
	p.t.Cleanup(func() { c.Close() })
	return c
}

func (p *process) solve(options client.Options) error {
	_, err := p.client(options).Solve(p.t.Context(), fixtures.TwoRoutes())
	return err
}

// metrics needs --metrics-listen.
func (p *process) metrics() map[string]float64 {
	p.t.Helper()
	browser := http.Client{Transport: &http.Transport{DisableKeepAlives: true}}
	response, err := browser.Get("http://" + p.awaitLog(`msg="serving metrics" address=(\S+)`) + "/metrics")
	must(p.t, err)
	defer response.Body.Close()
	values := map[string]float64{}
	for lines := bufio.NewScanner(response.Body); lines.Scan(); {
		name, value, _ := strings.Cut(lines.Text(), " ")
		values[name], _ = strconv.ParseFloat(value, 64)
	}
	return values
}

// runBriefly runs a command line that is expected to end without serving.
func runBriefly(args ...string) (exitCode int, output string) {
	var log fixtures.Log
	stop := make(chan os.Signal)
	close(stop)
	return run(append([]string{"--listen", "127.0.0.1:0"}, args...), stop, &log, &log), log.String()
}

// A deafConn stops reading once it has had some bytes, as a client that is frozen or cut off does.
type deafConn struct {
	net.Conn
	hears io.Reader
	deaf  func()
}

func (c deafConn) Read(p []byte) (int, error) {
	n, err := c.hears.Read(p)
	if err != nil {
		c.deaf()
	}
	return n, err
}
