package formats

import (
	"strings"

	"golang.org/x/text/unicode/norm"
)

// plainID drops what rarely tells two ids apart: letter case, spacing, how a letter is encoded, and the zeros
// that a spreadsheet adds to a number or takes from it.
func plainID(id string) string {
	if isDigits(id) && id[0] != '0' {
		return id
	}
	if !isASCII(id) {
		id = norm.NFKC.String(id)
	}
	if whole := strings.TrimSuffix(id, ".0"); isDigits(whole) {
		return strings.TrimLeft(whole[:len(whole)-1], "0") + whole[len(whole)-1:]
	}
	id = strings.ToLower(id)
	if isASCII(id) && !strings.Contains(id, "  ") && id == trim(id) {
		return id
	}
	return strings.Join(strings.Fields(id), " ")
}

// longestSpelling bounds the quadratic work of slips.
const longestSpelling = 64

func spelling(id string) []rune {
	letters := []rune(plainID(id))
	return letters[:min(len(letters), longestSpelling)]
}

// slips counts the letters to add, drop, change or swap with a neighbour to turn one spelling into another.
func slips(a, b []rune) int {
	var rows [3][longestSpelling + 1]int
	older, previous, current := &rows[0], &rows[1], &rows[2]
	for j := range len(b) + 1 {
		previous[j] = j
	}
	for i := range a {
		current[0] = i + 1
		for j := range b {
			change := previous[j]
			if a[i] != b[j] {
				change++
			}
			current[j+1] = min(change, previous[j+1]+1, current[j]+1)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				current[j+1] = min(current[j+1], older[j-1]+1)
			}
		}
		older, previous, current = previous, current, older
	}
	return previous[len(b)]
}
