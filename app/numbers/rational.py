"""Exact numbers, real and complex, and their passage to and from doubles."""

import math
import numbers
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np
from flint import arb, ctx, fmpq, fmpz

ZERO, ONE = fmpq(0), fmpq(1)
_PRECISION = threading.RLock()


@contextmanager
def working_precision(bits: int) -> Iterator[None]:
    """Work with intervals of so many bits. FLINT has one precision for the whole process, so threads take turns."""
    with _PRECISION, ctx.workprec(bits):
        yield


@dataclass(frozen=True, slots=True)
class Gaussian:
    """A complex number with rational parts. Arithmetic gives a plain `fmpq` when the result is real."""

    re: fmpq
    im: fmpq

    def __add__(self, other: "Rational") -> "Rational":
        if not isinstance(other, OPERANDS):
            return NotImplemented
        re, im = parts(other)
        return rational(self.re + re, self.im + im)

    def __mul__(self, other: "Rational") -> "Rational":
        if not isinstance(other, OPERANDS):
            return NotImplemented
        re, im = parts(other)
        return rational(self.re * re - self.im * im, self.re * im + self.im * re)

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> "Gaussian":
        return Gaussian(-self.re, -self.im)

    def __sub__(self, other: "Rational") -> "Rational":
        return self + -other

    def __rsub__(self, other: "Rational") -> "Rational":
        return -self + other

    def __truediv__(self, other: "Rational") -> "Rational":
        return self * reciprocal(other) if isinstance(other, OPERANDS) else NotImplemented

    def __rtruediv__(self, other: "Rational") -> "Rational":
        return reciprocal(self) * other

    def __bool__(self) -> bool:
        return bool(self.re or self.im)

    def __complex__(self) -> complex:
        return complex(to_float(self.re), to_float(self.im))

    def __str__(self) -> str:
        """Return an entry string such as 1/2-3i/4."""
        if not self.im:
            return str(self.re)
        size = "" if abs(self.im.p) == 1 else str(abs(self.im.p))
        imaginary = f"{size}i" if self.im.q == 1 else f"{size}i/{self.im.q}"
        return f"{self.re or ''}{'-' if self.im < 0 else '+' if self.re else ''}{imaginary}"


Rational: TypeAlias = fmpq | Gaussian
OPERANDS = fmpq, Gaussian, int, fmpz


def rational(re: fmpq, im: fmpq) -> Rational:
    return Gaussian(re, im) if im else re


def parts(value: Rational) -> tuple[fmpq, fmpq]:
    return (value.re, value.im) if isinstance(value, Gaussian) else (value, ZERO)


def conjugate(value: Rational) -> Rational:
    return Gaussian(value.re, -value.im) if isinstance(value, Gaussian) else value


def reciprocal(value: Rational) -> Rational:
    re, im = parts(value)
    square = re * re + im * im
    return rational(re / square, -im / square)


def bits(value: Rational) -> int:
    """Return about how many bits it takes to write the number."""
    return value.re.height_bits() + value.im.height_bits() if isinstance(value, Gaussian) else value.height_bits()


def content(values: Iterable[fmpq]) -> fmpq:
    """Return the divisor that leaves whole numbers with no common factor, the first nonzero one positive."""
    nonzero, top, bottom = list(filter(None, values)), fmpz(0), fmpz(1)
    for value in nonzero:
        top, bottom = top.gcd(value.p), bottom.lcm(value.q)
    return fmpq(top if nonzero[0] > 0 else -top, bottom)


def to_float(value: fmpq) -> float:
    """Return the nearest double, or an infinity."""
    try:
        return int(value.p) / int(value.q)
    except OverflowError:
        return math.inf if value > 0 else -math.inf


def to_double(value: Rational) -> complex:
    return complex(value) if isinstance(value, Gaussian) else to_float(value)


def of_double(value: complex) -> Rational:
    """Return the exact value of a double, which for 0.1 is not 1/10."""
    real = fmpq(*value.real.as_integer_ratio())
    return rational(real, fmpq(*value.imag.as_integer_ratio())) if value.imag else real


def midpoint(ball: arb) -> fmpq:
    """Return the exact middle of an interval, whose exponent must be modest."""
    mantissa, exponent = ball.mid().man_exp()
    return fmpq(mantissa) * fmpq(2) ** int(exponent)


def from_decimal(text: str) -> fmpq:
    """Return the value of a plain decimal such as -1.5e-3. Its exponent must be modest, unless it is zero."""
    mantissa, _, exponent = text.lower().partition("e")
    whole, _, fraction = mantissa.partition(".")
    digits = fmpz((whole + fraction).lstrip("+"))  # Unlike int(), fmpz() takes any number of digits.
    power = int(exponent or 0) - len(fraction) if digits else 0
    return fmpq(digits * fmpz(10) ** power) if power >= 0 else fmpq(digits, fmpz(10) ** -power)


def is_rational(value: Any) -> bool:
    """Tell whether `as_written` has a number's own value. It has only the nearest double to SymPy's sqrt(2)."""
    if hasattr(value, "as_real_imag"):
        return all(part.is_Rational for part in value.as_real_imag())
    return isinstance(
        value, int | float | complex | fmpz | fmpq | Gaussian | Decimal | numbers.Rational | np.number | np.bool_
    )


def as_fractions(values: Any) -> Any:
    """Return an exact value as a `Fraction`, or an array of them as nested lists. A complex one is a pair (re, im)."""
    if isinstance(values, np.ndarray):
        return list(map(as_fractions, values)) if values.ndim else as_fractions(values.item())
    if isinstance(values, Gaussian):
        return as_fractions(values.re), as_fractions(values.im)
    return Fraction(int(values.p), int(values.q))


def as_written(value: Any) -> Rational:
    """Return a number's exact value. A double stands for its shortest decimal, so 0.1 is 1/10."""
    if isinstance(value, float):
        return fmpq(int(value)) if value.is_integer() and abs(value) < 2**53 else from_decimal(repr(float(value)))
    if isinstance(value, fmpq | Gaussian):
        return value
    if isinstance(value, int | fmpz):
        return fmpq(value)
    if isinstance(value, numbers.Rational):
        return fmpq(int(value.numerator), int(value.denominator))
    if isinstance(value, Decimal):
        return fmpq(*value.as_integer_ratio())
    if hasattr(value, "as_real_imag") and is_rational(value):
        return rational(*(fmpq(int(part.p), int(part.q)) for part in value.as_real_imag()))
    number = complex(value)
    return rational(parts(as_written(number.real))[0], parts(as_written(number.imag))[0])
