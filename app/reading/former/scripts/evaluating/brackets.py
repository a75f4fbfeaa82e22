"""Give the value of a matrix in brackets, whose cells hold numbers, unknowns or other matrices."""

import re

import numpy as np

from app.reading.blocks import Block
from app.reading.former.matrices import arrays
from app.reading.former.matrices.matrix_equation import Names
from app.reading.former.scripts.evaluating.namespace import Evaluator
from app.reading.former.scripts.evaluating.numbers import entries_of
from app.reading.former.scripts.parsing import literals
from app.reading.former.scripts.parsing.literals import NAME, Cell
from app.reading.former.scripts.parsing.pieces import Group, fault, solid, text_of
from app.reading.letters import Habit, habit
from app.reading.values.grammar import plain_name


def literal(evaluation: Evaluator, group: Group, is_one_list: bool = False) -> Block | Names:
    if block := literals.in_bulk(group, evaluation.source):
        return block
    evaluation.source.limits.expect_work(group.end - group.start)
    inside = solid(group.items)
    is_vector = evaluation.dialect.has_vectors and any(item.text == "," for item in inside)
    rows, is_flat = literals.rows_of(group, evaluation.source, is_one_list or is_vector)
    if not rows:
        raise fault([group], "is an empty matrix. Put its entries between the brackets.")
    if is_flat and len(rows[-1].cells) < len(rows[0].cells) and text_of(rows[0].cells[0]).count(".") == 1:
        is_one_list = all(len(row.cells) == len(rows[0].cells) for row in rows[:-1])  # NumPy wraps a long vector.
        is_side = re.search(r"\b(?:b|y|rhs) *= *$", evaluation.source.text[max(0, group.start - 12) : group.start])
        rows = literals.rows_of(group, evaluation.source, True)[0] if is_one_list and is_side else rows
    cells = [cell for row in rows for cell in row.cells]
    if any(_holds_a_matrix(evaluation, cell) for cell in cells):
        return _of_blocks(evaluation, group, rows)
    are_names = all(cell and evaluation.strangers(cell[:1]) and NAME.fullmatch(text_of(cell)) for cell in cells)
    if are_names and len({len(row.cells) for row in rows}) == 1:
        return Names([plain_name(text_of(cell)) for cell in cells], (len(rows), len(rows[0].cells)))
    header = _header(evaluation, rows)
    block = literals.rectangle(
        rows[bool(header) :], evaluation.source, lambda cells, shape: entries_of(evaluation, cells, shape, group.text)
    )
    block.names = header
    block.is_flat = is_flat and (len(rows) == 1 or not evaluation.dialect.has_vectors)
    if evaluation.dialect.has_vectors and group.text == "[" and not (is_vector or is_one_list):
        block.is_flat &= evaluation.dialect.first_index != 1  # In Julia, [1 2] is a row.
    return block


def _header(evaluation: Evaluator, rows: list[literals.Row]) -> list[str] | None:
    """Return the names in a first row such as x & y & b, above rows of numbers."""
    top, count = rows[0], len(rows[-1].cells) - 1
    names = [plain_name(text_of(cell)) for cell in top.cells if NAME.fullmatch(text_of(cell))]
    if len(rows) < 2 or count < 2 or len(set(names)) != len(top.cells) or len(names) - count not in (0, 1):
        return None
    are_unknowns = all(habit(name) is Habit.UNKNOWN for name in names[:count])
    if not are_unknowns or set(names) & (evaluation.names.keys() | evaluation.symbols):
        return None
    if any(evaluation.strangers(cell) for row in rows[1:] for cell in row.cells):
        return None
    readings = {"header": "The names of the columns", "row": "A row of parameters"}
    doubt = "was read as the names of the columns, but may be a row of parameters."
    return names if evaluation.source.ask("header", top.start, top.end, doubt, readings, "header") == "header" else None


def _holds_a_matrix(evaluation: Evaluator, cell: Cell) -> bool:
    calls, helpers = evaluation.dialect.calls, evaluation.dialect.helpers
    words = (item.text for item in cell if item.kind == "word" and item.text not in helpers)
    return any(word in evaluation.blocks or (word in calls and len(cell) > 1) for word in words)


def _of_blocks(evaluation: Evaluator, group: Group, rows: list[literals.Row]) -> Block:
    """Read [A b] and [A; r]; or, where commas part whole vectors, a list of rows."""
    limits = evaluation.source.limits
    if not all(cell for row in rows for cell in row.cells):
        raise fault([group], "has an empty entry. Type 0 if it is zero.")
    parts = [[evaluation.entries(cell) for cell in row.cells] for row in rows]
    if evaluation.dialect.has_vectors and any(item.text == "," for item in group.items):
        if any(part.shape[1] > 1 for part in parts[0]):
            raise fault([group], "has more than two dimensions. Give a matrix as a list of rows.")
        parts = [[part.select(np.transpose)] for row in parts for part in row]
    widths = {sum(part.shape[1] for part in row) for row in parts}
    if len(widths) > 1 or any(len({part.shape[0] for part in row}) > 1 for row in parts):
        raise fault([group], "joins matrices whose sizes do not fit. Check them and their transposes.")
    bar = rows[0].bar and sum(part.shape[1] for part in parts[0][: rows[0].bar])
    return Block(arrays.on_top([arrays.side_by_side(row, limits) for row in parts], limits), bar)
