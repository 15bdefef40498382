package batch

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"sync/atomic"
	"syscall"
)

// formatVersion changes only if a release could misread another's folder. testdata has a folder of each version.
const formatVersion = 1

// What a batch keeps in its folder.
const (
	markerFile    = "balflow-batch.json"
	summaryFile   = "summary.csv"
	resultsFolder = "results"
	recordsFolder = "records"
	draftsFolder  = ".drafts"
)

var batchEntries = []string{markerFile, summaryFile, resultsFolder, recordsFolder, draftsFolder}

type marker struct {
	Format int `json:"format_version"`
}

// A folder is where a batch keeps its answers. Any number of runs may share one: each file is written aside and
// then renamed, and no file is ever appended to.
type folder struct {
	path   string
	drafts *drafts

	changed     atomic.Bool // this run has saved an answer
	dropSummary func() error
}

// isBatchEntry reports whether a batch made the file or folder, which is then no input.
func isBatchEntry(path string) bool {
	if !slices.Contains(batchEntries, filepath.Base(path)) {
		return false
	}
	_, err := os.Stat(filepath.Join(filepath.Dir(path), markerFile))
	return err == nil
}

func openFolder(path string, shard Shard) (*folder, error) {
	f := &folder{path: path}
	f.dropSummary = sync.OnceValue(func() error { return ignoreMissing(os.Remove(f.join(summaryFile))) })
	marked, err := f.checkFormat()
	if err != nil {
		return nil, err
	}
	if f.drafts, err = openDrafts(f.join(draftsFolder), shard); err != nil {
		return nil, f.explain(err)
	}
	if !marked {
		err = f.mark()
	}
	if err == nil {
		err = errors.Join(os.MkdirAll(f.join(recordsFolder), 0o777), os.MkdirAll(f.join(resultsFolder), 0o777))
	}
	if err != nil {
		f.drafts.close()
		return nil, f.explain(err)
	}
	return f, nil
}

func (f *folder) join(elements ...string) string {
	return filepath.Join(f.path, filepath.Join(elements...))
}

// checkFormat refuses a folder that this release could damage. It looks for the marker last, because another shard
// may be setting the folder up, and writes the marker first.
func (f *folder) checkFormat() (marked bool, err error) {
	if info, err := os.Stat(f.path); err == nil && !info.IsDir() {
		return false, inputErrorf(f.path, 0, "is a file; --out takes a folder")
	}
	inTheWay := ""
	for _, name := range []string{summaryFile, resultsFolder, recordsFolder} {
		if _, err := os.Lstat(f.join(name)); err == nil {
			inTheWay = name
		}
	}
	text, err := os.ReadFile(f.join(markerFile))
	var m marker
	switch {
	case errors.Is(err, fs.ErrNotExist) && inTheWay != "":
		return false, inputErrorf(f.path, 0, "has %q but no %s, so a batch did not make it; choose another folder for --out", inTheWay, markerFile)
	case err != nil:
		return false, f.explain(ignoreMissing(err))
	case json.Unmarshal(text, &m) != nil || m.Format < 1:
		return false, inputErrorf(f.join(markerFile), 0, "is damaged, so the folder's format is unknown; restore it, or choose another folder for --out")
	case m.Format > formatVersion:
		return false, inputErrorf(f.path, 0, "has format version %d, and this balflowctl knows only version %d; upgrade it, or choose another folder for --out",
			m.Format, formatVersion)
	}
	return true, nil
}

func (f *folder) mark() error {
	d, err := f.drafts.create()
	if err != nil {
		return err
	}
	defer d.discard()
	if err := json.NewEncoder(d).Encode(marker{formatVersion}); err != nil {
		return err
	}
	return d.publishDurably(f.join(markerFile))
}

// explain words a failure to write the folder, which ends the run.
func (f *folder) explain(err error) error {
	const windowsDiskFull = syscall.Errno(112)
	if err == nil {
		return nil
	}
	errno, _ := errors.AsType[syscall.Errno](err)
	if errno == syscall.ENOSPC || errno == syscall.EDQUOT || errno == windowsDiskFull && filepath.Separator == '\\' {
		return fmt.Errorf("the disk that holds %s is full (%w); finished jobs are kept, so make room or use --summary-only, and run again", f.path, errno)
	}
	return fmt.Errorf("cannot write to %s: %w", f.path, err)
}

func ignoreMissing(err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	return err
}
