"""Add the working that `include` asks for to an answer. What cannot be given gets a warning, and a way on."""

import math
from dataclasses import replace

from app.errors import Choice, Notice, offering
from app.limits import Limits
from app.options import TASK_NAMES, Extra, Options
from app.problem.entries import Entries
from app.problem.task import MatrixProblem
from app.solver import Parametric, Solution
from app.solver.by_hand.comparison import MOST_COMPARED, compare
from app.solver.by_hand.elimination import elimination
from app.solver.by_hand.rotations import MOST_SIDES, MOST_STEPS, factors, has_steps, rotation_steps
from app.solver.tasks import Findings

NO_STEPS = (
    f"Steps are given for up to {MOST_STEPS} rows and unknowns, and {MOST_SIDES} right-hand sides. "
    "Ask for Q and R (qr) instead."
)
NO_ELIMINATION = (
    f"The elimination is given for up to {MOST_STEPS} rows and unknowns, in fractions of moderate length that are "
    "solved exactly, and not for a fit. Leave it out for this one."
)
NO_COMPARISON = f"The comparison needs a square system of up to {MOST_COMPARED} unknowns. Leave it out for this one."
NOT_OF_TASK = {
    "steps": f"Steps are given for a matrix of numbers with up to {MOST_STEPS} rows and columns. Leave them out.",
    "elimination": f"The elimination is given for up to {MOST_STEPS} rows and columns, in fractions of moderate "
    "length that are taken exactly. Leave it out for this one.",
    "comparison": "The comparison needs a system, with a right-hand side. Leave it out for this one.",
}
MOST_OFFERED_QR = 250_000
"""Entries past which Q and R are not offered in place of the steps."""
ANSWER_ALONE = Choice("Give the answer alone", {"include": []})


def for_system(solution: Solution, a: Entries, b: Entries, options: Options, limits: Limits) -> Solution:
    include = options.include
    steps = qr = comparison = None
    if {"steps", "qr"} & set(include) and has_steps(a, b):
        steps = rotation_steps(a, b, options.convention, order=options.order)
    if "qr" in include:
        qr = factors(a, b, steps, options.convention, limits)
    if "comparison" in include and a.shape[0] == a.shape[1] <= MOST_COMPARED:
        comparison = compare(a, b, solution, limits)
    operations = elimination(a, b) if "elimination" in include and (solution.exact or solution.symbolic) else None
    warnings = []
    if "steps" in include and steps is None:
        instead = Choice("Give Q and R", {"include": [*_without(options, "steps", "qr"), "qr"]})
        is_offered = qr is None and math.prod(a.shape) <= min(MOST_OFFERED_QR, limits.max_dense_entries)
        warnings.append(Notice("not_included", NO_STEPS, (instead,) if is_offered else ()))
    if "elimination" in include and operations is None:
        warnings.append(_left_out("elimination", NO_ELIMINATION, options))
    if "comparison" in include and comparison is None:
        warnings.append(_left_out("comparison", NO_COMPARISON, options))
    return replace(
        solution,
        steps=steps if "steps" in include else None,
        elimination=None if operations is None else list(operations),
        qr=qr,
        comparison=comparison,
        warnings=solution.warnings + warnings,
    )


def from_ordinary(solution: Solution, ordinary: Solution, options: Options) -> Solution:
    """Take it from the solution of the ordinary system that a fit or a matrix equation comes to."""
    exact = solution.exact
    if exact and ordinary.exact:
        exact = replace(exact, inverse=ordinary.exact.inverse, determinant=ordinary.exact.determinant)
    warnings = solution.warnings + [notice for notice in ordinary.warnings if notice.code == "not_included"]
    extras = {name: getattr(ordinary, name) for name in options.include}
    return replace(solution, exact=exact, warnings=warnings, **extras)


def for_cases(solution: Parametric, options: Options) -> Parametric:
    """The determinant is always among the formulas, and nothing else can be."""
    if not (missing := _without(options, "determinant")):
        return solution
    message = f"A system with parameters has no {' or '.join(missing)}. Give each parameter a value for that."
    choice = Choice("Give the cases alone", {"include": []})
    return replace(solution, warnings=[*solution.warnings, Notice("not_included", message, (choice,))])


def for_tasks(findings: Findings, problem: MatrixProblem, options: Options) -> Findings:
    """Keep the working that is asked for. Where the task needed none of that kind, it is that of A alone."""
    a, include = problem.a, options.include
    steps = operations = None
    if "steps" in include and (steps := findings.steps) is None and has_steps(a) and not findings.parameters:
        with offering(ANSWER_ALONE):
            steps = rotation_steps(a, None, options.convention, order=options.order)
    if "elimination" in include and (operations := findings.elimination) is None and findings.is_exact:
        operations = None if (found := elimination(a, None)) is None else list(found)
    given = {*problem.tasks, *["steps"] * (steps is not None), *["elimination"] * (operations is not None)}
    missing = [_not_of_task(extra, options) for extra in dict.fromkeys(include) if extra not in given]
    warnings = [*problem.warnings, *findings.warnings, *missing]
    return replace(findings, steps=steps, elimination=operations, warnings=warnings)


def _not_of_task(extra: Extra, options: Options) -> Notice:
    if not (name := next((name for task, name in TASK_NAMES.items() if task == extra), None)):
        return _left_out(extra, NOT_OF_TASK[extra], options)
    others = {"include": _without(options, extra)}
    choices = Choice(f"Find the {name} instead", {"task": extra} | others), Choice(f"Leave the {name} out", others)
    return Notice("not_included", f"Finding the {name} is a task of its own. Ask for one task at a time.", choices)


def _without(options: Options, *extras: Extra) -> list[Extra]:
    return [name for name in options.include if name not in extras]


def _left_out(extra: Extra, reason: str, options: Options) -> Notice:
    return Notice("not_included", reason, (Choice(f"Leave the {extra} out", {"include": _without(options, extra)}),))
