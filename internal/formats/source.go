package formats

import (
	"bufio"
	"cmp"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unsafe"
)

// StdinPath is the path that stands for standard input.
const StdinPath = "-"

// The limits of one input.
const (
	maxFileBytes = 512 << 20  // after gzip
	maxCount     = 10_000_000 // of nodes, and of arcs

	// Networks shrink 3 to 50 times under gzip, and one line repeated without end about 500 times.
	maxExpansion       = 200
	freeExpansionBytes = 4 << 20
)

var (
	errTooLarge    = fmt.Errorf("is larger than the limit of %d MiB", maxFileBytes>>20)
	errTooManyArcs = fmt.Errorf("there are more arcs than the limit of %d", maxCount)
	errExpansion   = fmt.Errorf("expands past the limit of %d times its gzipped size; if it is a real network, unpack it first", maxExpansion)
)

// A source is a file as UTF-8 text whose lines end in "\n".
type source struct {
	*settings
	path    string
	text    string
	guessed bool // the file named no encoding and is not UTF-8
}

func open(path string, settings *settings) (*source, error) {
	src := &source{settings: settings, path: path}
	raw, err := src.readBytes()
	if err != nil {
		return nil, src.errorf(0, "%s", explainReadError(err))
	}
	if err := src.decode(raw); err != nil {
		return nil, err
	}
	return src, nil
}

func (s *source) readBytes() (string, error) {
	if s.path == StdinPath {
		if s.Stdin == nil {
			return "", errors.New("is not available here; name a file")
		}
		return unpack(s.Stdin, 0)
	}
	file, err := os.Open(s.path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	info, err := file.Stat()
	switch {
	case err != nil:
		return "", err
	case info.IsDir():
		return "", errors.New("is a folder; name a file in it, or solve all of them with balflowctl batch")
	case info.Size() > maxFileBytes:
		return "", errTooLarge
	}
	return unpack(file, int(info.Size()))
}

func explainReadError(err error) string {
	var pathError *fs.PathError
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return "no such file; check the name and the folder"
	case errors.Is(err, io.ErrUnexpectedEOF):
		return "the gzip data ends early; " + cutShort
	case errors.As(err, &pathError):
		return "cannot be read: " + pathError.Err.Error()
	}
	return err.Error()
}

// unpack reads all of r, through gzip if it starts like gzip. Size is r's length where that is known.
func unpack(r io.Reader, size int) (string, error) {
	packed := &io.LimitedReader{R: r, N: maxFileBytes + 1}
	buffered := bufio.NewReader(packed)
	if magic, _ := buffered.Peek(2); string(magic) != "\x1f\x8b" {
		return readAll(buffered, size, func(int) error { return nil })
	}
	unpacked, err := gzip.NewReader(buffered)
	text := ""
	if err == nil {
		text, err = readAll(unpacked, 0, func(total int) error {
			if consumed := maxFileBytes + 1 - packed.N; total > freeExpansionBytes && int64(total) > maxExpansion*consumed {
				return errExpansion
			}
			return nil
		})
	}
	if err != nil && !errors.Is(err, errExpansion) && !errors.Is(err, errTooLarge) {
		err = fmt.Errorf("the gzip data is damaged (%w); download it again", err)
	}
	return text, err
}

// readAll gathers pieces and joins them at the end, so that input past a limit never costs twice the limit.
func readAll(r io.Reader, size int, check func(total int) error) (string, error) {
	const pieceBytes = 1 << 20
	var pieces []string
	for total, want := 0, cmp.Or(size, 32<<10)+1; ; want = pieceBytes {
		piece, err := readPiece(r, want)
		if err != nil {
			return "", err
		}
		pieces = append(pieces, piece)
		if total += len(piece); total > maxFileBytes {
			return "", errTooLarge
		}
		if err := check(total); err != nil {
			return "", err
		}
		if len(piece) < want {
			return strings.Join(pieces, ""), nil
		}
	}
}

// readPiece returns fewer bytes than wanted only at the end. io.ReadFull would not do: it reports that end with
// the error that gzip gives to data that is cut short.
func readPiece(r io.Reader, want int) (string, error) {
	piece, length := allocate[byte](want), 0
	var err error
	for length < want && err == nil {
		var n int
		n, err = r.Read(piece[length:])
		length += n
	}
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return unsafe.String(&piece[0], length), err // nothing writes to the piece again
}

func (s *source) name() string { return DisplayName(s.path) }

// DisplayName is what messages call the file at path.
func DisplayName(path string) string {
	if path == StdinPath {
		return "standard input"
	}
	return path
}

func (s *source) errorf(line int, format string, args ...any) error {
	message := fmt.Sprintf(format, args...)
	if s.guessed && !isASCII(message) {
		message += encodingHint(s.path)
	}
	return &Error{File: s.name(), Line: line, Message: message}
}

func (s *source) head() string { return s.text[:min(len(s.text), headBytes)] }

func (s *source) lineAt(offset int) int { return 1 + strings.Count(s.text[:offset], "\n") }

func (s *source) lineText(wanted int) string {
	for number, line := range numberedLines(s.text) {
		if number == wanted {
			return line
		}
	}
	return ""
}

// endsOn reports whether the file stops in that line with no line end, as an interrupted download does.
func (s *source) endsOn(line int) bool { return line == s.lineAt(len(s.text)) }

// stopsInRow is endsOn, unless a semicolon shows the last row to be whole.
func (s *source) stopsInRow(line int) bool {
	return s.endsOn(line) && !strings.HasSuffix(trim(s.text), ";")
}

// checkArcLines refuses a file with too many lines that look like arcs, before they have filled the memory.
func (s *source) checkArcLines(isArc func(line string) bool) error {
	const titleLines = 1000
	if len(s.text) < maxCount*len("a,b\n") {
		return nil
	}
	count := 0
	for number, line := range numberedLines(s.text) {
		if isArc(line) {
			count++
		}
		if count > maxCount+titleLines {
			return s.errorf(number, "%v", errTooManyArcs)
		}
	}
	return nil
}

// rowError blames an interrupted download for a fault in the last line, if the header promises further arcs.
func (s *source) rowError(m *Model, declared uint64, line int, err error) error {
	if len(m.arcs) > 0 && uint64(len(m.arcs))+1 < declared && s.endsOn(line) {
		return s.errorf(line, "%v; %s", err, cutShort)
	}
	return s.errorf(line, "%v", err)
}

// checkArcCount compares a header's count with the arcs found, the last of them on lastLine. Real files have wrong
// counts, so too few are an error only where the file also stops in mid-line, or leaves a supply with no arc.
func (s *source) checkArcCount(m *Model, declared uint64, lastLine int) error {
	found := uint64(len(m.arcs))
	isStranded := func(n node) bool { return n.arcEnds == 0 && n.supply.Float64() != 0 }
	switch {
	case found < declared && (found == 0 || s.stopsInRow(lastLine) || slices.ContainsFunc(m.nodes, isStranded)):
		return s.errorf(lastLine, "the header promises %d arcs and only %d follow; %s, or else correct the header", declared, found, cutShort)
	case found < declared:
		m.warnings.add("ARC_COUNT_DIFFERS", "the header of %s promises %d arcs and only %d follow; check that the file is whole", s.name(), declared, found)
	case found > declared:
		m.warnings.add("ARC_COUNT_DIFFERS", "the header of %s promises %d arcs, but %d follow and all were read", s.name(), declared, found)
	}
	return nil
}

func withoutGzip(path string) string {
	if strings.EqualFold(filepath.Ext(path), ".gz") {
		return path[:len(path)-len(".gz")]
	}
	return path
}

// stem is a file's name without its folder and extensions.
func stem(path string) string {
	name := filepath.Base(withoutGzip(path))
	return strings.TrimSuffix(name, filepath.Ext(name))
}

// beside finds a file with one of the names in path's folder, gzipped or not and in any letter case, or returns "".
func beside(path string, names ...string) string {
	if path == StdinPath {
		return ""
	}
	folder := filepath.Dir(path)
	if _, err := os.Stat(filepath.Join(folder, names[0])); err == nil {
		return filepath.Join(folder, names[0])
	}
	entries, _ := os.ReadDir(folder) // a folder that cannot be listed shows no companion
	for _, name := range names {
		for _, entry := range entries {
			if strings.EqualFold(withoutGzip(entry.Name()), name) {
				return filepath.Join(folder, entry.Name())
			}
		}
	}
	return ""
}
