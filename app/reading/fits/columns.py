"""Arithmetic on whole columns in doubled precision (Dekker, 1971). It stands in for `scalars` in the evaluator.

A value that does not exist, such as the logarithm of a negative number, is NaN, and is refused afterwards by its row.
Each value carries a bound on its error, so that a row whose digits cancelled can be worked out again in `scalars`.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any, TypeAlias

import numpy as np
from flint import acb, arb, fmpq
from numpy.typing import NDArray

from app.numbers.formula import ZERO_BALL, as_ball
from app.numbers.rational import working_precision
from app.problem.rounding import two_sum
from app.reading.text.tree import Node
from app.reading.values import scalars
from app.reading.values.scalars import Scalar

SPLITTER = 2.0**27 + 1
CHUNK = 16_384
"""Rows that are worked on together, so that they stay in the cache."""
STEP = 2.0**-102
"""Covers the relative error of one operation."""
ROUGH = 2.0**-24
"""Past this relative error the errors of the operands no longer just add up, so it counts as unknown."""
FAINT = 1e-250
"""A value below this has no room for its low part."""
FINE, COARSE = 2.0**-94, 2.0**-72
"""A term may have the first relative error in a table of few rows, and the second in a longer one."""
SHORT_DIGITS = 15
"""A decimal of so many digits can be told from its double."""
FUNCTIONS: dict[str, Callable[[arb], arb]] = {
    "ln": arb.log,
    "log2": lambda x: x.log_base(2),
    "log10": lambda x: x.log_base(10),
    "abs": abs,
}


@dataclass(frozen=True, eq=False)
class Column:
    """high + low in each row. Either may be one number for all the rows."""

    high: Any
    low: Any
    radius: Any = STEP
    """Relative to the value. It is infinite or NaN where it is unknown."""

    def __neg__(self) -> "Column":
        return Column(-self.high, -self.low, self.radius)

    def __getitem__(self, rows: Any) -> "Column":
        return Column(self.high[rows], self.low[rows], self.radius[rows] if np.ndim(self.radius) else self.radius)

    def unless_faint(self, *operands: "Column") -> "Column":
        """Give up the radius where the value is faint, and is not zero because an operand is."""
        if not (is_faint := abs(self.high) < FAINT).any():
            return self
        for each in operands:
            is_faint &= each.high != 0
        return Column(self.high, self.low, np.where(is_faint, np.inf, self.radius))


Operand: TypeAlias = Column | Scalar


def as_column(value: Operand) -> Column:
    if isinstance(value, Column):
        return value
    with scalars.precisely():
        ball = as_ball(value)
        return Column(*map(np.float64, _in_doubles(ball.real if ball.imag.contains(0) else arb.nan())))


def of_short_decimals(doubles: NDArray[Any]) -> Column:
    """Return the decimals of up to 15 digits that these doubles were read from."""
    with np.errstate(divide="ignore"):
        places = np.clip(SHORT_DIGITS - 1 - np.floor(np.log10(abs(doubles))), -270, 270).astype(np.intp)
    tens = _powers_of_ten()
    unit = tens[270 - places]
    digits = np.rint(doubles / unit.high)
    high, low = _two_product(digits, unit.high)
    low = (high - doubles) + (low + digits * unit.low)
    return Column(doubles, np.where(abs(low) <= 2.0**-53 * abs(doubles), low, 0))


@cache
def _powers_of_ten() -> Column:
    powers = [as_column(fmpq(10) ** k) for k in range(-270, 271)]
    return Column(np.array([each.high for each in powers]), np.array([each.low for each in powers]))


def add(x: Operand, y: Operand) -> Operand:
    if not (isinstance(x, Column) or isinstance(y, Column)):
        return scalars.add(x, y)
    for term, other in ((x, y), (y, x)):
        if isinstance(term, fmpq) and not term:
            return other
    x, y = as_column(x), as_column(y)
    high, low = two_sum(x.high, y.high)
    high, low = two_sum(high, low + (x.low + y.low))
    error = (x.radius + STEP) * abs(x.high) + (y.radius + STEP) * abs(y.high)
    return Column(high, low, np.where(error == 0, 0, np.where(error < ROUGH * abs(high), error / abs(high), np.inf)))


def multiply(x: Operand, y: Operand) -> Operand:
    if not (isinstance(x, Column) or isinstance(y, Column)):
        return scalars.multiply(x, y)
    for factor, other in ((x, y), (y, x)):
        if isinstance(factor, fmpq) and abs(factor) == 1:
            return other if factor == 1 else -other
    x, y = as_column(x), as_column(y)
    high, low = _two_product(x.high, y.high)
    return _renormalized(high, low + (x.high * y.low + x.low * y.high), x.radius + y.radius).unless_faint(x, y)


def invert(value: Operand, node: Node) -> Operand:
    if not isinstance(value, Column):
        return scalars.invert(value, node)
    guess = 1 / value.high
    high, low = _two_product(guess, value.high)
    return _renormalized(guess, guess * ((1 - high) - low - guess * value.low), value.radius + STEP).unless_faint()


def square_root(value: Column) -> Column:
    guess = np.sqrt(value.high)
    high, low = _two_product(guess, guess)
    rest = np.where(guess == 0, 0, ((value.high - high) - low + value.low) / (2 * guess))
    return _renormalized(guess, rest, value.radius)


def power(base: Operand, exponent: Operand, node: Node) -> Operand:
    if not (isinstance(base, Column) or isinstance(exponent, Column)):
        return scalars.power(base, exponent, node)
    if not (isinstance(exponent, fmpq) and exponent.q <= 9 and abs(exponent.p) < 2000):
        return _by_rows(lambda x, y: x**y, as_column(base), as_column(exponent))
    root, count = base if exponent.q == 1 else apply(f"root{exponent.q}", base, node), int(exponent.p)
    result: Operand = scalars.by_squaring(root, abs(count), multiply)
    return invert(result, node) if count < 0 else result


def apply(name: str, value: Operand, node: Node) -> Operand:
    if not isinstance(value, Column):
        return scalars.apply(name, value, node)
    if (degree := scalars.root_degree(name)) == 2:
        return square_root(value)
    if degree:
        return _by_rows(lambda x: -(-x).root(degree) if x < 0 and degree % 2 else x.root(degree) if x else x, value)
    if not (function := FUNCTIONS.get(name) or getattr(arb, name, None)):
        return scalars.apply(name, acb(0), node)  # It says what is wrong.
    return _by_rows(function, value)


def _by_rows(function: Callable[..., arb], *columns: Column) -> Column:
    """Work a function out in balls, once for each distinct row."""
    parts = (part for each in columns for part in (each.high, each.low, each.radius * abs(each.high)))
    keys, _, back = distinct_rows(*parts)
    with working_precision(128):
        values = [
            _in_doubles(function(*(arb(row[k], row[k + 2]) + row[k + 1] for k in range(0, len(row), 3))))
            for row in keys.tolist()
        ]
    return Column(*np.array(values)[back].T)


def distinct_rows(*columns: Any) -> tuple[NDArray[Any], NDArray[Any], NDArray[Any]]:
    """Return them, where each is first found, and which of them each row is."""
    rows = np.column_stack(np.broadcast_arrays(*columns))
    _, firsts, back = np.unique(rows.view(f"V{rows.strides[0]}").ravel(), return_index=True, return_inverse=True)
    return rows[firsts], firsts, back


def underflow(high: NDArray[Any]) -> float:
    """Bound what faint values lack, relative to the length of their column. `high` has a row for each column."""
    largest = abs(high).max(axis=1)
    return float(math.ulp(0) * math.sqrt(high.shape[1]) / largest[largest > 0].min(initial=math.inf))


def _in_doubles(ball: arb) -> tuple[float, float, float]:
    """Return the three parts of a `Column`."""
    high = float(ball) if ball.is_finite() else math.nan
    if ball.contains(0) and ball.rad() < ZERO_BALL:
        return 0.0, 0.0, 0.0
    radius = float(ball.rad()) / abs(high) + STEP if abs(high) > FAINT else math.inf
    return high, float(ball - high) if abs(high) < math.inf else 0.0, radius if radius < ROUGH else math.inf


def _renormalized(high: Any, low: Any, radius: Any) -> Column:
    total = high + low
    return Column(total, low - (total - high), radius + STEP)


def _two_product(x: Any, y: Any) -> tuple[Any, Any]:
    product, (x_top, x_rest), (y_top, y_rest) = x * y, _halves(x), _halves(y)
    return product, ((x_top * y_top - product) + x_top * y_rest + x_rest * y_top) + x_rest * y_rest


def _halves(x: Any) -> tuple[Any, Any]:
    spread = SPLITTER * x
    top = spread - (spread - x)
    return top, x - top
