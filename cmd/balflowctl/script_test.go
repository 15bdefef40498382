package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

// TestMain puts this test binary on the PATH as balflowctl, which runs the real main.
func TestMain(m *testing.M) {
	if filepath.Base(os.Args[0]) != "balflowctl" {
		for _, variable := range os.Environ() {
			if name, _, _ := strings.Cut(variable, "="); strings.HasPrefix(name, "BALFLOW_") {
				os.Unsetenv(name)
			}
		}
	}
	testscript.Main(m, map[string]func(){"balflowctl": main})
}

// TestScripts runs testdata/script, where $EXAMPLES and $SAVED are folders and there are three more commands:
//
//	exits CODE ARGS...    runs balflowctl, which must exit with that code
//	daemon ARGS...        starts balflowd for the rest of the script, and sets $ADDR
//	edit FILE OLD NEW     replaces the first match of a regular expression; $1 is its first group
func TestScripts(t *testing.T) {
	t.Parallel()
	program := buildBalflowd(t)
	testscript.Run(t, testscript.Params{
		Dir:           "testdata/script",
		UpdateScripts: os.Getenv("UPDATE_SCRIPTS") != "",
		Setup: func(env *testscript.Env) error {
			here, err := os.Getwd()
			env.Setenv("EXAMPLES", filepath.Join(here, "..", "..", "examples", "networks"))
			env.Setenv("SAVED", filepath.Join(here, "testdata", "saved"))
			env.Setenv("GORACE", "atexit_sleep_ms=0")
			return err
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"exits": scriptExits,
			"edit":  scriptEdit,
			"daemon": func(ts *testscript.TestScript, _ bool, args []string) {
				addr, stop, err := startBalflowd(program, ts.MkAbs("."), args...)
				ts.Check(err)
				ts.Defer(stop)
				ts.Setenv("ADDR", addr)
			},
		},
	})
}

func scriptExits(ts *testscript.TestScript, _ bool, args []string) {
	code, err := 0, ts.Exec("balflowctl", args[1:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		code, err = exit.ExitCode(), nil
	}
	ts.Check(err)
	if strconv.Itoa(code) != args[0] {
		ts.Fatalf("the exit code is %d, want %s", code, args[0])
	}
}

func scriptEdit(ts *testscript.TestScript, _ bool, args []string) {
	text := ts.ReadFile(args[0])
	old := regexp.MustCompile(args[1])
	match := old.FindStringSubmatchIndex(text)
	if match == nil {
		ts.Fatalf("%s has no %s", args[0], args[1])
	}
	edited := old.ExpandString([]byte(text[:match[0]]), args[2], text, match)
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), append(edited, text[match[1]:]...), 0o666))
}

func buildBalflowd(t *testing.T) string {
	program := filepath.Join(t.TempDir(), "balflowd")
	if output, err := exec.Command("go", "build", "-o", program, "../balflowd").CombinedOutput(); err != nil {
		t.Fatalf("building balflowd: %v\n%s", err, output)
	}
	return program
}

// startBalflowd runs a daemon on a free loopback port.
func startBalflowd(program, dir string, args ...string) (addr string, stop func(), err error) {
	cmd := exec.Command(program, append([]string{"--listen", "127.0.0.1:0"}, args...)...)
	cmd.Dir = dir
	log, err := cmd.StderrPipe()
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		return "", nil, err
	}
	stop = func() {
		_ = cmd.Process.Kill()
		_ = cmd.Wait()
	}
	line, _ := bufio.NewReader(log).ReadString('\n')
	if addr = regexp.MustCompile(`127\.0\.0\.1:\d+`).FindString(line); addr == "" {
		stop()
		return "", nil, fmt.Errorf("balflowd did not start: %s", line)
	}
	go io.Copy(io.Discard, log) //nolint:errcheck // it ends with the daemon
	return addr, stop, nil
}

// A ctlRun is what one run of the program gave.
type ctlRun struct {
	code           int
	stdout, stderr string
}

func runCtl(t *testing.T, stdin string, args ...string) ctlRun {
	var stdout, stderr strings.Builder
	code := run(t.Context(), args, strings.NewReader(stdin), &stdout, &stderr)
	return ctlRun{code, stdout.String(), stderr.String()}
}

func (r ctlRun) mustExit(t *testing.T, code int) ctlRun {
	t.Helper()
	if r.code != code {
		t.Fatalf("the exit code is %d, want %d\n%.2000s\n%.2000s", r.code, code, r.stderr, r.stdout)
	}
	return r
}
