"""Make a `Result` of exact values or of an interval. Doubles never stand for a number that they cannot hold."""

import math
import sys
from functools import reduce
from typing import Any

import numpy as np
from flint import acb, arb, fmpq, fmpz

from app.numbers.formula import Formula, Value, parameters_of
from app.numbers.matrices import objects
from app.numbers.rational import parts, working_precision
from app.problem.entries import rounded
from app.solver.arrays import EPS, Array
from app.solver.solution import Result

ROUNDING = 2.02 * EPS
"""The relative error of an exact value once it is rounded, and printed as its shortest decimal."""
DIGITS = 17


def of_exact(values: Array, dtype: np.dtype[Any]) -> Result:
    """Return exact values with their doubles, unless one has a parameter or is too large or too small for them."""
    if parameters_of(values.flat):
        return Result(None, values)
    doubles = rounded(values, dtype)
    is_held = np.isfinite(doubles).all() and not any(values[abs(doubles) < sys.float_info.min])
    return Result(doubles + 0.0 if is_held else None, values)


def of_exact_number(value: Value, dtype: np.dtype[Any]) -> Result:
    result = of_exact(objects([value], ()), dtype)
    if result.value is not None or parameters_of([value]):
        return Result(None if result.value is None else np.asarray(result.value), result.exact)
    return Result(None, result.exact, scientific(sharp_interval(value)))


def of_interval(ball: acb, dtype: np.dtype[Any]) -> Result:
    """Return the middle of an interval as a double, or else as digits and an exponent."""
    double = complex(ball.mid())
    if ball.is_zero() or sys.float_info.min <= max(abs(double.real), abs(double.imag)) < math.inf:
        return Result(np.array(double if dtype.kind == "c" else double.real))
    return Result(None, None, scientific(ball))


def interval(value: Value) -> acb:
    """Enclose a value that has no parameters, at FLINT's working precision."""
    return value.interval() if isinstance(value, Formula) else acb(*map(arb, parts(value)))


def sharp_interval(value: Value) -> acb:
    """Enclose a value to more digits than a double has, however much its terms cancel."""
    bits = 128
    while True:
        with working_precision(bits):
            ball = interval(value)
        if all(part.is_zero() or part.rel_accuracy_bits() >= 100 for part in (ball.real, ball.imag)):
            return ball
        bits *= 4


def scientific(ball: acb) -> str:
    """Return a string such as 1.25e+400, or 1e+400-2.5e+399i."""

    def written(part: arb) -> str:
        mantissa, _, exponent = part.mid().str(DIGITS, radius=False).partition("e")
        return (mantissa.rstrip("0").rstrip(".") if "." in mantissa else mantissa) + "e" * bool(exponent) + exponent

    real, imaginary = ("" if part.contains(0) else written(part) for part in (ball.real, ball.imag))
    return real + "+" * bool(real and imaginary and imaginary[0] != "-") + imaginary + "i" * bool(imaginary)


def in_whole_numbers(vectors: Array) -> Array:
    """Clear the denominators of each row. A row that holds a 1 is then in the smallest whole numbers."""
    scales = (reduce(fmpz.lcm, map(_denominator, vector), fmpz(1)) for vector in vectors)
    return objects(
        (value * scale for vector, scale in zip(vectors, map(fmpq, scales), strict=True) for value in vector),
        vectors.shape,
    )


def _denominator(value: Value) -> fmpz:
    coefficients = value.top.coeffs() if isinstance(value, Formula) else parts(value)
    return reduce(fmpz.lcm, (each.q for each in coefficients))
