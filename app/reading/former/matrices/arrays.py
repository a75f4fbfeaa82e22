"""Join and combine matrices of entries, keeping their exact values."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from flint import acb
from numpy.typing import NDArray

from app.errors import BadInput
from app.limits import Limits
from app.numbers.formula import ONLY_ROOTS, Formula, Value, parameters_of
from app.numbers.matrices import objects
from app.numbers.rational import ZERO, bits, midpoint, of_double, rational
from app.problem.entries import Entries
from app.problem.matrix_equation import most_terms, within_doubles
from app.reading.blocks import stacked_entries
from app.reading.values.scalars import Scalar


def on_top(parts: Sequence[Entries], limits: Limits) -> Entries:
    limits.require_dense(sum(part.shape[0] for part in parts), max(1, parts[0].shape[1] - 1))
    return stacked_entries(parts)


def side_by_side(parts: Sequence[Entries], limits: Limits) -> Entries:
    limits.require_dense(parts[0].shape[0], max(1, sum(part.shape[1] for part in parts) - 1))
    return stacked_entries(parts, axis=1)


def on_diagonal(vector: Entries, offset: int) -> Entries:
    def written() -> NDArray[Any] | None:
        return None if vector.formulas is None else np.diag(vector.formulas.ravel(), offset) + ZERO

    return Entries(np.diag(vector.dense.ravel(), offset), written)


def with_entry(matrix: Entries, place: tuple[int, int], entry: Entries, limits: Limits) -> Entries:
    limits.expect_work(matrix.dense.size)

    def changed(values: NDArray[Any], new: NDArray[Any]) -> NDArray[Any]:
        values = values.astype(np.result_type(values, new))
        values[place] = new[0, 0]
        return values

    def written() -> NDArray[Any] | None:
        return None if matrix.formulas is None or entry.formulas is None else changed(matrix.formulas, entry.formulas)

    return Entries(changed(matrix.dense, entry.dense), written)


def rationals(value: Entries | Scalar) -> tuple[NDArray[Any], bool]:
    """Return a matrix of exact values, and whether they are the values themselves and not only near them."""
    if isinstance(value, acb):
        parts = (ZERO if part.contains(0) else midpoint(part) for part in (value.real, value.imag))
        return objects([rational(*parts)], (1, 1)), False
    if not isinstance(value, Entries):
        return objects([value], (1, 1)), True
    if value.formulas is None:
        if value.has_parameters:
            raise BadInput(ONLY_ROOTS)
        return objects(map(of_double, value.dense.ravel().tolist()), value.shape), False
    return value.formulas, True


def as_entries(value: Entries | Scalar) -> Entries:
    """Return a number as a matrix of one entry."""
    if isinstance(value, Entries):
        return value
    values, is_exact = rationals(value)
    return Entries(within_doubles(values), lambda: values if is_exact else None)


def _bits(value: Value) -> int:
    return max(map(bits, [*value.top.coeffs(), *value.bottom.coeffs()] if isinstance(value, Formula) else [value]))


def _require_short_formulas(first: NDArray[Any], second: NDArray[Any], growth: int, limits: Limits) -> None:
    """A power g of a sum of t terms has at most C(t + g - 1, g) terms."""
    limits.leave_event_loop()
    terms = math.comb(most_terms(first) + growth - 1, growth) * most_terms(second)
    limits.require("max_formula_terms", terms, "A product of the entries has formulas of {} terms", "Use lower powers")


def combined(
    operation: Callable[[Any, Any], NDArray[Any]],
    left: Entries | Scalar,
    right: Entries | Scalar,
    limits: Limits,
    growth: int = 1,
) -> Entries:
    """Apply an operation to two arrays of rationals, with no rounding before the end.

    It may make the left one's numbers `growth` times as long.
    """
    limits.expect_work(10 * sum(each.dense.size for each in (left, right) if isinstance(each, Entries)))
    (first, is_first_exact), (second, is_second_exact) = rationals(left), rationals(right)
    if any(isinstance(value, Formula) for each in (first, second) for value in each.flat):
        _require_short_formulas(first, second, growth, limits)
        if not (is_first_exact and is_second_exact) and parameters_of([*first.flat, *second.flat]):
            raise BadInput(ONLY_ROOTS)
    digits = (growth * max(map(_bits, first.flat)) + max(map(_bits, second.flat))) * 3 // 10
    limits.require("max_exact_digits", digits, "A product of the entries has numbers of {} digits", "Use lower powers")
    values = operation(first, second)
    return Entries(within_doubles(values), lambda: values if is_first_exact and is_second_exact else None)
