// Package safetext keeps users' text from acting as a command in a terminal or as a formula in a spreadsheet.
package safetext

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Terminal returns s on one line, with each Unsafe character and each invalid byte spelled as a Go escape
// (\n, \x1b, \u202e). Applying it twice changes nothing more.
func Terminal(s string) string { return escape(s, Unsafe) }

// Unsafe reports whether r can move the cursor, start an escape sequence or reorder the text around it.
func Unsafe(r rune) bool {
	if r < utf8.RuneSelf {
		return r < ' ' || r == 0x7f
	}
	return unicode.In(r, unicode.Cc, unicode.Bidi_Control, unicode.Zl, unicode.Zp)
}

// Spreadsheet returns s as the content of a CSV cell, before quoting. An apostrophe goes before what a
// spreadsheet would run as a formula; a number such as -2.5 stays as it is. Since CSV is printed too, control
// characters other than tabs and line breaks are escaped as in Terminal.
func Spreadsheet(s string) string {
	s = escape(s, func(r rune) bool { return unicode.IsControl(r) && r != '\t' && r != '\n' && r != '\r' })
	if startsFormula(s) && !isDecimal(s) {
		return "'" + s
	}
	return s
}

// startsFormula looks past spaces, which some spreadsheets trim, and knows the full-width signs of East Asian ones.
func startsFormula(s string) bool {
	first, _ := utf8.DecodeRuneInString(strings.TrimLeftFunc(s, unicode.IsSpace))
	return strings.ContainsRune("=+-@＝＋－＠", first)
}

func isDecimal(s string) bool {
	_, err := strconv.ParseFloat(s, 64)
	return err == nil && strings.Trim(s, "0123456789+-.eE") == ""
}

// escape spells out invalid bytes and the unwanted characters, none of which may be printable ASCII.
func escape(s string, unwanted func(rune) bool) string {
	var escaped strings.Builder
	copied := 0
	for i := 0; i < len(s); {
		if s[i] >= ' ' && s[i] <= '~' {
			i++
			continue
		}
		r, size := utf8.DecodeRuneInString(s[i:])
		if unwanted(r) || r == utf8.RuneError && size == 1 {
			quoted := strconv.QuoteToASCII(s[i : i+size])
			escaped.WriteString(s[copied:i])
			escaped.WriteString(quoted[1 : len(quoted)-1])
			copied = i + size
		}
		i += size
	}
	if copied == 0 {
		return s
	}
	return escaped.String() + s[copied:]
}
