"""A problem and its answer in LaTeX, for the body of a document that loads amsmath.

TeX cannot break a display, and stops at one that is too large. What would not fit is written as paragraphs instead.
"""

import re
from dataclasses import replace
from typing import Any

from app.explain import cases, fits
from app.explain.digits import are_wieldy, trusted
from app.numbers.formula import Formula
from app.reading import Regression
from app.reading.values.grammar import Node
from app.render.exports.export import Export, one_line
from app.render.typesetting.letters import for_pdflatex
from app.render.typesetting.trees import LATEX, Notation, latex_name, latex_number, tree
from app.solver import Parametric, Solution
from app.solver.arrays import Array

MOST_BMATRIX_COLUMNS = 10
"""The default of amsmath's MaxMatrixCols."""
MOST_DISPLAYED = 50
"""Rows or columns past which a matrix is listed."""
LONGEST_DISPLAY = 1000
"""Characters on one line of a display. At 10 points each, they are within TeX's largest length."""


def _notation(export: Export[Any]) -> Notation:
    return replace(LATEX, unit=export.spelling.unit)


def _cells(export: Export[Any], values: Array) -> list[list[str]]:
    def cell(value: object) -> str:
        if isinstance(value, Formula):
            return _notation(export)(tree(value))
        return latex_number(re.sub(r"(\d*[ij]?)/(\d+)", r"\\frac{\1}{\2}", export.spelling(value)))

    return [list(map(cell, row)) for row in values.reshape(len(values), -1)]


def _width(rows: list[list[str]]) -> int:
    return sum(max(map(len, column)) for column in zip(*rows, strict=True))


def _fits_display(rows: list[list[str]]) -> bool:
    return max(len(rows), len(rows[0])) <= MOST_DISPLAYED and _width(rows) <= LONGEST_DISPLAY


def _matrix(rows: list[list[str]]) -> str:
    body, columns = " \\\\\n  ".join(map(" & ".join, rows)), len(rows[0])
    if columns <= MOST_BMATRIX_COLUMNS:
        return f"\\begin{{bmatrix}}\n  {body}\n\\end{{bmatrix}}"
    return f"\\left[\\begin{{array}}{{{'c' * columns}}}\n  {body}\n\\end{{array}}\\right]"


def _paragraph(formulas: list[str]) -> str:
    """TeX holds a whole paragraph in memory, so a long one is cut."""
    pieces = (formulas[k : k + MOST_DISPLAYED] for k in range(0, len(formulas), MOST_DISPLAYED))
    return ",\n".join("\n\\noindent " + ",\n".join(f"${each}$" for each in piece) for piece in pieces) + "\n"


def _displayed(formulas: list[str]) -> list[str]:
    if sum(map(len, formulas)) > LONGEST_DISPLAY:
        return [_paragraph([each]) for each in formulas]
    return [_display(formulas)] if formulas else []


def _display(formulas: list[str]) -> str:
    return "\\[\n" + ",\\quad\n".join(formulas) + "\n\\]"


def _listed(labels: list[str], sign: str, rows: list[list[str]]) -> list[str]:
    return [_paragraph([f"{label} {sign} {row[0]}", *row[1:]]) for label, row in zip(labels, rows, strict=True)]


def _stated(name: str, sign: str, rows: list[list[str]]) -> list[str]:
    """Say what a matrix is: in a display, or else row by row."""
    if _fits_display(rows):
        return [_display([f"{name} {sign} {_matrix(rows)}"])]
    every = ",:" * (len(rows[0]) > 1)
    return _listed([f"{{{name}}}_{{{k}{every}}}" for k in range(1, len(rows) + 1)], sign, rows)


def _given(export: Export[Any]) -> list[str]:
    given = [(latex_name(name), _cells(export, export.spelling.cells(each))) for name, each in export.given().items()]
    is_narrow = sum(len(name) + _width(rows) for name, rows in given) <= LONGEST_DISPLAY
    if given and is_narrow and all(_fits_display(rows) for _, rows in given):
        return [_display([f"{name} = {_matrix(rows)}" for name, rows in given])]
    return [part for name, rows in given for part in _stated(name, "=", rows)]


def _lines(latex: Notation, lines: list[tuple[Node, str]]) -> list[str]:
    return _displayed([latex(line) + (words and f"\\text{{{words}}}") for line, words in lines])


def _answer(export: Export[Solution]) -> list[str]:
    solution, exact = export.solution, export.solution.exact
    sign, values = ("=", exact.x) if exact and are_wieldy(exact.x) else ("\\approx", trusted(solution))
    rows = _cells(export, values)
    if not export.problem.unknowns or solution.x.ndim > 1:
        return _stated(latex_name(export.unknown), sign, rows)
    names = list(map(latex_name, solution.unknowns))
    if _fits_display([[name, *row] for name, row in zip(names, rows, strict=True)]):
        return _stated("\\begin{bmatrix} " + " \\\\ ".join(names) + " \\end{bmatrix}", sign, rows)
    return _listed(names, sign, rows)


def _fit(fitted: fits.Fitted) -> list[str]:
    estimates = [
        f"{latex_name(name)} = {latex_number(value)}" + (f" \\pm {latex_number(error)}" if error else "")
        for name, value, error in fitted.estimates()
    ]
    statistics = "; ".join(f"{label}: ${latex_number(value)}$" for label, value in fitted.statistics().items())
    formulas = [*_displayed([LATEX(fits.relation(fitted.equation))]), *_displayed(estimates)]
    return [*formulas, statistics.replace("R²", "$R^2$") + ".", *([] if fitted.gives_curve else [fits.UNPRINTABLE])]


def _body(remarks: list[str], parts: list[str]) -> str:
    return "".join(f"% {one_line(remark)}\n" for remark in remarks) + for_pdflatex("\n".join(parts)) + "\n"


def cases_to_latex(export: Export[Parametric]) -> str:
    solution, parts, latex = export.solution, _given(export), _notation(export)
    for statement in cases.statements(solution.symbolic, solution.unknowns):
        heading = statement.heading(lambda condition: f"${latex(condition)}$")
        parts += [f"\n{heading}." + f" {cases.NOT_REAL}" * statement.is_unreal, *_lines(latex, statement.lines())]
    if solution.symbolic.determinant is not None:
        parts.append(f"\nThe determinant is ${latex(tree(solution.symbolic.determinant))}$.")
    return _body([cases.trust_sentence(solution)], parts)


def to_latex(export: Export[Solution]) -> str:
    if isinstance(export.problem, Regression):
        return _body([export.summary], _fit(fits.Fitted(export.problem, export.solution)))
    roots = _lines(_notation(export), cases.in_roots(export.solution))
    return _body(export.remarks(), [*_given(export), *roots, *_answer(export)])
