"""Fit a model: the ordinary least-squares solve, refined against terms in doubled precision, and its statistics."""

import math
from dataclasses import replace
from itertools import compress

import numpy as np

from app.errors import Notice
from app.limits import Limits
from app.numbers.echelon import inverse
from app.numbers.matrices import product
from app.numbers.rational import to_float
from app.problem.entries import Entries, rounded
from app.problem.fit import SETTLING_BITS, Terms
from app.solver import notices
from app.solver.arithmetic import Arithmetic
from app.solver.arrays import LEAST_DOUBLE, Array
from app.solver.doubles.factorization import Factorization, quietly
from app.solver.doubles.refine import THOROUGH
from app.solver.exact.solve import solve_exactly
from app.solver.products import DoubledMatrix, total_length
from app.solver.solution import Fit, Solution
from app.solver.verdicts import following_bound, with_bound, with_useful_proof

MOST_THOROUGH = 100_000
"""Rows up to which x is refined far past the digits of a double."""
DEPENDENT = 1e60
"""Irrational terms that inflate a standard error by this much differ only by their rounding."""


@quietly
def solve_fit(
    terms: Terms, names: list[str], exact: bool | None, rank_tolerance: float | None, prove: bool | None, limits: Limits
) -> Solution:
    """Exact arithmetic settles a fit of which doubles cannot give every coefficient, unless `exact` is False."""
    solution, spread = _in_doubles(terms, rank_tolerance, prove, limits)
    if Arithmetic.asked(exact, rank_tolerance, limits).settles_fit(solution):
        solution, spread = _settled(terms, bool(exact), prove, limits) or (solution, spread)
    warnings = [each for each in solution.warnings if each != notices.AGREEMENT] + _about_dependence(solution, names)
    return replace(solution, names=names, fit=_statistics(terms, solution, spread), warnings=warnings)


def _in_doubles(
    terms: Terms, tolerance: float | None, prove: bool | None, limits: Limits
) -> tuple[Solution, Array | None]:
    """Return the solution, with the residuals of x before its rounding; and the length of each row of A⁺."""
    low = terms.a_low if terms.a_low.any() else None
    factors, b, b_low = (
        Factorization(terms.a, limits, tolerance, low, radius=terms.radius),
        terms.b[None],
        terms.b_low[None],
    )
    refined = factors.refine(b, b_low, THOROUGH if len(terms.b) <= MOST_THOROUGH else 2.0**-54)
    errors = factors.prove(b, b_low, refined, prove)
    solution = with_useful_proof(factors.assess(terms.b, refined), None if errors is None else errors[0], bool(prove))
    residuals = DoubledMatrix(terms.a, low).residual(b, b_low, refined.x, refined.x_low)[0]
    return replace(solution, residuals=residuals, residual_norm=total_length(residuals)), factors.spread()


def _settled(
    terms: Terms, shows_exact: bool, prove: bool | None, limits: Limits
) -> tuple[Solution, Array | None] | None:
    fractions = terms.exactly()
    a, b = fractions.whole[:, :-1], fractions.whole[:, -1]
    solution = solve_exactly(
        Entries(rounded(a), lambda: a), Entries(rounded(b), lambda: b), limits, prove=prove is not False
    )
    spread, n = None, a.shape[1]
    is_exact = fractions.has_exact_terms and (fractions.has_exact_roots or solution.kind != "inconsistent")
    if solution.rank == n:
        gram = product(a.T, a)
        inverted = inverse(gram)
        assert inverted is not None
        inflation = np.sqrt([to_float(inverted[j, j] * gram[j, j]) for j in range(n)])
        if not is_exact and inflation.max() > DEPENDENT:
            return None
        lengths = np.array([total_length(column) for column in terms.a.T])
        spread = inflation / lengths
        solution = solution if is_exact else _of_true_terms(solution, terms, inflation.max(), lengths)
    return replace(solution, exact=solution.exact if shows_exact and is_exact else None), spread


def _of_true_terms(solution: Solution, terms: Terms, inflation: float, lengths: Array) -> Solution:
    """Allow for the last bits of irrational terms. With columns of length 1, 1/(√n·inflation) is below σ_min."""
    size, n = total_length(terms.b), len(lengths)
    moved = 2.0**-SETTLING_BITS * 8 * n**1.5 * inflation**2 * size
    if solution.residual_norm <= moved and solution.kind == "inconsistent":
        solution = replace(solution, kind="unique")
    x = np.where(abs(solution.x) <= moved / lengths, 0.0, solution.x)
    errors = 2 * moved / lengths + LEAST_DOUBLE
    widened = following_bound(x, errors)
    bound = None if widened is None or solution.error_bound is None else solution.error_bound + widened
    proved = None if solution.proved_error is None or bound is None else solution.proved_error + errors
    return with_bound(replace(solution, x=x), bound, proved)


def _statistics(terms: Terms, solution: Solution, spread: Array | None) -> Fit:
    roots = np.ones(len(terms.b)) if terms.roots is None else terms.roots
    freedom = int(np.count_nonzero(roots)) - solution.rank
    deviation = solution.residual_norm / math.sqrt(freedom) if freedom > 0 else None
    varying = terms.b
    if terms.has_constant:
        direction, rest = roots / total_length(roots), terms.b_low
        for _ in range(2):  # The second pass takes away what rounding the mean left.
            varying, rest = (varying - (varying @ direction) / total_length(roots) * roots) + rest, rest * 0
    total = total_length(varying)
    is_flat = total <= 2.0**-100 * total_length(terms.b)
    r_squared = None if is_flat else 1 - min(solution.residual_norm / total, 1e150) ** 2
    errors = None if deviation is None or spread is None else deviation * spread
    return Fit(freedom, deviation, errors if errors is None or np.isfinite(errors).all() else None, r_squared)


def _about_dependence(solution: Solution, names: list[str]) -> list[Notice]:
    if solution.rank == len(names):
        return []
    tied = names
    if solution.null_space is not None:
        sizes = abs(solution.null_space)
        tied = list(compress(names, (sizes > 1e-13 * sizes.max(axis=1, keepdims=True)).any(axis=0)))
    listed = ", ".join(name[:40] for name in tied[:20]) + ", …" * (len(tied) > 20)
    why = (
        f"The terms of {listed} depend on one another in these rows"
        if len(tied) > 1
        else f"The term of {listed} is zero in every row"
    )
    message = (
        f"{why}, so the data cannot tell their values, and the shortest of the best fits is given. "
        "Remove a term, add rows, or subtract a round number from a column that is far from zero."
    )
    return [Notice("dependent_terms", message)]
