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
from app.numbers.formula import nearest, parameters_of
from app.numbers.matrices import objects
from app.problem.expression import Aside, Expression, Name, Row, Sign
from app.solver.arrays import EPS, Array
from app.solver.solution import Result
from app.solver.tasks.results import of_exact_number

EXACT = "The answer is exact."
EXACT_FORMULAS = "The formulas are exact."
UNVERIFIED = "No digit is verified."
MATRIX_DIGITS = 6
CORNER = 4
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

    def beside_decimal(self, line: Expression) -> Expression:
        """Return a line that ends in this result, with the decimal of a single fraction or root."""
        cell = None if self.shape or not self.is_exact else self.cells.item()
        return line if cell is None or isinstance(cell, str) else with_decimal(line, cell, nearest(cell))

    def blocks(self, name: Expression, label: str) -> list[Block]:
        return [Formulas([self.named(name)], label, "result"), *self.note()]

    def note(self) -> list[Block]:
        if self.is_whole:
            return []
        return [Paragraph(f"This is only the corner of a {size(self.shape)} matrix.")]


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
    """`error` bounds that of doubles, over the largest entry of each column. `trust` replaces the words on a bound."""
    if result.exact is not None and all(value is not None for value in corner(result.exact).flat):
        return of_values(result.exact, display)
    whole = np.asarray(result.value)
    return _of_matrix(whole, error, trust) if whole.ndim else _of_number(result, error, trust)


def _of_number(result: Result, error: float | None, trust: str) -> Shown:
    sure = 0 if error is None else min(digits.MOST_DIGITS, math.floor(-math.log10(2 * error or EPS)))
    if sure < 1:
        return Shown(objects([_written(result, digits.UNVERIFIED_DIGITS)], ()), (), False, UNVERIFIED)
    sentence = f"The error is estimated, not proved: {counted(sure, 'digit')} can be trusted."
    return Shown(objects([_written(result, sure)], ()), (), False, trust or sentence)


def _of_matrix(whole: Array, error: float | None, trust: str) -> Shown:
    values = corner(whole)
    if error is None:
        return Shown(digits.decimals(values, digits.UNVERIFIED_DIGITS), whole.shape, False, UNVERIFIED)
    cells = digits.by_columns(whole[:, : values.shape[1]], MATRIX_DIGITS, error)[: len(values)]
    sentence = (
        f"The error is estimated, not proved: at most {digits.decimal(1.05 * error, 2)} of the largest entry in each "
        f"column. Up to {MATRIX_DIGITS} digits are shown, and none that it could change."
    )
    return Shown(cells, whole.shape, False, trust or sentence)


def of_values(whole: Array, display: Display) -> Shown:
    """Decimals that are exactly the values count as exact."""
    exact = corner(whole)
    if parameters_of(exact.flat):
        return Shown(exact, whole.shape, True, EXACT_FORMULAS)
    if display.fractions and is_readable(exact):
        return Shown(exact, whole.shape, True, EXACT)
    results = [of_exact_number(value, np.dtype(complex)) for value in exact.flat]
    cells = [_written(each, digits.MOST_DIGITS) for each in results]
    if not any(each.scientific for each in results) and all(map(digits.is_exactly, cells, exact.flat)):
        return Shown(objects(cells, exact.shape), whole.shape, True, EXACT)
    count = MATRIX_DIGITS if whole.ndim else digits.MOST_DIGITS
    sentence = f"All digits are right: they were worked out exactly, and rounded to {count}."
    return Shown(objects((_written(each, count) for each in results), exact.shape), whole.shape, False, sentence)


def _written(single: Result, count: int) -> str:
    if single.scientific:
        return SCIENTIFIC.sub(lambda part: _shorter(part[0], count), single.scientific)
    return digits.written(np.asarray(single.value).item(), count)


def _shorter(scientific: str, count: int) -> str:
    """Round a number that no double can hold."""
    context = Context(prec=count, Emax=MAX_EMAX, Emin=MIN_EMIN)
    return f"{context.normalize(context.create_decimal(scientific)):e}".replace("e+", "e")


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
