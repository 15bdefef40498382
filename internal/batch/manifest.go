package batch

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"iter"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/balflow/balflow/internal/formats"
)

const (
	maxManifestLineBytes = 64 << 20
	// A manifest that is a pipe is held in memory, because it is read twice.
	maxPipedManifestBytes = 256 << 20
)

// A manifest is read twice: once to check and count its lines before anything is solved, and once to make the jobs.
type manifest struct {
	path   string
	piped  []byte
	inputs formats.Options // of the command line
	parse  func(flags []string) (Settings, error)

	// By line, for the few jobs that need it: a number that sets the name apart, and whether it is a twin.
	numbers map[int]int
	twins   map[int]bool
}

// An entry is a line of a manifest.
type entry struct {
	line     int
	name     string
	named    bool
	path     string // of the network, or empty
	inline   []byte // the network, if the line holds it
	settings Settings
}

// Manifest returns a job for each line of a JSON Lines file. The function returns the command line's settings, changed
// by a line's own flags; it is not called concurrently.
func Manifest(path string, parse func(flags []string) (Settings, error)) (*Plan, error) {
	common, err := parse(nil)
	if err = cmp.Or(err, checkInputFlags(common.Input)); err != nil {
		return nil, err
	}
	m := &manifest{path: path, inputs: common.Input, parse: parse, numbers: map[int]int{}, twins: map[int]bool{}}
	if err := m.holdPipe(); err != nil {
		return nil, err
	}
	count, err := m.check()
	if err != nil {
		return nil, err
	}
	plan := new(Plan)
	plan.size.Store(count)
	plan.jobs = func(context.Context) iter.Seq[job] {
		return func(yield func(job) bool) {
			var models modelCache
			left := count
			for e, err := range m.entries() {
				if plan.err = err; err != nil || !yield(m.job(e, &models)) {
					return
				}
				left--
			}
			if left != 0 {
				plan.err = m.errorf(0, "changed while the batch ran; run it again")
			}
		}
	}
	return plan, nil
}

func (m *manifest) errorf(line int, format string, args ...any) error {
	return inputErrorf(formats.DisplayName(m.path), line, format, args...)
}

func (m *manifest) readError(err error) error {
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		err = failure.Err
	}
	return m.errorf(0, "the manifest cannot be read: %v", err)
}

func (m *manifest) holdPipe() (err error) {
	source := m.inputs.Stdin
	if m.path != formats.StdinPath {
		if info, err := os.Stat(m.path); err != nil || info.Mode().IsRegular() {
			return nil
		}
		file, err := os.Open(m.path)
		if err != nil {
			return m.readError(err)
		}
		defer file.Close()
		source = file
	}
	if m.piped, err = io.ReadAll(io.LimitReader(source, maxPipedManifestBytes+1)); err != nil {
		return m.readError(err)
	}
	if len(m.piped) > maxPipedManifestBytes {
		return m.errorf(0, "a manifest from a pipe may have at most %d MiB; save it to a file", maxPipedManifestBytes>>20)
	}
	return nil
}

// check counts the jobs and settles their names.
func (m *manifest) check() (count int64, err error) {
	names, folded := nameSet{}, nameSet{}
	lastNumber := map[string]int{}
	for e, err := range m.entries() {
		if err != nil {
			return 0, err
		}
		for !names.add(m.name(e)) {
			if e.named {
				return 0, m.errorf(e.line, "an earlier job is called %q too; give each job its own name", e.name)
			}
			lastNumber[e.name] = max(lastNumber[e.name], 1) + 1
			m.numbers[e.line] = lastNumber[e.name]
		}
		if !folded.add(strings.ToLower(m.name(e))) {
			m.twins[e.line] = true
		}
		count++
	}
	if count == 0 {
		return 0, m.errorf(0, `the manifest has no jobs; write one a line, such as {"name": "peak", "network": "grid.json"}`)
	}
	return count, nil
}

func (m *manifest) name(e entry) string {
	if number, numbered := m.numbers[e.line]; numbered {
		return e.name + "-" + strconv.Itoa(number)
	}
	return e.name
}

func (m *manifest) job(e entry, models *modelCache) job {
	options := e.settings.Input
	read := func() (*formats.Input, error) {
		if e.inline != nil {
			options.Stdin, options.Format = bytes.NewReader(e.inline), "json"
			input, err := formats.Read(formats.StdinPath, options)
			if wrong, ok := errors.AsType[*formats.Error](err); ok && wrong.File == formats.DisplayName(formats.StdinPath) {
				err = m.errorf(e.line, "%s", wrong.Message)
			}
			return input, err
		}
		model, err := models.load(e.path, options)
		if err != nil {
			return nil, err
		}
		return model.Input(options.Supplies)
	}
	return job{name: m.name(e), twin: m.twins[e.line], load: loader(read, e.settings.Solve)}
}

// entries yields the lines that are not blank. An error is the last pair.
func (m *manifest) entries() iter.Seq2[entry, error] {
	return func(yield func(entry, error) bool) {
		var source io.Reader = bytes.NewReader(m.piped)
		if m.piped == nil {
			file, err := os.Open(m.path)
			if err != nil {
				yield(entry{}, m.readError(err))
				return
			}
			defer file.Close()
			source = file
		}
		lines := bufio.NewScanner(transform.NewReader(source, unicode.BOMOverride(transform.Nop)))
		lines.Buffer(nil, maxManifestLineBytes)
		line := 1
		for ; lines.Scan(); line++ {
			if len(bytes.TrimSpace(lines.Bytes())) == 0 {
				continue
			}
			e, err := m.parseLine(line, lines.Bytes())
			if err != nil {
				yield(e, m.errorf(line, "%v", err))
				return
			}
			if !yield(e, nil) {
				return
			}
		}
		if err := lines.Err(); errors.Is(err, bufio.ErrTooLong) {
			yield(entry{}, m.errorf(line, "the line is longer than the limit of %d MiB; keep its network in a file", maxManifestLineBytes>>20))
		} else if err != nil {
			yield(entry{}, m.readError(err))
		}
	}
}

func (m *manifest) parseLine(line int, text []byte) (e entry, err error) {
	var members map[string]json.RawMessage
	if json.Unmarshal(text, &members) != nil {
		return e, fmt.Errorf(`%.40q is not a whole JSON object; write a job a line, such as {"name": "peak", "network": "grid.json"}`, text)
	}
	e.line, e.name = line, "line-"+strconv.Itoa(line)
	if network := members["network"]; bytes.HasPrefix(network, []byte("{")) {
		e.inline = network
	} else if json.Unmarshal(network, &e.path) != nil || e.path == "" {
		return e, errors.New(`the job needs a "network": the path of a file, or a JSON network`)
	} else {
		e.path = m.resolve(e.path)
		e.name = stem(e.path)
	}
	if name, present := members["name"]; present {
		if e.name, e.named = scalar(name); !e.named || e.name == "" {
			return e, errors.New(`the "name" must be a text that is not empty`)
		}
	}
	delete(members, "network")
	delete(members, "name")

	flags, err := flagsOf(members)
	if err != nil {
		return e, err
	}
	if e.settings, err = m.parse(flags); err != nil {
		return e, err
	}
	input := &e.settings.Input
	if input.Supplies == formats.StdinPath {
		return e, errors.New("a job of a manifest cannot take its supplies from standard input; name a file")
	}
	if slices.ContainsFunc(flags, isSuppliesFlag) && input.Supplies != "" {
		input.Supplies = m.resolve(input.Supplies)
	}
	return e, checkInputFlags(*input)
}

func isSuppliesFlag(flag string) bool {
	return flag == "--supplies" || strings.HasPrefix(flag, "--supplies=")
}

// flagsOf turns "max_iterations": 1 into --max-iterations=1, and takes the list "flags" as it is.
func flagsOf(members map[string]json.RawMessage) (flags []string, err error) {
	if list, present := members["flags"]; present && json.Unmarshal(list, &flags) != nil {
		return nil, errors.New(`"flags" must be a list of texts, such as ["--min-ratio", "1"]`)
	}
	for _, key := range slices.Sorted(maps.Keys(members)) {
		if key == "flags" || string(members[key]) == "null" {
			continue
		}
		value, ok := scalar(members[key])
		if !ok {
			return nil, fmt.Errorf(`%q is not a flag with a text, a number, true or false; write flags beside the network, like "exact": true`, key)
		}
		flags = append(flags, "--"+strings.ReplaceAll(key, "_", "-")+"="+value)
	}
	return flags, nil
}

// scalar returns a text's content, or a number, true or false as it is written.
func scalar(value json.RawMessage) (text string, ok bool) {
	if value[0] == '"' {
		ok = json.Unmarshal(value, &text) == nil
		return text, ok
	}
	return string(value), !strings.ContainsRune("{[n", rune(value[0]))
}

// resolve takes a path from the manifest's folder, so that the manifest means the same from anywhere.
func (m *manifest) resolve(path string) string {
	if m.piped == nil && !filepath.IsAbs(path) {
		path = filepath.Join(filepath.Dir(m.path), path)
	}
	if path == formats.StdinPath {
		return "./" + path
	}
	return path
}
