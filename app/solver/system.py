"""Solve one system: exactly if it is small, otherwise in doubles, and exactly after all where doubles leave a doubt."""

import math
from dataclasses import replace
from typing import Any

from app.errors import BadInput
from app.limits import DEFAULT_LIMITS, Limits
from app.problem.entries import Entries
from app.solver import notices
from app.solver.arithmetic import Arithmetic
from app.solver.arrays import EPS, is_complex
from app.solver.doubles.at_once import at_once
from app.solver.doubles.factorization import Factorization, quietly
from app.solver.exact.letters.solve import with_roots
from app.solver.exact.solve import solve_exactly
from app.solver.exact.verify import verified
from app.solver.inputs import as_entries, as_matrix
from app.solver.least_squares.solve import bounds_of, solve_constrained
from app.solver.solution import Solution
from app.solver.verdicts import is_sharp, with_rounded_input


def solve(
    a: Any,
    b: Any,
    *,
    exact: bool | None = None,
    rank_tolerance: float | None = None,
    inverse: bool = False,
    determinant: bool = False,
    prove: bool | None = False,
    limits: Limits = DEFAULT_LIMITS,
    bounds: tuple[Any, Any] | None = None,
) -> Solution:
    """Return the least-squares solution of least norm, and how far to trust it.

    `a` is dense or sparse, and `b` a vector or a column for each right-hand side; neither is changed.
    A small system of integers, fractions or `Entries` is solved exactly unless `exact` is False. Floats are
    the doubles that they are, unless `exact` is True: then each stands for its shortest decimal.
    `prove` asks for `proved_error`; None asks only where the proof is quick and sharp.
    `bounds` is (low, high) for the unknowns of a real system, each a number, an array or None.
    """
    is_plain = not (exact or inverse or determinant) and prove is False and rank_tolerance is None and bounds is None
    if is_plain and (quick := at_once(a, b)):
        return quick
    matrix, sides, is_written = as_entries(a, b)
    arithmetic = Arithmetic.asked(exact, rank_tolerance, limits, is_written)
    if bounds is None:
        solution = _solved(matrix, sides, arithmetic, rank_tolerance, inverse, determinant, prove)
    elif inverse or determinant:
        raise BadInput("Bounds have no bearing on the inverse or the determinant. Ask for those apart.", ("bounds",))
    else:
        constraints = bounds_of(bounds, matrix.shape[1], arithmetic.wanted is not False)
        solution = solve_constrained(matrix, sides, constraints, arithmetic, rank_tolerance, prove)
    if matrix.is_single:
        return replace(solution, warnings=solution.warnings + notices.about_single_precision(solution.scaled_condition))
    return solution


def _solved(
    a: Entries,
    b: Entries,
    arithmetic: Arithmetic,
    tolerance: float | None,
    inverse: bool,
    determinant: bool,
    prove: bool | None,
) -> Solution:
    plan, limits, is_rounded = arithmetic.plan(a, b), arithmetic.limits, a.is_rounded or b.is_rounded
    if plan.numbers == "fractions":
        return solve_exactly(a, b, limits, inverse, determinant, prove is not False)
    doubles = a.doubles.astype(complex, copy=False) if is_complex(b.doubles) else a.doubles
    (low, radius), (b_low, b_radius) = a.lost(is_rounded), b.lost(is_rounded)
    low = None if low is None else as_matrix(low).astype(doubles.dtype)
    factors = Factorization(doubles, limits, tolerance, low, radius=max(radius, b_radius))
    solution = factors.solve_doubled(b.doubles, b_low, prove)
    if arithmetic.settling(solution, lambda: (a, b)):
        return solve_exactly(a, b, limits, inverse, determinant, prove is not False)
    are_doubles = not (is_rounded or radius or b_radius)
    if are_doubles and prove is not False and solution.rank == min(solution.shape) and not is_sharp(solution):
        solution = quietly(verified)(solution, doubles, b.doubles, limits)
    if plan.warnings or inverse or determinant:
        solution = replace(
            solution,
            warnings=plan.warnings + solution.warnings,
            inverse=factors.inverse() if inverse else None,
            determinant=factors.determinant() if determinant else None,
        )
    if plan.numbers == "roots":
        return with_roots(solution, a, b, prove is not False, limits)
    return _with_irrational_entries(solution, a.noise) if is_rounded else solution


def _with_irrational_entries(solution: Solution, noise: float) -> Solution:
    """The solver allows for one rounding of each entry in judging the rank, so that alone is not magnified."""
    m, n = solution.shape
    if not (noise or (solution.rank < m and solution.kind != "inconsistent")):
        return solution
    return with_rounded_input(solution, noise * math.sqrt(m * n) * (solution.condition_number or 1 / EPS))
