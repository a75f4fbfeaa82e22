"""What every export is written from: a problem, its answer, and the request that gives them again."""

import re
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import numpy as np
from flint import fmpq
from scipy.sparse import coo_array

from app.explain import fits
from app.explain.digits import VERDICTS, qualified
from app.explain.spelling import USUAL, Spelling, entry_strings
from app.numbers.rational import as_written, to_float
from app.options import Options
from app.problem.entries import Entries, objects
from app.reading import Problem, Regression, System
from app.solver import Parametric, Solution
from app.solver.arrays import Array

MOST_WRITTEN = 10_000
"""Entries past which a matrix is left out of LaTeX and code."""
Answer = TypeVar("Answer", Solution, Parametric)


@dataclass(frozen=True)
class Export(Generic[Answer]):
    problem: Problem
    solution: Answer
    options: Options
    text: str | None
    """What was typed, unless the problem came in a file."""
    base_url: str
    spelling: Spelling = USUAL

    def request_options(self) -> dict[str, Any]:
        """How a file was read does not carry over: it is written anew, as it was read."""
        chosen = self.options.chosen()
        if self.text:
            return chosen
        kept = {
            name: value for name, value in chosen.items() if name not in ("decimal", "assume", "parameters", "values")
        }
        if isinstance(fit := self.problem, Regression):
            return kept | {"model": fit.equation()} | ({"weights": fit.weights} if fit.weights else {})
        return kept | ({"parameters": self.problem.parameters} if self.problem.parameters else {})

    def request(self) -> dict[str, Any]:
        problem, text = self.problem, self.text or as_text(self.problem, 10**6, self.spelling)
        fields: dict[str, Any]
        if text:
            fields = {"text": text}
        elif isinstance(problem, Regression):
            fields = {"text": _table(problem)}
        elif isinstance(problem, System):
            fields = {"a": _json_matrix(problem.a), "b": _json_matrix(problem.b)}
        else:
            fields = {"equation": problem.text, "matrices": {k: _json_matrix(v) for k, v in problem.matrices.items()}}
        return fields | self.request_options()

    def given(self) -> dict[str, Entries]:
        matrices = _matrices(self.problem)
        return matrices if all(np.prod(each.shape) <= MOST_WRITTEN for each in matrices.values()) else {}

    @property
    def unknown(self) -> str:
        return "x" if isinstance(self.problem, System) else self.problem.unknown

    @property
    def summary(self: "Export[Solution]") -> str:
        solution = self.solution
        which = {"unique": "", "infinite": "; this one has the least norm", "inconsistent": "; this is the best fit"}
        bound = "not verified" if solution.error_bound is None else f"at most {1.05 * solution.error_bound:.1e}"
        if solution.error_bound == 0:
            bound = "0"
        if isinstance(self.problem, Regression):
            model = self.problem.equation()
            return qualified(f"{fits.VERDICT} of {model}. Relative error of the arithmetic: {bound}.", solution)
        return qualified(f"{VERDICTS[solution.kind]}{which[solution.kind]}. Relative error: {bound}.", solution)

    def remarks(self: "Export[Solution]") -> list[str]:
        left_out = f"The given matrices are left out, since one has more than {MOST_WRITTEN:,} entries."
        return [self.summary] if self.given() else [self.summary, left_out]


def one_line(text: str) -> str:
    """Return a text that cannot end the comment it is put in."""
    return "".join(char if char.isprintable() else " " for char in text)


def _matrices(problem: Problem) -> dict[str, Entries]:
    return {"A": problem.a, "b": problem.b} if isinstance(problem, System) else dict(sorted(problem.matrices.items()))


def _json_matrix(entries: Entries) -> Any:
    if entries.is_dense:
        return (entry_strings(entries) if entries.doubles.size <= MOST_WRITTEN else _shortest(entries.doubles)).tolist()
    matrix = coo_array(entries.doubles)
    values = _shortest(matrix.data).tolist()
    return {"shape": matrix.shape, "rows": matrix.row.tolist(), "cols": matrix.col.tolist(), "values": values}


def _shortest(values: Array) -> Array:
    return double_strings(values) if np.iscomplexobj(values) else values


def as_text(problem: Problem, most: int, spelling: Spelling = USUAL) -> str | None:
    """Return a text that reads back to the problem, unless it would have far more than `most` characters."""
    matrices = _matrices(problem)
    if sum(2 * np.prod(each.shape) for each in matrices.values()) > most:
        return None
    if isinstance(problem, Regression):
        return _table(problem)
    cells = {
        name: [list(map(spelling, row)) for row in spelling.cells(each).reshape(each.shape[0], -1)]
        for name, each in matrices.items()
    }
    if not isinstance(problem, System):
        lines = [f"{name} = [{'; '.join(', '.join(row) for row in rows)}]" for name, rows in cells.items()]
        return "\n".join([*lines, problem.text])
    rows = [[*left, "|", *right] for left, right in zip(cells["A"], cells["b"], strict=True)]
    if problem.unknowns:
        names = [re.sub(r"[^\w ]|^(?=\d)", "_", name) for name in problem.unknowns]
        rows.insert(0, [*names, "|", *(f"rhs{k or ''}" for k in range(len(cells["b"][0])))])
    return "\n".join(map("\t".join, rows))


def _table(fit: Regression) -> str:
    """Return the columns and the rows that a fit used."""

    def cell(value: fmpq | float) -> str:
        if not isinstance(value, fmpq):
            return repr(value)
        return repr(to_float(value)) if value.q != 1 and as_written(to_float(value)) == value else str(value)

    columns = ([name, *map(cell, values)] for name, values in fit.table().items())
    return "\n".join(map("\t".join, zip(*columns, strict=True)))


def double_strings(values: Array, unit: str = "i") -> Array:
    texts = entry_strings(Entries(values, lambda: None))
    return objects((text.replace("i", unit) for text in texts.flat), values.shape)
