package main

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

const viewedNetwork = `{"nodes": [{"id": "a\u001b[2J", "supply": 3}, {"id": "c", "supply": -3}],
	"arcs": [{"tail": "a\u001b[2J", "head": "b", "capacity": 2}, {"tail": "b", "head": "c", "capacity": 4}]}`

func solveForViews(t *testing.T, stdin string, args ...string) (code int, stdout, stderr string) {
	t.Helper()
	var out, errs bytes.Buffer
	code = run(t.Context(), append([]string{"solve"}, args...), strings.NewReader(stdin), &out, &errs)
	return code, out.String(), errs.String()
}

func TestProgressStylesOffATerminal(t *testing.T) {
	const warning = "warning: "
	for style, want := range map[string]string{
		"auto": "iteration 0: ratio 1.5", "plain": `a\x1b[2J`, "tty": `a\x1b[2J → b`, "none": warning,
	} {
		surplus := strings.Replace(viewedNetwork, `"supply": 3`, `"supply": 6`, 1)
		code, _, stderr := solveForViews(t, surplus, "-", "--progress", style, "--balance", "scale-supply")
		if code != exitOK || !strings.Contains(stderr, want) || strings.Count(stderr, warning) != 1 || strings.Contains(stderr, "\x1b") {
			t.Errorf("--progress %s: exit %d and %q", style, code, stderr)
		}
	}
}

func TestReportFile(t *testing.T) {
	folder := t.TempDir()
	network, page := filepath.Join(folder, "network.json"), filepath.Join(folder, "report.html")
	if err := os.WriteFile(network, []byte(viewedNetwork), 0o600); err != nil {
		t.Fatal(err)
	}
	refuse := func() {
		t.Helper()
		unbalanced := strings.Replace(viewedNetwork, "-3", "-4", 1)
		if code, _, stderr := solveForViews(t, unbalanced, "-", "--report", page); code != exitUsage {
			t.Fatalf("exit %d: %s", code, stderr)
		}
	}

	refuse()
	if _, err := os.Stat(page); err == nil {
		t.Error("a refused network left a file")
	}
	if code, _, stderr := solveForViews(t, "", network, "--report", page); code != exitOK {
		t.Fatalf("exit %d: %s", code, stderr)
	}
	refuse()
	if text, _ := os.ReadFile(page); !bytes.Contains(text, []byte("<h1>network")) {
		t.Error("the report is missing, or a refused network replaced it")
	}

	for path, want := range map[string]string{
		network: "that is an input file", folder: "that is a folder", "-": "name a file",
		filepath.Join(folder, "missing", "report.html"): "--report " + folder,
	} {
		code, stdout, stderr := solveForViews(t, "", network, "--report", path)
		if code != exitUsage || stdout != "" || !strings.Contains(stderr, want) {
			t.Errorf("--report %s: exit %d and %q", path, code, stderr)
		}
	}
}

func TestUnwrittenReportDoesNotCostTheAnswer(t *testing.T) {
	if _, err := os.Stat("/dev/full"); err != nil {
		t.Skip("needs /dev/full")
	}
	code, stdout, stderr := solveForViews(t, viewedNetwork, "-", "--report", "/dev/full")
	if code != exitFailure || !strings.Contains(stdout, "Overloaded") || !strings.Contains(stderr, "no space left") {
		t.Errorf("exit %d, %q and %q", code, stdout, stderr)
	}
}

func TestPlainProgressListsEveryIterationOfASmallSolve(t *testing.T) {
	const arcs = 200
	path := fmt.Sprintf("p min %d %d\nn 1 1\nn %d -1\n", arcs+1, arcs, arcs+1)
	for i := 1; i <= arcs; i++ {
		path += fmt.Sprintf("a %d %d 0 %d 0\n", i, i+1, i)
	}
	if _, _, stderr := solveForViews(t, path, "-", "--progress", "plain"); strings.Count(stderr, "\niteration ") != arcs {
		t.Errorf("the log is:\n%s", stderr)
	}
}
