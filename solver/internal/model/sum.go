package model

import (
	"math/big"
)

// A Sum adds values exactly. It reduces the fraction once, at the end. The zero Sum is 0.
type Sum struct {
	whole    int64
	num, den *big.Int // nil until a term does not fit whole
}

// Add adds sign × v, where sign is 1 or −1 and v is finite.
func (s *Sum) Add(v Value, sign int) {
	const safe = 1 << 62
	if whole := int64(v.Float); v.Rat == nil && v.Float > -1e15 && v.Float < 1e15 && float64(whole) == v.Float &&
		s.whole > -safe && s.whole < safe {
		s.whole += int64(sign) * whole
		return
	}
	num, den := v.terms()
	if sign < 0 {
		num = new(big.Int).Neg(num)
	}
	s.addQuotient(num, den)
}

// AddSum adds another sum.
func (s *Sum) AddSum(other *Sum) {
	if other.whole != 0 {
		s.addQuotient(big.NewInt(other.whole), powerOf10(0))
	}
	if other.den != nil {
		s.addQuotient(other.num, other.den)
	}
}

// addQuotient adds num/den, which need not be in lowest terms.
func (s *Sum) addQuotient(num, den *big.Int) {
	if s.den == nil {
		s.num, s.den = new(big.Int).Set(num), new(big.Int).Set(den)
		return
	}
	if den.Cmp(s.den) == 0 {
		s.num.Add(s.num, num)
		return
	}
	// Denominators in one network share most of their factors, so Euclid's algorithm ends after a few steps.
	ours, theirs := cancel(s.den, den)
	var term big.Int
	term.Mul(num, ours)
	s.num.Add(new(big.Int).Mul(s.num, theirs), &term)
	s.den = new(big.Int).Mul(s.den, theirs)
}

// Bits is the length of the common denominator of the terms so far.
func (s *Sum) Bits() int {
	if s.den == nil {
		return 0
	}
	return s.den.BitLen()
}

// Sign returns the sign of the sum.
func (s *Sum) Sign() int { return s.numerator().Sign() }

// Fraction returns the sum.
func (s *Sum) Fraction() *big.Rat {
	if s.den == nil {
		return new(big.Rat).SetInt64(s.whole)
	}
	return new(big.Rat).SetFrac(s.numerator(), s.den)
}

func (s *Sum) numerator() *big.Int {
	num := big.NewInt(s.whole)
	if s.den == nil {
		return num
	}
	return num.Add(num.Mul(num, s.den), s.num)
}

// Value returns the sum, with no fraction if it is a short whole number.
func (s *Sum) Value() Value {
	if s.den == nil && s.whole > -1e15 && s.whole < 1e15 {
		return Value{Float: float64(s.whole)}
	}
	return FromRat(s.Fraction())
}

// terms returns a finite value as a quotient, not always in lowest terms.
func (v Value) terms() (num, den *big.Int) {
	if v.Rat != nil {
		return v.Rat.Num(), v.Rat.Denom()
	}
	digits, exponent := v.Decimal()
	num = big.NewInt(digits)
	if exponent <= 0 {
		return num, powerOf10(-exponent)
	}
	return num.Mul(num, powerOf10(exponent)), powerOf10(0)
}

var smallPowersOf10 = func() (powers [40]*big.Int) {
	for i := range powers {
		powers[i] = Power10(i).Num()
	}
	return powers
}()

func powerOf10(exponent int) *big.Int {
	if exponent < len(smallPowersOf10) {
		return smallPowersOf10[exponent]
	}
	return Power10(exponent).Num()
}

// Integers returns finite values as multiples of one unit: values[i] = integers[i] / scale.
func Integers(values []Value, maxBits int) (integers []big.Int, scale *big.Int, err error) {
	const words = 2
	integers, scale = make([]big.Int, len(values)), big.NewInt(1)
	block, dens := make([]big.Word, words*len(values)), make([]*big.Int, len(values))
	var quotient, remainder big.Int
	for i, v := range values {
		integers[i].SetBits(block[i*words : i*words : (i+1)*words])
		if v.Rat == nil {
			if digits, exponent := v.Decimal(); exponent <= 0 {
				integers[i].SetInt64(digits)
				dens[i] = powerOf10(-exponent)
			}
		}
		if dens[i] == nil {
			num, den := v.terms()
			integers[i].Set(num)
			dens[i] = den
		}
		if isOne(dens[i]) {
			continue
		}
		if quotient.QuoRem(scale, dens[i], &remainder); remainder.Sign() != 0 {
			_, missing := cancel(scale, dens[i])
			if scale.Mul(scale, missing); scale.BitLen() > maxBits {
				return nil, nil, ErrFractionTooLarge
			}
		}
	}
	if !isOne(scale) {
		for i := range integers {
			quotient.QuoRem(scale, dens[i], &remainder)
			integers[i].Set(remainder.Mul(&integers[i], &quotient))
		}
	}
	return integers, scale, nil
}
