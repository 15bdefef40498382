package main

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"iter"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
	"google.golang.org/protobuf/encoding/protojson"

	balflowv1 "github.com/balflow/balflow/gen/balflow/v1"
)

const (
	// maxLineBytes is well above what the largest message, of 1 MiB, takes as JSON.
	maxLineBytes = 32 << 20
	// A batch is parsed by one goroutine, and batchesAhead of them may wait for the reader.
	batchBytes   = 128 << 10
	batchesAhead = 4
)

var (
	errCutShort   = errors.New("the stream is cut short in the middle of a message")
	errNotAStream = errors.New("this is not a stream; save one with solve --output jsonl, and name it after the network")
)

// A streamLine is a message of a saved stream, or the reason that there is none.
type streamLine struct {
	number  int
	text    []byte
	message *balflowv1.SolveResponse
	err     error
}

// readStream yields the lines of a saved stream that are not blank. It parses ahead on other cores, since that
// takes longer than verifying.
func readStream(source io.Reader) iter.Seq[streamLine] {
	return func(yield func(streamLine) bool) {
		batches, left := make(chan chan []streamLine, batchesAhead), make(chan struct{})
		defer close(left)
		go func() {
			defer close(batches)
			for batch := range splitStream(source) {
				parsed := make(chan []streamLine, 1)
				select {
				case batches <- parsed:
					go func() { parsed <- parseLines(batch) }()
				case <-left:
					return
				}
			}
		}()
		first := true
		for parsed := range batches {
			for _, line := range <-parsed {
				if first && line.text != nil && line.message.GetEvent() == nil {
					line.err = errNotAStream
				}
				if first = false; !yield(line) {
					return
				}
			}
		}
	}
}

// splitStream yields batches of lines. A failure to read is the last line.
func splitStream(source io.Reader) iter.Seq[[]streamLine] {
	return func(yield func([]streamLine) bool) {
		text, err := plainText(source)
		if err != nil {
			yield([]streamLine{{number: 1, err: err}})
			return
		}
		scanner := bufio.NewScanner(text)
		scanner.Buffer(make([]byte, batchBytes), maxLineBytes)
		scanner.Split(linesWithEnds())
		var batch []streamLine
		number, size := 1, 0
		for ; scanner.Scan(); number++ {
			if len(bytes.TrimSpace(scanner.Bytes())) == 0 {
				continue
			}
			batch = append(batch, streamLine{number: number, text: bytes.Clone(scanner.Bytes())})
			if size += len(scanner.Bytes()); size >= batchBytes {
				if !yield(batch) {
					return
				}
				batch, size = nil, 0
			}
		}
		if err = scanner.Err(); errors.Is(err, bufio.ErrTooLong) {
			err = fmt.Errorf("the line is longer than %d MiB, which no message is", maxLineBytes>>20)
		}
		if err != nil {
			batch = append(batch, streamLine{number: number, err: err})
		}
		yield(batch)
	}
}

// linesWithEnds keeps each newline, whose absence tells a line that was cut short from one that is wrong. Unlike
// bufio.ScanLines it searches each byte once, however many reads a long line takes.
func linesWithEnds() bufio.SplitFunc {
	searched := 0
	return func(data []byte, atEOF bool) (end int, line []byte, err error) {
		if newline := bytes.IndexByte(data[searched:], '\n'); newline >= 0 {
			end = searched + newline + 1
		} else if atEOF {
			end = len(data)
		}
		if end == 0 {
			searched = len(data)
			return 0, nil, nil
		}
		searched = 0
		return end, data[:end], nil
	}
}

// plainText undoes gzip, and the UTF-16 that Windows PowerShell makes of redirected output.
func plainText(source io.Reader) (io.Reader, error) {
	buffered := bufio.NewReader(source)
	source = buffered
	if magic, _ := buffered.Peek(2); string(magic) == "\x1f\x8b" {
		var err error
		if source, err = gzip.NewReader(buffered); err != nil {
			return nil, err
		}
	}
	return transform.NewReader(source, unicode.BOMOverride(transform.Nop)), nil
}

func parseLines(lines []streamLine) []streamLine {
	// A later version may add fields and events.
	options := protojson.UnmarshalOptions{DiscardUnknown: true}
	for i := range lines {
		line := &lines[i]
		if line.err != nil {
			continue
		}
		message := new(balflowv1.SolveResponse)
		switch err := options.Unmarshal(line.text, message); {
		case err == nil:
			line.message = message
		case !bytes.HasSuffix(line.text, []byte("\n")):
			line.err = errCutShort
		default:
			line.err = fmt.Errorf("this is not a message of the stream: %.200s", strings.Join(strings.Fields(err.Error()), " "))
		}
	}
	return lines
}
