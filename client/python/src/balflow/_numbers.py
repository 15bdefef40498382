"""Python's numbers on the wire, where a number is a double or its twin of text."""

from __future__ import annotations

import numbers
import re
import reprlib
from decimal import Decimal
from fractions import Fraction
from typing import SupportsFloat, TypeAlias

Quantity: TypeAlias = SupportsFloat | str
"""A supply or a capacity: an int, float, Fraction, Decimal, NumPy scalar, or text such as "1/3"."""

Number: TypeAlias = float | Fraction
"""A number in an answer: a Fraction in an exact solve, and otherwise a float."""

_EXACT_IN_A_DOUBLE = 2**53
_SIGN = re.compile(r"[+-][^+-]")


def encode(value: object) -> float | str:
    """Returns a double where one says the same as value, and otherwise text. Raises TypeError for a non-number."""
    if isinstance(value, float):
        return value
    if isinstance(value, int | numbers.Integral) and not isinstance(value, bool):
        whole = int(value)
        return float(whole) if abs(whole) <= _EXACT_IN_A_DOUBLE else _digits(whole)
    if isinstance(value, numbers.Rational) and not isinstance(value, bool):
        return f"{_digits(int(value.numerator))}/{_digits(int(value.denominator))}"
    # The spelling of NumPy's float32(0.1) is 0.1, while float() would make it 0.10000000149.
    if isinstance(value, Decimal | numbers.Real | str) and not isinstance(value, bool):
        text = str(value).strip()
        if text and text.isascii():
            return text
    raise TypeError(f"{reprlib.repr(value)} is not a number")


def negate(encoded: float | str) -> float | str:
    if isinstance(encoded, float):
        return -encoded
    if _SIGN.match(encoded):
        return encoded[1:] if encoded[0] == "-" else "-" + encoded[1:]
    return "-" + encoded


def decode(double: float, twin: str) -> Number:
    if not twin:
        return double
    try:
        return Fraction(twin)
    except ValueError:  # Python reads an int of at most 4,300 digits, but a Decimal of any length
        return Fraction(*(int(Decimal(term)) for term in twin.split("/")))


def _digits(whole: int) -> str:
    return str(Decimal(whole))  # str(whole) has that limit too
