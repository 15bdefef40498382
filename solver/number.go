package solver

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"

	"github.com/balflow/balflow/solver/internal/model"
)

// MaxNumberBytes is the length of the longest text that ParseNumber reads.
const MaxNumberBytes = 1024

// A Number is an exact rational value. The zero Number is 0.
type Number struct{ value model.Value }

// Float returns the value of f's shortest decimal spelling, so that Float(0.1) is 1/10.
// Float(math.Inf(1)) is the capacity of an unlimited arc.
func Float(f float64) Number { return Number{model.Value{Float: f}} }

// Fraction returns the value of r, which the caller must not change afterwards.
func Fraction(r *big.Rat) Number { return Number{model.FromRat(r)} }

var (
	errNotANumber = errors.New("is not a number; write a decimal such as 2.5 or a fraction such as 1/3")
	errOutOfRange = errors.New("is out of range; magnitudes run from 5e-324 to 1.7e308")
)

// ParseNumber reads a decimal ("-2.5", "1e+006"), a quotient of decimals ("1/3"), "inf" or "infinity", exactly.
// The value must lie within the range of float64.
func ParseNumber(text string) (Number, error) {
	if len(text) > MaxNumberBytes {
		return Number{}, fmt.Errorf("%.20q... is longer than the limit of %d bytes for a number", text, MaxNumberBytes)
	}
	parse := parseDecimal
	if strings.IndexByte(text, '/') >= 0 {
		parse = parseQuotient
	}
	n, err := parse(text)
	if err != nil {
		return Number{}, fmt.Errorf("%.40q %w", text, err)
	}
	return n, nil
}

func parseDecimal(text string) (Number, error) {
	digits, plain := significantDigits(text)
	f, err := strconv.ParseFloat(text, 64)
	switch {
	case !plain && err == nil && math.IsInf(f, 0):
		return Float(f), nil
	case !plain || errors.Is(err, strconv.ErrSyntax):
		return Number{}, errNotANumber
	case digits == 0:
		return Number{}, nil
	case err != nil || f == 0:
		return Number{}, errOutOfRange
	case digits <= 15 && math.Abs(f) > 1e-300: // float64 keeps 15 digits, denormals aside
		return Float(f), nil
	}
	var buffer [32]byte
	if string(strconv.AppendFloat(buffer[:0], f, 'f', -1, 64)) == text {
		return Float(f), nil
	}
	r, ok := new(big.Rat).SetString(text)
	if !ok {
		return Number{}, errNotANumber
	}
	return simplest(r)
}

// significantDigits counts the mantissa's digits from its first that is not 0. Plain is false for what
// strconv accepts beyond decimals: hexadecimal, underscores, infinities and NaN.
func significantDigits(text string) (digits int, plain bool) {
	inExponent := false
	for _, c := range []byte(text) {
		switch {
		case c >= '0' && c <= '9':
			if !inExponent && (digits > 0 || c != '0') {
				digits++
			}
		case c == 'e' || c == 'E':
			inExponent = true
		case c != '.' && c != '-' && c != '+':
			return 0, false
		}
	}
	return digits, true
}

func parseQuotient(text string) (Number, error) {
	var terms [2]Number
	for i, term := range strings.SplitN(text, "/", 2) {
		// The terms of a long fraction may pass the range of float64 while its value does not.
		if whole, ok := new(big.Int).SetString(term, 10); ok {
			terms[i] = Fraction(new(big.Rat).SetInt(whole))
			continue
		}
		var err error
		if terms[i], err = parseDecimal(term); err != nil {
			return Number{}, err
		}
	}
	p, q := terms[0].Rat(), terms[1].Rat()
	if p == nil || q == nil {
		return Number{}, errNotANumber
	}
	if q.Sign() == 0 {
		return Number{}, errors.New("divides by zero")
	}
	return simplest(new(big.Rat).Quo(p, q))
}

// simplest drops the fraction where the float64 alone means the same.
func simplest(r *big.Rat) (Number, error) {
	n := Fraction(r)
	if !n.inRange() {
		return Number{}, errOutOfRange
	}
	if short := Float(n.value.Float); short.Rat().Cmp(r) == 0 {
		return short, nil
	}
	return n, nil
}

// inRange is false for a fraction that overflows or underflows float64.
func (n Number) inRange() bool {
	return n.value.Rat == nil || !math.IsInf(n.value.Float, 0) && (n.value.Float != 0 || n.value.Rat.Sign() == 0)
}

// Float64 returns the float64 nearest to n.
func (n Number) Float64() float64 { return n.value.Float }

// IsFloat reports whether n is held as a float64 alone, so that Float(n.Float64()) loses nothing.
func (n Number) IsFloat() bool { return n.value.Rat == nil }

// Rat returns n as a fraction, which the caller must not change, or nil if n is infinite or NaN.
func (n Number) Rat() *big.Rat {
	if n.value.Rat == nil && (math.IsInf(n.value.Float, 0) || math.IsNaN(n.value.Float)) {
		return nil
	}
	return n.value.Fraction()
}

// String returns n as ParseNumber reads it: a decimal if n.IsFloat(), and otherwise "p/q" or a whole number.
func (n Number) String() string {
	if n.value.Rat != nil {
		return n.value.Rat.RatString()
	}
	if size := math.Abs(n.value.Float); size >= 1e-6 && size < 1e21 {
		return strconv.FormatFloat(n.value.Float, 'f', -1, 64)
	}
	return strconv.FormatFloat(n.value.Float, 'g', -1, 64)
}
