"""The determinant, the inverse, Q and R that `include` asks for, or a sentence where one cannot be shown."""

import math

import numpy as np

from app.explain.display import Display, can_show
from app.explain.document import Block, Formulas, Paragraph
from app.explain.formulas import inverted, matrix, number, relation
from app.options import Options
from app.problem.expression import Call, Expression, Name, Power, Row, Sign, Words
from app.solver import Solution
from app.solver.arrays import Array

LABEL = "Requested result"


def included(a: Expression, solution: Solution, options: Options, display: Display) -> list[Block]:
    exact, blocks = solution.exact, []
    if "determinant" in options.include:
        blocks.append(_determinant(a, solution, display))
    if "inverse" in options.include:
        symbol = inverted(a) if is_regular(solution) else pseudo_inverted(a)
        blocks.append(_matrix("The inverse", symbol, exact.inverse if exact else None, solution.inverse, display))
    if qr := solution.qr:
        blocks += [_matrix(name, Name(name), None, factor, display) for name, factor in (("Q", qr.q), ("R", qr.r))]
    return blocks


def is_regular(solution: Solution) -> bool:
    return solution.rank == solution.shape[0] == solution.shape[1]


def pseudo_inverted(a: Expression) -> Expression:
    return Power(a, Words("+"))


def _determinant(a: Expression, solution: Solution, display: Display) -> Block:
    exact = solution.exact
    values = np.array([exact.determinant], object) if exact and exact.determinant is not None else None
    if solution.determinant is None and not (values is not None and display.shows_exactly(values)):
        return Paragraph("There is no determinant: the matrix is not square, or doubles cannot hold it.")
    sure = max(1, min(6, int(15 - math.log10(solution.condition_number or 1))))
    shown = display.shown(values, np.array([solution.determinant]), 15 if exact else sure)
    symbol = Row((Sign("det"), a)) if isinstance(a, Name) else Call("det", a)
    return Formulas([relation(symbol, "=" if shown is values else "≈", number(shown[0]))], LABEL)


def _matrix(title: str, symbol: Expression, exact: Array | None, doubles: Array | None, display: Display) -> Block:
    if doubles is None:
        return Paragraph(f"{title} is too large for doubles.")
    if not can_show(doubles.shape):
        return Paragraph(f"{title} is too large to show. The CSV and the JSON hold all of it.")
    shown = display.shown(exact, doubles)
    return Formulas([relation(symbol, "=" if shown is exact else "≈", matrix(shown))], LABEL)
