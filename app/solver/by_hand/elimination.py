"""Gauss-Jordan elimination in fractions, with the pivots that keep the numbers whole for longest."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from app.limits import Limits
from app.numbers.rational import ONE, Rational, bits, parts, rational, reciprocal
from app.problem.entries import Entries
from app.solver.arrays import Array
from app.solver.by_hand.rotations import MOST_EXACT_BITS, has_steps, side_by_side

Operation = Literal["swap", "scale", "add"]


@dataclass(frozen=True)
class RowOperation:
    """`swap` exchanges `row` and `other`; `scale` multiplies `row` by `factor`; `add` adds `factor` times `other`."""

    operation: Operation
    row: int
    other: int | None
    factor: Rational | None
    column: int
    """The one that is being cleared."""
    matrix: Array
    """[A | b] afterwards."""

    def notation(self) -> tuple[str, str, list[tuple[object, str]]]:
        """Return the parts of R2 ← R2 − 3 R1: the row, the arrow, and each row on the right with its weight."""
        row, other = f"R{self.row + 1}", f"R{(self.other or 0) + 1}"
        if self.operation == "swap":
            return row, "↔", [(1, other)]
        return row, "←", [(self.factor, row)] if self.operation == "scale" else [(1, row), (self.factor, other)]


def elimination(a: Entries, b: Entries | None, limits: Limits) -> Iterator[RowOperation] | None:
    """Return the operations that reduce A, or None if the system is too large or is not rational."""
    if not has_steps(a, b) or (values := side_by_side([each.exact for each in (a, b) if each])) is None:
        return None
    work = np.vectorize(lambda value: rational(*parts(value)), [object])(values)
    size = sum(map(bits, work.flat))
    if size > MOST_EXACT_BITS:
        return None
    limits.expect_work(size * len(work))
    return _reduce(work, a.shape[1])


def _reduce(work: Array, unknowns: int) -> Iterator[RowOperation]:
    row = 0
    for column in range(unknowns):
        if not any(work[row:, column]):
            continue
        yield from _make_pivot(work, row, column)
        for i in (*range(row + 1, len(work)), *range(row)):
            if work[i, column]:
                yield _apply(work, "add", i, row, -work[i, column], column)
        row += 1


def _make_pivot(work: Array, row: int, column: int) -> Iterator[RowOperation]:
    """Bring a 1 to (row, column). Best is a 1 at hand, then a row that divides evenly, then a difference of rows."""
    candidates = [i for i in range(row, len(work)) if work[i, column]]

    def effort(i: int) -> tuple[bool, bool, bool]:
        pivot = work[i, column]
        return not _is_whole(*(value / pivot for value in work[i])), pivot not in (ONE, -ONE), i != row and pivot != ONE

    best = min(candidates, key=effort)
    if best != row:
        yield _apply(work, "swap", row, best, None, column)
    if effort(row)[0] and _is_whole(*work[row]):
        for other in range(row + 1, len(work)):
            if work[other, column] and _is_whole(factor := (1 - work[row, column]) / work[other, column], *work[other]):
                yield _apply(work, "add", row, other, factor, column)
                break
    if work[row, column] != ONE:
        yield _apply(work, "scale", row, None, reciprocal(work[row, column]), column)


def _is_whole(*values: Rational) -> bool:
    return all(part.q == 1 for value in values for part in parts(value))


def _apply(
    work: Array, operation: Operation, row: int, other: int | None, factor: Rational | None, column: int
) -> RowOperation:
    if factor is None:
        work[row], work[other] = work[other].copy(), work[row].copy()
    elif other is None:
        work[row] = [factor * value for value in work[row]]
    else:
        work[row] = [value + factor * added for value, added in zip(work[row], work[other], strict=True)]
    return RowOperation(operation, row, other, factor, column, work.copy())
