"""The determinant: as the product of a triangle's diagonal, by rotations and by elimination, and by cofactors."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from app.explain.document import Block, Formulas, Method, Paragraph, Section, Text
from app.explain.formulas import matrix, number, relation, total
from app.explain.tasks import by_cases
from app.explain.tasks import steps as shared
from app.explain.tasks.shown import Shown, shown
from app.explain.tasks.subject import Answer, Subject
from app.explain.working import elimination as by_hand
from app.explain.working.rotations import entries_after
from app.numbers.echelon import determinant
from app.numbers.formula import Value
from app.numbers.rational import ONE
from app.problem.expression import Call, Expression, Mark, Name, Product, Sum
from app.solver.arrays import Array
from app.solver.by_hand.elimination import RowOperation

MOST_EXPANDED = 4
"""Rows of a matrix whose cofactors are shown."""
RULES = (
    "Adding a multiple of one row to another keeps the determinant. A swap changes its sign. Dividing a row by its "
    "pivot takes that pivot out as a factor."
)


def det(of: Expression) -> Expression:
    return Call("det", of)


def minor(values: Array, row: int, column: int) -> Array:
    return np.delete(np.delete(values, row, axis=0), column, axis=1)


def _value(subject: Subject) -> Shown:
    found = subject.findings
    return shown(found.results["determinant"], subject.display, found.errors.get("determinant"))


def answer(subject: Subject) -> Answer:
    found, value, a = subject.findings, _value(subject), subject.symbol
    line = value.beside_decimal(value.named(det(a)))
    reasons: list[Block] = []
    if found.parameters:
        reasons += by_cases.where_regular(subject, "The determinant is not zero, and so there is an inverse,")
    elif found.rank != found.shape[0]:
        doubt = "" if found.is_exact else "As far as doubles can tell, "
        reasons.append(Paragraph([doubt, a, " is singular: it has no inverse."]))
    if found.results["determinant"].scientific:
        reasons.append(Paragraph("This number is outside the range of doubles.", is_quiet=True))
    return Answer("The determinant", [Formulas([line], "The determinant", "result")], value.trust, reasons)


def working(subject: Subject) -> list[Method]:
    ways = (_by_rotations(subject), _by_elimination(subject), _by_cofactors(subject))
    return [method for method in ways if method]


def _dotted(factors: Sequence[object]) -> Expression:
    return number(factors[0]) if len(factors) == 1 else Product(tuple(map(number, factors)), is_dotted=True)


def _by_rotations(subject: Subject) -> Method | None:
    if (steps := subject.findings.steps) is None or subject.findings.triangle is None:
        return None
    start, value = shared.start(subject), _value(subject)
    is_exact = shared.is_exact(subject, steps[-1]) if steps else start.is_exact
    triangle = entries_after(steps[-1], is_exact) if steps else start.cells
    last, sign = shared.name_after(subject, len(steps)), "=" if is_exact else "≈"
    ending: list[Block] = []
    sides: list[object] = [sign, _dotted(triangle.diagonal().tolist())] * (len(triangle) > 1)
    if steps:
        diagonal: dict[tuple[int, int], Mark] = {(i, i): "changed" for i in range(len(triangle))}
        ending.append(Formulas([relation(last, sign, matrix(triangle, marks=diagonal))], "The triangle"))
        sides = ["=", det(last), *sides]
    line = relation(det(subject.symbol), *sides, value.sign if is_exact else "≈", value.expression())
    why = (
        "A rotation has determinant 1, so it leaves the determinant as it is. Rotations make the matrix a triangle, "
        "whose determinant is the product of its diagonal."
    )
    blocks = [
        Paragraph(why),
        *shared.rotations(subject, steps),
        Section("The product of the diagonal", [*ending, Formulas([line], "The determinant by rotations")]),
    ]
    return Method("By rotations", Section("Every rotation", blocks, "by-rotations"))


def _by_elimination(subject: Subject) -> Method | None:
    values = subject.values
    if values is None or len(values) == 1 or (operations := shared.operations(subject, subject.a)) is None:
        return None
    if not (operations := list(_downwards(values, operations))) or not np.tril(values.astype(bool), -1).any():
        return None
    swaps = sum(each.operation == "swap" for each in operations)
    pivots = [ONE / each.factor for each in operations if each.operation == "scale" and each.factor]
    on_diagonal = math.prod(operations[-1].matrix.diagonal(), start=ONE)
    factors = [*[-ONE] * swaps, *pivots, on_diagonal]
    parts = ["−1 for each swap"] * bool(swaps) + ["each pivot that was taken out"] * bool(pivots)
    more = f" Multiply it by {', and by '.join(parts)}:" if parts else ""
    sentence: Text = ["The product of this triangle’s diagonal is ", number(on_diagonal), f".{more}"]
    sides = ["=", _dotted(factors)] * bool(parts)
    line = relation(det(subject.symbol), *sides, "=", math.prod(factors, start=ONE))
    ending = [
        *by_hand.last_matrix(operations, None),
        Paragraph(sentence),
        Formulas([line], "The determinant by elimination"),
    ]
    blocks = [Paragraph(RULES), *by_hand.reduction(values, operations, None), Section("Collecting the factors", ending)]
    return Method("By elimination", Section(by_hand.TITLE, blocks, "by-elimination"))


def _downwards(start: Array, operations: Sequence[RowOperation]) -> Iterator[RowOperation]:
    """Leave out what a triangle does not need, and no later row depends on: clearing upwards, and the last scaling."""
    rows = start.copy()
    for each in operations:
        other = each.row if each.other is None else each.other
        is_upwards = each.operation == "add" and each.row < other and not each.matrix[each.row, each.column]
        if is_upwards or (each.operation == "scale" and each.column == len(start) - 1):
            continue
        rows[[each.row, other]] = each.matrix[[each.row, other]]
        yield replace(each, matrix=rows.copy())


def _by_cofactors(subject: Subject) -> Method | None:
    values, value = subject.values, _value(subject)
    if values is None or not 1 < len(values) <= MOST_EXPANDED or not shared.start(subject).is_exact:
        return None
    cells, ending = shared.start(subject).cells, (value.sign, value.expression())
    if len(values) == 2:
        a, b, c, d = map(Name, "abcd")
        rule = relation(det(matrix([[a, b], [c, d]])), "=", Sum((("+", Product((a, d))), ("-", Product((b, c))))))
        crossed = Sum((("+", _dotted([cells[0, 0], cells[1, 1]])), ("-", _dotted([cells[0, 1], cells[1, 0]]))))
        blocks: list[Block] = [
            Paragraph("For a 2 by 2, take the product of the diagonal less the product of the other two entries."),
            Formulas([rule, relation(det(subject.symbol), "=", crossed, *ending)], "The determinant by formula"),
        ]
        return Method("By ad − bc", Section("The formula for a 2 by 2", blocks, "by-cofactors"))
    row = int(np.count_nonzero(values, axis=1).argmin())
    used = [("+-"[(row + j) % 2], j) for j in range(len(values)) if values[row, j]]
    minors = total((sign, _dotted([cells[row, j], det(matrix(minor(cells, row, j)))])) for sign, j in used)
    worked = total((sign, _dotted([cells[row, j], _minor_value(subject, values, row, j)])) for sign, j in used)
    how = (
        f"Expand along row {row + 1}{', which has the most zeros' * bool(row)}. Each of its entries multiplies the "
        "determinant that is left without its row and column, and the signs alternate as on a chessboard."
    )
    line = relation(det(subject.symbol), *["=", minors, "=", worked] * bool(used), *ending)
    blocks = [Paragraph(how), Formulas([line], "The determinant by cofactors")]
    return Method("By cofactors", Section("Expansion by cofactors", blocks, "by-cofactors"))


def _minor_value(subject: Subject, values: Array, row: int, column: int) -> Value:
    return determinant(minor(values, row, column), subject.limits)
