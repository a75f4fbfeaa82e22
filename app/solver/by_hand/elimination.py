"""Gauss-Jordan elimination as a person does it, with the pivots that keep the numbers whole for longest."""

from collections.abc import Iterator

from flint import fmpq

from app.numbers.elimination import Elimination, InFractions, Pivot
from app.numbers.elimination import Operation as Operation
from app.numbers.elimination import RowOperation as RowOperation
from app.numbers.formula import Formula, Value
from app.numbers.matrices import field_of
from app.numbers.rational import ONE, bits, parts, rational
from app.problem.entries import Entries
from app.solver.by_hand.rotations import MOST_EXACT_BITS, has_steps, side_by_side
from app.solver.exact.budget import has_few_roots


def elimination(a: Entries, b: Entries | None) -> Iterator[RowOperation] | None:
    """Return the operations that reduce A, on [A | b] or on A alone. With the identity for b, they invert A.

    None if the matrix is too large, or has entries other than fractions and a few square roots.
    """
    if not has_steps(a, b) or (values := side_by_side([each.formulas for each in (a, b) if each])) is None:
        return None
    size = sum(bits(each) for value in values.flat for each in _coefficients(value))
    if size > MOST_EXACT_BITS or (field_of(values) == "formulas" and not has_few_roots(values, a.shape[1])):
        return None
    rows = [[value if isinstance(value, Formula) else rational(*parts(value)) for value in row] for row in values]
    return InFractions(rows, a.shape[1]).operations(_easiest_pivot)


def _easiest_pivot(work: Elimination[Value]) -> Pivot | None:
    """Best is a 1 at hand, then a row that divides evenly, then a difference of rows that makes a 1."""
    rows, top = work.rows, len(work.pivots)

    def effort(pivot: Pivot) -> tuple[bool, bool, bool, bool]:
        entry = rows[pivot.row][pivot.column]
        inverse = ONE / entry
        is_even = _is_whole(*(value * inverse for value in rows[pivot.row]))
        return not is_even, isinstance(entry, Formula), entry not in (ONE, -ONE), pivot.row != top and entry != ONE

    best = min(work.leftmost(), key=effort, default=None)
    if best is None or not effort(best)[0] or not _is_whole(*rows[best.row]):
        return best
    for other in range(top + 1, len(rows)):
        line, column = rows[top if other == best.row else other], best.column  # As it will be after the swap.
        if line[column] and _is_whole(factor := (ONE - rows[best.row][column]) / line[column], *line):
            return Pivot(best.row, column, (other, factor))
    return best


def _is_whole(*values: Value) -> bool:
    return all(each.q == 1 for value in values for each in _coefficients(value))


def _coefficients(value: Value) -> list[fmpq]:
    if isinstance(value, Formula):
        return list(value.top.coeffs())
    re, im = parts(value)
    return [re, im] if im else [re]
