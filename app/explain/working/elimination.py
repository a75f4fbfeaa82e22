"""Gauss-Jordan elimination as a person writes it: a few row operations beside each matrix."""

from collections.abc import Iterable, Sequence
from itertools import groupby

from app.explain import digits
from app.explain.document import Block, Formulas, Paragraph, Stage, Stages
from app.explain.formulas import combination, matrix, relation
from app.numbers.formula import Formula
from app.numbers.rational import bits
from app.problem.expression import Expression, Mark, Name
from app.solver.arrays import Array
from app.solver.by_hand.elimination import RowOperation

TITLE = "Elimination, as by hand"
GAUSS_JORDAN = (
    "Gauss-Jordan makes each pivot a 1 and clears the rest of its column. Other pivots give other steps, but the same "
    "answer."
)
TOO_LONG = Paragraph("Elimination is not shown, because its fractions grow too long to read.", is_quiet=True)
PURPOSES = {
    "swap": "bring a pivot up in column {}",
    "scale": "scale the pivot of column {} to 1",
    "add": "clear column {}",
    "shrink": "get a 1 in column {} without fractions",
}
LONGEST_FORMULA = 60
"""Characters."""


def if_readable(start: Array, operations: Iterable[RowOperation] | None) -> list[RowOperation] | None:
    """Return the operations, or None as soon as their fractions are too long to read."""
    if operations is None or not all(map(_is_readable, start)):
        return None
    kept = []
    for each in operations:
        if not _is_readable(each.matrix[each.row]):
            return None
        kept.append(each)
    return kept


def _is_readable(line: Array) -> bool:
    """A row of few entries has room for longer ones."""
    if any(isinstance(value, Formula) for value in line):
        return all(len(str(value)) <= LONGEST_FORMULA for value in line)
    return digits.are_wieldy(line) or sum(map(bits, line)) <= 5 * digits.LONGEST_FRACTION


def reduction(start: Array, operations: Sequence[RowOperation], bar: int | None) -> list[Block]:
    """Return the matrix at the start, and the steps from there."""
    groups = _grouped(operations)
    stages = [_stage(group, f"{k} of {len(groups)}", bar) for k, group in enumerate(groups, 1)]
    return [
        Formulas([matrix(start, bar)], "The matrix before elimination"),
        Stages(stages) if stages else Paragraph("This matrix is reduced already."),
    ]


def last_matrix(operations: Sequence[RowOperation], bar: int | None) -> list[Block]:
    """Repeat the last matrix, which the page hides while it shows an earlier step."""
    if len(_grouped(operations)) < 2:
        return []
    return [Paragraph("The last step leaves:"), Formulas([matrix(operations[-1].matrix, bar)], "The reduced matrix")]


def _grouped(operations: Sequence[RowOperation]) -> list[list[RowOperation]]:
    return [list(group) for _, group in groupby(operations, _purpose)]


def _purpose(step: RowOperation) -> str:
    is_shrinking = step.operation == "add" and step.matrix[step.row, step.column]
    return PURPOSES["shrink" if is_shrinking else step.operation].format(step.column + 1)


def _stage(operations: list[RowOperation], place: str, bar: int | None) -> Stage:
    last = operations[-1]
    changed = {each.row for each in operations}
    if last.operation == "swap" and last.other is not None:
        changed.add(last.other)

    def mark(i: int, j: int) -> Mark:
        return "zero" if last.operation == "add" and j == last.column and not last.matrix[i, j] else "changed"

    marks = {(i, j): mark(i, j) for i in changed for j in range(last.matrix.shape[1])}
    parts = [
        Formulas(list(map(notation, operations)), "The row operations"),
        Formulas([matrix(last.matrix, bar, marks)], "The matrix afterwards"),
    ]
    return Stage(f"Step {place}: {_purpose(last)}", parts)


def notation(step: RowOperation) -> Expression:
    own, arrow, terms = step.notation()
    return relation(Name(own), arrow, combination((weight, Name(each)) for weight, each in terms))
