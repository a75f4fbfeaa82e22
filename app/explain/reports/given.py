"""A problem as it was read, so that the user can see that it is the one they meant."""

import numpy as np

from app.explain import digits, formulas
from app.explain.display import can_show
from app.explain.document import Block, Formulas
from app.explain.spelling import Spelling
from app.problem.entries import Entries
from app.problem.expression import Expression, Matrix, Name, Product
from app.problem.matrix_equation import MatrixEquation
from app.problem.system import System


def as_read(problem: System | MatrixEquation, unknowns: list[str], spelling: Spelling) -> list[Block]:
    """Leave out a matrix that is too large to show."""
    lines: list[Expression]
    if isinstance(problem, MatrixEquation):
        lines = [formulas.typed(problem), *named_matrices(problem.matrices, spelling)]
    elif can_show(problem.a.shape) and can_show(problem.b.shape):
        left = Product((as_typed(problem.a, spelling), formulas.matrix(map(Name, unknowns))))
        lines = [formulas.relation(left, "=", as_typed(problem.b, spelling))]
    else:
        return []
    return [Formulas(lines, "The system as it was read", "inline")]


def named_matrices(matrices: dict[str, Entries], spelling: Spelling) -> list[Expression]:
    small = ((name, each) for name, each in sorted(matrices.items()) if not each.shape or can_show(each.shape))
    return [formulas.relation(Name(name), "=", as_typed(each, spelling)) for name, each in small]


def as_typed(entries: Entries, spelling: Spelling) -> Expression:
    """Return a matrix or a number as it was typed, but for long decimals."""
    if not entries.shape:
        return _matrix(entries.select(np.atleast_2d), spelling).rows[0][0]
    return _matrix(entries, spelling)


def _matrix(entries: Entries, spelling: Spelling) -> Matrix:
    cells, longest = spelling.cells(entries), 12 if entries.formulas is None else 40
    for at, cell in np.ndenumerate(cells):
        if isinstance(cell, str) and len(cell) > longest and not ("/" in cell and len(cell) <= 60):
            cells[at] = digits.written(entries.dense.item(at), 12)
    return formulas.matrix(cells)
