"""Arithmetic inside an entry: exact while it can be, and otherwise in intervals narrow enough to round right.

Callers work under `precisely()`.
"""

import math
import re
import unicodedata
from collections.abc import Callable
from functools import cache
from typing import Any, TypeAlias

from flint import acb, arb, fmpq, fmpz

from app.errors import OutOfRange, TooLarge
from app.limits import Limits
from app.numbers.formula import PI, PRECISION, ZERO_BALL, Formula, Value, as_ball, conjugated, named, square_root
from app.numbers.rational import ONE, ZERO, bits, from_decimal, midpoint, parts, rational, to_float, working_precision
from app.problem.rounding import SURE_BITS
from app.reading.lexicon.functions import CIRCULAR
from app.reading.source import Misread
from app.reading.text.tree import Node

Scalar: TypeAlias = Value | acb

IMAGINARY = rational(ZERO, ONE)
HALF_TURN = named(PI)
MOST_BITS = 30_000
"""A longer fraction becomes an interval, and a larger value is refused, so no entry is slow to work out."""
MOST_TERMS, MOST_DEGREE, MOST_ROOTS = 200, 40, 6
IN_A_FUNCTION = "has a parameter inside a function, a root or an exponent. Name that value by a letter of its own."
BEYOND = "is outside the range of doubles, 5e-324 to 1.8e308. Rescale the system, for example by other units."


def precisely() -> Any:
    return working_precision(PRECISION)


def has_parameters(value: Scalar) -> bool:
    return isinstance(value, Formula) and bool(value.parameters)


def add(x: Scalar, y: Scalar) -> Scalar:
    return as_ball(x) + as_ball(y) if isinstance(x, acb) or isinstance(y, acb) else _short(x + y)


def multiply(x: Scalar, y: Scalar) -> Scalar:
    return as_ball(x) * as_ball(y) if isinstance(x, acb) or isinstance(y, acb) else _short(x * y)


def invert(value: Scalar, node: Node) -> Scalar:
    if is_zero(value):
        raise node.fault("divides by zero. Check the denominator.")
    if isinstance(value, Formula):  # Each root that leaves the denominator doubles the length of its numbers.
        value = _short(value, MOST_BITS >> len(value.ring.relations))
    return 1 / value if isinstance(value, acb) else _short(ONE / value)


def is_zero(value: Scalar) -> bool:
    return bool(value.contains(acb(0))) if isinstance(value, acb) else not value


def conjugate(value: Scalar) -> Scalar:
    return value.conjugate() if isinstance(value, acb) else conjugated(value)


def middle(ball: acb) -> Value:
    return rational(*(ZERO if part.contains(0) else midpoint(part) for part in (ball.real, ball.imag)))


def _short(value: Value, most_bits: int = MOST_BITS) -> Scalar:
    if not isinstance(value, Formula):
        return value if bits(value) <= MOST_BITS else as_ball(value)
    polynomials = value.top, value.bottom
    is_long = sum(map(len, polynomials)) > MOST_TERMS or max(each.total_degree() for each in polynomials) > MOST_DEGREE
    is_long = is_long or len(value.ring.relations) > MOST_ROOTS
    if not (is_long or any(c.height_bits() > most_bits for each in polynomials for c in each.coeffs())):
        return value
    if value.parameters:
        limit = f"{MOST_TERMS} terms, the power {MOST_DEGREE}, or {MOST_ROOTS} different roots"
        raise TooLarge(f"An entry with {', '.join(value.parameters[:8])} in it grows past {limit}. Simplify it.")
    return as_ball(value)


def literal(node: Node, limits: Limits) -> fmpq:
    """Return the value of a decimal, a mixed number or a character such as ½."""
    require_short(node.start, node.start + len(node.text), limits)
    if node.kind == "number":
        text = node.text.lower().replace("d", "e")
        mantissa, _, exponent = text.partition("e")
        if len(exponent.lstrip("+-0")) > 4 and mantissa.strip("0."):
            raise Misread(node.start, node.end, BEYOND, OutOfRange)
        return from_decimal(text)
    spelled = node.text[:-1] + " " + unicodedata.normalize("NFKC", node.text[-1])
    *whole, top, bottom = map(fmpz, re.findall(r"\d+", node.text if node.text.isascii() else spelled))
    if not bottom:
        raise node.fault("divides by zero. Check the denominator.")
    if top >= bottom:
        raise node.fault("is neither one mixed number nor two entries. Put a separator or an operator in it.")
    return fmpq(top, bottom) + sum(whole)


def require_short(start: int, end: int, limits: Limits) -> None:
    if end - start > limits.max_entry_characters:
        limit = limits.describe("max_entry_characters")
        raise Misread(start, end, f"has {end - start:,} characters, but the limit is {limit}. Shorten it.", TooLarge)


def power(base: Scalar, exponent: Scalar, node: Node) -> Scalar:
    if isinstance(exponent, fmpq) and exponent.q <= 9 and abs(exponent.p) < MOST_BITS:
        root = base if exponent.q == 1 else nth_root(base, int(exponent.q), node)
        count = int(exponent.p)
        if not isinstance(root, acb | Formula) and bits(root) * abs(count) > MOST_BITS:
            root = as_ball(root)
        result = by_squaring(root, abs(count), multiply)
        return _bounded(invert(result, node) if count < 0 else result, node)
    _require_numbers(node, base, exponent)
    return _bounded(as_ball(base) ** as_ball(exponent), node)


def by_squaring(base: Any, count: int, times: Callable[[Any, Any], Any]) -> Any:
    result = ONE
    for bit in bin(count)[2:]:
        result = times(result, result)
        result = times(result, base) if bit == "1" else result
    return result


def root_degree(function: str) -> int:
    """Return which root a function takes, or 0 if it is none."""
    return {"sqrt": 2, "cbrt": 3}.get(function) or int(function.partition("root")[2] or 0)


def nth_root(value: Scalar, degree: int, node: Node) -> Scalar:
    """Return the principal root; but the real one, as at school, for an odd root of a negative number."""
    if is_zero(value):
        return ZERO
    if isinstance(value, fmpq):
        size = abs(value)
        guess = fmpq(size.p.root(degree), size.q.root(degree))
        if guess**degree == size and (value > 0 or degree % 2 or degree == 2):
            return guess if value > 0 else -guess if degree % 2 else rational(ZERO, guess)
        if degree == 2:
            return square_root(value)
    _require_numbers(node, value)
    ball = as_ball(value)
    negative = degree % 2 and ball.imag.is_zero() and ball.real < 0
    return _bounded(-(-ball).root(degree) if negative else ball.root(degree), node)


def apply(name: str, value: Scalar, node: Node) -> Scalar:
    """Return a named function's value."""
    if degree := root_degree(name):
        return nth_root(value, degree, node)
    _require_numbers(node, value)
    if (school := _at_school_angle(name, value)) is not None:
        return school
    if name == "abs":
        return abs(value) if isinstance(value, fmpq) else acb(abs(as_ball(value)))
    ball = as_ball(value)
    if name in ("ln", "log2", "log10"):
        return _bounded(ball.log() if name == "ln" else ball.log() / acb(int(name[3:])).log(), node)
    return _bounded(getattr(ball, name)(), node)


def _require_numbers(node: Node, *values: Scalar) -> None:
    if any(map(has_parameters, values)):
        raise node.fault(IN_A_FUNCTION)


def _at_school_angle(name: str, value: Scalar) -> Value | None:
    """Return a circular function of a multiple of 15°, or exp of i times one, in square roots."""
    if isinstance(value, acb) or name not in (*CIRCULAR, "exp"):
        return None
    steps = value * fmpq(12) / HALF_TURN * (-IMAGINARY if name == "exp" else ONE)
    if not isinstance(steps, fmpq) or steps.q != 1:
        return None
    cos, sin = _cosine(int(steps.p % 24)), _cosine(int((steps.p - 6) % 24))
    if name == "exp":
        return cos + sin * IMAGINARY
    top = {"sin": sin, "cos": cos, "tan": sin, "cot": cos}.get(name, ONE)
    bottom = {"tan": cos, "cot": sin, "sec": cos, "csc": sin}.get(name, ONE)
    return top / bottom if bottom else None


@cache
def _cosine(steps: int) -> Value:
    """cos((k + 1) t) = 2 cos t cos(k t) - cos((k - 1) t), for t = 15°."""
    if steps < 2:
        return sum((square_root(fmpq(n, 16)) for n in (6, 2)), ZERO) if steps else ONE
    return _cosine(1) * _cosine(steps - 1) * fmpq(2) - _cosine(steps - 2)


def _bounded(value: Scalar, node: Node) -> Scalar:
    if isinstance(value, acb):
        size, most = abs(value), arb(2) ** MOST_BITS
        if not (value.is_finite() and size < most) or 0 < size < 1 / most:
            complaint = "has no value within the range of doubles. Check it, or rescale the system."
            raise Misread(node.start, node.end, complaint, OutOfRange)
    return value


def nearest_double(value: Scalar, start: int, end: int) -> complex:
    """Round, and refuse a value that doubles cannot hold. One with a parameter in it is NaN."""
    if isinstance(value, fmpq):
        return _nearest(value, start, end)
    if isinstance(value, Formula):
        with precisely():
            return math.nan if value.parameters else nearest_double(value.interval(), start, end)
    pair = (value.real, value.imag) if isinstance(value, acb) else parts(value)
    real, imaginary = (_nearest(part, start, end) for part in pair)
    return complex(real, imaginary) if imaginary else real


def _nearest(part: fmpq | arb, start: int, end: int) -> float:
    if isinstance(part, fmpq):
        if not (near := to_float(part)) and not part:
            return 0.0
    elif part.contains(arb(0)) and abs(part) < ZERO_BALL:
        return 0.0
    elif part.rel_accuracy_bits() < SURE_BITS:
        raise Misread(start, end, "cannot be worked out to full accuracy. Simplify it.")
    else:
        near = to_float(midpoint(part)) if abs(part.mid().man_exp()[1]) < 2 * MOST_BITS else math.inf
    if math.isinf(near) or not near:
        raise Misread(start, end, BEYOND, OutOfRange)
    return near
