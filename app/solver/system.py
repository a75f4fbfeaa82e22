"""Solve one system: exactly if it is small, otherwise in doubles, and exactly after all where doubles leave a doubt."""

import math
from dataclasses import replace
from typing import Any

from app.limits import DEFAULT_LIMITS, Limits
from app.problem.entries import Entries
from app.solver.arithmetic import Arithmetic
from app.solver.arrays import EPS, is_complex
from app.solver.doubles.factorization import Factorization, quietly
from app.solver.exact.letters.solve import with_roots
from app.solver.exact.solve import solve_exactly
from app.solver.exact.verify import verified
from app.solver.inputs import as_entries
from app.solver.solution import Solution
from app.solver.verdicts import is_sharp, with_rounded_input

MOST_EXAMINED = 50_000
"""Entries past which it costs too much to find out whether one is irrational."""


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
) -> Solution:
    """Return the least-squares solution of least norm, and how far to trust it.

    `a` is dense or sparse, and `b` a vector or a column for each right-hand side; neither is changed.
    A small system of integers, fractions or `Entries` is solved exactly unless `exact` is False. Floats are
    the doubles that they are, unless `exact` is True: then each stands for its shortest decimal.
    `prove` asks for `proved_error`; None asks only where the proof is quick and sharp.
    """
    matrix, sides, is_written = as_entries(a, b)
    arithmetic = Arithmetic.asked(exact, rank_tolerance, limits, is_written)
    plan = arithmetic.plan(matrix, sides)
    if plan.numbers == "fractions":
        return solve_exactly(matrix, sides, limits, inverse, determinant, prove is not False)
    doubles = matrix.doubles.astype(complex, copy=False) if is_complex(sides.doubles) else matrix.doubles

    factors = Factorization(doubles, limits, rank_tolerance)
    solution = factors.solve(sides.doubles, prove=prove)
    if arithmetic.settling(solution, lambda: (matrix, sides)):
        return solve_exactly(matrix, sides, limits, inverse, determinant, prove is not False)
    if prove is not False and solution.rank == min(solution.shape) and not is_sharp(solution):
        solution = quietly(verified)(solution, doubles, sides.doubles, limits)
    if plan.warnings or inverse or determinant:
        solution = replace(
            solution,
            warnings=plan.warnings + solution.warnings,
            inverse=factors.inverse() if inverse else None,
            determinant=factors.determinant() if determinant else None,
        )
    if plan.numbers == "roots":
        return with_roots(solution, matrix, sides, prove is not False, limits)
    return _with_irrational_entries(solution, matrix, sides) if is_written else solution


def _with_irrational_entries(solution: Solution, a: Entries, b: Entries) -> Solution:
    """The solver allows for one rounding of each entry in judging the rank, so that alone is not magnified."""
    (m, n), noise = solution.shape, a.noise
    may_matter = solution.rank < m and solution.kind != "inconsistent" and m * n <= MOST_EXAMINED
    if not (noise or (may_matter and any(each.written and each.exact is None for each in (a, b)))):
        return solution
    return with_rounded_input(solution, noise * math.sqrt(m * n) * (solution.condition_number or 1 / EPS))
