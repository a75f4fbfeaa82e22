"""Gauss-Jordan elimination: choose a pivot, bring its row up, clear its column, and repeat.

The caller's rule chooses the pivots. A column is cleared in one of two ways: `InFractions` as a person does it, one
row operation at a time, and `WithoutFractions` in polynomials, which is far quicker for roots and parameters.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import reduce
from itertools import chain
from typing import Generic, Literal, TypeVar

from app.numbers.formula import Polynomial, Ring, Value
from app.numbers.matrices import Values, objects
from app.numbers.rational import ONE

Entry = TypeVar("Entry")
Operation = Literal["swap", "scale", "add"]


class Swelling(Exception):
    """The polynomials have grown past what can be worked with."""


@dataclass(frozen=True)
class RowOperation:
    """`swap` exchanges `row` and `other`; `scale` multiplies `row` by `factor`; `add` adds `factor` times `other`."""

    operation: Operation
    row: int
    other: int | None
    factor: Value | None
    column: int
    """The one that is being cleared."""
    matrix: Values
    """The whole matrix afterwards."""

    def notation(self) -> tuple[str, str, list[tuple[object, str]]]:
        """Return the parts of R2 ← R2 − 3 R1: the row, the arrow, and each row on the right with its weight."""
        row, other = f"R{self.row + 1}", f"R{(self.other or 0) + 1}"
        if self.operation == "swap":
            return row, "↔", [(1, other)]
        return row, "←", [(self.factor, row)] if self.operation == "scale" else [(1, row), (self.factor, other)]


@dataclass(frozen=True)
class Pivot:
    row: int
    column: int
    eased_by: tuple[int, Value] | None = None
    """A row, counted after the swap, and the multiple of it that `InFractions` first adds to the pivot row."""


class Elimination(ABC, Generic[Entry]):
    """Rows that are being reduced. Pivots lie in the first `columns` columns, and the others are carried along."""

    def __init__(self, rows: list[list[Entry]], columns: int) -> None:
        self.rows, self.columns = rows, columns
        self.pivots: list[int] = []
        """The column of each of the first rows."""
        self.sign = 1
        """That of the permutations of rows and columns, for a square matrix of full rank."""

    def operations(self, rule: "Callable[[Elimination[Entry]], Pivot | None]") -> Iterator[RowOperation]:
        """Reduce the rows until the rule finds no more pivots, and yield each operation once it is done."""
        while pivot := rule(self):
            k, i = len(self.pivots), pivot.row
            self.rows[k], self.rows[i] = self.rows[i], self.rows[k]
            self.sign *= (-1) ** ((i != k) + sum(each > pivot.column for each in self.pivots))
            self.pivots.append(pivot.column)
            yield from self._clear(k, pivot)

    def finish(self, rule: "Callable[[Elimination[Entry]], Pivot | None]") -> None:
        for _ in self.operations(rule):
            pass

    def leftmost(self) -> list[Pivot]:
        """Return the possible pivots in the first column that has any. Any of them leads to the echelon form."""
        below = range(len(self.pivots), len(self.rows))
        for column in range(max(self.pivots, default=-1) + 1, self.columns):
            if found := [Pivot(i, column) for i in below if self.rows[i][column]]:
                return found
        return []

    @abstractmethod
    def _clear(self, k: int, pivot: Pivot) -> Iterator[RowOperation]:
        """Clear the column of a pivot that has just been brought to row k."""


class InFractions(Elimination[Value]):
    """Scale each pivot to 1, and take multiples of its row from the rows below it and then from those above."""

    def _clear(self, k: int, pivot: Pivot) -> Iterator[RowOperation]:
        rows, column = self.rows, pivot.column
        if pivot.row != k:
            yield RowOperation("swap", k, pivot.row, None, column, self._matrix())
        if pivot.eased_by:
            yield self._add(k, *pivot.eased_by, column)
        if rows[k][column] != ONE:
            factor = ONE / rows[k][column]
            rows[k] = [factor * value for value in rows[k]]
            yield RowOperation("scale", k, None, factor, column, self._matrix())
        for i in (*range(k + 1, len(rows)), *range(k)):
            if rows[i][column]:
                yield self._add(i, k, -rows[i][column], column)

    def _add(self, row: int, other: int, factor: Value, column: int) -> RowOperation:
        pairs = zip(self.rows[row], self.rows[other], strict=True)
        self.rows[row] = [value + factor * added if added else value for value, added in pairs]
        return RowOperation("add", row, other, factor, column, self._matrix())

    def _matrix(self) -> Values:
        return objects(chain.from_iterable(self.rows), (len(self.rows), -1))


class WithoutFractions(Elimination[Polynomial]):
    """Divide each step exactly by the pivot before (Bareiss, 1968), so that every entry stays a minor.

    The reduced form is the rows over `minor`, outside the pivot columns, which are not kept up. It can fail only
    where `minor` is zero. Raises `Swelling` if an entry gets more than `most_terms` terms.
    """

    def __init__(self, rows: list[list[Polynomial]], columns: int, ring: Ring, most_terms: int) -> None:
        super().__init__(rows, columns)
        self._ring, self._most_terms = ring, most_terms
        self.minor = ring.context.constant(1)
        """The last pivot, which is the determinant of the pivot rows and columns."""

    def _clear(self, k: int, pivot: Pivot) -> Iterator[RowOperation]:
        ring, top, column = self._ring, self.rows[k], pivot.column
        others = [j for j in range(len(top)) if j not in self.pivots]
        conjugates = ring.conjugates(self.minor)
        norm = ring.reduced(self.minor * conjugates)
        for row in self.rows[:k] + self.rows[k + 1 :]:
            for j in others:
                cross = row[j] * top[column] - top[j] * row[column]
                row[j] = (ring.reduced(ring.reduced(cross) * conjugates) if ring.relations else cross) / norm
                if len(row[j]) > self._most_terms:
                    raise Swelling
        self.minor = top[column]
        return iter(())

    def determinant(self, denominators: list[Polynomial]) -> Value:
        """Return the determinant of a square matrix that has been reduced, with each row over its denominator."""
        ring = self._ring
        scale = reduce(lambda product, each: ring.reduced(product * each), denominators)
        return ring.value(self.minor * self.sign * int(len(self.pivots) == len(self.rows)), scale)


def cleared(matrix: Values, ring: Ring) -> tuple[list[list[Polynomial]], list[Polynomial]]:
    """Return each row times its common denominator, and those denominators."""
    rows, denominators = [], []
    for line in matrix:
        fractions = list(map(ring.fraction, line))
        common = reduce(lambda product, each: product * (each / each.gcd(product)), (each for _, each in fractions))
        rows.append([ring.reduced(top * (common / bottom)) for top, bottom in fractions])
        denominators.append(common)
    return rows, denominators
