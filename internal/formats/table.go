package formats

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"
)

const (
	separators    = ",;\t|"
	maxTitleLines = 100
	maxColumns    = 1 << 16
)

// A table is CSV or TSV text whose header has been found.
type table struct {
	*source
	*layout
	separator  rune
	headerLine int
	title      string // the first line with words above the header
	body       string // what follows the header
	bodyLine   int
	clash      error // two names for one field
}

// A tableKind knows the header of arc tables, or that of node tables.
type tableKind struct {
	terms   vocabulary
	example string // of a header
	// score grows with the evidence that a row is the header, up to certainHeader.
	score func(*layout) int
}

const (
	likelyHeader  = 2
	certainHeader = 3
)

// findTable takes for the header the earliest row that scores best, under any separator. The score may be 0.
func findTable(src *source, kind tableKind) (best *table, bestScore int) {
	best, bestScore = &table{source: src, layout: &layout{}}, -1
	title, offset := "", 0
	for number := 1; number <= maxTitleLines && offset < len(src.text) && bestScore < certainHeader; number++ {
		line, _, _ := strings.Cut(src.text[offset:], "\n")
		if plainName(line[:min(len(line), headBytes)]) != "" && !strings.HasPrefix(strings.TrimLeft(line, `"`), "sep=") {
			for _, separator := range separators {
				t := readHeader(src, kind, offset, separator)
				if t == nil {
					continue
				}
				// Among rows with no known name, the first that has several cells is the one to show in an error.
				if score := kind.score(t.layout); score > bestScore || score == bestScore && len(best.names) == 1 && len(t.names) > 1 {
					t.headerLine, t.title = number, title
					t.bodyLine += number
					best, bestScore = t, score
				}
			}
			if title == "" {
				title = strings.TrimRight(line, separators)
			}
		}
		offset += len(line) + 1
	}
	return best, max(bestScore, 0)
}

// readHeader returns nil if no row can be read at offset. It counts bodyLine from the header's line.
func readHeader(src *source, kind tableKind, offset int, separator rune) *table {
	const longestHeader = 1 << 20
	text := src.text[offset:min(len(src.text), offset+longestHeader)]
	rows := newRowReader(text, separator)
	names, err := rows.read()
	length := int(rows.InputOffset())
	if err != nil || len(names) > maxColumns || length == longestHeader {
		return nil
	}
	t := &table{source: src, separator: separator, body: src.text[offset+length:], bodyLine: strings.Count(text[:length], "\n")}
	t.layout, t.clash = kind.terms.match(names, src.columns)
	return t
}

// A rowReader is a csv.Reader that forgives what people type around quotes, and tidies the cells.
type rowReader struct {
	*csv.Reader
	text string
	line int // of the last row or error, from 1
}

func newRowReader(text string, separator rune) *rowReader {
	r := csv.NewReader(strings.NewReader(text))
	r.Comma, r.FieldsPerRecord, r.ReuseRecord = separator, -1, true
	r.TrimLeadingSpace = separator != '\t' // it would swallow the empty cells of a TSV file
	return &rowReader{Reader: r, text: text}
}

var spaceAfterQuote = regexp.MustCompile(`" +([` + separators + `]|$)`)

func (r *rowReader) read() ([]string, error) {
	start := r.InputOffset()
	cells, err := r.Read()
	if err == nil {
		r.line, _ = r.FieldPos(0)
	} else if fault, ok := errors.AsType[*csv.ParseError](err); ok {
		if r.line = fault.StartLine; fault.Line == fault.StartLine {
			// A second try is confined to the line, so that a stray quote cannot swallow the rows after it.
			line := strings.Trim(r.text[start:r.InputOffset()], "\n")
			again := newRowReader(spaceAfterQuote.ReplaceAllString(line, `"$1`), r.Comma)
			again.LazyQuotes = errors.Is(err, csv.ErrBareQuote)
			cells, err = again.Read()
		}
	}
	for i, cell := range cells {
		if cells[i] = trim(cell); !isASCII(cell) {
			cells[i] = norm.NFC.String(cells[i]) // macOS stores accents apart from their letters
		}
	}
	return cells, err
}

// eachRow calls row with the cells of every row that holds data, and gives its error the file and line.
func (t *table) eachRow(w *warnings, row func(line int, cells []string) error) error {
	if err := t.checkWidth(); err != nil {
		return err
	}
	named := len(t.names)
	for named > 0 && t.names[named-1] == "" {
		named--
	}
	rows := newRowReader(t.body, t.separator)
	for fullRows, shortRows := 0, 0; ; {
		cells, err := rows.read()
		line := t.bodyLine + rows.line - 1
		switch {
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return t.errorf(line, `a quote in %s is not closed, or text follows it; put quotes around the whole cell, and write a quote within it as ""`, quote(t.lineText(line)))
		case !slices.ContainsFunc(cells, isFilled):
			continue
		case isTableComment(cells):
			w.add("ROW_SKIPPED", "line %d of %s, %s, was skipped as a comment", line, t.name(), quote(cells[0]))
			continue
		case len(cells) >= named:
			fullRows++
			err = t.checkSpareCells(cells, named, line, w)
		case fullRows > 0 && shortRows == 0 && int(rows.InputOffset()) == len(t.body) && t.endsOn(line):
			err = fmt.Errorf("the last row, %s, has %d of the %d cells; %s, or else complete the row", quote(t.lineText(line)), len(cells), named, cutShort)
		default:
			shortRows++
			w.add("SHORT_ROW", "line %d of %s has %d of the %d cells, and its last ones were taken to be empty", line, t.name(), len(cells), named)
		}
		if err == nil {
			err = row(line, cells)
		}
		if err != nil {
			return t.errorf(line, "%v", err)
		}
	}
}

func isFilled(cell string) bool { return cell != "" }

// isTableComment leaves "#1" to be an id.
func isTableComment(cells []string) bool {
	first := cells[0]
	return first == "#" || strings.HasPrefix(first, "# ") || len(cells) == 1 && (first[0] == '#' || strings.HasPrefix(first, "```"))
}

// checkWidth comes before encoding/csv, which needs 50 bytes of memory for each separator in a row.
func (t *table) checkWidth() error {
	for number, line := range numberedLines(t.body) {
		if len(line) > maxColumns && strings.Count(line, string(t.separator)) > maxColumns {
			return t.errorf(t.bodyLine+number-1, "the row has more cells than the limit of %d", maxColumns)
		}
	}
	return nil
}

// checkSpareCells refuses cells past the named columns: an unquoted 1,200 would otherwise be read as 1. A note
// under an empty name is harmless.
func (t *table) checkSpareCells(cells []string, named, line int, w *warnings) error {
	for i := named; i < len(cells); i++ {
		switch cell := cells[i]; {
		case cell == "":
			if i == len(t.names) && !w.again("LONG_ROW") {
				w.add("LONG_ROW", "line %d of %s has more cells than the header; put quotes around any value with %q in it", line, t.name(), t.separator)
			}
		case i >= len(t.names) || isDigits(cell[:1]):
			return fmt.Errorf("the row %s has the cell %s past the header's %d columns; put quotes around any value with %q in it, or name the column",
				quote(t.lineText(line)), quote(cell), named, t.separator)
		default:
			w.add("CELL_IGNORED", "%s on line %d of %s is in a column with no name, and was ignored", quote(cell), line, t.name())
		}
	}
	return nil
}

// checkHeader makes sure of the required fields and of those that --columns names.
func (t *table) checkHeader(kind tableKind, required ...field) error {
	if len(t.names) == 0 {
		return t.errorf(0, "is in none of the formats %s; a table needs a header, such as tail,head,capacity for arcs or id,supply for nodes", strings.Join(Names(), ", "))
	}
	for _, term := range kind.terms {
		if name, renamed := t.columns[term.field]; renamed && !t.has(term.field) {
			return t.errorf(t.headerLine, "there is no column %s, which --columns names as the %s; choose among %s", quote(name), term.field, quoteAll(t.names))
		}
	}
	if t.clash != nil {
		return t.errorf(t.headerLine, "%v", t.clash)
	}
	if err := kind.terms.checkSlips(t.layout); err != nil {
		return t.errorf(t.headerLine, "the column %v", err)
	}
	if len(t.unused()) == len(t.names) {
		return t.errorf(t.headerLine, "%s is not a header with known names; start the table with a row such as %s, with commas, semicolons or tabs between the cells, or name its columns with --columns %s=NAME",
			quote(t.lineText(t.headerLine)), kind.example, required[0])
	}
	for _, f := range required {
		if !t.has(f) {
			return t.lacks(f, "")
		}
	}
	return nil
}

func (t *table) lacks(f field, otherWay string) error {
	return t.errorf(t.headerLine, "the header has no column for the %s, only %s; call one %q, or name it with --columns %s=NAME%s", f, quoteAll(t.names), f, f, otherWay)
}

// warnOfUnused names the title and the columns that were left out.
func (t *table) warnOfUnused(w *warnings, columns []string) {
	if t.title != "" {
		w.add("TITLE_SKIPPED", "the header of %s is on line %d; what is above it (%s) was skipped", t.name(), t.headerLine, quote(t.title))
	}
	if len(columns) > 0 {
		w.add("FIELDS_IGNORED", "these columns of %s were ignored: %s", t.name(), quoteAll(columns))
	}
}
