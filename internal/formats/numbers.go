package formats

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"

	"github.com/balflow/balflow/solver"
)

var unlimited = solver.Float(math.Inf(1))

// maxWholeDigits is how many digits a float64 always holds exactly.
const maxWholeDigits = 15

func parseWhole(text string) (value uint64, ok bool) {
	if text == "" || len(text) > maxWholeDigits {
		return 0, false
	}
	for i := range len(text) {
		digit := text[i] - '0'
		if digit > 9 {
			return 0, false
		}
		value = value*10 + uint64(digit)
	}
	return value, true
}

func isDigits(text string) bool {
	for i := range len(text) {
		if text[i]-'0' > 9 {
			return false
		}
	}
	return text != ""
}

func parseNumber(text string) (solver.Number, error) {
	if short, ok := parseShort(text, '.'); ok {
		return short, nil
	}
	return solver.ParseNumber(text)
}

// parseShort is a short cut for nearly every number: a few digits, with perhaps a minus and a decimal mark. Both
// terms of its division are exact, so the quotient is the float64 nearest to the decimal.
func parseShort(text string, mark decimalMark) (n solver.Number, ok bool) {
	digits, negative := strings.CutPrefix(text, "-")
	if digits == "" || len(digits) > maxWholeDigits {
		return n, false
	}
	value, places := int64(0), 0
	for i := range len(digits) {
		switch c := digits[i]; {
		case c-'0' <= 9:
			value = value*10 + int64(c-'0')
		case c == byte(mark) && places == 0 && i+1 < len(digits):
			places = len(digits) - i - 1
		default:
			return n, false
		}
	}
	if negative {
		value = -value
	}
	return solver.Float(float64(value) / math.Pow10(places)), true
}

func parseFinite(text string) (solver.Number, error) { return finite(parseNumber(text)) }

func finite(n solver.Number, err error) (solver.Number, error) {
	if err == nil && math.IsInf(n.Float64(), 0) {
		return solver.Number{}, errors.New("it is infinite, which only a capacity may be; write a finite number")
	}
	return n, err
}

// parseCount reads the number of nodes or arcs in a header.
func parseCount(text, what string) (uint64, error) {
	if !isDigits(text) {
		return 0, fmt.Errorf("the number of %s, %s, is not a whole number", what, quote(text))
	}
	count, err := strconv.ParseUint(text, 10, 64)
	if err != nil || count > maxCount {
		return 0, fmt.Errorf("%.40s %s are more than the limit of %d", text, what, maxCount)
	}
	return count, nil
}

func negate(n solver.Number) solver.Number {
	if n.IsFloat() {
		return solver.Float(0 - n.Float64()) // unlike -x, never the negative zero
	}
	return solver.Fraction(new(big.Rat).Neg(n.Rat()))
}

// multiply scales n by a finite factor. No factor but 0 changes an unlimited capacity.
func multiply(n solver.Number, factor *big.Rat) (solver.Number, error) {
	switch {
	case factor.Sign() == 0:
		return solver.Number{}, nil
	case n.Float64() == 0 || math.IsInf(n.Float64(), 0):
		return n, nil
	}
	return fromRat(new(big.Rat).Mul(n.Rat(), factor))
}

func subtract(a, b solver.Number) (solver.Number, error) {
	switch {
	case b.Float64() == 0:
		return a, nil
	case a.Float64() == 0:
		return negate(b), nil
	}
	return fromRat(new(big.Rat).Sub(a.Rat(), b.Rat()))
}

// fromRat goes through text, so that a computed value meets the same limits as a written one.
func fromRat(r *big.Rat) (solver.Number, error) { return parseNumber(r.RatString()) }

// A sum adds finite numbers exactly. Short decimals, which are nearly all, cost no allocation.
type sum struct {
	millionths int64
	rest       big.Rat
}

func (s *sum) add(n solver.Number) {
	// A decimal of at most 15 digits is the shortest spelling of the float64 nearest to it.
	scaled := math.Round(n.Float64() * 1e6)
	if n.IsFloat() && math.Abs(scaled) < 1e15 && scaled/1e6 == n.Float64() && max(s.millionths, -s.millionths) < 1<<62 {
		s.millionths += int64(scaled)
	} else if !s.overgrown() {
		s.rest.Add(&s.rest, n.Rat())
	}
}

// overgrown is true once the sum is too long to write. Adding on would take quadratic time.
func (s *sum) overgrown() bool { return s.rest.Denom().BitLen() > 8*solver.MaxNumberBytes }

func (s *sum) total() (solver.Number, error) {
	if s.overgrown() {
		return solver.Number{}, fmt.Errorf("is a fraction longer than the limit of %d bytes for a number", solver.MaxNumberBytes)
	}
	total := big.NewRat(s.millionths, 1e6)
	return fromRat(total.Add(total, &s.rest))
}
