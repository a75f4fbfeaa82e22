"""From a problem that has been read to its solution and its explanation. Every way in comes through here."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from app.errors import BadInput, offering
from app.explain import included
from app.explain.display import USUAL_DISPLAY, Display
from app.explain.remedies import Remedies
from app.explain.report import Report
from app.explain.reports.fit import FitReport
from app.explain.reports.inverse import InverseReport, asks_for_inverse
from app.explain.reports.parametric import CasesReport
from app.explain.reports.system import SystemReport
from app.limits import DEFAULT_LIMITS, Limits
from app.options import Options
from app.problem.entries import Entries
from app.reading import Problem, Regression, Request, System, validated
from app.solver import Solution, solve
from app.solver.exact.letters.solve import parametric_cases
from app.solver.fit import solve_fit
from app.solver.inputs import as_named_entries
from app.solver.matrix_equations.solve import ordinary_form, parametric_equation, solve_equation
from app.solver.solution import Parametric


def report(
    problem: Problem, options: Options, limits: Limits = DEFAULT_LIMITS, display: Display = USUAL_DISPLAY
) -> Report:
    """Answer, and return all that an output can show of it. Only the parts that are used are worked out."""
    return _kind_of_report(problem)(problem, answer(problem, options, limits), options, limits, display)


def _kind_of_report(problem: Problem) -> type[Report]:
    if problem.parameters:
        return CasesReport
    if isinstance(problem, Regression):
        return FitReport
    return InverseReport if asks_for_inverse(problem) else SystemReport


def answer(problem: Problem, options: Options, limits: Limits = DEFAULT_LIMITS) -> Solution | Parametric:
    """Solve, and add what `options.include` asks for. Each warning comes with the choices that can mend it."""
    if problem.parameters:
        return included.for_cases(_by_cases(problem, limits), options)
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
        return included.from_ordinary(solution, _solve_system(problem.a, problem.b, in_doubles, limits), options)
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
    with offering(included.ANSWER_ALONE):
        plain = _solve_system(*ordinary_form(problem, limits), options, limits)
    return included.from_ordinary(solution, plain, options)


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
    with offering(included.ANSWER_ALONE):
        return included.for_system(solution, a, b, options, limits)
