"""Arithmetic on whole columns in doubled precision (Dekker, 1971). It stands in for `scalars` in the evaluator.

A value that does not exist, such as the logarithm of a negative number, is NaN, and is refused afterwards by its row.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any, TypeAlias

import numpy as np
from flint import acb, arb, fmpq
from numpy.typing import NDArray

from app.numbers.rational import of_double, to_float, working_precision
from app.reading.text.tree import Node
from app.reading.values import scalars
from app.reading.values.scalars import Scalar

SPLITTER = 2.0**27 + 1
CHUNK = 16_384
"""Rows that are worked on together, so that they stay in the cache."""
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

    def __neg__(self) -> "Column":
        return Column(-self.high, -self.low)

    def __getitem__(self, rows: Any) -> "Column":
        return Column(self.high[rows], self.low[rows])


Operand: TypeAlias = Column | Scalar


def as_column(value: Operand) -> Column:
    if isinstance(value, Column):
        return value
    if isinstance(value, fmpq):
        high = to_float(value)
        return Column(np.float64(high), np.float64(to_float(value - of_double(high)) if np.isfinite(high) else 0))  # type: ignore[arg-type]
    with scalars.precisely():
        ball = scalars.interval(value)
        return Column(*map(np.float64, _two_doubles(ball.real if ball.imag.contains(0) else arb.nan())))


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
    x, y = as_column(x), as_column(y)
    high, low = _two_sum(x.high, y.high)
    return Column(*_two_sum(high, low + (x.low + y.low)))


def multiply(x: Operand, y: Operand) -> Operand:
    if not (isinstance(x, Column) or isinstance(y, Column)):
        return scalars.multiply(x, y)
    for factor, other in ((x, y), (y, x)):
        if isinstance(factor, fmpq) and abs(factor) == 1:
            return other if factor == 1 else -other
    x, y = as_column(x), as_column(y)
    high, low = _two_product(x.high, y.high)
    return _renormalized(high, low + (x.high * y.low + x.low * y.high))


def invert(value: Operand, node: Node) -> Operand:
    if not isinstance(value, Column):
        return scalars.invert(value, node)
    guess = 1 / value.high
    high, low = _two_product(guess, value.high)
    return _renormalized(guess, guess * ((1 - high) - low - guess * value.low))


def square_root(value: Column) -> Column:
    guess = np.sqrt(value.high)
    high, low = _two_product(guess, guess)
    return _renormalized(guess, np.where(guess == 0, 0, ((value.high - high) - low + value.low) / (2 * guess)))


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
    """Work a function out with FLINT, once for each distinct row."""
    rows = np.column_stack(np.broadcast_arrays(*(part for each in columns for part in (each.high, each.low))))
    keys, back = np.unique(rows.view(f"V{rows.strides[0]}").ravel(), return_inverse=True)
    with working_precision(128):
        values = [
            _two_doubles(function(*(arb(high) + low for high, low in zip(row[::2], row[1::2], strict=True))))
            for row in keys.view(float).reshape(len(keys), -1).tolist()
        ]
    return Column(*np.array(values)[back].T)


def _two_doubles(ball: arb) -> tuple[float, float]:
    high = float(ball) if ball.is_finite() else np.nan
    return high, float(ball - high) if abs(high) < np.inf else 0.0


def _two_sum(x: Any, y: Any) -> tuple[Any, Any]:
    total = x + y
    from_y = total - x
    return total, (x - (total - from_y)) + (y - from_y)


def _renormalized(high: Any, low: Any) -> Column:
    total = high + low
    return Column(total, low - (total - high))


def _two_product(x: Any, y: Any) -> tuple[Any, Any]:
    product, (x_top, x_rest), (y_top, y_rest) = x * y, _halves(x), _halves(y)
    return product, ((x_top * y_top - product) + x_top * y_rest + x_rest * y_top) + x_rest * y_rest


def _halves(x: Any) -> tuple[Any, Any]:
    spread = SPLITTER * x
    top = spread - (spread - x)
    return top, x - top
