"""How blocks of numbers become A and b."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import groupby
from string import digits

import numpy as np

from app.errors import BadInput, Choice, Location, Notice, counted
from app.options import FOR_SQUARES, OFFERED_TASKS, Task
from app.problem.entries import Entries
from app.problem.system import System
from app.reading.ambiguity import blocks as asked
from app.reading.ambiguity.asking import Questions


@dataclass
class Block:
    """A matrix as it was found. `split` is the number of columns before a bar; `names` heads the columns."""

    entries: Entries
    split: int | None = None
    names: list[str] | None = None
    is_flat: bool = False
    """It was written as one list, however many lines that took."""
    warnings: list[Notice] = field(default_factory=list)
    labels: list[str] | None = None
    """Those of its rows."""
    name: str = ""
    """What the user calls it."""


def suited_tasks(matrix: Entries) -> list[Task]:
    unfit = () if matrix.shape[0] == matrix.shape[1] else FOR_SQUARES
    numeric_only = ("qr", "eigenvalues") if matrix.has_parameters else ()
    return [task for task in OFFERED_TASKS if task not in (*unfit, *numeric_only)]


def task_choices(matrix: Entries) -> tuple[Choice, ...]:
    """Offer the tasks that suit a matrix which came with no b."""
    return tuple(Choice(f"Find the {OFFERED_TASKS[task]}", {"task": task}) for task in suited_tasks(matrix))


def augmented(block: Block, loc: Location, questions: Questions) -> System:
    """Read one block as [A | b]."""
    m, width = block.entries.shape
    if not block.entries.is_dense:
        message = "This is a sparse matrix with no right-hand side. Give b as well, in a second file."
        raise BadInput(message, loc, choices=task_choices(block.entries))
    if width < 2:
        remedy = "Write each equation's coefficients and then its right-hand side on one line."
        raise BadInput(f"There is only one column, so there is no right-hand side. {remedy}", loc)
    n, warnings = block.split or width - 1, list(block.warnings)
    is_doubtful = block.split is None and m == width and _may_lack_side(block.names) and not warnings
    own = Questions(questions.assume, notices=warnings)
    if is_doubtful and own.doubt(asked.square(m, task_choices(block.entries))) == "zero":
        return System(block.entries, Entries(np.zeros(m)), column_names(block, m))
    a = block.entries.select(lambda values: values[:, :n])
    b = block.entries.select(lambda values: values[:, n] if width == n + 1 else values[:, n:])
    names = block.names or []
    is_headed = block.split is None and len(names) == width and all(names)
    return System(a, b, column_names(block, n), warnings, headings=names if is_headed else [])


def _may_lack_side(names: list[str] | None) -> bool:
    """Tell whether nothing marks the last column as b: it has no name, or one like the others, as in x, y, z."""
    stems = {name.rstrip(digits) for name in names or ()}
    return not names or names == ["x", "y", "z"] or (len(stems) == 1 and all(names))


def paired(a: Block, b: Block, loc: Location, questions: Questions | None = None) -> System:
    """Join A and a b that may be a column, a row, or several columns."""
    (m, n), (rows, columns) = a.entries.shape, b.entries.shape
    if a.split or b.split:
        raise BadInput("There are two right-hand sides, one after a | and one apart. Remove one of them.", loc)
    if rows == m and columns > 1:
        sides = b.entries
    elif rows * columns == m and (1 in (rows, columns) or b.is_flat):
        sides = b.entries.select(lambda values: values.reshape(m))
    else:
        have = counted(rows * columns, "entry", "entries") if 1 in (rows, columns) else counted(rows, "row")
        raise BadInput(f"b has {have}, but A has {counted(m, 'row')}. Give b one for each row of A.", loc)
    if order := _order_by_labels(a, b, questions or Questions(loc=loc)):
        sides = sides.select(lambda values: values[order])
    return System(a.entries, sides, column_names(a, n), a.warnings + b.warnings)


def _order_by_labels(a: Block, b: Block, questions: Questions) -> list[int] | None:
    """Ask about a b whose rows have the labels of A's in another order."""
    places = {label: k for k, label in enumerate(b.labels or [])}
    if not a.labels or a.labels == b.labels or sorted(a.labels) != sorted(places):
        return None
    return [places[label] for label in a.labels] if questions.doubt(asked.ORDER) == "labels" else None


def joined(blocks: list[Block], loc: Location, questions: Questions) -> System:
    return augmented(blocks[0], loc, questions) if len(blocks) == 1 else paired(blocks[0], blocks[1], loc, questions)


def stacked(blocks: list[Block]) -> list[Block]:
    """Join rows that each came in their own brackets, as long as they are alike."""
    if any(block.entries.shape[0] > 1 for block in blocks):
        return blocks
    alike = groupby(blocks, lambda block: (block.entries.shape, block.split))
    return [Block(stacked_entries([row.entries for row in rows]), split) for (_, split), rows in alike]


def stacked_entries(parts: Sequence[Entries], axis: int = 0) -> Entries:
    return Entries.arranged(parts, lambda *values: np.concatenate(values, axis))


def column_names(block: Block, n: int) -> list[str] | None:
    if not block.names or not any(block.names[:n]):
        return None
    return [name or f"x{j}" for j, name in enumerate([*block.names, *[""] * n][:n], 1)]
