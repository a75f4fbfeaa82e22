"""From a problem that has been read to its solution and its explanation. Every way in comes through here."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from app.errors import BadInput, Choice, Notice, offering
from app.explain.cases import with_not_included
from app.explain.remedies import Remedies
from app.limits import DEFAULT_LIMITS, Limits
from app.options import Options
from app.problem.entries import Entries
from app.reading import Problem, Regression, Request, System, validated
from app.solver import Solution, solve
from app.solver.by_hand.comparison import MOST_COMPARED, compare
from app.solver.by_hand.elimination import elimination
from app.solver.by_hand.rotations import MOST_SIDES, MOST_STEPS, factors, has_steps, rotation_steps
from app.solver.exact.letters.solve import parametric_cases
from app.solver.fit import solve_fit
from app.solver.inputs import as_named_entries
from app.solver.matrix_equations.solve import ordinary_form, parametric_equation, solve_equation
from app.solver.solution import Parametric

NO_STEPS = (
    f"Steps are given for up to {MOST_STEPS} rows and unknowns, and {MOST_SIDES} right-hand sides. "
    "Ask for Q and R (qr) instead."
)
NO_ELIMINATION = (
    f"The elimination is given for up to {MOST_STEPS} rows and unknowns, in fractions of moderate length that are "
    "solved exactly, and not for a fit. Leave it out for this one."
)
NO_COMPARISON = f"The comparison needs a square system of up to {MOST_COMPARED} unknowns. Leave it out for this one."
MOST_OFFERED_QR = 250_000
"""Entries past which Q and R are not offered in place of the steps."""
ANSWER_ALONE = Choice("Give the answer alone", {"include": []})


def answer(problem: Problem, options: Options, limits: Limits = DEFAULT_LIMITS) -> Solution | Parametric:
    """Solve, and add what `options.include` asks for. Each warning comes with the choices that can mend it."""
    if problem.parameters:
        return with_not_included(_by_cases(problem, limits), options)
    solution = _solve(problem, options, limits)
    if not solution.warnings:
        return solution
    remedies = Remedies(problem, solution, options, limits)
    return replace(solution, warnings=list(map(remedies.offered, solution.warnings)))


def solve_matrix_equation(
    equation: str,
    matrices: Mapping[str, Any],
    *,
    exact: bool | None = None,
    rank_tolerance: float | None = None,
    prove: bool | None = False,
    limits: Limits = DEFAULT_LIMITS,
) -> Solution:
    """Solve an equation such as "A X + X B = C" for its one undefined name. Arrays and options are as in `solve`."""
    entries = {name: as_named_entries(value, name) for name, value in matrices.items()}
    is_written = all(each.written for each in entries.values())
    fields = {
        "exact": False if exact is None and not is_written else exact,
        "rank_tolerance": rank_tolerance,
        "prove": prove,
    }
    request = validated(Request, {"equation": equation, "matrices": entries} | fields, strict=False)
    problem = request.problem(limits)
    if problem.parameters:
        raise BadInput(
            f"{problem.parameters[0]} is not among the matrices. Give it, or write its value in the equation."
        )
    return _solve(problem, request, limits)


def _by_cases(problem: Problem, limits: Limits) -> Parametric:
    if not isinstance(problem, System):
        return replace(parametric_equation(problem, limits), warnings=problem.warnings)
    m, n = problem.a.shape
    unknowns = problem.unknowns or [f"x{j}" for j in range(1, n + 1)]
    return Parametric((m, n), unknowns, parametric_cases(problem.a, problem.b, limits), problem.warnings)


def _solve(problem: Problem, options: Options, limits: Limits) -> Solution:
    if isinstance(problem, Regression):
        solution = solve_fit(
            problem.terms, problem.unknowns or [], options.exact, options.rank_tolerance, options.prove, limits
        )
        solution = replace(solution, warnings=problem.warnings + solution.warnings)
        if not options.include:
            return solution
        in_doubles = options.model_copy(update={"exact": False, "prove": False})
        return _with_extras(solution, _solve_system(problem.a, problem.b, in_doubles, limits), options)
    if isinstance(problem, System):
        solution = _solve_system(problem.a, problem.b, options, limits)
        if problem.unknowns or problem.warnings:
            return replace(solution, names=problem.unknowns, warnings=problem.warnings + solution.warnings)
        return solution
    solution = solve_equation(
        problem, exact=options.exact, rank_tolerance=options.rank_tolerance, prove=options.prove, limits=limits
    )
    solution = replace(solution, warnings=problem.warnings + solution.warnings)
    if not options.include:
        return solution
    with offering(ANSWER_ALONE):
        plain = _solve_system(*ordinary_form(problem, limits), options, limits)
    return _with_extras(solution, plain, options)


def _with_extras(solution: Solution, plain: Solution, options: Options) -> Solution:
    """Add what `include` asks for, from the solution of the ordinary system that the problem comes to."""
    exact = solution.exact
    if exact and plain.exact:
        exact = replace(exact, inverse=plain.exact.inverse, determinant=plain.exact.determinant)
    warnings = solution.warnings + [notice for notice in plain.warnings if notice.code == "not_included"]
    extras = {name: getattr(plain, name) for name in options.include}
    return replace(solution, exact=exact, warnings=warnings, **extras)


def _solve_system(a: Entries, b: Entries, options: Options, limits: Limits) -> Solution:
    include = options.include
    limits.expect_work(
        max(a.shape) * max(min(a.shape), b.shape[-1] if len(b.shape) > 1 else 1, a.shape[1] - a.shape[0])
    )
    limits.expect_work(10 * len(include) * math.prod(a.shape))
    if math.prod(b.shape[1:]) > 1:
        limits.require_dense(a.shape[1], b.shape[1], "The answer")
    solution = solve(
        a,
        b,
        exact=options.exact,
        rank_tolerance=options.rank_tolerance,
        inverse="inverse" in include,
        determinant="determinant" in include,
        prove=options.prove,
        limits=limits,
    )
    if not include:
        return solution
    with offering(ANSWER_ALONE):
        return _explained(solution, a, b, options, limits)


def _explained(solution: Solution, a: Entries, b: Entries, options: Options, limits: Limits) -> Solution:
    include = options.include
    steps = qr = comparison = None
    if {"steps", "qr"} & set(include) and has_steps(a, b):
        steps = rotation_steps(a, b, options.convention, limits)
    if "qr" in include:
        qr = factors(a, b, steps, options.convention, limits)
    if "comparison" in include and a.shape[0] == a.shape[1] <= MOST_COMPARED:
        comparison = compare(a, b, solution, limits)
    operations = elimination(a, b, limits) if "elimination" in include and solution.exact else None
    warnings = []
    if "steps" in include and steps is None:
        instead = Choice(
            "Give Q and R", {"include": [*(name for name in include if name not in ("steps", "qr")), "qr"]}
        )
        is_offered = qr is None and math.prod(a.shape) <= min(MOST_OFFERED_QR, limits.max_dense_entries)
        warnings.append(Notice("not_included", NO_STEPS, (instead,) if is_offered else ()))
    for extra, found, reason in (
        ("elimination", operations, NO_ELIMINATION),
        ("comparison", comparison, NO_COMPARISON),
    ):
        if extra in include and found is None:
            without = Choice(f"Leave the {extra} out", {"include": [name for name in include if name != extra]})
            warnings.append(Notice("not_included", reason, (without,)))
    steps = steps if "steps" in include else None
    return replace(
        solution,
        steps=steps,
        elimination=None if operations is None else list(operations),
        qr=qr,
        comparison=comparison,
        warnings=solution.warnings + warnings,
    )
