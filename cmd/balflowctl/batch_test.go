package main

import (
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/balflow/balflow/internal/fixtures"
)

const haproxyConfiguration = "../../deploy/haproxy/haproxy.cfg"

// The folder in testdata was written by the first release. Never write it anew: a release that cannot resume it would
// solve its users' batches again, or misread them.
func TestBatchResumesAFolderOfFormat1(t *testing.T) {
	t.Parallel()
	const saved = "testdata/batch-format-1"
	folder := t.TempDir()
	fixtures.Must(t, os.CopyFS(folder, os.DirFS(saved)))
	out := filepath.Join(folder, "out")
	args := []string{"batch", "--manifest", filepath.Join(folder, "jobs.jsonl"), "--outages", "--out", out}

	mustContain(t, runCtl(t, "", append(args, "--shard", "1/3")...).mustExit(t, 0).stdout, "\n0 solved now")
	if diff := cmp.Diff(readText(t, saved, "shard-1-of-3.csv"), readText(t, out, "summary.csv")); diff != "" {
		t.Errorf("the shard has changed:\n%s", diff)
	}
	mustContain(t, runCtl(t, "", args...).mustExit(t, 0).stdout, "\n0 solved now, 10 kept")
	if diff := cmp.Diff(readText(t, saved, "out", "summary.csv"), readText(t, out, "summary.csv")); diff != "" {
		t.Errorf("the summary has changed:\n%s", diff)
	}
	mustHaveSameAnswers(t, filepath.Join(saved, "out"), out, 10)
}

func TestBatchOfPublicNetworks(t *testing.T) {
	folder := os.Getenv("PUBLIC_NETWORKS")
	if folder == "" {
		t.Skip("PUBLIC_NETWORKS names no folder")
	}
	expected := readText(t, folder, "expected.tsv")
	mustMatch := func(row []string, file string) {
		want, _ := strconv.ParseFloat(regexp.MustCompile(file + `\t+0\t(\S+)`).FindStringSubmatch(expected)[1], 64)
		if got, _ := strconv.ParseFloat(row[2], 64); math.Abs(got-want) > 1e-9*want {
			t.Errorf("%v, want the ratio %v", row, want)
		}
	}
	out := t.TempDir()
	runCtl(t, "", "batch", folder+"/gaslib/GasLib-134-v2.net", "--scenarios", folder+"/gaslib/2011-*.scn", "--out", out).mustExit(t, 0)
	for i, day := range []string{"2011-11-01", "2011-11-02", "2011-11-03"} {
		mustMatch(summaryRows(t, out)[i], day+".scn")
	}
	mustContain(t, runCtl(t, "", "batch", folder+"/matpower/pglib_opf_case300_ieee.m", "--outages", "--out", out).mustExit(t, 0).stdout, "412 jobs")
	mustMatch(summaryRows(t, out)[0], "pglib_opf_case300_ieee.m")
}

func TestTheManualShowsTheTestedProxyConfiguration(t *testing.T) {
	mustContain(t, readText(t, "../../docs/batch.md"), "\n"+readText(t, haproxyConfiguration)+"```")
}

// The manifests' own arguments are run, with the cluster's paths and addresses replaced by the test's.
func TestKubernetesArguments(t *testing.T) {
	t.Parallel()
	folder, token := t.TempDir(), fixtures.File(t, "a-token-of-the-secret")
	fixtures.Must(t, os.CopyFS(filepath.Join(folder, "cases"), os.DirFS("../../examples/networks")))
	fixtures.Must(t, os.Remove(filepath.Join(folder, "cases", "harvest-arcs.csv"))) // it needs --supplies
	argsOf := func(file string, replacements ...string) (args []string) {
		list := regexp.MustCompile(`(?m)^ {10}args:\n((?: {12}.*\n)+)`).FindStringSubmatch(readText(t, "../../deploy/kubernetes", file))[1]
		replacer := strings.NewReplacer(append(replacements, "/etc/balflow/token", token, "/data", folder)...)
		for _, item := range regexp.MustCompile(`(?m)^ +- (.*)`).FindAllStringSubmatch(list, -1) {
			args = append(args, replacer.Replace(item[1]))
		}
		return args
	}
	// Both ports stay on loopback, and the first line of the log is the one with the daemon's address.
	addr, stop, err := startBalflowd(buildBalflowd(t), folder, append(argsOf("daemons.yaml"), "--listen=127.0.0.1:0", "--metrics-listen=")...)
	fixtures.Must(t, err)
	defer stop()

	completions, _ := strconv.Atoi(regexp.MustCompile(`completions: (\d+)`).FindStringSubmatch(readText(t, "../../deploy/kubernetes/shards.yaml"))[1])
	for i := range completions {
		runCtl(t, "", argsOf("shards.yaml", "balflowd:7468", addr, "$(JOB_COMPLETION_INDEX)", strconv.Itoa(i))...).mustExit(t, 0)
	}
	mustContain(t, runCtl(t, "", argsOf("summary.yaml", "balflowd:7468", addr)...).mustExit(t, 0).stdout, "\n0 solved now")
}
