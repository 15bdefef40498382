package safetext

import (
	"strings"
	"testing"
	"unicode/utf8"
)

func TestTerminal(t *testing.T) {
	for text, want := range map[string]string{
		"":                      "",
		"Zürich → 東京 \ufffd":    "Zürich → 東京 \ufffd",
		`C:\data "a"`:           `C:\data "a"`,
		"\x1b[2Jdepot\a":        `\x1b[2Jdepot\a`,
		"two\r\nlines\t\x7f":    `two\r\nlines\t\x7f`,
		"\u009b31m\u2028":       `\u009b31m\u2028`,
		"a\u202eb\u2066c\u061c": `a\u202eb\u2066c\u061c`,
		"caf\xe9\x9b":           `caf\xe9\x9b`,
	} {
		if got := Terminal(text); got != want {
			t.Errorf("Terminal(%q) = %q, want %q", text, got, want)
		}
	}
}

func TestSpreadsheet(t *testing.T) {
	for text, want := range map[string]string{
		"":           "",
		"a=b":        "a=b",
		"=1+1":       "'=1+1",
		" \t=1+1":    "' \t=1+1",
		"\r@SUM(A1)": "'\r@SUM(A1)",
		"＝1+1":       "'＝1+1",
		"-1+1":       "'-1+1",
		"+cmd":       "'+cmd",
		"-inf":       "'-inf",
		"-0x1p2":     "'-0x1p2",
		"-7":         "-7",
		"-2.5e-3":    "-2.5e-3",
		"two\nlines": "two\nlines",
		"\x1b[2J":    `\x1b[2J`,
		"\u200fחיפה": "\u200fחיפה",
	} {
		if got := Spreadsheet(text); got != want {
			t.Errorf("Spreadsheet(%q) = %q, want %q", text, got, want)
		}
	}
}

func FuzzTerminal(f *testing.F) {
	f.Add("a\x1b]0;title\a\xff\u202e")
	f.Fuzz(func(t *testing.T, text string) {
		got := Terminal(text)
		if !utf8.ValidString(got) || strings.ContainsFunc(got, Unsafe) || Terminal(got) != got {
			t.Errorf("Terminal(%q) = %q", text, got)
		}
	})
}
