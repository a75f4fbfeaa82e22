"""Least squares with no constraints, against terms in doubled precision: in doubles, or settled in fractions."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from flint import arb

from app.limits import Limits
from app.numbers.echelon import inverse
from app.numbers.matrices import objects, product
from app.numbers.rational import ZERO, of_double, to_float, working_precision
from app.problem.entries import Entries
from app.problem.fit import SETTLING_BITS, Terms
from app.solver.arrays import LEAST_DOUBLE, Array
from app.solver.doubles.factorization import Factorization, quietly
from app.solver.doubles.proof import Pair
from app.solver.doubles.refine import THOROUGH
from app.solver.exact.solve import solve_exactly
from app.solver.products import DoubledMatrix, lengths, total_length
from app.solver.qr.threads import side_by_side
from app.solver.solution import Solution
from app.solver.verdicts import following_bound, with_bound, with_useful_proof

MOST_THOROUGH = 100_000
"""Rows up to which x is refined far past the digits of a double."""
WORK_OF_A_TERM = 10
DEPENDENT = 1e60
"""Irrational terms that inflate a standard error by this much differ only by their rounding."""


@dataclass(frozen=True)
class Estimate:
    solution: Solution
    """Its residuals are those of x before its rounding."""
    fine: Callable[[], Array]
    """Returns that x, in fractions."""
    error: float
    """Of that x, relative to its largest entry; infinite if it is not known."""
    whitened: Callable[[Pair], Array] | None
    """Returns T S for rows T, where S Sᵀ = (AᵀA)⁻¹. None if the columns of A are dependent."""


def _as_fractions(high: Array, low: Array) -> Array:
    pairs = zip(high.ravel().tolist(), low.ravel().tolist(), strict=True)
    return objects((of_double(first) + of_double(second) for first, second in pairs), high.shape)


def _of_no_unknown(terms: Terms) -> Estimate:
    none, kind = np.empty(0), "inconsistent" if terms.b.any() else "unique"
    solution = Solution(kind, terms.a.shape, 0, none, none[:, None], terms.b, total_length(terms.b), 1.0, 0.0)  # type: ignore[arg-type]
    return Estimate(replace(solution, proved_error=none), lambda: none.astype(object), 0.0, lambda rows: rows[0])


def in_doubles_only(terms: Terms, tolerance: float | None, prove: bool | None, limits: Limits) -> Estimate:
    if not terms.a.size:
        return _of_no_unknown(terms)
    low = terms.a_low if terms.a_low.any() else None
    factors = Factorization(terms.a, limits, tolerance, low, radius=terms.radius)
    b, b_low = terms.b[None], terms.b_low[None]
    refined = factors.refine(b, b_low, THOROUGH if len(terms.b) <= MOST_THOROUGH else 2.0**-54)
    errors, solution, residuals = side_by_side(
        lambda: factors.prove(b, b_low, refined, prove),
        lambda: factors.assess(terms.b, refined),
        quietly(lambda: DoubledMatrix(terms.a, low).residual(b, b_low, refined.x, refined.x_low)[0]),
        work=WORK_OF_A_TERM * terms.a.size,
    )
    solution = with_useful_proof(solution, None if errors is None else errors[0], bool(prove))
    if np.isfinite(residuals).all():
        solution = replace(solution, residuals=residuals, residual_norm=total_length(residuals))
    fine = partial(_as_fractions, refined.x[0], refined.x_low[0])
    return Estimate(solution, fine, float(refined.error[0]), factors.whitening())


def in_fractions(terms: Terms, prove: bool | None, limits: Limits) -> Estimate | None:
    """The solution has `exact` only if that is the true answer. None means that irrational terms may be dependent."""
    if not terms.a.size:
        return _of_no_unknown(terms)
    fractions = terms.exactly()
    a, b = fractions.whole[:, :-1], fractions.whole[:, -1]
    solution = solve_exactly(Entries.of_values(a), Entries.of_values(b), limits, prove=prove is not False)
    assert solution.exact
    is_exact = fractions.has_exact_terms and (fractions.has_exact_roots or solution.kind != "inconsistent")
    x, whitened = solution.exact.x, None
    if solution.rank == a.shape[1]:
        gram = product(a.T, a)
        inverted = inverse(gram)
        assert inverted is not None
        inflation = max(map(to_float, inverted.diagonal() * gram.diagonal())) ** 0.5
        if not is_exact and inflation > DEPENDENT:
            return None
        whitened = partial(_whitened_exactly, inverted)
        solution = solution if is_exact else _of_true_terms(solution, terms, inflation)
    x = np.where(solution.x == 0, np.array(ZERO, object), x)
    return Estimate(solution if is_exact else replace(solution, exact=None), lambda: x, 0.0, whitened)


def _whitened_exactly(inverted: Array, rows: Pair) -> Array:
    """Factor the exact (AᵀA)⁻¹ as L D Lᵀ, so that only the roots of D are rounded."""
    rest, lower = inverted.copy(), np.full(inverted.shape, ZERO, object)
    for k in range(len(rest)):
        lower[k:, k] = rest[k:, k] / rest[k, k]
        rest[k + 1 :, k + 1 :] -= np.outer(lower[k + 1 :, k], rest[k, k + 1 :])
    with working_precision(64):
        roots = [arb(each).sqrt() for each in rest.diagonal()]
        whole = product(_as_fractions(*rows), lower)
        return np.array([[float(each * root) for each, root in zip(row, roots, strict=True)] for row in whole])


def _of_true_terms(solution: Solution, terms: Terms, inflation: float) -> Solution:
    """Allow for the last bits of irrational terms. With columns of length 1, 1/(√n·inflation) is below σ_min."""
    sizes = lengths(terms.a.T)
    moved = 2.0**-SETTLING_BITS * 8 * len(sizes) ** 1.5 * inflation**2 * total_length(terms.b)
    if solution.residual_norm <= moved and solution.kind == "inconsistent":
        solution = replace(solution, kind="unique")
    x = np.where(abs(solution.x) <= moved / sizes, 0.0, solution.x)
    errors = 2 * moved / sizes + LEAST_DOUBLE
    widened = following_bound(x, errors)
    bound = None if widened is None or solution.error_bound is None else solution.error_bound + widened
    proved = None if solution.proved_error is None or bound is None else solution.proved_error + errors
    return with_bound(replace(solution, x=x), bound, proved)
