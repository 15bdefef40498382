package model

import (
	"errors"
	"math"
	"math/big"
	"strconv"
)

// ErrFractionTooLarge means that a denominator passed Problem.MaxBits.
var ErrFractionTooLarge = errors.New("a fraction is too large")

// A Value is an exact number. Its fraction is shared, so nobody changes it.
type Value struct {
	Float float64  // the value, or the float64 nearest to Rat
	Rat   *big.Rat // nil where the value is Float's shortest decimal spelling
}

// FromRat returns the value of r.
func FromRat(r *big.Rat) Value {
	f, _ := r.Float64()
	return Value{f, r}
}

// Sign is exact even where the float64 has underflowed.
func (v Value) Sign() int {
	switch {
	case v.Rat != nil:
		return v.Rat.Sign()
	case v.Float > 0:
		return 1
	case v.Float < 0:
		return -1
	}
	return 0
}

// Fraction returns a finite value as a fraction.
func (v Value) Fraction() *big.Rat {
	if v.Rat != nil {
		return v.Rat
	}
	digits, exponent := v.Decimal()
	r := new(big.Rat).SetInt64(digits)
	if exponent != 0 {
		r.Mul(r, Power10(exponent))
	}
	return r
}

// Decimal returns the shortest spelling of a finite Float, as digits × 10^exponent.
func (v Value) Decimal() (digits int64, exponent int) {
	// At most one decimal of 15 digits rounds to a given float64, so a short one that does is its spelling.
	for scale := 1.0; exponent > -7 && math.Abs(v.Float)*scale < 1e15; scale, exponent = scale*10, exponent-1 {
		if whole := math.RoundToEven(v.Float * scale); whole/scale == v.Float {
			return int64(whole), exponent
		}
	}
	var buffer [32]byte
	text := strconv.AppendFloat(buffer[:0], math.Abs(v.Float), 'e', -1, 64)
	exponent = 1
	for i, c := range text {
		if c == 'e' {
			power, _ := strconv.Atoi(string(text[i+1:]))
			exponent += power
			break
		}
		if c != '.' {
			digits, exponent = 10*digits+int64(c-'0'), exponent-1
		}
	}
	if v.Float < 0 {
		digits = -digits
	}
	return digits, exponent
}

// Power10 returns 10^exponent.
func Power10(exponent int) *big.Rat {
	r := new(big.Rat).SetInt(new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(max(exponent, -exponent))), nil))
	if exponent < 0 {
		r.Inv(r)
	}
	return r
}

// Product multiplies fractions in lowest terms. It cancels across before it multiplies, so unlike big.Rat.Mul
// it takes linear time when one of them is short.
func Product(x, y *big.Rat) *big.Rat {
	z := new(big.Rat).SetInt64(0)
	if x.Sign() != 0 && y.Sign() != 0 {
		xNum, yDen := cancel(x.Num(), y.Denom())
		yNum, xDen := cancel(y.Num(), x.Denom())
		z.SetInt64(1) // gives z a denominator of its own, which Denom then exposes
		z.Num().Mul(xNum, yNum)
		z.Denom().Mul(xDen, yDen)
	}
	return z
}

func cancel(a, b *big.Int) (*big.Int, *big.Int) {
	if isOne(a) || isOne(b) {
		return a, b
	}
	common := new(big.Int).GCD(nil, nil, a, b)
	if isOne(common) {
		return a, b
	}
	return new(big.Int).Quo(a, common), new(big.Int).Quo(b, common)
}

func isOne(a *big.Int) bool { return a.BitLen() == 1 }

// compareFractions spares ties, which are common, the long multiplications.
func compareFractions(x, y *big.Rat) int {
	if x.Denom().Cmp(y.Denom()) == 0 {
		return x.Num().Cmp(y.Num())
	}
	return x.Cmp(y)
}

// Neg returns −v.
func (v Value) Neg() Value {
	if v.Rat != nil {
		v.Rat = new(big.Rat).Neg(v.Rat)
	}
	v.Float = -v.Float
	return v
}
