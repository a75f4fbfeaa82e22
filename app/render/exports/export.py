"""A report with the request that gives it again, for a link, a curl command or a problem file."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np
from flint import fmpq
from scipy.sparse import coo_array

from app.explain import constraints
from app.explain.report import Report
from app.explain.spelling import USUAL, Spelling, entry_strings
from app.numbers.rational import as_written, to_float
from app.options import TASK_NAMES
from app.problem import Problem
from app.problem.entries import Entries
from app.problem.fit import Measurements, Regression
from app.problem.matrix_equation import MatrixEquation
from app.problem.system import System
from app.problem.task import MatrixProblem
from app.render.cells import double_strings
from app.solver.arrays import Array

MOST_WRITTEN = 10_000
"""Entries past which a given matrix is left out of a script, and a request has only its doubles."""


@dataclass(frozen=True)
class Export:
    report: Report
    text: str | None
    """What was typed, unless the problem came in a file."""
    base_url: str

    def request_options(self) -> dict[str, Any]:
        """How a file was read does not carry over: it is written anew, as it was read."""
        problem, chosen = self.report.problem, self.report.options.chosen()
        if self.text:
            return chosen
        kept = {
            name: value for name, value in chosen.items() if name not in ("decimal", "assume", "parameters", "values")
        }
        if not isinstance(problem, MatrixEquation) and problem.tasks:
            kept["task"] = problem.tasks[0]
        if isinstance(problem, System) and problem.constraints:
            names = problem.unknowns or [f"x{j}" for j in range(1, problem.a.shape[1] + 1)]
            names = names if isinstance(problem, Regression) else _headings(names)
            texts = list(constraints.entries(problem.constraints, names, self.report.options.nonnegative))
            kept = {name: value for name, value in (kept | {"constraints": texts}).items() if value != []}
        if isinstance(problem, Measurements):
            return {name: value for name, value in kept.items() if name not in ("weights", "sigma")} | _of_fit(problem)
        return kept | ({"parameters": problem.parameters} if problem.parameters else {})

    def request(self) -> dict[str, Any]:
        problem = self.report.problem
        text = self.text or as_text(problem, 10**6, self.report.display.spelling)
        fields: dict[str, Any]
        if text:
            fields = {"text": text}
        elif isinstance(problem, Regression):
            fields = {"text": _table(problem)}
        elif isinstance(problem, System):
            fields = {"a": _json_matrix(problem.a), "b": _json_matrix(problem.b)}
        elif isinstance(problem, MatrixProblem):
            fields = {"a": _json_matrix(problem.a)}
        else:
            fields = {"equation": problem.text, "matrices": {k: _json_matrix(v) for k, v in problem.matrices.items()}}
        return fields | self.request_options()


def _of_fit(problem: Measurements) -> dict[str, Any]:
    """With no model there are no columns to name, so each row's weight or deviation is listed."""
    name, roots = "sigma" if problem.has_sigma else "weights", problem.terms.roots
    if isinstance(problem, Regression):
        return {"model": problem.equation()} | ({name: problem.weights} if problem.weights else {})
    roots = np.ones(len(problem.terms.b)) if roots is None else roots
    return {name: [f"{each:.15g}" for each in (1 / roots if problem.has_sigma else roots**2)]}


def given_matrices(problem: Problem) -> dict[str, Entries]:
    if isinstance(problem, MatrixEquation):
        return dict(sorted(problem.matrices.items()))
    return {"A": problem.a, "b": problem.b} if isinstance(problem, System) else {problem.name or "M": problem.a}


def _json_matrix(entries: Entries) -> Any:
    if entries.is_dense:
        return (entry_strings(entries) if entries.doubles.size <= MOST_WRITTEN else _shortest(entries.doubles)).tolist()
    matrix = coo_array(entries.doubles)
    values = _shortest(matrix.data).tolist()
    return {"shape": matrix.shape, "rows": matrix.row.tolist(), "cols": matrix.col.tolist(), "values": values}


def _shortest(values: Array) -> Array:
    return double_strings(values) if np.iscomplexobj(values) else values


def as_text(problem: Problem, most: int, spelling: Spelling = USUAL) -> str | None:
    """Return a text that reads back to the problem, unless it would have far more than `most` characters.

    The option `task` carries one task, so any others are asked for in words.
    """
    text = _written(problem, most, spelling)
    if text is None or isinstance(problem, MatrixEquation):
        return text
    name = next(iter(given_matrices(problem)))
    return text + "".join(f"\nFind the {TASK_NAMES[task]} of {name}." for task in problem.tasks[1:])


def _written(problem: Problem, most: int, spelling: Spelling) -> str | None:
    matrices = given_matrices(problem)
    if sum(2 * np.prod(each.shape) for each in matrices.values()) > most:
        return None
    if isinstance(problem, Regression):
        return _table(problem)
    cells = {
        name: [list(map(spelling, row)) for row in spelling.cells(each).reshape(each.shape[0], -1)]
        for name, each in matrices.items()
    }
    if isinstance(problem, MatrixProblem) and problem.unknowns:
        return "\n".join(map("\t".join, [_headings(problem.unknowns), *next(iter(cells.values()))]))
    if not isinstance(problem, System):
        lines = [f"{name} = [{'; '.join(', '.join(row) for row in rows)}]" for name, rows in cells.items()]
        return "\n".join([*lines, problem.text] if isinstance(problem, MatrixEquation) else lines)
    rows = [[*left, "|", *right] for left, right in zip(cells["A"], cells["b"], strict=True)]
    if problem.unknowns:
        rows.insert(0, [*_headings(problem.unknowns), "|", *(f"rhs{k or ''}" for k in range(len(cells["b"][0])))])
    return "\n".join(map("\t".join, rows))


def _headings(names: list[str]) -> list[str]:
    return [re.sub(r"[^\w ]|^(?=\d)", "_", name) for name in names]


def _table(fit: Regression) -> str:
    """Return the columns and the rows that a fit used."""

    def cell(value: fmpq | float) -> str:
        if not isinstance(value, fmpq):
            return repr(value)
        return repr(to_float(value)) if value.q != 1 and as_written(to_float(value)) == value else str(value)

    columns = ([name, *map(cell, values)] for name, values in fit.table().items())
    return "\n".join(map("\t".join, zip(*columns, strict=True)))
