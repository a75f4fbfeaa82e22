"""Solve a rational system: exact arithmetic decides kind and rank, and checks the x that Givens computes."""

import math
import sys
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from flint import fmpq

from app.errors import OutOfRange
from app.limits import Limits
from app.numbers import echelon
from app.numbers.formula import Formula, Value, nearest
from app.numbers.matrices import objects
from app.numbers.rational import ZERO, Gaussian, of_double, parts
from app.problem.entries import Entries, rounded
from app.problem.rounding import differences
from app.solver import notices
from app.solver.arrays import EPS, LEAST_DOUBLE, Array, everywhere, random_vectors
from app.solver.doubles.factorization import Factorization, quietly
from app.solver.doubles.full_rank import require_range
from app.solver.doubles.scaling import MODERATE
from app.solver.exact.least_squares import LeastSquares
from app.solver.exact.verify import distances
from app.solver.inputs import as_vectors, like_sides
from app.solver.kernels.small import WELL_CONDITIONED, solve_small
from app.solver.products import total_length
from app.solver.solution import Exact, Kind, Solution, kind_of

FULL_ACCURACY = 4 * EPS


class Truth(NamedTuple):
    """What exact arithmetic found. Arrays hold exact values."""

    kind: Kind
    rank: int
    x: Array
    null_space: Array
    residuals: Array


@quietly
def solve_exactly(
    a: Entries, b: Entries, limits: Limits, inverse: bool = False, determinant: bool = False, prove: bool = False
) -> Solution:
    """Return the answer to the system as written. Both `a` and `b` must be rational."""
    assert a.exact is not None and b.exact is not None
    dtype, (m, n) = np.result_type(a.doubles.dtype, b.doubles.dtype), a.shape
    system = LeastSquares(a.exact, b.exact.reshape(m, -1))
    particular, shape = system.particular(), (n, *b.shape[1:])
    exact = Exact(
        x=system.solution().reshape(shape),
        free=system.free,
        particular=None if particular is None else particular.reshape(shape),
        null_space=system.null_space(),
        residuals=system.residuals().reshape(b.shape),
        determinant=echelon.determinant(a.exact) if determinant and m == n else None,
        inverse=system.pseudo_inverse() if inverse else None,
        contradiction=system.contradiction(),
    )
    exact = _as_complex(exact) if dtype.kind == "c" else exact
    truth = Truth(kind_of(system.consistent, system.rank, n), system.rank, exact.x, exact.null_space, exact.residuals)
    extras = {"inverse": _within_doubles(rounded(exact.inverse, dtype))} if exact.inverse is not None else {}
    return checked_by_givens(
        truth, a, b, limits, prove, exact=exact, determinant=_determinant(exact.determinant), **extras
    )


def _as_complex(exact: Exact) -> Exact:
    """In the answer to a complex system every value is `Gaussian`, even one that is real."""

    def widened(value: Any) -> Any:
        if isinstance(value, np.ndarray):
            return objects(map(widened, value.flat), value.shape)
        return Gaussian(value, ZERO) if isinstance(value, fmpq) else value

    return Exact(**{name: widened(value) for name, value in vars(exact).items()})


@quietly
def checked_by_givens(exact: Truth, a: Entries, b: Entries, limits: Limits, prove: bool, /, **more: Any) -> Solution:
    """Compute x by rotations, and keep it if it is exact to the last digit. `more` goes into the solution."""
    dtype, (m, n), consistent = np.result_type(a.doubles.dtype, b.doubles.dtype), a.shape, exact.kind != "inconsistent"
    truth = as_vectors(rounded(exact.x, dtype), dtype)
    largest = abs(truth).max(axis=1)
    sizes = largest.tolist()
    if not 0 < min(sizes) <= max(sizes) < math.inf:
        require_range(truth, np.array([any(column) for column in exact.x.reshape(n, -1).T]))

    def error_of(x: Array | None) -> float:
        if x is None:
            return math.inf
        if everywhere(x == truth):
            return 0.0
        x[truth == 0] = 0
        return relative_error(x, truth, largest)

    factors = None
    x, condition = _at_once(a, b, dtype) if m == n == exact.rank and dtype.kind == "f" else (None, None)
    scaled_condition, error = condition or math.inf, error_of(x)
    if not error <= FULL_ACCURACY:
        factors, x = _by_givens(a, b, exact.rank, dtype, limits)
        condition, scaled_condition = (
            (factors.condition_number, factors.scaled_condition) if factors else (1 / EPS, math.inf)
        )
        error = error_of(x)
    reached = x is not None and error <= FULL_ACCURACY
    rounding, answer = rounding_error(sizes), like_sides((x if x is not None and reached else truth) + 0.0, b.doubles)
    residuals = np.zeros(b.shape, dtype) if consistent else rounded(exact.residuals, dtype)
    return Solution(
        kind=exact.kind,
        shape=(m, n),
        rank=exact.rank,
        x=answer,
        null_space=_null_space(exact.null_space, factors, dtype),
        residuals=residuals,
        residual_norm=0.0 if consistent else total_length(residuals),
        condition_number=None if exact.rank < min(m, n) else condition,
        error_bound=float(rounding + (error if reached else 0.0)),
        method="givens" if reached else "exact",
        warnings=notices.about_condition(scaled_condition),
        scaled_condition=scaled_condition,
        proved_error=distances(answer, like_sides(truth, b.doubles), exact.x) if prove else None,
        **more,
    )


def relative_error(x: Array, truth: Array, largest: Array) -> float:
    """Return the worst error among vectors, each relative to the `largest` entry of its true value."""
    return float((abs(x - truth) / np.maximum(largest, LEAST_DOUBLE)[:, None]).max())


def rounding_error(largest: list[float]) -> float:
    """Bound what rounding did to exact vectors with these largest entries."""
    return 2.02 * EPS + 4 * LEAST_DOUBLE / min(filter(None, largest)) if any(largest) else 0.0


def _at_once(a: Entries, b: Entries, dtype: np.dtype[np.generic]) -> tuple[Array | None, float | None]:
    """Return x and the condition number for a well-conditioned real square matrix.

    Most small systems are of this kind. The exact answer checks x, so none of the solver's other care is needed.
    """
    matrix, sides = np.ascontiguousarray(a.dense), as_vectors(b.dense, dtype)
    a_low, b_low, x = lost_in_rounding(a, dtype), lost_in_rounding(b, dtype), np.zeros(sides.shape)
    a_low = np.zeros(matrix.shape) if a_low is None else a_low
    b_low = np.zeros(sides.shape) if b_low is None else as_vectors(b_low, dtype)
    largest, inverse, _ = solve_small(matrix, a_low, sides, b_low, random_vectors(1, len(matrix), dtype), x)
    is_plain = largest * inverse < WELL_CONDITIONED and 1 / MODERATE < largest < MODERATE
    return (x, max(1.0, largest * inverse)) if is_plain else (None, None)


def _by_givens(
    a: Entries, b: Entries, rank: int, dtype: np.dtype[np.generic], limits: Limits
) -> tuple[Factorization | None, Array | None]:
    """Factor the doubles, and refine against the entries as written. Either may be beyond doubles."""
    factors = x = None
    with suppress(OutOfRange):
        factors = Factorization(np.array(a.dense, dtype, order="C"), limits, low=lost_in_rounding(a, dtype), rank=rank)
        low = lost_in_rounding(b, dtype)
        x = factors.refine(as_vectors(b.dense, dtype), None if low is None else as_vectors(low, dtype)).x
    return factors, x


def lost_in_rounding(entries: Entries, dtype: np.dtype[np.generic]) -> Array | None:
    """Return exact - doubles, or None if that is zero."""
    assert entries.formulas is not None
    return differences(entries.formulas, entries.dense, dtype)


def _null_space(exact: Array, factors: Factorization | None, dtype: np.dtype[np.generic]) -> Array:
    """Prefer the textbook basis. Where it has huge entries, its vectors are parallel once rounded."""
    basis = rounded(exact, dtype)
    if not basis.size or abs(basis).max() <= 1e6:
        return basis
    orthonormal = factors.null_space() if factors else None
    if orthonormal is not None and orthonormal.shape == basis.shape and np.isfinite(orthonormal).all():
        return orthonormal
    sizes = [[max(map(_magnitude, vector))] for vector in exact]
    return rounded(exact / np.array(sizes, object), dtype)


def _magnitude(value: Value) -> fmpq:
    return max(map(abs, parts(of_double(nearest(value)) if isinstance(value, Formula) else value)))


def _within_doubles(values: Array) -> Array | None:
    return values if np.isfinite(values).all() else None


def _determinant(exact: Value | None) -> complex | None:
    if exact is None:
        return None
    value = nearest(exact)
    return value if not exact or sys.float_info.min <= max(abs(value.real), abs(value.imag)) < math.inf else None
