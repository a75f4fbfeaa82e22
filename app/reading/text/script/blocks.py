"""What the words around some blocks of numbers ask of them."""

from collections.abc import Sequence
from typing import cast

import numpy as np

from app.options import OFFERED_TASKS, Task
from app.problem.entries import Entries
from app.problem.system import System
from app.problem.task import MatrixProblem
from app.reading.ambiguity import scripts as questions
from app.reading.blocks import Block, task_choices
from app.reading.source import Source
from app.reading.tasks import posed
from app.reading.text.passage import Ask


def tasks_in(asks: Sequence[Ask], source: Source) -> tuple[Task, ...]:
    """Return the tasks of the option and of some sentences."""
    asked = [source.options.task, *(ask.what for ask in asks if not is_about_b(ask, source))]
    return tuple(dict.fromkeys(cast(Task, task) for task in asked if task in OFFERED_TASKS))


def is_about_b(ask: Ask, source: Source) -> bool:
    """Tell a word that may say that b is zero. An answer about b makes a system of a null space."""
    return ask.what == "homogeneous" or (ask.what == "null_space" and bool(source.questions.settled("b")))


def answered_of_blocks(blocks: list[Block], asks: Sequence[Ask], source: Source) -> System | MatrixProblem:
    """Answer the words around a plain table."""
    tasks = tasks_in(asks, source)
    others = [ask for ask in asks if ask.what in ("other", "value")]
    if others and not tasks and not is_system(blocks, asks):
        choices = task_choices(blocks[0].entries)
        source.doubt(questions.nothing_answered(False, choices), others[0].start, others[0].end)
        others = []
    for ask in others + [ask for ask in asks if ask.what == "condition"]:
        leave(ask.start, ask.end, ask.what == "condition", source)
    return of_blocks(blocks, tasks, asks, source)


def of_blocks(
    blocks: list[Block], tasks: tuple[Task, ...], asks: Sequence[Ask], source: Source
) -> System | MatrixProblem:
    is_lone = len(blocks) == 1 and not blocks[0].split and not source.options.task
    for ask in [ask for ask in asks if is_lone and is_about_b(ask, source)][:1]:
        is_written = ask.what == "homogeneous" and not blocks[0].entries.dense[:, -1].any()
        if not is_written and source.doubt(questions.ZERO_SIDE, ask.start, ask.end) == "zero":
            blocks = [*blocks, zero_side(blocks[0])]
    is_solved = is_lone and tasks == ("rref",) and any(ask.what == "solve" for ask in asks)
    return posed(blocks, source, tasks, is_solved)


def is_system(blocks: list[Block], asks: Sequence[Ask]) -> bool:
    """Tell whether more than the lack of a question makes a system of some blocks."""
    has_side = len(blocks) > 1 and 1 in blocks[1].entries.shape and 1 not in blocks[0].entries.shape
    return has_side or bool(blocks[0].split) or any(ask.what == "solve" for ask in asks)


def zero_side(matrix: Block) -> Block:
    return Block(Entries(np.zeros((matrix.entries.shape[0], 1))))


def leave(start: int, end: int, is_condition: bool, source: Source) -> None:
    """Say that a question was not answered, or that a condition was not applied."""
    source.doubt(questions.unanswered(start, is_condition), start, end)
    source.ledger.pass_over(start, end, "asked")


def are_equal(one: Entries, other: Entries) -> bool:
    if one.has_parameters and one.formulas is not None and other.formulas is not None:
        return np.array_equal(one.formulas, other.formulas)
    return one.shape == other.shape and np.array_equal(one.dense, other.dense)


def is_same(one: object, other: object) -> bool:
    if not (isinstance(one, System) and isinstance(other, System)):
        return False
    return are_equal(one.a, other.a) and are_equal(one.b, other.b)


def is_augmented(whole: Entries, a: Entries, b: Entries) -> bool:
    rows, columns = a.shape
    if columns == 1 or whole.shape != (rows, columns + 1) or whole.has_parameters:
        return False
    left, right = np.hsplit(whole.dense, [columns])
    return np.array_equal(left, a.dense) and np.array_equal(right.ravel(), b.dense.ravel())
