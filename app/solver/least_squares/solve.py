"""Choose the arithmetic of a fit or a constrained system, and add its statistics."""

import math
from dataclasses import replace
from functools import cache
from itertools import compress
from typing import Any

import numpy as np

from app.errors import BadInput, Notice
from app.numbers.rational import as_written, of_double
from app.problem.constraints import Bound, Constraints
from app.problem.entries import Entries
from app.problem.fit import Terms
from app.solver import notices
from app.solver.arithmetic import Arithmetic
from app.solver.arrays import is_complex
from app.solver.doubles.factorization import quietly
from app.solver.least_squares.constrained import Answer, Constrained
from app.solver.least_squares.estimate import in_doubles_only, in_fractions
from app.solver.least_squares.face import Face
from app.solver.least_squares.statistics import Inference, Statistics
from app.solver.solution import Solution


@quietly
def solve_fit(
    terms: Terms,
    constraints: Constraints,
    names: list[str],
    asked: Inference,
    arithmetic: Arithmetic,
    tolerance: float | None,
    prove: bool | None,
) -> Solution:
    """Exact arithmetic settles a fit of which doubles cannot give every coefficient, unless it is turned off."""
    if constraints:
        is_small = arithmetic.wanted is not False and terms.a.size <= arithmetic.limits.auto_exact_entries
        answer = _constrained(terms, constraints, arithmetic, is_small, tolerance, prove)
    else:
        answer = _free(terms, arithmetic, tolerance, prove)
    solution = replace(answer.solution, names=names, exact=answer.solution.exact if arithmetic.wanted else None)
    warnings = [each for each in solution.warnings if each != notices.AGREEMENT]
    warnings += [] if constraints else _about_dependence(solution, asked.is_model)
    fit = Statistics(terms, solution, answer.estimate, answer.face, answer.x, asked).fit()
    return replace(solution, fit=fit, warnings=warnings)


@quietly
def solve_constrained(
    a: Entries,
    b: Entries,
    constraints: Constraints,
    arithmetic: Arithmetic,
    tolerance: float | None,
    prove: bool | None,
) -> Solution:
    if is_complex(a.doubles) or is_complex(b.doubles) or len(b.shape) > 1:
        raise BadInput("Bounds need a real system with one right-hand side. Give b as a real vector.", ("bounds",))
    arithmetic.limits.require_dense(a.shape[0], a.shape[1], "With constraints, the matrix", "Send a smaller one")
    plan = arithmetic.plan(a, b)
    is_exact = plan.numbers == "fractions"
    terms = Terms.of(a, b, is_exact or a.is_rounded or b.is_rounded or constraints.is_rounded)
    solution = _constrained(terms, constraints, arithmetic, is_exact, tolerance, prove).solution
    return replace(solution, exact=solution.exact if is_exact else None, warnings=plan.warnings + solution.warnings)


def bounds_of(bounds: Any, n: int, is_written: bool) -> Constraints:
    """Read a caller's (low, high), each a number, an array or None. An infinity is no bound."""
    found, exactly = Constraints(), as_written if is_written else lambda value: of_double(float(value))
    try:
        for side, sign, limit, given in zip(
            (found.lows, found.highs), "≥≤", (-math.inf, math.inf), bounds, strict=True
        ):
            for j, value in enumerate(np.broadcast_to(np.array(given, object), n).tolist()):
                if value is not None and value != limit:
                    side[j] = Bound(exactly(value), f"x{j + 1} {sign} {value}")  # type: ignore[arg-type]
    except (TypeError, ValueError, OverflowError):
        remedy = f"Give (low, high), each a real number, None, or an array of {n:,}."
        raise BadInput(f"The bounds cannot be read. {remedy}", ("bounds",)) from None
    return found


def _free(terms: Terms, arithmetic: Arithmetic, tolerance: float | None, prove: bool | None) -> Answer:
    estimate = in_doubles_only(terms, tolerance, prove, arithmetic.limits)
    if arithmetic.settles_fit(estimate.solution):
        estimate = in_fractions(terms, prove, arithmetic.limits) or estimate
    whole = Face(np.empty((0, terms.a.shape[1] + 1), object), {})
    return Answer(estimate.solution, estimate, whole, estimate.fine())


def _constrained(
    terms: Terms,
    constraints: Constraints,
    arithmetic: Arithmetic,
    is_exact: bool,
    tolerance: float | None,
    prove: bool | None,
) -> Answer:
    problem = Constrained(
        replace(terms, exactly=cache(terms.exactly)), constraints, tolerance, prove, arithmetic.limits
    )
    if is_exact and (answer := problem.in_fractions()):
        return answer
    answer = problem.in_doubles()
    return (not is_exact and arithmetic.settles_fit(answer.solution) and problem.in_fractions()) or answer


def _about_dependence(solution: Solution, is_model: bool) -> list[Notice]:
    tied = names = solution.unknowns
    if solution.rank == len(names):
        return []
    if solution.null_space is not None:
        sizes = abs(solution.null_space)
        tied = list(compress(names, (sizes > 1e-13 * sizes.max(axis=1, keepdims=True)).any(axis=0)))
    listed = ", ".join(name[:40] for name in tied[:20]) + ", …" * (len(tied) > 20)
    why = (
        f"The terms of {listed} depend on one another in these rows"
        if len(tied) > 1
        else f"The term of {listed} is zero in every row"
    )
    remedy = (
        "Remove a term, add rows, or subtract a round number from a column that is far from zero."
        if is_model
        else "Fix one of them by an equation, or add a measurement."
    )
    message = f"{why}, so the data cannot tell their values, and the shortest of the best fits is given. {remedy}"
    return [Notice("dependent_terms", message)]
