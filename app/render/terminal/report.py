"""A solution in plain text, for the command line."""

from dataclasses import replace
from typing import Any

import numpy as np

from app.explain import cases, fits
from app.explain.digits import (
    MOST_DIGITS,
    VERDICTS,
    Uncertain,
    are_wieldy,
    decimal,
    decimals,
    trust_sentence,
    trusted,
)
from app.problem.entries import objects
from app.reading import Problem, Regression
from app.reading.values.grammar import Node
from app.render.flags import offers, printable
from app.render.typesetting.plain import of_equations, weighted
from app.render.typesetting.trees import PLAIN, tree
from app.solver import Parametric, Solution
from app.solver.arrays import Array


def report(solution: Solution | Parametric, given: dict[str, Any], problem: Problem | None = None) -> str:
    """Questions come above the answer, and other warnings below it. `given` holds the options of the command."""
    questions: list[str] = []
    warnings: list[str] = []
    for notice in solution.warnings:
        lines, heading = (questions, "Question") if notice.is_question else (warnings, "Warning")
        lines += [f"{heading}: {notice.message}", *offers(notice.choices, given)]
    if isinstance(solution, Parametric):
        body = _cases(solution, given)
    else:
        body = _fit(fits.Fitted(problem, solution)) if isinstance(problem, Regression) else _answer(solution)
        body += _extras(solution)
    return "\n".join(questions + body + warnings)


def _fit(fitted: fits.Fitted) -> list[str]:
    solution = fitted.solution
    exact = solution.exact if solution.exact and are_wieldy(solution.exact.x) else None
    return [
        f"{fits.VERDICT} of {fitted.problem.equation()} to {fitted.basis()}:",
        f"  {fitted.equation}",
        *([] if fitted.gives_curve else [fits.UNPRINTABLE]),
        "Scatter of the data:",
        *(f"  {name} = {value}" + (f" ± {error}" if error else "") for name, value, error in fitted.estimates()),
        *(f"  {label}: {value}" for label, value in fitted.statistics().items()),
        f"  {fitted.scatter()}",
        "Error of the arithmetic:",
        *_table(exact.x if exact else trusted(solution), [f"{name} =" for name in solution.unknowns]),
        f"  {fitted.arithmetic(bool(exact))}",
    ]


def _cases(solution: Parametric, given: dict[str, Any]) -> list[str]:
    symbolic = solution.symbolic
    lines = [f"{cases.verdict(symbolic)}."]
    for statement in cases.statements(symbolic, solution.unknowns):
        lines.append(f"{statement.heading(PLAIN)}." + f" {cases.NOT_REAL}" * statement.is_unreal)
        lines += _formulas(statement.lines())
        choices = statement.choices(given.get("values", []))
        lines += offers([replace(each, label=f"Solve with {each.label}") for each in choices], given)
    if symbolic.determinant is not None:
        lines.append(f"Determinant: {PLAIN(tree(symbolic.determinant))}")
    return [*lines, cases.trust_sentence(solution)]


def _formulas(lines: list[tuple[Node, str]]) -> list[str]:
    return [f"  {printable(PLAIN(line))}{words}" for line, words in lines]


def _answer(solution: Solution) -> list[str]:
    exact = solution.exact
    as_fractions = bool(exact and are_wieldy(exact.x, exact.particular, exact.null_space))
    names = list(map(printable, solution.unknowns))
    headings = {"unique": "", "infinite": ". The one of least norm", "inconsistent": ". The best fit (least squares)"}
    lines = [VERDICTS[solution.kind] + headings[solution.kind] + ":"]
    x = exact.x if exact and as_fractions else trusted(solution)
    roots = _formulas(cases.in_roots(solution))
    if roots and solution.kind == "unique":
        lines += roots
    else:
        lines += _table(x, [f"{name} =" for name in names] if len(names) == len(x) else None)
    if roots and solution.kind == "infinite":
        lines += ["All of them:", *roots]
    elif solution.null_space is not None and 0 < solution.null_space.size <= 10_000:
        basis = exact.null_space if exact and as_fractions else decimals(solution.null_space, MOST_DIGITS)
        lines += ["Add any multiples of:", *_table(basis.reshape(len(basis), -1))]
    if exact and exact.contradiction is not None and are_wieldy(exact.contradiction):
        lines.append(f"In {of_equations(exact.contradiction)} every unknown cancels, but the right side does not.")
    condition = f", condition number about {decimal(solution.condition_number, 2)}" if solution.condition_number else ""
    lines.append(trust_sentence(solution, as_fractions or bool(roots)))
    lines.append(f"Rank {solution.rank}, residual {decimal(solution.residual_norm, 3)}{condition}.")
    return lines


def _extras(solution: Solution) -> list[str]:
    lines = []
    for step in solution.steps or ():
        turn = step.rotation
        c, s = (step.exact.c, step.exact.s) if step.exact else decimals(np.array([turn.c, turn.s]))
        lines += [f"Rotate rows {turn.p + 1} and {turn.q + 1} with c = {c}, s = {s}:", *_table(decimals(step.matrix))]
    for operation in solution.elimination or ():
        row, arrow, terms = operation.notation()
        lines += [f"{row} {arrow} {weighted(terms, ' ')}:", *_table(operation.matrix)]
    matrices = {"Inverse": solution.inverse, "Q": solution.qr and solution.qr.q, "R": solution.qr and solution.qr.r}
    for name, matrix in matrices.items():
        lines += [] if matrix is None else [f"{name}:", *_table(decimals(matrix, MOST_DIGITS))]
    determinant = solution.exact.determinant if solution.exact else solution.determinant
    lines += [] if determinant is None else [f"Determinant: {determinant}"]
    for outcome in solution.comparison or ():
        result = "breaks down" if outcome.error is None else f"error {decimal(outcome.error, 2)}"
        lines.append(f"{outcome.method}: {result}, {decimal(1000 * outcome.seconds, 2)} ms")
    return lines


def _table(values: Array, labels: list[str] | None = None) -> list[str]:
    cells = objects(
        (f"{value}{' ?' * isinstance(value, Uncertain)}" for value in values.flat),
        (len(values), values.size // len(values)),
    ).tolist()
    rows = [[label, *row] for label, row in zip(labels, cells, strict=True)] if labels else cells
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  " + " ".join(map(str.rjust, row, widths)) for row in rows]
