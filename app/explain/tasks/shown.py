"""How a result is written: exactly where that can be read, and otherwise to the digits that can be trusted."""

import math
import re
from dataclasses import dataclass
from decimal import MAX_EMAX, MIN_EMIN, Context

import numpy as np

from app.errors import counted
from app.explain import digits
from app.explain.display import Display, can_show
from app.explain.document import Block, Formulas, Paragraph
from app.explain.formulas import matrix, number, relation
from app.numbers.formula import parameters_of
from app.problem.entries import objects, rounded
from app.problem.expression import Aside, Expression, Name, Row, Sign
from app.solver.arrays import Array
from app.solver.solution import Result

EXACT = "The answer is exact."
EXACT_FORMULAS = "The formulas are exact."
MATRIX_DIGITS = 6
CORNER = 6
"""Rows and columns that are shown of a large matrix."""
LONGEST_ENTRY = 40
LONGEST_NUMBER = 100
"""Characters of an exact value, in a matrix and by itself."""
SCIENTIFIC = re.compile(r"[\d.]+e[-+]\d+")
TICK = Aside(Sign("✓"))


@dataclass(frozen=True)
class Shown:
    cells: Array
    """Exact values or written decimals: all of a result, or its corner."""
    shape: tuple[int, ...]
    """Of the whole result."""
    is_exact: bool
    trust: str

    @property
    def sign(self) -> str:
        return "=" if self.is_exact else "≈"

    @property
    def is_whole(self) -> bool:
        return self.cells.shape == self.shape

    def expression(self, bar: int | None = None) -> Expression:
        """A corner trails off in dots, so that it cannot be taken for the whole."""
        if not self.shape:
            return number(self.cells.item())
        rows = self.cells.reshape(len(self.cells), -1).tolist()
        if self.cells.shape[1:] != self.shape[1:]:
            rows, bar = [[*row, Sign("⋯")] for row in rows], None
        if len(rows) < self.shape[0]:
            rows.append([Sign("⋮")] * len(rows[0]))
        return matrix(rows, bar)

    def named(self, name: Expression) -> Expression:
        return relation(name, self.sign, self.expression())

    def blocks(self, name: Expression, label: str) -> list[Block]:
        return [Formulas([self.named(name)], label, "result"), *self.note()]

    def note(self) -> list[Block]:
        if self.is_whole:
            return []
        return [Paragraph(f"This is only the corner of a {size(self.shape)} matrix. The download has all of it.")]


def size(shape: tuple[int, ...]) -> str:
    return " by ".join(f"{count:,}" for count in shape)


def corner(values: Array) -> Array:
    return values if not values.ndim or can_show(values.shape) else values[(slice(CORNER),) * values.ndim]


def is_readable(values: Array) -> bool:
    longest = LONGEST_ENTRY if values.ndim else LONGEST_NUMBER
    return all(value is not None and len(str(value)) <= longest for value in values.flat)


def has_exact(result: Result) -> bool:
    """Tell whether the part of a result that is shown has exact forms that can be read."""
    return result.exact is not None and is_readable(corner(result.exact))


def shown(result: Result, display: Display, error: float | None = 0.0, trust: str = "") -> Shown:
    """`error` bounds that of doubles, over the largest entry of each column. `trust` replaces the words on them."""
    if result.exact is not None and all(value is not None for value in corner(result.exact).flat):
        return _of_exact(result, result.exact, display)
    whole = np.asarray(result.value)
    values, most = corner(whole), MATRIX_DIGITS if whole.ndim else digits.MOST_DIGITS
    sure = min(most, math.floor(-math.log10(2 * error))) if error else most
    if error is None or sure < 1:
        sentence = f"No digit is verified. {digits.UNVERIFIED_DIGITS} are shown."
        return Shown(_written(result, values, digits.UNVERIFIED_DIGITS), whole.shape, False, sentence)
    if not whole.ndim:
        sentence = f"The error is estimated, not proved: {counted(sure, 'digit')} can be trusted."
        return Shown(_written(result, values, sure), (), False, trust or sentence)
    errors = np.broadcast_to(error * abs(whole[:, : values.shape[1]]).max(axis=0, initial=0), values.shape)
    cells = objects((digits.written(v, most, e) for v, e in zip(values.flat, errors.flat, strict=True)), values.shape)
    sentence = (
        f"The error is estimated, not proved: at most {digits.decimal(1.05 * error, 2)} of the largest entry in each "
        "column. No digit that it reaches is shown."
    )
    return Shown(cells, whole.shape, False, trust or sentence)


def _of_exact(result: Result, whole: Array, display: Display) -> Shown:
    exact = corner(whole)
    if parameters_of(exact.flat):
        return Shown(exact, whole.shape, True, EXACT_FORMULAS)
    doubles = rounded(exact)
    is_in_range = np.isfinite(doubles).all() and all(
        map(lambda near, value: near or not value, doubles.flat, exact.flat)
    )
    if (display.fractions and is_readable(exact)) or not (is_in_range or result.scientific):
        return Shown(exact, whole.shape, True, EXACT)
    cells = _written(result, doubles, digits.MOST_DIGITS)
    if is_in_range and all(map(digits.is_exactly, cells.flat, exact.flat)):
        return Shown(cells, whole.shape, True, EXACT)
    count = MATRIX_DIGITS if whole.ndim else digits.MOST_DIGITS
    sentence = f"All digits are right: they were worked out exactly, and rounded to {count}."
    return Shown(_written(result, doubles, count), whole.shape, False, sentence)


def _written(result: Result, doubles: Array, count: int) -> Array:
    if result.scientific:
        return np.array(SCIENTIFIC.sub(lambda part: _shorter(part[0], count), result.scientific), object)
    return digits.decimals(doubles, count)


def _shorter(scientific: str, count: int) -> str:
    """Round a number that no double can hold."""
    context = Context(prec=count, Emax=MAX_EMAX, Emin=MIN_EMIN)
    return f"{context.normalize(context.create_decimal(scientific)):e}".replace("e+", "e")


def of_values(exact: Array, display: Display) -> Shown:
    return _of_exact(Result(None, exact), exact, display)


def with_decimal(line: Expression, value: object, near: complex) -> Expression:
    """Set the decimal of a fraction or a root quietly beside its line."""
    text = digits.written(near, MATRIX_DIGITS)
    if not np.isfinite(near) or not any(mark in str(value) for mark in ("/", "sqrt")):
        return line
    return Row((line, Aside(Row((Sign("=" if digits.is_exactly(text, value) else "≈"), number(text))))))


def vectors(basis: Shown, letter: str, first: int = 1) -> list[Expression]:
    """Return v₁ = ..., v₂ = ... for the rows of a result."""
    ending = [Sign("⋮")] * (basis.cells.shape[1] < basis.shape[1])
    return [
        relation(Name(f"{letter}{k}"), basis.sign, matrix([*row, *ending])) for k, row in enumerate(basis.cells, first)
    ]
