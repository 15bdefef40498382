package main

import (
	"encoding/csv"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/balflow/balflow/internal/fixtures"
)

func readText(t *testing.T, path ...string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(path...))
	fixtures.Must(t, err)
	return string(text)
}

// summaryRows returns a folder's summary without the header and the seconds.
func summaryRows(t *testing.T, folder string) [][]string {
	t.Helper()
	rows, err := csv.NewReader(strings.NewReader(readText(t, folder, "summary.csv"))).ReadAll()
	fixtures.Must(t, err)
	for _, row := range rows {
		row[5] = ""
	}
	return rows[1:]
}

var solveSeconds = regexp.MustCompile(`"solve_seconds":[^,]*`)

// resultFiles returns a folder's results by file name, without their times.
func resultFiles(t *testing.T, folder string) map[string]string {
	t.Helper()
	entries, err := os.ReadDir(filepath.Join(folder, "results"))
	fixtures.Must(t, err)
	results := map[string]string{}
	for _, entry := range entries {
		results[entry.Name()] = solveSeconds.ReplaceAllString(readText(t, folder, "results", entry.Name()), "")
	}
	return results
}

// mustHaveSameAnswers compares two folders, which must have one row and one result for each of so many jobs.
func mustHaveSameAnswers(t *testing.T, want, got string, jobs int) {
	t.Helper()
	rows, results := summaryRows(t, got), resultFiles(t, got)
	if len(rows) != jobs || len(results) != jobs {
		t.Fatalf("%d rows and %d results, want %d of each", len(rows), len(results), jobs)
	}
	if diff := cmp.Diff(summaryRows(t, want), rows) + cmp.Diff(resultFiles(t, want), results); diff != "" {
		t.Fatalf("the answers differ:\n%.3000s", diff)
	}
}

func mustContain(t *testing.T, text, part string) {
	t.Helper()
	if !strings.Contains(text, part) {
		t.Fatalf("want %q in:\n%.3000s", part, text)
	}
}
