package formats

import (
	"iter"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	utf16 "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const (
	byteOrderMark = "\ufeff"
	saveAsCSV     = "save the arcs and the nodes as two CSV files, and give the second with --supplies"
)

// foreignFiles are what people pass by mistake, by how they start.
var foreignFiles = []struct {
	start  *regexp.Regexp
	advice string
}{
	{regexp.MustCompile(`^PK\x03\x04`), "is a spreadsheet workbook or a zip archive; unpack an archive, or from a workbook " + saveAsCSV},
	{regexp.MustCompile(`^..?\x11.{1,2}\x1a`), "is an Excel workbook; " + saveAsCSV},
	{regexp.MustCompile(`^MATLAB \d\.\d MAT-file`), "is a binary MAT-file; load it in MATPOWER and write a .m file with savecase"},
	{regexp.MustCompile(`^(BZh\d1AY|.7zXZ|7z..'\x1c|\(./.[\x00-\x08$d])`), "is compressed with something other than gzip; unpack it first"},
	{regexp.MustCompile(`^%PDF-`), "is a PDF document; " + saveAsCSV},
	{regexp.MustCompile(`^version https://git-lfs`), "is a Git LFS pointer; fetch the file itself with git lfs pull"},
	{regexp.MustCompile(`(?i)^\s*<(!doctype html|html)`), "is a web page; download the raw file instead"},
}

// decode sets s.text from the file's bytes.
func (s *source) decode(raw string) error {
	for _, foreign := range foreignFiles {
		if foreign.start.MatchString(raw[:min(len(raw), 256)]) {
			return s.errorf(0, "%s", foreign.advice)
		}
	}
	text, err := s.toUTF8(raw)
	if err != nil {
		return err
	}
	// DOS ends a file with Ctrl-Z.
	text = strings.TrimSuffix(strings.TrimLeft(text, byteOrderMark), "\x1a")
	for _, lineEnd := range []string{"\r\r\n", "\r\n", "\r"} {
		if strings.IndexByte(text, '\r') >= 0 {
			text = strings.ReplaceAll(text, lineEnd, "\n")
		}
	}
	s.text = text
	if at := strings.IndexByte(text, 0); at >= 0 {
		return s.errorf(s.lineAt(at), "has a zero byte, so it is binary or damaged; give a text file in one of the formats %s", strings.Join(Names(), ", "))
	}
	if trim(text) == "" {
		return s.errorf(0, "is empty; check that it was saved or downloaded")
	}
	return nil
}

func (s *source) toUTF8(raw string) (string, error) {
	from, unitBytes := wideEncoding(raw)
	switch {
	case from != nil && len(raw)%unitBytes != 0:
		return "", s.errorf(0, "ends in the middle of a UTF-%d character; %s", 8*unitBytes, cutShort)
	case from != nil:
	case utf8.ValidString(raw):
		return raw, nil
	case s.codePage != nil:
		from = s.codePage
	default:
		from, s.guessed = charmap.Windows1252, true
	}
	text, err := from.NewDecoder().String(strings.TrimPrefix(raw, byteOrderMark))
	if err != nil {
		return "", s.errorf(0, "cannot be decoded (%v); save it as UTF-8", err)
	}
	return text, nil
}

// wideEncoding knows UTF-16 and UTF-32 by a byte-order mark, or UTF-16 by the zero bytes of its first two letters.
func wideEncoding(raw string) (from encoding.Encoding, unitBytes int) {
	zeros := func(at int) bool {
		return len(raw) >= 4 && raw[at] == 0 && raw[at+2] == 0 && raw[1-at] != 0 && raw[3-at] != 0
	}
	switch {
	case strings.HasPrefix(raw, "\xff\xfe\x00\x00"), strings.HasPrefix(raw, "\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), 4
	case strings.HasPrefix(raw, "\xff\xfe"), zeros(1):
		return utf16.UTF16(utf16.LittleEndian, utf16.IgnoreBOM), 2
	case strings.HasPrefix(raw, "\xfe\xff"), zeros(0):
		return utf16.UTF16(utf16.BigEndian, utf16.IgnoreBOM), 2
	}
	return nil, 1
}

// encodingHint ends an error that a wrong guess of the encoding may have caused.
func encodingHint(path string) string {
	return " (" + DisplayName(path) + " is not UTF-8 and was read as Windows-1252; save it as UTF-8, or give --encoding)"
}

// warnOfEncoding speaks only where the guess shows in an id.
func (s *source) warnOfEncoding(nodes []node, w *warnings) {
	if !s.guessed {
		return
	}
	if i := slices.IndexFunc(nodes, func(n node) bool { return !isASCII(n.id) }); i >= 0 {
		w.add("ENCODING_ASSUMED", "%s is not UTF-8 and was read as Windows-1252; if ids such as %s look wrong, give --encoding", s.name(), quote(nodes[i].id))
	}
}

func isASCII(text string) bool {
	for i := range len(text) {
		if text[i] >= utf8.RuneSelf {
			return false
		}
	}
	return true
}

// trim removes the spaces around text, the invisible ones that copying leaves included.
func trim(text string) string {
	visible := func(c byte) bool { return c > ' ' && c < utf8.RuneSelf }
	if text == "" || visible(text[0]) && visible(text[len(text)-1]) {
		return text
	}
	return strings.TrimFunc(text, func(r rune) bool { return unicode.IsSpace(r) || r == '\u200b' || r == '\ufeff' })
}

// numberedLines yields the lines that are not blank, trimmed, with their numbers from 1.
func numberedLines(text string) iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		for number, rest := 1, text; rest != ""; number++ {
			var line string
			line, rest, _ = strings.Cut(rest, "\n")
			if line = trim(line); line != "" && !yield(number, line) {
				return
			}
		}
	}
}

// maxWords is more than any line format uses; it keeps one endless line from filling the memory.
const maxWords = 64

// splitWords is strings.Fields into a slice that the caller reuses.
func splitWords(words []string, line string) []string {
	words = words[:0]
	start := 0
	for i := 0; i < len(line) && len(words) < maxWords; i++ {
		switch c := line[i]; {
		case c <= ' ':
			if i > start {
				words = append(words, line[start:i])
			}
			start = i + 1
		case c == 0xc2 && strings.HasPrefix(line[i:], "\u00a0"):
			return splitWords(words, strings.ReplaceAll(line, "\u00a0", " "))
		}
	}
	if start < len(line) && len(words) < maxWords {
		words = append(words, line[start:])
	}
	return words
}
