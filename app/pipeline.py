"""From a problem that has been read to its solution and its explanation. Every way in comes through here."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from app.errors import BadInput, Notice, offering
from app.explain import included
from app.explain.display import USUAL_DISPLAY, Display
from app.explain.fits import Fitted
from app.explain.remedies import with_remedies
from app.explain.report import Outcome, Report
from app.explain.reports.fit import FitReport
from app.explain.reports.inverse import InverseReport, asks_for_inverse
from app.explain.reports.parametric import CasesReport
from app.explain.reports.system import SystemReport
from app.explain.tasks import TaskReport
from app.limits import DEFAULT_LIMITS, Limits
from app.options import Options
from app.problem import Problem
from app.problem.entries import Entries
from app.problem.fit import Measurements, Regression
from app.problem.matrix_equation import MatrixEquation
from app.problem.system import System
from app.problem.task import MatrixProblem
from app.reading import Request, validated
from app.reading.fits.long_file import LongTable
from app.solver import Solution, solve
from app.solver.arithmetic import Arithmetic
from app.solver.exact.letters.solve import parametric_cases
from app.solver.inputs import as_entries, as_named_entries
from app.solver.least_squares.solve import solve_constrained, solve_fit
from app.solver.least_squares.statistics import Inference
from app.solver.matrix_equations.solve import ordinary_form, parametric_equation, solve_equation
from app.solver.running.fit import RunningFit
from app.solver.solution import Parametric, Result, exact_x
from app.solver.tasks import Findings, find
from app.solver.tasks.value import as_number


def report(
    problem: Problem, options: Options, limits: Limits = DEFAULT_LIMITS, display: Display = USUAL_DISPLAY
) -> Report:
    """Answer, and return all that an output can show of it. Only the parts that are used are worked out."""
    outcome, findings = _answered(problem, options, limits)
    return _kind_of_report(problem)(problem, outcome, options, limits, display, findings)


def answer(problem: Problem, options: Options, limits: Limits = DEFAULT_LIMITS) -> Outcome:
    """Solve, and add what `options.include` asks for. Each warning comes with the choices that can mend it."""
    return _answered(problem, options, limits)[0]


def report_of_parts(table: LongTable, pieces: Iterable[bytes], options: Options, limits: Limits) -> Report:
    """Fit a table of any length in constant memory. The report has neither its residuals nor a plot."""
    parts = table.parts(pieces)
    problem = next(parts)
    running = RunningFit(problem.terms)
    running.add(problem.terms)
    for part in parts:
        running.add(part.terms)
    asked = Inference(problem.has_sigma, True, options.confidence, problem.points)
    solution, residuals = running.solve(problem.unknowns or [], asked, options.rank_tolerance)
    problem = replace(problem, terms=running.sample(), warnings=table.warnings)
    solution = replace(solution, shape=(table.rows, solution.shape[1]), warnings=problem.warnings + solution.warnings)
    found = FitReport(problem, with_remedies(problem, solution, options, limits), options, limits, USUAL_DISPLAY, None)
    found.fitted = Fitted(problem, replace(solution, residuals=residuals))
    found.figures = found.given = ()
    return found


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
    assert isinstance(problem, MatrixEquation)
    if problem.parameters:
        raise BadInput(
            f"{problem.parameters[0]} is not among the matrices. Give it, or write its value in the equation."
        )
    return _solve(problem, request, limits)


def _kind_of_report(problem: Problem) -> type[Report]:
    if isinstance(problem, MatrixProblem):
        return TaskReport
    if problem.parameters:
        return CasesReport
    if isinstance(problem, Measurements):
        return FitReport
    return InverseReport if asks_for_inverse(problem) else SystemReport


def _answered(problem: Problem, options: Options, limits: Limits) -> tuple[Outcome, Findings | None]:
    """Return the outcome, and all that its tasks found. A task that will be refused is refused before the solve."""
    findings = _find(problem, options, limits) if not isinstance(problem, MatrixEquation) and problem.tasks else None
    if isinstance(problem, MatrixProblem):
        assert findings
        return included.for_tasks(findings, problem, options), findings
    solution: Solution | Parametric
    if problem.parameters:
        solution = included.for_cases(_by_cases(problem, limits), options)
    else:
        solution = with_remedies(problem, _solve(problem, options, limits), options, limits)
    solution = _with_results(solution, findings) if findings else solution
    if isinstance(problem, System) and problem.matrices:
        solution = replace(solution, results=_unknown_matrices(problem, solution) | (solution.results or {}))
    return solution, findings


def _unknown_matrices(system: System, solution: Solution | Parametric) -> dict[str, Result]:
    doubles, exacts = ({} if x is None else system.parted(x) for x in (solution.x, exact_x(solution)))
    return {name: Result(doubles.get(name), exacts.get(name)) for name in system.matrices}


def _find(problem: System | MatrixProblem, options: Options, limits: Limits) -> Findings:
    findings = find(
        problem.a,
        problem.tasks,
        exact=options.exact,
        rank_tolerance=options.rank_tolerance,
        convention=options.convention,
        order=options.order,
        limits=limits,
        b=problem.b if isinstance(problem, System) else None,
    )
    if isinstance(problem, MatrixProblem) and "value" in problem.tasks and problem.origin and problem.origin.is_number:
        findings = as_number(findings, problem.a.doubles.dtype)
    return with_remedies(problem, replace(findings, unknowns=problem.unknowns), options, limits)


def _with_results(solution: Solution | Parametric, findings: Findings) -> Solution | Parametric:
    """Both may warn of the same fault in A. But each says for itself what it could not verify."""
    given = {notice.code for notice in solution.warnings} - {"unverified"}
    warnings = solution.warnings + [notice for notice in findings.warnings if notice.code not in given]
    return replace(solution, results=findings.results, warnings=warnings)


def _by_cases(problem: System | MatrixEquation, limits: Limits) -> Parametric:
    if not isinstance(problem, System):
        return replace(parametric_equation(problem, limits), warnings=problem.warnings)
    m, n = problem.a.shape
    unknowns = problem.unknowns or [f"x{j}" for j in range(1, n + 1)]
    return Parametric((m, n), unknowns, parametric_cases(problem.a, problem.b, limits), problem.warnings)


def _solve(problem: System | MatrixEquation, options: Options, limits: Limits) -> Solution:
    if isinstance(problem, Measurements) or (isinstance(problem, System) and problem.constraints):
        return _least_squares(problem, options, limits)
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


def _least_squares(problem: System, options: Options, limits: Limits) -> Solution:
    arithmetic, a, b = Arithmetic.asked(options.exact, options.rank_tolerance, limits), problem.a, problem.b
    settings, names = (arithmetic, options.rank_tolerance, options.prove), problem.unknowns
    if isinstance(problem, Measurements):
        points = problem.points if isinstance(problem, Regression) else []
        asked = Inference(problem.has_sigma, isinstance(problem, Regression), options.confidence, points)
        solution = solve_fit(problem.terms, problem.constraints, names or [], asked, *settings)
        a, b = Entries(problem.terms.a), Entries(problem.terms.b)
    else:
        a, b, _ = as_entries(a, b)
        solution = solve_constrained(a, b, problem.constraints, *settings)
    solution = replace(solution, names=names, warnings=problem.warnings + solution.warnings)
    if not options.include:
        return solution
    if problem.constraints:
        message = (
            f"A system with constraints has no {' or '.join(options.include)}. Leave the constraints out for that."
        )
        return replace(
            solution, warnings=[*solution.warnings, Notice("not_included", message, (included.ANSWER_ALONE,))]
        )
    in_doubles = options.model_copy(update={"exact": False, "prove": False})
    return included.from_ordinary(solution, _solve_system(a, b, in_doubles, limits), options)


def _solve_system(a: Entries, b: Entries, options: Options, limits: Limits) -> Solution:
    include = options.include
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
