package solver

import (
	"fmt"
	"math/big"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// name returns a node's id for a message: bare if it is a plain word, and otherwise quoted and escaped.
func (n *Network) name(node int) string {
	const longest = 60
	id := n.Nodes[node].ID
	odd := func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune("_-.", r)
	}
	switch {
	case id == "":
		return "#" + strconv.Itoa(node)
	case utf8.RuneCountInString(id) > longest:
		return fmt.Sprintf("%.*q...", longest, id)
	case strings.ContainsFunc(id, odd):
		return strconv.Quote(id)
	}
	return id
}

// names lists nodes as "a", "a and b" or "a, b, c, d and 17 more nodes".
func (n *Network) names(nodes []int) string {
	const most = 5
	var words []string
	for i, node := range nodes {
		if i == most-1 && len(nodes) > most {
			words = append(words, fmt.Sprintf("%d more nodes", len(nodes)-i))
			break
		}
		words = append(words, n.name(node))
	}
	last := len(words) - 1
	if last == 0 {
		return words[0]
	}
	return strings.Join(words[:last], ", ") + " and " + words[last]
}

const shortDigits = 10

func decimal(x *big.Rat, digits int) string {
	return new(big.Float).SetPrec(256).SetRat(x).Text('g', digits)
}

// distinctly spells two different numbers with enough digits to tell them apart.
func distinctly(x, y *big.Rat) (string, string) {
	digits := shortDigits
	for digits < 60 && decimal(x, digits) == decimal(y, digits) {
		digits += 4
	}
	return decimal(x, digits), decimal(y, digits)
}
